"""What `trace` reports, and how it is drawn."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

from builder.binding.table_explanation import TableExplanation
from builder.labels import counted, listed, readable

_FEW = 5
_UNSAID_UNITS = (None, "ratio", "share", "count", "text", "as labelled")


@dataclass
class TraceNode:
    """One cell in a trace. `kind` is "formula", "input", "constant" or "other"."""

    address: str
    kind: str
    value: float | str | None
    table: int | None = None
    title: str | None = None
    row: str | None = None
    column: str | None = None
    unit: str | None = None
    words: str | None = None
    formula: str | None = None
    paragraph: str | None = None
    # What is wrong with the cell. An altered cell is given no words and no paragraph.
    alteration: str | None = None
    # If the parent cell is a sum, the value of the term that this cell is in.
    term: float | None = None
    # Every cell that its formula refers to, the empty ones too.
    precedents: list[str] = field(default_factory=list)
    children: list[TraceNode] = field(default_factory=list)
    # True if this cell's children are shown elsewhere in the tree.
    is_repeat: bool = False
    # How many children are left out, because of the limit on depth or size.
    left_out: int = 0
    # The amendment that last wrote its table, or the base rules, or "reports".
    amendment: str | None = None

    @property
    def shown(self) -> str:
        """The cell's value and unit as text, or "empty"."""
        unit = "" if self.unit in _UNSAID_UNITS else f" {self.unit}"
        return "empty" if self.value is None else readable(self.value) + unit

    def lines(self, first: str = "", indent: str = "") -> Iterator[str]:
        """Yields the lines of text that draw this cell and its children as a tree.

        `first` begins this cell's first line, and `indent` begins every later line.
        """
        labels = list(dict.fromkeys(filter(None, [self.title, self.row, self.column])))
        if self.column and self.column.casefold() == (self.unit or "").casefold():
            labels.remove(self.column)
        name = f"{self.table}. {' | '.join(labels)}" if self.table else "outside any table"
        term = "" if self.term is None else f"[term {readable(self.term)}] "
        ending = " (expanded elsewhere)" if self.is_repeat else ""
        about = [self.kind if self.kind in ("input", "constant") else None, self.amendment]
        ending += f" ({', '.join(filter(None, about))})" if any(about) else ""
        yield f"{first}{term}{self.address} = {self.shown}  {name}{ending}"
        details = [f"!! {self.alteration}"] if self.alteration else []
        if not self.is_repeat:
            more = f"  ({counted(self.left_out, 'more cell')} beyond)" if self.left_out else ""
            cited = f" ({self.paragraph})" if self.paragraph else ""
            details += [self.words + cited] if self.words else []
            details += [(self.formula or "") + more] if self.formula or more else []
        yield from (indent + ("│  " if self.children else "   ") + line for line in details)
        for child in self.children:
            is_last = child is self.children[-1]
            branch, below = ("└─ ", "   ") if is_last else ("├─ ", "│  ")
            yield from child.lines(indent + branch, indent + below)


@dataclass
class TableOnRoute(TableExplanation):
    """A table that a trace passes through, with only the formulas and links that it meets."""

    is_input: bool = False
    # The cells that the trace meets. The first bears most closely on the starting cell.
    cells: list[TraceNode] = field(default_factory=list)
    # True if the table feeds only terms that are 0, and so is not shown.
    is_closed: bool = False

    @property
    def altered(self) -> list[TraceNode]:
        """The cells of this table that the trace meets and that have been altered."""
        return [cell for cell in self.cells if cell.alteration]

    def lines(self) -> Iterator[str]:
        """Yields the table's lines of text: its title, alterations, formula and first cell."""
        about = "; ".join(filter(None, [*self.written_by[-1:], self.paragraph]))
        name = f"{self.table}. {self.title}" if self.table else self.title
        yield f"{name} ({about})" if about else name
        yield from (f"   !! {cell.address} {cell.alteration}" for cell in self.altered[:_FEW])
        if len(self.altered) > _FEW:
            yield f"   !! ... and {counted(len(self.altered) - _FEW, 'more altered cell')}"
        yield from (f"   {line}" for line in self.formula)
        first, others = self.cells[0], len(self.cells) - 1
        labels = " | ".join(dict.fromkeys(filter(None, [first.row, first.column])))
        more = f", and {counted(others, 'more cell')}" if others else ""
        yield f"   {first.address} = {first.shown} ({labels}){more}"


@dataclass(frozen=True)
class Trace:
    """The result of `trace`.

    For a trace of dependents, `prices` maps each column of prices to the rows that the cell feeds.
    """

    file: str
    rules: str
    tag: str
    depth: int | None
    root: TraceNode
    prices: dict[str, list[str]] | None
    warnings: list[str]
    # Only in a trace by table: each table on the way, with the input tables last.
    tables: list[TableOnRoute] | None = None
    # Only when a price is traced by table: the parts that sum to it, largest first, and the terms
    # that are 0.
    parts: dict[str, float] = field(default_factory=dict)
    zeros: list[TraceNode] = field(default_factory=list)

    @property
    def closed(self) -> list[str]:
        """Lines of text that name each term that is 0, and the tables left out as a result."""
        sentences = [
            f"{z.table}. {z.title}: {z.address} is 0, so adds nothing." for z in self.zeros
        ]
        if numbers := sorted(str(t.table) for t in self.tables or () if t.is_closed):
            sentences[-1:] = [
                f"{''.join(sentences[-1:])} Left out for that: tables {listed(numbers, 99)}."
            ]
        return sentences

    def __str__(self) -> str:
        lines = [f"!! {warning}" for warning in self.warnings]
        if self.parts:
            lines += [f"{self.root.address} = {self.root.shown}, which is the sum of:"]
            lines += [f"   {part:>12,.4f}  {name}" for name, part in self.parts.items()] + [""]
        if self.tables is None:
            lines += self.root.lines()
        shown = [table for table in self.tables or () if not table.is_closed]
        for is_input, tables in groupby(shown, key=lambda table: table.is_input):
            lines += ["", "Input tables:"] if is_input else []
            lines += (line for table in tables for line in table.lines())
            lines += [] if is_input else self.closed
        if self.prices is not None:
            count = sum(map(len, self.prices.values()))
            lines += ["", f"Its formulas lead to {counted(count, 'price')}."]
            lines += [f"  {column}: {listed(rows, 4)}" for column, rows in self.prices.items()]
        return "\n".join(lines)
