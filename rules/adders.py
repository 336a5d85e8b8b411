"""What the amendments that add amounts to finished prices have in common."""

from collections.abc import Mapping, Sequence
from functools import reduce
from operator import sub
from typing import TypeVar

from builder.language import (
    FIGURE,
    OTHERWISE,
    SELF,
    Formula,
    Table,
    cases,
    rounded,
    substituted,
    unrounded,
)
from rules.axes.tariffs import END_USER
from rules.steps.m_atw import ROUNDING

Member = TypeVar("Member")


def inserted(members: Sequence[Member], before: Member, *new: Member) -> list[Member]:
    place = members.index(before)
    return [*members[:place], *new, *members[place:]]


def before_last_rounding(
    price: Formula, prices: Table, matched_charge: Table, places: Table
) -> Formula:
    """Where an LDNO's discount comes off a rounded price, that is the price without any adder."""
    return substituted(unrounded(price), prices, rounded(matched_charge[END_USER], places))


def with_parts(breakdown: Formula, parts: Mapping[str, Formula]) -> Formula:
    """M-ATW or M-Rev with more parts, which would otherwise count as rounding."""
    rounding = reduce(sub, (SELF[part].or_zero() for part in parts), breakdown)
    return cases({**parts, ROUNDING: rounding, OTHERWISE: breakdown})


def allowing_for(check: Formula, amount: Formula) -> Formula:
    """A check, with this much taken off the figure that it tests."""
    return cases({FIGURE: check - amount, OTHERWISE: check})
