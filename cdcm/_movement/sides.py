"""One side of a comparison: its rules, inputs and results, all by label."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from builder.binding.bound_table import INPUT
from builder.binding.model import Model, model_of
from builder.binding.shape import CellName
from builder.calculation.outcome import Outcome, Value
from builder.diff.input_changes import inputs_of
from builder.errors import InputError, OtherPrices, Problem, unreadable
from builder.inputs.built_in import blank
from builder.inputs.checking import Settings
from builder.labels import listed
from builder.language.rule_sets import RuleSet
from builder.workbook.description import Description, TableDescription, describe
from builder.workbook.stored_results import stored_failures
from cdcm._data.data_file import DataFile
from cdcm._data.file_names import ShortNames
from cdcm._data.loading import HOW_TO_MOVE_IT, load
from cdcm._data.rule_choice import Choice, Fallback, choose_rules, with_revenue_rows_of
from cdcm._data.schedules.parts import EVERY_PART, Part
from cdcm._data.schedules.reader import Schedule, read_schedule
from cdcm._movement.consumption import Consumption, Results
from cdcm._movement.results import SCHEDULE, Compared
from rules.methodology import CDCM
from rules.years import year_name


@dataclass
class Side:
    """The old or the new of a comparison: a schedule, a workbook, or inputs under some rules."""

    name: str
    data: str
    # None for a schedule, which has prices alone.
    description: Description | None
    inputs: dict[CellName, Value]
    prices: Results
    takings: Results
    # None if the side cannot be priced again, with the reason in `unpriced`.
    outcome: Outcome | None = None
    unpriced: str = ""
    alterations: list[str] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    note: str = ""
    # Each formula in the workbook, with its sheet. Filled only if its rules are not installed.
    formulas: dict[CellName, tuple[str, str]] = field(default_factory=dict)

    # The model behind the description, if its rules are installed.
    model: Model | None = None
    company: str = ""
    year: str = ""
    version: str = ""
    # The tariffs that a schedule lists, including any whose prices are all 0.
    listed_tariffs: list[str] = field(default_factory=list)
    schedule: Schedule | None = None
    # True for a workbook that cdcm built, since no other file records its rules.
    records_rules: bool = False
    # The inputs that an impact study overrode with --set.
    settings: Settings = ()

    @property
    def compared(self) -> Compared:
        """What a report says about this side: its names, rules, tag, company and year."""
        about = self.description
        rules = about.name if about else SCHEDULE
        tag = about.tag if about else ""
        return Compared(
            name=self.name,
            rules=rules,
            tag=tag,
            data=self.data,
            company=self.company,
            year=self.year,
            version=self.version,
        )

    @property
    def rules(self) -> RuleSet | None:
        """The side's rules, or None for a schedule or if they are not installed."""
        return self.model.rules if self.model else None

    @property
    def private_amendments(self) -> dict[str, str]:
        """The summary of each private amendment that the side says it has, by file name."""
        stated = self.description.amendments if self.description else {}
        return {name: summary for name, summary in stated.items() if name not in CDCM.amendments}

    @property
    def may_hide_moves(self) -> bool:
        """Whether the side's own rules are not at hand, and so may have moved customers unseen.

        Rules with the same revision tag price it rightly, but a tag does not show who moved.
        """
        if self.rules is None:
            return self.description is not None
        return self.private_amendments != self.rules.private_summaries

    @property
    def tariffs(self) -> list[str]:
        """The tariffs that the side's schedule lists, or else those that have prices."""
        return self.listed_tariffs or list(dict.fromkeys(tariff for tariff, _ in self.prices))

    @cached_property
    def consumption(self) -> Consumption | None:
        """The side's volumes, ready to bill, or None if the side cannot be priced again."""
        return None if self.outcome is None else Consumption(self.outcome)

    @property
    def current_description(self) -> Description:
        """The side's rules as this release describes them, so that two sides read alike.

        If the rules are not installed, it is the description that the workbook stored.
        """
        assert self.description
        return describe(self.model) if self.model else self.description


def results_of(outcome: Outcome) -> tuple[Results, Results]:
    """Returns an outcome's prices and its takings, each by tariff and measure.

    Takings are a tariff's totals, such as its revenue and its units.
    """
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


