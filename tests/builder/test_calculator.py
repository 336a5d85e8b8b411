"""Our calculator gives what a spreadsheet gives, or else says that it does not know."""

from itertools import product
from pathlib import Path

import pytest
import xlsxwriter

from builder.calculation.arithmetic import ERROR
from builder.files.cells import Address
from builder.files.xlsx.book import open_book
from builder.stored_formulas.calculator import NOT_KNOWN, Calculator
from builder.stored_formulas.functions import KNOWN_FUNCTIONS
from tests.support.engines import by_ironcalc

OPERANDS = [None, 0, 2, "abc", True, '=""', "=1/0", -1.5, 0.5, " ", "12", "TRUE", "A b ", "%"]
CELLS = [f"A{n}" for n in range(1, len(OPERANDS) + 1)]
OF_ONE = [
    *(f"{name}({{}})" for name in ("-", "ABS", "LEN", "TRIM", "UPPER", "VALUE", "SUM", "MIN")),
    *('VALUE({}&"")', "VALUE(IF(1,{},0))", 'IFERROR({},5)&"x"', 'IFERROR({},5)=""', "SUM({}:A14)"),
    *("MATCH({},A1:A14,0)", "INDEX(A1:A14,{},1)", "SUMPRODUCT(({}:A5>0)*1)"),
]
OF_TWO = [
    *(f"{{}}{sign}{{}}" for sign in [*"+-*/^&=<>", "<>", "<=", ">="]),
    *(f"{name}({{}},{{}})" for name in ("MOD", "ROUND", "LEFT", "REPT", "CONCATENATE", "IFERROR")),
    *(f"{name}({{}},{{}})" for name in ("MIN", "MAX", "SUM", "SUMPRODUCT")),
]
OF_THREE = [f"{name}({{}},{{}},{{}})" for name in ("IF", "MID", "SUBSTITUTE")]
FORMULAS = [
    *(form.format(cell) for form in OF_ONE for cell in CELLS),
    *(form.format(*cells) for form in OF_TWO for cells in product(CELLS, CELLS)),
    *(form.format(*cells) for form in OF_THREE for cells in product(CELLS, CELLS[:7], CELLS[:7])),
]


def test_every_function_on_every_kind_of_operand():
    # These two are the rules' own names for formulas that are written with other functions.
    untried = {name for name in KNOWN_FUNCTIONS if not any(name in x for x in FORMULAS)}
    assert untried == {"negate", "ratio"}
    with xlsxwriter.Workbook("grid.xlsx") as workbook:
        sheet = workbook.add_worksheet("Grid")
        sheet.write_column(0, 0, OPERANDS)
        sheet.write_column(0, 2, [f"={formula}" for formula in FORMULAS])
    theirs = by_ironcalc("grid.xlsx", [Address("Grid", n, 2) for n in range(len(FORMULAS))])
    calculator = Calculator(open_book(Path("grid.xlsx")), distrusts=lambda _: True)
    known = {at: x for at in theirs if (x := calculator.value(at)) is not NOT_KNOWN}
    assert len(known) > 0.7 * len(FORMULAS)
    assert {
        FORMULAS[at.row]: (str(ours), theirs[at])
        for at, ours in known.items()
        if not (str(theirs[at])[:1] == "#" if ours is ERROR else theirs[at] == pytest.approx(ours))
    } == {}
