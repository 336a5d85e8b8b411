"""The commands, as functions. Warnings about inputs go through Python's `warnings`."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from builder.errors import Error, Notice, Problem, warnings_among
from cdcm._forecast import DRAWS, SEED
from cdcm._jobs.listener import Listener

if TYPE_CHECKING:
    from builder.tracing.trace_tree import Trace
    from builder.verifying.findings import Verification
    from cdcm._forecast.results import Forecast
    from cdcm._forecast.sensitivity import Sensitivity
    from cdcm._movement.results import Diff

File = str | PathLike[str]


def _path(file: File | None) -> Path | None:
    return None if file is None else Path(file)


@contextmanager
def _warning_the_caller() -> Iterator[Listener]:
    """Yields a listener for a job, and afterwards issues its warnings through `warnings.warn`."""
    listener = Listener()
    yield listener
    for problem in warnings_among(listener.warnings):
        warnings.warn(problem.full_message, stacklevel=4)


def build(
    data: File | None = None,
    *,
    rules: str | None = None,
    against: str | None = None,
    blank: bool = False,
    previous: File | None = None,
    carry: bool = False,
    year: str | None = None,
    out: File = "output",
    force: bool = False,
) -> Path:
    """Writes a workbook in the folder `out`, and returns its path."""
    from cdcm._jobs.build import BuildOptions, build

    options = BuildOptions(
        rules=rules,
        against=against,
        blank=blank,
        previous=_path(previous),
        carry=carry,
        year=None if year is None else str(year),
    )
    with _warning_the_caller() as listener:
        return build(
            [] if data is None else [Path(data)],
            options,
            out=Path(out),
            force=force,
            listener=listener,
        )[0]


def check(data: File, *, rules: str | None = None) -> list[Problem]:
    """Returns every error and warning in a file of inputs."""
    from cdcm._jobs.check import check

    return [problem for problem in check(Path(data), rules) if not isinstance(problem, Notice)]


def extract(
    data: File | None,
    to: File,
    *,
    rules: str | None = None,
    map: File | None = None,
    blank_map: bool = False,
    force: bool = False,
) -> Path:
    """Saves a file's inputs as CSV at `to`, and returns that path.

    With a `map`, it reads a workbook of any layout. With `blank_map`, it writes a map to fill in.
    """
    from cdcm._jobs.extract import extract

    with _warning_the_caller() as listener:
        extract(
            _path(data),
            Path(to),
            rules=rules,
            map=_path(map),
            blank_map=blank_map,
            force=force,
            listener=listener,
        )
    return Path(to)


def rules(rules: str | None = None, *, out: File | None = None, force: bool = False) -> str:
    """Returns text that lists the rule sets, or the tables of the rule set given.

    With `out`, it saves that rule set's whole method to an .html or .md file.
    """
    from cdcm._jobs import rules as job

    with _warning_the_caller() as listener:
        return job.rules(rules, out=_path(out), force=force, listener=listener)


def revision_tag(rules: str) -> str:
    """Returns a rule set's revision tag, which identifies its tables, labels and formulas."""
    from builder.binding.core import core_of
    from builder.language.rule_sets import typed_rules
    from rules.methodology import CDCM

    return core_of(typed_rules(CDCM, rules)).tag


def trace(
    book: File,
    cell: str,
    *,
    depth: int | None = None,
    dependents: bool = False,
    rules: str | None = None,
    against: str | None = None,
    by_table: bool = False,
    out: File | None = None,
    force: bool = False,
) -> Trace:
    """Traces a workbook's cell back to its inputs, or with `dependents` on to the prices.

    Give the cell as "Tariffs!D15" or as "table, row, column".
    """
    from cdcm._jobs.trace import trace

    return trace(
        Path(book),
        cell,
        depth=depth,
        dependents=dependents,
        by_table=by_table,
        rules=rules,
        against=against,
        out=_path(out),
        force=force,
        listener=Listener(),
    )


@overload
def verify(book: File, *, rules: str | None = None, against: str | None = None) -> Verification: ...


@overload
def verify(
    book: list[File] | tuple[File, ...], *, rules: str | None = None, against: str | None = None
) -> list[Verification]: ...


