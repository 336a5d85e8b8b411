"""Reads the details that identify a verified workbook, so that its report can be filed."""

from typing import NamedTuple

from builder.binding.review import APPROVAL, approver_of
from builder.binding.shape import CellName
from builder.labels import readable
from builder.verifying.inspection import Inspection


class Subject(NamedTuple):
    """A workbook's company, year, checksum, approver and file hash. A missing detail is ""."""

    company: str
    year: str
    checksum: str
    approved_by: str
    sha256: str


def subject_of(inspection: Inspection) -> Subject:
    """Reads a workbook's company, year, checksum and approval from its cells."""
    about, column = inspection.description, inspection.methodology.checksum_column
    identity = about and about.named(about.roles.identity)
    published = about and about.named(about.roles.published)
    names = [identity and identity.name_of(cell) for cell in (0, 1)]
    names.append(published and CellName(published.number, published.rows[0], column))
    addresses = (name and inspection.address_of(name) for name in names)
    values = (inspection.calculator.value(at) if at else None for at in addresses)
    company, year, checksum = (f"{x:.0f}" if isinstance(x, float) else readable(x) for x in values)
    approver = (
        ""
        if inspection.outcome is None
        else approver_of(inspection.outcome.model.tables, inspection.outcome)
    )
    if is_approved_by_formula(inspection):
        approver = ""
    return Subject(company, year, checksum, approver, inspection.book.sha256)


def is_approved_by_formula(inspection: Inspection) -> bool:
    """Whether the approval is typed as a formula, which could follow the prices anywhere."""
    typed = inspection.typed_inputs.values()
    return any(held.formula for place, held in typed if place.table.name == APPROVAL)
