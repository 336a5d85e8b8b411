"""Runs an impact study: two rule sets, side by side, on each of many datasets."""

from collections.abc import Sequence
from pathlib import Path

from builder.calculation.outcome import Outcome
from builder.commands.product import Product
from builder.errors import Problem
from builder.files.saving import save_unless_precious, sealed_page
from builder.inputs.loading import DataFile, stand_in
from builder.inputs.other_rules import OtherLayoutError
from builder.workbook.writer import name_part


class Study:
    def __init__(self, product: Product, before: str | None, after: str | None) -> None:
        self._product, method = product, product.methodology()
        earlier, later = (
            product.rules(before or method.base),
            product.rules(after or method.default),
        )
        assert earlier
        assert later
        self._before, self._after = earlier, later
        self.outcomes: list[Outcome] = []
        self.notes: list[str] = []

    def add(self, path: Path | None) -> list[Problem]:
        """Prices one dataset under both rule sets, and gives the warnings about it."""
        data, after = DataFile(self._product.methodology(), path), self._after
        try:
            outcome, warnings = data.load(after, self._before)
        except OtherLayoutError as error:
            relaid, note = stand_in(error, data, after, self._before)
            outcome, warnings = data.load(relaid, self._before)
            self.notes.append(note)
        self.outcomes.append(outcome)
        self.notes += [note for note in outcome.model.notes if note not in self.notes]
        # The report travels without the terminal, so what the checks flag goes into it.
        self.notes += map(str, outcome.problems())
        return warnings

    def save(self, folder: Path, inputs: Sequence[Path], force: bool) -> tuple[Path, Path]:
        page, workbook = self._product.impact_study(self.outcomes, self.notes)
        stem = f"impact-{name_part(self._before.name)}-to-{name_part(self._after.name)}"
        paths = folder / f"{stem}.html", folder / f"{stem}.xlsx"
        save_unless_precious({paths[0]: sealed_page(page), paths[1]: workbook}, inputs, force)
        return paths
