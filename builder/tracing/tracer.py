"""Follows the formulas that are in a file, towards the inputs or away from them."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from functools import cached_property

from builder.binding.bound_table import FORMULA
from builder.binding.table_explanation import citation, paragraph_of, written_by
from builder.calculation.arithmetic import ERROR
from builder.errors import quoted
from builder.files.cells import Address
from builder.files.references import CellRange, references_in
from builder.graphs import reachable
from builder.labels import capitalised, counted, listed
from builder.stored_formulas.calculator import NOT_KNOWN
from builder.stored_formulas.readers import Readers
from builder.tracing.trace_tree import Trace, TraceNode
from builder.verifying.findings import STALE
from builder.verifying.inspection import Inspection
from builder.verifying.verifier import Verifier

# With no depth given, the tree grows to this many cells, passing over sums that would not fit.
_TWO_SCREENS = 32
_DEEPEST = 200


class Tracer:
    """Explains cells of one workbook, and marks any on the way that have been altered."""

    def __init__(self, inspection: Inspection) -> None:
        self._inspection, self._calculator = inspection, inspection.calculator
        self._legal_text, self._verifier = inspection.methodology.legal_text, Verifier(inspection)
        self._displaced = set(self._verifier.displaced)

    def trace(self, start: Address, depth: int | None, dependents: bool) -> Trace:
        """Follows a cell to the inputs, or with `dependents` to the prices, as a tree of cells."""
        root = self._tree(start, depth, dependents)
        inspection = self._inspection
        return Trace(
            file=inspection.book.file,
            rules=inspection.identity.rules,
            tag=inspection.identity.tag,
            depth=depth,
            root=root,
            prices=self._prices_touched(start) if dependents else None,
            warnings=list(self._warnings(start, dependents)),
        )

    def cells_on_the_way(self, start: Address, dependents: bool) -> dict[Address, TraceNode]:
        """Returns a childless node for every cell that a trace meets, by address, nearest first."""
        found, seen = [start], {start}
        for address in found:
            onward = [a for a in self._onward(dependents)(address) if a not in seen]
            seen.update(onward)
            found += filter(self._is_worth_showing, onward)
        return {address: self._node(address, with_precedents=False) for address in found}

    def _tree(self, start: Address, depth: int | None, dependents: bool) -> TraceNode:
        """Builds a trace's tree breadth first, so each cell is expanded nearest to the root."""
        root, room = self._node(start), _TWO_SCREENS if depth is None else math.inf
        waiting, seen = deque([(root, start, 0)]), {start}
        while waiting:
            node, address, level = waiting.popleft()
            onward = [a for a in self._onward(dependents)(address) if self._is_worth_showing(a)]
            if level in (depth, _DEEPEST) or (level and len(onward) > room):
                node.left_out = len(onward)
                continue
            terms: dict[Address, float] = {}
            for addend in [] if dependents else self._calculator.addends(address):
                terms.update((a, addend.value + 0.0) for a in addend.cells if a not in terms)
            order = {other: n for n, other in enumerate(terms)}
            for other in sorted(onward, key=lambda a: order.get(a, len(order))):
                if (room := room - 1) < 0:
                    node.left_out += 1
                    continue
                child = self._node(other, is_repeat=other in seen)
                child.term = terms.get(other)
                node.children.append(child)
                if other not in seen:
                    seen.add(other)
                    waiting.append((child, other, level + 1))
        return root

    def _onward(self, dependents: bool) -> Callable[[Address], list[Address]]:
        """Returns a function that lists the cells that a cell reads, or else its dependents."""
        if not dependents:
            return self._calculator.references
        sheets = self._inspection.book.sheet_names

        def dependents_of(cell: Address) -> list[Address]:
            formulas = self._readers.of(cell)
            filled = formulas.union(*map(self._rest_of_array, formulas))
            return sorted(filled, key=lambda at: (sheets.index(at.sheet), at))

        return dependents_of

    def _reached(self, start: Address, dependents: bool) -> set[Address]:
        """Returns the start and all that it depends on, or with `dependents` all that it feeds."""
        if dependents:
            return self._readers.downstream([start], self._rest_of_array)
        return reachable([start], self._calculator.references)

    def _rest_of_array(self, first: Address) -> list[Address]:
        """Lists the cells that an array formula fills, or none for any other cell."""
        last = self._inspection.book.grid(first.sheet).arrays.get(first[1:])
        return self._calculator.in_use(CellRange(*first, *last)).addresses() if last else []

    def _formulas(self) -> Iterator[tuple[Address, str]]:
        book = self._inspection.book
        for sheet in book.sheet_names:
            cells = book.grid(sheet).cells.items()
            yield from ((Address(sheet, *at), cell.formula) for at, cell in cells if cell.formula)

    @cached_property
    def _readers(self) -> Readers:
        readers = Readers()
        for address, formula in self._formulas():
            readers.add(address, references_in(formula, address.sheet).ranges)
        return readers

    @cached_property
    def _unfollowed(self) -> dict[Address, str]:
        """The formulas whose references cannot be followed, each with the token at fault."""
        names, tokens = self._inspection.book.defined_names, {}
        for at, formula in self._formulas():
            # The rules write only plain references, and most formulas are as they wrote them.
            is_from_rules = self._inspection.model and self._rule_for.get(at, "-")[0] == FORMULA
            if not is_from_rules or self._alteration(at):
                found = references_in(formula, at.sheet)
                tokens[at] = found.unfollowed or min(found.functions & names, default="")
        return {at: token for at, token in tokens.items() if token}

    def _is_worth_showing(self, address: Address) -> bool:
        """Whether a cell holds anything or is in use, unlike the blanks that a range may cover."""
        cell = self._calculator.cell(address)
        return bool(cell.formula) or cell.value is not None or address in self._rule_for

    @cached_property
    def _rule_for(self) -> dict[Address, tuple[str, str]]:
        """The kind and the formula in words of each table cell in use, by actual address."""
        inspection = self._inspection
        return {
            address: (block.kind, block.words)
            for table in (inspection.description.tables.values() if inspection.description else ())
            for block in table.blocks
            for cell in block.cells
            if (address := inspection.actual(table.address(cell)))
        }

    def _node(
        self, address: Address, is_repeat: bool = False, with_precedents: bool = True
    ) -> TraceNode:
        """Describes one cell for a trace, without its children."""
        formula, value = self._calculator.cell(address).formula, self._calculator.value(address)
        kind, words = self._rule_for.get(address, ("other", None))
        shown = str(self._calculator.cell(address).value or ERROR) if value is ERROR else value
        node = TraceNode(
            str(address), kind, str(shown) if value is NOT_KNOWN else shown, formula=formula
        )
        node.alteration, node.is_repeat = self._alteration(address), is_repeat and bool(formula)
        if with_precedents and not is_repeat:
            node.precedents = list(map(str, self._calculator.references(address)))
        if place := self._inspection.table_cells.get(address):
            table, model = place.table, self._inspection.model
            node.table, node.title = table.number, table.title
            node.row, node.column = table.labels_at(place.cell)
            node.unit = table.unit
            paragraph = table.cites and citation(self._legal_text, table.cites)
            if model and (installed := self._inspection.held_to_rules.get(table.number)):
                node.unit, paragraph = (
                    installed.units[place.cell].name,
                    paragraph_of(model, installed) or "",
                )
                node.amendment = written_by(model, installed)[-1]
            finding = self._verifier.cell_findings.get(address)
            if not node.alteration or (finding and finding.kind == STALE):
                node.words = words if kind == FORMULA else None
                node.paragraph = paragraph or None
        return node

    def _alteration(self, address: Address) -> str | None:
        """Returns a message that says how a cell was altered, or None if it was not."""
        if address in self._displaced:
            return "ALTERED: rows, columns or sheets have changed, and it reads the wrong cells."
        if finding := self._verifier.cell_findings.get(address):
            return (
                f"ALTERED: {finding.kind}. It has {finding.found}. "
                f"The rules give {finding.expected}"
            )
        return None

    def _prices_touched(self, start: Address) -> dict[str, list[str]]:
        """Returns the prices that depend on a cell, as a list of row labels for each column."""
        inspection, prices = self._inspection, dict[str, list[str]]()
        reached = self._reached(start, dependents=True)
        name = inspection.description.roles.prices if inspection.description else ""
        for address in inspection.table_cells.of(lambda table: table.name == name):
            if address in reached:
                table, cell = inspection.table_cells[address]
                row, column = table.labels_at(cell)
                prices.setdefault(column, []).append(row)
        return prices

    def _warnings(self, start: Address, dependents: bool) -> Iterator[str]:
        """Yields the reasons to doubt a trace, such as altered cells on the way."""
        yield from map(capitalised, self._inspection.cautions())
        if self._inspection.model is None:
            yield (
                "No rules at hand have this revision tag. Labels and words are the workbook's own "
                "claims, and a changed formula cannot be recognised."
            )
        if self._verifier.structural:
            yield f"Its layout has changed ({self._verifier.structural[0].kind}). Run verify."
        altered = [*self._verifier.cell_findings, *self._verifier.displaced]
        reached = self._reached(start, dependents) if altered or self._unfollowed else set()
        if unfollowed := [
            f"{at} uses {quoted(token, 40)}"
            for at, token in self._unfollowed.items()
            if dependents or at in reached
        ]:
            effect = "lead to more prices" if dependents else "depend on more cells"
            yield f"It may {effect}, through what cannot be followed: {listed(unfollowed, 5)}."
        if altered:
            on_the_way = [str(address) for address in altered if address in reached]
            if on_the_way:
                count = counted(len(on_the_way), "altered cell")
                way = "leads to" if dependents else "depends on"
                yield f"It {way} {count}: {listed(on_the_way, 5)}. Run verify."
            elif dependents:
                yield "Some cells are altered, and may no longer read this one. Run verify."
        cell = self._calculator.cell(start)
        if cell.formula and cell.value is None:
            yield (
                "The file stores no values, so these were worked out from its formulas. "
                f"Any that we cannot work out is shown as {NOT_KNOWN}."
            )
