"""`cdcm impact`: reports who pays more and who pays less, in each of many areas."""

from __future__ import annotations

import re
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from builder.binding.model import model_of
from builder.binding.review import REVIEW_NUMBER
from builder.errors import Defaulted, Error, InputError, LeftOut, Problem, warnings_among
from builder.files.saving import sealed_page
from builder.labels import exact, listed
from builder.language.rule_sets import RuleSet
from builder.workbook.writer import name_part
from cdcm._data.area_files import files_by_area
from cdcm._data.data_file import DataFile
from cdcm._data.file_names import ShortNames
from cdcm._data.rule_choice import Fallback, choose_rules, parse_rules
from cdcm._jobs.listener import Listener
from cdcm._jobs.output_files import save
from cdcm._movement.areas import Area, areas_of
from cdcm._movement.options import Option, options_of
from cdcm._movement.sides import (
    Side,
    priced_side,
    rules_for_its_rows,
    side_of_rules,
    with_short_names,
)
from cdcm._pages.impact.page import page
from cdcm._pages.impact.workbook import workbook
from cdcm._pages.options.page import options_page
from cdcm._pages.options.workbook import options_workbook
from rules.methodology import CDCM

_OTHER_REMEDY = "Or give each side its own files, with --after-data."
_LONGEST_NAME = 215
_Pair = tuple[Side, Side]


class _Advice(Problem):
    """A warning for whoever runs the study, which its readers could do nothing with."""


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
    """Writes the report and its workbook, unless no area can be priced."""
    if after_data is not None and not (data and after_data):
        raise Error("--after-data needs files on both sides: the earlier ones go before it.")
    if after_data is None and (after or not set):
        before, after = before or CDCM.base, after or [CDCM.default]
    # A figure that is set with no change of rules is set under the earlier ones.
    texts: list[str | None] = [*dict.fromkeys(after)] or [None if after_data else before]
    read = {text: parse_rules(text) for text in dict.fromkeys([before, *texts])}
    options = options_of([read[text] for text in texts], set)
    by_area, warnings = files_by_area(data, after_data)
    files: Sequence[Sequence[Path | None]] = by_area if data else [[None]]
    listener.warn(warnings_among(warnings))
    for unpaired in (problem for problem in warnings if problem.is_error):
        listener.file_failed(InputError([unpaired]))
    priced: list[list[_Pair]] = []
    with listener.progress(len(files), "files") as advance:
        for paths in files:
            try:
                priced.append(pairs := list(_pairs(paths, read[before], options)))
            except InputError as error:
                listener.file_failed(error)
                warnings.append(
                    Problem(False, str(paths[0]), "it is left out, since it has errors.")
                )
            else:
                found = _true_of_the_study(pairs)
                listener.warn(found)
                warnings += _for_readers(found, pairs)
            advance(1)
    if not priced:
        return []
    given = [*data, *(after_data or ())]
    short = ShortNames(map(str, given))
    studies = [
        areas_of([with_short_names(pair, short) for pair in pairs])
        for pairs in zip(*priced, strict=True)
    ]
    notes = [side.note for pairs in priced for pair in pairs for side in pair if side.note]
    notes = list(dict.fromkeys([*notes, *_each_once(short.of(warnings))]))
    if len(studies) == 1:
        text, book = page(studies[0], notes), workbook(studies[0], notes)
    else:
        text, book = options_page(studies, notes), options_workbook(studies, notes)
    stem = _stem(studies, None if after_data else [read[before], *(o.rules for o in options)])
    made = {out / f"{stem}.html": sealed_page(text), out / f"{stem}.xlsx": book}
    save(made, given, force, listener)
    return list(made)


def _pairs(
    paths: Sequence[Path | None], before: RuleSet | None, options: Sequence[Option]
) -> Iterator[_Pair]:
    """Prices one area under each option. The options share an earlier side wherever they can."""
    files = list(map(DataFile, paths))
    first, last = files[0], files[-1]
    start = choose_rules(first, before, Fallback.ITS_YEAR, "--before")
    ends = [choose_rules(last, option.rules, Fallback.ITS_YEAR, "--after") for option in options]
    first.example_for = {name for choice in (start, *ends) for name in choice.rules.names}
    earlier: dict[str, Side] = {}
    for option, choice in zip(options, ends, strict=True):
        rules = (
            choice.rules
            if first is not last
            else rules_for_its_rows(last, choice.rules, start.rules)
        )
        end = choice._replace(settings=option.figures_in(model_of(rules)))
        key = rules_for_its_rows(first, start.rules, end.rules).name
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


def _true_of_the_study(pairs: Sequence[_Pair]) -> list[Problem]:
    """Lists an area's warnings. A figure that some option uses is not called unused."""
    asked = {t.number for _, new in pairs if new.model for t in new.model.core.proposed_inputs}
    unused = {*asked, REVIEW_NUMBER} if asked and pairs[0][0].data == pairs[0][1].data else set()
    found = dict.fromkeys(warning for pair in pairs for warning in _warnings(*pair))
    in_use = [
        w for _, new in pairs for w in new.warnings if new.model and w.table in new.model.by_number
    ]
    return [w for w in found if not (isinstance(w, LeftOut) and w.table in unused) or w in in_use]


def _warnings(old: Side, new: Side) -> Iterator[Problem]:
    yield from (*old.warnings, *new.warnings)
    if old.data == new.data and not new.settings:
        was, now = (c.kwh(c.uses) / 1000 for c in (old.consumption, new.consumption) if c)
        if abs(now - was) > 0.001:
            message = (
                f"units billed change by {now - was:,.0f} MWh, since some are on tariffs that only "
                "one rule set has. That moves prices too."
            )
            yield Problem(False, new.data, message, 1053)
            advice = (
                "to move volumes between tariffs, give each side its own file, with --after-data."
            )
            yield _Advice(False, "", advice)


def _for_readers(warnings: Iterable[Problem], pairs: Sequence[_Pair]) -> list[Problem]:
    """Leaves out what is meant for an amendment's author. The paper shows defaults in a table."""
    about_code = [w for pair in pairs for s in pair if s.model for w in s.model.core.warnings]
    shown = (w for w in warnings_among(warnings) if not isinstance(w, _Advice | Defaulted))
    return [warning for warning in shown if warning not in about_code]


def _each_once(warnings: Iterable[Problem]) -> Iterator[str]:
    """Gives one warning for all the files that draw it, though its figures may differ."""
    alike: dict[object, list[Problem]] = {}
    for warning in dict.fromkeys(warnings):
        words = re.sub(r"-?\d[\d,.]*", "", warning.message)
        alike.setdefault(replace(warning, file="", message=words), []).append(warning)
    for first, *others in alike.values():
        files = list(dict.fromkeys(each.file for each in (first, *others)))
        if len(files) <= len(others):
            yield from map(str, (first, *others))
        elif all(other.message == first.message for other in others):
            yield str(replace(first, file=listed(files, 14)))
        else:
            yield f"{first} So too, with their own figures, for {listed(files[1:], 14)}."


def _stem(studies: Sequence[Sequence[Area]], named: Sequence[RuleSet | None] | None) -> str:
    """Names the files after both sides, and after every value that was set."""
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
