"""Writes the method as HTML or Markdown, and a trace as HTML. Each file is self-contained."""

import re
from collections.abc import Iterable
from pathlib import PurePath
from typing import Any

from markupsafe import Markup, escape

from builder.binding.model import Model
from builder.binding.table_explanation import TableExplanation, explain_table
from builder.binding.wording import TABLE_CITATION
from builder.files.cells import position_of
from builder.tracing.trace_tree import TableOnRoute, Trace, TraceNode
from cdcm._data.years import years_for
from cdcm._movement.number_writing import known_as
from cdcm._pages.kit import HOW_TO_READ_FORMULAS, render_template
from rules.years import BASE

_MARKDOWN_MARKS = re.compile(r"([\\`*_<>|&\[\]#])")


def method_page(model: Model) -> str:
    """Writes every table of a model, with its formula in words, as HTML."""
    return render_template("method/method.html.j2", **_method(model))


def method_markdown(model: Model) -> str:
    """Writes every table of a model, with its formula in words, as Markdown."""
    anchors = {
        number: _anchor(f"{number}. {table.title}") for number, table in model.by_number.items()
    }

    def plainly(text: str) -> str:
        return _MARKDOWN_MARKS.sub(r"\\\1", text)

    def link(number: int) -> str:
        return f"[{number}](#{anchors[number]})"

    def linked(text: str) -> str:
        pieces = enumerate(TABLE_CITATION.split(text))
        return "".join(
            plainly(x) if n % 2 == 0 else f"\\[{link(int(x)) if int(x) in anchors else x}\\]"
            for n, x in pieces
        )

    context = _method(model) | {
        "plainly": plainly,
        "link": link,
        "linked": linked,
        "anchor": _anchor,
    }
    return render_template("method/method.md.j2", **context)


def trace_page(trace: Trace) -> str:
    """Returns an HTML page for a trace that was made table by table."""
    tables = [table for table in trace.tables or () if not table.is_closed]
    labels = [trace.root.row, trace.root.column] if trace.root.table else [trace.root.address]
    name = ", ".join(dict.fromkeys(filter(None, labels)))
    return render_template(
        "method/trace.html.j2",
        title=f"What {name} goes into" if trace.prices is not None else f"How {name} is worked out",
        trace=trace,
        file=PurePath(trace.file).name,
        steps=[table for table in tables if not table.is_input],
        inputs=[table for table in tables if table.is_input],
        grid=_grid,
        **_for_entries(tables),
    )


def _method(model: Model) -> dict[str, Any]:
    """Returns the template variables for a model's method, in HTML or Markdown."""
    sheets = [
        (sheet.name, model.purpose(sheet), [explain_table(model, table) for table in tables])
        for sheet, tables in model.sheets.items()
    ]
    accounts = [account for _, _, tables in sheets for account in tables]
    return {
        "title": f"The CDCM under {model.name}",
        "model": model,
        "years": years_for(model.rules),
        "amendments": [
            (name, amendment.summary, [a.table for a in accounts if name in a.written_by])
            for name, amendment in model.rules.amendments
        ],
        "sheets": sheets,
        **_for_entries(accounts),
    }


def _for_entries(accounts: Iterable[TableExplanation]) -> dict[str, Any]:
    """Returns the template variables for explaining a table, with links to these tables."""
    titles = {account.table: account.title for account in accounts}

    def link(number: int) -> Markup:
        if number not in titles:
            return escape(number)
        return Markup('<a href="#table{0}" title="{1}">{0}</a>').format(number, titles[number])

    def linked(text: str) -> Markup:
        pieces = enumerate(TABLE_CITATION.split(text))
        return Markup().join(Markup("[{}]").format(link(int(x))) if n % 2 else x for n, x in pieces)

    return {"link": link, "linked": linked, "author": _author, "how_to_read": HOW_TO_READ_FORMULAS}


def _author(name: str) -> str:
    """Returns the readers' name for the base rules or an amendment, such as "DCP 227"."""
    return "the base rules" if name == BASE else known_as(name)


def _anchor(heading: str) -> str:
    """The anchor that GitHub gives a heading."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def _grid(table: TableOnRoute) -> tuple[list[str], dict[str, dict[str, TraceNode]]]:
    """Returns a traced table's column labels, and its cells by row and column, in sheet order."""
    rows: dict[str, dict[str, TraceNode]] = {}
    columns: dict[str, int] = {}
    places = {
        cell.address: position_of(cell.address.rpartition("!")[2]) or (0, 0) for cell in table.cells
    }
    for cell in sorted(table.cells, key=lambda cell: places[cell.address]):
        rows.setdefault(cell.row or cell.address, {})[cell.column or "Value"] = cell
        columns[cell.column or "Value"] = places[cell.address][1]
    return sorted(columns, key=columns.__getitem__), rows
