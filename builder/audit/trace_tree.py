"""What `trace` reports, and how it is drawn."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from builder.labels import counted, listed, readable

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

    def lines(self, first: str = "", indent: str = "") -> Iterator[str]:
        labels = list(dict.fromkeys(filter(None, [self.title, self.row, self.column])))
        if self.column and self.column.casefold() == (self.unit or "").casefold():
            labels.remove(self.column)
        name = f"{self.table}. {' | '.join(labels)}" if self.table else "outside any table"
        term = "" if self.term is None else f"[term {readable(self.term)}] "
        unit = "" if self.unit in _UNSAID_UNITS else f" {self.unit}"
        value = "empty" if self.value is None else readable(self.value) + unit
        ending = " (expanded elsewhere)" if self.is_repeat else ""
        ending += f" ({self.kind})" if self.kind in ("input", "constant") else ""
        yield f"{first}{term}{self.address} = {value}  {name}{ending}"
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

    def __str__(self) -> str:
        lines = [*(f"!! {warning}" for warning in self.warnings), *self.root.lines()]
        if self.prices is not None:
            count = sum(map(len, self.prices.values()))
            lines += ["", f"Its formulas lead to {counted(count, 'price')}."]
            lines += [f"  {column}: {listed(rows, 4)}" for column, rows in self.prices.items()]
        return "\n".join(lines)
