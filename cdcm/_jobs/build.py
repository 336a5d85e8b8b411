"""`cdcm build`: writes a live workbook for each file of inputs."""

from __future__ import annotations

import gc
import re
from collections.abc import Sequence
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple

from builder.binding.model import model_of
from builder.errors import Error, InputError, Notice, Problem
from builder.inputs.built_in import EXAMPLE, blank
from builder.inputs.checking import Loaded
from builder.language.rule_sets import RuleSet
from builder.workbook.writer import file_name, model_workbook
from cdcm._data.checklist import Checklist
from cdcm._data.data_file import DataFile
from cdcm._data.index_warnings import checklist_in, lines_for_index
from cdcm._data.loading import is_year_read_live, load
from cdcm._data.new_year import in_year, rules_to_move_to, wanted_year
from cdcm._data.rule_choice import YEAR_COLUMN, YEAR_TABLE, choose_rules, named_rules
from cdcm._jobs.listener import Listener
from cdcm._jobs.output_files import save
from cdcm._jobs.parallel import in_parallel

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
    """Writes a workbook for each file, or with none for the invented example."""
    _refuse_clashing_flags(data, options)
    paths: Sequence[Path | None] = data or [None]
    # A private amendment may have been edited since the last call. Its mistakes show here, once.
    _rule_sets.cache_clear()
    _rule_sets(options)
    # By the workbook's name. Windows and macOS take names that differ only in case for one file.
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
    """Reads the rules once in each process, however many files it builds."""
    named, against = named_rules(options.rules), named_rules(options.against)
    if options.year is not None:
        year = wanted_year(options.year)
        named = named if named and not named.is_auto else rules_to_move_to(year, named)
    return named, against


def _one_of_many(options: BuildOptions, path: Path | None) -> _Workbook:
    # XlsxWriter leaves cycles behind, and the command line seldom collects.
    gc.collect(1)
    return _workbook(options, path)


def _workbook(options: BuildOptions, path: Path | None) -> _Workbook:
    try:
        data = DataFile(path)
        outcome, warnings = _inputs(options, data)
        notes = None
        if data.book and data.is_our_workbook:
            from builder.audit.kept_notes import kept_notes
            from builder.audit.users_work import left_behind

            notes, dropped = kept_notes(data.book, outcome)
            warnings = [*warnings, *dropped, *left_behind(data.book, outcome.model)]
    except InputError as error:
        return _Workbook("", b"", error.problems)
    stem = "blank" if options.blank else path.stem if path else EXAMPLE
    for_index = list(lines_for_index(warning for warning in warnings if warning.file == data.name))
    if (
        data.book
        and outcome.inputs.get("unfilled", [None])[0]
        and not any(isinstance(w, Checklist) for w in warnings)
    ):
        for_index += lines_for_index([Checklist.of(data.name, checklist_in(data.book))])
    if options.year:
        stem = _TRAILING_YEAR.sub("", stem)
    if not (options.blank or is_year_read_live(outcome)):
        message = (
            "the workbook's own checks can read it only in the form 2027/28, so they will warn."
        )
        warnings.append(Notice(False, data.name, message, table=YEAR_TABLE, column=YEAR_COLUMN))
    return _Workbook(file_name(stem, outcome), model_workbook(outcome, for_index, notes), warnings)


def _inputs(options: BuildOptions, data: DataFile) -> Loaded:
    named, against = _rule_sets(options)
    year = wanted_year(options.year) if options.year else None
    if options.blank:
        model = model_of(named or choose_rules(data, None).rules, against)
        loaded = Loaded(blank(model), list(model.core.warnings))
    else:
        choice, against = choose_rules(data, named), against and choose_rules(data, against).rules
        if options.carry or (year and data.path):
            from cdcm._jobs.moved_inputs import carried_into

            return carried_into(model_of(choice.rules, against), data, year, options.previous)
        loaded = load(data, choice, against)
    if year:
        loaded = loaded._replace(outcome=in_year(loaded.outcome, year))
    if options.previous:
        from cdcm._movement.last_years_prices import with_last_prices

        loaded = with_last_prices(loaded, options.previous)
    if (year or options.previous) and not options.blank:
        loaded = loaded._replace(
            warnings=list(dict.fromkeys([*loaded.warnings, *loaded.outcome.problems()]))
        )
    return loaded
