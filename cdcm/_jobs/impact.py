"""`cdcm impact`: reports who pays more and who pays less, in each of many areas."""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from builder.binding.model import model_of
from builder.errors import Error, InputError, Problem, warnings_among
from builder.files.saving import sealed_page
from builder.labels import exact, listed
from builder.language.rule_sets import RuleSet
from builder.workbook.writer import name_part
from cdcm._data.area_files import Mispaired, area_of, files_by_area
from cdcm._data.data_file import DataFile
from cdcm._data.file_names import ShortNames
from cdcm._data.rule_choice import Fallback, choose_rules, parse_rules
from cdcm._jobs.listener import Listener
from cdcm._jobs.output_files import save
from cdcm._movement.areas import Area, areas_of
from cdcm._movement.options import Option, options_of
from cdcm._movement.other_causes import other_causes
from cdcm._movement.sides import (
    Side,
    priced_side,
    rules_fitting_table_1001,
    side_of_rules,
    with_short_names,
)
from cdcm._pages.impact.cautions import Refusal, cautions
from cdcm._pages.impact.naming import mixed_years
from cdcm._pages.impact.page import page
from cdcm._pages.impact.workbook import workbook
from cdcm._pages.options.page import options_page
from cdcm._pages.options.workbook import options_workbook
from rules.methodology import CDCM

_OTHER_REMEDY = "Or give each side its own files, with --after-data."
_LONGEST_NAME = 215
_Pair = tuple[Side, Side]


def impact(
    data: Sequence[Path],
    *,
    before: str | None,
    after: Sequence[str],
    set: Sequence[str] = (),
    after_data: Sequence[Path] | None,
    out: Path,
    force: bool,
    listener: Listener,
) -> list[Path]:
    """Writes an impact study as a page and a workbook, and returns their paths.

    If no area can be priced, it writes nothing and returns [].
    """
    if after_data is not None and not (data and after_data):
        raise Error("--after-data needs files on both sides: the earlier ones go before it.")
    if after_data is None and (after or not set):
        before, after = before or CDCM.base, after or [CDCM.default]
    # With --set but no --after or --after-data, the later side keeps the earlier rules.
    texts: list[str | None] = [*dict.fromkeys(after)] or [None if after_data else before]
    read = {text: parse_rules(text) for text in dict.fromkeys([before, *texts])}
    options = options_of([read[text] for text in texts], set)
    by_area, warnings = files_by_area(data, after_data)
    files: Sequence[Sequence[Path | None]] = by_area if data else [[None]]
    listener.warn(warnings_among(warnings))
    about_pairs = [w.for_readers for w in warnings if isinstance(w, Mispaired)]
    refusals: list[Refusal] = []

    for unpaired in (problem for problem in warnings if problem.is_error):
        listener.file_failed(InputError([unpaired]))
        reason = replace(unpaired, message="it has inputs for only one of the two sides.")
        refusals.append(Refusal(area_of(Path(unpaired.file)), reason))
    priced: list[list[_Pair]] = []
    with listener.progress(len(files), "files") as advance:
        for paths in files:
            try:
                priced.append(pairs := list(_pairs(paths, read[before], options)))
            except InputError as error:
                listener.file_failed(error)
                warnings.append(first := next(p for p in error.problems if p.is_error))
                refusals.append(Refusal(area_of(paths[0]), first))
            else:
                found = dict.fromkeys(w for pair in pairs for side in pair for w in side.warnings)
                listener.warn(found)
                warnings += warnings_among(found)
            advance(1)
    if not priced:
        return []
    given = [*data, *(after_data or ())]
    short = ShortNames(map(str, given))
    studies = [
        areas_of([with_short_names(pair, short) for pair in pairs])
        for pairs in zip(*priced, strict=True)
    ]
    listener.warn(dict.fromkeys(w for areas in studies for w in _other_causes(areas)))
    if mixed := mixed_years(studies[0]):
        listener.warn([Problem(False, "--after-data", mixed)])
        about_pairs.append(mixed)
    caveats = cautions(studies, refusals, about_pairs)
    notes = _each_once(short.of(warnings))
    if len(studies) == 1:
        text, book = page(studies[0], caveats), workbook(studies[0], caveats, notes)
    else:
        text, book = options_page(studies, caveats), options_workbook(studies, caveats, notes)
    stem = _stem(studies, None if after_data else [read[before], *(o.rules for o in options)])
    made = {out / f"{stem}.html": sealed_page(text), out / f"{stem}.xlsx": book}
    save(made, given, force, listener)
    return list(made)


