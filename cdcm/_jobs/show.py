"""`cdcm show`: writes one table out as text, CSV or JSON."""

import textwrap
from pathlib import Path

from builder.binding.bound_table import BoundTable
from builder.calculation.outcome import Outcome
from builder.files.csv_text import as_csv
from builder.labels import formatted
from builder.text_tables import text_table
from cdcm._data.loading import load_path
from cdcm._jobs.listener import Listener
from cdcm._jobs.output_files import as_json


def show(
    table: str, data: Path | None, *, rules: str | None, format: str, listener: Listener
) -> str:
    """Prices a file, and returns one table in the `format` "text", "csv" or "json"."""
    loaded = load_path(data, rules)
    found = loaded.outcome.model.table(table)
    listener.warn(loaded.warnings)
    return {"text": _text, "csv": _csv, "json": _json}[format](loaded.outcome, found)


def _csv(outcome: Outcome, table: BoundTable) -> str:
    rows = outcome.rows(table.name)
    return as_csv(
        [["", *table.columns.labels], *([label, *row.values()] for label, row in rows.items())]
    )


def _json(outcome: Outcome, table: BoundTable) -> str:
    content = {
        "table": table.number,
        "name": table.name,
        "title": table.title,
        "unit": table.unit_name,
        "rules": outcome.model.name,
        "tag": outcome.model.tag,
        "rows": table.rows.labels,
        "columns": table.columns.labels,
        "values": [list(row.values()) for row in outcome.rows(table.name).values()],
    }
    return as_json(content)


def _text(outcome: Outcome, table: BoundTable) -> str:
    values, width = outcome.shown(table), table.width
    texts = [formatted(v, unit.number_format) for v, unit in zip(values, table.units, strict=True)]
    rows = [
        [label, *texts[n * width : (n + 1) * width]] for n, label in enumerate(table.rows.labels)
    ]
    headings = ["", *(textwrap.fill(label, 14) for label in table.columns.labels)]
    about = ", ".join(filter(None, [*outcome.identity[:2], outcome.model.name, outcome.model.tag]))
    lines = [f"{table.number}. {table.title} ({table.unit_name})", about, ""]
    return "\n".join([*lines, text_table(headings, rows)])
