"""Records the inputs that a request was issued with, and finds the tables that have changed since.

A request is a workbook that asks for an amendment's new inputs. A return is a request filled in.
"""

import math
import zlib
from collections.abc import Collection, Iterator

from builder.binding.bound_table import BoundTable
from builder.binding.review import AS_ISSUED, row_for
from builder.calculation.outcome import Outcome, Value
from builder.errors import Problem
from builder.labels import counted, listed, plain
from builder.language.quantities import DUST

# Saving a file moves a fingerprint by far less than this, and retyping a figure by far more.
_NOISE = 1e-8


class ChangedSinceIssue(Problem):
    """A warning that a table has changed, or may have, though the request did not ask for it."""


def _fingerprint(table: BoundTable, outcome: Outcome) -> float:
    """Returns one number that sums up a table's input figures, and moves if any of them changes.

    A hash would not serve, since spreadsheets change the 16th digit of what they save.
    """
    terms = [1.0]
    for cell, value in enumerate(outcome.inputs[table.name]):
        if isinstance(value, float) and abs(value) > DUST:
            weight = 1 + zlib.crc32(plain(",".join(table.labels_at(cell))).encode()) / 2**32
            terms.append(weight * math.asinh(value / DUST))
    return round(math.fsum(terms), 9)


def _recorded_tables(outcome: Outcome) -> Iterator[tuple[int, BoundTable]]:
    """Yields (row in the record of fingerprints, table) for each input table not asked for."""
    model = outcome.model
    by_row = {row_for(t): t for t in model.core_inputs if t not in model.core.proposed_inputs}
    return (
        (n, by_row[row])
        for n, row in enumerate(model.tables[AS_ISSUED].rows.labels)
        if row in by_row
    )


def with_record_of_inputs(request: Outcome) -> Outcome:
    """Returns a copy of a request that records a fingerprint of each input table not asked for."""
    record: list[Value] = [None] * request.model.tables[AS_ISSUED].size
    for row, table in _recorded_tables(request):
        record[row] = _fingerprint(table, request)
    return Outcome(request.model, {**request.inputs, AS_ISSUED: record}, request.file)


def changes_since_issue(outcome: Outcome, leaving_out: Collection[int] = ()) -> Iterator[Problem]:
    """Yields a warning for each table that was not asked for, but has changed since the request.

    Changes to the tables that `leaving_out` numbers are ignored. One more warning lists the tables
    that have no recorded fingerprint.
    """
    if AS_ISSUED not in outcome.inputs or not outcome.model.core.proposed_inputs:
        return
    unknown = []
    for row, table in _recorded_tables(outcome):
        issued = outcome.inputs[AS_ISSUED][row]
        if not isinstance(issued, float):
            unknown.append(str(table.number))
        elif (
            table.number not in leaving_out and abs(issued - _fingerprint(table, outcome)) > _NOISE
        ):
            message = (
                f"{table.title} was not asked for, but has changed since the request was issued."
            )
            yield ChangedSinceIssue(False, outcome.file, message, table.number)
    if unknown:
        message = (
            f"it has no record of how {counted(len(unknown), 'table')} stood when the request was "
            f"issued, so a change to them would not show: {listed(unknown, 4)}."
        )
        yield ChangedSinceIssue(False, outcome.file, message)
