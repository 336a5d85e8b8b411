"""The faults that users can cause and mend. Commands print these without a traceback."""

from collections.abc import Iterable
from dataclasses import dataclass, field


class Error(Exception):
    """Something that the user asked for cannot be done. The message says why."""


class RuleError(Error):
    """A rule set is unknown, or a rule or amendment has a mistake."""


@dataclass(frozen=True)
class Problem:
    """One thing wrong with a file of inputs. An error stops the work; a warning does not."""

    is_error: bool
    file: str
    message: str
    table: int | None = None
    row: str | None = None
    column: str | None = None

    @property
    def placed_message(self) -> str:
        """The message, preceded by its table, row and column but not by the file's name."""
        place = [] if self.table is None else [f"table {self.table}"]
        for word, label in (("row", self.row), ("column", self.column)):
            if label is not None:
                place.append(f"{word} {quoted(label)}")
        return ": ".join(filter(None, [", ".join(place), self.message]))

    @property
    def full_message(self) -> str:
        """The message, preceded by its file, table, row and column."""
        return ": ".join(filter(None, [self.file, self.placed_message]))

    def __str__(self) -> str:
        kind = "error" if self.is_error else "note" if isinstance(self, Notice) else "warning"
        return f"{kind}: {self.full_message}"


class Notice(Problem):
    """A note that tells the user what a command chose. Nothing is wrong."""


@dataclass(frozen=True)
class LeftOut(Problem):
    """A warning that part of a file was not used, so no price reflects it."""

    # A few words that name what was left out, for the line that gives a command's verdict.
    what: str = field(default="", compare=False, kw_only=True)


@dataclass(frozen=True)
class Flagged(Problem):
    """An error or a warning from a check in the rules, about one row that fails the check."""

    # The check's title.
    check: str = field(default="", compare=False, kw_only=True)


class Defaulted(Problem):
    """A warning that a file lacks a figure, so a private amendment's default was used."""


@dataclass(frozen=True)
class NotKept(Problem):
    """A warning about something of the user's that a rebuild could not keep."""

    # The message with fewer cells named, for where there is little room, or "" if it is short.
    brief: str = field(default="", compare=False, kw_only=True)


class OtherPrices(Problem):
    """A warning that a workbook shows prices which its inputs do not give."""


def warnings_among(problems: Iterable[Problem]) -> list[Problem]:
    """Returns the problems that are warnings, leaving out errors and notices."""
    return [p for p in problems if not (p.is_error or isinstance(p, Notice))]


class InputError(Error):
    """Inputs cannot be used. `problems` holds every error and warning that was found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def unreadable(file: str, message: str) -> InputError:
    """Returns the error to raise for a fault in a whole file, and not in one of its tables."""
    return InputError([Problem(True, file, message)])


def quoted(text: str, longest: int = 100) -> str:
    """Returns a user's text in double quotes, on one line, cut short after `longest` characters."""
    shown = "".join(c if c.isprintable() else " " for c in text[:longest])
    return f'"{shown}..."' if len(text) > longest else f'"{shown}"'
