"""Prints tables and rule sets."""

import json
import textwrap

from builder.binding.bound_table import BoundTable
from builder.binding.model import Model
from builder.calculation.outcome import Outcome
from builder.files.csv_text import as_csv
from builder.labels import formatted
from builder.language.methodology import Methodology
from builder.language.rule_sets import AUTO, typed_rules
from builder.text_tables import text_table
from cdcm._data.years import years_of


def as_json(result: object) -> str:
    return json.dumps(result, default=vars, indent=1)


def table_csv(outcome: Outcome, table: BoundTable) -> str:
    rows = outcome.rows(table.name)
    return as_csv(
        [["", *table.columns.labels], *([label, *row.values()] for label, row in rows.items())]
    )


def table_json(outcome: Outcome, table: BoundTable) -> str:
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


def table_text(outcome: Outcome, table: BoundTable) -> str:
    values, width = outcome.shown(table), table.width
    texts = [formatted(v, unit.number_format) for v, unit in zip(values, table.units, strict=True)]
    rows = [
        [label, *texts[n * width : (n + 1) * width]] for n, label in enumerate(table.rows.labels)
    ]
    headings = ["", *(textwrap.fill(label, 14) for label in table.columns.labels)]
    about = ", ".join(filter(None, [*outcome.identity[:2], outcome.model.name, outcome.model.tag]))
    lines = [f"{table.number}. {table.title} ({table.unit_name})", about, ""]
    return "\n".join([*lines, text_table(headings, rows)])


def amendments_text(method: Methodology) -> str:
    names = dict.fromkeys([method.base, *method.years.values(), *method.bundles])
    meanings = {method.base: ["the base rules"], **method.bundles}
    sets = [
        [
            name,
            years_of(typed_rules(method, name)),
            "+".join(meanings.get(name, [method.base, name])),
        ]
        for name in names
    ]
    amendments = [[name, "+".join(a.needs), a.summary] for name, a in method.amendments.items()]
    return (
        f"{text_table(['Rule set', 'Charging years', 'Means'], sets, 3)}\n\n"
        f"{text_table(['Amendment', 'Needs', 'What it does'], amendments, 3)}\n\n"
        f"Join names with +, or add your own: {method.default}+./my_change.py.\n"
        f"{AUTO} takes the rules of a file's year. With no --rules, a file that suits "
        f"{method.default} gets that,\n"
        f"a workbook of ours gets its own, and any other file gets {AUTO}."
    )


def rule_set_text(model: Model) -> str:
    rows = [
        [str(table.number), sheet.name, table.name, table.title]
        for sheet, tables in model.sheets.items()
        for table in tables
    ]
    amendments = [f"  {name}: {amendment.summary}" for name, amendment in model.rules.amendments]
    years = years_of(model.rules)
    heading = f"{model.name}, revision {model.tag}" + (f", for {years}" if years else "")
    return "\n".join(
        [heading, *amendments, "", text_table(["Table", "Sheet", "Name", "Title"], rows, 4)]
    )
