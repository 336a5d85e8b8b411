"""Every stored workbook, with the rules that must be named for it, and faults to plant in one."""

from functools import lru_cache
from pathlib import Path

import cdcm
from builder.files.cells import Address
from builder.files.xlsx.book import Book, open_book
from builder.workbook.stored_description import read_stored
from tests.support.books import altered

HERE = Path(__file__).parent
LEVY, DEARER = (f"cdcm2027+{HERE}/release-3/amendments/{name}.py" for name in ("levy", "dearer"))
RESILIENCE = f"cdcm2027+{HERE}/release-4/amendments/resilience.py"
WHERE_IT_BELONGS = (
    "This edit moves a released revision tag, so undo it. A change that can move a price belongs "
    "in a new module of rules/amendments, listed in rules/years.py. A change to a check or a "
    "summary belongs in rules/reports/overlay.py, as a replacement. See docs/architecture.md."
)
_NAMED = {
    "release-1/private.xlsx": {"rules": f"dcp227+{HERE}/release-1/amendments/private.py"},
    "release-3/private.xlsx": {"rules": LEVY},
    "release-3/private-pair.xlsx": {"rules": LEVY, "against": DEARER},
    "release-4/return.xlsx": {"rules": RESILIENCE},
}
BOOKS = {
    name: _NAMED.get(name, {})
    for path in sorted(HERE.rglob("*.xlsx"))
    if (name := path.relative_to(HERE).as_posix()) != "edition-3/mapped.xlsx"
}


def tables_in(book):
    return _tables_in(Path(book).read_bytes())


@lru_cache(maxsize=32)
def _tables_in(content):
    return read_stored(Book("a.xlsx", content)).description.tables


def first_formula(book, number):
    """The address of a table's first formula, with that formula and its stored value."""
    table = tables_in(book)[number]
    at = table.address(next(block for block in table.blocks if block.kind == "formula").cells[0])
    cell = open_book(book).grid(at.sheet).cells[at[1:]]
    return at, cell.formula[1:], cell.value


def faults_for(book):
    """One alteration in a price's formula, a report, a check, a label and a note, with its kind."""
    tables, faults = tables_in(book), {}
    for number in (2105, 4503 if 4503 in tables else 3802, 4102):
        at, formula, value = first_formula(book, number)
        faults[at] = "formula changed", (f"IF(1,{formula},0)", value)
    first = tables[2105].address(0)
    faults[first._replace(column=0)] = "label changed", "Another level"
    faults[Address("DRM", 0, 1)] = "note changed", "Reworded."
    return faults


def unfound(name):
    """Plants those faults in a stored workbook, and returns any that `verify` gets wrong."""
    faults = faults_for(HERE / name)
    planted = altered(HERE / name, {at: change for at, (_, change) in faults.items()})
    found = {(f.address, f.kind) for f in cdcm.verify(planted, **BOOKS[name]).findings}
    return found ^ {(str(at), kind) for at, (kind, _) in faults.items()}
