"""A rule set with its reports: all its tables, and the sheets that they are on."""

from __future__ import annotations

from functools import cached_property, lru_cache
from typing import NamedTuple

from builder.binding.assembly import Scope, in_order
from builder.binding.bound_table import BoundTable
from builder.binding.core import TABLE_NUMBERS, Core, core_of
from builder.binding.gathered_checks import gathered_checks
from builder.binding.pairing import NUMBER_OFFSET
from builder.binding.review import (
    INPUT_TABLES,
    LAST_YEAR_SHEET,
    REQUEST_SHEET,
    REVIEW_SHEET,
    Review,
    review_definitions,
    row_for,
)
from builder.binding.shape import TableShape
from builder.errors import Error, RuleError
from builder.graphs import reachable
from builder.labels import listed, plain, suggestion
from builder.language.amendment import Draft, Texts
from builder.language.blame import blaming, rule_error, source_line_of
from builder.language.definition import Definition, Sheet
from builder.language.rule_sets import RuleSet

_EARLIER_SHEET = Sheet(
    "Before", range(NUMBER_OFFSET, 10_000), "The tables that differ under the earlier rules."
)
_EXTRA_SHEET = Sheet("Extra", TABLE_NUMBERS, "Tables added by amendments.")


class Model:
    """A rule set's tables with the reports added, arranged on sheets. It holds no data."""

    def __init__(self, core: Core, review: Review = Review.NONE) -> None:
        self.core, self.name, self.review = core, core.name, review
        self.rules, self.against, self.members = core.rules, core.against, core.members
        self.methodology = method = core.rules.methodology
        # What a reader of the workbook must be told.
        self.notes = list(core.notes)
        tables = self._with_reports()
        self.tables = {t.name: t for t in sorted(tables, key=lambda table: table.number)}
        self.by_number = {table.number: table for table in self.tables.values()}
        self.inputs = [table for table in self.tables.values() if table.has_entries]
        self.core_inputs = [table for table in self.inputs if not self.is_report(table)]

        sheets = list(method.sheets)
        at = sheets.index(method.input_sheet)
        sheets[at : at + 1] = [REVIEW_SHEET, method.input_sheet, LAST_YEAR_SHEET]
        sheets += [method.comparison_sheet, _EARLIER_SHEET] if self.against else []
        sheets += [*method.reports.sheets, REQUEST_SHEET]
        homes: dict[Sheet, list[BoundTable]] = {sheet: [] for sheet in [*sheets, _EXTRA_SHEET]}
        for table in self.tables.values():
            homes[next(s for s in homes if table.number in s.numbers)].append(table)
        self.sheets = {sheet: held for sheet, held in homes.items() if held}

    def _with_reports(self) -> list[BoundTable]:
        """Returns the core's tables with the reports and gathered checks, and notes any left out.

        A core that is only for pricing gets neither.
        """
        if self.core.is_for_pricing:
            return self.core.tables
        tables, left_out = add_reports(self.core, self.review)
        if left_out:
            titles = listed([f"{d.number} ({d.title})" for d in left_out])
            self.notes.append(f"A private amendment leaves no place for these tables: {titles}.")
        inputs = [table for table in tables if not self.is_report(table)]
        return [
            *tables,
            *gathered_checks(tables, inputs, self.members, self.methodology),
        ]

    def is_report(self, table: TableShape) -> bool:
        """Whether the reports added the table, so that no price can depend on it."""
        return table.name not in self.core.scope

    def is_tagged(self, table: TableShape) -> bool:
        """Whether the revision tag covers the table as it stands, with no report in its place."""
        return self.core.scope.get(table.name) is table

    @property
    def tag(self) -> str:
        return self.core.tag

    @cached_property
    def users(self) -> dict[TableShape, list[BoundTable]]:
        """For each table, the tables that read it."""
        users: dict[TableShape, list[BoundTable]] = {table: [] for table in self.tables.values()}
        for table in self.tables.values():
            for source in table.sources:
                users[source].append(table)
        return users

    @cached_property
    def texts(self) -> Texts:
        """The reports' wording for this model."""
        return self.methodology.reports.texts(self.tables, self.members)

    def purpose(self, part: Sheet | TableShape) -> str:
        """Says what a sheet or a table is for, in words that are true of these rules."""
        if isinstance(part, Sheet):
            return self.texts.sheets.get(part.name, part.purpose)
        private = {amendment.source_line[0] for _, amendment in self.rules.private}
        if source_line_of(part.definition.rule)[0] in private:
            return part.definition.purpose
        return self.texts.tables.get(part.name, part.definition.purpose)

    @cached_property
    def published(self) -> list[BoundTable]:
        """The tables that users publish from: the prices first, and then any reports."""
        names = self.methodology.roles.published, *self.methodology.reports.published
        return [self.tables[name] for name in names if name in self.tables]

    def upstream(self, table: TableShape) -> set[TableShape]:
        """Returns the table, and every table that it depends on."""
        return reachable([table], lambda shape: self.tables[shape.name].sources)

    @cached_property
    def _by_any_name(self) -> dict[str, BoundTable]:
        tables = self.tables.values()
        known = {part: table for table in tables for part in table.definition.parts}
        known |= {table.title: table for table in tables}
        return known | {name: table for table in tables for name in (table.name, str(table.number))}

    def table(self, wanted: int | str) -> BoundTable:
        """Finds a table by its number, name or title, or a part's name, or raises Error."""
        known, text = self._by_any_name, str(wanted)
        found = known.get(text) or {plain(name): t for name, t in known.items()}.get(plain(text))
        if found is None:
            raise Error(
                f'{self.name} has no table "{wanted}".{suggestion(text, known, 3)} '
                "The rules command lists them all."
            )
        return found


