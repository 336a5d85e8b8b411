"""Starting a year with one command, and the checks that keep a workbook true to its year."""

import pytest

import cdcm
from builder.files.cells import Address
from tests.support.amendments import HEAD, replacing
from tests.support.books import altered, index, worksheet
from tests.support.engines import by_ironcalc
from tests.support.models import COMPANY, DAYS, YEAR, address, example_with, figures, model, saved
from tests.support.shared import data

NEWEST, MASTER_CHECK = "cdcm2027", Address("Index", 7, 1)
OUTSIDE = next(key for key in figures(rules=NEWEST) if "EDCM" in key[1] and key[2] == "Value")
# A slip, the check that it trips, and some words of the warning.
SLIPS = {
    "days": ({DAYS: 365}, 4139, "has 366 days"),
    "£m for £": ({OUTSIDE: 26.8}, 4141, "26.8 looks like £m"),
    "£ for £m": ({(1001, "Fast money", "Value"): 90e6}, 4142, "looks like pounds"),
    "forgotten": ({(1001, "Depreciation", "Value"): 0}, 4144, "a main part of the target"),
    "contributions": ({(1060, "LV network", "Assets HV"): 0.3}, 4140, "our inference"),
    "year": ({YEAR: "FY28"}, 4137, "FY28"),
    "rules": ({YEAR: "2023/24", COMPANY: "A real DNO"}, 4138, "2023/24"),
}


@pytest.fixture(scope="module")
def newest(tmp_path_factory):
    return cdcm.build(rules=NEWEST, out=tmp_path_factory.mktemp("newest"))


def table_in(book, number, rules=NEWEST):
    """The stored values of one table, by row and column."""
    built = model(rules)
    table = built.by_number[number]
    places = {
        table.labels_at(cell): address((number, *table.labels_at(cell)), built)
        for cell in table.live_cells
    }
    rows = list(worksheet(book, next(iter(places.values())).sheet, data_only=True).values)
    return {key: rows[at.row][at.column] for key, at in places.items()}


def to_do(book):
    """What the review asks of each table."""
    rows = worksheet(book, "Review").values
    return {int(row[0][-5:-1]): row[3] or "" for row in rows if str(row[0]).endswith(")")}


def test_the_next_year_has_prices_at_once_and_last_years_beside_them(run):
    last = data("2022-charged/SSEN-SEPD.yml")
    ran = run("build", last, "--year", "2023/24")
    book, charged = ran.out.strip(), cdcm.price(last, rules="auto").prices
    assert (ran.status, "SSEN-SEPD-2023-24-cdcm2022-" in book) == (0, True)
    assert "table 1098: the late adders to fixed charges were not carried" in ran.err
    kept = figures(book, "cdcm2022")
    assert (kept[YEAR], kept[DAYS]) == ("2023/24", 366)
    fixed = "Domestic Aggregated", "Fixed charge p/MPAN/day"
    assert (
        table_in(book, 1201, "cdcm2022")[fixed[0], f"Current {fixed[1]}"]
        == charged[fixed[0]][fixed[1]]
    )
    wanted = cdcm.price(data("2022-01/SSEN-SEPD.yml"), rules="cdcm2022", inputs={DAYS: 366})
    assert table_in(book, 3701, "cdcm2022")[fixed] == wanted.prices[fixed[0]][fixed[1]]
    assert index(book)["Master check"].startswith("WARNING")
    assert "Put in this year's figures." in to_do(book)[1053]


def test_a_jump_of_years_takes_that_years_rules_and_lists_what_to_fill_in(run):
    ran = run("build", data("2022-charged/SSEN-SEPD.yml"), "--year", "2027/28")
    book = ran.out.strip()
    assert (ran.status, "2027-28-cdcm2027-" in book) == (0, True)
    assert "table 1001: fill in what was left empty" in ran.err
    assert "Fill in what was left empty" in to_do(book)[1001]
    checks = worksheet(book, "Checks", data_only=True).values
    assert next(row[1] for row in checks if "Table 4140" in str(row[0])) == "WARNING"
    assert index(book)["Master check"].startswith("FAIL")
    assert not any(table_in(book, 1201).values())


def test_rules_that_are_named_stand_and_a_year_must_be_one():
    book = cdcm.build(example_with({}), year="2018/19", rules="dcp227")
    assert "2018-19-dcp227-" in book.name
    with pytest.raises(cdcm.Error, match="wanted one such as 2027/28"):
        cdcm.build(example_with({}), year="next")