def priced_side(name: str, data: DataFile, choice: Choice, remedy: str = HOW_TO_MOVE_IT) -> Side:
    """Prices a file's inputs under the chosen rules, and returns them as a side.

    `remedy` is the advice to give if the file is laid out for other rules.
    """
    loaded = load(data, choice, other_remedy=remedy)
    return replace(
        side_of(name, loaded.outcome), warnings=loaded.warnings, settings=choice.settings
    )


def side_of(name: str, outcome: Outcome) -> Side:
    """Makes a side of a comparison from an outcome."""
    model, results = outcome.model, results_of(outcome)
    side = Side(
        name, outcome.file, describe(model), inputs_of(outcome), *results, outcome, model=model
    )
    side.company, side.year, side.version = outcome.identity[:3]
    return side


def sides_of_rules(
    data: DataFile, choices: Sequence[Choice], remedy: str = HOW_TO_MOVE_IT
) -> list[Side]:
    """Prices one file under each of two rule sets."""
    data.example_for = {name for choice in choices for name in choice.rules.names}
    return [
        side_of_rules(data, choice, other.rules, remedy)
        for choice, other in zip(choices, reversed(choices), strict=True)
    ]


def rules_fitting_table_1001(data: DataFile, rules: RuleSet, other: RuleSet) -> RuleSet:
    """Returns `rules`, adapted if need be to the rows that the file has in table 1001.

    They take that table's rows from `other` only if the file suits them that way alone.
    """
    reshaped = with_revenue_rows_of(rules, other)
    return reshaped if not data.suits(rules) and data.suits(reshaped) else rules


def side_of_rules(
    data: DataFile, choice: Choice, other: RuleSet, remedy: str = HOW_TO_MOVE_IT
) -> Side:
    """Prices a file under the chosen rules, as a side to compare with the rules `other`.

    If the file's table 1001 is laid out for `other`, this side reads those rows too.
    """
    rules, reshaped = choice.rules, rules_fitting_table_1001(data, choice.rules, other)
    has_other_rows = reshaped is not rules
    # Drop the warning that the rules are not the year's, since that is the point of comparing.
    quiet = choice._replace(rules=reshaped, warnings=[]).beside(other)
    side = priced_side(rules.name, data, quiet, remedy)
    if has_other_rows:
        side.model = model_of(rules)
        side.description = describe(side.model)
        side.note = (
            f"Table 1001 is laid out for only one side of "
            f"{listed(sorted({*rules.names} ^ {*reshaped.names}))}, which moves no price, "
            "so both sides are priced with the rows that it has."
        )
    return side


def file_side(
    data: DataFile,
    named: RuleSet | None,
    flag: str,
    fallback: Fallback = Fallback.USUAL,
    parts: Sequence[Part] = EVERY_PART,
) -> Side:
    """Reads a schedule, a workbook of ours or a file of inputs as one side of a comparison.

    `named` is any rules that the user gave, and `flag` is the option to mention in messages.
    `parts` are the parts to read from a schedule.
    """
    if data.is_schedule:
        return _schedule_side(data, parts)
    if data.is_our_workbook:
        return _workbook_side(data, named and choose_rules(data, named, flag=flag).rules, flag)
    side = priced_side(data.name, data, choose_rules(data, named, fallback, flag))
    if named is None and fallback is Fallback.USUAL:
        side.alterations = [w.placed_message for w in side.warnings if isinstance(w, OtherPrices)]
    return side


def _schedule_side(data: DataFile, parts: Sequence[Part]) -> Side:
    assert data.book
    schedule = read_schedule(data.book, parts)
    return Side(
        name=data.name,
        data=data.name,
        description=None,
        inputs={},
        prices={(t, m): price for t, row in schedule.prices.items() for m, price in row.items()},
        takings={},
        unpriced=f"{Path(data.name).name} is a {SCHEDULE}, which has no inputs",
        warnings=schedule.warnings,
        company=schedule.company,
        year=year_name(schedule.year) if schedule.year else "",
        listed_tariffs=list(schedule.prices),
        schedule=schedule,
    )


