"""`cdcm diff`: compares two rule sets, workbooks, data files or schedules."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import NamedTuple

from builder.errors import Error
from cdcm._data.data_file import DataFile
from cdcm._data.rule_choice import choose_rules, parse_rules
from cdcm._jobs.listener import Listener
from cdcm._jobs.output_files import HTML, JSON, TEXT, XLSX, as_json, content_for_ending, save
from cdcm._movement.comparison import Comparison, comparable_with_schedule, compare, for_sending_out
from cdcm._movement.results import Diff
from cdcm._movement.sides import Side, file_side, side_of_rules, sides_of_rules
from cdcm._pages.comparison.text import diff_text


class Argument(NamedTuple):
    """A rule set or a file, as typed, with any rules that the user gave for a file."""

    text: str
    rules: str | None

    @property
    def is_file(self) -> bool:
        """Whether the text names a file to compare. An amendment's .py file counts as rules."""
        if self.text.lower().endswith(".py") or ".py+" in self.text:
            return False
        return os.path.isfile(self.text) or bool(re.search(r"[/\\]|\.\w+$", self.text))


def diff(
    old: Argument,
    new: Argument,
    *,
    data: Path | None,
    out: Path | None,
    format: str = "text",
    brief: bool = False,
    force: bool,
    listener: Listener,
) -> Diff:
    """Compares two sides, and returns their differences.

    With `out`, it also saves them, in the format that the file's ending asks for.
    """
    sides = _sides(old, new, data)
    earlier, later = (
        sides if all(side.description for side in sides) else comparable_with_schedule(*sides)
    )
    comparison = Comparison(result := compare(earlier, later), earlier, later)
    listener.warn(comparison.warnings)
    if out:
        content = content_for_ending(
            out,
            {
                HTML: lambda: _page(for_sending_out(comparison)),
                XLSX: lambda: _workbook(for_sending_out(comparison)),
                JSON: lambda: as_json(result),
                TEXT: lambda: as_json(result) if format == "json" else diff_text(result, brief),
            },
        )
        save(content, [Path(old.text), Path(new.text), data], force, listener)
    return result


def _sides(old: Argument, new: Argument, data: Path | None) -> list[Side]:
    """Reads or prices the two arguments, and returns the old side and the new."""
    if data and (old.is_file or new.is_file):
        raise Error("--data is for comparing two rule sets. A workbook or data file has its own.")
    if not (old.is_file or new.is_file) and (old.rules or new.rules):
        raise Error("--rules is for comparing files. Here the rule sets are already named.")
    files = [DataFile(Path(side.text)) if side.is_file else None for side in (old, new)]
    # Parse equal texts once, so that both sides share the very same private amendment.
    texts = [side.rules if side.is_file else side.text for side in (old, new)]
    read = {text: parse_rules(text) for text in dict.fromkeys(texts)}
    named = [read[text] for text in texts]
    shared = files[0] or files[1] or DataFile(data)
    if not any(files):
        return sides_of_rules(shared, [choose_rules(shared, rules) for rules in named])
    # A rule set that is compared with a file is priced on that file's inputs.
    return [
        file_side(file, rules, flag)
        if file
        else side_of_rules(shared, choose_rules(shared, rules), choose_rules(shared, other).rules)
        for file, rules, other, flag in zip(
            files, named, reversed(named), ("--old-rules", "--new-rules"), strict=True
        )
    ]


def _page(comparison: Comparison) -> str:
    """Returns HTML: an impact paper if only the rules differ, and otherwise a movement note."""
    from cdcm._movement.areas import areas_of, have_same_inputs
    from cdcm._pages.impact import page as paper
    from cdcm._pages.impact.cautions import cautions
    from cdcm._pages.note import page as note

    result, old, new = comparison
    is_priced = not (result.why_missing or result.alterations)
    if is_priced and result.rules and have_same_inputs(old, new):
        return paper.page(areas := areas_of([[old, new]]), cautions([areas]), result)
    return note.page(comparison)


def _workbook(comparison: Comparison) -> bytes:
    from cdcm._pages.comparison.workbook import diff_workbook

    return diff_workbook(comparison.result)
