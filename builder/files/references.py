"""Splits any cell formula into tokens, and finds or moves the cells that it refers to.

All code that reads a formula from a file uses these tokens, and so finds the same references.
"""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import NamedTuple

from builder.files.cells import Address, column_letters, column_number

ROWS, COLUMNS = 1_048_576, 16_384
_SHEET = r"(?:'(?:[^']|'')+'|[\w.]+)!"
# XFD is the last column, so ZZZ1 is a name rather than a cell.
_COLUMN = r"\$?(?:XF[A-D]|X[A-E][A-Z]|[A-W][A-Z]{2}|[A-Z]{1,2})"
_ROW = r"\$?[1-9]\d{0,6}"
_NAME = r"[\w.\\?]+"
_TOKEN = re.compile(
    "|".join(
        [
            r"(?P<symbol><>|<=|>=|[-+*/^&=<>(),%{};])",
            rf"(?P<reference>(?P<sheet>{_SHEET})?(?P<cells>{_COLUMN}{_ROW}"
            rf"(?::(?P=sheet)?{_COLUMN}{_ROW})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})(?![\w.\\?(!\[]))",
            r"(?P<number>(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?(?![\w.!]))",
            r'(?P<text>"(?:[^"]|"")*")',
            rf"(?P<function>(?:{_SHEET})?{_NAME})\(",
            rf"(?P<error>(?:{_SHEET})?#[A-Z][\w/]*[!?]?)",
            rf"(?P<name>(?:{_SHEET})?{_NAME})",
            r"(?P<bracket>\[(?:[^][]|\[[^][]*\])*\])",
            r"(?P<other>\S)",
        ]
    ),
    re.IGNORECASE,
)
_END = re.compile(r"(.*!)?(\$?)([A-Za-z]*)(\$?)(\d*)", re.DOTALL)
# These functions choose their cells during calculation, so no token names those cells.
# ANCHORARRAY(B2) is how a file stores B2#, which means all the cells that B2 spills into.
_FINDERS = frozenset(["INDIRECT", "OFFSET", "_XLFN.ANCHORARRAY"])
# These stretch their third argument to the shape of the one at this index, past what it names.
_STRETCHERS = {"SUMIF": 0, "AVERAGEIF": 0, "LOOKUP": 1}
# Makes an `Address` from a tuple of its fields, twice as fast as calling the class does.
_as_address = partial(tuple.__new__, Address)
# A token's `lastgroup` is its kind: one of the names of the outer groups above.
Token = re.Match[str]


class CellRange(NamedTuple):
    """A rectangle of cells on one sheet. Its edges count from 0, and are all included."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @property
    def is_one_cell(self) -> bool:
        return self.top == self.bottom and self.left == self.right

    @property
    def is_whole(self) -> bool:
        """Whether the range is made of whole columns or whole rows, as B:B and 3:5 are."""
        return self.bottom - self.top == ROWS - 1 or self.right - self.left == COLUMNS - 1

    @property
    def size(self) -> int:
        """The number of cells in the range."""
        return max(self.bottom - self.top + 1, 0) * max(self.right - self.left + 1, 0)

    def __str__(self) -> str:
        end = "" if self.is_one_cell else f":{column_letters(self.right)}{self.bottom + 1}"
        return f"{Address(self.sheet, self.top, self.left)}{end}"

    def holds(self, row: int, column: int) -> bool:
        """Whether the range takes in a position on its sheet."""
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def cut_at(self, last_row: int, last_column: int) -> "CellRange":
        """Returns the range without any part that lies past the given row or column."""
        return self._replace(bottom=min(self.bottom, last_row), right=min(self.right, last_column))

    def addresses(self) -> list[Address]:
        """Lists its cells, row by row."""
        sheet, top, left, bottom, right = self
        places = product([sheet], range(top, bottom + 1), range(left, right + 1))
        return list(map(_as_address, places))


class References(NamedTuple):
    """The ranges, functions and names that a formula refers to."""

    ranges: list[CellRange]
    # The functions that it calls and the names that it uses, in capitals and without any sheet.
    functions: set[str]
    names: set[str]
    # The first token whose cells cannot be known, such as INDIRECT or a defined name, or else "".
    unfollowed: str
    reads_outside: bool
    # It reads one place on a run of sheets, as SUM(Jan:Mar!A1) does.
    spans_sheets: bool


class FunctionUse(NamedTuple):
    """One use of a function, with its name in capitals and the tokens of each argument."""

    function: str
    arguments: list[list[Token]]


def tokens_of(formula: str) -> Iterator[Token]:
    """Yields a formula's tokens. It passes over spaces, and never fails."""
    return _TOKEN.finditer(formula)


def range_of(reference: Token, home: str) -> CellRange:
    """Returns the cells that a reference names, in a formula that is on the sheet `home`."""
    sheet = reference["sheet"][:-1] if reference["sheet"] else home
    if reference["sheet"] and sheet.startswith("'"):
        sheet = sheet[1:-1].replace("''", "'")
    rows, columns = [], []
    for end in _ends(reference):
        rows += [int(end[5]) - 1] if end[5] else [0, ROWS - 1]
        columns += [column_number(end[3])] if end[3] else [0, COLUMNS - 1]
    return CellRange(sheet, min(rows), min(columns), max(rows), max(columns))


