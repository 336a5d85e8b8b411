"""The options that an impact study compares: rule sets, each with any figures set in it."""

import re
from collections.abc import Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from builder.binding.model import Model
from builder.binding.shape import CellName
from builder.errors import Error, quoted
from builder.files.cells import Cell
from builder.inputs.cell_names import cell_in_text, finder_for
from builder.inputs.checking import Settings
from builder.labels import exact
from builder.language.rule_sets import RuleSet
from builder.reading.cell_values import BadValue, NumberReader
from rules.units import RATIO, SHARE

# As many as a chart has colours for.
_MOST_OPTIONS = 8
_FORM = 'Write it as "TABLE, ROW, COLUMN=VALUE,VALUE", such as "1080=0.25,0.5".'


class Setting(NamedTuple):
    """A value that --set gives to one input. `name` is the input as the user typed it."""

    name: str
    value: float
    is_percentage: bool


class Option(NamedTuple):
    """One proposal in an impact study: a rule set, and any inputs that --set gives.

    If `rules` is None, each file is priced under the rules of its own year.
    """

    rules: RuleSet | None
    settings: tuple[Setting, ...]

    def figures_in(self, model: Model) -> Settings:
        """Returns the cell and value of each input that this option sets in a model.

        Raises `Error` if an input is named twice, cannot be set, or is out of range.
        """
        found = dict(_resolved(setting, model) for setting in self.settings)
        if len(found) < len(self.settings):
            raise Error("--set names one input twice. Give all its values at once, with commas.")
        return tuple(found.items())


def options_of(rule_sets: Sequence[RuleSet | None], typed: Sequence[str]) -> list[Option]:
    """Makes an option of each rule set, with each combination of the values that --set gives."""
    choices = [_settings(text) for text in typed]
    if (count := len(rule_sets) * prod(map(len, choices))) > _MOST_OPTIONS:
        raise Error(f"That makes {count:,} options, and one paper can compare {_MOST_OPTIONS}.")
    return [Option(rules, settings) for rules in rule_sets for settings in product(*choices)]


def _settings(text: str) -> list[Setting]:
    """Parses one --set argument, such as "1080=0.25,0.5", into a setting for each value."""
    name, _, listed = text.rpartition("=")
    values = [value.strip() for value in listed.split(",")]
    if not (name.strip() and all(values)):
        raise Error(f"--set {quoted(text)} is not understood. {_FORM}")
    if re.search(r"(?<![\d.])[1-9]\d{0,2},\d{3}(?!\d)", listed):
        raise Error(
            f"--set {quoted(text)}: its commas could part thousands or values. Leave commas out "
            "of numbers, and put a space after those between values."
        )
    if signed := next((value for value in values if re.match(r"\+.*%", value)), None):
        raise Error(
            f"--set {quoted(text)}: {signed} reads as a rise, but --set gives the new figure. "
            "Write that figure."
        )
    try:
        numbers = [NumberReader([]).read(Cell(value)) or 0.0 for value in values]
    except BadValue as error:
        raise Error(f"--set {quoted(text)}: found {error}; wanted a number.") from None
    if len(set(numbers)) < len(numbers):
        raise Error(f"--set {quoted(text)} gives a value twice. Write 0.5, and not 0,5.")
    return [Setting(name.strip(), n, "%" in x) for n, x in zip(numbers, values, strict=True)]


def _resolved(setting: Setting, model: Model) -> tuple[CellName, float]:
    """Returns the cell that a setting names, with its value. Raises `Error` if either is unfit."""
    start = f"--set {quoted(setting.name)}, under {model.name}"
    try:
        number, cell = cell_in_text(
            setting.name, (finder_for(t, model) for t in model.tables.values())
        )
    except Error as error:
        raise Error(f"{start}: {error}") from None
    table = model.by_number[number]
    if (entry := table.entries.get(cell)) is None or entry.allowed is None:
        raise Error(f"{start}: that cell is not a number that users type, so it cannot be set.")
    if model.is_report(table):
        raise Error(f"{start}: no price depends on that input.")
    unit = table.units[cell].name
    if setting.is_percentage and not (entry.allowed.is_ratio or unit in (RATIO.name, SHARE.name)):
        raise Error(
            f"{start}: that input is in {unit}, so a percentage is unclear. Write the figure."
        )
    if not entry.allowed.admits(setting.value):
        raise Error(f"{start}: found {exact(setting.value)}; wanted {entry.allowed}.")
    return table.name_of(cell), setting.value
