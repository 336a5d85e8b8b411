"""The report as a browser lays it out."""

import cdcm
from tests.support.browser import MARKUP, assert_tidy, measured
from tests.support.models import COMPANY, example_with
from tests.support.shared import data


def test_a_company_name_full_of_markup_stays_text(tmp_path):
    found = measured(cdcm.impact(example_with({COMPANY: MARKUP}))[0].read_text("utf-8"), tmp_path)
    assert found["areas"] == [MARKUP]
    assert found["title"].startswith("DCP 227: ")
    assert_tidy(found)


def test_no_label_of_the_14_areas_is_clipped_or_overlaps(tmp_path):
    page, _ = cdcm.impact(sorted(data("2015-03").glob("*.yml")))
    found = measured(page.read_text("utf-8"), tmp_path)
    assert found["figures"] == 4 + 3 + 14 * 4
    assert_tidy(found)


def test_the_measurement_notices_labels_that_are_too_large(tmp_path):
    found = measured(
        cdcm.impact()[0].read_text("utf-8").replace("font: 11px", "font: 24px"), tmp_path
    )
    assert found["clipped"]
    assert found["overlapping"]
