"""What changed in the rules: each table's reason, with its old formula and its new one."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import product
from typing import Any, NamedTuple

from builder.binding.bound_table import BoundTable
from builder.binding.branching import OnAxis
from builder.binding.model import Model
from builder.binding.wording import Words, words_of
from builder.diff.table_changes import ADDED, CHANGED, REMOVED, FormulaChange, TableChange
from builder.labels import listed
from builder.language.definition import purpose_of
from cdcm._movement.areas import Area
from cdcm._movement.comparison import rule_changes
from rules.axes.tariffs import (
    DEMAND,
    GENERATION,
    LDNO_TARIFFS,
    METERED_DEMAND,
    PER_MPAN,
    SITE,
    TARIFFS,
    UNMETERED,
)

KEPT, DELETED, INSERTED = "kept", "del", "ins"
_MOST_LABELS = 6
_FIELDS = {
    "supply": "level of supply",
    "rates": "number of unit rates",
    "customers": "customer group",
    "variant": "residual band",
    "family": "family for the coincidence correction factor",
    "boundaries": "list of LDNO boundaries",
    "profile_classes": "list of profile classes",
    "split_from": "parent tariff",
}
_NAMED_GROUPS = (
    *(GENERATION, DEMAND, METERED_DEMAND, SITE, UNMETERED, PER_MPAN, LDNO_TARIFFS, TARIFFS),
    LDNO_TARIFFS.where("LDNO demand tariffs", lambda tariff: tariff.is_demand),
    LDNO_TARIFFS.where("LDNO generation tariffs", lambda tariff: not tariff.is_demand),
)

# Paragraphs of the legal text, each as (KEPT, DELETED or INSERTED, its citation).
Marked = list[tuple[str, str]]


class Clause(NamedTuple):
    """One formula of a table, and the rows and columns that it is for."""

    where: str
    old: str
    new: str


class RedlinedTable(NamedTuple):
    """One table whose rule changed, with its author's reason."""

    number: int
    title: str
    change: str
    reason: str
    paragraphs: Marked
    clauses: list[Clause]
    notes: list[str]


class Redline(NamedTuple):
    """The tables whose rule changed, and the all-the-way tariffs that came or went."""

    tables: list[RedlinedTable]
    tariffs_added: list[str]
    tariffs_removed: list[str]
    # A sentence for each tariff that stays, but is described differently.
    tariffs_changed: list[str]
    # How many other tables keep their rules, and differ only because the tariffs do.
    tables_following: int
    # A caution if some areas have other rules than those shown, or else "".
    caveat: str


def redline(areas: Sequence[Area]) -> Redline:
    """Returns the tables and tariffs that change, for the pair of rule sets most areas have."""
    pairs = [(area.before.name, area.after.name) for area in areas]
    ((usual, count),) = Counter(pairs).most_common(1)
    area = areas[pairs.index(usual)]
    old, new = (side.tariffs for side in (area.old, area.new))
    came, went = [t for t in new if t not in old], [t for t in old if t not in new]
    changes, changed_tariffs = rule_changes(area.old, area.new)[0], list(_changed_tariffs(area))
    has_other_tariffs = bool(came or went or changed_tariffs)
    following = [x for x in changes if has_other_tariffs and _only_follows_tariffs(x, area)]
    tables = [_redlined(x, area, [*came, *went]) for x in changes if x not in following]
    all_the_way = {
        name
        for side in (area.old, area.new)
        if side.consumption
        for name, tariff in side.consumption.tariffs.items()
        if not tariff.boundary
    }
    return Redline(
        [table for table in tables if table.clauses or table.notes or table.change != CHANGED],
        [tariff for tariff in came if tariff in all_the_way],
        [tariff for tariff in went if tariff in all_the_way],
        changed_tariffs,
        len(following),
        ""
        if count == len(areas)
        else f"This is the change from {usual[0]} to {usual[1]}, which {count} of the "
        f"{len(areas)} areas have. Sources gives each area's rules.",
    )


