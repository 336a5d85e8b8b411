"""The table that DNOs publish."""

from builder.language import (
    NOTHING,
    OTHERWISE,
    SELF,
    TEXT,
    Formula,
    Pairs,
    Reading,
    Sheet,
    Table,
    Unit,
    UnitBy,
    cases,
    fold,
    rounded,
    text_entry,
    worded,
)
from rules.axes.components import COMPONENTS, Component, has
from rules.axes.tariffs import ALL_TARIFFS
from rules.steps.adjust import LINE_CHECKSUM, TABLE_CHECKSUM

# Users' programs and spreadsheets name prices by address, so the margin keeps each in its cell.
sheet = Sheet(
    "Tariffs", range(3701, 3800), "The final prices. Type LLFCs here.", is_workings=False, margin=3
)

OPEN, CLASSES, CLOSED = "Open LLFCs", "PCs", "Closed LLFCs"
_COLUMNS = COMPONENTS.view(
    "columns",
    lambda components: [OPEN, CLASSES, *components, CLOSED, LINE_CHECKSUM, TABLE_CHECKSUM],
    lambda column: column if isinstance(column, str) else column.heading,
)
_OTHER_UNITS = {
    OPEN: TEXT._replace(width=24),
    CLASSES: TEXT._replace(width=12),
    CLOSED: TEXT._replace(width=18),
    LINE_CHECKSUM: Unit("checksum", "00000"),
    TABLE_CHECKSUM: Unit("checksum", "000 0000"),
}
_LAST_ROW = ALL_TARIFFS.view("last row", lambda tariffs: tariffs[-1:])
_ROW_BELOW = ALL_TARIFFS.next("row below")


def _unit(column: Component | str) -> Unit:
    return _OTHER_UNITS[column] if isinstance(column, str) else column.rounded_unit


@sheet.table(
    3701,
    "Tariffs",
    rows=ALL_TARIFFS,
    columns=_COLUMNS,
    unit=UnitBy(_COLUMNS, _unit),
    source="your schedule of charges",
    reading=Reading(headings_decide=True, other_columns=True),
)
def tariffs(prices: Table, places: Table, multiplier: Table, modulus: Table) -> Formula:
    """Type line loss factor classes (LLFCs) and profile classes (PCs) here. The table checksum
    in the top row covers every price."""

    def checksum(name: str, start: Formula | float, start_words: str) -> Formula:
        def step(so_far: Formula, component: str) -> Formula:
            digits = rounded(SELF[component].or_zero() * 10 ** places[component], 0)
            return multiplier[name] * (digits + so_far) % modulus[name]

        words = f"from {start_words}, add each price's digits, then apply the keys [3603]"
        return worded(fold(COMPONENTS, start, step), words)

    below = cases({_LAST_ROW: 0, OTHERWISE: SELF[_ROW_BELOW]})
    return cases(
        {
            OPEN: text_entry(lambda tariff, _: ""),
            CLASSES: text_entry(lambda tariff, _: tariff.profile_classes),
            CLOSED: text_entry(lambda tariff, _: ""),
            LINE_CHECKSUM: checksum(LINE_CHECKSUM, 0, "0"),
            TABLE_CHECKSUM: checksum(TABLE_CHECKSUM, below, "the row below"),
            Pairs("prices", ALL_TARIFFS, COMPONENTS, has): prices,
            OTHERWISE: NOTHING,
        }
    )
