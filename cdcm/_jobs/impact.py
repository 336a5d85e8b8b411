"""Runs an impact study: a before and an after, side by side, for each of many areas."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from builder.calculation.outcome import Outcome
from builder.errors import Error, OtherYear, Problem, warnings_among
from builder.files.saving import save_unless_precious, sealed_page
from builder.inputs.checking import Loaded
from builder.inputs.input_file import DataFile, stand_in
from builder.inputs.layout_matching import OtherLayoutError
from builder.language.rule_sets import RuleSet
from builder.workbook.writer import name_part
from cdcm._data.file_pairs import paired_files
from cdcm._data.years import year_in, year_name
from cdcm._jobs.product import Product

_OTHER_LAYOUT = (
    "Name rules that suit it with --before and --after, or give each side its own files with "
    "--after-data."
)


class Case(NamedTuple):
    """One area. With no `before`, the model of `after` holds both rule sets."""

    after: Outcome
    before: Outcome | None = None

    @property
    def side_names(self) -> tuple[str, str]:
        """Their years if those differ, and otherwise their rules."""
        model = self.after.model
        if self.before is None:
            assert model.against
            return model.against.name, model.rules.name
        old, new = (year_in(outcome.identity[1]) for outcome in (self.before, self.after))
        if old and new and old != new:
            return year_name(old), year_name(new)
        return self.before.model.rules.name, model.rules.name


class Study:
    def __init__(self, product: Product, before: str | None, after: str | None) -> None:
        self._product, self._method = product, product.methodology()
        self._before, self._after = product.rules(before), product.rules(after)
        self._names: tuple[str, str] | None = None
        self.cases: list[Case] = []
        # The report travels without the terminal, so every warning goes into it.
        self.notes: list[str] = []

    def areas(
        self, files: Sequence[Path], later: Sequence[Path] | None
    ) -> tuple[Sequence[tuple[Path | None, Path | None]], list[Problem]]:
        """Each area's file or files, and an error for each file that has no partner."""
        if later is None:
            return [(file, None) for file in files] or [(None, None)], []
        if not (files and later):
            raise Error("--after-data needs files on both sides: the earlier ones go before it.")
        pairs, problems = paired_files(self._method, files, later)
        self.notes += map(str, problems)
        return pairs, problems

    def add(self, path: Path | None, later: Path | None = None) -> list[Problem]:
        """Prices one area's two sides, and gives the warnings about them."""
        try:
            return self._add(DataFile(self._method, path), later)
        except OtherLayoutError as error:
            raise error.advising(_OTHER_LAYOUT) from None

    def _add(self, data: DataFile, later: Path | None) -> list[Problem]:
        if later is None:
            outcome, warnings = self._under_both(data)
            self.cases.append(Case(outcome))
        else:
            old = _under_own(data, self._before)
            outcome, warnings = _under_own(DataFile(self._method, later), self._after)
            self.cases.append(Case(outcome, old.outcome))
            warnings = [w for w in [*old.warnings, *warnings] if not isinstance(w, OtherYear)]
        notes = [*outcome.model.notes, *map(str, warnings_among(warnings))]
        self.notes += [note for note in dict.fromkeys(notes) if note not in self.notes]
        return warnings

    def _under_both(self, data: DataFile) -> Loaded:
        before = self._before or self._product.rules(self._method.base)
        after = self._after or self._product.rules(self._method.default)
        assert before
        assert after
        self._names = before.name, after.name
        try:
            return data.load(after, before)
        except OtherLayoutError as error:
            relaid, note = stand_in(error, data, data.rules_for(after), data.rules_for(before))
            loaded = data.load(relaid, before)
            self.notes.append(note)
            return loaded

    def save(self, folder: Path, inputs: Sequence[Path], force: bool) -> tuple[Path, Path]:
        page, workbook = self._product.pages().impact_study(self.cases, self.notes)
        before, after = map(name_part, self._names or self.cases[0].side_names)
        stem = f"impact-{before}-to-{after}"
        paths = folder / f"{stem}.html", folder / f"{stem}.xlsx"
        save_unless_precious({paths[0]: sealed_page(page), paths[1]: workbook}, inputs, force)
        return paths


def _under_own(data: DataFile, typed: RuleSet | None) -> Loaded:
    return data.load(typed or (None if data.is_our_workbook else data.rules_of_its_year()))
