"""Holds the inputs that a map has read to the prices in the same workbook."""

from builder.calculation.outcome import Outcome
from builder.errors import Notice, OtherPrices, Problem
from builder.labels import counted, readable
from cdcm._data.maps.mapped_cells import PRICES_TABLE
from cdcm._data.maps.mapped_file import MappedFile

_MOST_LISTED = 20


def compare_prices(file: MappedFile, outcome: Outcome) -> Problem:
    """Says how many prices agree, or warns of those that differ, the largest gap first."""
    ours = {
        (tariff, component): price
        for tariff, row in outcome.rows("prices").items()
        for component, price in row.items()
        if price
    }
    compared = {key: pair for key, pair in file.prices.items() if pair[0] or key in ours}
    if not compared:
        message = (
            f"no prices were compared, so nothing shows that the map is right. Add lines for "
            f"table {PRICES_TABLE} that point to the workbook's own prices."
        )
        return Problem(False, file.name, message)
    gaps = {key: round(abs(theirs - ours.get(key, 0)), 9) for key, (theirs, _) in compared.items()}
    differing = sorted((key for key in gaps if gaps[key]), key=lambda key: -gaps[key])
    given = f"what its inputs give under {outcome.model.rules.name}"
    unmapped = len(ours.keys() - compared.keys())
    rest = f" The map leaves out {counted(unmapped, 'other price')}." if unmapped else ""
    if not differing:
        count = (
            "its one price agrees" if len(compared) == 1 else f"all {len(compared)} prices agree"
        )
        return Notice(False, file.name, f"{count} with {given}.{rest}")
    lines = [
        f"{len(differing)} of {counted(len(compared), 'price')} differ from {given}. "
        f"The largest gap is {readable(gaps[differing[0]])}.{rest}",
        *(
            f"  {', '.join(key)}: {compared[key][1].address} has {readable(compared[key][0])}, "
            f"and the inputs give {readable(ours.get(key, 0.0))}."
            for key in differing[:_MOST_LISTED]
        ),
    ]
    if len(differing) > _MOST_LISTED:
        lines.append(f"  ... and {len(differing) - _MOST_LISTED} more, with smaller gaps.")
    return OtherPrices(False, file.name, "\n".join(lines))
