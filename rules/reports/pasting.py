"""The annexes of a schedule of charges, in its template's own rows, columns and names."""

from collections.abc import Sequence

from builder.language import (
    NOTHING,
    OTHERWISE,
    SELF,
    TEXT,
    Axis,
    Formula,
    Has,
    Sheet,
    Table,
    Unit,
    UnitBy,
    as_text,
    cases,
    constants,
    when,
    worded,
)
from rules.axes.components import COMPONENTS, Component
from rules.axes.tariffs import ALL_TARIFFS, DOMESTIC, LDNO_TARIFFS, TARIFFS, Tariff
from rules.reports.annexes import ADDER_PAYERS, ADDER_UNIT, LATE
from rules.revenue_items import BAD_DEBT, LAST_RESORT
from rules.steps.tariffs import CLASSES, CLOSED, OPEN

_PASTE = "Copy from column B on, and paste as values."
_annex_1, _annex_4, _annex_7, _names = sheets = [
    Sheet("Annex 1", range(4660, 4670), f"All-the-way tariffs. {_PASTE}", is_workings=False),
    Sheet("Annex 4", range(4670, 4680), f"LDNO tariffs. {_PASTE}", is_workings=False),
    Sheet("Annex 7", range(4680, 4690), f"Pass-through adders. {_PASTE}", is_workings=False),
    Sheet("Names", range(4690, 4700), "What the annexes call each tariff.", is_workings=False),
]
annexes = _annex_1, _annex_4, _annex_7

_NAME, _IDENTIFIER = "Tariff name", "Unique billing identifier"
_NAME_UNIT, _CODES = TEXT._replace(width=54), TEXT._replace(width=32)
_ADDERS = {
    LAST_RESORT: "Last-resort adder p/MPAN/day",
    LATE: "Excess last-resort adder p/MPAN/day",
    BAD_DEBT: "Bad debt adder p/MPAN/day",
}

# The template changed in this year: it renamed some tariffs, and Annex 7 lost a column.
_NEW_TEMPLATE = 2025
_NOW, _EARLIER, _LATER = "This year", "Up to 2024/25", "From 2025/26"


def has_new_template(charging_year: Table) -> Formula:
    """Whether the year takes the template of 2025/26 on. A year that cannot be read does."""
    return (charging_year == 0) + (charging_year >= _NEW_TEMPLATE) > 0


def _published_name(tariff: Tariff, column: str) -> str:
    name, is_later = str(tariff), column == _LATER
    if tariff.kind == "related":
        is_lower_case = tariff.customers != DOMESTIC or (is_later and tariff.boundary == "LV")
        return name.replace("(Related", "(related") if is_lower_case else name
    if is_later:
        name = name.replace("Domestic Aggregated", "Domestic Aggregated or CT")
    return f"{name} with Residual" if tariff.customers == DOMESTIC else name


@_names.table(
    4691,
    "Published names",
    rows=ALL_TARIFFS,
    columns=Axis("templates", [_NOW, _EARLIER, _LATER]),
    unit=_NAME_UNIT,
    parts={"published_name": _NOW},
)
def published_names(charging_year: Table, residual_adder: Table | None = None) -> Formula:
    """What the schedule's template calls each tariff."""
    if residual_adder is None:
        return NOTHING
    chosen = when(has_new_template(charging_year), SELF[_LATER], SELF[_EARLIER])
    words = "the name for the charging year [4150]"
    return cases({_NOW: worded(chosen, words), OTHERWISE: constants(_published_name)})


def _unit(_: Tariff, column: Component | str) -> Unit:
    if isinstance(column, Component):
        return column.rounded_unit
    texts = {_NAME: _NAME_UNIT, CLASSES: TEXT._replace(width=12)}
    return ADDER_UNIT if column in _ADDERS else texts.get(column, _CODES)


def _with_prices(before: Sequence[str], after: Sequence[str] = ()) -> Axis[Component | str]:
    return COMPONENTS.view(
        "columns",
        lambda components: [_NAME, *before, *components, *after],
        lambda column: column if isinstance(column, str) else column.heading,
    )


def _codes(tariffs: Table, label: str) -> Formula:
    return worded(as_text(tariffs[label]), "as typed in Tariffs [3701]")


