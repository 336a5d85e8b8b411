"""Plans the first sheet: what the workbook is, how to read it and where everything is."""

from functools import partial
from itertools import count

from builder.calculation.outcome import Outcome
from builder.files.cells import Address, Position
from builder.language.presentation import IndexPart, YearLine
from builder.workbook.layout import Layout
from builder.workbook.notes_sheet import NOTES_PURPOSE
from builder.workbook.sheet_plan import BUILD_WARNINGS, LABEL, Planned, SheetPlan
from builder.workbook.stored_description import (
    BUILD_WARNINGS_LABEL,
    DESCRIPTION,
    EDITION_LABEL,
    INDEX,
    NOTES,
    RULES_LABEL,
    TAG_LABEL,
)
from builder.workbook.styles import Style
from builder.workbook.table_sheets import master_echo

_NOT_GIVEN = "(not given)"
# The year line takes the first four characters of the year for one, if they are in this range.
_YEARS = range(2000, 2100)
_KEY = {
    "input": (
        "Input",
        "Boxed, in blue type. Type or paste values here. Red is missing or invalid.",
    ),
    "formula": ("Formula", "Plain type. Locked, and recalculated as you type."),
    "constant": ("Constant", "In italics. Fixed by the method, and locked."),
    "empty": ("Does not apply", "Grey. Leave it empty: a figure pasted into one is not used."),
}


def index_sheet(layout: Layout) -> SheetPlan:
    """Plans Index, from the parts that the model's edition lists."""
    index = _Index(layout)
    for part in layout.model.presentation.index:
        _PARTS[part](index)
    return index.plan


