"""The slowest engine again, on the unrestricted tariffs. A file of its own gives it a core."""

import cdcm
from tests.support.books import stored
from tests.support.engines import by_formulas, disagreements
from tests.support.models import DOMESTIC, PRICE, RATE_1, address


def test_it_agrees_with_every_stored_value_and_shows_the_effect_of_dcp_227(book):
    wanted = stored(book)
    (found,) = by_formulas(book, wanted)
    assert len(found) > 6000
    assert disagreements(wanted, found) == {}
    old, new = (cdcm.price(rules=rules).prices[DOMESTIC][RATE_1] for rules in ("dcp179", "dcp227"))
    assert found[address(PRICE)] == new != old
