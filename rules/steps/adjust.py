"""Rounding, and the prices that LDNOs pay."""

from builder.language import (
    COUNT,
    Axis,
    Formula,
    Sheet,
    Table,
    Unit,
    cases,
    constants,
    rounded,
)
from rules.axes.components import COMPONENTS, PRICE_COLUMNS, ROUNDED, has
from rules.axes.tariffs import ALL_TARIFFS, END_USER, LDNO_TARIFFS, TARIFFS

sheet = Sheet("Adjust", range(3601, 3700), "Rounding, and the discounted prices that LDNOs pay.")
table = sheet.table

LINE_CHECKSUM, TABLE_CHECKSUM = "Line checksum 5", "Table checksum 7"
_KEYS = {LINE_CHECKSUM: (49222, 99991), TABLE_CHECKSUM: (4922236, 9999991)}


@table(3601, "Decimal places", columns=COMPONENTS, unit=COUNT)
def places() -> Formula:
    """How finely each component is published."""
    return constants(lambda component: component.places)


@table(3602, "Price", rows=ALL_TARIFFS, columns=PRICE_COLUMNS, where=has, unit=ROUNDED)
def prices(matched_charge: Table, prices: Table, discount: Table, places: Table) -> Formula:
    """An LDNO's discount comes off the rounded price, and the result is rounded again."""
    unrounded = cases({TARIFFS: matched_charge, LDNO_TARIFFS: prices[END_USER] * (1 - discount)})
    return rounded(unrounded, places)


@table(
    3603,
    "Checksum keys",
    rows=Axis("checksums", _KEYS),
    columns=Axis("keys", ["Multiplier", "Modulus"]),
    unit=Unit("whole numbers", "0"),
    parts={"multiplier": "Multiplier", "modulus": "Modulus"},
)
def checksum_keys() -> Formula:
    """The numbers that every party must use for its checksums to agree with another's."""
    return constants(lambda checksum, key: _KEYS[checksum][key == "Modulus"])
