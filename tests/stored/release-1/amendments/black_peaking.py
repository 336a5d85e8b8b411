from builder.language import OTHERWISE, Amendment, Formula, Table, cases
from rules.axes.bands import AMBER, RED

amendment = Amendment("The black peaking probability is used as given, with no floor or fallback.")


@amendment.replace()
def unmetered_peaking(previous: Formula, peaking: Table, black_probability: Table) -> Formula:
    """Yellow takes whatever black leaves of red and amber, even if that is below 0."""
    return cases({"Yellow": peaking[RED] + peaking[AMBER] - black_probability, OTHERWISE: previous})
