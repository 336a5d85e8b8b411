"""Three spreadsheet engines that owe nothing to our code, and a comparison with stored values."""

import atexit
import gc
import math
import shutil
import subprocess
import tempfile
from concurrent.futures import ProcessPoolExecutor
from decimal import ROUND_HALF_UP, Decimal
from functools import cache
from multiprocessing import get_context
from pathlib import Path

from builder.files.cells import column_letters
from tests.support.shared import need

# Without this, LibreOffice would hand back the values that we stored.
ALWAYS_RECALCULATE = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item>
</oor:items>"""
SHEETS_IN_POUNDS = "Index", "Checks", "M-Rev", "Scaler", "Summary", "Before", "Impact"


@cache
def _shared_profile():
    """One folder of settings for all of a process's runs, since making one takes seconds."""
    folder = tempfile.TemporaryDirectory()
    atexit.register(folder.cleanup)
    return Path(folder.name)


def libreoffice_command(books, folder):
    settings = _shared_profile() / "user" / "registrymodifications.xcu"
    settings.parent.mkdir(parents=True, exist_ok=True)
    settings.write_text(ALWAYS_RECALCULATE, encoding="utf-8")
    profile = f"-env:UserInstallation={_shared_profile().as_uri()}"
    return ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder, *books]


def resaved_by_libreoffice(books, folder):
    need(shutil.which("soffice"), "LibreOffice (soffice) on the PATH")
    subprocess.run(libreoffice_command(books, folder), check=True, capture_output=True, timeout=240)
    return [folder / book.name for book in books]


class Spreadsheet:
    """A workbook that is open in IronCalc, to type in and read from."""

    def __init__(self, book):
        import ironcalc

        self._model, self._is_stale = ironcalc.load_from_xlsx(str(book), "en", "UTC"), True
        self._sheets = {s["name"]: n for n, s in enumerate(self._model.get_worksheets_properties())}

    def _place(self, at):
        return self._sheets[at.sheet], at.row + 1, at.column + 1

    def type(self, changes):
        self._is_stale = True
        for at, value in changes.items():
            self._model.set_user_input(*self._place(at), "" if value is None else str(value))

    def show(self, *cells):
        if self._is_stale:
            self._model.evaluate()
            self._is_stale = False
        return [self._model.get_cell_value(*self._place(at)) for at in cells]


def by_ironcalc(book, cells):
    return dict(zip(cells, Spreadsheet(book).show(*cells), strict=True))


def by_formulas(book, cells, *changes):
    """The cells' values in the `formulas` package: as loaded, and then after each set of changes.

    It runs in a process of its own, since freeing its millions of objects takes many seconds.
    """
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(_by_formulas, book.resolve(), list(cells), [{}, *changes]).result()


def _by_formulas(book, cells, changes):
    import formulas
    import schedula
    from formulas.functions import wrap_ufunc

    # Its own ROUND judges ties on binary digits.
    def rounded(number, places):
        step = Decimal(1).scaleb(-int(places))
        return float(Decimal(f"{float(number):.15g}").quantize(step, ROUND_HALF_UP))

    def key(at):
        return f"'[{book.name}]{at.sheet.upper()}'!{column_letters(at.column)}{at.row + 1}"

    def calculate(typed):
        solution = model.calculate({key(at): value for at, value in typed.items()})
        values = {at: solution[key(at)].value[0][0] for at in cells}
        return {at: 0 if value is schedula.EMPTY else value for at, value in values.items()}

    gc.set_threshold(1_000_000, 10, 10)
    atexit.register(gc.freeze)
    formulas.get_functions()["ROUND"] = wrap_ufunc(rounded)
    model = formulas.ExcelModel().loads(str(book)).finish()
    return list(map(calculate, changes))


def disagreements(wanted, found):
    """The cells that differ. A cell that is a difference of £100m figures is only so exact."""

    def agree(at):
        a, b = wanted[at], found[at]
        if isinstance(a, str) or isinstance(b, str) or a is None or b is None:
            return str(a or "").strip() == str(b or "").strip() and not str(b).startswith("#")
        in_pounds = at.sheet in SHEETS_IN_POUNDS
        return math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-5 if in_pounds else 1e-9)

    assert wanted.keys() == found.keys()
    return {at: (wanted[at], found[at]) for at in wanted if not agree(at)}


def recalculated(book, name="recalculated.xlsx"):
    """The workbook as IronCalc saves it, once it has worked out every formula."""
    import ironcalc

    model = ironcalc.load_from_xlsx(str(book), "en", "UTC")
    model.evaluate()
    Path(name).unlink(missing_ok=True)
    model.save_to_xlsx(name)
    return Path(name)
