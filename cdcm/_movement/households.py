"""What a household pays at low, medium and high use, by the rule that the workbook uses."""

from builder.calculation.outcome import Outcome
from cdcm._movement.bills import Results
from rules.reports.bills import WHOLE_BILL

_USE, _BILL = "household_use", "household_bill"


def levels_of_use(outcome: Outcome) -> dict[str, float]:
    """Gives the kWh a year of each level of use, if these rules have a household tariff."""
    if _BILL not in outcome.model.tables:
        return {}
    return dict(zip(outcome.model.tables[_USE].rows.labels, outcome[_USE], strict=True))


def household_tariff(outcome: Outcome) -> str:
    """Names the main domestic tariff."""
    return str(outcome.model.tables[_BILL].members_at(0)[0])


def household_bills(outcome: Outcome, prices: Results, kwh: dict[str, float]) -> dict[str, float]:
    """Works table 4502 out again with other prices and use. Gives £ a year by level of use."""
    table = outcome.model.tables["prices"]
    repriced = Outcome(outcome.model, outcome.inputs)
    repriced["prices"] = [prices.get(table.labels_at(cell), 0.0) for cell in range(table.size)]
    repriced[_USE] = list(kwh.values())
    bills = [round(row[WHOLE_BILL], 2) for row in repriced.rows(_BILL).values()]
    return dict(zip(kwh, bills, strict=True))
