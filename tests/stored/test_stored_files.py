"""Files as a release wrote them. They are never made again: every later release must open them."""

from pathlib import Path

import pytest

import cdcm
from tests.support.books import packed, parts_of
from tests.support.models import DOMESTIC, figures

BOOK, CSV = (Path(__file__).with_name(name) for name in ("format-1.xlsx", "format-1.csv"))


def test_a_format_1_workbook_can_be_read_verified_traced_and_compared():
    assert cdcm.verify(BOOK).sound
    assert cdcm.trace(BOOK, "Tariffs!D9").root.value == 2.156
    assert [change.table for change in cdcm.diff("dcp179", BOOK).rules] == [2410]
    assert figures(BOOK) == figures(CSV)


@pytest.mark.parametrize("file", [BOOK, CSV])
def test_stored_inputs_give_the_same_prices(file):
    assert cdcm.price(file).table(3701)[DOMESTIC]["Table checksum 7"] == 853220


def test_the_inputs_of_a_later_format_are_refused():
    parts, strings = parts_of(BOOK), "xl/sharedStrings.xml"
    parts[strings] = parts[strings].replace(b'"model_description":1', b'"model_description":4')
    with pytest.raises(cdcm.InputError, match="Upgrade"):
        cdcm.price(packed(parts, "later.xlsx"))
