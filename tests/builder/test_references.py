"""The one tokenizer of formulas, the index of their ranges, and what the calculator won't guess."""

import random

import pytest
from openpyxl.formula import Tokenizer

from builder.calculation.arithmetic import ERROR
from builder.files.cells import Address, Cell, ErrorText, Grid, position_of
from builder.files.references import CellRange, drag_formula, references_in, tokens_of
from builder.stored_formulas.calculator import NOT_KNOWN, Calculator
from builder.stored_formulas.readers import Readers

pytestmark = pytest.mark.quick


@pytest.mark.parametrize(
    ("formula", "filled"),
    [
        ('=SUMIF($H:$H,"A1",I:I)', '=SUMIF($H:$H,"A1",J:J)'),
        ("=SUM(3:$4)+$A1+A$1", "=SUM(5:$4)+$A3+B$1"),
        ("=LOG10(A1)+Notes!Rate+ZZZ1+Q1x", "=LOG10(B3)+Notes!Rate+ZZZ1+Q1x"),
        ("=Input!#REF!+1E5+'A1 B2'!A1", "=Input!#REF!+1E5+'A1 B2'!B3"),
        ("=A1:INDEX(C:C,2)+T1[A1]+Jan:Mar!A1", "=B3:INDEX(D:D,2)+T1[A1]+Jan:Mar!B3"),
        ("=XFD1", "=#REF!"),
    ],
)
def test_dragging_two_down_and_one_across(formula, filled):
    assert drag_formula(formula, 2, 1) == filled


@pytest.mark.parametrize(
    ("formula", "unfollowed"),
    [
        ('=SUM(B:B,Notes!A1,TRUE)&"Rate"', ""),
        ("=_xlfn.LET(_xlpm.x,A1,_xlpm.x+#N/A)", ""),
        ("=Notes!Rate", "Notes!Rate"),
        ("=A1:INDEX(C:C,2)", ":"),
        ('=indirect("A1")', "INDIRECT"),
        ("=SUM('Input:Notes'!A1)", "'Input:Notes'!A1"),
        ("=[1]Costs!A1", "[1]"),
    ],
)
def test_whatever_is_no_plain_reference_may_read_anything(formula, unfollowed):
    assert references_in(formula, "Notes").unfollowed == unfollowed


def test_openpyxl_finds_the_same_references():
    dice = random.Random(35)
    atoms = ["A1", "$B$2:C9", "'It''s'!D:D", "Notes!3:4", "Notes!Rate", "Wide", '"A1"', "1.5E+3"]

    def formula(depth):
        if not depth:
            return dice.choice(atoms)
        form = dice.choice(["{}+{}", "LOG10({}) & {}", "IF({}>=1,-{}%,#N/A)", "({})*{{1,2}}/{}"])
        return form.format(formula(depth - 1), formula(dice.randrange(depth)))

    for text in ("=" + formula(3) for _ in range(200)):
        ours = [x[0] for x in tokens_of(text) if x.lastgroup in ("reference", "name")]
        assert ours == [x.value for x in Tokenizer(text).items if x.subtype == "RANGE"]


def test_the_index_finds_just_the_formulas_whose_ranges_hold_a_cell():
    dice, readers, ranges = random.Random(1), Readers(), {}
    for n in range(60):
        (top, bottom), (left, right) = (sorted(dice.choices(range(40), k=2)) for _ in "rc")
        ranges[Address("Out", n, 0)] = CellRange("notes", top, left, bottom, right)
        readers.add(Address("Out", n, 0), [ranges[Address("Out", n, 0)]])
    for cell in CellRange("Notes", 0, 0, 40, 40).addresses():
        inside = {
            at
            for at, (_, top, left, bottom, right) in ranges.items()
            if top <= cell.row <= bottom and left <= cell.column <= right
        }
        assert readers.of(cell) == inside == readers.downstream([cell]) - {cell}


class OneSheet:
    sheet_names = ("Notes",)

    def __init__(self, formula):
        held = {
            "A1": 2.0,
            "A2": 3.0,
            "B1": "Red",
            "B2": "1,000",
            "C1": True,
            "C2": ErrorText("#N/A"),
        }
        self.cells = {position_of(at): Cell(value) for at, value in held.items()}
        self.cells[9, 9] = Cell(None, formula)

    def grid(self, _):
        return Grid.of(self.cells)


def worked_out(formula):
    return Calculator(OneSheet(f"={formula}"), lambda _: True).value(Address("Notes", 9, 9))


@pytest.mark.parametrize(
    "formula",
    [
        *("VLOOKUP(2,A1:B2,2,0)", "Rate", "IF(A1>5,1)", 'LEFT("abc")', "J10", "A1:A2*2"),
        *('MATCH("RED",B1:B2,0)', 'MATCH("R*",B1:B2,0)', "MATCH(2.5,A1:A2)", "INDEX(A1:A2,0,1)"),
        *("B2+1", "VALUE(B2)", "C1&1", "C1=1", "SUM(C1)", 'SUM("3")', "1E+20&1", 'B1<"s"'),
        *("SUM(A1:A2*2)", "SUMPRODUCT(A1:A2>2)", "SUMPRODUCT(A1:A2*A1:B1)", "0.1+0.2=0.3"),
        *("(-8)^(1/3)", 'UPPER("ß")', 'MID("abc",0,1)', 'SUBSTITUTE("aa","a","b",1)', "IF(B1,1,2)"),
    ],
)
def test_iferror_does_not_catch_what_is_not_known(formula):
    assert worked_out(f"IFERROR({formula},7)") is NOT_KNOWN


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("SUM(A:B)+SUMPRODUCT((A1:A2>2)*A1:A2)", 8),
        ('IF(B1="RED",A1&"p",TODAY(1))', "2p"),
        ('INDEX(A1:A2,MATCH("1,000",B1:B2,0),1)', 3),
        ('IFERROR(1/0,1)+IFERROR(C2,1)+IFERROR(B1+1,1)+IFERROR(MATCH("z",B1:B2,0),1)', 4),
    ],
)
def test_what_is_known(formula, value):
    assert (worked_out(formula), worked_out(f"C2&({formula})") is ERROR) == (value, True)
