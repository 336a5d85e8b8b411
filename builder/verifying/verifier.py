"""Checks every cell of a workbook against the rules that its revision tag names."""

import re
from collections.abc import Iterator
from typing import Any, cast

from builder import RELEASE
from builder.binding.bound_table import CONSTANT, FORMULA, INPUT
from builder.binding.gathered_checks import ALL_WELL, MASTER
from builder.calculation.arithmetic import ERROR
from builder.errors import quoted
from builder.files.cells import EMPTY_CELL, Address, Cell, DateText
from builder.labels import counted, exact, listed, plural
from builder.language.definition import FAILURE
from builder.reading.as_seen import seen_sheet
from builder.reading.cell_values import BadValue, carries_a_value
from builder.reading.number_formats import format_misleads
from builder.stored_formulas.calculator import NOT_KNOWN, agree
from builder.stored_formulas.parsing import are_alike
from builder.verifying.appearance import (
    MISSTATED,
    conditional_number_formats,
    misleading_merges,
    misstated_published_figures,
    misstated_texts,
)
from builder.verifying.coverage import coverage, gaps_in
from builder.verifying.expected import Basis
from builder.verifying.findings import STALE, Finding, Verification
from builder.verifying.inspection import CHANGED, DISPLACED, Inspection
from builder.verifying.price_reach import PriceReach
from builder.verifying.published import Published
from builder.verifying.releases import is_later
from builder.verifying.structure import misplaced_tables, structural_findings
from builder.verifying.subject import subject_of
from builder.workbook.digests import Digest, constant_digest
from builder.workbook.layout import BANNER_ROWS
from builder.workbook.sheet_plan import BUILD_WARNINGS, EMPTY, LABEL, PROSE, Planned
from builder.workbook.stored_description import NO_WARNINGS, TAG_LABEL

_AS_BUILT = "what it held when it was built"


