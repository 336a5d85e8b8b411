"""Hands each command's arguments to its job, and prints the result.

A command imports its job only when it runs, since start-up is much of a command's time.
"""

from __future__ import annotations

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence

from builder.errors import Error, warnings_among
from builder.files.opening import without_lock_files
from builder.labels import counted, listed
from cdcm._cli.parser import make_parser
from cdcm._cli.terminal import Terminal, prepare_streams, report, say, say_exactly, warn
from cdcm._cli.wildcards import one_path, paths

DONE, FOUND, REFUSED, INTERRUPTED = 0, 1, 2, 130


def run(arguments: Sequence[str]) -> int:
    """Runs one command line, and returns its exit status."""
    prepare_streams()
    parser = make_parser()
    options, rest = parser.parse_known_args(without_lock_files(arguments))
    _take_late_files(options, rest, parser)
    for flag, (*dropped, last) in getattr(options, "given", {}).items():
        if flag and (others := [str(value) for value in dropped if value != last]):
            warn([f"warning: {flag} is given twice, so {last} is used, and not {listed(others)}."])
    try:
        return _COMMANDS[options.command](options, Terminal())
    except Error as error:
        report(error)
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        # Python would try the dead stream again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            warn([f"error: cannot write the results: {error.strerror or error}."])
    return REFUSED


def _take_late_files(options: Namespace, rest: list[str], parser: ArgumentParser) -> None:
    """Adds to `options` any files that follow a flag, as in `show 1 --rules R DATA`.

    argparse leaves those files in `rest`. Anything else in `rest` is a usage error.
    """
    name = "book" if options.command == "verify" else "data"
    data = getattr(options, name, "")
    has_room = isinstance(data, list) or (
        data is None and len(rest) == 1 and options.command != "diff"
    )
    if rest and (not has_room or any(argument.startswith("-") for argument in rest)):
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    if rest:
        setattr(options, name, data + rest if isinstance(data, list) else one_path(rest[0]))


def _say_as(result: object, form: str, as_text: Callable[[], str] | None = None) -> None:
    """Prints a result as JSON or as text. The text comes from `as_text`, if that is given."""
    from cdcm._jobs.output_files import as_json

    say(as_json(result) if form == "json" else as_text() if as_text else result)


def _status(terminal: Terminal, files: int) -> int:
    """Returns the exit status, after saying how many files failed if there were several."""
    if terminal.failures and files > 1:
        warn([f"error: {terminal.failures} of {counted(files, 'file')} could not be used."])
    return REFUSED if terminal.failures else DONE


def _build(options: Namespace, terminal: Terminal) -> int:
    from cdcm._jobs.build import BuildOptions, build

    wanted = BuildOptions(**{name: getattr(options, name) for name in BuildOptions._fields})
    build(
        files := paths(options.data),
        wanted,
        out=options.out,
        force=options.force,
        listener=terminal,
    )
    return _status(terminal, len(files))


def _show(options: Namespace, terminal: Terminal) -> int:
    from cdcm._jobs.show import show

    text = show(
        options.table, options.data, rules=options.rules, format=options.format, listener=terminal
    )
    (say_exactly if options.format == "csv" else say)(text)
    return DONE


def _rules(options: Namespace, terminal: Terminal) -> int:
    from cdcm._jobs.rules import rules

    listing = rules(options.rules, out=options.out, force=options.force, listener=terminal)
    if not options.out:
        say(listing)
    return DONE


def _check(options: Namespace, _: Terminal) -> int:
    from cdcm._jobs.check import check

    status = DONE
    for path in paths(options.data):
        problems = check(path, options.rules)
        errors = sum(problem.is_error for problem in problems)
        warnings = len(warnings_among(problems))
        counts = f"{counted(errors, 'error')}, {counted(warnings, 'warning')}"
        say("\n".join([*map(str, problems), f"{path}: {counts if errors or warnings else 'OK'}"]))
        status = REFUSED if errors else status
    return status


