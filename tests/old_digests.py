"""Made `rules/old_digests.json.gz`, from workbooks that the first three releases build.

It needs the git history, and never has to be run again: later workbooks carry their own digests.
"""

import gzip
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from builder.binding.bound_table import FORMULA, INPUT
from builder.files.cells import EMPTY_CELL, Address
from builder.files.xlsx.book import open_book
from builder.verifying.expected import old_key
from builder.workbook.digests import pack_digests
from builder.workbook.sheet_plan import BUILD_WARNINGS, LABEL, PROSE, Planned
from builder.workbook.stored_description import BUILD_WARNINGS_LABEL, INDEX, NOTES, read_stored
from rules.methodology import CDCM
from tests.support.shared import ROOT

RELEASES = {1: "1fcf952", 2: "d2111c8", 3: "cfa2d6c"}
FIRST = ["dcp179", "dcp227", "cdcm2018"]
EVERY = [*FIRST, "cdcm2020", "cdcm2021", "cdcm2022", "cdcm2026", "cdcm2027"]
PAIRS = [["--rules", rules, "--against", "dcp179"] for rules in FIRST[1:]]


def digests_of(path):
    """Returns a workbook's key, and the digests of all but its inputs and tagged figures."""
    book = open_book(path)
    description = read_stored(book).description
    kinds = {}
    for table in description.tables.values():
        for block in table.blocks:
            is_wanted = block.kind != INPUT and not table.is_tagged
            kinds |= dict.fromkeys(map(table.address, block.cells), is_wanted and block.kind)
    titles = {f"{table.number}. {table.title}" for table in description.tables.values()}
    digests = {}
    for sheet in (name for name in book.sheet_names if name != NOTES):
        cells, planned = book.grid(sheet).cells, {}
        for (row, column), cell in cells.items():
            is_label = column == 0 and (sheet == INDEX or cell.value in titles)
            kind = FORMULA if cell.formula else LABEL if is_label else PROSE
            if column == 1 and cells.get((row, 0), EMPTY_CELL).value == BUILD_WARNINGS_LABEL:
                kind = BUILD_WARNINGS
            if kind := kinds.get(Address(sheet, row, column), kind):
                planned[row, column] = Planned(kind, cell.formula or cell.value, None)
        digests[sheet] = pack_digests(planned, sheet)
    return old_key(description.edition, description.name, description.tag), digests


def workbooks(edition, folder):
    archive = subprocess.check_output(["git", "archive", RELEASES[edition]], cwd=ROOT)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    names = FIRST if edition == 1 else [*EVERY, *(f"{name}+late-adders" for name in EVERY)]
    for flags in [*(["--rules", name] for name in names), *PAIRS]:
        command = [sys.executable, "-m", "cdcm", "build", "--out", "built", *flags]
        yield Path(folder, subprocess.check_output(command, cwd=folder, text=True).strip())


if __name__ == "__main__":
    # By sheet first, so that digests which are alike lie close enough together to be compressed.
    by_sheet = {}
    for edition in RELEASES:
        with tempfile.TemporaryDirectory() as folder:
            for key, digests in map(digests_of, workbooks(edition, folder)):
                for sheet, text in digests.items():
                    by_sheet.setdefault(sheet, {})[key] = text
    CDCM.old_digests.write_bytes(gzip.compress(json.dumps(by_sheet).encode(), mtime=0))