class Verifier:
    """Finds and keeps the faults in a workbook. Creating a `Verifier` runs all the checks."""

    def __init__(self, inspection: Inspection) -> None:
        self._inspection = inspection
        # Faults are kept by actual address, so that a trace can mark each cell that it meets.
        self.cell_findings: dict[Address, Finding] = {}
        self.displaced: list[Address] = []
        self._remarks: list[str] = []
        self._formulas = self._without_values = 0
        # For each stored value that is not what the rules give, what they do give.
        self._differing: dict[Address, Any] = {}
        # The formulas whose stored values could not be worked out again.
        self._unworkable: list[Address] = []
        self._corrected: dict[int, list[str]] = {}
        self._has_unknown_input = False
        self.has_changed_labels = False
        self._reach, self._text_inputs = PriceReach(inspection), set(inspection.text_inputs)
        self.structural = list(structural_findings(inspection, self._reach))
        for sheet in inspection.sheets:
            self._check_sheet(sheet)
        description, model = inspection.description, inspection.model
        if description and model:
            # Do not report a changed label or a moved row a second time, as a changed title.
            checks_titles = inspection.is_unmoved and not self.has_changed_labels
            checks_titles &= inspection.basis is not Basis.NOTHING
            self.structural += misplaced_tables(inspection.book, description, model, checks_titles)
        self._check_what_is_published(Published(inspection, model) if model else None)

    def _check_what_is_published(self, published: Published | None) -> None:
        """Checks formats and merges and then, if no other fault is known, the published figures."""
        inspection = self._inspection
        faults = [*misleading_merges(inspection, published), *misstated_texts(inspection)]
        faults += conditional_number_formats(inspection)
        if published:
            faults += misstated_published_figures(inspection, published)
            self.structural += [f for f in published.findings if not self._has_fault_at(f.address)]
        # Any other fault would be blamed again here, for each figure that it moves.
        if published and not (self.cell_findings or self.structural or self._has_unknown_input):
            kind = "published figure is not what the inputs give"
            wrong, unchecked = self._unexplained(published)
            self._unworkable = list(dict.fromkeys([*self._unworkable, *unchecked]))
            faults += [
                (kind, at, _value_as_text(a), _value_as_text(b))
                for at, a, b in (*published.differences(), *wrong)
            ]
            self._record_corrections(published)
        for kind, address, expected, found in faults:
            if address not in self.cell_findings:
                self._record_fault(kind, address, expected, found)

    def _record_corrections(self, published: Published) -> None:
        """Records the tables that a later release corrected. Mere workings get only a note."""
        corrected = published.corrections()
        self._corrected = {n: cells for n, cells in corrected.items() if published.is_quoted(n)}
        if others := [str(number) for number in corrected if number not in self._corrected]:
            self._remarks.append(
                f"this release gives other figures in {plural('table', len(others))} "
                f"{listed(others)}, on which no price depends. Build the workbook again for those."
            )

    def _unexplained(
        self, published: Published
    ) -> tuple[list[tuple[Address, Any, Any]], list[Address]]:
        """Divides the figures that differ from the rules' into the wrong and the unchecked.

        Call it if no cell is to blame. Each stored value then follows from those that it reads, but
        a difference too small to report may have flipped a test. A published figure is wrong,
        unless an odd input could explain it, and is given as (address, expected, found).
        """
        figures = {at: x for at, x in self._differing.items() if isinstance(x, int | float)}
        if not figures or self._has_excuse():
            return [], list(figures)
        blamed = dict.fromkeys(cell.address for cell in published.cells if cell.address in figures)
        wrong = [(at, figures[at], self._inspection.calculator.cell(at).value) for at in blamed]
        return wrong, [at for at in figures if at not in blamed]

    def _has_excuse(self) -> bool:
        """Whether an odd input could make honest stored values differ from the rules'.

        One that can move a price fails the master check, so it is no excuse if that check passes.
        """
        inspection = self._inspection
        if any(map(self._reach.can_move_price, inspection.non_numbers)):
            return inspection.master_check.startswith(FAILURE)
        return inspection.has_odd_input

    def _has_fault_at(self, address: str) -> bool:
        """Whether a fault has already been recorded for the cell at this address."""
        return any(finding.address == address for finding in self.cell_findings.values())

    def verification(self) -> Verification:
        """Returns the full result, listing first the faults that can move a price."""
        inspection, identity = self._inspection, self._inspection.identity
        findings = [*self.structural, *self.cell_findings.values()]
        if self.displaced:
            count = counted(len(self.displaced), "formula")
            kind = f"{count} from here on read the wrong cells after those changes"
            is_grave = any(map(self._reach.can_move_price, self.displaced))
            finding = Finding(kind, str(self.displaced[0]), can_move_price=is_grave)
            findings.insert(len(self.structural), finding)
        if other := identity.mismatch:
            expected = f"{other.tag}, for {other.name}"
            findings.insert(
                0,
                Finding(
                    "not the rules that you named", TAG_LABEL, expected=expected, found=identity.tag
                ),
            )
        findings.sort(key=lambda finding: not finding.can_move_price)
        checked, not_checked = coverage(
            inspection, self._formulas, self._without_values + len(self._unworkable)
        )
        is_known = inspection.model is not None
        is_sound, subject = is_known and not findings, subject_of(inspection)
        if not is_sound:
            # The approval is of the prices that the rules give, which may not be those shown.
            subject = subject._replace(approved_by="")
        return Verification(
            file=inspection.book.file,
            rules=identity.rules,
            tag=identity.tag,
            tag_is_known=is_known,
            sound=is_sound,
            findings=findings,
            checked=checked,
            not_checked=not_checked,
            remarks=list(self._all_remarks()),
            edition=identity.edition,
            release=identity.release,
            gaps=gaps_in(inspection, self._unworkable, self._has_unknown_input),
            **subject._asdict(),
            changed_tables=[p.table for p in inspection.changes_since_issue if p.table],
            corrected_tables=list(self._corrected),
            master_check=self._inspection.master_check,
            typed_formulas={
                str(at): held.formula
                for at, (_, held) in inspection.typed_inputs.items()
                if held.formula
            },
        )

    def _all_remarks(self) -> Iterator[str]:
        """Yields the notes for the report, which are worth knowing but are not faults."""
        yield from self._inspection.cautions()
        yield from self._remarks
        for number, cells in self._corrected.items():
            yield (
                f"a later release corrected table {number}, so do not publish {listed(cells, 4)}, "
                "nor any copy on Index. Build the workbook again."
            )
        if self._differing and (self.cell_findings or self.structural):
            values = counted(len(self._differing), "stored value")
            yield f"in all, the rules would give other figures for {values}."
        inspection = self._inspection
        if (
            inspection.identity.release == RELEASE
            and inspection.basis is Basis.OWN_DIGESTS
            and inspection.model
        ):
            yield (
                "it names this release, but its reports or notes are not quite those that this "
                "copy of it writes. A renamed or reworded amendment does that."
            )
        if (outcome := inspection.outcome) is not None and not inspection.text_inputs:
            master = outcome.model.tables[MASTER]
            at = inspection.address_of(master.name_of(0))
            # An input that could not be worked out would look like a missing one.
            results = [
                not self._has_unknown_input and outcome[MASTER][0],
                at and inspection.calculator.cell(at).value,
            ]
            if result := next((r for r in results if r and r != ALL_WELL), None):
                yield f'on these inputs the master check reads "{result}". `check` says why.'

    def _check_sheet(self, sheet: str) -> None:
        """Records a fault for each cell of a sheet that differs from the plan, or was added."""
        inspection = self._inspection
        actual, alignment = inspection.sheets[sheet], inspection.alignment(sheet)
        cells, is_unmoved = dict(inspection.book.grid(actual).cells), inspection.is_unmoved
        for place, planned in inspection.planned_cells(sheet):
            cell = cells.pop(place, EMPTY_CELL)
            if is_unmoved and self._is_just_as_planned(cell, planned):
                continue
            address = Address(actual, *place)
            if planned.kind == FORMULA:
                self._check_formula(address, planned, cell, sheet)
            elif planned.kind == BUILD_WARNINGS:
                lines = str(cell.value or "").splitlines()
                self._remarks += [
                    f"when built: {x}"
                    for x in lines
                    if x.strip(". ") not in ("", NO_WARNINGS.strip("."))
                ]
            elif planned.kind in (INPUT, CONSTANT) and _is_misstated(cell, planned):
                self._record_fault(
                    MISSTATED, address, planned.style.number_format, cell.number_format
                )
            elif cell.formula or cell.value != planned.content or type(cell.value) is bool:
                self._check_other(address, planned, cell)
        rows, columns = set(alignment.rows.inserted), set(alignment.columns.inserted)
        for (row, column), cell in cells.items():
            # With no digests, any text may be a note, and a banner may have formulas.
            is_number = row >= BANNER_ROWS and (cell.formula or isinstance(cell.value, float))
            is_added = inspection.basis.covers_every_cell or (
                is_number and inspection.basis is Basis.DESCRIPTION
            )
            if is_added and row not in rows and column not in columns:
                self._record_fault(
                    "cell added", Address(actual, row, column), "nothing", _contents_as_text(cell)
                )

    def _is_just_as_planned(self, cell: Cell, planned: Planned) -> bool:
        """Whether an empty cell, a label, a note or a formula matches its plan exactly.

        This is the quick path for nearly every cell. It also counts each formula that passes.
        """
        kind, content, style, _, _ = planned
        if kind != FORMULA:
            if kind == EMPTY:
                return cell is EMPTY_CELL
            is_text = kind in (LABEL, PROSE) and type(content) is str
            return is_text and cell == (content, None, "General", ())
        value, formula, number_format, _ = cell
        is_same = (
            formula == content
            and number_format == (style.number_format or "General")
            and type(value) in (float, str)
            and type(by_the_rules := self._value_by_rules(planned)) is type(value)
            and value == by_the_rules
        )
        self._formulas += is_same
        return is_same

    def _check_formula(self, address: Address, planned: Planned, cell: Cell, sheet: str) -> None:
        """Checks a formula's text, number format and stored value, and records any fault."""
        self._formulas += 1
        expected = (
            _AS_BUILT
            if isinstance(planned.content, Digest)
            else str(planned.content or "a formula")
        )
        if not cell.formula:
            kind = "formula deleted" if cell.value is None else "formula typed over"
            return self._record_fault(kind, address, expected, _contents_as_text(cell))
        if planned.content:
            comparison = self._inspection.compare(cast(str, planned.content), cell.formula, sheet)
            if comparison == CHANGED:
                return self._record_fault("formula changed", address, expected, cell.formula)
            if comparison == DISPLACED:
                self.displaced.append(address)
                return None
        table, style = planned.table, planned.style
        is_text = style.holds_text or (not table and isinstance(cell.value, str))
        if not is_text and format_misleads(cell.number_format, style.number_format):
            return self._record_fault(
                MISSTATED, address, planned.style.number_format, cell.number_format
            )
        if table is None and not self._could_be_from_a_release(address):
            return self._record_fault(
                "formula changed", address, "one that a release writes", cell.formula
            )
        if cell.value is None:
            self._without_values += 1
            return None
        return self._check_value(address, cell, self._value_by_rules(planned))

    def _could_be_from_a_release(self, address: Address) -> bool:
        """Whether a formula outside the rules uses only the operations that rules can use.

        It is given the benefit of the doubt if the rules are unknown, the release is later than
        this one, or the workbook's structure has changed.
        """
        inspection = self._inspection
        is_unknown = inspection.model is None or is_later(inspection.identity.release)
        return is_unknown or bool(self.structural) or inspection.calculator.understands(address)

    def _value_by_rules(self, planned: Planned) -> Any:
        """Returns the value that today's rules give a planned cell, or None if they give none."""
        outcome, table = self._inspection.outcome, planned.table
        if outcome is None or table is None or planned.cell is None:
            return None
        is_todays = outcome.model.tables.get(table.name) is table
        return outcome[table.name][planned.cell] if is_todays else None

    def _check_value(self, address: Address, cell: Cell, by_the_rules: Any) -> None:
        """Checks a formula's stored value, and blames only the cell where a wrong value starts."""
        if by_the_rules is not None and agree(cell.value, by_the_rules, 1e-12):
            return
        calculator = self._inspection.calculator
        if not self._text_inputs.isdisjoint(calculator.references(address)):
            # Spreadsheets differ on a formula that reads a text input, so only the input is
            # reported.
            self._unworkable.append(address)
            return
        read = map(calculator.value, calculator.references(address))
        # Files keep 15 digits, so a difference of large figures is only so exact.
        noise = min(1e-13 * max((abs(v) for v in read if isinstance(v, float)), default=0), 1e-3)
        if by_the_rules is not None:
            if agree(cell.value, by_the_rules, noise):
                return
            if not agree(cell.value, by_the_rules, 1e-5):
                self._differing[address] = by_the_rules
        local = calculator.recalculated(address)
        if local is NOT_KNOWN:
            self._unworkable.append(address)
        elif not agree(cell.value, local, noise) and not (local is ERROR and self.structural):
            wanted = local if by_the_rules is None else by_the_rules
            found = _value_as_text(cell.value)
            if type(cell.value) is str and not isinstance(wanted, str):
                found = f"the text {quoted(found)}"
            self._record_fault(STALE, address, _value_as_text(wanted), found)

    def _check_other(self, address: Address, planned: Planned, cell: Cell) -> None:
        """Checks a cell that should hold an input, a label, a note, a constant or nothing."""
        kind, is_digest = planned.kind, isinstance(planned.content, Digest)
        if kind == INPUT:
            value = self._inspection.calculator.value(address)
            self._has_unknown_input |= value is NOT_KNOWN or (cell.value is None and value is ERROR)
            if cell.formula:
                self._check_typed_formula(address, cell)
        elif kind == EMPTY and planned.style.look == "unused input":
            if carries_a_value(cell):
                self._remarks.append(
                    f"{address} holds {_contents_as_text(cell)}, which nothing uses."
                )
        elif not _is_as_planned(cell, planned):
            expected = _AS_BUILT if is_digest else _value_as_text(planned.content)
            self.has_changed_labels |= kind == LABEL
            name = {LABEL: "label", PROSE: "note", CONSTANT: "constant"}.get(kind)
            self._record_fault(
                f"{name} changed" if name else "cell added",
                address,
                expected,
                _contents_as_text(cell),
            )

    def _check_typed_formula(self, address: Address, cell: Cell) -> None:
        """Records a fault if an input's formula stores a value that a build would refuse."""
        try:
            seen_sheet(self._inspection.book, address.sheet).refuse_if_never_calculated(address[1:])
        except BadValue:
            expected = f"the result of {cell.formula}"
            self._record_fault(STALE, address, expected, _value_as_text(cell.value))

    def _record_fault(self, kind: str, address: Address, expected: str, found: str) -> None:
        """Records a fault at a cell, with the table, row and column that the cell belongs to."""
        number = row = column = None
        if place := self._inspection.table_cells.get(address):
            number, (row, column) = place.table.number, place.table.labels_at(place.cell)
        elif beside := self._table_beside(address):
            number = beside
        finding = Finding(
            kind=kind,
            address=str(address),
            table=number,
            row=row,
            column=column,
            expected=expected[:600],
            found=found[:600],
            can_move_price=self._reach.can_move_price(address),
        )
        self.cell_findings[address] = finding

    def _table_beside(self, address: Address) -> int | None:
        """Returns the number of the table that has a row label or heading here, or else None."""
        sheet, row, column = address
        near = Address(sheet, row + 1, column) if column else Address(sheet, row, 1)
        place = self._inspection.table_cells.get(near)
        return place.table.number if place else None


