"""Makes the files that the benchmark runs on."""

import shutil
import subprocess
import zipfile
from itertools import accumulate

import cdcm
from tests.support import books
from tests.support.models import DAYS, address
from tests.support.notes import Typed, dragged, noted
from tests.support.shared import ROOT, SHARED

LAST_RELEASE = "f853c79"
CREDITS = """from cdcm.amend import GENERATION, OTHERWISE, Amendment, cases

amendment = Amendment("Generation gets a share of its credits.")


@amendment.replace()
def unit_weight(previous):
    return cases({GENERATION: %s * previous, OTHERWISE: previous})
"""
OUTLOOK = """scenario,table,row,column,change,value,low,high
Next year,1001,Base Demand Revenue before inflation,Value,times,1.04,1.02,1.09
Next year,1053,*,Rate 1 units (MWh),times,0.98,0.94,1.00
"""


def datasets(folder, year, rules, rate):
    """The 14 real areas, or without them 14 copies of the example."""
    real = sorted((SHARED / "data" / year).glob("*.yml"))
    if real:
        return real
    first = cdcm.extract(None, folder / f"{year}.csv", rules=rules)
    first.write_bytes(first.read_bytes().replace(b"return,0.042", f"return,{rate}".encode()))
    return copies([first], 14, folder / year)


def copies(files, count, folder):
    folder.mkdir()
    sources = [files[n % len(files)] for n in range(count)]
    return [shutil.copy(file, folder / f"{n}-{file.name}") for n, file in enumerate(sources)]


def ten_times(csv, path):
    """Ten times the lines. A line given twice with one value is allowed, and must be read."""
    header, *lines = csv.read_text(encoding="utf-8").splitlines(keepends=True)
    path.write_text(header + "".join(lines) * 10, encoding="utf-8")
    return path


def with_rows(book, path, row, count):
    """The workbook with this many more rows at the foot of its Input sheet."""
    rows = "".join(row.format(n) for n in range(1000, 1000 + count))
    return books.with_rows(book, rows.encode(), path, zipfile.ZIP_DEFLATED)


def with_running_total(book, path, rows):
    """The workbook with rows on Notes that each read an input, and have a running total."""
    days, numbers = address(DAYS), range(30, 30 + rows)
    cells = {f"A{n}": Typed(f"{days}/{n}", 365 / n) for n in numbers}
    totals = list(accumulate(cell.value for cell in cells.values()))
    return noted(book, cells | dragged("SUM(A$30:A30)", [f"B{n}" for n in numbers], totals), path)


def last_release(folder):
    """Unpacks the last release from git, and returns its folder. Without the history, None."""
    archive = subprocess.run(
        ["git", "archive", LAST_RELEASE], cwd=ROOT, capture_output=True, check=False
    )
    if archive.returncode:
        return None
    folder.mkdir()
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
    return folder
