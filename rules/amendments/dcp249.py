from collections.abc import Sequence

from builder.language import Amendment, Formula
from rules.revenue_items import (
    ITEMS,
    TARGET,
    Item,
    added,
    other_revenue,
    outside_revenue,
    revenue_table,
    subtotal,
    value,
)

amendment = Amendment(
    "Table 1001 builds the target revenue from the items of the RIIO-ED1 licence."
)

_BASE, _INDEX = "Base Demand Revenue before inflation", "Price index adjustment (RPI index)"
_ITERATION, _TRUE_UP = (
    "Annual Iteration adjustment before inflation",
    "RPI True-up before inflation",
)
_PASS_THROUGH = {
    "Licence Fees": "LF",
    "Business Rates": "RB",
    "Transmission Connection Point Charges": "TB",
    "Smart Meter Communication Licence Costs": "SMC",
    "Smart Meter IT Costs": "SMIT",
    "Ring Fence Costs": "RF",
    "Others": "HB, SEC, UNC",
}


@amendment.revise(ITEMS)
def new_rows(_: Sequence[Item]) -> list[Item]:
    return [
        Item(_BASE, "A1", "PU", "CRC2A"),
        Item(_ITERATION, "A2", "MOD", "CRC2A"),
        Item(_TRUE_UP, "A3", "TRU", "CRC2A"),
        Item(_INDEX, "A4", "RPIF", "CRC2A"),
        Item("Base demand revenue", "A = (A1 to A3) × A4", "BR", "CRC2A"),
        *(
            Item(f"Pass-Through {cost}", f"B{n}", term, "CRC2B")
            for n, (cost, term) in enumerate(_PASS_THROUGH.items(), start=1)
        ),
        Item("Allowed Pass-Through Items", "B = B1 to B7", "PT", "CRC2B"),
        Item("Broad Measure of Customer Service incentive", "C1", "BM", "CRC2C"),
        Item("Quality of Service incentive", "C2", "IQ", "CRC2D"),
        Item("Connections Engagement incentive", "C3", "ICE", "CRC2E"),
        Item("Time to Connect incentive", "C4", "TTC", "CRC2F"),
        Item("Losses Discretionary Reward incentive", "C5", "LDR", "CRC2G"),
        Item("Network Innovation Allowance", "C6", "NIA", "CRC2H"),
        Item("Low Carbon Network Fund - Tier 1 unrecoverable", "C7", "LCN1", "CRC2J"),
        Item("Low Carbon Network Fund - Tier 2 & Discretionary Funding", "C7", "LCN2", "CRC2J"),
        Item("Connection Guaranteed Standards Systems & Processes penalty", "C8", "", "CRC2K-L"),
        Item("Residual Losses and Growth Incentive - Losses", "C9", "PPL", "CRC2M"),
        Item("Residual Losses and Growth Incentive - Growth", "C9", "GTA", "CRC2M"),
        Item("Incentive Revenue and Other Adjustments", "C = C1 to C9"),
        Item("Correction Factor", "D", "−K", "CRC2A"),
        Item("Total allowed Revenue", "E = A to D", "AR", "CRC2A"),
        *other_revenue("F", ["DRS4", "DRS5", "DRS9"], "CRC5C"),
        Item("Total other revenue recovered by Use of System Charges", "F = F1 to F5"),
        Item("Total Revenue for Use of System Charges", "G = E + F"),
        *outside_revenue("H"),
        Item("Total Revenue to be raised outside the CDCM", "H = H1 to H4"),
        Item("Latest forecast of CDCM Revenue", "I = G − H"),
    ]


@amendment.replace()
def revenue_items() -> Formula:
    subtotals = {
        "A": (value(_BASE) + value(_ITERATION) + value(_TRUE_UP)) * value(_INDEX),
        **{letter: added(letter) for letter in "BCFH"},
        "E": subtotal("A") + subtotal("B") + subtotal("C") + added("D"),
        "G": subtotal("E") + subtotal("F"),
        TARGET: subtotal("G") - subtotal("H"),
    }
    return revenue_table(_BASE, _INDEX, subtotals)
