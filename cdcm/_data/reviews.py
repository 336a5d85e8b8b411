"""Reads what a file's review has left to do, and finds the inputs that a proposal still needs."""

from collections.abc import Iterator

from builder.binding.bound_table import BoundTable
from builder.binding.model import Model
from builder.binding.review import APPROVAL_NUMBER, REVIEW, REVIEW_NUMBER, SIGNER, TO_DO, row_for
from builder.calculation.outcome import Outcome
from builder.errors import Problem
from builder.files import limits
from builder.files.cells import Cell
from builder.inputs.input_file import InputFile
from builder.labels import counted
from builder.language import Amendment
from builder.language.definition import Definition
from builder.reading.cell_values import carries_a_value
from builder.reading.source import Found, Source
from builder.workbook.stored_description import BUILD_WARNINGS_LABEL, beside_label

# Releases up to 1.2.0 kept a checklist on Index, and a count of its items in this table.
_OLD_COUNT, _OLD_ITEM = 1290, "To do: "
# Stored requests for data have these words in their review, so they are part of the format.
REQUEST = "It is for this proposal:"


def left_to_do(outcome: Outcome, table: BoundTable) -> list[str]:
    """Lists what the review asks of an input table, unless that is signed off."""
    row = outcome.rows(REVIEW).get(row_for(table)) if REVIEW in outcome.model.tables else None
    return str(row[TO_DO] or "").splitlines() if row and not row[SIGNER] else []


def is_old_request(source: Source) -> bool:
    """Whether a file is a request for data from release 1.3.0, judging by its review's words."""
    to_do = (str(found.cell.value) for found in source.tables.get(REVIEW_NUMBER, ()))
    return APPROVAL_NUMBER not in source.tables and any(REQUEST in text for text in to_do)


def lacking_inputs(data: InputFile, model: Model) -> dict[BoundTable, Amendment]:
    """Returns each proposed input table that a file lacks, with the amendment that adds it."""
    proposed = model.core.proposed_inputs
    given = data.source_for(model).tables if proposed else {}
    return {table: by for table, by in proposed.items() if table.number not in given}


def unanswered_errors(outcome: Outcome) -> Iterator[Problem]:
    """Yields an error for each table that was asked for, and still has an empty input."""
    rows = outcome.rows(REVIEW) if REVIEW in outcome.model.tables else {}
    for table in outcome.model.core.proposed_inputs:
        values = outcome.inputs[table.name]
        empty = [
            cell for cell, entry in table.entries.items() if entry.allowed and values[cell] is None
        ]
        if empty and REQUEST in str(rows.get(row_for(table), {}).get(TO_DO)):
            more = f", like {counted(len(empty) - 1, 'other')} in the table" if empty[1:] else ""
            message = f"it was asked for, and is still empty{more}. Type 0 if that is the answer."
            yield Problem(True, outcome.file, message, table.number, *table.labels_at(empty[0]))


def with_old_checklist(source: Source, first: Definition) -> Source:
    """Returns the source with any unsigned checklist of an old release moved into the review.

    The items become things to do in the review's row for the table `first`.
    """
    if not any(carries_a_value(found.cell) for found in source.tables.pop(_OLD_COUNT, ())):
        return source
    on_index = source.book and beside_label(source.book, BUILD_WARNINGS_LABEL)
    lines = [line for line in (on_index or "").splitlines() if line.startswith(_OLD_ITEM)]
    items = [line.removeprefix(_OLD_ITEM) for line in lines if str(_OLD_COUNT) not in line]
    text = "\n".join(items) or "An earlier checklist was never signed off. Review every table."
    source.add(REVIEW_NUMBER, Found(row_for(first), TO_DO, None, Cell(text[: limits.TEXT_LENGTH])))
    return source
