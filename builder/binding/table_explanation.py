"""All that can be said of a table without any data, for a page about the method or a trace."""

from __future__ import annotations

from dataclasses import dataclass, field

from builder.binding.bound_table import BoundTable
from builder.binding.model import Model
from builder.binding.wording import words_of
from builder.labels import readable
from builder.language.formula import Constants


@dataclass
class TableExplanation:
    """What a table is for, how it is worked out, and who wrote it."""

    table: int
    name: str
    title: str
    unit: str
    purpose: str = ""
    # Its formula in words, with a line for each part of the table.
    formula: list[str] = field(default_factory=list)
    # The numbers that the method fixes, if it has any, with a line for each pattern of them.
    constants: list[str] = field(default_factory=list)
    # The base rules, amendments and reports whose formulas make it up, the earliest first.
    written_by: list[str] = field(default_factory=list)
    paragraph: str | None = None
    # The numbers of the tables that it reads, and of those that read it.
    sources: list[int] = field(default_factory=list)
    users: list[int] = field(default_factory=list)


def citation(legal_text: str, cites: str) -> str:
    """Writes a table's paragraphs out, after the name of the text that they are in."""
    return f"{legal_text}, paragraph{'s' if ',' in cites else ''} {cites}"


def written_by(model: Model, table: BoundTable) -> list[str]:
    """Names the rules that wrote a table, the earliest first."""
    return [author or model.methodology.base for author in table.definition.authors]


def paragraph_of(model: Model, table: BoundTable) -> str | None:
    """Cites the paragraphs that a table's formula follows, if we have seen any."""
    definition = table.definition
    is_known = definition.cites and definition.is_as_cited
    return citation(model.methodology.legal_text, definition.cites) if is_known else None


def explain_table(model: Model, table: BoundTable) -> TableExplanation:
    """Gives the account of one of a model's tables."""
    return TableExplanation(
        table=table.number,
        name=table.name,
        title=table.title,
        unit=table.unit_name,
        purpose=model.purpose(table),
        formula=words_of(table).lines(),
        constants=_constants(table),
        written_by=written_by(model, table),
        paragraph=paragraph_of(model, table),
        sources=[source.number for source in table.sources],
        users=[user.number for user in model.users.get(table, ())],
    )


def _constants(table: BoundTable) -> list[str]:
    """Lists the constants other than 0, with the rows that have the same ones together."""
    by_row: dict[str, list[str]] = {}
    cells = (c for b in table.blocks if isinstance(b.formula, Constants) for c in b.cells)
    for cell in sorted(cells):
        if isinstance(value := table.initial[cell], float) and value:
            row, column = table.telling_labels_at(cell)
            by_row.setdefault(row, []).append(f"{column} {readable(value)}".strip())
    alike: dict[str, list[str]] = {}
    for row, figures in by_row.items():
        alike.setdefault(", ".join(figures), []).append(row)
    return [f"{'; '.join(rows)}: {figures}".removeprefix(": ") for figures, rows in alike.items()]
