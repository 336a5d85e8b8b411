"""Last year's prices, bills, notes and warnings."""

from datetime import datetime, time
from itertools import pairwise

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment

import cdcm
from tests.support.books import (
    altered,
    formula_cells,
    index,
    resaved_by_openpyxl,
    stored,
    worksheet,
)
from tests.support.engines import by_ironcalc
from tests.support.models import (
    BASE_REVENUE,
    COMPANY,
    DOMESTIC,
    LOAD_FACTOR,
    PRICE,
    RATE_1,
    RETURN,
    UNITS,
    address,
    example_with,
    figures,
    model,
)
from tests.support.shared import YEARS, data

FIXED = "Fixed charge p/MPAN/day"
STATE, MASTER = (4401, "Last year's prices", "State"), (4101, "Master check", "Result")
LAST_RATE, LAST_FIXED = ((1201, DOMESTIC, f"Current {price}") for price in (RATE_1, FIXED))


def recalculated(book, typed, keys, built=None):
    changed = altered(book, {address(key, built): value for key, value in typed.items()})
    return list(by_ironcalc(changed, [address(key, built) for key in keys]).values())


def test_with_no_prices_for_last_year_it_says_so_and_shows_no_move(book):
    assert stored(book)[address(STATE)] == "None given in table 1201"
    pricing = cdcm.price()
    assert {row["Change"] for n in (4402, 4403, 4404) for row in pricing.table(n).values()} == {0}


def test_typing_last_years_prices_shows_their_moves(book):
    prices, was = cdcm.price().prices[DOMESTIC], figures()
    keys = [(4403, f"{DOMESTIC}, Unit rate 1", "Change"), (4404, DOMESTIC, "Change")]
    keys += [(4402, "Domestic", "Change"), (4404, "HV HH Metered", "Change"), STATE, MASTER]
    found = recalculated(book, {LAST_RATE: 2, LAST_FIXED: prices[FIXED]}, keys)
    rise = prices[RATE_1] - 2
    assert found[:4] == pytest.approx([rise, rise * was[UNITS] * 10, 0, 0])
    assert found[4:] == ["Given for some tariffs", "OK: all checks pass"]
    assert recalculated(book, {LAST_RATE: 0.2}, [MASTER]) == ["WARNING: see Checks"]


@pytest.mark.parametrize("rules", ["dcp227", "cdcm2027"])
def test_a_households_bill_follows_the_use_that_is_typed(rules):
    pricing, built = cdcm.price(rules=rules), model(rules)
    tariff, prices = next(iter(pricing.prices.items()))
    units = [x or 0 for name, x in pricing.table(1053)[tariff].items() if "MWh" in name]
    rate = sum(
        p * u for (name, p), u in zip(prices.items(), units, strict=False) if "kWh" in name
    ) / sum(units)
    days = next(iter(pricing.table(1010).values()))["Days in the charging year"]
    keys = [(4502, f"{tariff}, {use} use", "Total £/year") for use in ("Low", "Medium", "High")]
    found = recalculated(
        cdcm.build(rules=rules), {(4501, "Medium use", "kWh a year"): 3100}, keys, built
    )
    assert found == pytest.approx(
        [(kwh * rate + days * prices[FIXED]) / 100 for kwh in (1800, 3100, 4300)]
    )


def test_the_average_customer_and_the_totals_follow_the_volumes(book):
    tariff, was = "HV HH Metered", figures()
    changes = {(1053, tariff, "MPANs"): 1000.0}
    pricing = cdcm.price().with_inputs(changes)
    keys = [(4504, tariff, column) for column in ("kVA", "Capacity charge £/year", "Total £/year")]
    keys += [
        (3812, "Total", "£/year"),
        (3813, "Total", "£/year"),
        (3814, "Total", "Revenue (£/year)"),
    ]
    kva, takings = was[1053, tariff, "Import capacity (kVA)"] / 1000, pricing.table(3804)
    capacity = kva * pricing.prices[tariff]["Capacity charge p/kVA/day"] * 3.65
    whole = sum(row["Revenue (£/year)"] for row in takings.values())
    wanted = [kva, capacity, takings[tariff]["Revenue (£/year)"] / 1000, whole, whole, whole]
    assert recalculated(book, changes, keys) == pytest.approx(wanted)


