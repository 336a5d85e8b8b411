"""The tables of figures that a paper and its workbook share."""

from collections.abc import Iterator, Sequence

from builder.errors import Defaulted
from cdcm._movement.areas import Area, per_customer
from cdcm._movement.cohorts import CohortBasis
from cdcm._movement.results import Movement
from cdcm._movement.volumes import numeric_cells
from cdcm._pages.impact import movers
from cdcm._pages.summary import Summary

_MOST_COLUMNS = 12


def totals(areas: Sequence[Area]) -> Iterator[Summary]:
    """Yields a table of what each group pays, and then one of any tariffs that move most."""
    looks = [(2, False), (2, False), (2, True), (1, True)]
    headings = ["Before, £m", "After, £m", "Change, £m", "Change, %"]
    groups, tariffs = movers.groups(areas), movers.tariffs(areas)
    others = {"All other tariffs": _the_rest(areas, [mover.total for mover in tariffs])}
    for what, heading, found, more in (
        ("What each group pays in a year", "Group", groups, {}),
        ("The tariffs that move most", "Tariff", tariffs, others),
    ):
        rows: list[tuple[str, list[float | None]]] = [
            (name, [*((x or 0) / 1e6 for x in total.figures), total.per_cent])
            for name, total in ({mover.name: mover.total for mover in found} | more).items()
        ]
        if found:
            has_real_moves = any(mover.real_moves for mover in found)
            yield Summary(what + in_all(areas), headings, looks, rows, heading, has_real_moves)


def _the_rest(areas: Sequence[Area], listed: Sequence[Movement]) -> Movement:
    """Returns what all customers pay, less the listed amounts, so that a table adds up."""
    whole, part = movers.everyone(areas), Movement.total(listed)
    return Movement.between((whole.old or 0) - (part.old or 0), (whole.new or 0) - (part.new or 0))


def in_all(areas: Sequence[Area]) -> str:
    """Returns a title's ending, such as ", in all 14 areas", or "" for one area."""
    return {1: "", 2: ", in both areas"}.get(len(areas), f", in all {len(areas)} areas")


def transfers(areas: Sequence[Area]) -> Iterator[Summary]:
    """Yields a table of what customers who change tariff pay, beside those who stay, if any do."""
    listed = {
        f"{c.before} to {c.after}" if c.before != c.after else f"Staying on {c.after}": c
        for moving, staying in movers.transfers(areas)
        for c in (moving, *staying)
    }
    rows: list[tuple[str, list[float | None]]] = [
        (
            name,
            [
                c.number if c.number >= 0.5 else None,
                *per_customer(c.paid, c.number * (c.number >= 0.5)).figures,
                c.paid.change / 1e6,
            ],
        )
        for name, c in listed.items()
    ]
    headings = ["Customers", "£ each, before", "£ each, after", "Change, £ each", "Change, £m"]
    looks = [(0, False), (2, False), (2, False), (2, True), (2, True)]
    if rows:
        rest = _the_rest(areas, [customers.paid for customers in listed.values()])
        rows.append(("Everyone else", [None, None, None, None, rest.change / 1e6]))
        title = "What those who change tariff, and those who stay, pay in a year" + in_all(areas)
        yield Summary(title, headings, looks, rows, "Customers")


def supplied(areas: Sequence[Area]) -> Iterator[Summary]:
    """Yields a table of each area's figures for each input table that a proposal adds.

    Inputs that --set gave are left out.
    """
    first, are_set = areas[0].outcomes[1].model, {key for key, _ in areas[0].new.settings}
    for table in first.core.proposed_inputs:
        keys = {k: c for k, c in numeric_cells(table).items() if k not in are_set}
        if not keys:
            continue
        is_share = all("%" in table.units[cell].number_format for cell in keys.values())
        names = [
            ", ".join(filter(None, table.needed_labels_at(c))) or "Value" for c in keys.values()
        ]
        rows: list[tuple[str, list[float | None]]] = []
        for area in areas:
            is_default = any(
                isinstance(w, Defaulted) and w.table == table.number for w in area.new.warnings
            )
            figures = [
                float(area.new.inputs.get(key) or 0) * (100 if is_share else 1) for key in keys
            ]
            rows.append((area.name + " (not supplied: the default)" * is_default, [*figures]))
        every = [x or 0 for _, row in rows for x in row]
        places = next((n for n in range(6) if all(abs(round(x, n) - x) < 1e-9 for x in every)), 6)
        unit = "%" if is_share else table.unit_name
        title = f"The figures used for table {table.number}: {table.title}, {unit}"
        if len(names) <= _MOST_COLUMNS:
            yield Summary(title, names, [(places, False)] * len(names), rows)
        else:
            turned = [(name, [row[n] for _, row in rows]) for n, name in enumerate(names)]
            yield Summary(
                title, [name for name, _ in rows], [(places, False)] * len(rows), turned, "Input"
            )


