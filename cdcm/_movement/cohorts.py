"""Divides customers into cohorts, each with one tariff before and one after.

A bill can be compared only for the same customers, so every amount in a report is a sum over
cohorts of price × volume. A split gives several cohorts one old tariff, and a merger gives several
one new tariff. The later side's volumes are the ones that are divided.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from enum import Enum
from functools import cached_property
from itertools import chain
from math import fsum, isclose
from typing import Any, NamedTuple

from cdcm._movement.consumption import Consumption, Measure, Prices, Volumes, total_mwh
from cdcm._movement.flows import Flow, Flows, total_key
from cdcm._movement.lineage import Lineage
from cdcm._movement.volumes import shared_out
from rules.axes.bill_groups import bill_group
from rules.axes.tariffs import Tariff

# Stands for all of a tariff's unit rates together, where a measure is wanted.
_MWH = "MWh"


class CohortBasis(Enum):
    """How well we know which tariff a cohort was on before."""

    STAYED = "It is on its old tariff, or on one that was split from that."
    MOVED = "The two sides' volumes show that it moved."
    SHARED_OUT = "Its group's total is exact, but not how that falls between tariffs."
    ESTIMATED = "Even its group's total is an estimate."
    NOT_KNOWN = "The earlier side has no volumes, and no tariff like it."


class Cohort(NamedTuple):
    """Customers who have one tariff before, and one after."""

    before: str
    after: Tariff
    # The same use twice: as the old tariff's prices measure it, and as the new tariff's do.
    old_volumes: Volumes
    new_volumes: Volumes
    measures: Mapping[str, Measure]
    basis: CohortBasis = CohortBasis.STAYED

    @property
    def is_estimate(self) -> bool:
        """Whether the cohort's earlier tariff is estimated or unknown."""
        return self.basis not in (CohortBasis.STAYED, CohortBasis.MOVED)

    @property
    def changes_unit_rates(self) -> bool:
        """Whether the cohort has units, and its two tariffs have different unit rates."""
        old, new = (
            {measure for measure in volumes if self.measures[measure].is_energy}
            for volumes in (self.old_volumes, self.new_volumes)
        )
        return bool(self.kwh) and old != new

    def has_other_hours(self, measure: str) -> bool:
        """Whether a price is a unit rate, and the cohort now has more or fewer of those."""
        return self.measures[measure].is_energy and self.changes_unit_rates

    @property
    def customers(self) -> float:
        """The number of customers, counted as the MPANs that pay a fixed charge."""
        return fsum(x for m, x in self.new_volumes.items() if self.measures[m].counts_customers)

    @property
    def kwh(self) -> float:
        return 1000 * total_mwh(self.new_volumes, self.measures)

    def old_price(self, measure: str, prices: Prices) -> Any:
        """Returns the cohort's earlier price for a measure, or None if it had none.

        Exceeded capacity falls back on the capacity price, at which it used to be charged, unless
        the earlier rules priced that volume under another name.
        """
        wanted = self.measures[measure]
        if (self.before, measure) in prices or not wanted.formerly:
            return prices.get((self.before, measure))
        alike = (m for m, other in self.measures.items() if other.volume == wanted.volume)
        is_priced = any((self.before, m) in prices for m in alike)
        return None if is_priced else prices.get((self.before, wanted.formerly))

    def paid_before(self, prices: Prices) -> dict[str, Any]:
        """Returns the £ a year that the cohort pays at the earlier prices, by measure."""
        found = ((m, x, self.old_price(m, prices)) for m, x in self.old_volumes.items())
        return {m: p * (x * self.measures[m].weight) for m, x, p in found if p is not None}

    def paid_after(self, prices: Prices) -> dict[str, Any]:
        """Returns the £ a year that the cohort pays at the later prices, by measure."""
        name, volumes = str(self.after), self.new_volumes.items()
        return {m: prices.get((name, m), 0.0) * (x * self.measures[m].weight) for m, x in volumes}


def cohorts_of(later: Consumption, earlier: Consumption | None = None) -> list[Cohort]:
    """Divides the later side's customers into cohorts, by the tariff that they had earlier.

    With no earlier side, each tariff is one cohort.
    """
    old = earlier or later
    return [_with_exceeded(cohort, old, later) for cohort in _Placer(old, later).cohorts()]


