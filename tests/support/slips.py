"""Measures how many slips of a factor of ten draw a warning. Run it as a module."""

from collections import Counter

import numpy as np

from builder.language.checks import FLAG
from builder.language.definition import WARNING
from builder.sweeping.block_pricing import BlockPricer, blocks
from tests.support.models import outcome
from tests.support.shared import YEARS, data


def slips(file):
    """Each slip that can be priced and moves a household's or an HV site's bill by over 10%."""
    base = outcome(file, rules="auto")
    model = base.model
    cells = [
        (table, cell)
        for table in model.core_inputs
        for cell, entry in table.entries.items()
        if entry.allowed and base[table.name][cell]
    ]
    checks = [
        t
        for t in model.tables.values()
        if t.definition.check and t.definition.check.level == WARNING
    ]
    bills = model.tables["group_bills"]
    watched = [
        cell
        for cell in range(bills.size)
        if bills.labels_at(cell) in [(g, "Average £/customer") for g in ("Domestic", "HV sites")]
    ]
    sweeper, own = (
        BlockPricer(base, cells, [bills, *checks]),
        np.array([base[t.name][c] for t, c in cells]),
    )
    for factor in (10, 0.1):
        for block in blocks(len(cells)):
            inputs = own[:, None] * np.where(np.eye(len(cells))[:, block], factor, 1)
            tables = sweeper.price(inputs).tables
            moves = tables[bills.name][watched] / np.array(base[bills.name])[watched, None] - 1
            flags = sum(
                tables[t.name][t.columns.labels.index(FLAG) :: t.width].sum(0) for t in checks
            )
            for n in np.flatnonzero((abs(moves) > 0.1).any(0)):
                table, cell = cells[block.start + n]
                yield (table.number, *table.labels_at(cell), factor), bool(flags[n])


if __name__ == "__main__":
    missed = Counter()
    for year in YEARS:
        found = [slip for file in sorted(data(year).iterdir()) for slip in slips(file)]
        caught = sum(is_caught for _, is_caught in found)
        missed.update(slip for slip, is_caught in found if not is_caught)
        print(f"{year}: {caught:,} of {len(found):,}, {caught / len(found):.1%}")
    print("Missed most often:", *missed.most_common(15), sep="\n")
