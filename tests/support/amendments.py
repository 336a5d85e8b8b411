"""Private amendments, saved as users write them."""

from tests.support.models import saved

HEAD = 'from cdcm.amend import *\namendment = Amendment("A trial.")\n'


def rules_with(body, name="trial.py"):
    return f"dcp227+./{saved(name, HEAD + body)}"


def replacing(formula, parameters="previous", name="asset_cost"):
    return f"@amendment.replace()\ndef {name}({parameters}):\n    return {formula}\n"


DOUBLE = replacing("2 * previous")