def _with_exceeded(cohort: Cohort, old: Consumption, new: Consumption) -> Cohort:
    """Divides a cohort's capacity as its earlier tariff did, if only that had an exceeded charge.

    The result is an estimate unless the later capacity is the sum of the earlier two.
    """
    earlier, volumes = old.volumes.get(cohort.before, {}), cohort.old_volumes
    for part, exceeded in earlier.items():
        whole = cohort.measures[part].formerly
        if whole and exceeded and whole in volumes and part not in volumes:
            total, kva = earlier[whole] + exceeded, cohort.new_volumes.get(whole, volumes[whole])
            divided = {measure: kva * earlier[measure] / total for measure in (whole, part)}
            is_exact = isclose(new.volumes[str(cohort.after)].get(whole, 0), total, abs_tol=1)
            basis = cohort.basis if is_exact else CohortBasis.ESTIMATED
            return cohort._replace(old_volumes=volumes | divided, basis=basis)
    return cohort


def cohorts_by_name(
    later: Consumption, counterpart: Callable[[Tariff], str | None]
) -> list[Cohort]:
    """Makes each tariff one cohort, for an earlier side that has no volumes.

    `counterpart` names a tariff's earlier one, or returns None if that is not known.
    """
    cohorts = []
    for name, tariff in later.tariffs.items():
        volumes, before = later.volumes[name], counterpart(tariff) or ""
        basis = CohortBasis.STAYED if before or not any(volumes.values()) else CohortBasis.NOT_KNOWN
        cohorts.append(Cohort(before, tariff, volumes, volumes, later.measures, basis))
    return cohorts


