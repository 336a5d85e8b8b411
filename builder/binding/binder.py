"""Works out which cells a formula reads, and refuses a formula whose tables do not line up."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import repeat
from operator import add
from typing import Any

from builder.binding.shape import Points, TableShape, items_at
from builder.binding.terms import Apply, Fixed, Lookup, Sum, Term
from builder.errors import RuleError
from builder.labels import listed, suggestion
from builder.language.axes import Axis, Link, Members, Span
from builder.language.blame import SourceLine
from builder.language.formula import Call, Cases, Formula, Literal, Own, Table, Total, Worded
from builder.language.operations import ADDITION, ATOM, COMPARISON, OPERATIONS, RANGE_OPERATIONS

# The cell number for members that a table has no row or column for.
ABSENT = -1
_FAR_OUTSIDE = -(2**28)


class Binder:
    """Binds formulas for one table. `scope` gives the shape of each table that it may name."""

    def __init__(self, members: Members, scope: Mapping[str, TableShape]) -> None:
        self.members, self.scope = members, scope
        # For each branch of `cases`, by source line and condition: whether it has covered any cell.
        self.cases_taken: dict[tuple[SourceLine, str], bool] = {}

    def bind(self, formula: Formula, points: Points) -> Term:
        """Returns the formula bound to the cells that it reads at each point.

        A formula that is just a comparison gives 1 or 0.
        """
        if _is_comparison(formula):
            formula = Call("IF", formula, 1, 0)
        return self._bind(formula, points, None)

    def _bind(self, formula: Formula, points: Points, outer: Points | None) -> Term:
        """Binds part of a formula. Inside a sum, `outer` has the cell that each term belongs to."""
        match formula:
            case Literal():
                return Fixed(formula.value, points.size)
            case Table() if formula.may_be_empty and self.scope[formula.name].has_no_cells:
                return Fixed(0.0, points.size)
            case Table():
                return self._lookup(formula, points)
            case Call():
                operands = [self._bind(part, points, outer) for part in _numeric_parts(formula)]
                return Apply(formula.operation, operands)
            case Total():
                return self._sum(formula, points)
            case Worded():
                return self._bind(formula.parts[0], points, outer)
            case Own() if outer is not None:
                return self._bind(formula.parts[0], outer, None)
            case Own():
                raise RuleError("own() has a meaning only inside total()")
            case Cases():
                raise RuleError("cases() cannot stand inside total(). Give it a table of its own")
        raise RuleError(
            "inputs, constants() and NOTHING fill whole cells: they cannot be terms. If `previous` "
            "is one of those, return new figures in its place, or change a table that uses this one"
        )

    def _lookup(self, table: Table, points: Points) -> Lookup:
        """Binds a reference to a table. Raises RuleError if a point needs a cell that it lacks."""
        shape, cells = self.scope[table.name], self.locate(table, points)
        live = shape.live
        is_live = table.may_be_empty or False not in live or all(items_at(live, cells))
        if ABSENT in cells or not is_live:
            lacking = next(
                position
                for position, cell in enumerate(cells)
                if cell == ABSENT or not (live[cell] or table.may_be_empty)
            )
            raise RuleError(
                f"it needs {shape.name} (table {shape.number}) for {points.label(lacking)}, "
                "where that table has no cell. Give those cells another formula with cases()"
            )
        return Lookup(shape, cells)

    def locate(self, table: Table, points: Points) -> list[int]:
        """Returns the table's cell for each point, or ABSENT where it has no such row or column.

        The result is cached, since a formula often names one table many times.
        """
        picks = table.name, table.selectors
        if picks not in points.located:
            points.located[picks] = self._find_cells(table, points)
        return points.located[picks]

    def _find_cells(self, table: Table, points: Points) -> list[int]:
        """Does the work of `locate`, without the cache."""
        shape = self.scope[table.name]
        if shape.has_no_cells and shape is not self.scope[""]:
            return [ABSENT] * points.size
        keys = dict(points.keys)
        picked: set[Axis[Any]] = set()
        for selector in table.selectors:
            dimension, keys_picked = self._select(shape, selector, points)
            if dimension in picked:
                raise RuleError(f"it picks from the {dimension.name} of {shape.name} twice")
            picked.add(dimension)
            keys[dimension] = keys_picked
        for dimension in shape.dimensions:
            if dimension not in keys:
                raise RuleError(
                    f"its axes do not line up with {shape.name} (table {shape.number}), which "
                    f"also runs over {dimension.name}. Pick one with [...] or add them with total()"
                )
        rows = _offsets(shape.rows, shape.width, keys, points.size)
        columns = _offsets(shape.columns, 1, keys, points.size)
        cells = list(map(add, rows, columns) if shape.columns.dimensions else rows)
        return cells if not cells or min(cells) >= 0 else [ABSENT if c < 0 else c for c in cells]

    def _select(
        self, shape: TableShape, selector: str | Link, points: Points
    ) -> tuple[Axis[Any], list[str]]:
        """Returns the axis that a label or a link picks from, and the key picked for each point."""
        if isinstance(selector, Link):
            if selector.target.root not in shape.dimensions:
                raise RuleError(f"{shape.name} does not run over {selector.target.name}")
            return selector.target.root, self._follow(selector, points)
        found = shape.dimension_with(selector)
        if found is None:
            hint = suggestion(selector, [*shape.rows.labels, *shape.columns.labels])
            raise RuleError(f'{shape.name} has no row or column "{selector}".{hint}')
        return found[0], [found[1]] * points.size

    def _follow(self, link: Link, points: Points) -> list[str]:
        """Returns the key that a link leads to from each point, or "" where it leads nowhere."""
        if link.source.root not in points.keys:
            raise RuleError(f'"{link.words}" starts from {link.source.name}, which it lacks')
        return list(map(self.members.follow(link).get, points.keys[link.source.root], repeat("")))

    def _sum(self, total: Total, points: Points) -> Term:
        """Binds a sum or other reduction, leaving out the terms for which a factor has no cell."""
        term = total.parts[0]
        if _is_comparison(term):
            term = term * 1
        span = self.members.span(total.over)
        owners, positions = self._candidates(total, span, points)
        terms = points.take(owners).placed(span, positions)

        # Empty cells of a calculated table may stay in a range, which keeps formulas the same
        # across a block. Those of an input table may not, since users can paste over them.
        kept: Sequence[int] = range(terms.size)
        is_over_ranges = total.reduction == "SUM" and _fits_ranges(term)
        for factor in _table_factors(term):
            shape, cells = self.scope[factor.name], self.locate(factor, terms)
            if ABSENT in cells:
                for link in (pick for pick in factor.selectors if isinstance(pick, Link)):
                    self._refuse_strays(link, terms)
                kept = [i for i in kept if cells[i] != ABSENT]
            may_stay = factor.may_be_empty or (is_over_ranges and not shape.has_entries)
            if not may_stay and False in shape.live:
                kept = [i for i in kept if shape.live[cells[i]]]
        if len(kept) < terms.size:
            terms, owners = terms.take(kept), [owners[i] for i in kept]
        if not kept and any(self.scope[table.name].has_no_cells for table in _tables(term)):
            return Fixed(0.0, points.size)
        counts = list(map(Counter(owners).__getitem__, range(points.size)))
        outer = points.take(owners) if _contains_own(term) else None
        return Sum(self._bind_terms(term, terms, outer), counts, total.reduction, is_over_ranges)

    def _bind_terms(self, term: Formula, terms: Points, outer: Points | None) -> Term:
        """Binds the formula inside a sum to all its terms, reading empty factors as 0.

        A table that is not a factor needs a cell only in the terms where every factor has one.
        """
        tables = list(_table_factors(term))
        lenient = self._bind(_with_empty_as_zero(term) if tables else term, terms, outer)
        if tables and any(not any(t is f for f in tables) for t in _tables(term)):
            counted: Sequence[int] = range(terms.size)
            for factor in tables:
                live, cells = self.scope[factor.name].live, self.locate(factor, terms)
                counted = [i for i in counted if live[cells[i]]]
            if len(counted) < terms.size:
                terms, outer = terms.take(counted), outer and outer.take(counted)
            self._bind(term, terms, outer)
        return lenient

    def _candidates(self, total: Total, span: Span, points: Points) -> tuple[list[int], list[int]]:
        """Returns two lists, with an item for each possible term of each point's sum.

        The first gives the point that the term belongs to, and the second its position on the span.
        """
        if total.within is None:
            every = list(range(len(span)))
            return [owner for owner in range(points.size) for _ in every], every * points.size
        link = total.within
        on_span = Points(len(span), {}).placed(span, range(len(span)))
        self._refuse_strays(link, on_span)
        groups: dict[str, list[int]] = {}
        for position, group in enumerate(self._follow(link, on_span)):
            groups.setdefault(group, []).append(position)
        by_target = link.target.root in points.keys and link.target.root is not link.source.root
        homes = points.keys[link.target.root] if by_target else self._follow(link, points)
        pairs = [
            (owner, place) for owner, home in enumerate(homes) for place in groups.get(home, ())
        ]
        return [owner for owner, _ in pairs], [place for _, place in pairs]

    def _refuse_strays(self, link: Link, terms: Points) -> None:
        """Raises RuleError if the link leads a term nowhere, since every sum would miss it."""
        known = set(map(str, self.members.of(link.target)))
        for position, key in enumerate(self._follow(link, terms)):
            if key not in known:
                member = terms.keys[link.source.root][position]
                reason = (
                    f'its {link.words} is "{key}", which is not on the axis of '
                    f"{link.target.name}. Add it there with @amendment.revise, or use one of "
                    f"{listed(sorted(known), 8)}"
                    if key
                    else f"only {link.source.name} have a {link.words}"
                )
                raise RuleError(f'its sum would leave out "{member}": {reason}')


def _offsets(
    span: Span, step: int, keys: Mapping[Axis[Any], Sequence[str]], size: int
) -> Iterator[int]:
    """Returns each point's position on a span times `step`, as its share of a cell number.

    A point that is not on the span gets a large negative number.
    """
    if not span.dimensions:
        return repeat(0, size)
    columns = [keys[dimension] for dimension in span.dimensions]
    wanted = columns[0] if len(columns) == 1 else zip(*columns, strict=True)
    return map(span.offsets(step).get, wanted, repeat(_FAR_OUTSIDE))


def _is_comparison(formula: Formula) -> bool:
    if isinstance(formula, Worded):
        return _is_comparison(formula.parts[0])
    return isinstance(formula, Call) and OPERATIONS[formula.operation].precedence == COMPARISON


def _numeric_parts(call: Call) -> list[Formula]:
    """Returns a call's operands, with comparisons multiplied by 1 where a number is needed.

    Spreadsheets treat TRUE as 1 only in arithmetic. Elsewhere they skip it, or rank it above every
    number. The test of an IF is left as it is.
    """
    if ADDITION <= OPERATIONS[call.operation].precedence < ATOM:
        return list(call.parts)
    return [
        part * 1 if _is_comparison(part) and (n or call.operation != "IF") else part
        for n, part in enumerate(call.parts)
    ]


def _tables(formula: Formula) -> Iterator[Table]:
    """Yields every reference to a table in a formula."""
    if isinstance(formula, Table):
        yield formula
    for part in formula.parts:
        yield from _tables(part)


def _table_factors(formula: Formula) -> Iterator[Table]:
    """Yields the tables that are factors of the whole formula: a and b in `a * b * (c + d)`."""
    if isinstance(formula, Table):
        yield formula
    elif isinstance(formula, Call) and formula.operation == "*":
        for part in formula.parts:
            yield from _table_factors(part)


def _fits_ranges(formula: Formula) -> bool:
    """Whether a formula can go inside SUMPRODUCT, over ranges, in every spreadsheet program."""
    if isinstance(formula, Total):
        return False
    if isinstance(formula, Call) and formula.operation not in RANGE_OPERATIONS:
        return False
    return all(map(_fits_ranges, formula.parts))


def _contains_own(formula: Formula) -> bool:
    return isinstance(formula, Own) or any(map(_contains_own, formula.parts))


def _with_empty_as_zero(formula: Formula) -> Formula:
    """Returns a copy of the formula that reads every cell which does not apply as 0."""
    if isinstance(formula, Table):
        return formula.or_zero()
    return formula.with_parts([_with_empty_as_zero(part) for part in formula.parts])
