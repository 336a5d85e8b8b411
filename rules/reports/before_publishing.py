"""Checks for the slips that a last review should catch: in codes, bands, discounts and prices."""

import re
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import pairwise
from operator import add

from builder.language import (
    COUNT,
    DUST,
    FAILURE,
    NOTHING,
    OTHERWISE,
    SELF,
    TEXT,
    WARNING,
    Axis,
    Check,
    Declarations,
    Formula,
    Table,
    Unit,
    as_check,
    as_text,
    cases,
    first_word,
    joined,
    last_word,
    length,
    ratio,
    replaced,
    tested,
    tidied,
    total,
    worded,
)
from rules.axes.components import CAPACITY, COMPONENTS, FIXED, UNIT_RATES
from rules.axes.residual import GROUP, GROUPS, MEMBERS, Group
from rules.axes.tariffs import ALL_TARIFFS, TARIFFS, Tariff
from rules.steps.tariffs import OPEN
from rules.units import SHARE

checks = Declarations()
table = checks.table

# No file can hold a price, so only a workbook can fail this.
_TYPED_OVER = Check(FAILURE, "a price has been typed over.", "tariffs", is_reported=False)


@table(4152, "No price has been typed over", **as_check(_TYPED_OVER, COUNT, ALL_TARIFFS))
def typed_over_check(
    tariffs: Table, prices: Table, annex_1: Table, annex_4: Table, residual: Table | None = None
) -> Formula:
    """How many of a tariff's prices, on Tariffs or in an annex, are not those worked out."""

    def differing(shown: Table) -> Formula:
        return total(shown.or_zero() != prices.or_zero(), over=COMPONENTS)

    in_annex = cases({TARIFFS: differing(annex_1), OTHERWISE: differing(annex_4)})
    count = differing(tariffs) if residual is None else differing(tariffs) + in_annex
    return tested(count, lambda figure: figure > 0)


def _has_own_llfcs(tariff: Tariff) -> bool:
    """Before DCP 268, some DNOs gave these tariffs the LLFCs of a half-hourly one."""
    is_small_generator = not (tariff.is_demand or tariff.has_reactive_charge) and tariff.rates == 1
    return not (tariff.kind == "medium" or is_small_generator)


WITH_OWN_LLFCS = TARIFFS.where("tariffs with their own LLFCs", _has_own_llfcs)
NO_CODES = ("TBC", "TBA", "N/A", "NA", "NONE")
_CODES, _FIRST, _LAST = "Codes", "First", "Last"
_CODE_COLUMNS = Axis("codes", [_CODES, _FIRST, _LAST])


@table(4153, "Open LLFCs, as words", rows=WITH_OWN_LLFCS, columns=_CODE_COLUMNS, unit=TEXT)
def llfc_words(tariffs: Table) -> Formula:
    """Workings for table 4155. A range counts as its two ends."""
    words = as_text(tariffs[OPEN])
    for mark in ",;-&":
        words = replaced(words, mark, " ")
    codes = as_text(" ", tidied(words), " ")
    return cases(
        {
            _CODES: worded(codes, "the open LLFCs [3701], with only spaces between them"),
            _FIRST: worded(first_word(tidied(SELF[_CODES])), "the first of those"),
            _LAST: worded(last_word(tidied(SELF[_CODES])), "the last of those"),
        }
    )


@table(4154, "All open LLFCs", rows="Every tariff", columns=_CODES, unit=Unit(TEXT.name, ";;;"))
def all_llfcs(llfc_words: Table) -> Formula:
    """Workings for table 4155. The text is too long to show."""
    return worded(joined(llfc_words[_CODES], WITH_OWN_LLFCS), "all the codes [4153] in one text")


# Commands test every code, and can name both tariffs.
_SHARED = Check(WARNING, "an LLFC is on another tariff too.", "tariffs", OPEN, is_reported=False)


