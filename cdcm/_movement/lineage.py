"""Reads from the rules which earlier tariff each later tariff's customers were on.

A name is not enough to go by, since a private amendment can give it to other customers. So each
side's tariffs are traced back to the built-in ones, through `split_from` and `merged_from`.
"""

from collections.abc import Container, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from builder.binding.shape import CellName
from builder.language import Amendment
from builder.language.rule_sets import RuleSet
from cdcm._data.years import every_years_rules
from rules.axes.tariffs import ALL_TARIFFS, TARIFFS, Tariff


class _Origin(NamedTuple):
    """The tariffs that a tariff's customers would be on, were there no private amendment."""

    # The one that it is, or was split from. A new tariff that names none has its own name here.
    main: str
    absorbed: frozenset[str] = frozenset()


class Lineage:
    """How the tariffs of later rules descend from those of earlier rules.

    Either is None if it is not known, as for a schedule of charges.
    """

    def __init__(self, earlier: RuleSet | None, later: RuleSet | None) -> None:
        self._tariffs = tariffs_under(later) if later else split_in_any_year()
        self._was, self._now = (_origins(rules) if rules else {} for rules in (earlier, later))
        built_in = [tariffs_under(rules.without_private) for rules in (earlier, later) if rules]

        def is_reused(name: str) -> bool:
            origins = {self._was[name].main, self._now[name].main}
            # Two sides that bring in one name, as a proposal and its adoption do, mean one tariff
            # by it, unless each says that it comes from a different one.
            sides = sum(name in tariffs for tariffs in built_in)
            return len(origins) > 1 and (sides == 2 or (sides == 0 and name not in origins))

        # The names that both sides have, but for different customers.
        self.reused = [name for name in self._now if name in self._was and is_reused(name)]

    def predecessors(self, name: str) -> list[str]:
        """Lists the names that a later tariff's customers may have been under, the best first.

        The caller takes the first that the earlier side has.
        """
        origin, tariff = self._now.get(name, _Origin(name)).main, self._tariffs.get(name)
        parent = tariff.parent if tariff else name
        names = [] if name in self.reused else [name]
        # The earlier side's own amendments may have given the parent's name to other customers.
        if self._was.get(parent, _Origin(parent)).main == (parent if origin == name else origin):
            names.append(parent)
        holders = [t for t, each in self._was.items() if origin in (each.main, *each.absorbed)]
        return [*names, *holders] if len(holders) == 1 else names

    def absorbed_by(self, name: str) -> list[str]:
        """Lists the earlier tariffs whose customers a later tariff has taken in by a merger."""
        absorbed = self._now[name].absorbed
        return [t for t, origin in self._was.items() if origin.main in absorbed]

    def earlier_input(self, key: CellName, inputs: Container[CellName]) -> CellName | None:
        """Returns the earlier side's cell, among `inputs`, that a later input stands in for."""
        keys = (key._replace(row=name) for name in self.predecessors(key.row))
        return next((each for each in keys if each in inputs), None)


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
def _origins(rules: RuleSet) -> dict[str, _Origin]:
    """Returns the origin of each tariff, by following the private amendments one at a time."""
    if not rules.private:
        return {name: _Origin(name) for name in tariffs_under(rules)}
    *before, last = rules.amendments
    earlier, known = tariffs_under(rules.having(before)), _origins(rules.having(before))
    origins = {}
    for name, tariff in tariffs_under(rules.having([*before, ("marking", _MARKING), last])).items():
        has_moved = (not isinstance(tariff.split_from, _Inherited) and tariff.parent in known) or (
            name in earlier and tariff.parent != earlier[name].parent
        )
        source = tariff.parent if has_moved else name
        main, absorbed = known.get(source, _Origin(source))
        for short_name, full_name in zip(tariff.merged_from, tariff.absorbed, strict=True):
            if not isinstance(short_name, _Inherited) and (taken := known.get(full_name)):
                absorbed |= {taken.main, *taken.absorbed}
        origins[name] = _Origin(main, absorbed)
    return origins


@cache
def tariffs_under(rules: RuleSet) -> dict[str, Tariff]:
    """Returns the tariffs that these rules have, by full name."""
    return {str(tariff): tariff for tariff in rules.draft().members().of(ALL_TARIFFS)}


@cache
def split_in_any_year() -> dict[str, Tariff]:
    """Returns each tariff that any year's rules split from another, by full name."""
    each = (pair for rules in every_years_rules() for pair in tariffs_under(rules).items())
    return {name: tariff for name, tariff in each if tariff.split_from}
