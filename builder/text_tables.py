"""Lays tables out for a terminal. Loading a library for this would slow every command."""

from collections.abc import Sequence
from itertools import zip_longest


def text_table(
    headings: Sequence[str], rows: Sequence[Sequence[str]], text_columns: int = 1
) -> str:
    """Returns a table as plain text, with its columns lined up under their headings.

    The first `text_columns` columns are aligned left. The rest hold figures, and are aligned right.
    """
    head = list(zip_longest(*(heading.split("\n") for heading in headings), fillvalue=""))
    body = [[" ".join(cell.split()) for cell in row] for row in rows]
    widths = [
        max([len(line[n]) + 2 for line in head] + [len(row[n]) for row in body])
        for n in range(len(headings))
    ]

    def padded(cells: Sequence[str]) -> str:
        return "  ".join(
            cell.ljust(width) if n < text_columns else cell.rjust(width)
            for n, (cell, width) in enumerate(zip(cells, widths, strict=True))
        ).rstrip()

    return "\n".join(map(padded, [*head, ["-" * width for width in widths], *body]))
