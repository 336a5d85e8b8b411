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
    """One cell. `kind` is formula, input, constant, or other for a cell outside any table."""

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
    # Where the cell above is a sum, the value of the term that this cell is in.
    term: float | None = None
    # Every cell that its formula refers to, the empty ones too.
    precedents: list[str] = field(default_factory=list)
    children: list[TraceNode] = field(default_factory=list)
    # Its children are given at another place in the tree.
    is_repeat: bool = False
    # How many children the depth leaves out.
    left_out: int = 0
    # The amendment that last wrote its table, or the base rules, or "reports".
    amendment: str | None = None

    @property
    def shown(self) -> str:
        """Its value, with its unit."""
        unit = "" if self.unit in _UNSAID_UNITS else f" {self.unit}"
        return "empty" if self.value is None else readable(self.value) + unit

    def lines(self, first: str = "", indent: str = "") -> Iterator[str]:
        """Draws this cell and its children as text. `first` starts its own line."""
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
    """A table that a trace passes through. Its formula and links are only those on the way."""

    is_input: bool = False
    # Its cells that are on the way, with the one that the start itself uses first.
    cells: list[TraceNode] = field(default_factory=list)
    # It leads only to parts that are 0.
    is_closed: bool = False

    @property
    def altered(self) -> list[TraceNode]:
        return [cell for cell in self.cells if cell.alteration]

    def lines(self) -> Iterator[str]:
        """Writes the table as text: its title, any alterations, its formula and its first cell."""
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
    """The result of `trace`. With dependents, `prices` has the rows reached in each column."""

    file: str
    rules: str
    tag: str
    depth: int | None
    root: TraceNode
    prices: dict[str, list[str]] | None
    warnings: list[str]
    # Given if it was traced by table: each table on the way, with the input tables last.
    tables: list[TableOnRoute] | None = None
    # By table, for a price: what it is the sum of, largest first, and the terms that are 0.
    parts: dict[str, float] = field(default_factory=dict)
    zeros: list[TraceNode] = field(default_factory=list)

    @property
    def closed(self) -> list[str]:
        """A line for each term that is 0, and so is not followed."""
        said = [f"{z.table}. {z.title}: {z.address} is 0, so adds nothing." for z in self.zeros]
        if numbers := sorted(str(t.table) for t in self.tables or () if t.is_closed):
            said[-1:] = [f"{''.join(said[-1:])} Left out for that: tables {listed(numbers, 99)}."]
        return said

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
