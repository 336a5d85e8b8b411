"""Results that were worked out by others, and prices that were really charged."""

from functools import cache

import openpyxl
import pytest

import cdcm
from builder.labels import plain
from tests.support.models import DOMESTIC, RATE_1, outcome
from tests.support.shared import both, data, expected, pairs

HEADINGS = {
    **{f"unit_rate_{n}": f"Unit rate {n} p/kWh" for n in (1, 2, 3)},
    "fixed": "Fixed charge p/MPAN/day",
    "capacity": "Capacity charge p/kVA/day",
    "exceeded_capacity": "Exceeded capacity charge p/kVA/day",
    "reactive": "Reactive power charge p/kVArh",
}
OTHER_RULES = "Table 4138: The rules are those of the year"


@cache
def pricing(dataset, rules):
    return cdcm.price(data(dataset), rules=rules)


def test_every_price_of_every_dataset_and_rule_set():
    wanted = {}
    for row in both("tariffs.csv"):
        prices = {heading: float(row[name]) for name, heading in HEADINGS.items() if row[name]}
        wanted.setdefault((row["dataset"], row["rules"]), {})[row["tariff"]] = prices
    assert sum(len(row) for table in wanted.values() for row in table.values()) == 17_958 + 22_183
    for pair, table in wanted.items():
        assert list(pricing(*pair).prices.items()) == list(table.items()), pair


def test_every_table_checksum():
    tops = [next(iter(pricing(*pair).table(3701).values())) for pair in pairs()]
    wanted = [int(row["table_checksum"]) for row in both("checksums.csv")]
    assert [top["Table checksum 7"] for top in tops] == wanted
    assert len(tops) == 86 + 73


@pytest.mark.parametrize(
    ("name", "count"), [("published-2017-18.csv", 902), ("later-published.csv", 6941)]
)
def test_the_prices_that_were_charged_come_with_no_rules_named(name, count):
    rows = expected(name)
    found = [
        pricing(r["dataset"], None).prices[r["tariff"]][HEADINGS[r["component"]]] for r in rows
    ]
    assert found == [float(row["value"]) for row in rows]
    assert len(found) == count


def test_the_worked_example_of_the_impact_paper():
    before, after = (pricing("2015-03/SSEPD-SEPD.yml", rules) for rules in ("dcp179", "dcp227"))
    assert round(after.table("peak_band_coefficient")[DOMESTIC]["Ratio"], 3) == 1.457
    assert round(after.table("correction")[DOMESTIC]["Ratio"], 3) == 1.505
    assert [side.prices[DOMESTIC][RATE_1] for side in (before, after)] == [2.441, 2.298]


@pytest.mark.parametrize("file", ["steps.csv", "later-steps.csv"])
def test_intermediate_values(file):
    """Our tables leave out cells that no price reads, so a few have nothing to compare."""
    results, compared = cache(lambda dataset, rules: outcome(data(dataset), rules)), 0
    keys = {"band 1": "Red", "band 2": "Amber", "band 3": "Green"}
    keys |= {name: heading.split(" p/")[0] for name, heading in HEADINGS.items()}
    for row in expected(file):
        dataset, rules, step, first, last, _ = row.values()
        values = results(dataset, rules)
        name, _, rate = step.partition(" rate ")
        table = values.model.table(name)
        labels = [first, rate and f"Unit rate {rate}", keys.get(last, last)]
        wanted = tuple(filter(None, [*labels, table.definition.parts.get(name)]))
        split = len(table.rows.dimensions)
        at = table.rows.positions.get(wanted[:split]), table.columns.positions.get(wanted[split:])
        if None not in at and table.live[cell := at[0] * table.width + at[1]]:
            assert values[table.name][cell] == pytest.approx(float(row["value"]), rel=1e-9), row
            compared += 1
    assert compared > 0.98 * len(expected(file))


@pytest.mark.parametrize(
    ("name", "rules"),
    [
        ("SEPD-2016-17-impact", "dcp227+dcp161"),
        ("SPM-2017-18", "dcp227"),
        ("LPN-2018-19", "cdcm2018"),
        ("LPN-2022-23", "cdcm2022"),
    ],
)
def test_a_published_workbook_gives_the_prices_on_its_own_tariffs_sheet(name, rules):
    rows = list(openpyxl.load_workbook(data(f"workbooks/{name}.xlsx"))["Tariffs"].values)
    headings = [plain(str(cell)) for cell in next(row for row in rows if "Open LLFCs" in row)]
    theirs = {plain(str(row[0])): dict(zip(headings, row, strict=True)) for row in rows}
    theirs = {name.replace("mpannoresidual", "mpan"): row for name, row in theirs.items()}
    ours = pricing(f"workbooks/{name}.xlsx", rules)
    assert len(ours.prices) >= 70
    for tariff, row in ours.table(3701).items():
        for heading in row.keys() & HEADINGS.values():
            assert (row[heading] or 0) == pytest.approx(
                theirs[plain(tariff)][plain(heading)] or 0, abs=1e-9
            )
        assert (row["Open LLFCs"] or "") == str(theirs[plain(tariff)]["openllfcs"] or "").strip()


def test_no_real_dataset_fails_its_checks_and_few_warn():
    for dataset, rules in pairs():
        priced = pricing(dataset, rules)
        master = priced.table(4101)["Master check"]["Result"]
        if dataset.startswith("stress"):
            assert not master.startswith("FAIL")
            continue
        flagged = [name for name, row in priced.table(4102).items() if row["Result"] == "WARNING"]
        has_other_rules = any(warning.column == "Year" for warning in priced.warnings)
        assert flagged == ([OTHER_RULES] if has_other_rules else []), (dataset, rules)
        assert master.startswith("WARNING" if has_other_rules else "OK"), (dataset, rules)
        for warning in (warning for warning in priced.warnings if warning.column != "Year"):
            assert "is not used" in warning.message
            is_spare_row = dataset.startswith("awkward") and warning.table == 1001
            assert (
                is_spare_row or warning.table in (1036, 1098, 1099) or "dcp161" in warning.message
            )


def test_sums_well_off_1_get_a_warning():
    tables = {warning.table for warning in pricing("stress/mixed.yml", "dcp227").warnings}
    assert {1061, 1069} <= tables
