"""What a DNO pastes into its schedule, hands to the EDCM and checks before it publishes."""

from functools import cache
from pathlib import Path

import openpyxl
import pytest

import cdcm
from builder.files.cells import Address
from builder.language import FLAG
from cdcm._data.llfcs import codes_in
from cdcm._data.loading import load_path
from tests.support.amendments import proposal, revising
from tests.support.books import altered, worksheet
from tests.support.engines import by_ironcalc
from tests.support.models import address, as_csv, example_with, figures, model, outcome, saved
from tests.support.shared import YEARS, data, expected

REAL = {
    "SEPD-2022-23": ("2022-charged/SSEN-SEPD.yml", "cdcm2022+late-adders", 4682),
    "SEPD-2027-28": ("fitted/SEPD-2027-28.csv", "cdcm2027", 4681),
}
HOUSEHOLD, RULES = "Domestic Aggregated", "cdcm2027"
FIXED = "Fixed charge p/MPAN/day"


@cache
def opened(schedule):
    return openpyxl.load_workbook(schedule, data_only=True)


def sheet_of(schedule, start):
    return next(sheet for sheet in opened(schedule) if sheet.title.startswith(start))


def block(sheet, row, column, height, width):
    cells = sheet.iter_rows(row, row + height - 1, column, column + width - 1, values_only=True)
    return [[None if x == "" else x for x in line] for line in cells]


def ours(book, rules, number):
    table = (built := model(rules)).by_number[number]
    at = address((number, table.rows.labels[0], table.columns.labels[0]), built)
    sheet = worksheet(book, at.sheet, data_only=True)
    return block(sheet, at.row + 1, at.column + 1, len(table.rows), table.width)


@pytest.mark.parametrize("name", REAL)
def test_the_annexes_are_the_schedules_cell_for_cell(name):
    file, rules, annex_7 = REAL[name]
    schedule = data(f"schedules/{name}.xlsx")
    tariffs = model(rules).by_number[3701].rows.labels
    published = [
        *block(sheet_of(schedule, "Annex 1"), 14, 1, 32, 11),
        *block(sheet_of(schedule, "Annex 4"), 14, 1, 45, 11),
    ]
    typed = {
        (3701, tariff, label): str(row[n] if row[n] is not None else " ")
        for tariff, row in zip(tariffs, published, strict=True)
        for label, n in (("Open LLFCs", 1), ("PCs", 2), ("Closed LLFCs", 10))
    }
    book = cdcm.build(saved("in.csv", as_csv(figures(data(file), rules) | typed)), rules=rules)
    for number, start, top, height in (
        (4661, "Annex 1", 14, 32),
        (4671, "Annex 4", 14, 45),
        (annex_7, "Annex 7", 5, 53),
    ):
        found = ours(book, rules, number)
        wanted = block(sheet_of(schedule, start), top, 1, height, len(found[0]))
        assert len(found) == height
        slack = 0.005 if number == annex_7 else 1e-9
        for mine, theirs in zip(found, wanted, strict=True):
            texts = [None if x is None else str(x).strip() for x in theirs[:3]]
            assert mine[:3] == texts
            assert [x or 0 for x in mine[3:10]] == pytest.approx(
                [x or 0 for x in theirs[3:10]], abs=slack
            )
            assert mine[10:] == [x and str(x).strip() for x in theirs[10:]]
    residuals = [row[0] for row in block(sheet_of(schedule, "Residual"), 5, 6, 13, 1)]
    assert [row[0] for row in ours(book, rules, 4601)] == pytest.approx(residuals, abs=0.005)
    other = ours(book, rules, 4681 + 4682 - annex_7)
    assert other[0] == [f"This year takes table {annex_7}", *[None] * (len(other[0]) - 1)]


def test_in_a_surplus_the_residual_is_whole_and_its_adders_are_beside_it():
    row = outcome(data("fitted/SEPD-2027-28.csv"), RULES).rows("residual_per_mpan")
    whole, fixed, *rates = row["HV Site Specific Band 4"].values()
    assert (whole, fixed * 3.66) == pytest.approx((-2235.478, -884.6), abs=0.02)
    assert all(rate < 0 for rate in rates)


