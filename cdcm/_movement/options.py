"""The options that an impact study compares: rule sets, each with any figures set in it."""

import re
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from builder.binding.model import Model
from builder.errors import Error, quoted
from builder.files.cells import Cell
from builder.inputs.checking import Settings
from builder.labels import exact
from builder.language.rule_sets import RuleSet
from builder.reading.cell_values import BadValue, NumberReader
from builder.tracing.cell_names import table_cell_named
from builder.workbook.description import describe

# As many as a chart has colours for.
_MOST_OPTIONS = 8
_FORM = 'Write it as "TABLE, ROW, COLUMN=VALUE,VALUE", such as "1080=0.25,0.5".'


class Setting(NamedTuple):
    """A value for one input, which is named as the user typed it."""

    name: str
    value: float


class Option(NamedTuple):
    """One proposal. With no rules, each file is priced under those of its own year."""

    rules: RuleSet | None
    settings: tuple[Setting, ...]

    def figures_in(self, model: Model) -> Settings:
        """Finds the inputs that it sets. Each must be a number's cell, and the value in range."""
        found = dict(_resolved(setting, model) for setting in self.settings)
        if len(found) < len(self.settings):
            raise Error("--set names one input twice. Give all its values at once, with commas.")
        return tuple(found.items())


def options_of(rule_sets: Sequence[RuleSet | None], typed: Sequence[str]) -> list[Option]:
    """Makes an option of each rule set, with each combination of the values that --set gives."""
    choices = list(product(*(list(_settings(text)) for text in typed)))
    if (count := len(rule_sets) * len(choices)) > _MOST_OPTIONS:
        raise Error(f"That makes {count} options, and one paper can compare {_MOST_OPTIONS}.")
    return [Option(rules, settings) for rules in rule_sets for settings in choices]


def _settings(text: str) -> Iterator[Setting]:
    name, _, listed = text.rpartition("=")
    values = [value.strip() for value in listed.split(",")]
    if not (name.strip() and all(values)):
        raise Error(f"--set {quoted(text)} is not understood. {_FORM}")
    if re.search(r"(?:^|,)[-+]?[1-9]\d{0,2},\d{3}(?:,|$)", listed) and ", " not in listed:
        raise Error(
            f"--set {quoted(text)}: its commas could part thousands or values. Leave commas out "
            "of numbers, and put a space after those between values."
        )
    try:
        numbers = [NumberReader([]).read(Cell(value)) or 0.0 for value in values]
    except BadValue as error:
        raise Error(f"--set {quoted(text)}: found {error}; wanted a number.") from None
    if len(set(numbers)) < len(numbers):
        raise Error(f"--set {quoted(text)} gives a value twice. Write 0.5, and not 0,5.")
    return (Setting(name.strip(), number) for number in numbers)


def _resolved(setting: Setting, model: Model) -> tuple[tuple[int, str, str], float]:
    start = f"--set {quoted(setting.name)}, under {model.name}"
    try:
        described, cell = table_cell_named(setting.name, describe(model).tables.values())
    except Error as error:
        raise Error(f"{start}: {error}") from None
    table = model.by_number[described.number]
    if (entry := table.entries.get(cell)) is None or entry.allowed is None:
        raise Error(f"{start}: that cell is not a number that users type, so it cannot be set.")
    if model.is_report(table):
        raise Error(f"{start}: no price depends on that input.")
    if not entry.allowed.admits(setting.value):
        raise Error(f"{start}: found {exact(setting.value)}; wanted {entry.allowed}.")
    return (table.number, *table.labels_at(cell)), setting.value
