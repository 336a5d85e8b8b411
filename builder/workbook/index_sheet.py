"""Plans the first sheet: what the workbook is, how to read it and where everything is."""

from functools import partial
from itertools import count

from builder import RELEASE
from builder.calculation.outcome import Outcome
from builder.files.cells import Address, Position
from builder.workbook.layout import Layout
from builder.workbook.notes_sheet import NOTES_PURPOSE
from builder.workbook.sheet_plan import BUILD_WARNINGS, LABEL, Planned, SheetPlan
from builder.workbook.stored_description import (
    BUILD_WARNINGS_LABEL,
    DESCRIPTION,
    INDEX,
    MASTER_LABEL,
    NOTES,
    RELEASE_LABEL,
    RULES_LABEL,
    TAG_LABEL,
)
from builder.workbook.styles import Style
from builder.workbook.table_sheets import master_echo

_NOT_GIVEN = "(not given)"
_KEY = {
    "input": (
        "Input",
        "Boxed, in blue type. Type or paste values here. Red is missing or invalid.",
    ),
    "formula": ("Formula", "Plain type. Locked, and recalculated as you type."),
    "constant": ("Constant", "In italics. Fixed by the method, and locked."),
    "empty": ("Does not apply", "Grey. Leave it empty: a figure pasted into one is not used."),
}


_HINTS = (
    "To move a figure, copy it and paste values. Never cut or drag an input: that rewrites the "
    "formulas which read it. To empty a cell, press Delete, since a space is text.",
    "Sheets are protected, with no password. Excel draws its tracing arrows only after "
    "Review > Unprotect Sheet.",
    "Each table's formula is also given in words. There, [1041] is a table's number, a ÷ b is "
    "0 where b is 0, and a cell takes the first line that fits it. An empty input counts as 0.",
    "The revision tag stands for the calculation, and the release for the checks and reports "
    "around it. Changing an input changes neither.",
)


def index_sheet(layout: Layout) -> SheetPlan:
    """Returns the plan of the Index sheet."""
    index = _Index(layout)
    index.identity()
    index.build_warnings()
    index.headlines()
    index.main_sheets()
    index.key()
    index.sheets()
    index.amendments()
    index.tables()
    return index.plan


class _Index:
    """Builds the plan of the Index sheet. Each method adds its rows under those already there."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._model = layout, layout.model
        self._identity = self._model.tables[self._model.methodology.roles.identity]
        self._rows = count(2)
        self.plan = SheetPlan(INDEX, [38, 66, 26])
        self.plan.text((0, 0), f"{self._model.methodology.name} model", "banner", LABEL)

    def _beside(self, label: str, look: str = "strong") -> Position:
        """Starts a row with a label, and returns the cell to its right."""
        self.plan.text((row := next(self._rows), 0), label, look, LABEL)
        return row, 1

    def _section(self, title: str) -> None:
        next(self._rows)
        self._beside(title, "title")

    def identity(self) -> None:
        """Adds rows for the data's identity, and the rules, tag, master check and release."""
        for n, label in enumerate(self._identity.columns.labels):
            cell = self._layout.address(self._identity, n)
            formula = f'=IF({cell}="","{_NOT_GIVEN}",{cell}&"")'
            self.plan.echo(self._beside(label), formula, partial(_identity_text, n), "text")
        self.plan.text(self._beside(RULES_LABEL), self._model.name, "text", LABEL)
        self.plan.text(self._beside(TAG_LABEL), self._model.tag, "plain", LABEL)
        master_echo(self.plan, self._beside(MASTER_LABEL), self._layout)
        self.plan.text(self._beside(RELEASE_LABEL), RELEASE, "plain", LABEL)

    def build_warnings(self) -> None:
        """Adds the cell in which the writer later puts the build's warnings."""
        at = self._beside(BUILD_WARNINGS_LABEL)
        self.plan.cells[at], self.plan.merges[at] = (
            Planned(BUILD_WARNINGS, None, Style("no warnings")),
            2,
        )
        about = "These do not change as you type. Clear each once you have dealt with it."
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
        """Adds the key to the styles of cell, and hints on using the workbook."""
        self._section("Key")
        for look, (name, meaning) in _KEY.items():
            at = self._beside(name, "sample input" if look == "input" else look)
            self.plan.paragraph(at, 2, meaning, "text")
        for hint in _HINTS:
            self.plan.paragraph((next(self._rows), 0), 2, hint, "note")

    def sheets(self) -> None:
        self._section("Sheets")
        purposes = {sheet.name: self._model.purpose(sheet) for sheet in self._model.sheets}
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
        for name in filter(by_name.get, self._model.methodology.reports.main_sheets):
            self._sheet_link(name, self._model.purpose(by_name[name]))

    def headlines(self) -> None:
        """Adds a row for each headline figure, with a formula that repeats it from its table."""
        # A private amendment may have left no place for the table.
        if (table := self._model.tables.get(self._model.methodology.reports.headlines)) is None:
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


def _table_cell(name: str, cell: int, outcome: Outcome) -> object:
    return outcome[name][cell]


def _identity_text(n: int, outcome: Outcome) -> str:
    return outcome.identity[n] or _NOT_GIVEN