def _ends(reference: Token) -> Iterator[re.Match[str]]:
    """Yields each end of a reference, in five groups: its sheet, $, column, $ and row."""
    return filter(None, map(_END.fullmatch, reference["cells"].split(":")))


def references_in(formula: str, home: str) -> References:
    """Finds what a formula on the sheet `home` refers to, and what cannot be followed."""
    ranges, functions, names, unfollowed, reads_outside = [], set(), set(), [], False
    spans_sheets, end_of_name = False, -2
    for token in tokens_of(formula):
        kind = token.lastgroup
        if kind == "reference":
            ranges.append(cells := range_of(token, home))
            reads_outside |= "[" in cells.sheet
            # A colon in the sheet's name means a range of sheets, as in 'Jan:Mar'!A1.
            unfollowed += [token[0]] if ":" in cells.sheet else []
            follows_name = token["sheet"] and formula[end_of_name : token.start()] == ":"
            spans_sheets |= ":" in cells.sheet or bool(follows_name)
        elif kind == "function":
            functions.add(name := token[kind].rpartition("!")[2].upper())
            is_finder = name in _FINDERS or "!" in token[kind]
            unfollowed += [name.removeprefix("_XLFN.")] if is_finder else []
        elif kind == "name":
            name, end_of_name = token[0].rpartition("!")[2].upper(), token.end()
            # Excel marks the variables of LET and LAMBDA, which read nothing.
            if name not in ("TRUE", "FALSE") and not name.startswith("_XLPM."):
                names.add(name)
                unfollowed.append(token[0])
        elif kind in ("bracket", "other"):
            unfollowed.append(token[0])
            reads_outside |= kind == "bracket"
    if not functions.isdisjoint(_STRETCHERS):
        unfollowed += [call.function for call in calls_in(formula) if _may_stretch(call)]
    first = next(iter(unfollowed), "")
    return References(ranges, functions, names, first, reads_outside, spans_sheets)


def calls_in(formula: str) -> Iterator[FunctionUse]:
    """Yields each call of a function in a formula, with inner calls before those around them."""
    # A bare bracket, or the brace of an array, is open as a call with no name.
    unclosed: list[FunctionUse] = []
    for token in tokens_of(formula):
        if token["symbol"] in (")", "}") and unclosed and (closed := unclosed.pop()).function:
            yield closed
        starts_argument = token["symbol"] == "," and bool(unclosed)
        for call in unclosed[:-1] if starts_argument else unclosed:
            call.arguments[-1].append(token)
        if starts_argument:
            unclosed[-1].arguments.append([])
        elif token["function"] or token["symbol"] in ("(", "{"):
            unclosed.append(FunctionUse((token["function"] or "").upper().rpartition(".")[2], [[]]))


def _may_stretch(call: FunctionUse) -> bool:
    """Whether a call may read more cells than it names, as SUMIF(A1:A9,"x",B1) reads B1:B9."""
    if call.function not in _STRETCHERS or len(call.arguments) < 3:
        return False
    if all(token.lastgroup in ("symbol", "number", "text") for token in call.arguments[2]):
        return False
    both = call.arguments[_STRETCHERS[call.function]], call.arguments[2]
    if not all(len(tokens) == 1 and tokens[0]["reference"] for tokens in both):
        return True
    ranges = (range_of(tokens[0], "") for tokens in both)
    return len({(cells.bottom - cells.top, cells.right - cells.left) for cells in ranges}) > 1


def rewrite_references(formula: str, spell: Callable[[Token], str]) -> str:
    """Returns a formula with each reference replaced by `spell(reference)`, and no other change."""
    return _TOKEN.sub(lambda x: spell(x) if x.lastgroup == "reference" else x[0], formula)


def shift_reference(reference: Token, down: int, across: int, is_filled: bool = False) -> str:
    """Returns the text of a reference moved down and across, or #REF! if it leaves the sheet.

    With `is_filled`, a row or column that has a $ stays put, as when a formula is dragged.
    """
    ends = []
    for end in _ends(reference) if down or across else ():
        sheet, before_column, column, before_row, row = end.groups("")
        if not column:
            before_column, before_row = "", before_column
        moves = not (is_filled and before_row), not (is_filled and before_column)
        new_row = int(row) + down * moves[0] if row else 1
        new_column = column_number(column) + across * moves[1] if column else 0
        if not (0 < new_row <= ROWS and 0 <= new_column < COLUMNS):
            return "#REF!"
        letters, digits = column and column_letters(new_column), row and str(new_row)
        ends.append(f"{sheet}{before_column}{letters}{before_row}{digits}")
    return (reference["sheet"] or "") + ":".join(ends) if ends else reference[0]


def drag_formula(formula: str, down: int, across: int) -> str:
    """Returns what a formula becomes when it is dragged `down` rows and `across` columns."""
    return rewrite_references(
        formula, lambda reference: shift_reference(reference, down, across, is_filled=True)
    )
