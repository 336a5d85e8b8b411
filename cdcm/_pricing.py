"""Calculates prices from Python, without writing a workbook."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from builder.errors import InputError, Notice, Problem

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from builder.sweeping.sweep import Sweep
    from cdcm._data.loading import LoadedFile


class Pricing:
    """The values of every table, for one rule set and one set of inputs. `price` returns one."""

    def __init__(self, loaded: LoadedFile) -> None:
        self._loaded, self._outcome = loaded, loaded.outcome

    @property
    def rules(self) -> str:
        """The name of the rule set."""
        return self._outcome.model.name

    @property
    def tag(self) -> str:
        """The rule set's revision tag."""
        return self._outcome.model.tag

    @property
    def warnings(self) -> list[Problem]:
        """The warnings about the file, and then those from the checks on these inputs."""
        return [problem for problem in self._loaded.warnings if not isinstance(problem, Notice)]

    @property
    def prices(self) -> dict[str, dict[str, float]]:
        """The prices by tariff and then component. A component that a tariff lacks is left out."""
        rows = self._outcome.rows(self._outcome.model.methodology.roles.prices)
        return {
            tariff: {component: value for component, value in row.items() if value is not None}
            for tariff, row in rows.items()
        }

    def table(self, table: int | str) -> dict[str, dict[str, float | str | None]]:
        """Returns a table's values by row label and then column label. An empty cell is None.

        Give the table's number or name. Raises `InputError` if the table has an error.
        """
        found = self._outcome.model.table(table)
        if errors := [problem for problem in self._outcome.problems([found]) if problem.is_error]:
            raise InputError(errors)
        return self._outcome.rows(found.name)

    def with_inputs(
        self, changes: Mapping[tuple[int | str, str, str], float | str | None]
    ) -> Pricing:
        """Returns a new pricing with these inputs changed, each keyed by (table, row, column).

        A table's only row or column can be given as "". The changes are checked as a file is.
        """
        from builder.inputs.overrides import replace_and_check_inputs
        from cdcm._data.loading import LoadedFile

        return Pricing(
            LoadedFile(replace_and_check_inputs(self._outcome, changes), self._loaded.file_warnings)
        )

    def sweep(self, changes: Mapping[tuple[int | str, str, str], ArrayLike]) -> Sweep:
        """Prices many scenarios at once, given each changed input's values across the scenarios.

        A single value applies to every scenario. The prices are those that `with_inputs` would
        give. A scenario that fails does not stop the others.
        """
        from builder.sweeping.sweep import Sweep

        return Sweep(self._outcome, changes)


def price(
    data: str | PathLike[str] | None = None,
    *,
    rules: str | None = None,
    inputs: Mapping[tuple[int | str, str, str], float | str | None] | None = None,
) -> Pricing:
    """Calculates every table for a file of inputs, as `cdcm show` does, and returns the values.

    `inputs` changes inputs as `Pricing.with_inputs` does. The changes come before any pricing, so
    they can mend a file that would fail.
    """
    from cdcm._data.loading import load_path

    loaded = load_path(None if data is None else Path(data), rules, is_priced=not inputs)
    if inputs:
        from builder.inputs.overrides import replace_and_check_inputs

        loaded = loaded._replace(
            outcome=replace_and_check_inputs(loaded.outcome, inputs, is_unchecked=True)
        )
    return Pricing(loaded)
