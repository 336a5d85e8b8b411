"""Builds workbooks, for one dataset or for many."""

import gc
import os
from collections import deque
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from builder.binding.model import model_of
from builder.calculation.outcome import Outcome
from builder.errors import Carried, Error, InputError, Problem, quoted
from builder.files.saving import save_unless_precious
from builder.inputs.built_in import EXAMPLE, blank
from builder.inputs.checking import Loaded
from builder.inputs.input_file import DataFile
from builder.workbook.writer import file_name, model_workbook
from cdcm._data.index_warnings import remarks_from
from cdcm._data.years import years_of
from cdcm._jobs.product import Product

# Another process pays for its start only once it has a few workbooks to write.
_DATASETS_PER_PROCESS = 2
_MOST_PROCESSES = 4


class Order(NamedTuple):
    product: Product
    rules: str | None
    against: str | None
    is_blank: bool = False
    previous: Path | None = None
    is_carried: bool = False


class Made(NamedTuple):
    """A workbook that is not yet saved. It has no content if its problems include an error."""

    name: str
    content: bytes
    problems: Sequence[Problem]


class Maker:
    def __init__(self, order: Order) -> None:
        self.order, product = order, order.product
        self._rules, self._against = product.rules(order.rules), product.rules(order.against)
        self._has_made_one = False
        if order.is_carried and (order.is_blank or order.rules is None):
            raise Error("--carry moves a file's inputs to other rules. Name those with --rules.")

    def make(self, path: Path | None) -> Made:
        if self._has_made_one:
            # XlsxWriter leaves cycles behind, and the command line seldom collects.
            gc.collect(1)
        self._has_made_one = True
        try:
            data = DataFile(self.order.product.methodology(), path)
            loaded = self._loaded(data)
            if self.order.previous:
                from cdcm._data.last_years_prices import with_last_prices

                loaded = with_last_prices(loaded, self.order.previous)
            outcome, warnings = loaded
            notes = None
            if data.book and data.is_our_workbook:
                from builder.audit.users_work import analysts_work

                notes, lost = analysts_work(data.book, outcome.model)
                warnings = [*warnings, *lost]
        except InputError as error:
            return Made("", b"", error.problems)
        stem = "blank" if self.order.is_blank else path.stem if path else EXAMPLE
        own = [warning for warning in warnings if warning.file == data.name]
        content = model_workbook(outcome, remarks_from(own), notes)
        return Made(file_name(stem, outcome), content, warnings)

    def _loaded(self, data: DataFile) -> Loaded:
        if self.order.is_blank:
            model = model_of(self._rules or data.rules_for(None), self._against)
            return Loaded(blank(model), model.core.warnings)
        if not self.order.is_carried:
            return data.load(self._rules, self._against)
        from builder.inputs.carrying import carried

        rules = data.rules_for(self._rules)
        old, warnings = data.load(data.rules_to_read_it(), is_priced=False)
        outcome, listing = carried(old, model_of(rules, self._against))
        year = _to_change(data, outcome, is_previous_given=bool(self.order.previous))
        return Loaded(outcome, [*year, *outcome.model.core.warnings, *warnings, *listing])

    def make_each(self, paths: Sequence[Path | None]) -> Iterator[Made]:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        processes = min(cores or 1, _MOST_PROCESSES, len(paths) // _DATASETS_PER_PROCESS)
        if processes < 2:
            yield from map(self.make, paths)
            return
        from concurrent.futures import Future, ProcessPoolExecutor
        from concurrent.futures.process import BrokenProcessPool

        try:
            pool = ProcessPoolExecutor(processes)
        except (OSError, NotImplementedError):
            yield from map(self.make, paths)
            return
        try:
            # Only a few ahead, so that finished workbooks do not pile up in memory.
            ahead: deque[Future[Made]] = deque()
            for path in paths:
                ahead.append(pool.submit(_make_in_worker, self.order, path))
                if len(ahead) > 2 * processes:
                    yield ahead.popleft().result()
            yield from (future.result() for future in ahead)
        except BrokenProcessPool as error:
            raise Error("A process that was building workbooks was stopped.") from error
        finally:
            pool.shutdown(cancel_futures=True)


def _to_change(data: DataFile, carried: Outcome, is_previous_given: bool) -> Iterator[Problem]:
    """What still belongs to the year that the inputs came from."""
    model, rules = carried.model, carried.model.rules
    for warning in data.about_its_year(rules, is_named=True):
        years = years_of(rules) or "no year"
        message = f"found {quoted(data.identity[1])}, and {rules.name} is for {years}. Change it."
        yield Problem(False, data.name, message, warning.table, None, warning.column)
        last = model.tables.get(model.methodology.explaining.last_prices)
        if last and carried.is_filled_in(last) and not is_previous_given:
            message = "it still has the prices from before that year. Renew them with --previous."
            yield Carried(False, data.name, message, last.number)


_maker_in_worker = cache(Maker)


def _make_in_worker(order: Order, path: Path | None) -> Made:
    return _maker_in_worker(order).make(path)


class Saver:
    """Saves one run's workbooks in a folder, none over another or over the run's inputs."""

    def __init__(self, folder: Path, inputs: Sequence[Path | None], force: bool) -> None:
        self._folder, self._force = folder, force
        self._inputs = [path for path in inputs if path]
        self._taken: dict[str, Path | None] = {}

    def save(self, made: Made, source: Path | None) -> Path:
        if not made.content:
            raise InputError(made.problems)
        # Windows and macOS take names that differ only in case for one file.
        first = self._taken.setdefault(made.name.casefold(), source)
        if first != source:
            raise Error(
                f"{source}: its workbook would be {made.name}, like that of {first}, so it was "
                "not written. Rename one of them, or build it into another folder."
            )
        path = self._folder / made.name
        save_unless_precious({path: made.content}, self._inputs, self._force)
        return path