def _extract(options: Namespace, terminal: Terminal) -> int:
    from cdcm._jobs.extract import extract

    extract(
        options.data,
        options.to,
        rules=options.rules,
        map=options.map,
        blank_map=options.blank_map,
        force=options.force,
        listener=terminal,
    )
    return DONE


def _trace(options: Namespace, terminal: Terminal) -> int:
    from cdcm._jobs.trace import trace

    result = trace(
        options.book,
        ", ".join(options.cell),
        depth=options.depth,
        dependents=options.dependents,
        by_table=options.by_table,
        against=options.against,
        rules=options.rules,
        out=options.out,
        format=options.format,
        force=options.force,
        listener=terminal,
    )
    if not options.out:
        _say_as(result, options.format)
    return DONE


def _verify(options: Namespace, terminal: Terminal) -> int:
    from cdcm._jobs.verify import verify

    books, results, is_sound = paths(options.book), list[object](), True
    for book in books:
        try:
            results.append(result := verify(book, options.rules, options.against))
        except Error as error:
            if len(books) == 1:
                raise
            terminal.file_failed(error)
            results.append({"file": str(book), "sound": False, "error": str(error)})
            line = f"{book}: NOT VERIFIED: it cannot be read."
        else:
            is_sound &= result.sound
            line = result.in_brief
        if len(books) > 1 and options.format == "text":
            say(line)
    if len(books) == 1 or options.format == "json":
        _say_as(results if len(books) > 1 else results[0], options.format)
    return _status(terminal, len(books)) or (DONE if is_sound else FOUND)


def _diff(options: Namespace, terminal: Terminal) -> int:
    from cdcm._jobs.diff import Argument, diff
    from cdcm._pages.comparison.text import diff_text, rules_text

    old = Argument(options.old, options.old_rules or options.rules)
    new = Argument(options.new, options.new_rules or options.rules)
    result = diff(
        old,
        new,
        data=options.data,
        out=options.out,
        format=options.format,
        brief=options.brief,
        force=options.force,
        listener=terminal,
    )
    if not options.out:
        is_about_prices = old.is_file or new.is_file or options.data or options.brief
        _say_as(
            result,
            options.format,
            lambda: diff_text(result, options.brief) if is_about_prices else rules_text(result),
        )
    return FOUND if result.differs else DONE


def _impact(options: Namespace, terminal: Terminal) -> int:
    from cdcm._jobs.impact import impact

    files, later = paths(options.data), options.after_data and paths(options.after_data)
    impact(
        files,
        before=options.before,
        after=options.after or [],
        set=options.set or [],
        after_data=later,
        out=options.out,
        force=options.force,
        listener=terminal,
    )
    return _status(terminal, len(files) + len(later or ()))


def _scenarios(options: Namespace, terminal: Terminal) -> int:
    from cdcm._jobs.scenarios import forecast_csv, scenarios

    result = scenarios(
        options.file,
        options.data,
        rules=options.rules,
        draws=options.draws,
        seed=options.seed,
        out=None if options.format == "csv" else options.out,
        force=options.force,
        listener=terminal,
    )
    if options.format == "csv":
        say_exactly(forecast_csv(result))
    return DONE


def _sensitivity(options: Namespace, terminal: Terminal) -> int:
    from cdcm._jobs.sensitivity import sensitivity, sensitivity_text

    result = sensitivity(
        options.price,
        options.data,
        rules=options.rules,
        out=options.out,
        format=options.format,
        force=options.force,
        listener=terminal,
    )
    if not options.out:
        _say_as(result, options.format, lambda: sensitivity_text(result))
    return DONE


_COMMANDS: dict[str, Callable[[Namespace, Terminal], int]] = {
    "build": _build,
    "show": _show,
    "rules": _rules,
    "check": _check,
    "extract": _extract,
    "trace": _trace,
    "verify": _verify,
    "diff": _diff,
    "impact": _impact,
    "scenarios": _scenarios,
    "sensitivity": _sensitivity,
}