def _changed_tariffs(area: Area) -> Iterator[str]:
    """Says how tariffs differ from what they were, or a proposed one from its parent."""
    old, new = (
        {tariff.name: asdict(tariff) for tariff in rules.draft().members().of(TARIFFS)}
        for rules in (area.before, area.after)
    )
    names_by_change: dict[str, list[str]] = {}
    for name, fields in new.items():
        like = fields["split_from"] if area.after.private and name not in old else name
        changes = [
            _change_of_field(field, old[like][field], now)
            for field, now in (fields.items() if like in old else ())
            if now != old[like][field] and (like == name or field not in ("name", "split_from"))
        ]
        if changes:
            changes = [f"it is split from {like}"] * (like != name) + changes
            names_by_change.setdefault("; ".join(changes), []).append(name)
    for words, names in names_by_change.items():
        yield f"{'Each of ' * bool(names[1:])}{listed(names)}: {words}."


def _change_of_field(field: str, was: Any, now: Any) -> str:
    """Says how one of a tariff's fields has changed, as in "its residual band was ..."."""
    if field == "merged_from":
        if taken := [name for name in now if name not in was]:
            return f"it takes the customers of {listed(taken)}"
        return f"it no longer takes the customers of {listed([x for x in was if x not in now])}"
    if field == "has_reactive_charge":
        return f"it {'now' if now else 'no longer'} has a reactive power charge"
    was, now = (listed(x) if isinstance(x, tuple) else x for x in (was, now))
    return f"its {_FIELDS.get(field, field)} was “{was or 'none'}”, and is “{now or 'none'}”"


def _only_follows_tariffs(change: TableChange, area: Area) -> bool:
    """Whether a table keeps its rule, and gains no row or column but a tariff's."""
    tables = (outcome.model.by_number.get(change.table) for outcome in area.outcomes)
    old, new = (table.definition if table else None for table in tables)
    # A rule may use the one that it replaced, so those must be the same too.
    while old and new and old.rule is new.rule:
        old, new = old.previous, new.previous
    added = [*change.rows_added, *change.columns_added]
    is_of_tariffs = all(any(tariff in label for tariff in area.new.tariffs) for label in added)
    return not (old or new) and is_of_tariffs


def _redlined(change: TableChange, area: Area, moved_tariffs: Sequence[str]) -> RedlinedTable:
    """Describes one table's change: its formulas before and after, its reason and notes.

    `moved_tariffs` are those added or removed, whose rows and columns need no note.
    """
    old, new = (
        side.model.by_number.get(change.table) if side.model else None
        for side in (area.old, area.new)
    )
    retitled = _with_todays_titles(old, area) if old else {}
    clauses = [
        Clause(
            _where(formula, (area.new if formula.new else area.old).model, change.table),
            formula.old or "",
            formula.new or "",
        )
        for formula in change.formulas
        if retitled.get(formula.old or "", formula.old or "") != formula.new
    ]
    notes = [note for note in change.notes if note not in change.renamings]
    notes += _about_labels(change, moved_tariffs)
    if new and area.new.model:
        notes += _definitions(change, clauses, area.new.model)
    is_rewritten = new and not (old and old.definition.rule is new.definition.rule)
    kept = {ADDED: (None, new), REMOVED: (old, None)}.get(change.change, (old, new))
    return RedlinedTable(
        number=change.table,
        title=change.title,
        change=change.change,
        reason=purpose_of(new.definition.rule) if new and is_rewritten else "",
        paragraphs=_paragraphs(*kept),
        clauses=clauses,
        notes=notes,
    )


def _with_todays_titles(old: BoundTable, area: Area) -> dict[str, str]:
    """Maps each of an old table's worded formulas to its wording with the new tables' titles.

    That keeps a change of title from showing as a change of formula.
    """
    titles = {number: table.title for number, table in area.outcomes[1].model.by_number.items()}
    return dict(zip(words_of(old).of_blocks, Words(old, titles).of_blocks, strict=True))