def test_a_schedule_fills_in_the_llfcs_that_are_empty():
    file = data("2022-01/SSEN-SEPD.yml")
    llfcs = {k: v for k, v in figures(file, "cdcm2022").items() if k[2] == "Open LLFCs"}
    own, other = (3701, "Domestic Aggregated", "Open LLFCs"), "Unmetered Supplies"
    inputs = figures(file, "cdcm2022") | dict.fromkeys(llfcs) | {own: "Mine"}
    book = cdcm.build(
        example_with(inputs, rules="cdcm2022"),
        year="2023/24",
        previous=data("schedules/SEPD-2022-23.xlsx"),
    )
    published = table_in(book, 3701, "cdcm2022")
    assert published[own[1:]] == "Mine"
    assert published[other, "Open LLFCs"][0].isdigit()


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_is_flagged_live_and_by_the_commands(newest, slip, run):
    changes, number, words = SLIPS[slip]
    built = model(NEWEST)
    check = built.by_number[number]
    flags = [address((number, row, check.columns.labels[1]), built) for row in check.rows.labels]
    typed = altered(newest, {address(key, built): value for key, value in changes.items()})
    live = by_ironcalc(typed, [MASTER_CHECK, *flags])
    assert sum(live[flag] for flag in flags) == 1
    assert not live[MASTER_CHECK].startswith("OK")
    file = example_with(changes, rules=NEWEST)
    for command in (["check", file], ["show", "prices", file], ["build", file]):
        ran = run(*command, "--rules", NEWEST)
        assert words in ran.out + ran.err, command


@pytest.mark.parametrize("rules", ["dcp227", "cdcm2022"])
def test_any_amount_in_pounds_that_looks_like_millions_is_flagged(rules):
    slipped = cdcm.price(rules=rules).with_inputs({(1001, "Correction Factor", "Value"): 58.58})
    assert [w.row for w in slipped.warnings if "looks like £m" in w.message] == [
        "Correction Factor"
    ]


def test_the_example_is_true_to_its_year(newest):
    inputs = figures(rules=NEWEST)
    assert (inputs[DAYS], index(newest)["Master check"]) == (366, "OK: all checks pass")
    assert not any(value for key, value in inputs.items() if key[0] == 1060)


def test_other_rules_than_the_years_are_no_news_in_a_comparison():
    file = example_with({COMPANY: "A real DNO"})
    assert index(cdcm.build(file, rules="dcp227+dcp228"))["Master check"].startswith("WARNING")
    compared = cdcm.build(file, rules="dcp227+dcp228", against="dcp227")
    assert index(compared)["Master check"].startswith("OK")


def test_a_demand_price_below_0_is_flagged():
    saved("low.py", HEAD + replacing("previous - 5", name="prices"))
    warnings = cdcm.price(rules="dcp227+./low.py").warnings
    assert any("would be paid to take demand" in warning.message for warning in warnings)


def test_a_change_of_days_is_put_down_to_the_length_of_the_year():
    old, new = (example_with({DAYS: days}, f"{days}.csv", NEWEST) for days in (365, 366))
    assert [cause.title for cause in cdcm.diff(old, new).causes] == ["length of the year"]


def test_the_first_screen_has_the_answer_and_the_way_in(newest):
    rows = list(worksheet(newest, "Index", data_only=True).iter_rows(1, 28))
    links = {cell.hyperlink.location for row in rows for cell in row if cell.hyperlink}
    names = {link.partition("!")[0].strip("'") for link in links}
    assert names >= {"Input", "Tariffs", "Movement", "Bills", "Checks"}
    shown = [row[1].value for row in rows]
    pricing = cdcm.price(rules=NEWEST)
    assert "Example Networks (invented)" in shown
    assert pricing.table(4503)["Domestic"]["Average £/customer"] in shown
    assert set(table_in(newest, 3815).values()) <= set(shown)


def test_checks_show_no_alarming_word_when_all_is_well(newest):
    sheet = worksheet(newest, "Checks", data_only=True)
    assert not {"FAIL", "WARNING"} & {value for row in sheet.values for value in row}


def test_late_adders_stay_in_their_own_year():
    file = data("2022-charged/SSEN-SEPD.yml")
    assert cdcm.price(cdcm.build(file, year="2022/23")).prices == cdcm.price(file).prices


def test_a_new_year_typed_into_an_old_workbook_leads_to_the_right_command(run):
    typed = {address(YEAR, model("cdcm2022")): "2026/27"}
    book = altered(cdcm.build(rules="cdcm2022"), typed)
    assert "cdcm build --year 2026/27." in run("check", book).out
    assert "this year's figures" in to_do(run("build", book, "--year", "2026/27").out.strip())[1053]


def test_what_a_review_left_undone_stands_once_in_the_next():
    unfinished = cdcm.build(data("2022-01/SSEN-SEPD.yml"), year="2026/27")
    asked = to_do(cdcm.build(unfinished, year="2027/28"))
    assert asked[1053].count("this year's figures") == 1
    assert "Fill in what was left empty" in asked[1001]
