"""Reads from the rules which earlier tariffs each later tariff's customers may have been on.

A name is not enough to go by, since a private amendment can give it to other customers. So each
side's tariffs are traced back to the built-in ones, through `split_from` and `merged_from`. An
earlier tariff is a source of a later one if the two can have customers in common.
"""

from __future__ import annotations

from collections.abc import Collection, Container, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from builder.binding.shape import CellName
from builder.language import Amendment
from builder.language.rule_sets import RuleSet
from cdcm._data.years import every_years_rules
from rules.axes.bill_groups import bill_group
from rules.axes.tariffs import ALL_TARIFFS, TARIFFS, Tariff

# A side's rules, or only the names of its tariffs if its rules are not known.
RulesOrNames = RuleSet | Collection[str]


class _Part(NamedTuple):
    """All or some of the customers of one built-in tariff."""

    # A new tariff that does not say where its customers came from has its own name here.
    origin: str
    # For each split since: all the tariffs that it made, and the one that took these customers.
    splits: tuple[tuple[frozenset[str], str], ...] = ()

    def is_apart_from(self, other: _Part) -> bool:
        """Whether one and the same split sent these customers and the others different ways."""
        taken_by = dict(self.splits)
        return any(taken_by.get(made, heir) != heir for made, heir in other.splits)


class Lineage:
    """How the tariffs of a later side descend from those of an earlier side."""

    def __init__(self, earlier: RulesOrNames, later: RulesOrNames) -> None:
        was, now = _parts(earlier), _parts(later)
        adopted = set(_adopted_names(earlier, later))
        holders: dict[str, list[tuple[str, _Part]]] = {}
        for name in (name for name in was if name not in adopted):
            for part in was[name]:
                holders.setdefault(part.origin, []).append((name, part))
        known = (
            tariffs_under(later) | tariffs_under(later.without_private)
            if isinstance(later, RuleSet)
            else split_in_any_year()
        )

        def sources_of(name: str) -> Iterator[str]:
            for part in now[name]:
                # In an earlier year, a built-in tariff may not yet have been split off.
                parent = known[part.origin].parent if part.origin in known else ""
                held = holders.get(part.origin) or holders.get(parent, [])
                yield from (source for source, other in held if not part.is_apart_from(other))

        # Each later tariff's sources, with its namesake first if that is one.
        self.sources: dict[str, list[str]] = {
            name: [name]
            if name in adopted
            else sorted(dict.fromkeys(sources_of(name)), key=name.__ne__)
            for name in now
        }
        # The names that both sides have, but for different customers.
        self.reused = [name for name in now if name in was and name not in self.sources[name]]

    def earlier_input(self, key: CellName, inputs: Container[CellName]) -> CellName | None:
        """Returns the earlier side's cell, among `inputs`, that a later input stands in for."""
        keys = (key._replace(row=name) for name in self.sources.get(key.row, [key.row]))
        return next((each for each in keys if each in inputs), None)


def regrouped(earlier: RuleSet, later: RuleSet) -> set[str]:
    """Names each customer group whose tariffs differ in their names, customers or charges."""
    was, now = tariffs_under(earlier), tariffs_under(later)
    changed = [was[name] for name in was if name not in now]
    for name, sources in Lineage(earlier, later).sources.items():
        if sources != [name] or _group_and_charges(was[name]) != _group_and_charges(now[name]):
            changed += [now[name], *(was[source] for source in sources)]
    return set(map(bill_group, changed))


def regrouped_privately(*sides: RuleSet) -> set[str]:
    """Names each customer group whose tariffs a private amendment changes, on any of the sides."""
    return {group for rules in sides for group in regrouped(rules.without_private, rules)}


def _group_and_charges(tariff: Tariff) -> tuple[object, ...]:
    """Returns what decides a tariff's customer group, and which volumes it has."""
    return bill_group(tariff), tariff.kind, tariff.rates, tariff.has_reactive_charge


def _adopted_names(earlier: RulesOrNames, later: RulesOrNames) -> Iterator[str]:
    """Yields each name that two sides brought in by different routes, and mean one tariff by.

    A proposal and the year that adopts it do so. So do two drafts, if only one sets `split_from`.
    """
    was, now = _parts(earlier), _parts(later)
    built_in = [
        tariffs_under(side.without_private) if isinstance(side, RuleSet) else side
        for side in (earlier, later)
    ]
    for name in was.keys() & now.keys():
        origins = {was[name][0].origin, now[name][0].origin}
        if len(origins) > 1 and name in origins and not all(name in each for each in built_in):
            yield name


def _parts(side: RulesOrNames) -> dict[str, list[_Part]]:
    """Returns the customers on each of a side's tariffs. Any that it took in come last."""
    return _traced(side) if isinstance(side, RuleSet) else {name: [_Part(name)] for name in side}


@cache
def _traced(rules: RuleSet) -> dict[str, list[_Part]]:
    """Follows the built-in tariffs' customers through the private amendments, one at a time."""
    if not rules.private:
        return _parts(list(tariffs_under(rules)))
    *before, last = rules.amendments
    earlier, held = tariffs_under(rules.having(before)), _traced(rules.having(before))
    marked = tariffs_under(rules.having([*before, ("marking", _MARKING), last]))
    sources = {name: list(_declared_sources(t, earlier)) for name, t in marked.items()}

    def parts_of(name: str) -> Iterator[_Part]:
        for source in sources[name]:
            heirs = frozenset(heir for heir, each in sources.items() if source in each)
            split = [(heirs, name)] if len(heirs) > 1 else []
            for part in held.get(source, [_Part(source)]):
                yield _Part(part.origin, (*part.splits, *split))

    return {name: list(parts_of(name)) for name in marked}


def _declared_sources(tariff: Tariff, earlier: dict[str, Tariff]) -> Iterator[str]:
    """Yields the tariffs that the last amendment says this one's customers come from.

    `earlier` are the tariffs before that amendment.
    """
    name, parent = str(tariff), tariff.parent
    is_split_off = parent in earlier and not isinstance(tariff.split_from, _Inherited)
    yield parent if is_split_off or parent != earlier.get(name, tariff).parent else name
    for short_name, full_name in zip(tariff.merged_from, tariff.absorbed, strict=True):
        if full_name in earlier and not isinstance(short_name, _Inherited):
            yield full_name


class _Inherited(str):
    """A name in `split_from` or `merged_from` that was there before the last amendment.

    Its text cannot show that: bands that are renumbered twice get the same `split_from` twice.
    """


_MARKING = Amendment("Marks the names that tariffs have inherited.")


@_MARKING.revise(TARIFFS)
def _with_names_marked(tariffs: Sequence[Tariff]) -> list[Tariff]:
    return [
        replace(
            tariff,
            split_from=_Inherited(tariff.split_from),
            merged_from=tuple(map(_Inherited, tariff.merged_from)),
        )
        for tariff in tariffs
    ]


@cache
def tariffs_under(rules: RuleSet) -> dict[str, Tariff]:
    """Returns the tariffs that these rules have, by full name."""
    return {str(tariff): tariff for tariff in rules.draft().members().of(ALL_TARIFFS)}


@cache
def split_in_any_year() -> dict[str, Tariff]:
    """Returns each tariff that any year's rules split from another, by full name."""
    each = (pair for rules in every_years_rules() for pair in tariffs_under(rules).items())
    return {name: tariff for name, tariff in each if tariff.split_from}
