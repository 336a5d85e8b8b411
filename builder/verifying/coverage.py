"""Says what each part of a workbook was checked against, and what could not be checked."""

from builder.files.cells import Address
from builder.labels import counted, listed, plural
from builder.verifying.expected import Basis
from builder.verifying.inspection import Inspection
from builder.verifying.subject import is_approved_by_formula


def coverage(
    inspection: Inspection, formulas: int, without_values: int
) -> tuple[list[str], list[str]]:
    """Returns two lists of phrases for the report: what was checked, and what was not.

    `formulas` counts the formula cells, and `without_values` those whose value was not checked.
    """
    basis, tables = (
        inspection.basis,
        inspection.description.tables if inspection.description else {},
    )
    installed = [
        inspection.held_to_rules[number] for number in tables if number in inspection.held_to_rules
    ]
    others = [str(number) for number in tables if number not in inspection.held_to_rules]
    in_others = f"{plural('table', len(others))} {listed(others, 40 if installed else 3)}"
    rest = listed(["the notes", "Index", *([f"the formulas of {in_others}"] if others else [])])
    checked, not_checked = [], []
    if inspection.model:
        count = sum(len(table.formula_cells) for table in installed)
        which = (
            "every table"
            if inspection.model.core.behind_prices <= set(installed)
            else "only some tables"
        )
        checked.append(
            f"{count:,} formulas in {len(installed)} tables, with their constants and labels, "
            f"against the installed rules. These take in {which} behind a price"
        )
    else:
        not_checked.append(
            "that any formula behind a price is the right one. Its rules come from a later "
            "release or a private amendment: name the amendment's file with --rules, and that "
            "of a comparison's earlier side with --against"
        )
    if basis.covers_every_cell:
        checked.append(f"{rest if installed else 'the reports and notes'}, against {basis.value}")
        if others and not inspection.is_unmoved:
            not_checked.append(f"the formulas of {in_others}, until its rows and columns are back")
    elif basis is Basis.NOTHING:
        not_checked.append("any other cell, since its description is missing or damaged")
    else:
        not_checked.append(f"{rest}, since there are no digests for this workbook")
        if others:
            checked.append(f"the labels and constants of the other tables, against {basis.value}")
    if inspection.model:
        published = [str(t.number) for t in inspection.model.published if t.number in tables]
        checked.append(
            f"the figures and formats of published {plural('table', len(published))} "
            f"{listed(published)}, against today's calculation"
        )
    if formulas > without_values:
        checked.append(f"{counted(formulas - without_values, 'stored value')} against the inputs")
    not_checked.append("whether the inputs are the right ones, nor styling or charts")
    if without_values:
        values = counted(without_values, "value")
        not_checked.append(f"{values} that the file does not store, or that we cannot work out")
    return checked, not_checked


def gaps_in(
    inspection: Inspection, unworkable: list[Address], has_unknown_input: bool
) -> list[str]:
    """Names the parts of a workbook that could not be checked independently, for the verdict.

    `unworkable` lists the cells whose stored values could not be worked out again.
    """
    gaps = []
    if inspection.basis not in (Basis.RELEASE, Basis.OLD_DIGESTS):
        tables = inspection.description.tables if inspection.description else {}
        others = len(tables.keys() - inspection.held_to_rules.keys())
        gaps += [
            "its notes",
            *[f"the formulas of {counted(others, 'report table')}"] * bool(others),
        ]
    if is_approved_by_formula(inspection):
        gaps.append("its approval, which is typed as a formula and so counts as none")
    if odd := list(map(str, inspection.non_numbers)):
        gaps.append(f"the figures that depend on {listed(odd, 3)}, where a number is wanted")
    if has_unknown_input:
        gaps.append("its figures, since an input is a formula that has no value")
    elif unworkable:
        cells = listed(list(map(str, unworkable)), 3)
        gaps.append(f"the stored {plural('value', len(unworkable))} of {cells}")
    return gaps
