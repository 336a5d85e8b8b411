"""The commands, as functions. Warnings about inputs go through Python's `warnings`."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING

from builder.errors import Error, InputError, Notice, Problem, warnings_among
from builder.sweeping import DRAWS, SEED
from cdcm._product import PRODUCT

if TYPE_CHECKING:
    from builder.audit.findings import Verification
    from builder.audit.trace_tree import Trace
    from cdcm._forecast.results import Forecast
    from cdcm._forecast.sensitivity import Sensitivity
    from cdcm._movement.results import Diff

File = str | PathLike[str]


def _path(file: File | None) -> Path | None:
    return None if file is None else Path(file)


def _warn(problems: Iterable[Problem]) -> None:
    for problem in warnings_among(problems):
        warnings.warn(str(problem).removeprefix("warning: "), stacklevel=3)


def build(
    data: File | None = None,
    *,
    rules: str | None = None,
    against: str | None = None,
    blank: bool = False,
    previous: File | None = None,
    carry: bool = False,
    out: File = "output",
    force: bool = False,
) -> Path:
    """Writes a workbook in the folder `out`, and gives its path."""
    from cdcm._jobs.build import Maker, Order, Saver

    if blank and data is not None:
        raise Error("A blank workbook takes no data file.")
    made = Maker(Order(PRODUCT, rules, against, blank, _path(previous), carry)).make(_path(data))
    written = Saver(Path(out), [_path(data), _path(previous)], force).save(made, _path(data))
    _warn(made.problems)
    return written


def check(data: File, *, rules: str | None = None) -> list[Problem]:
    """Every error and warning in a file of inputs."""
    from builder.inputs.input_file import problems_in

    problems = problems_in(PRODUCT.methodology(), Path(data), PRODUCT.rules(rules))
    return [problem for problem in problems if not isinstance(problem, Notice)]


def extract(data: File | None, to: File, *, rules: str | None = None, force: bool = False) -> Path:
    """Saves the inputs as CSV, and gives the path."""
    from cdcm._jobs import extract as extracting

    _warn(extracting.extract(PRODUCT, _path(data), Path(to), rules, force))
    return Path(to)


def revision_tag(rules: str) -> str:
    """The tag of a rule set's tables, labels and formulas."""
    from builder.binding.core import core_of
    from builder.language.rule_sets import typed_rules

    return core_of(typed_rules(PRODUCT.methodology(), rules)).tag


def trace(
    book: File,
    cell: str,
    *,
    depth: int | None = None,
    dependents: bool = False,
    rules: str | None = None,
) -> Trace:
    """Explains a cell, given as "Tariffs!D15" or as "table, row, column"."""
    from cdcm._jobs import verify as auditing

    return auditing.trace(PRODUCT, Path(book), cell, depth, dependents, rules)


def verify(book: File, *, rules: str | None = None) -> Verification:
    """Holds a workbook to the rules of its revision tag, and reports each departure."""
    from cdcm._jobs import verify as auditing

    return auditing.verify(PRODUCT, Path(book), rules)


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
    """Compares two rule sets, workbooks, data files or schedules. With `out`, it saves that."""
    from builder.files.saving import save_unless_precious
    from cdcm._jobs import diff as diffing

    sides = diffing.Argument(fspath(old), old_rules), diffing.Argument(fspath(new), new_rules)
    comparison = diffing.diff(PRODUCT, *sides, _path(data))
    _warn(comparison.warnings)
    if out is not None:
        inputs = [Path(file) for file in (old, new, data) if file is not None]
        content = diffing.saved_form(PRODUCT, comparison, Path(out))
        save_unless_precious({Path(out): content}, inputs, force)
    return comparison.result


def _files(given: File | Iterable[File] | None) -> list[Path] | None:
    if given is None:
        return None
    if not (files := list(map(Path, [given] if isinstance(given, str | PathLike) else given))):
        raise Error("The list of data files is empty. For the invented example, give None.")
    return files


def impact(
    data: File | Iterable[File] | None = None,
    *,
    before: str | None = None,
    after: str | None = None,
    after_data: File | Iterable[File] | None = None,
    out: File = "output",
    force: bool = False,
) -> tuple[Path, Path]:
    """Writes an impact study, and gives the paths of its report and its workbook."""
    from cdcm._jobs.impact import Study

    files, later = _files(data) or [], _files(after_data)
    study = Study(PRODUCT, before, after)
    areas, unpaired = study.areas(files, later)
    if unpaired:
        raise InputError(unpaired)
    for file, partner in areas:
        _warn(study.add(file, partner))
    return study.save(Path(out), [*files, *(later or ())], force)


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
    """Prices each scenario in a file. With `out`, it writes a page and a workbook there."""
    from cdcm._jobs import scenarios as forecasting

    asked = Path(file), _path(data), rules, draws, seed
    result = forecasting.forecast(PRODUCT, *asked, is_for_page=out is not None)
    _warn([*result.warnings, *result.cautions])
    if out is not None:
        forecasting.save(PRODUCT, result, Path(out), force)
    return result


def sensitivity(
    price: str,
    data: File | None = None,
    *,
    rules: str | None = None,
    out: File | None = None,
    force: bool = False,
) -> Sensitivity:
    """Ranks inputs by their effect on "tariff, component". With `out`, it saves that."""
    from cdcm._jobs import sensitivity as ranking

    result = ranking.sensitivity(PRODUCT, price, _path(data), rules)
    _warn(result.warnings)
    if out is not None:
        ranking.save(PRODUCT, result, Path(out), False, force)
    return result
