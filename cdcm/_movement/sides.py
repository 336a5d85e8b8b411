"""One side of a comparison: its rules, inputs and results, all by label."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from builder.binding.bound_table import INPUT
from builder.binding.model import Model, model_of
from builder.calculation.outcome import Outcome, Value
from builder.errors import InputError, OtherPrices, Problem, unreadable
from builder.inputs.built_in import blank
from builder.inputs.input_file import DataFile
from builder.language.rule_sets import RuleSet
from builder.workbook.description import Description, TableDescription, describe
from builder.workbook.layout import layout_of
from cdcm._data.years import year_name
from cdcm._movement.bills import Consumption, Results
from cdcm._movement.results import SCHEDULE, Compared

# A table's number, then a row's and a column's label.
Key = tuple[int, str, str]


@dataclass
class Side:
    name: str
    data: str
    # None for a schedule, which has prices alone.
    description: Description | None
    inputs: dict[Key, Value]
    prices: Results
    takings: Results
    # None if the rules to price it again are not at hand, with the reason in `unpriced`.
    outcome: Outcome | None = None
    unpriced: str = ""
    alterations: list[str] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    note: str = ""
    # Where there are no rules to hold them to: each formula in the file, with its sheet.
    formulas: dict[Key, tuple[str, str]] = field(default_factory=dict)

    # The model that the description is of, if it is at hand.
    model: Model | None = None
    company: str = ""
    year: str = ""
    # Those that a schedule lists, some of which may have no price but 0.
    listed_tariffs: list[str] = field(default_factory=list)

    @property
    def compared(self) -> Compared:
        about = self.description
        rules = " against ".join(filter(None, [about.rules, about.against])) if about else SCHEDULE
        tag = about.tag if about else ""
        return Compared(self.name, rules, tag, self.data, self.company, self.year)

    @property
    def tariffs(self) -> list[str]:
        return self.listed_tariffs or list(dict.fromkeys(tariff for tariff, _ in self.prices))

    @cached_property
    def consumption(self) -> Consumption | None:
        return None if self.outcome is None else Consumption(self.outcome)

    def described_in(self, edition: int) -> Description:
        """Editions word one formula differently, which is no change of rules."""
        assert self.description
        if self.model is None or self.model.edition == edition:
            return self.description
        return describe(layout_of(model_of(self.model.rules, self.model.against, edition)))


def inputs_of(outcome: Outcome, for_reports: bool = False) -> dict[Key, Value]:
    """The inputs of its rules, or else those that only an edition's reports read."""
    return {
        (table.number, *table.labels_at(cell)): outcome.inputs[table.name][cell]
        for table in outcome.model.inputs
        if outcome.model.is_editions_own(table) == for_reports
        for cell in table.entries
    }


def results_of(outcome: Outcome) -> tuple[Results, Results]:
    """Its prices, and its takings."""
    roles = outcome.model.methodology.roles
    prices, takings = (
        {
            (row, c): v
            for row, values in outcome.rows(name).items()
            for c, v in values.items()
            if v is not None
        }
        for name in (roles.prices, roles.takings)
    )
    return prices, takings


def priced_side(name: str, data: DataFile, rules: RuleSet | None) -> Side:
    outcome, warnings = data.load(rules)
    description = describe(layout_of(outcome.model))
    side = Side(name, data.name, description, inputs_of(outcome), *results_of(outcome), outcome)
    side.warnings, side.model = warnings, outcome.model
    side.company, side.year = outcome.identity[:2]
    return side


def file_side(data: DataFile, typed: RuleSet | None) -> Side:
    if data.is_schedule:
        return _schedule_side(data)
    if data.is_our_workbook:
        return _workbook_side(data, typed and data.rules_for(typed))
    side = priced_side(data.name, data, typed)
    if typed is None:
        side.alterations = [w.placed_message for w in side.warnings if isinstance(w, OtherPrices)]
    return side