def _paragraphs(old: BoundTable | None, new: BoundTable | None) -> Marked:
    """Marks each legal paragraph that a table cites as kept, deleted or inserted."""
    if new and not new.definition.is_as_cited:
        return []
    before, after = (t.definition.cites.split(", ") if t else [] for t in (old, new))
    return [
        (KEPT if x in before and x in after else DELETED if x in before else INSERTED, x)
        for x in dict.fromkeys([*before, *after])
        if x
    ]


def _where(formula: FormulaChange, model: Model | None, number: int) -> str:
    """Names the rows and columns that a formula applies to.

    Rows go unnamed if the formula covers them all, and so do columns.
    """
    if model is None or number not in model.by_number:
        return ""
    table = model.by_number[number]
    keys = dict(zip(table.rows.labels, table.rows.keys, strict=True))
    live = [table.labels_at(cell) for cell in table.live_cells]
    every = {keys[row] for row, _ in live}
    covered = [keys[row] for row in formula.rows if row in keys]
    # A row may pair a tariff with a band. If every pairing is covered, list the two separately.
    halves = [list(dict.fromkeys(half)) for half in zip(*covered, strict=True)]
    if set(covered) == every & set(product(*halves)):
        named = [x for n, x in enumerate(halves) if set(x) != {key[n] for key in every}]
    else:
        named = [[f"{first} ({', '.join(rest)})" for first, *rest in covered]]
    if set(formula.columns) != {column for row, column in live if row in formula.rows}:
        named.append(formula.columns)
    groups = _named_groups(table, model)
    return "; ".join((len(x) > 1 and groups.get(frozenset(x))) or listed(x) for x in named)


def _named_groups(table: BoundTable, model: Model) -> dict[frozenset[str], str]:
    """Maps sets of labels to their names, such as "generation tariffs".

    A name from the table's own rule is preferred to a standard one.
    """
    # A later amendment's cases come first, and so must be put in last.
    cases = [name for block in table.blocks for name in block.conditions]
    groups = {name.labels: str(name) for name in reversed(cases) if isinstance(name, OnAxis)}
    has_ldno_rows = not set(table.rows.labels).isdisjoint(map(str, model.members.of(LDNO_TARIFFS)))
    for axis in _NAMED_GROUPS:
        members = model.members.of(axis)
        is_unclear = has_ldno_rows and axis is not TARIFFS and not any(t.boundary for t in members)
        if groups.get(labels := frozenset(map(str, members)), axis.name) == axis.name:
            groups[labels] = "all-the-way " * is_unclear + axis.name
    return groups


def _definitions(change: TableChange, clauses: Sequence[Clause], model: Model) -> Iterator[str]:
    """Yields a sentence that lists the members of each non-standard group that a clause names."""
    known = {axis.name for axis in _NAMED_GROUPS}
    table, used = model.by_number[change.table], {x for c in clauses for x in c.where.split("; ")}
    order = [label for span in (table.rows, table.columns) for key in span.keys for label in key]
    for labels, name in _named_groups(table, model).items():
        if name in used and name.removeprefix("all-the-way ") not in known and name not in known:
            members = sorted(
                labels, key=lambda x: (order.index(x) if x in order else len(order), x)
            )
            yield f"Here “{name}” means {listed(members)}."


def _about_labels(change: TableChange, moved_tariffs: Sequence[str]) -> Iterator[str]:
    """Yields sentences on the rows and columns added or removed, apart from `moved_tariffs`."""
    for what, labels in (
        ("Rows added", change.rows_added),
        ("Rows removed", change.rows_removed),
        ("Columns added", change.columns_added),
        ("Columns removed", change.columns_removed),
    ):
        if others := [x for x in labels if not any(tariff in x for tariff in moved_tariffs)]:
            yield f"{what}: {listed(others, _MOST_LABELS)}."