def test_previous_takes_a_data_file_a_workbook_or_a_schedule():
    old, new = data("2017-02/SSEN-SEPD.yml"), data("2018-02/SSEN-SEPD.yml")
    for last in (old, cdcm.build(old), data("schedules/SEPD-2017-18.xlsx")):
        pricing = cdcm.price(cdcm.build(new, previous=last))
        moves = pricing.table(4403)
        assert moves[f"{DOMESTIC}, Unit rate 1"]["Last year"] == 2.251
        assert moves["LDNO HV: HV HH Metered, Capacity charge"]["Last year"] > 0
        assert [w for w in pricing.warnings if "not approved" not in str(w)] == []
    group, bill = pricing.table(4402)["HV sites"], cdcm.diff(old, new).bills[3]
    assert 100 * group["Relative change"] == pytest.approx(bill.per_cent)


def test_a_group_whose_tariffs_were_split_shows_no_move():
    old, new = (data(f"{year}/SSEN-SEPD.yml") for year in ("2021-02", "2022-01"))
    book = cdcm.build(new, previous=old)
    groups = cdcm.price(book).table(4402)
    assert (groups["Domestic"]["Change"] > 0, groups["Business"]["Change"]) == (True, 0)
    assert "which will show no move" in index(book)["Warnings when built"]


def test_index_keeps_any_doubt_about_last_years_prices(book):
    def doubts(last):
        return index(cdcm.build(previous=last))["Warnings when built"]

    year = 1000, COMPANY[1], "Year"
    assert doubts(example_with({year: "2016/17", COMPANY: "Example Networks Ltd"})) == "None."
    assert "does not look like" in doubts(
        example_with({year: "2016/17", COMPANY: "Other Networks"})
    )
    assert "not the year before 2017/18" in doubts(example_with({year: "2015/16"}))
    assert "Change the year" in doubts(book)
    assert "has been altered" in doubts(altered(book, {address(PRICE): 2.0}))


def test_no_real_years_prices_make_a_very_large_move():
    compared = 0
    for years in pairwise(YEARS):
        old, new = (sorted(data(year).iterdir()) for year in years)
        for earlier, later in zip(old, new, strict=True):
            last, pricing = (
                cdcm.price(earlier, rules="auto").prices,
                cdcm.price(later, rules="auto"),
            )
            typed = {
                (1201, tariff, f"Current {component}"): last[tariff].get(component)
                for tariff in last.keys() & pricing.prices.keys()
                for component in pricing.prices[tariff]
            }
            compared += len(typed)
            assert [w for w in pricing.with_inputs(typed).warnings if w.table == 1201] == [], later
    assert compared > 8000


def test_notes_are_allowed_by_verify_and_carried_by_a_rebuild(book):
    at = address(RETURN)
    cells = {
        "B6": "A. Analyst",
        "C6": datetime(2017, 1, 2),
        "A12": 5,
        "A13": "=A12*2",
        "A14": f"={at}",
    }

    def edit(workbook):
        for name, value in cells.items():
            workbook["Notes"][name] = value

    noted = resaved_by_openpyxl(book, edit)
    assert cdcm.verify(noted).sound
    again = worksheet(cdcm.build(noted), "Notes")
    assert {name: again[name].value for name in cells} == cells


def test_a_formula_on_notes_follows_its_cell_or_else_gives_way_to_its_value(book):
    def edit(workbook):
        workbook["Notes"]["A13"] = f"=2*{address(LOAD_FACTOR)}"
        workbook["Notes"]["A14"] = f"={address(BASE_REVENUE)}"

    with pytest.warns(UserWarning, match="Notes!A14: a value stands in place of the formula"):
        moved = cdcm.build(resaved_by_openpyxl(book, edit), rules="cdcm2018", carry=True)
    there = address(LOAD_FACTOR, model("cdcm2018"))
    assert there != address(LOAD_FACTOR)
    notes = {at: cell for at, cell in formula_cells(moved).items() if at.sheet == "Notes"}
    assert notes == {("Notes", 12, 0): (f"2*{there}", 0.86)}