def _pairs(
    paths: Sequence[Path | None], before: RuleSet | None, options: Sequence[Option]
) -> Iterator[_Pair]:
    """Yields one area's (earlier, later) sides under each option.

    `paths` is one file for both sides, or a file for each. Options share an earlier side if they
    can.
    """
    files = list(map(DataFile, paths))
    first, last = files[0], files[-1]
    start = choose_rules(first, before, Fallback.ITS_YEAR, "--before")
    ends = [choose_rules(last, option.rules, Fallback.ITS_YEAR, "--after") for option in options]
    first.example_for = {name for choice in (start, *ends) for name in choice.rules.names}
    if first is last:
        start = start.beside(*(end.rules for end in ends))
        ends = [end.beside(*(other.rules for other in ends)) for end in ends]
    earlier: dict[str, Side] = {}
    for option, choice in zip(options, ends, strict=True):
        rules = (
            choice.rules
            if first is not last
            else rules_fitting_table_1001(last, choice.rules, start.rules)
        )
        end = choice._replace(settings=option.figures_in(model_of(rules)))
        key = rules_fitting_table_1001(first, start.rules, end.rules).name
        if key not in earlier:
            earlier[key] = (
                side_of_rules(first, start, end.rules, _OTHER_REMEDY)
                if first is last
                else priced_side(first.name, first, start, "")
            )
        try:
            if first is last:
                yield earlier[key], side_of_rules(last, end, start.rules, _OTHER_REMEDY)
            else:
                yield earlier[key], priced_side(last.name, last, end, "")
        except InputError as error:
            if not (options[1:] or option.settings):
                raise
            values = [f"{name} at {exact(value)}" for name, value, _ in option.settings]
            which = f"That is under {' with '.join([end.rules.name, *values])}."
            raise InputError([*error.problems, Problem(False, last.name, which)]) from None


def _other_causes(areas: Sequence[Area]) -> Iterator[Problem]:
    """Yields a warning for each thing besides the rules that moves an area's figures."""
    for area in areas:
        yield from (Problem(False, area.new.data, f"{words}.") for words in other_causes(area))
        if area.mwh_on_one_side_only:
            message = (
                f"units billed change by {area.mwh_on_one_side_only:,.0f} MWh. Say where they go "
                "with merged(), or give each side its own file, with --after-data."
            )
            yield Problem(False, area.new.data, message, 1053)


def _each_once(problems: Iterable[Problem]) -> list[str]:
    """Returns a line for each distinct problem, naming all the files that have it."""
    files: dict[Problem, dict[str, None]] = {}
    for problem in problems:
        files.setdefault(replace(problem, file=""), {})[problem.file] = None
    return [str(replace(problem, file=listed(list(names)))) for problem, names in files.items()]


def _stem(studies: Sequence[Sequence[Area]], named: Sequence[RuleSet | None] | None) -> str:
    """Returns the study's file name without its ending, made from both sides and any --set."""
    firsts = [areas[0] for areas in studies]
    sides = [firsts[0].side_names[0], *(area.side_names[1] for area in firsts)]
    if named and all(named):
        sides = [rules.name for rules in named if rules]
    afters = "-or-".join(dict.fromkeys(map(name_part, sides[1:])))
    stem = f"impact-{name_part(sides[0])}-to-{afters}"
    for each in zip(*(area.new.settings for area in firsts), strict=True):
        (number, row, column), model = each[0][0], firsts[0].new.model
        has_one_cell = model and len(model.by_number[number].entries) == 1
        name = str(number) if has_one_cell else name_part(f"{number} {row[:30]} {column[:30]}")
        values = dict.fromkeys(exact(value).replace("-", "minus") for _, value in each)
        stem += f"-{name}-at-{'_'.join(values).replace(',', '')}"
    if len(stem) > _LONGEST_NAME:
        stem = f"{stem[:_LONGEST_NAME]}-{zlib.crc32(stem.encode()):08x}"
    return stem
