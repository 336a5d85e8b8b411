"""Published schedules of charges, as either side of a comparison."""

import re
import shutil
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

import cdcm
from builder.files.xlsx.book import open_book
from builder.labels import plain
from cdcm._data.schedules.reader import read_schedule
from tests.support.models import DOMESTIC, RATE_1
from tests.support.shared import data, expected

pytestmark = pytest.mark.quick
SEPD = "schedules/SEPD-2022-23.xlsx"


def invented(rows, name="schedule.xlsx", more=(), start="1 April 2017"):
    workbook = openpyxl.Workbook()
    sheet = workbook.create_sheet("Annex 1 LV and HV charges")
    headings = ["Fixed charge p/MPAN/day", "Green unit charge", "Amber/yellow", "Red/black"]
    sheet.append([None, f"Example Networks - Effective from {start} - Final charges"])
    for row in [["Tariff name", *headings, *more], *rows]:
        sheet.append([None, *row])
    workbook.save(name)
    return name


def test_every_price_of_every_schedule():
    wanted = {}
    for row in expected("schedules.csv"):
        file, tariff, component, price = row.values()
        is_repeat = "2017-18" in file and "exceeded" in component.lower()
        if not is_repeat:
            wanted[
                file.rpartition("/")[2].removesuffix(".xlsx"), plain(tariff), plain(component)
            ] = float(price)
    found = {
        (file.stem, plain(tariff), plain(re.sub(" (power|charge|p/).*", "", component))): price
        for file in data("schedules").iterdir()
        for tariff, prices in read_schedule(open_book(file)).prices.items()
        for component, price in prices.items()
    }
    assert found == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("inputs", "schedule", "count"),
    [
        ("2022-charged/SSEN-SEPD.yml", "SEPD-2022-23", 398),
        ("2017-02/SSEN-SEPD.yml", "SEPD-2017-18", 187),
    ],
)
def test_our_prices_are_those_published(run, inputs, schedule, count):
    ran = run("diff", data(inputs), data(f"schedules/{schedule}.xlsx"))
    assert ran.status == 0
    assert f"All {count} prices agree" in ran.out
    assert not cdcm.diff(data(f"schedules/{schedule}.xlsx"), data(inputs)).differs


def test_without_the_late_adders_three_prices_differ(run):
    ran = run("diff", data("2022-01/SSEN-SEPD.yml"), data(SEPD))
    assert ran.status == 1
    assert len(re.findall(r"Domestic Aggregated +Fixed charge", ran.out)) == 3
    assert "3 differ" in ran.out


def test_two_schedules_give_their_changes_and_a_price_of_0_is_a_price():
    diff = cdcm.diff(data("schedules/SEPD-2026-27.xlsx"), data("schedules/SEPD-2027-28.xlsx"))
    assert len(diff.prices) > 300
    assert [move for move in diff.prices if None in (move.old, move.new)] == []


def test_what_only_one_side_has_is_listed(run):
    schedule = invented([[DOMESTIC.upper() + "*", "-", None, None, 2.156], ["Novel", 1, 2, 3, 4]])
    diff = cdcm.diff(cdcm.extract(None, "a.csv"), schedule)
    assert (diff.agreeing, diff.only_new) == (1, ["Novel"])
    assert {"HV HH Metered", "Capacity charge p/kVA/day"} <= set(diff.only_old)
    assert (DOMESTIC, RATE_1) not in {(move.tariff, move.measure) for move in diff.prices}
    assert "Only the new side has: Novel." in run("diff", "a.csv", schedule).out


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([[DOMESTIC, "tbc", 1, 1, 1]], '!C3: found "tbc"'),
        ([[DOMESTIC, 1, 1, 1, 1], [DOMESTIC, 2, 1, 1, 1]], "also given as 1"),
        ([[None, 1, 1, 1, 1]], "no tariff's name"),
    ],
)
def test_a_price_that_cannot_be_read_is_named(rows, message):
    with pytest.raises(cdcm.InputError, match=message):
        cdcm.diff(invented(rows), shutil.copy("schedule.xlsx", "copy.xlsx"))


@pytest.mark.parametrize("heading", ["Standing charge p/day", "Capacity charge £/kVA/day"])
def test_a_price_under_an_unknown_heading_is_not_taken_for_0(heading):
    with pytest.raises(cdcm.InputError, match=f'!G2: "{heading}" is none of our prices'):
        cdcm.diff(invented([[DOMESTIC, 1, 1, 1, 1, 1]], more=[heading]), "schedule.xlsx")


@pytest.mark.parametrize("start", ["1st April 2022", "1 January 2023", "01/02/2023", "1/10/2022"])
def test_its_year_is_the_charging_year_in_which_it_starts(start):
    assert read_schedule(open_book(Path(invented([], start=start)))).year == 2022


@pytest.mark.parametrize("command", ["check", "build", "impact"])
def test_a_command_that_wants_inputs_says_what_a_schedule_is(run, command):
    ran = run(command, invented([[DOMESTIC, 1, 1, 1, 1]]))
    assert ran.status == 2
    assert "it is a schedule of charges" in ran.out + ran.err


def test_a_price_that_was_never_calculated_is_refused():
    book = xlsxwriter.Workbook("schedule.xlsx")
    sheet = book.add_worksheet("Annex 1")
    sheet.write_row(0, 0, ["Tariff name", "Fixed charge", "Green", "Amber", "Red"])
    sheet.write_row(1, 0, [DOMESTIC, "=2+2", 1, 2, 3])
    book.close()
    with pytest.raises(cdcm.InputError, match=r"B2.*has not been calculated: it stores 0"):
        cdcm.diff("schedule.xlsx", "schedule.xlsx")


def test_the_error_na_is_not_taken_for_no_price(run):
    workbook = openpyxl.load_workbook(data("schedules/SEPD-2022-23.xlsx"), data_only=True)
    sheet = next(sheet for sheet in workbook if sheet.title.startswith("Annex 1"))
    cell = next(cell for row in sheet for cell in row if isinstance(cell.value, float))
    cell.value = "#N/A"
    workbook.save("spoilt.xlsx")
    ran = run("diff", "spoilt.xlsx", data("2022-charged/SSEN-SEPD.yml"))
    assert (ran.status, f"{cell.coordinate}: found the error #N/A" in ran.err) == (2, True)