def test_a_formula_on_notes_follows_an_input_past_an_inserted_row(book):
    at = address(LOAD_FACTOR)

    def edit(workbook):
        workbook["Input"].insert_rows(at.row + 1)
        workbook["Input"].cell(at.row + 2, at.column + 1).value = 0.44
        workbook["Notes"]["A13"] = f"={at._replace(row=at.row + 1)}"
        workbook["Notes"]["A14"] = time(9, 30)
        workbook["Notes"]["A15"] = CellRichText(
            "12", TextBlock(InlineFont(vertAlign="superscript"), "1")
        )

    again = cdcm.build(resaved_by_openpyxl(book, edit))
    assert formula_cells(again)["Notes", 12, 0] == (str(at), 0.44)
    notes = worksheet(again, "Notes", rich_text=True)
    assert (notes["A14"].value, notes["A14"].number_format) == (time(9, 30), "h:mm:ss")
    assert notes["A15"].value[1].font.vertAlign == "superscript"


def test_a_rebuild_says_what_it_leaves_behind(book):
    def edit(workbook):
        workbook["Notes"].title = "Notes 2017"
        workbook["Input"]["A1"].comment = Comment("Ask Finance", "")
        workbook["Input"]["Z9"].hyperlink = "sources.txt"

    wanted = 'keep the sheet "Notes 2017", comments on Input and links on Input'
    with pytest.warns(UserWarning, match=wanted):
        cdcm.build(resaved_by_openpyxl(book, edit))


def test_what_was_left_out_is_on_index_and_stays_through_a_rebuild():
    first = cdcm.build(data("2018-02/SSEN-SEPD.yml"), rules="cdcm2018")
    for book in (first, cdcm.build(first, out="again")):
        assert index(book)["Warnings when built"].count("0.08") == 3
    assert "0.08" in str(cdcm.verify(first))


def test_index_says_when_the_rules_were_not_those_of_the_file():
    book = cdcm.build(example_with({}), rules="dcp179")
    assert "dcp179 does not give" in index(book)["Warnings when built"]


def test_flags_that_do_not_go_together(run):
    a, b = example_with({}, "a.csv"), example_with({}, "b.csv")
    assert "Name those with --rules" in run("build", a, "--carry").err
    assert "one data file" in run("build", a, b, "--previous", a).err


def test_a_sum_on_notes_that_is_too_long_to_work_out_is_never_given_in_part(book):
    def edit(workbook):
        notes = workbook["Notes"]
        notes["A10"], notes["A25000"], notes["B9"] = 1, 100, "=SUM(A10:A30000)"

    again = cdcm.build(resaved_by_openpyxl(book, edit))
    assert formula_cells(again)["Notes", 8, 1] == ("SUM(A10:A30000)", "(recalculate)")


@pytest.mark.parametrize(
    ("year", "typed", "wanted"),
    [("2019/20", None, 3), ("2019/20", 0, 0), ("2018/19", 0, 3), ("19/20", 0, 0)],
)
def test_last_years_exceeded_capacity_is_free_only_if_it_could_have_been(year, typed, wanted):
    site, built = "HV HH Metered", model("cdcm2018")
    capacity, exceeded = (
        f"Current {x} charge p/kVA/day" for x in ("Capacity", "Exceeded capacity")
    )
    inputs = {
        (1201, site, capacity): 3,
        (1201, site, exceeded): typed,
        (*COMPANY[:2], "Year"): year,
    }
    keys = [(4403, f"{site}, Exceeded capacity charge", "Last year"), (4404, site, "Last year")]
    was = figures(rules="cdcm2018")
    kva, over = (was[1053, site, f"{x} capacity (kVA)"] for x in ("Import", "Exceeded"))
    expected = pytest.approx([wanted, (3 * kva + wanted * over) * 3.65])
    assert over > 0
    assert recalculated(cdcm.build(rules="cdcm2018"), inputs, keys, built) == expected
    priced = cdcm.price(rules="cdcm2018", inputs=inputs)
    assert [priced.table(n)[row][column] for n, row, column in keys] == expected
