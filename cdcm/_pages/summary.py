"""A table of figures, for a page and a workbook alike."""

from typing import NamedTuple

from builder.workbook.report import DIGITS, Column, ReportChart, ReportTable


class Summary(NamedTuple):
    """A table of figures, for the page and the workbook alike."""

    title: str
    headings: list[str]
    # Each column's decimal places, and whether it is a change.
    looks: list[tuple[int, bool]]
    rows: list[tuple[str, list[float | None]]]
    first_heading: str = "Area"
    # False if nothing moves beyond rounding. The page then omits the table, but not the workbook.
    has_real_moves: bool = True


def figure_column(heading: str, places: int | None, is_change: bool = False) -> Column:
    """Makes a workbook column of numbers. If `places` is None, each row sets its decimals."""
    digits = DIGITS if places is None else f"#,##0.{'0' * places}".removesuffix(".")
    return Column(heading, f"+{digits};-{digits};0" if is_change else digits, 18, is_change)


def as_report(summary: Summary, *charts: ReportChart) -> ReportTable:
    """Converts a summary to a table for a workbook, with any charts."""
    columns = [
        figure_column(h, *look) for h, look in zip(summary.headings, summary.looks, strict=True)
    ]
    rows = [[name, *values] for name, values in summary.rows]
    first = Column(summary.first_heading, width=44)
    return ReportTable(summary.title, [first, *columns], rows, charts)
