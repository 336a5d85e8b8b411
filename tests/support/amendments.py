"""Private amendments, saved as users write them."""

from tests.support.models import saved

HEAD = 'from cdcm.amend import *\namendment = Amendment("A trial.")\n'
_PROPOSAL_HEAD = """from dataclasses import replace
from cdcm.amend import *
amendment = Amendment("A proposal.", needs="dcp361")
"""


def rules_with(body, name="trial.py"):
    return f"dcp227+./{saved(name, HEAD + body)}"


def proposal(*code, name="mine.py", on="cdcm2022"):
    """Saves these lines as an amendment to banded rules, and returns the rules with it."""
    return f"{on}+./{saved(name, _PROPOSAL_HEAD + chr(10).join(code))}"


def revising(tariffs):
    """The line of a proposal that makes the tariffs anew from the list `all`."""
    return f"amendment.revise(TARIFFS)(lambda all: {tariffs})"


def renamed(names, among="all"):
    """The code for a list of tariffs, in which some have other names and say so."""
    each = f"replace(t, name={names}[t.name], split_from=t.name) if t.name in {names} else t"
    return f"[{each} for t in {among}]"


def replacing(formula, parameters="previous", name="asset_cost"):
    return f"@amendment.replace()\ndef {name}({parameters}):\n    return {formula}\n"


DOUBLE = replacing("2 * previous")
