"""The rows of table 1001, which build up the target revenue."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from builder.language import (
    NOTHING,
    OTHERWISE,
    SELF,
    Axis,
    Formula,
    Range,
    Unit,
    cases,
    constants,
    entry,
    total,
    worded,
)

# Whichever rows it has, the last row has this key.
TARGET = "target"
# So do the two amounts that adders recover, under the rules that have them.
LAST_RESORT, BAD_DEBT = "Last-resort supply", "Bad debt"
VALUE, SUBTOTAL = "Value", "Subtotals (£/year)"
COLUMNS = Axis("columns", ["Further description", "Term", "CRC", VALUE, SUBTOTAL])
AMOUNT = Unit("£/year, or an index", "[>=100]#,##0;[<=-100]-#,##0;General", 15)


class Item(NamedTuple):
    label: str
    # Its letter and number, or on a subtotal how it is worked out.
    code: str
    # Its name in the distribution licence, and the condition that defines it.
    term: str = ""
    condition: str = ""
    # What other tables know it by, whatever its label.
    key: str = ""

    def __str__(self) -> str:
        if self.key:
            return self.key
        if self.label.lower().startswith("latest forecast"):
            return TARGET
        return self.code[0] if self.is_subtotal else self.label

    @property
    def is_subtotal(self) -> bool:
        return "=" in self.code

    @property
    def beginning(self) -> str | None:
        """The fixed start of a label that DNOs finish in their own words."""
        start = self.label.split(".")[0]
        return start if start.removeprefix("Other ").isdigit() else None


def other_revenue(letter: str, terms: Sequence[str], condition: str) -> list[Item]:
    services = ["Top-up, standby, and enhanced system security", "Revenue protection services"]
    named = zip([*services, "Miscellaneous"], terms, strict=True)
    return [
        *(
            Item(f"Other {n}. Excluded services - {service}", f"{letter}{n}", term, condition)
            for n, (service, term) in enumerate(named, start=1)
        ),
        *(Item(f"Other {n}.", f"{letter}{n}") for n in (4, 5)),
    ]


def outside_revenue(letter: str) -> list[Item]:
    outside = "Revenue raised outside CDCM"
    first = f"{outside} - EDCM and Certain Interconnector Revenue"
    labels = [first, "Voluntary under-recovery", outside, outside]
    return [Item(f"{n}. {label}", f"{letter}{n}") for n, label in enumerate(labels, start=1)]


BASE_REVENUE, RPI = "Base Demand Revenue Before Inflation", "RPI Indexation Factor"
MERGER = "Merger Adjustment"
ITEMS = Axis(
    "revenue items",
    [
        Item(BASE_REVENUE, "A1", "PUt", "CRC3"),
        Item(RPI, "A2", "PIADt", "CRC3"),
        Item(MERGER, "A3", "MGt", "CRC3"),
        Item("Base Demand Revenue", "A = A1 × A2 − A3", "BRt", "CRC3"),
        Item("Pass-Through Business Rates", "B1", "RBt", "CRC4"),
        Item("Pass-Through Licence Fees", "B2", "LFt", "CRC4"),
        Item("Pass-Through Transmission Exit", "B3", "TBt", "CRC4"),
        Item("Pass-Through Price Control Reopener", "B4", "UNCt", "CRC4"),
        Item("Pass-Through Others", "B5", "MPTt, HBt, IEDt", "CRC4"),
        Item("Allowed Pass-Through Items", "B = B1 to B5", "PTt", "CRC3"),
        *(
            Item(f"Losses Incentive #{n}", "C1", term, "CRC7")
            for n, term in enumerate(["UILt", "PCOLt", "−COLt", "PPLt"], start=1)
        ),
        Item("Quality of Service Incentive Adjustment", "C2", "IQt", "CRC8"),
        Item("Transmission Connection Point Charges Incentive Adjustment", "C3", "ITt", "CRC9"),
        Item("Innovation Funding Incentive Adjustment", "C4", "IFIt", "CRC10"),
        Item("Incentive Revenue for Distributed Generation", "C5", "IGt", "CRC11"),
        Item("Connection Guaranteed Standards Systems & Processes penalty", "C6", "", "CRC12"),
        *(Item(f"Low Carbon Network Fund #{n}", "C7", f"LCN{n}t", "CRC13") for n in (1, 2, 3)),
        Item("Incentive Revenue and Other Adjustments", "C = C1 to C7"),
        Item("Correction Factor", "D", "−Kt", "CRC3"),
        Item("Tax Trigger Mechanism Adjustment", "E", "CTRAt", "CRC3"),
        Item("Total Allowed Revenue", "F = A to E", "ARt"),
        *other_revenue("G", ["ES4", "ES5", "ES7"], "CRC15"),
        Item("Total Other Revenue to be Recovered by Use of System Charges", "G = G1 to G5"),
        Item("Total Revenue for Use of System Charges", "H = F + G"),
        *outside_revenue("I"),
        Item("Total Revenue to be raised outside the CDCM", "I = I1 to I4"),
        Item("Latest Forecast of CDCM Revenue", "J = H − I"),
    ],
    caption=lambda item: item.label,
)
# Some rules put a number before its label.
EHV_REVENUE = ITEMS.where(
    "revenue from EHV sites", lambda item: outside_revenue("H")[0].label.endswith(item.label)
)
_SUBTOTALS = ITEMS.where("subtotals", lambda item: item.is_subtotal)


def value(label: str) -> Formula:
    return SELF[label, VALUE]


def subtotal(letter: str) -> Formula:
    return SELF[letter, SUBTOTAL]


def added(*letters: str) -> Formula:
    """The sum of the items whose codes begin with these letters."""
    items = ITEMS.where("items", lambda item: item.code[0] in letters and not item.is_subtotal)
    return total(SELF[VALUE], over=items)


def revenue_table(base_revenue: str, index: str, subtotals: Mapping[str, Formula]) -> Formula:
    """The whole table, given the two rows that it cannot do without and how it adds up."""
    words = "as under Further description"
    return cases(
        {
            "Further description": constants(lambda item, _: item.code),
            "Term": constants(lambda item, _: item.term or "-"),
            "CRC": constants(lambda item, _: item.condition or "-"),
            VALUE: cases(
                {
                    base_revenue: entry(Range(0, needed=True)),
                    index: entry(Range(0, 10, needed=True)),
                    _SUBTOTALS: NOTHING,
                    OTHERWISE: entry(Range()),
                }
            ),
            SUBTOTAL: cases(
                {**{key: worded(f, words) for key, f in subtotals.items()}, OTHERWISE: NOTHING}
            ),
        }
    )


# Users' copies of our amendments import it by this name.
layout = revenue_table