@table(4155, "No LLFC is on two tariffs", **as_check(_SHARED, COUNT, WITH_OWN_LLFCS))
def llfc_check(llfc_words: Table, all_llfcs: Table) -> Formula:
    """Looks for each tariff's first and last open LLFC among all those of other tariffs. The
    command check also tries the codes between, and those inside a range."""

    def is_elsewhere(code: Formula) -> Formula:
        def room_in(text: Formula) -> Formula:
            spaced = as_text(" ", code, " ")
            return length(text) - length(replaced(text, spaced, ""))

        is_no_code = reduce(add, (code == word for word in ("", *NO_CODES)))
        return (is_no_code == 0) * (room_in(all_llfcs) > room_in(llfc_words[_CODES]))

    found = is_elsewhere(llfc_words[_FIRST]) + is_elsewhere(llfc_words[_LAST])
    return tested(
        worded(found, "how many of those two [4153] another tariff has [4154]"),
        lambda count: count > 0,
    )


def _family(band: Group) -> str:
    return band.name.partition(" Band ")[0]


def _bands_in_order(groups: Sequence[Group]) -> list[Group]:
    """Lists each family's bands by number, which is not their order once a tariff loses a band."""
    bands = [group for group in groups if " Band " in group.name]
    families = list(map(_family, bands))

    def place(band: Group) -> tuple[int, int]:
        number = re.search(r" Band (\d+)", band.name)
        return families.index(_family(band)), int(number[1]) if number else 0

    return sorted(bands, key=place)


def _with_a_band_above(bands: Sequence[Group]) -> Iterator[Group]:
    return (lower for lower, upper in pairwise(bands) if _family(lower) == _family(upper))


_BANDS = GROUPS.view("bands", _bands_in_order)
_LOWER_BANDS, _BAND_ABOVE = (
    _BANDS.view("lower bands", _with_a_band_above),
    _BANDS.next("band above"),
)


@table(4156, "Size per customer", rows=_BANDS, unit=Unit("kVA, or kWh/year", "#,##0", 12))
def band_size(volume_forecast: Table, residual: Table | None = None) -> Formula:
    """Sites are banded by their capacity, and other customers by their units."""
    if residual is None:
        return NOTHING

    def in_band(volume: Formula) -> Formula:
        return total(volume, over=MEMBERS, within=GROUP)

    sites = _BANDS.where("bands of sites", lambda group: group.members[0].is_site)
    kwh = 1000 * in_band(total(volume_forecast, over=UNIT_RATES))
    size = cases({sites: in_band(volume_forecast[CAPACITY]), OTHERWISE: kwh})
    return ratio(size, in_band(volume_forecast[FIXED]))


_NOT_SMALLER = Check(
    WARNING,
    "its average customer is {} times the size of one in the band above. Are two bands swapped?",
    "volume_forecast",
)


@table(
    4157, "Size per customer rises by band", **as_check(_NOT_SMALLER, Unit("ratio"), _LOWER_BANDS)
)
def band_order_check(band_size: Table, residual: Table | None = None) -> Formula:
    """Each band's size per customer, over that of the band above. It should be below 1."""
    if residual is None:
        return NOTHING
    return tested(ratio(band_size, band_size[_BAND_ABOVE]), lambda share: share >= 1)


_LV_LV, _HV_LV, _HV_SUB, _HV_HV = (
    "LDNO LV: LV user",
    "LDNO HV: LV user",
    "LDNO HV: LV Sub user",
    "LDNO HV: HV user",
)
_ORDER = {
    f"{a}, less {b}": (a, b) for a, b in ((_HV_LV, _LV_LV), (_HV_LV, _HV_SUB), (_HV_SUB, _HV_HV))
}
_OUT_OF_ORDER = Check(
    WARNING,
    {
        row: f'"{more}" is below "{less}". An LDNO that provides more of the network keeps more.'
        for row, (more, less) in _ORDER.items()
    },
    dict.fromkeys(_ORDER, "ldno_discounts"),
)


@table(4158, "LDNO discounts are in order", **as_check(_OUT_OF_ORDER, SHARE, Axis("pairs", _ORDER)))
def discount_order_check(ldno_discounts: Table) -> Formula:
    """The more of the network that an LDNO provides, the larger its discount should be."""
    gaps = {
        row: ldno_discounts[more] - ldno_discounts[less] for row, (more, less) in _ORDER.items()
    }
    return tested(cases(gaps), lambda gap: gap < -DUST)
