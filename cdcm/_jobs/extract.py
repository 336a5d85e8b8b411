"""Saves inputs in our CSV format."""

from pathlib import Path

from builder.errors import Error, Problem
from builder.files.saving import save_unless_precious
from builder.inputs.input_file import DataFile
from builder.reading.csv_tables import written
from cdcm._jobs.product import Product


def extract(
    product: Product, data: Path | None, to: Path, rules: str | None, force: bool
) -> list[Problem]:
    """Gives the warnings about the inputs."""
    if to.suffix.lower() != ".csv":
        raise Error(f"{to}: inputs are saved as CSV, so the name must end in .csv.")
    method = product.methodology()
    outcome, warnings = DataFile(method, data).load(product.rules(rules))
    save_unless_precious({to: written(outcome)}, [data] if data else [], force)
    own = outcome.model.rules.name
    if rules is None and own != DataFile(method, to).rules_for(None).name:
        message = f"a CSV file does not say what its rules are. Use it with --rules {own}."
        return [*warnings, Problem(False, str(to), message)]
    return warnings
