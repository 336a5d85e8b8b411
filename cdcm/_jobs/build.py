"""`cdcm build`: writes a live workbook for each file of inputs."""

from __future__ import annotations

import gc
import re
from collections.abc import Sequence
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple

from builder.binding.model import model_of
from builder.calculation.outcome import Outcome
from builder.errors import Error, InputError, Notice, Problem
from builder.inputs.built_in import EXAMPLE, blank
from builder.inputs.checking import Loaded
from builder.language.rule_sets import RuleSet
from builder.workbook.notes_sheet import UsersWork
from builder.workbook.writer import file_name, model_workbook
from cdcm._data.data_file import DataFile
from cdcm._data.index_warnings import lines_for_index, with_lasting_lines
from cdcm._data.loading import UNREAD_YEAR, LoadedFile, can_workbook_read_year, load
from cdcm._data.rule_choice import (
    YEAR_COLUMN,
    YEAR_TABLE,
    choose_rules,
    has_late_figures,
    parse_rules,
)
from cdcm._jobs.listener import Listener
from cdcm._jobs.output_files import save
from cdcm._jobs.parallel import in_parallel
from cdcm._rollover.movement_cautions import doubts_about_impact, doubts_about_kept_prices
from cdcm._rollover.new_year import LAST_PRICES, NewYear, rules_to_move_to, set_year, wanted_year

_TRAILING_YEAR = re.compile(r"[-_ ]20\d\d[-_ ](?:20)?\d\d$")


class BuildOptions(NamedTuple):
    """The flags of `cdcm build` that decide what goes into each workbook."""

    rules: str | None = None
    against: str | None = None
    blank: bool = False
    previous: Path | None = None
    carry: bool = False
    year: str | None = None


class _Workbook(NamedTuple):
    """A workbook that is not yet saved. It has no content if its problems include an error."""

    name: str
    content: bytes
    problems: Sequence[Problem]


def build(
    data: Sequence[Path], options: BuildOptions, *, out: Path, force: bool, listener: Listener
) -> list[Path]:
    """Writes a workbook for each file, and returns the paths written.

    With no files, it writes one for the invented example, or a blank one.
    """
    _refuse_clashing_flags(data, options)
    paths: Sequence[Path | None] = data or [None]
    # Read the rules afresh, since a private amendment may have been edited since the last call.
    # Doing so here reports a mistake in them once, and not for each file.
    _rule_sets.cache_clear()
    _rule_sets(options)
    # Each workbook's data file. Names are case-folded, since Windows and macOS ignore case.
    sources: dict[str, Path | None] = {}
    written = []
    with listener.progress(len(paths), "files") as advance:
        made = in_parallel(partial(_one_of_many if len(paths) > 1 else _workbook, options), paths)
        for path, book in zip(paths, made, strict=True):
            try:
                if not book.content:
                    raise InputError(book.problems)
                if (first := sources.setdefault(book.name.casefold(), path)) != path:
                    raise Error(
                        f"{path}: its workbook would be {book.name}, like that of {first}, so it "
                        "was not written. Rename one of them, or build it into another folder."
                    )
                listener.warn(book.problems)
                save({out / book.name: book.content}, [*paths, options.previous], force, listener)
                written.append(out / book.name)
            except Error as error:
                listener.file_failed(error)
            advance(1)
    return written


def _refuse_clashing_flags(data: Sequence[Path], options: BuildOptions) -> None:
    if options.blank and data:
        raise Error("--blank leaves the inputs empty, so it takes no data file.")
    if options.previous and len(data) > 1:
        raise Error("--previous gives one area's prices, so it goes with one data file.")
    if options.carry and (options.blank or not (options.rules or options.year)):
        raise Error("--carry moves a file's inputs to other rules. Name those with --rules.")


@lru_cache(maxsize=1)
def _rule_sets(options: BuildOptions) -> tuple[RuleSet | None, RuleSet | None]:
    """Returns the rule sets that --rules and --against name. A bad --year raises `Error`.

    The result is cached, so each process reads the rules once for all its files.
    """
    if options.year is not None:
        wanted_year(options.year)
    return parse_rules(options.rules), parse_rules(options.against)


def _one_of_many(options: BuildOptions, path: Path | None) -> _Workbook:
    """Builds one workbook of a batch, after freeing the memory of the last."""
    # XlsxWriter leaves reference cycles, and the command line seldom runs the garbage collector.
    gc.collect(1)
    return _workbook(options, path)


def _workbook(options: BuildOptions, path: Path | None) -> _Workbook:
    """Builds one file's workbook in memory. Errors in its inputs are returned, not raised."""
    try:
        data = DataFile(path)
        outcome, warnings = _inputs(options, data)
        is_new_year = any(isinstance(warning, NewYear) for warning in warnings)
        kept, lost = _users_work(data, outcome, is_new_year)
    except InputError as error:
        return _Workbook("", b"", error.problems)
    warnings = list(dict.fromkeys([*warnings, *lost, *doubts_about_impact(outcome)]))
    if not (is_new_year or options.previous):
        warnings += doubts_about_kept_prices(outcome, data)
    if not (options.blank or data.is_our_workbook or can_workbook_read_year(outcome)):
        warnings.append(Notice(False, data.name, UNREAD_YEAR, YEAR_TABLE, column=YEAR_COLUMN))
    for_index = list(lines_for_index(warning for warning in warnings if warning.file == data.name))
    if data.book and data.is_our_workbook and not is_new_year:
        for_index = with_lasting_lines(for_index, data.book, bool(options.previous))
    stem = "blank" if options.blank else path.stem if path else EXAMPLE
    name = file_name(_TRAILING_YEAR.sub("", stem) if options.year else stem, outcome)
    return _Workbook(name, model_workbook(outcome, for_index, kept), warnings)


def _inputs(options: BuildOptions, data: DataFile) -> Loaded:
    """Returns the inputs for one workbook, with their warnings.

    It applies --blank, --carry, --year and --previous.
    """
    named, against = _rule_sets(options)
    year = wanted_year(options.year) if options.year else None
    if year and (named is None or named.is_auto):
        named = rules_to_move_to(
            year, named, keeps_late_adders=data.year == year and has_late_figures(data)
        )
    choice, against = choose_rules(data, named), against and choose_rules(data, against).rules
    if options.carry or (year and data.path):
        from cdcm._rollover.rollover import move_file

        return move_file(data, choice.rules, year, against, options.previous)
    if options.blank:
        model = model_of(choice.rules, against)
        loaded = LoadedFile(blank(model), list(model.core.warnings))
    else:
        loaded = load(data, choice, against, replaced_tables=[LAST_PRICES] * bool(options.previous))
    if year:
        loaded = loaded._replace(outcome=set_year(loaded.outcome, year))
    if options.previous:
        from cdcm._rollover.rollover import with_last_year

        outcome, cautions = with_last_year(loaded.outcome, options.previous)
        loaded = loaded._replace(outcome=outcome, file_warnings=loaded.file_warnings + cautions)
    return Loaded(loaded.outcome, loaded.file_warnings if options.blank else loaded.warnings)


def _users_work(
    data: DataFile, outcome: Outcome, is_new_year: bool
) -> tuple[UsersWork, list[Problem]]:
    """Returns the Notes and typed formulas to keep from a workbook that cdcm built.

    It also returns a warning for whatever cannot be kept. Any other file has nothing to keep.
    """
    if not (data.book and data.is_our_workbook):
        return UsersWork(), []

    from builder.rebuilding.kept_work import kept_work

    return kept_work(data.book, data.source_for(outcome.model), outcome, is_new_year)