@pytest.mark.parametrize("dataset", ["2022-01/SSEN-SEPD.yml", "2022-01/UKPN-LPN.yml"])
def test_the_hand_off_to_the_edcm(dataset):
    priced = outcome(data(dataset), "cdcm2022")
    numbers = {"financial": 4703, "diversity_allowance": 4704, "system_load": 4705, "assets": 4706}
    numbers |= {"laf": 4707, "price_without_adders": 4708, "fixed_charge_adder": 4709}
    wanted = [line for line in expected("edcm-handoff.csv") if line["dataset"] == dataset]
    for line in wanted:
        rows = priced.rows(priced.model.by_number[numbers[line["item"]]].name)
        row = rows[line["row"] or line["column"]]
        found = row[line["column"]] if line["row"] and line["column"] else next(iter(row.values()))
        assert found == pytest.approx(float(line["value"]), rel=1e-9), line
    assert len(wanted) > 240


def reconciled(changes, **options):
    schedule = data("schedules/SEPD-2027-28.xlsx")
    book = openpyxl.load_workbook(schedule, data_only=True)
    ours = cdcm.build(data("fitted/SEPD-2027-28.csv"), previous=schedule, force=True)
    for (start, cell), value in changes.items():
        next(sheet for sheet in book if sheet.title.startswith(start))[cell] = value
    book.save("schedule.xlsx")
    return cdcm.diff(ours, "schedule.xlsx", **options)


def test_an_adder_a_residual_an_llfc_and_a_title_are_all_reconciled():
    untouched = reconciled({})
    assert (untouched.differs, [w for w in untouched.warnings if "schedule.xlsx" in w]) == (
        False,
        [],
    )
    title = "Another Network plc - Effective from 1 April 2026 - Final LV and HV charges"
    result = reconciled(
        {
            ("Annex 7", "E6"): 0.0123,
            ("Residual", "F17"): -2235.50,
            ("Annex 1", "B15"): "115, 121, 150-154",
            ("Annex 1", "C14"): "0, 1",
            ("Annex 1", "A2"): title,
        },
        out="result.txt",
    )
    assert (result.differs, result.prices) == (True, [])
    assert [move.tariff for move in result.annexes] == [
        "Non-Domestic Aggregated No Residual",
        "HV Site Specific Band 4",
    ]
    said = " ".join(result.warnings)
    for words in ("Another Network", "is for 2026/27", "titles disagree", "has 154", "lacks 2"):
        assert words in said
    assert "Not compared: " in Path("result.txt").read_text("utf-8")[-300:]


@pytest.mark.parametrize("pair", [("SEPD", "SSEN-SEPD"), ("WestM", "WPD-WestM")])
def test_a_real_schedule_agrees_with_what_was_charged(pair):
    result = cdcm.diff(
        data(f"schedules/{pair[0]}-2022-23.xlsx"), data(f"2022-charged/{pair[1]}.yml")
    )
    assert (result.differs, result.annexes_agreeing > 50) == (False, True)
    assert [w for w in result.warnings if pair[0] == "SEPD" or "PCs differ" not in w] == []


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("001, 2 & 010-012", "1 2 10 11 12"),
        ("3 to 5 or 0", "0 3 4 5"),
        ("h08-H10; TBC, n/a", "H08 H09 H10"),
    ],
)
def test_lists_of_codes(text, codes):
    assert codes_in(text) == set(codes.split())


def llfcs(first, second):
    other = "Non-Domestic Aggregated Band 1"
    return {(3701, HOUSEHOLD, "Open LLFCs"): first, (3701, other, "Open LLFCs"): second}


def swapped(table, first, second):
    old = figures(rules=RULES)
    return {(table, *first): old[(table, *second)], (table, *second): old[(table, *first)]}


def live(changes):
    """The master check, as IronCalc finds it once these are typed in the example's workbook."""
    built = model(RULES)
    typed = {address(key, built): value for key, value in changes.items()}
    book = altered(cdcm.build(rules=RULES, force=True), typed)
    at = Address("Input", 1, 0)
    return by_ironcalc(book, [at])[at]


