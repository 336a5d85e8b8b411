"""Builds workbooks, for one dataset or for many."""

import gc
import os
from collections import deque
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from builder.binding.model import model_of
from builder.commands.product import Product
from builder.errors import Error, InputError, Problem
from builder.files.saving import save_unless_precious
from builder.inputs.checking import Loaded
from builder.inputs.loading import EXAMPLE, DataFile, blank
from builder.workbook.writer import file_name, model_workbook

# Another process pays for its start only once it has a few workbooks to write.
_DATASETS_PER_PROCESS = 2
_MOST_PROCESSES = 4


class Order(NamedTuple):
    product: Product
    rules: str | None
    against: str | None
    is_blank: bool = False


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

    def make(self, path: Path | None) -> Made:
        if self._has_made_one:
            # XlsxWriter leaves cycles behind, and the command line seldom collects.
            gc.collect(1)
        self._has_made_one = True
        try:
            data = DataFile(self.order.product.methodology(), path)
            if self.order.is_blank:
                model = model_of(self._rules or data.rules_for(None), self._against)
                stem, loaded = "blank", Loaded(blank(model), model.core.warnings)
            else:
                stem, loaded = path.stem if path else EXAMPLE, data.load(self._rules, self._against)
        except InputError as error:
            return Made("", b"", error.problems)
        outcome, warnings = loaded
        return Made(file_name(stem, outcome), model_workbook(outcome), warnings)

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
