"""Checks a workbook's published figures against today's calculation."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

from builder.binding.assembly import Scope
from builder.binding.bound_table import BoundTable
from builder.binding.model import Model
from builder.calculation.arithmetic import ERROR
from builder.files.cells import Address
from builder.graphs import reachable
from builder.reading.cell_values import label_of
from builder.stored_formulas.calculator import NOT_KNOWN, agree
from builder.verifying.findings import Finding
from builder.verifying.inspection import Inspection
from builder.verifying.releases import is_later
from builder.workbook.description import TableDescription
from builder.workbook.layout import layout_of
from builder.workbook.stored_description import DESCRIPTION, FORMAT

_NO_RELEASE_WROTE = "published table has a title or labels that no release gave it"


class PublishedCell(NamedTuple):
    """The address of a published cell in a file, with its table and cell in the rules."""

    address: Address
    table: BoundTable
    cell: int


class Published:
    """A workbook's published tables: their cells, their labels and any faults in their layout."""

    def __init__(self, inspection: Inspection, model: Model) -> None:
        self._inspection, self._model = inspection, model
        self.findings = list(self._misplaced())
        self.cells: list[PublishedCell] = []
        # The addresses of the published tables' row labels and headings.
        self.labels: list[Address] = []
        for table in model.published:
            self._locate(table)

    def _misplaced(self) -> Iterator[Finding]:
        """Yields a finding for each published table off its sheet, or other table on that sheet."""
        inspection, stored = self._inspection, self._inspection.identity.stored
        tables = inspection.description.tables if inspection.description else {}
        homes = {t.number: layout_of(self._model).of[t].sheet for t in self._model.published[1:]}
        for number, home in homes.items():
            # Earlier formats lack some of these sheets.
            is_due = stored and (stored.format >= FORMAT or home in inspection.book.sheet_names)
            if (is_due or number in tables) and (
                number not in tables or tables[number].sheet != home
            ):
                yield Finding(f"it does not put this table on {home}", DESCRIPTION, number)
        for number, table in tables.items():
            if table.sheet in homes.values() and number not in homes:
                yield Finding("table added beside published figures", str(table.address(0)), number)

    def _locate(self, today: BoundTable) -> None:
        """Records where a published table's cells and labels are, and any fault in its labels."""
        inspection = self._inspection
        claimed = inspection.description and inspection.description.tables.get(today.number)
        if not claimed:
            return
        for form in (today, *self._superseded_forms(today)):
            labels = form.title, form.rows.labels, sorted(form.columns.labels)
            if (claimed.title, claimed.rows, sorted(claimed.columns)) == labels:
                break
        else:
            self.findings.append(Finding(_NO_RELEASE_WROTE, str(claimed.address(0)), today.number))
            return
        first = claimed.address(0)
        beside = {
            first._replace(row=first.row + n, column=0): x for n, x in enumerate(claimed.rows)
        }
        above = {
            Address(first.sheet, first.row - 1, n + 1): x for n, x in enumerate(claimed.columns)
        }
        for planned, label in (beside | above).items():
            if at := inspection.actual(planned):
                self.labels.append(at)
                # The ordinary check of labels leaves the heading of a lone row to the digests.
                is_lone = len(claimed.rows) == 1 and planned in above
                if is_lone and label_of(inspection.calculator.cell(at)) != label:
                    self.findings.append(
                        Finding("label changed", str(at), today.number, expected=label)
                    )
        self.cells += self._cells_of(form, claimed)

    def _cells_of(self, form: BoundTable, claimed: TableDescription) -> Iterator[PublishedCell]:
        """Yields each cell of a table that the file has, finding it by its labels."""
        for cell in range(form.size):
            claimed_cell = claimed.cell_at(*form.labels_at(cell))
            if claimed_cell is not None and (
                at := self._inspection.actual(claimed.address(claimed_cell))
            ):
                yield PublishedCell(at, form, cell)

    def _superseded_forms(self, today: BoundTable) -> Iterator[BoundTable]:
        """Yields the older forms of a table that the workbook's release may have written."""
        model, scope = self._model, Scope()
        for release, declared in model.methodology.reports.superseded.items():
            if not is_later(self._inspection.identity.release, release):
                for definition in (d for d in declared.definitions if d.number == today.number):
                    for table in model.tables.values():
                        scope.add(table)
                    yield BoundTable(definition, model.members, scope)

    def differences(self) -> Iterator[tuple[Address, Any, Any]]:
        """Yields (address, expected, found) for each published cell that the inputs do not give.

        Both a formula's stored value and its recalculated value must be right. Tables whose
        formulas were all checked against the rules are skipped.
        """
        inspection, outcome = self._inspection, self._inspection.outcome
        assert outcome is not None
        calculator = inspection.calculator
        doubted = {cell.table for cell in self.cells} - self._checked_tables
        values = {table: outcome.calculate(table) for table in doubted}
        for at, table, cell in self.cells:
            if table in values:
                wanted = values[table][cell] if table.live[cell] else None
                fresh = [calculator.recalculated(at)] if calculator.cell(at).formula else []
                for found in (calculator.value(at), *fresh):
                    # An error value is no figure, and the master check has failed with it.
                    if found is not ERROR and not _is_same(found, wanted):
                        yield at, wanted, found
                        break

    @cached_property
    def _checked_tables(self) -> set[BoundTable]:
        """The tables that depend only on formulas that were checked against the rules."""
        tables = set(self._model.tables.values())
        unchecked = tables - set(self._inspection.held_to_rules.values())
        return tables - reachable(unchecked, self._model.users.__getitem__)

    def corrections(self) -> dict[int, list[str]]:
        """Returns the addresses of the figures that a later release has corrected, by table."""
        outcome, moved = self._inspection.outcome, dict[int, list[str]]()
        assert outcome is not None
        superseded = (c for c in self.cells if c.table is not self._model.by_number[c.table.number])
        for at, table, cell in (*superseded, *self._figures_of_older_reports()):
            today = self._model.by_number[table.number]
            same_cell = today.cell_at(*table.labels_at(cell))
            now = None if same_cell is None else outcome[today.name][same_cell]
            if not _is_same(self._inspection.calculator.value(at), now):
                moved.setdefault(table.number, []).append(str(at))
        return dict(sorted(moved.items()))

    def is_quoted(self, number: int) -> bool:
        """Whether users quote a table: it is published, is on Index, or compares two rule sets."""
        method, table = self._model.methodology, self._model.by_number[number]
        is_headline = table.name == method.reports.headlines
        return (
            table in self._model.published
            or is_headline
            or number in method.comparison_sheet.numbers
        )

    def _figures_of_older_reports(self) -> Iterator[PublishedCell]:
        """Yields the figures of each unpublished table that the file works out in an older way.

        There are none if an input is odd, since that alone could make them differ from today's.
        """
        inspection, model = self._inspection, self._model
        if inspection.has_odd_input or not inspection.description:
            return
        for number, claimed in inspection.description.tables.items():
            today = model.by_number.get(number)
            if today is None or today.title != claimed.title or today in model.published:
                continue
            if today not in self._checked_tables:
                for found in self._cells_of(today, claimed):
                    if isinstance(inspection.calculator.value(found.address), float):
                        yield found


def _is_same(found: Any, wanted: Any) -> bool:
    """Whether two values agree, allowing for tiny differences and taking None as ""."""
    if found is ERROR or wanted is ERROR or found is NOT_KNOWN:
        return found is wanted
    if found in (None, "") or wanted in (None, ""):
        return found in (None, "") and wanted in (None, "")
    return agree(found, wanted, noise=1e-7)