def _schedule_side(data: DataFile) -> Side:
    from cdcm._data.schedules import read_schedule

    assert data.book
    company, year, rows = read_schedule(data.book, data.methodology)
    prices = {(tariff, m): price for tariff, row in rows.items() for m, price in row.items()}
    side = Side(data.name, data.name, None, {}, prices, {}, listed_tariffs=list(rows))
    side.unpriced = f"{data.name} is a {SCHEDULE}, which has no inputs"
    side.company, side.year = company, year_name(year) if year else ""
    return side


def _workbook_side(data: DataFile, typed: RuleSet | None) -> Side:
    """A workbook of ours counts as it stands, even where it departs from its rules."""
    from builder.audit.identification import identify
    from builder.audit.inspection import Inspection
    from builder.audit.verifying import Verifier

    assert data.book
    identity = identify(data.book, data.methodology, typed)
    if identity.mismatch:
        side = priced_side(data.name, data, typed)
        side.note = (
            f"{data.name} is revision {identity.tag}, which is not of the rules that you named. "
            f"Only its inputs are used, under {identity.mismatch.name}."
        )
        return side
    inspection = Inspection(data.book, identity)
    description, model = inspection.description, inspection.model
    findings = Verifier(inspection).verification().findings
    if description is None or (model is None and any("label" in f.kind for f in findings)):
        reason = "its rules are not at hand, and it no longer fits its own description. Run verify."
        raise unreadable(data.name, reason)

    def read(table: TableDescription, cell: int) -> Any:
        address = inspection.actual(table.address(cell))
        return inspection.calculator.value(address) if address else None

    inputs = {key: value for key, kind, value in _cells(description, read) if kind == INPUT}
    side = Side(data.name, data.name, description, inputs, {}, {})
    if model is None:
        side.note = f"The rules of {data.name} are taken from its own description, and not checked."
        for table in description.tables.values():
            for cell in (cell for block in table.blocks for cell in block.cells):
                at = table.address(cell)
                if formula := inspection.calculator.cell(at).formula:
                    side.formulas[(table.number, *table.labels_at(cell))] = formula, at.sheet
        side.unpriced = (
            f"{data.name} has revision {description.tag} of {description.rules}, which is not "
            "installed. If it has a private amendment, name that with --old-rules or --new-rules"
        )
    elif _is_blank(inputs, model):
        side.unpriced = f"{data.name} is blank"
    else:
        side = priced_side(data.name, data, model.rules)
    side.description, side.model = description, model
    side.alterations = [" ".join(str(finding).split()) for finding in findings]
    if side.outcome is None or findings:
        roles = description.roles
        labels = {key[1:] for key, _, _ in _cells(description, read, roles.prices)}
        published = [c for c in _cells(description, read, roles.published) if c[0][1:] in labels]
        side.prices = _figures(published, data.name)
        side.takings = _figures(list(_cells(description, read, roles.takings)), data.name)
    return side


def _is_blank(inputs: dict[Key, Value], model: Model) -> bool:
    """Some rules start a blank workbook with figures of their own."""
    start = inputs_of(blank(model))
    return all(x == start.get(key) for key, x in inputs.items() if isinstance(x, float) and x)


_Read = Callable[[TableDescription, int], Any]


def _cells(description: Description, read: _Read, name: str = "") -> Iterator[tuple[Key, str, Any]]:
    """The inputs, or with a name every cell of that table."""
    for table in description.tables.values():
        for block in table.blocks:
            if table.name == name if name else block.kind == INPUT and table.is_tagged:
                for cell in block.cells:
                    value = read(table, cell)
                    value = value if isinstance(value, float | str | None) else str(value)
                    yield (table.number, *table.labels_at(cell)), block.kind, value


def _figures(cells: list[tuple[Key, str, Any]], file: str) -> Results:
    for (number, row, column), _, value in cells:
        if isinstance(value, str):
            message = f"found {value} where a result should be. Run verify."
            raise InputError([Problem(True, file, message, number, row, column)])
    return {(row, column): value for (_, row, column), _, value in cells if value is not None}
