"""Tables for a terminal."""

from collections.abc import Sequence


def text_table(
    headings: Sequence[str], rows: Sequence[Sequence[str]], text_columns: int = 1
) -> str:
    """The first columns hold text, and the rest hold figures that are already written out."""
    from tabulate import tabulate

    alignment = ["left" if n < text_columns else "right" for n in range(len(headings))]
    one_line = [[" ".join(cell.split()) for cell in row] for row in rows]
    return tabulate(one_line, headings, disable_numparse=True, colalign=alignment if rows else None)
