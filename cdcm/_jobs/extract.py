"""`cdcm extract`: saves inputs in our CSV format, or writes a blank map."""

from pathlib import Path

from builder.binding.model import model_of
from builder.errors import Error, InputError, Problem
from builder.inputs.checking import Loaded
from builder.language.rule_sets import AUTO
from builder.reading.csv_tables import inputs_as_csv
from cdcm._data.data_file import DataFile
from cdcm._data.loading import load
from cdcm._data.maps.map_file import map_to_fill_in
from cdcm._data.maps.mapped_file import MappedFile, compare_prices
from cdcm._data.reviews import lacking_inputs
from cdcm._data.rule_choice import choose_rules, parse_rules
from cdcm._jobs.listener import Listener
from cdcm._jobs.output_files import save


def extract(
    data: Path | None,
    to: Path,
    *,
    rules: str | None,
    map: Path | None,
    blank_map: bool,
    force: bool,
    listener: Listener,
) -> None:
    """Saves a file's inputs as CSV, or the example's if there is no file.

    A `map` says where the inputs are in a workbook of any layout. With `blank_map`, it saves a map
    to fill in instead.
    """
    if to.suffix.lower() != ".csv":
        raise Error(f"{to}: this is saved as CSV, so the name must end in .csv.")
    if blank_map:
        if data or map:
            raise Error("--blank-map takes no DATA and no --map. Name its rules with --rules.")
        model = model_of(choose_rules(DataFile(None), parse_rules(rules)).rules)
        save({to: map_to_fill_in(model)}, [], force, listener)
        return
    outcome, warnings = _through_map(data, map, rules) if map else _as_it_is(data, rules)
    listener.warn(warnings)
    save({to: inputs_as_csv(outcome)}, [data, map], force, listener)
    rules_used = outcome.model.rules.name
    if rules is None and rules_used != choose_rules(DataFile(to), None).rules.name:
        message = f"a CSV file does not say what its rules are. Use it with --rules {rules_used}."
        listener.warn([Problem(False, str(to), message)])


def _through_map(data: Path | None, map: Path, rules: str | None) -> Loaded:
    """Loads the inputs from a workbook of any layout, using a map of where they are."""
    if data is None:
        raise Error("--map needs the workbook that it describes, as DATA.")
    named, file = parse_rules(rules or AUTO), MappedFile(data, map)
    try:
        loaded = load(file, choose_rules(file, named), other_remedy="")
    except InputError as error:
        raise InputError(file.with_origins(error.problems)) from None
    warnings = [*file.with_origins(loaded.warnings), compare_prices(file, loaded.outcome)]
    return Loaded(loaded.outcome, warnings)


def _as_it_is(path: Path | None, rules: str | None) -> Loaded:
    """Loads a file's inputs without a map.

    If the file lacks an input that a proposal needs, that input is left empty to fill in.
    """
    data = DataFile(path)
    choice = choose_rules(data, parse_rules(rules))
    lacking = lacking_inputs(data, model_of(choice.rules))
    if any(entry.default is None for table in lacking for entry in table.entries.values()):
        from cdcm._rollover.rollover import move_file

        return move_file(data, choice.rules)
    loaded = load(data, choice)
    return Loaded(loaded.outcome, loaded.warnings)