class _Placer:
    """Works out which earlier tariffs the customers of each later tariff were on."""

    def __init__(self, old: Consumption, new: Consumption) -> None:
        lineage = Lineage(old.rules, new.rules)
        # A tariff that took over another's name counts as a new one, and that other as removed.
        if lineage.reused:
            new = new.with_new_keys(lineage.reused)
        self._old, self._new = old, new
        self._measures = old.measures | new.measures
        self._flows = Flows(old, new)
        self._sources = {
            name: self._with_customers_for(name, lineage.sources[str(tariff)])
            for name, tariff in new.tariffs.items()
        }

    def _with_customers_for(self, name: str, sources: Sequence[str]) -> list[str]:
        """Returns a tariff's first source, and any others that can have given it customers."""
        if self._flows.is_unchanged(name):
            return [name]
        return [*sources[:1], *(t for t in sources[1:] if any(self._old.volumes[t].values()))]

    def cohorts(self) -> Iterator[Cohort]:
        """Yields every cohort, in the order of the later side's tariffs."""
        moving = [cohort for flow in self._flows.found for cohort in self._moving(flow)]
        flows = {name: flow for flow in self._flows.found for name in (*flow.losses, *flow.gains)}
        for name, tariff in self._new.tariffs.items():
            if name not in flows:
                yield from self._on_later_volumes(name)
                continue
            if self._flows.is_same_tariff(name, name):
                old, new = self._old.volumes[name], self._new.volumes[name]
                both = {measure: min(x, old.get(measure, x)) for measure, x in new.items()}
                basis = self._basis_in(flows[name], has_stayed=True)
                yield Cohort(
                    name, tariff, both | self._abolished(name, new), both, self._measures, basis
                )
            yield from (cohort for cohort in moving if cohort.after is tariff)

    def _basis_in(self, flow: Flow, has_stayed: bool) -> CohortBasis:
        """Says how well we know the earlier tariff of a cohort on one of a flow's tariffs.

        If an inexact flow crosses groups, even their totals are unsure. LDNOs count apart from the
        rest of their group, since a paper totals them apart.
        """
        if flow.is_exact:
            return CohortBasis.STAYED if has_stayed else CohortBasis.MOVED
        tariffs = self._old.tariffs | self._new.tariffs
        parties = {
            (bill_group(tariffs[t]), not tariffs[t].boundary) for t in flow.losses | flow.gains
        }
        return CohortBasis.SHARED_OUT if len(parties) == 1 else CohortBasis.ESTIMATED

    def _abolished(self, source: str, volumes: Volumes) -> Volumes:
        """Returns an earlier tariff's volumes for the charges that are not among `volumes`.

        Exceeded capacity is not one of them if capacity is there, since that then includes it.
        """
        measures = self._measures
        return {
            m: x
            for m, x in self._old.volumes[source].items()
            if x and not (measures[m].is_energy or m in volumes or measures[m].formerly in volumes)
        }

    def _abolished_for(self, source: str, volumes: Volumes) -> Volumes:
        """Estimates the part of those abolished volumes that goes with `volumes`, by their MWh."""
        old_mwh = total_mwh(self._old.volumes[source], self._measures)
        share = total_mwh(volumes, self._measures) / old_mwh if old_mwh else 1.0
        return {measure: share * x for measure, x in self._abolished(source, volumes).items()}

    def _moving(self, flow: Flow) -> Iterator[Cohort]:
        """Yields a cohort for each pair of a losing and a gaining tariff in a flow.

        Each loss is shared between the gaining tariffs, in proportion to their gains.
        """
        changes = [*flow.losses.values(), *flow.gains.values()]
        # Only the earlier side can say what was paid for a charge that some of these tariffs lack.
        unshared = {
            m
            for m, measure in self._measures.items()
            if not (measure.is_energy or all(m in each for each in changes))
        }
        for source, loss in flow.losses.items():
            for target, gain in flow.gains.items():
                lost = self._part_of(loss, target, flow.gains, flow.pools_energy)
                now = self._part_of(gain, source, flow.losses, flow.pools_energy)
                # Exceeded capacity was billed before it had a price, so it needs an old volume.
                shared = {
                    m: x for m, x in now.items() if m not in unshared or self._measures[m].formerly
                }
                was = self._as_measured_before(shared, loss, flow.pools_energy)
                was |= {m: x for m, x in lost.items() if m in unshared}
                tariff = self._new.tariffs[target]
                basis = self._basis_in(flow, has_stayed=source == str(tariff))
                yield Cohort(source, tariff, was, now, self._measures, basis)

    def _as_measured_before(self, later: Volumes, earlier: Volumes, pools_energy: bool) -> Volumes:
        """Restates a cohort's later volumes for the prices of its earlier tariff.

        With `pools_energy`, its MWh are spread over the unit rates as those in `earlier` are.
        """
        restated = Volumes()
        for measure, volume in later.items():
            kind = total_key(measure, self._measures, pools_energy)
            alike = {
                m: x
                for m, x in earlier.items()
                if total_key(m, self._measures, pools_energy) == kind
            }
            whole = fsum(alike.values())
            for m, x in alike.items() if whole else [(measure, 1.0)]:
                restated[m] = restated.get(m, 0.0) + volume * x / (whole or 1)
        return restated

    def _part_of(
        self, volumes: Volumes, name: str, among: Mapping[str, Volumes], pools_energy: bool
    ) -> Volumes:
        """Returns the share of `volumes` that falls to the tariff `name`.

        The share is that tariff's fraction of all the volumes in `among`, measure by measure.
        """

        def share(measure: str) -> float:
            for kind in (total_key(measure, self._measures, pools_energy), None):
                sizes = {
                    tariff: fsum(
                        x
                        for m, x in each.items()
                        if kind in (None, total_key(m, self._measures, pools_energy))
                    )
                    for tariff, each in among.items()
                }
                if whole := fsum(sizes.values()):
                    return sizes[name] / whole
            return 1 / len(among)

        return {measure: volume * share(measure) for measure, volume in volumes.items()}

    def _on_later_volumes(self, name: str) -> Iterator[Cohort]:
        """Yields the cohorts of a later tariff that is in no flow of customers.

        Its customers are taken to have stayed. What they paid is an estimate if the tariff is new,
        has taken others in, or has lost a charge or changed its unit rates.
        """
        tariff, volumes = self._new.tariffs[name], self._new.volumes[name]
        sources = self._sources[name]
        if len(sources) > 1 and any(volumes.values()):
            yield from self._in_the_mix_of(self._handed_to(name), name)
            return
        predecessor = next((t for t in sources if self._flows.is_same_tariff(t, name)), "")
        taken_in = self._flows.taken_in(name, chain.from_iterable(self._sources.values()))
        if not any(volumes.values()):
            yield Cohort(predecessor, tariff, volumes, volumes, self._measures)
            return
        if predecessor and not taken_in:
            old, abolished = self._old.volumes[predecessor], self._abolished(predecessor, volumes)
            # The later side has no volumes for an abolished charge, so the earlier supplies them.
            if not abolished or all(old.get(m, x) == x for m, x in volumes.items()):
                yield Cohort(predecessor, tariff, volumes | abolished, volumes, self._measures)
                return
        likely = sources or ([] if taken_in else self._most_like(tariff))
        donors = {donor: self._old.volumes[donor] for donor in likely} | taken_in
        yield from self._in_the_mix_of(donors or {"": {}}, name)

    def _handed_to(self, name: str) -> dict[str, Volumes]:
        """Returns the part of each source's old volumes that is likely to be on this tariff now."""
        handed = {}
        for source in self._sources[name]:
            volumes = self._old.volumes[source]
            handed[source] = {m: self._shares[m][source, name] for m in volumes}
            if bill_group(self._old.tariffs[source]) in self._groups_with_other_rates:
                # A unit rate is then not the same thing on both sides, so MWh are shared as one.
                share = self._shares[_MWH][source, name] / (total_mwh(volumes, self._measures) or 1)
                handed[source] |= {
                    m: share * x for m, x in volumes.items() if self._measures[m].is_energy
                }
        return handed

    @cached_property
    def _groups_with_other_rates(self) -> set[str]:
        """The groups in which some customers may have got more or fewer unit rates."""
        return {
            bill_group(self._old.tariffs[source])
            for name, sources in self._sources.items()
            for source in sources
            if self._old.tariffs[source].rates != self._new.tariffs[name].rates
        }

    @cached_property
    def _shares(self) -> dict[str, dict[tuple[str, str], float]]:
        """The old volumes as shared out, by measure and then by (earlier, later) tariff."""

        def of(side: Consumption, measure: str) -> dict[str, float]:
            return {
                name: total_mwh(each, self._measures) if measure == _MWH else each.get(measure, 0.0)
                for name, each in side.volumes.items()
            }

        return {
            m: shared_out(self._sources, of(self._old, m), of(self._new, m))
            for m in (*self._measures, _MWH)
        }

    def _less_those_who_keep_their_rates(self, source: str, volumes: Volumes) -> Volumes:
        """Returns a source's `volumes`, with the mix of units of those who get other unit rates.

        That is its old mix, less the mix of the later tariffs that keep its rates. The volumes come
        back as they are if that leaves less than nothing.
        """
        old, measures = self._old.volumes[source], self._measures
        heirs = [name for name, sources in self._sources.items() if source in sources]
        family = {each for name in heirs for each in self._sources[name]}
        rates = self._old.tariffs[source].rates
        keeping = [name for name in heirs if self._new.tariffs[name].rates == rates]
        if any(self._old.tariffs[name].rates != rates for name in family):
            return volumes
        growth = self._new.kwh(heirs) / (self._old.kwh(family) or 1)
        left = {
            m: growth * fsum(self._old.volumes[name][m] for name in family)
            - fsum(self._new.volumes[name][m] for name in keeping)
            for m in old
            if measures[m].is_energy
        }
        if min(left.values(), default=0) < 0 or not any(left.values()):
            return volumes
        scale = total_mwh(volumes, measures) / fsum(left.values())
        return volumes | {m: scale * x for m, x in left.items()}

    def _most_like(self, tariff: Tariff) -> Sequence[str]:
        """Lists the earlier tariffs that a new one's customers most likely came from."""
        old = {t: x for t, x in self._old.tariffs.items() if any(self._old.volumes[t].values())}
        in_group = [t for t in old if bill_group(old[t]) == bill_group(tariff)]
        children = [t for t in in_group if old[t].parent == str(tariff)]
        of_its_type = {
            name: each
            for name, each in self._old.tariffs.items()
            if self._flows.customer_type(each) == self._flows.customer_type(tariff)
        }
        alike = [t for t in of_its_type if t in old]
        # Such a tariff had no customers, but its prices fit better than those of another type.
        unused = [t for t, each in of_its_type.items() if each.rates == tariff.rates]
        gone = [t for t in alike if t not in self._new.tariffs]
        return children or gone or alike or unused[:1] or in_group

    def _in_the_mix_of(self, donors: Mapping[str, Volumes], name: str) -> Iterator[Cohort]:
        """Yields an estimated cohort for each earlier tariff in `donors`.

        The later tariff `name` has its volumes shared between them, in proportion to their own.
        """
        tariff, volumes, measures = self._new.tariffs[name], self._new.volumes[name], self._measures
        counts = {sum(measures[m].is_energy for m in each) for each in (volumes, *donors.values())}
        pools_energy = len(counts) > 1
        for donor, donated in donors.items():
            now = self._part_of(volumes, donor, donors, pools_energy)
            is_source = donor in self._sources[name]
            has_other_rates = is_source and self._old.tariffs[donor].rates != tariff.rates
            mix = (
                self._less_those_who_keep_their_rates(donor, donated)
                if has_other_rates
                else donated
            )
            was = self._as_measured_before(now, mix, pools_energy)
            if is_source:
                was |= self._abolished_for(donor, now)
            yield Cohort(donor, tariff, was, now, measures, CohortBasis.ESTIMATED)
