"""Refuses a formula that Python could work out, but that Excel would refuse or read otherwise."""

from builder.binding.terms import Apply, Fixed, Sum, Term
from builder.errors import RuleError
from builder.language.operations import (
    ATOM,
    COMPARISON,
    LISTED_REDUCTIONS,
    OPERATIONS,
    TEXT_OPERANDS,
)

LONGEST_FORMULA, MOST_ARGUMENTS = 8192, 255
_DEEPEST, _LONGEST_TEXT, _SMALLEST_NUMBER = 64, 255, 2.3e-308
_TAKE_TEXT = ("IF", "IFERROR", *TEXT_OPERANDS)


def refuse_past_limits(term: Term, depth: int = 0) -> None:
    """Raises RuleError if a term passes one of Excel's limits, or does arithmetic on text.

    `depth` is how many functions the term is inside. A formula's length is not checked here, since
    it is known only when the formula is written for a workbook.
    """
    if depth > _DEEPEST:
        raise RuleError(f"Excel nests functions only {_DEEPEST} deep. Split it into several tables")
    if isinstance(term, Fixed):
        if isinstance(term.value, str) and len(term.value.encode("utf-16-le")) > 2 * _LONGEST_TEXT:
            raise RuleError(f"Excel allows text in a formula only {_LONGEST_TEXT} characters")
        if isinstance(term.value, float) and 0 < abs(term.value) < _SMALLEST_NUMBER:
            raise RuleError(f"{term.value} is smaller than any number that Excel can hold")
    elif isinstance(term, Sum):
        is_listed = term.reduction in LISTED_REDUCTIONS
        if is_listed and max(term.counts) > MOST_ARGUMENTS:
            raise RuleError(f"Excel takes the least of, or joins, only {MOST_ARGUMENTS} figures")
        refuse_past_limits(term.term, depth + (is_listed or term.is_over_ranges))
    elif isinstance(term, Apply):
        precedence = OPERATIONS[term.operation].precedence
        for n, operand in enumerate(term.operands):
            is_text = isinstance(operand, Fixed) and isinstance(operand.value, str)
            is_fallback = (term.operation, n) == ("ratio", 2)
            if is_text and not (
                precedence == COMPARISON or is_fallback or term.operation in _TAKE_TEXT
            ):
                raise RuleError("it does arithmetic on text, which in Excel is an error")
            refuse_past_limits(operand, depth + (precedence == ATOM))
