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
    # The table's formula in words, with a line for each part of the table.
    formula: list[str] = field(default_factory=list)
    # Any numbers that the method fixes. Rows with the same numbers share a line.
    constants: list[str] = field(default_factory=list)
    # The base rules, amendments and reports whose formulas make it up, the earliest first.
    written_by: list[str] = field(default_factory=list)
    paragraph: str | None = None
    # The numbers of the tables that it reads, and of those that read it.
    sources: list[int] = field(default_factory=list)
    users: list[int] = field(default_factory=list)


def citation(legal_text: str, cites: str) -> str:
    """Returns a citation such as "The Act, paragraphs 3, 4", from a table's `cites`."""
    return f"{legal_text}, paragraph{'s' if ',' in cites else ''} {cites}"


def written_by(model: Model, table: BoundTable) -> list[str]:
    """Names the rules that wrote a table, the earliest first."""
    return [author or model.methodology.base for author in table.definition.authors]


def paragraph_of(model: Model, table: BoundTable) -> str | None:
    """Returns a citation of the paragraphs that a table follows, or None if none is known."""
    definition = table.definition
    is_known = definition.cites and definition.is_as_cited
    return citation(model.methodology.legal_text, definition.cites) if is_known else None


def explain_table(model: Model, table: BoundTable) -> TableExplanation:
    """Returns a table's purpose, formula in words, authors, sources and users."""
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
    """Returns lines that list a table's constants other than 0. Identical rows share a line."""
    by_row: dict[str, list[str]] = {}
    cells = (c for b in table.blocks if isinstance(b.formula, Constants) for c in b.cells)
    for cell in sorted(cells):
        if isinstance(value := table.initial[cell], float) and value:
            row, column = table.needed_labels_at(cell)
            by_row.setdefault(row, []).append(f"{column} {readable(value)}".strip())
    alike: dict[str, list[str]] = {}
    for row, figures in by_row.items():
        alike.setdefault(", ".join(figures), []).append(row)
    return [f"{'; '.join(rows)}: {figures}".removeprefix(": ") for figures, rows in alike.items()]
