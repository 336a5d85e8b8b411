"""Works out what the two sides of a comparison are, and compares them."""

import os
import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from builder.binding.model import model_of
from builder.errors import Error, InputError, OtherYear, Problem
from builder.files.saving import sealed_page
from builder.inputs.input_file import DataFile, stand_in
from builder.inputs.layout_matching import OtherLayoutError
from builder.language.rule_sets import RuleSet
from builder.workbook.description import describe
from builder.workbook.layout import layout_of
from cdcm._jobs.product import Product
from cdcm._jobs.show import as_json
from cdcm._movement.comparison import as_published, compare
from cdcm._movement.results import Diff
from cdcm._movement.sides import Side, file_side, priced_side
from cdcm._movement.text_report import diff_text


class Argument(NamedTuple):
    """A rule set or a file, as typed, with any rules that the user gave for a file."""

    text: str
    rules: str | None

    @property
    def is_file(self) -> bool:
        if self.text.lower().endswith(".py") or ".py+" in self.text:
            return False
        return os.path.isfile(self.text) or bool(re.search(r"[/\\]|\.\w+$", self.text))


class Comparison(NamedTuple):
    result: Diff
    old: Side
    new: Side

    @property
    def warnings(self) -> list[Problem]:
        return list(dict.fromkeys([*self.old.warnings, *self.new.warnings]))


def diff(product: Product, old: Argument, new: Argument, data: Path | None) -> Comparison:
    method, arguments = product.methodology(), (old, new)
    if data and (old.is_file or new.is_file):
        raise Error("--data is for comparing two rule sets. A workbook or data file has its own.")
    if not (old.is_file or new.is_file) and (old.rules or new.rules):
        raise Error("--rules is for comparing files. Here the rule sets are already named.")
    files = [DataFile(method, Path(a.text)) if a.is_file else None for a in arguments]
    shared = files[0] or files[1] or DataFile(method, data)
    # Read once, a private amendment that both sides have is the same amendment on each.
    typed = {
        text: product.rules(text) for text in {a.rules if a.is_file else a.text for a in arguments}
    }
    rule_sets = [typed[a.rules if a.is_file else a.text] for a in arguments]
    notes: list[str] = []
    sides = []
    for n, (argument, file, rules) in enumerate(zip(arguments, files, rule_sets, strict=True)):
        if file is None:
            assert rules
            other = rule_sets[1 - n] or shared.rules_for(None)
            sides.append(
                _rules_side(
                    argument.text, shared, shared.rules_for(rules), shared.rules_for(other), notes
                )
            )
        else:
            sides.append(_file_side(file, rules, ("--old-rules", "--new-rules")[n]))
    earlier, later = sides if all(side.description for side in sides) else as_published(*sides)
    result = compare(earlier, later, method.roles, notes)
    if shared.path is None and any(cause.by_table for cause in result.causes):
        result.notes.append("The invented example has other figures for each of these rule sets.")
    return Comparison(result, earlier, later)


def _file_side(file: DataFile, rules: RuleSet | None, flag: str) -> Side:
    try:
        return file_side(file, rules)
    except OtherLayoutError as error:
        problems = [replace(p, message=p.message.replace("--rules", flag)) for p in error.problems]
        raise InputError(problems) from None


def _rules_side(
    name: str, data: DataFile, rules: RuleSet, other: RuleSet, notes: list[str]
) -> Side:
    try:
        side = priced_side(name, data, rules)
    except OtherLayoutError as error:
        relaid, note = stand_in(error, data, rules, other)
        notes.append(note)
        side = priced_side(name, data, relaid)
        side.model = model_of(rules)
        side.description = describe(layout_of(side.model))
    # Other rules than the year's are the very point of comparing rule sets.
    side.warnings = [warning for warning in side.warnings if not isinstance(warning, OtherYear)]
    return side


def saved_form(
    product: Product,
    comparison: Comparison,
    path: Path,
    is_json: bool = False,
    is_brief: bool = False,
) -> bytes:
    """A page, a workbook or JSON if the file's name says so, and otherwise text."""
    result = comparison.result
    if path.suffix.lower() in (".html", ".htm"):
        return sealed_page(product.pages().movement_note(comparison))
    if path.suffix.lower() == ".xlsx":
        from cdcm._movement.workbook_report import diff_workbook

        return diff_workbook(result)
    if is_json or path.suffix.lower() == ".json":
        return as_json(result).encode()
    return (diff_text(result, is_brief) + "\n").encode()