def verify(
    book: File | Iterable[File], *, rules: str | None = None, against: str | None = None
) -> Verification | list[Verification]:
    """Checks that nothing but inputs was altered in a workbook, and returns the findings.

    The rules come from its revision tag. A list of workbooks gives a list of results.
    """
    from cdcm._jobs.verify import verify

    if isinstance(book, str | PathLike):
        return verify(Path(book), rules, against)
    return [verify(path, rules, against) for path in _files(book) or ()]


def diff(
    old: File,
    new: File,
    *,
    data: File | None = None,
    old_rules: str | None = None,
    new_rules: str | None = None,
    out: File | None = None,
    force: bool = False,
) -> Diff:
    """Compares two rule sets, workbooks, data files or schedules, and returns the differences.

    With `out`, it also saves the comparison to that file.
    """
    from cdcm._jobs.diff import Argument, diff

    sides = Argument(fspath(old), old_rules), Argument(fspath(new), new_rules)
    with _warning_the_caller() as listener:
        return diff(*sides, data=_path(data), out=_path(out), force=force, listener=listener)


def _as_typed(settings: str | Iterable[str] | Mapping[Any, Any] | None) -> list[str]:
    """Returns input settings as `--set` takes them, so {1080: [1, 2]} gives ["1080=1, 2"]."""
    if not isinstance(settings, Mapping):
        is_one = isinstance(settings, str) or not isinstance(settings, Iterable | None)
        return [str(settings)] if is_one else list(map(str, settings or ()))

    def joined(parts: object) -> str:
        if isinstance(parts, Iterable) and not isinstance(parts, str):
            return ", ".join(map(str, parts))
        return str(parts)

    return [f"{joined(cell)}={joined(values)}" for cell, values in settings.items()]


def _files(given: File | Iterable[File] | None) -> list[Path] | None:
    """Returns one file or several as a list of paths, without Excel's lock files.

    None gives None, and an empty list raises `Error`.
    """
    from builder.files.opening import without_lock_files

    if given is None:
        return None
    files = [given] if isinstance(given, str | PathLike) else given
    if not (names := [fspath(file) for file in files]):
        raise Error("The list of data files is empty. For the invented example, give None.")
    return list(map(Path, without_lock_files(names)))


def impact(
    data: File | Iterable[File] | None = None,
    *,
    before: str | None = None,
    after: str | Iterable[str] | None = None,
    set: str | Iterable[str] | Mapping[Any, float | Iterable[float]] | None = None,
    after_data: File | Iterable[File] | None = None,
    out: File = "output",
    force: bool = False,
) -> tuple[Path, Path]:
    """Writes a study of who pays more or less, and returns its report's and workbook's paths.

    Each rule set in `after` is an option to compare. So is each value in `set`, such as {1080:
    [0.25, 0.5]}.
    """
    from cdcm._jobs.impact import impact

    with _warning_the_caller() as listener:
        page, workbook = impact(
            _files(data) or [],
            before=before,
            after=[after] if isinstance(after, str) else list(after or ()),
            set=_as_typed(set),
            after_data=_files(after_data),
            out=Path(out),
            force=force,
            listener=listener,
        )
    return page, workbook


def scenarios(
    file: File,
    data: File | None = None,
    *,
    rules: str | None = None,
    draws: int = DRAWS,
    seed: int = SEED,
    out: File | None = None,
    force: bool = False,
) -> Forecast:
    """Prices each scenario in a file, and returns the forecast.

    With `out`, it also writes a page and a workbook in that folder.
    """
    from cdcm._jobs.scenarios import scenarios

    with _warning_the_caller() as listener:
        return scenarios(
            Path(file),
            _path(data),
            rules=rules,
            draws=draws,
            seed=seed,
            out=_path(out),
            force=force,
            listener=listener,
        )


def sensitivity(
    price: str,
    data: File | None = None,
    *,
    rules: str | None = None,
    out: File | None = None,
    force: bool = False,
) -> Sensitivity:
    """Ranks the inputs by their effect on one price, given as "tariff, component".

    With `out`, it also saves the ranking to that file.
    """
    from cdcm._jobs.sensitivity import sensitivity

    with _warning_the_caller() as listener:
        return sensitivity(
            price, _path(data), rules=rules, out=_path(out), force=force, listener=listener
        )