def _priced(name: Table | None, tariffs: Table, codes: dict[str, str]) -> Formula:
    """Repeats the published table. `codes` gives its label for each column of codes."""
    if name is None:
        return NOTHING
    texts = {ours: _codes(tariffs, label) for ours, label in codes.items()}
    return cases({_NAME: name, **texts, Has(tariffs): tariffs, OTHERWISE: NOTHING})


_UNITS = UnitBy(None, _unit, "as in each heading")


@_annex_1.table(
    4661, "Annex 1", rows=TARIFFS, columns=_with_prices([OPEN, CLASSES], [CLOSED]), unit=_UNITS
)
def annex_1(tariffs: Table, published_name: Table, residual: Table | None = None) -> Formula:
    """Paste it under the schedule's heading Tariff name."""
    codes = {label: label for label in (OPEN, CLASSES, CLOSED)}
    return _priced(None if residual is None else published_name, tariffs, codes)


@_annex_4.table(
    4671, "Annex 4", rows=LDNO_TARIFFS, columns=_with_prices([_IDENTIFIER, CLASSES]), unit=_UNITS
)
def annex_4(tariffs: Table, published_name: Table, residual: Table | None = None) -> Formula:
    """Paste it under the schedule's heading Tariff name. The rows below come from the EDCM."""
    codes = {_IDENTIFIER: OPEN, CLASSES: CLASSES}
    return _priced(None if residual is None else published_name, tariffs, codes)


def _adder_columns(*adders: str) -> Axis[str]:
    return Axis("columns", [_NAME, OPEN, CLASSES, *adders], lambda c: _ADDERS.get(c, c))


def _adders(name: Table, tariffs: Table, adders: Table, is_right: Formula, other: int) -> Formula:
    """Fills Annex 7 if this is the year's form of it, and otherwise points to the other form."""

    def if_right(formula: Formula, words: str, otherwise: str = "") -> Formula:
        return worded(when(is_right, formula, otherwise), f"in those years [4150], {words}")

    def adder(label: str) -> Formula:
        figure = if_right(adders[label], "that adder [4602]")
        return cases({Has(adders[label]): figure, OTHERWISE: NOTHING})

    # The template leaves this column empty for tariffs that pay no last-resort adder.
    excess = adders[LATE].or_zero()
    unless_0 = if_right(when(excess == 0, "", excess), "any late adder [4602]")
    late = {
        Has(adders[LAST_RESORT]): if_right(excess, "the late adder [4602]"),
        Has(adders[LATE]): unless_0,
    }
    return cases(
        {
            _NAME: if_right(name, "its published name [4691]", f"This year takes table {other}"),
            **{x: if_right(as_text(tariffs[x]), "as in Tariffs [3701]") for x in (OPEN, CLASSES)},
            **{label: adder(label) for label in (LAST_RESORT, BAD_DEBT)},
            OTHERWISE: cases({**late, OTHERWISE: NOTHING}),
        }
    )


@_annex_7.table(
    4681,
    "Annex 7, from 2025/26",
    rows=ADDER_PAYERS,
    columns=_adder_columns(LAST_RESORT, BAD_DEBT),
    unit=_UNITS,
)
def annex_7(
    tariffs: Table,
    published_name: Table,
    published_adders: Table,
    charging_year: Table,
    residual: Table | None = None,
    tariff_adders: Table | None = None,
) -> Formula:
    """Paste it under the schedule's heading Tariff name. It has no column for late adders."""
    if residual is None or tariff_adders is None:
        return NOTHING
    return _adders(published_name, tariffs, published_adders, has_new_template(charging_year), 4682)


@_annex_7.table(
    4682,
    "Annex 7, up to 2024/25",
    rows=ADDER_PAYERS,
    columns=_adder_columns(LAST_RESORT, LATE, BAD_DEBT),
    unit=_UNITS,
)
def earlier_annex_7(
    tariffs: Table,
    published_name: Table,
    published_adders: Table,
    charging_year: Table,
    residual: Table | None = None,
    tariff_adders: Table | None = None,
) -> Formula:
    """Paste it under the schedule's heading Tariff name. The excess adder is our late adder."""
    if residual is None or tariff_adders is None:
        return NOTHING
    is_earlier = 1 - has_new_template(charging_year) > 0
    return _adders(published_name, tariffs, published_adders, is_earlier, 4681)
