"""Makes the files that the benchmark runs on."""

import shutil
import zipfile

import cdcm
from tests.support import books
from tests.support.shared import SHARED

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