def _is_as_planned(cell: Cell, planned: Planned) -> bool:
    """Whether a label, note or constant is unchanged, but for its spacing or its 16th digit."""
    if cell.formula or type(cell.value) not in (str, float) or planned.content is None:
        return False
    if isinstance(planned.content, Digest):
        # No digest may vouch for a figure that is outside any table.
        is_loose_figure = planned.kind != CONSTANT and re.fullmatch(
            r"\W*\d+\.\d+\W*", str(cell.value)
        )
        return constant_digest(cell.value) == planned.content and not is_loose_figure
    if isinstance(cell.value, str):
        return isinstance(planned.content, str) and cell.value.split() == planned.content.split()
    return are_alike(cell.value, planned.content)


def _is_misstated(cell: Cell, planned: Planned) -> bool:
    """Whether a cell holds a figure that its number format would show misleadingly."""
    is_figure = isinstance(cell.value, float | DateText) and not planned.style.holds_text
    return is_figure and format_misleads(cell.number_format, planned.style.number_format)


def _value_as_text(value: Any) -> str:
    """Writes a value in full for a finding. An empty value is "nothing"."""
    if value is None:
        return "nothing"
    return exact(value) if isinstance(value, float) else str(value)


def _contents_as_text(cell: Cell) -> str:
    """Writes a cell's formula for a finding, or its value if it has no formula."""
    return cell.formula or _value_as_text(cell.value)
