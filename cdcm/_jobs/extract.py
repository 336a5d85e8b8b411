"""`cdcm extract`: saves inputs in our CSV format."""

from pathlib import Path

from builder.errors import Error, Problem
from builder.reading.csv_tables import written
from cdcm._data.data_file import DataFile
from cdcm._data.loading import load_path
from cdcm._data.rule_choice import choose_rules
from cdcm._jobs.listener import Listener
from cdcm._jobs.output_files import save


def extract(
    data: Path | None, to: Path, *, rules: str | None, force: bool, listener: Listener
) -> None:
    if to.suffix.lower() != ".csv":
        raise Error(f"{to}: inputs are saved as CSV, so the name must end in .csv.")
    outcome, warnings = load_path(data, rules)
    listener.warn(warnings)
    save({to: written(outcome)}, [data], force, listener)
    own = outcome.model.rules.name
    if rules is None and own != choose_rules(DataFile(to), None).rules.name:
        message = f"a CSV file does not say what its rules are. Use it with --rules {own}."
        listener.warn([Problem(False, str(to), message)])