BANDS = [(f"HV Site Specific Band {n}", "MPANs") for n in (1, 4)]
DISCOUNTS = [("LDNO discount", f"LDNO {at}: LV user") for at in ("LV", "HV")]
SITE = 4505, "Site 1"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (lambda: llfcs("100-111, 456", "H01, 456"), "An LLFC belongs to one tariff"),
        (lambda: llfcs("100, 7, 456", "7"), "has 7 too"),
        (lambda: swapped(1053, *BANDS), "Are two bands swapped?"),
        (lambda: swapped(1037, *DISCOUNTS), "keeps more"),
        (lambda: {(*SITE, "Tariff"): "Domestic Agregated"}, "it cannot be priced"),
        (lambda: {(*SITE, "Tariff"): "HV Site Specific Band 1"}, "it cannot be priced"),
        (lambda: {(*SITE, "kWh a year"): 3000}, "it cannot be priced"),
    ],
)
def test_a_slip_draws_a_warning_from_the_workbook_and_the_commands(changes, words):
    problems = load_path(example_with(changes(), rules=RULES), RULES).warnings
    assert any(words in str(problem) for problem in problems)
    assert live(changes()).startswith("WARNING")


def test_codes_that_only_look_alike_draw_none():
    for changes in (llfcs("100, TBC", "10, 1000, TBC"), llfcs("", "")):
        assert live(changes).startswith("OK")


@pytest.mark.parametrize(
    ("number", "tariff"), [(3701, HOUSEHOLD), (4661, HOUSEHOLD), (4671, f"LDNO HV: {HOUSEHOLD}")]
)
def test_typing_over_a_price_fails_the_master_check(number, tariff):
    assert live({(number, tariff, FIXED): 99.0}).startswith("FAIL")


@pytest.mark.parametrize("folder", [*YEARS, "2022-charged", "fitted"])
def test_no_real_file_draws_a_false_alarm(folder):
    for file in sorted(data(folder).iterdir()):
        loaded = load_path(file, "auto")
        priced, problems = loaded.outcome, loaded.warnings
        assert not any("An LLFC" in str(problem) for problem in problems), file
        for name in {"llfc_check", "band_order_check", "discount_order_check"} & {
            *priced.model.tables
        }:
            assert not any(row[FLAG] for row in priced.rows(name).values()), (file, name)


def test_an_illustrative_site_pays_its_tariffs_prices():
    tariff = "HV Site Specific Band 2"
    typed = {
        (*SITE, "Tariff"): f" {tariff.lower()}",
        (*SITE, "kWh a year"): 1e6,
        (*SITE, "kVA"): 500,
    }
    typed |= {(4505, "Site 2", "Tariff"): "Domestic Aggregated or CT with Residual"}
    typed |= {(4505, "Site 2", "kWh a year"): 2900}
    priced = outcome(example_with(typed, rules=RULES), RULES)
    price, volume = (list(priced.rows(t)[tariff].values()) for t in ("prices", "volume_forecast"))
    rate = sum(p * v for p, v in zip(price[:3], volume, strict=False)) / sum(volume[:3])
    bills = [row["Total £/year"] for row in priced.rows("site_bills").values()]
    assert bills[0] == pytest.approx(1e4 * rate + 3.66 * (price[3] + 500 * price[4]))
    assert bills[1:] == pytest.approx([priced["household_bill"][5], 0, 0, 0])


@pytest.mark.parametrize(
    ("kwh", "red", "amber", "state"),
    [
        (200_000, 0.11, 0.52, "Red and amber must be kWh, not %"),
        (200_000, 11, 52, "Red and amber must be kWh, not %"),
        (200_000, 0, 0, "Priced"),
        (100, 11, 52, "Priced"),
        (None, None, None, "Needs its kWh, 0 or more"),
        (0, None, None, "Priced"),
    ],
)
def test_a_site_is_priced_only_on_kwh_that_were_given(kwh, red, amber, state):
    given = {"Tariff": "LV Site Specific Band 2", "kVA": 120, "kWh a year": kwh}
    given |= {"Of which red kWh": red, "Of which amber kWh": amber}
    typed = {(*SITE, column): x for column, x in given.items() if x is not None}
    site = outcome(example_with(typed, rules=RULES), RULES).rows("site_bills")["Site 1"]
    assert (site["State"], site["Total £/year"] > 0) == (state, state == "Priced")


