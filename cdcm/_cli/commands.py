"""Runs each command. A command imports what it needs itself, which keeps the others quick."""

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from pathlib import Path

from builder.errors import Error, InputError, warnings_among
from builder.labels import counted
from cdcm._cli import terminal
from cdcm._cli.terminal import say, warn
from cdcm._jobs.product import Product

DONE, FOUND, REFUSED, INTERRUPTED = 0, 1, 2, 130


def run(product: Product, parser: ArgumentParser, arguments: Sequence[str] | None) -> int:
    terminal.prepare_streams()
    options, rest = parser.parse_known_args(arguments)
    _take_late_files(options, rest, parser)
    try:
        return _COMMANDS[options.command](product, options)
    except Error as error:
        _report(error)
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        # Python would try the dead stream again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            warn([f"error: cannot write the results: {error.strerror or error}."])
    return REFUSED


def _take_late_files(options: Namespace, rest: list[str], parser: ArgumentParser) -> None:
    """argparse does not look for optional files after a flag, as in `show 1 --rules R DATA`."""
    data = getattr(options, "data", "")
    has_room = isinstance(data, list) or (
        data is None and len(rest) == 1 and options.command != "diff"
    )
    if rest and (not has_room or any(argument.startswith("-") for argument in rest)):
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    if rest:
        options.data = data + rest if isinstance(data, list) else terminal.one_path(rest[0])


def _report(error: Error) -> None:
    warn(error.problems if isinstance(error, InputError) else [f"error: {error}"])


def _as(result: object, form: str) -> str:
    from cdcm._jobs.show import as_json

    return as_json(result) if form == "json" else str(result)


def _build(product: Product, options: Namespace) -> int:
    from cdcm._jobs.build import Maker, Order, Saver

    if options.blank and options.data:
        raise Error("--blank leaves the inputs empty, so it takes no data file.")
    paths: Sequence[Path | None] = terminal.paths(options.data) or [None]
    if options.previous and len(paths) > 1:
        raise Error("--previous gives one area's prices, so it goes with one data file.")
    flags = options.blank, options.previous, options.carry
    maker = Maker(Order(product, options.rules, options.against, *flags))
    saver, failures = Saver(options.out, [*paths, options.previous], options.force), 0
    for made, path in zip(
        terminal.progress(maker.make_each(paths), len(paths)), paths, strict=True
    ):
        try:
            written = saver.save(made, path)
        except Error as error:
            _report(error)
            failures += 1
        else:
            warn(made.problems)
            say(written)
    return _status(failures, len(paths))


def _status(failures: int, count: int) -> int:
    if failures and count > 1:
        warn([f"error: {failures} of {counted(count, 'file')} could not be used."])
    return REFUSED if failures else DONE


def _show(product: Product, options: Namespace) -> int:
    from builder.inputs.input_file import DataFile
    from cdcm._jobs import show as showing

    outcome, warnings = DataFile(product.methodology(), options.data).load(
        product.rules(options.rules)
    )
    table = outcome.model.table(options.table)
    warn(warnings)
    if options.format == "csv":
        terminal.say_exactly(showing.table_csv(outcome, table))
    else:
        say(
            (showing.table_json if options.format == "json" else showing.table_text)(outcome, table)
        )
    return DONE


def _rules(product: Product, options: Namespace) -> int:
    from builder.binding.model import model_of
    from cdcm._jobs.show import amendments_text, rule_set_text

    rules = product.rules(options.rules)
    warn(model_of(rules).core.warnings if rules else [])
    say(rule_set_text(model_of(rules)) if rules else amendments_text(product.methodology()))
    return DONE


def _check(product: Product, options: Namespace) -> int:
    from builder.inputs.input_file import problems_in

    rules, status = product.rules(options.rules), DONE
    for path in terminal.paths(options.data):
        problems = problems_in(product.methodology(), path, rules)
        errors = sum(problem.is_error for problem in problems)
        warnings = len(warnings_among(problems))
        counts = f"{counted(errors, 'error')}, {counted(warnings, 'warning')}"
        say("\n".join([*map(str, problems), f"{path}: {counts if errors or warnings else 'OK'}"]))
        status = REFUSED if errors else status
    return status


def _extract(product: Product, options: Namespace) -> int:
    from cdcm._jobs.extract import extract

    warn(extract(product, options.data, options.to, options.rules, options.force))
    say(options.to)
    return DONE


def _trace(product: Product, options: Namespace) -> int:
    from cdcm._jobs.verify import trace

    cell = ", ".join(options.cell)
    result = trace(product, options.book, cell, options.depth, options.dependents, options.rules)
    say(_as(result, options.format))
    return DONE


def _verify(product: Product, options: Namespace) -> int:
    from cdcm._jobs.verify import verify

    result = verify(product, options.book, options.rules)
    say(_as(result, options.format))
    return DONE if result.sound else FOUND


def _diff(product: Product, options: Namespace) -> int:
    from builder.files.saving import save_unless_precious
    from cdcm._jobs.diff import Argument, diff, saved_form
    from cdcm._movement.text_report import diff_text, rules_text

    old = Argument(options.old, options.old_rules or options.rules)
    new = Argument(options.new, options.new_rules or options.rules)
    comparison = diff(product, old, new, options.data)
    result = comparison.result
    warn(comparison.warnings)
    if options.out:
        inputs = [Path(old.text), Path(new.text), *filter(None, [options.data])]
        content = saved_form(
            product, comparison, options.out, options.format == "json", options.brief
        )
        save_unless_precious({options.out: content}, inputs, options.force)
        say(options.out)
    elif options.format == "json":
        say(_as(result, "json"))
    elif old.is_file or new.is_file or options.data or options.brief:
        say(diff_text(result, options.brief))
    else:
        say(rules_text(result))
    return FOUND if result.differs else DONE


def _impact(product: Product, options: Namespace) -> int:
    from cdcm._jobs.impact import Study

    study, files = Study(product, options.before, options.after), terminal.paths(options.data)
    later = options.after_data and terminal.paths(options.after_data)
    areas, unpaired = study.areas(files, later)
    warn(unpaired)
    for path, partner in terminal.progress(areas, len(areas)):
        try:
            warn(study.add(path, partner))
        except InputError as error:
            _report(error)
            study.notes.append(f"{path} is left out, since it has errors.")
    if study.cases:
        for written in study.save(options.out, [*files, *(later or ())], options.force):
            say(written)
    count = len(areas) + len(unpaired)
    return _status(count - len(study.cases), count)


def _scenarios(product: Product, options: Namespace) -> int:
    from cdcm._jobs import scenarios as forecasting

    is_for_page = options.format != "csv"
    asked = options.file, options.data, options.rules, options.draws, options.seed
    result = forecasting.forecast(product, *asked, is_for_page, shows_progress=True)
    warn([*result.warnings, *result.cautions])
    if is_for_page:
        for written in forecasting.save(product, result, options.out, options.force):
            say(written)
    else:
        terminal.say_exactly(forecasting.forecast_csv(result))
    return DONE


def _sensitivity(product: Product, options: Namespace) -> int:
    from cdcm._jobs import sensitivity as ranking

    result = ranking.sensitivity(product, options.price, options.data, options.rules)
    warn(result.warnings)
    if options.out:
        ranking.save(product, result, options.out, options.format == "json", options.force)
        say(options.out)
    else:
        say(_as(result, "json") if options.format == "json" else ranking.sensitivity_text(result))
    return DONE


_COMMANDS: dict[str, Callable[[Product, Namespace], int]] = {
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
