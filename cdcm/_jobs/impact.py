"""`cdcm impact`: reports who pays more and who pays less, in each of many areas."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from builder.errors import Error, InputError, Problem, warnings_among
from builder.files.saving import sealed_page
from builder.language.rule_sets import RuleSet
from builder.workbook.writer import name_part
from cdcm._data.area_files import files_by_area
from cdcm._data.data_file import DataFile
from cdcm._data.file_names import ShortNames
from cdcm._data.rule_choice import Fallback, choose_rules, named_rules
from cdcm._jobs.listener import Listener
from cdcm._jobs.output_files import save
from cdcm._movement.areas import areas_of
from cdcm._movement.sides import Side, priced_side, sides_of_rules, with_short_names
from cdcm._pages.impact.page import page
from cdcm._pages.impact.workbook import workbook
from rules.methodology import CDCM

_FLAGS = "--before", "--after"
_OTHER_REMEDY = "Or give each side its own files, with --after-data."


def impact(
    data: Sequence[Path],
    *,
    before: str | None,
    after: str | None,
    after_data: Sequence[Path] | None,
    out: Path,
    force: bool,
    listener: Listener,
) -> list[Path]:
    """Writes the report and its workbook, unless no area can be priced."""
    # The report travels without the terminal, so every warning goes into it.
    if after_data is None:
        before, after = before or CDCM.base, after or CDCM.default
    elif not (data and after_data):
        raise Error("--after-data needs files on both sides: the earlier ones go before it.")
    by_area, warnings = files_by_area(data, after_data)
    files: Sequence[Sequence[Path | None]] = by_area if data else [[None]]
    listener.warn(warnings_among(warnings))
    for unpaired in (problem for problem in warnings if problem.is_error):
        listener.file_failed(InputError([unpaired]))
    named, pairs = [named_rules(before), named_rules(after)], []
    with listener.progress(len(files), "files") as advance:
        for paths in files:
            try:
                pairs.append(sides := _sides(paths, named))
            except InputError as error:
                listener.file_failed(error)
                warnings.append(
                    Problem(False, str(paths[0]), "it is left out, since it has errors.")
                )
            else:
                found = list(dict.fromkeys(_warnings(*sides)))
                listener.warn(found)
                warnings += warnings_among(found)
            advance(1)
    if not pairs:
        return []
    given = [*data, *(after_data or ())]
    short = ShortNames(map(str, given))
    areas = areas_of([with_short_names(sides, short) for sides in pairs])
    notes = [side.note for sides in pairs for side in sides if side.note]
    notes = list(dict.fromkeys([*notes, *map(str, short.of(warnings))]))
    names = areas[0].side_names if after_data else [rules.name for rules in named if rules]
    stem = "impact-" + "-to-".join(map(name_part, names))
    made = {
        out / f"{stem}.html": sealed_page(page(areas, notes)),
        out / f"{stem}.xlsx": workbook(areas, notes),
    }
    save(made, given, force, listener)
    return list(made)


def _sides(paths: Sequence[Path | None], named: Sequence[RuleSet | None]) -> list[Side]:
    """Prices one file under both rule sets, or each of two files under its own."""
    files = list(map(DataFile, paths))
    choices = [
        choose_rules(file, rules, Fallback.ITS_YEAR, flag)
        for file, rules, flag in zip((files[0], files[-1]), named, _FLAGS, strict=True)
    ]
    if len(files) == 1:
        return sides_of_rules(files[0], choices, _OTHER_REMEDY)
    return [priced_side(f.name, f, choice, "") for f, choice in zip(files, choices, strict=True)]


def _warnings(old: Side, new: Side) -> Iterator[Problem]:
    yield from (*old.warnings, *new.warnings)
    if old.data == new.data:
        was, now = (c.kwh(c.uses) / 1000 for c in (old.consumption, new.consumption) if c)
        if abs(now - was) > 0.001:
            message = (
                f"units billed change by {now - was:,.0f} MWh, since some are on tariffs that only "
                "one rule set has. That moves prices too. To move volumes between tariffs, give "
                "each side its own file, with --after-data."
            )
            yield Problem(False, new.data, message, 1053)