class _Index:
    """Adds each part of the sheet under the last."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._model = layout, layout.model
        self._identity = self._model.tables[self._model.methodology.roles.identity]
        self._rows = count(2)
        self.plan = SheetPlan(INDEX, list(self._model.presentation.index_widths))
        self.plan.text((0, 0), f"{self._model.methodology.name} model", "banner", LABEL)

    def _beside(self, label: str, look: str = "strong") -> Position:
        """Starts a row with a label, and returns the cell to its right."""
        self.plan.text((row := next(self._rows), 0), label, look, LABEL)
        return row, 1

    def _section(self, title: str) -> None:
        next(self._rows)
        self._beside(title, "title")

    def identity(self) -> None:
        for n, label in enumerate(self._identity.columns.labels):
            cell = self._layout.address(self._identity, n)
            formula = f'=IF({cell}="","{_NOT_GIVEN}",{cell}&"")'
            self.plan.echo(self._beside(label), formula, partial(_identity_text, n), "text")

    def rules(self) -> None:
        self.plan.text(self._beside(RULES_LABEL), self._model.name, "text", LABEL)
        self.plan.text(self._beside(TAG_LABEL), self._model.tag, "plain", LABEL)

    def master_check(self) -> None:
        master_echo(self.plan, self._beside("Master check"), self._layout)

    def edition(self) -> None:
        self.plan.text(self._beside(EDITION_LABEL), str(self._model.edition), "plain", LABEL)

    def year_line(self) -> None:
        if self._model.against:
            return
        at = self._beside("Year and rules")
        line = self._model.presentation.year_line(self._model.rules.names)
        if isinstance(line, str):
            self.plan.text(at, line, "text")
            return
        year = f"LEFT({self._layout.address(self._identity, 1)},4)+0"
        is_early = f"({year}>={_YEARS.start})*({year}<{line.years.start})"
        is_late = f"({year}>={line.years.stop})*({year}<{_YEARS.stop})"
        formula = f'=IF(IFERROR({is_early}+{is_late},0)>0,"{line.if_not}","{line.if_among}")'
        self.plan.echo(at, formula, partial(_year_text, line), "text")
        self.plan.merges[at] = 2
        self.plan.results.append(at)

    def build_warnings(self) -> None:
        at = self._beside(BUILD_WARNINGS_LABEL)
        self.plan.cells[at], self.plan.merges[at] = (
            Planned(BUILD_WARNINGS, None, Style("no warnings")),
            2,
        )
        about = self._model.presentation.about_build_warnings
        self.plan.paragraph((next(self._rows), 1), 2, about, "note")

    def amendments(self) -> None:
        sides = {
            "Amendments": self._model.rules,
            "Amendments in the earlier rules": self._model.against,
        }
        for title, rules in sides.items():
            if rules:
                self._section(title)
                summaries = {name: amendment.summary for name, amendment in rules.amendments}
                none = {"None": f"These are the base rules, {rules.name}."}
                for name, summary in (summaries or none).items():
                    self.plan.paragraph(self._beside(name), 2, summary, "text")
        for note in self._model.notes:
            self.plan.paragraph(self._beside("Note"), 2, note, "text")

    def key(self) -> None:
        self._section("Key")
        for look, (name, meaning) in _KEY.items():
            at = self._beside(name, "sample input" if look == "input" else look)
            self.plan.paragraph(at, 2, meaning, "text")
        for hint in self._model.presentation.hints:
            self.plan.paragraph((next(self._rows), 0), 2, hint, "note")

    def sheets(self) -> None:
        self._section("Sheets")
        purposes = {sheet.name: self._model.purpose(sheet) for sheet in self._model.sheets}
        if self._model.presentation.has_notes_sheet:
            purposes[NOTES] = NOTES_PURPOSE
        purposes[DESCRIPTION] = "What this workbook holds, for programs."
        for name, purpose in purposes.items():
            self._sheet_link(name, purpose)

    def _sheet_link(self, name: str, purpose: str) -> None:
        self.plan.link((row := next(self._rows), 0), name, Address(name, 0, 0))
        self.plan.paragraph((row, 1), 2, purpose, "text")

    def main_sheets(self) -> None:
        self._section("Start here")
        by_name = {sheet.name: sheet for sheet in self._model.sheets}
        for name in filter(by_name.get, self._model.presentation.main_sheets):
            self._sheet_link(name, self._model.purpose(by_name[name]))

    def headlines(self) -> None:
        # A private amendment may have left no place for the table.
        if (table := self._model.tables.get(self._model.presentation.headlines)) is None:
            return
        self._section(table.title)
        for cell, label in enumerate(table.rows.labels):
            formula, at = f"={self._layout.address(table, cell)}", self._beside(label)
            value = partial(_table_cell, table.name, cell)
            self.plan.echo(at, formula, value, "headline", table.units[cell].number_format)

    def tables(self) -> None:
        self._section("Tables")
        for sheet, tables in self._model.sheets.items():
            for n, table in enumerate(tables):
                row = next(self._rows) if n else self._beside(sheet.name)[0]
                self.plan.link(
                    (row, 1), f"{table.number}. {table.title}", self._layout.of[table].title
                )
                self.plan.text((row, 2), table.unit_name, "aside")


_PARTS = {
    IndexPart.IDENTITY: _Index.identity,
    IndexPart.RULES: _Index.rules,
    IndexPart.MASTER_CHECK: _Index.master_check,
    IndexPart.EDITION: _Index.edition,
    IndexPart.YEAR_LINE: _Index.year_line,
    IndexPart.BUILD_WARNINGS: _Index.build_warnings,
    IndexPart.HEADLINES: _Index.headlines,
    IndexPart.MAIN_SHEETS: _Index.main_sheets,
    IndexPart.AMENDMENTS: _Index.amendments,
    IndexPart.KEY: _Index.key,
    IndexPart.SHEETS: _Index.sheets,
    IndexPart.TABLES: _Index.tables,
}


def _table_cell(name: str, cell: int, outcome: Outcome) -> object:
    return outcome[name][cell]


def _identity_text(n: int, outcome: Outcome) -> str:
    return outcome.identity[n] or _NOT_GIVEN


def _year_text(line: YearLine, outcome: Outcome) -> str:
    digits = outcome.identity[1][:4]
    is_year = digits.isascii() and digits.isdecimal() and int(digits) in _YEARS
    return line.if_not if is_year and int(digits) not in line.years else line.if_among