@pytest.mark.parametrize(
    ("typed", "shown_as", "wanted"),
    [
        (0, "0.00", 0),
        ("0.00", "@", 0),
        (None, "0.00", 10.06),
        ("-", "0.00", 10.06),
        ("n/a", "0.00", 10.06),
        (0, "0.00;-0.00;", 10.06),
        (0, '_-* #,##0.00_-;-* #,##0.00_-;_-* "-"??_-;_-@_-', 10.06),
    ],
)
def test_a_schedules_exceeded_capacity_is_free_only_if_it_shows_0(typed, shown_as, wanted):
    book = openpyxl.load_workbook(data("schedules/SEPD-2026-27.xlsx"), data_only=True)
    cell = next(sheet for sheet in book if sheet.title.startswith("Annex 1"))["I36"]
    cell.value, cell.number_format = typed, shown_as
    book.save("free.xlsx")
    ours = cdcm.build(data("fitted/SEPD-2027-28.csv"), previous="free.xlsx")
    moves = cdcm.price(ours).table(4403)
    last = [moves[f"HV Site Specific Band {n}, Exceeded capacity charge"] for n in (3, 4)]
    assert [row["Last year"] for row in last] == [10.06, wanted]
    # The same schedule must give the same earlier bill in a diff as on the sheet Movement.
    moved, priced = cdcm.diff("free.xlsx", ours), cdcm.price(ours)
    (bill,) = (bill for bill in moved.bills if bill.tariff == "HV sites")
    on_sheet = priced.table(4402)["HV sites"]
    assert bill.old / bill.new == pytest.approx(on_sheet["Last year"] / on_sheet["This year"])


def test_a_title_that_is_amiss_is_named():
    found = reconciled({("Residual", "A2"): "Scottish Hydro - Effective from 2027/28"})
    assert any("titles disagree" in warning for warning in found.warnings)


@pytest.mark.parametrize(
    ("place", "text"),
    [
        (("Residual", "F4"), "Residual Charge per MPAN (p/day)"),
        (("Annex 7", "E4"), "Eligible Bad Debt adder £/year"),
    ],
)
def test_a_heading_in_another_unit_is_refused(place, text):
    with pytest.raises(cdcm.InputError, match=r"it is in (p/day|£/year), and not in"):
        reconciled({place: text})


def test_real_schedules_draw_no_warning_of_their_own():
    for file in data("schedules").iterdir():
        assert cdcm.diff(file, file).warnings == [], file


def test_tariffs_with_the_same_unit_rates_give_a_site_the_same_unit_charges():
    names = "HV Site Specific Band 3", "HV Site Specific No Residual", "HV Site Specific Band 3"
    typed = {
        (4505, f"Site {n}", column): value
        for n, name in enumerate(names, start=1)
        for column, value in (("Tariff", name), ("kWh a year", 2e6), ("kVA", 900))
    }
    typed |= {(4505, "Site 3", f"Of which {b} kWh"): x for b, x in (("red", 1e5), ("amber", 7e5))}
    priced = outcome(example_with(typed, rules=RULES), RULES)
    red, amber, green, *_ = priced.rows("prices")[names[0]].values()
    banded, other, own, *_ = (
        next(x for c, x in row.items() if c.startswith("Unit"))
        for row in priced.rows("site_bills").values()
    )
    assert (banded, own) == pytest.approx((other, 1e3 * red + 7e3 * amber + 12e3 * green))


@pytest.mark.parametrize("boundary", ["", "LDNO HV: "])
def test_a_related_mpan_is_priced_on_its_own_off_peak_mix(boundary):
    tariff = "Domestic Aggregated (Related MPAN)"
    typed = {(*SITE, "Tariff"): boundary + tariff, (*SITE, "kWh a year"): 5000}
    priced = outcome(example_with(typed, rules=RULES), RULES)
    rates = list(priced.rows("prices")[boundary + tariff].values())[:3]
    units = list(priced.rows("volume_forecast")[tariff].values())[:3]
    rate = sum(p * mwh for p, mwh in zip(rates, units, strict=True)) / sum(units)
    assert priced.rows("site_bills")["Site 1"]["Total £/year"] == pytest.approx(50 * rate)


def test_bands_are_compared_in_their_own_order_when_one_tariff_loses_a_band():
    merger = "merged(all, {'LV Site Specific Band 2': 'LV Site Specific Band 1'})"
    rules = proposal(revising(merger), on=RULES)
    lower = model(rules).tables["band_order_check"].rows.labels
    assert [name[-1] for name in lower if name.startswith("LV")] == ["1", "2", "3"]
    problems = load_path(example_with({}, rules=RULES), rules).warnings
    assert not [problem for problem in problems if "swapped" in str(problem)]