def _workbook_side(data: DataFile, typed: RuleSet | None, flag: str) -> Side:
    """Makes a side from a workbook that cdcm built, keeping any alterations to its results.

    If the user `typed` rules that are not the workbook's, only its inputs are used.
    """
    from builder.verifying.inspection import Inspection
    from builder.verifying.subject import subject_of
    from builder.verifying.verifier import Verifier

    assert data.book
    inspection = Inspection(data.book, data.methodology, typed)
    identity, name = inspection.identity, Path(data.name).name
    if typed and (identity.mismatch or not identity.model):
        side = priced_side(data.name, data, choose_rules(data, typed, flag=flag))
        side.note = (
            f"{name} is revision {identity.tag}, which is not of the rules that you named. "
            f"Only its inputs are used, under {typed.name}."
        )
        return side
    description, model = inspection.description, inspection.model
    verifier = Verifier(inspection)
    findings = verifier.verification().findings
    if description is None or (model is None and verifier.has_changed_labels):
        reason = "its rules are not at hand, and it no longer fits its own description. Run verify."
        raise unreadable(data.name, reason)

    def read(table: TableDescription, cell: int) -> Any:
        address = inspection.actual(table.address(cell))
        return inspection.calculator.value(address) if address else None

    inputs = {key: value for key, kind, value in _cells(description, read) if kind == INPUT}
    side = Side(
        name=data.name,
        data=data.name,
        description=description,
        inputs=inputs,
        prices={},
        takings={},
    )
    if model is None:
        side.note = f"The rules of {name} are taken from its own description, and not checked."
        for table in description.tables.values():
            for cell in (cell for block in table.blocks for cell in block.cells):
                at = table.address(cell)
                if formula := inspection.calculator.cell(at).formula:
                    side.formulas[table.name_of(cell)] = formula, at.sheet
        side.unpriced = (
            f"{name} has revision {description.tag} of {description.rules}, which is not "
            f"installed. If it has a private amendment, name that with {flag}"
        )
    elif _is_blank(inputs, model):
        side.unpriced = f"{name} is blank"
    else:
        side = priced_side(data.name, data, choose_rules(data, model.rules, flag=flag))
    side.warnings = list(
        dict.fromkeys([*stored_failures(data.book, data.methodology), *side.warnings])
    )
    side.description, side.model, side.records_rules = description, model, True
    if side.outcome is None:
        side.company, side.year, *_ = subject_of(inspection)
    side.alterations = [" ".join(str(finding).split()) for finding in findings]
    if side.outcome is None or findings:
        roles = description.roles
        labels = {key[1:] for key, _, _ in _cells(description, read, roles.prices)}
        published = [c for c in _cells(description, read, roles.published) if c[0][1:] in labels]
        side.prices = _figures(published, data.name)
        side.takings = _figures(list(_cells(description, read, roles.takings)), data.name)
    return side


def _is_blank(inputs: dict[CellName, Value], model: Model) -> bool:
    """Whether the inputs hold no number but the rules' own defaults."""
    start = inputs_of(blank(model))
    return all(x == start.get(key) for key, x in inputs.items() if isinstance(x, float) and x)


_Read = Callable[[TableDescription, int], Any]


def _cells(
    description: Description, read: _Read, name: str = ""
) -> Iterator[tuple[CellName, str, Any]]:
    """Yields (cell name, kind, value) for each input, or for each cell of the table `name`."""
    for table in description.tables.values():
        for block in table.blocks:
            is_wanted = (table.name == name) if name else (block.kind == INPUT and table.is_tagged)
            if is_wanted:
                for cell in block.cells:
                    value = read(table, cell)
                    value = value if isinstance(value, float | str | None) else str(value)
                    yield table.name_of(cell), block.kind, value


def _figures(cells: list[tuple[CellName, str, Any]], file: str) -> Results:
    """Returns the cells' numbers by row and column. Raises `InputError` if any holds text."""
    for (number, row, column), _, value in cells:
        if isinstance(value, str):
            message = f"found {value} where a result should be. Run verify."
            raise InputError([Problem(True, file, message, table=number, row=row, column=column)])
    return {(row, column): value for (_, row, column), _, value in cells if value is not None}


def with_short_names(sides: Sequence[Side], short: ShortNames) -> list[Side]:
    """Copies the sides for a report that will be sent out, without the folders of their files."""
    return [
        replace(
            side, name=short[side.name], data=short[side.data], warnings=short.of(side.warnings)
        )
        for side in sides
    ]