def price_moves(areas: Sequence[Area]) -> Iterator[Summary]:
    """Yields a table of the prices whose changes move the most money, if there are any.

    For one area it shows each price before and after. For several, it shows the range of changes.
    A unit rate that covers other hours is not set against its old price.
    """
    found = movers.prices(areas)
    figures: list[list[float | None]] = []
    if len(areas) == 1:
        headings, looks = ["Before", "After", "Change, %"], [(3, False), (3, False), (1, True)]
        figures = [
            [None, c.new, None] if p.has_other_hours else [c.old, c.new, c.per_cent]
            for p in found
            for c in p.changes
        ]
    else:
        # Not in per cent, since a price may start from 0.
        headings, looks = ["Lowest change", "Highest change"], [(3, True), (3, True)]
        changes = [[c.change for c in p.changes if not p.has_other_hours] for p in found]
        figures = [[min(by_area, default=None), max(by_area, default=None)] for by_area in changes]
    rows: list[tuple[str, list[float | None]]] = [
        (price.earnings.name, [*row, price.earnings.total.change / 1e6])
        for price, row in zip(found, figures, strict=True)
    ]
    if rows:
        rest = _the_rest(areas, [price.earnings.total for price in found])
        has_estimates = any(cohort.is_estimate for area in areas for cohort in area.cohorts)
        others = "All other prices" + ", and all estimates" * has_estimates
        rows.append((others, [*[None] * len(headings), rest.change / 1e6]))
        title = "The prices that move the most money" + in_all(areas)
        yield Summary(title, [*headings, "Revenue change, £m"], [*looks, (2, True)], rows, "Price")


def uses_worth_showing(areas: Sequence[Area]) -> list[str]:
    """Lists the levels of household use that are worth showing.

    That is all of them, or only the middle one if no area's move depends on the level of use.
    """
    having = [area.households for area in areas if area.households]
    uses = list(having[0]) if having else []
    # Each bill is rounded, so moves that are alike may differ by a penny.
    moves = ([move.change for move in bills.values()] for bills in having)
    is_flat = all(max(changes) - min(changes) < 0.015 for changes in moves)
    return uses[len(uses) // 2 :][:1] if is_flat else uses


def which_household(areas: Sequence[Area]) -> str:
    """Returns words to follow "a household", such as " that stays on X", or "" if none are due.

    None are due if its tariff has the same customers before and after.
    """
    having = [area for area in areas if area.households]
    tariffs = {str(area.main_households[0].after) for area in having}
    said = set(map(_which_household_in, having)) - {""}
    if len(tariffs) > 1:
        return " on each area's largest domestic tariff"
    return f" on {tariffs.pop()}" if len(said) > 1 else "".join(said)


def _which_household_in(area: Area) -> str:
    first, tariff = area.main_households[0], str(area.main_households[0].after)
    if any(cohort.before != tariff for cohort in area.main_households):
        is_moving = first.basis is CohortBasis.MOVED
        return f" that moves from {first.before} to {tariff}" if is_moving else f" on {tariff}"
    has_movers = any(
        cohort.kwh and (cohort.before == tariff) != (str(cohort.after) == tariff)
        for cohort in area.cohorts
        if cohort.basis is CohortBasis.MOVED or area.before.private or area.after.private
    )
    return f" that stays on {tariff}" if has_movers else ""


def households(areas: Sequence[Area]) -> Iterator[Summary]:
    """Yields a table of a household's bill in each area, at the levels of use worth showing."""
    having = [area for area in areas if area.households]
    if having:
        uses = uses_worth_showing(areas)
        headings = [f"{use} {when}" for use in uses for when in ("before", "after", "change")]
        looks = [(2, is_change) for _ in uses for is_change in (False, False, True)]
        rows = [(a.name, [x for use in uses for x in a.households[use].figures]) for a in having]
        which = which_household(areas)
        title = f"The bill of a household{which}" if which else "A household's bill"
        title += ", £ a year"
        if any(cohort.is_estimate for area in having for cohort in area.main_households):
            title += ", with estimates for before"
        has_real_moves = bool(movers.households(areas))
        yield Summary(title, headings, looks, rows, has_real_moves=has_real_moves)


def groups_by_area(areas: Sequence[Area]) -> Iterator[Summary]:
    """Yields two tables of each group's change in each area: in £m, and in per cent."""
    groups = list(areas[0].groups)
    has_real_moves = len(areas) > 1 and any(group.real_moves for group in movers.groups(areas))
    in_pounds: list[tuple[str, list[float | None]]] = [
        (area.name, [area.groups[group].change / 1e6 for group in groups]) for area in areas
    ]
    in_per_cent = [(a.name, [a.groups[g].per_cent for g in groups]) for a in areas]
    for unit, places, rows in (("£m a year", 2, in_pounds), ("%", 1, in_per_cent)):
        title, looks = f"Change in what each group pays, {unit}", [(places, True)] * len(groups)
        yield Summary(title, groups, looks, rows, has_real_moves=has_real_moves)


def levels(areas: Sequence[Area]) -> Iterator[Summary]:
    """Yields a table by area for each figure that sets the general level of prices.

    That is target revenue or the matching rate, as `Area.level` decides.
    """
    found = [(area.name, *level) for area in areas if (level := area.level)]
    for measure in dict.fromkeys(measure for _, measure, _ in found):
        rows = [
            (name, list(change)) for name, area_measure, change in found if area_measure == measure
        ]
        looks = [(3, False), (3, False), (3, True)]
        has_real_moves = any(
            round(before or 0, 3) != round(after or 0, 3) for _, (before, after, _) in rows
        )
        yield Summary(
            measure, ["Before", "After", "Change"], looks, rows, has_real_moves=has_real_moves
        )
