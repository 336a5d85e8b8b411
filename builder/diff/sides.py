"""One side of a comparison: its rules, inputs and results, all by label."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from builder.binding.bound_table import INPUT
from builder.calculation.outcome import Outcome, Value
from builder.diff.changes import Compared
from builder.errors import InputError, Problem, unreadable
from builder.inputs.loading import DataFile
from builder.language.rule_sets import RuleSet
from builder.workbook.description import Description, TableDescription, describe
from builder.workbook.layout import layout_of

# A table's number, then a row's and a column's label.
Key = tuple[int, str, str]
# By tariff and measure.
Results = dict[tuple[str, str], float]


@dataclass
class Side:
    name: str
    data: str
    description: Description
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

    @property
    def compared(self) -> Compared:
        about = self.description
        rules = " against ".join(filter(None, [about.rules, about.against]))
        return Compared(self.name, rules, about.tag, self.data)


def inputs_of(outcome: Outcome) -> dict[Key, Value]:
    return {
        (table.number, *table.labels_at(cell)): outcome.inputs[table.name][cell]
        for table in outcome.model.inputs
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
    side.warnings = warnings
    return side


def workbook_side(data: DataFile, typed: RuleSet | None) -> Side:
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
    elif not any(isinstance(value, float) for value in inputs.values()):
        side.unpriced = f"{data.name} is blank"
    else:
        side = priced_side(data.name, data, model.rules)
        side.description = description
    side.alterations = [" ".join(str(finding).split()) for finding in findings]
    if side.outcome is None or findings:
        roles = description.roles
        labels = {key[1:] for key, _, _ in _cells(description, read, roles.prices)}
        published = [c for c in _cells(description, read, roles.published) if c[0][1:] in labels]
        side.prices = _figures(published, data.name)
        side.takings = _figures(list(_cells(description, read, roles.takings)), data.name)
    return side


_Read = Callable[[TableDescription, int], Any]


def _cells(description: Description, read: _Read, name: str = "") -> Iterator[tuple[Key, str, Any]]:
    """The inputs, or with a name every cell of that table."""
    for table in description.tables.values():
        for block in table.blocks:
            if table.name == name if name else block.kind == INPUT:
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
