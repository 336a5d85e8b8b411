"""Plans the first sheet: what the workbook is, how to read it and where everything is."""

from functools import partial

from builder.calculation.outcome import Outcome
from builder.files.cells import Address, Position
from builder.language.definition import WARNING
from builder.workbook.layout import Layout
from builder.workbook.notes_sheet import NOTES_PURPOSE
from builder.workbook.sheet_plan import LABEL, REMARKS, Planned, SheetPlan
from builder.workbook.stored_description import (
    DESCRIPTION,
    EDITION_LABEL,
    INDEX,
    NOTES,
    REMARKS_LABEL,
    RULES_LABEL,
    TAG_LABEL,
)
from builder.workbook.styles import Style
from builder.workbook.table_sheets import master_echo
from cdcm._data.years import span_of, years_of

_NOT_GIVEN = "(not given)"
_ABOUT_REMARKS = "They do not follow the inputs. Clear each line once you have dealt with it."
_LAST_YEAR = 2100
_KEY = {
    "input": (
        "Input",
        "Boxed, in blue type. Type or paste values here. Red is missing or invalid.",
    ),
    "formula": ("Formula", "Plain type. Locked, and recalculated as you type."),
    "constant": ("Constant", "In italics. Fixed by the method, and locked."),
    "empty": ("Does not apply", "Grey. Leave it empty: a figure pasted into one is not used."),
}
_HINTS = [
    "Sheets are protected, with no password. Excel draws its tracing arrows only after "
    "Review > Unprotect Sheet.",
    "In a formula's words, [1041] is a table's number, and a ÷ b is 0 where b is 0. "
    "An empty input counts as 0.",
    "The revision tag names the tables, labels and formulas. Changing an input does not change it.",
]


def _identity(n: int, outcome: Outcome) -> str:
    return outcome.identity[n] or _NOT_GIVEN


def _year_line(plan: SheetPlan, at: Position, layout: Layout) -> None:
    """Live, since last year's workbook is where next year's starts. It reads years like 2022/23."""
    model = layout.model
    if (span := span_of(model.rules)) is None:
        return plan.text(at, "No charging year had just these rules.", "text")
    start, end = span[0], span[1] or _LAST_YEAR
    quiet = f"These rules are for {years_of(model.rules)}."
    loud = f"{WARNING}: these rules are for {years_of(model.rules)}, not for the year above."
    year = f"LEFT({layout.address(model.tables[model.methodology.roles.identity], 1)},4)+0"
    is_other = f"({year}>=2000)*({year}<{start})+({year}>={end})*({year}<{_LAST_YEAR})"

    def value(outcome: Outcome) -> str:
        digits = outcome.identity[1][:4]
        is_year = digits.isascii() and digits.isdecimal() and 2000 <= int(digits) < _LAST_YEAR
        return loud if is_year and not start <= int(digits) < end else quiet

    plan.echo(at, f'=IF(IFERROR({is_other},0)>0,"{loud}","{quiet}")', value, "text")
    plan.merges[at] = 2
    return plan.results.append(at)


def index_sheet(layout: Layout) -> SheetPlan:
    model = layout.model
    plan = SheetPlan(INDEX, [20, 62, 28])
    plan.text((0, 0), f"{model.methodology.name} model", "banner", LABEL)
    rows = iter(range(2, 10_000))

    def labelled(label: str, look: str = "strong", kind: str = LABEL) -> int:
        plan.text((row := next(rows), 0), label, look, kind)
        return row

    def section(title: str) -> None:
        next(rows)
        labelled(title, "title")

    identity = model.tables[model.methodology.roles.identity]
    for n, label in enumerate(identity.columns.labels):
        cell = layout.address(identity, n)
        formula = f'=IF({cell}="","{_NOT_GIVEN}",{cell}&"")'
        plan.echo((labelled(label), 1), formula, partial(_identity, n), "text")
    plan.text((labelled(RULES_LABEL), 1), model.name, "text", LABEL)
    plan.text((labelled(TAG_LABEL), 1), model.tag, "plain", LABEL)
    master_echo(plan, (labelled("Master check"), 1), layout)
    if model.editions:
        plan.text((labelled(EDITION_LABEL), 1), str(model.edition), "plain", LABEL)
        if not model.against:
            _year_line(plan, (labelled("Year and rules"), 1), layout)
        at = labelled(REMARKS_LABEL), 1
        plan.cells[at], plan.merges[at] = Planned(REMARKS, None, Style("remarks")), 2
        plan.paragraph((next(rows), 1), 2, _ABOUT_REMARKS, "note")

    sides = [("Amendments", model.rules), ("Amendments in the earlier rules", model.against)]
    for title, rules in sides:
        if rules:
            section(title)
            summaries = [(name, amendment.summary) for name, amendment in rules.amendments]
            for name, summary in summaries or [
                ("None", f"These are the base rules, {rules.name}.")
            ]:
                plan.paragraph((labelled(name), 1), 2, summary, "text")
    for note in model.notes:
        plan.paragraph((labelled("Note"), 1), 2, note, "text")

    section("Key")
    for look, (name, meaning) in _KEY.items():
        plan.paragraph(
            (labelled(name, "sample input" if look == "input" else look), 1), 2, meaning, "text"
        )
    for hint in _HINTS:
        plan.paragraph((next(rows), 0), 2, hint, "note")

    section("Sheets")
    purposes = {sheet.name: sheet.purpose for sheet in model.sheets}
    for name, purpose in {
        **purposes,
        **({NOTES: NOTES_PURPOSE} if model.editions else {}),
        DESCRIPTION: "What this workbook holds, for programs.",
    }.items():
        plan.link((row := next(rows), 0), name, Address(name, 0, 0))
        plan.paragraph((row, 1), 2, purpose, "text")

    section("Tables")
    for sheet, tables in model.sheets.items():
        for n, table in enumerate(tables):
            row = next(rows) if n else labelled(sheet.name)
            plan.link((row, 1), f"{table.number}. {table.title}", layout.of[table].title)
            plan.text((row, 2), table.unit_name, "aside")
    return plan
