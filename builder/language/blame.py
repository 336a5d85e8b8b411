"""Turns whatever a rule raises into a message with its table, file and line."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import TracebackType

from builder.errors import RuleError


class PlacedRuleError(RuleError):
    """A mistake in a rule, whose message already gives the file and line."""

    # The file with the mistake, the table or axis concerned, and what is wrong.
    file = subject = reason = ""


# A file of rules, and the number of a line in it.
SourceLine = tuple[str, int]


def caller() -> SourceLine:
    """Returns the file and line from which the current function was called.

    If `f` calls `caller()`, the result is the line that called `f`.
    """
    frame = sys._getframe(2)
    return frame.f_code.co_filename, frame.f_lineno


def source_line_of(rule: Callable[..., object]) -> SourceLine:
    """Returns the file and line at which a function is defined."""
    return rule.__code__.co_filename, rule.__code__.co_firstlineno


def rule_error(subject: str, source_line: SourceLine, message: str) -> PlacedRuleError:
    """Makes the error for a mistake in a rule, starting with its file, line and subject."""
    file, line = source_line
    ending = "" if message.endswith((".", "?")) else "."
    parts = [f"{os.path.basename(file)}, line {line}", subject, message + ending]
    error = PlacedRuleError(": ".join(filter(None, parts)))
    error.file, error.subject, error.reason = file, subject, message
    return error


def _last_line_in(file: str, traceback: TracebackType | None) -> int | None:
    """Returns the number of the traceback's innermost line in this file, or None if it has none."""
    line = None
    while traceback:
        if traceback.tb_frame.f_code.co_filename == file:
            line = traceback.tb_lineno
        traceback = traceback.tb_next
    return line


@contextmanager
def blaming(subject: str, source_line: SourceLine) -> Iterator[None]:
    """Reports anything that is raised inside as a mistake in a rule, with its file and line.

    Rules are users' code, so no traceback should come of them.
    """
    file, line = source_line
    try:
        yield
    except PlacedRuleError:
        raise
    except SyntaxError as error:
        raise rule_error(subject, (file, error.lineno or line), error.msg) from error
    except (Exception, SystemExit) as error:
        kind = "" if isinstance(error, RuleError) else f"{type(error).__name__}: "
        line = _last_line_in(file, error.__traceback__) or line
        raise rule_error(subject, (file, line), f"{kind}{error}") from error