_cached_model = lru_cache(maxsize=32)(Model)


def model_of(rules: RuleSet, against: RuleSet | None = None, review: Review = Review.NONE) -> Model:
    """Returns the cached model of a rule set, which holds no data and so serves every dataset.

    With `against`, the model compares the two rule sets. `review` adds sheets for reviewing inputs.
    """
    return _cached_model(core_of(rules, against), review)


@lru_cache(maxsize=32)
def model_for_pricing(rules: RuleSet) -> Model:
    """Returns a model with only the tables that prices and their checks need, which is quicker."""
    return Model(Core(rules, is_for_pricing=True))


class TablesWithReports(NamedTuple):
    """A core's tables with the reports added, and the reports that had to be left out."""

    tables: list[BoundTable]
    # The reports that clash with a private amendment, or that need figures which it has removed.
    left_out: list[Definition]


def add_reports(core: Core, review: Review) -> TablesWithReports:
    """Returns a core's tables with the reports added.

    A report that clashes with a private amendment is left out. Raises RuleError if a report would
    change a table that a price depends on.
    """
    draft, left_out = _draft_with_reports(core, review)
    scope, members = Scope(core.scope), draft.members()
    renewed: dict[TableShape, BoundTable] = {}
    added: list[BoundTable] = []

    def renew(old: BoundTable) -> None:
        """Binds a table again if any table that it reads has been replaced."""
        if old not in renewed and any(source in renewed for source in old.sources):
            sources = {name: renewed.get(t, t) for name, t in old.scope.items()}
            renewed[old] = BoundTable(old.definition, old.members, sources)  # type: ignore[arg-type]

    for definition in in_order(draft.definitions, draft.definitions):
        old = core.scope.get(definition.name)
        if old and definition is core.draft.definitions.get(definition.name, old.definition):
            renew(old)
            scope.add(renewed.get(old, old))
            continue
        try:
            if {d.name for d in left_out} & set(definition.uses):
                raise RuleError("it reads a table that is left out")
            # A comparison runs over the rows and columns of both rule sets.
            is_comparison = old and definition.name not in core.draft.definitions
            table = scope.add(
                BoundTable(definition, core.members if is_comparison else members, scope)
            )
        except RuleError:
            if not core.rules.private:
                raise
            left_out += [] if old else [definition]
        else:
            if old:
                renewed[old] = table
            else:
                added.append(table)
    for old in core.tables:
        renew(old)
        if old in renewed and old in core.behind_prices:
            message = "a price depends on it, so no report may change it"
            raise rule_error(*renewed[old].definition.subject_and_line, message)
    tables = [*(renewed.get(table, table) for table in core.tables), *added]
    return TablesWithReports([table for table in tables if not table.has_no_cells], left_out)


def _draft_with_reports(core: Core, review: Review) -> tuple[Draft, list[Definition]]:
    """Returns a copy of the core's draft with the reports and the review applied.

    Also returns the definitions left out because a private amendment took their number or name.
    """
    method, draft, left_out = core.rules.methodology, core.draft.copy(), []
    draft.author = "reports"
    if core.against:
        comparison = method.comparison_sheet.definitions
        draft.definitions |= {d.name: d for d in comparison if d.name in core.scope}
    for change in method.reports.edits:
        # There is nothing to mend in a table that only other rule sets have.
        if change.table in draft.definitions or all(
            d.name != change.table for d in method.declared
        ):
            with blaming(change.subject, change.source_line):
                change.make(draft)
    inputs = sorted((t for t in core.tables if t.has_entries), key=lambda table: table.number)
    draft.revisions[INPUT_TABLES] = [lambda _: map(row_for, inputs)]
    for definition in [*method.reports.definitions, *review_definitions(core, inputs, review)]:
        try:
            draft.add(definition)
        except RuleError:
            if not core.rules.private:
                raise
            left_out.append(definition)
    return draft, left_out
