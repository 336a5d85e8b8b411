"""Every amount in a paper compares the same customers, whatever the proposal does to tariffs."""

import random
import re
from collections import defaultdict
from pathlib import Path

import pytest

import cdcm
from cdcm._movement.number_writing import round_pounds
from tests.support.amendments import proposal, renamed, revising
from tests.support.bills import paid
from tests.support.books import tables_in
from tests.support.browser import printed_pages
from tests.support.models import as_csv, figures, saved
from tests.support.pages import answer, charts, words
from tests.support.shared import data

BEFORE = "cdcm2022"
AGGREGATED, LV, HV = "Non-Domestic Aggregated", "LV Site Specific", "HV Site Specific"


def enwl():
    return data("2022-01/ENWL.yml")


def merging(*kinds, gone=2, heir=1):
    return revising(f"merged(all, { ({f'{k} Band {gone}': f'{k} Band {heir}' for k in kinds}) })")


def group_of(tariff):
    words = {"LDNO": "LDNOs", "Generation": "Generation", "Unmetered": "Unmetered"}
    words |= {"HV Site": "HV sites", "Site": "LV sites", "Non-Dom": "Business", "": "Domestic"}
    return next(group for word, group in words.items() if word in tariff)


class Proposal:
    """A drawn proposal, with the cohorts that it truly makes of a file's customers."""

    def __init__(self, dice, inputs):
        self.code, self.needs_a_file, self._dice = [], False, dice
        self.cohorts = defaultdict(dict)
        for (number, row, column), x in inputs.items():
            if number == 1053:
                self.cohorts[row, row][column] = x or 0
        changes = [self.merge, self.split, self.pool, self.discount]
        for change, kind in zip(
            dice.sample(changes, 2), dice.sample([AGGREGATED, LV, HV], 2), strict=True
        ):
            change(kind)
        if dice.random() < 0.4:
            self.code.append(
                revising("[replace(t, has_reactive_charge=False) if t.is_site else t for t in all]")
            )

    def _move(self, source, target, share_of):
        for name in [before for before, _ in self.cohorts if before.split(": ")[-1] == source]:
            volumes, new = self.cohorts[name, name], name.replace(source, target)
            self.cohorts[name, new] = {c: x * share_of(c) for c, x in volumes.items()}
            self.cohorts[name, name] = {c: x * (1 - share_of(c)) for c, x in volumes.items()}

    def merge(self, kind):
        gone, heir = self._dice.sample([(n := self._dice.randrange(1, 4)), n + 1], 2)
        self._move(f"{kind} Band {gone}", f"{kind} Band {heir}", lambda _: 1)
        if kind != AGGREGATED and self._dice.random() < 0.5:
            self.needs_a_file = True
            self.code.append(revising(f"[t for t in all if t.name != '{kind} Band {gone}']"))
        else:
            self.code.append(merging(kind, gone=gone, heir=heir))

    def split(self, kind):
        old, new, self.needs_a_file = f"{kind} Band 4", f"{kind} Band 5", True
        shares = defaultdict(lambda: self._dice.uniform(0.1, 0.6))
        self._move(old, new, shares.__getitem__)
        copy = f"[replace(t, name='{new}', variant='Band 5') for t in all if t.name == '{old}']"
        self.code += [
            revising(f"[*all, *{copy}]"),
            "for table in ('lv_service_use', 'hv_service_use', 'load_profiles'):",
            f"    amendment.optional(table, {{'{new}': '{old}'}})",
        ]

    def pool(self, kind):
        pooled = f"replace(t, variant='Band 1') if t.name == '{kind} Band 2' else t"
        self.code.append(revising(f"[{pooled} for t in all]"))

    def discount(self, _):
        self.code.append(
            "@amendment.replace()\ndef discount(previous):\n"
            f"    return previous * {self._dice.uniform(0.7, 1.2)}"
        )

    def later_file(self, inputs):
        volumes = defaultdict(float)
        for (_, after), each in self.cohorts.items():
            for column, x in each.items():
                volumes[1053, after, column] += x
        return saved("later.csv", as_csv({**inputs, **volumes}))


@pytest.mark.parametrize("seed", range(10))
def test_a_simple_calculation_gives_every_amount(seed):
    inputs = figures(enwl(), BEFORE)
    drawn = Proposal(random.Random(seed), inputs)
    rules = proposal(*drawn.code)
    later = drawn.later_file(inputs) if drawn.needs_a_file else None
    page, book = cdcm.impact(enwl(), after_data=later, before=BEFORE, after=rules)
    old, new = (
        cdcm.price(enwl(), rules=BEFORE).prices,
        cdcm.price(later or enwl(), rules=rules).prices,
    )
    groups, rows, bills = defaultdict(lambda: [0, 0]), {}, defaultdict(lambda: [0, 0, 0])
    for (before, after), volumes in drawn.cohorts.items():
        if any(volumes.values()):
            both = paid(old[before], volumes), paid(new[after], volumes)
            rows[f"{before} to {after}" if before != after and after in old else after] = both
            for n, x in enumerate(both):
                groups[group_of(after)][n] += x / 1e6
                bills[group_of(after.split(": ")[-1])][n] += x
            bills[group_of(after.split(": ")[-1])][2] += volumes["MPANs"] * ("Related" not in after)
    shown, whole = (
        tables_in(book, "Who pays"),
        sum(after - before for before, after in groups.values()),
    )
    assert {g: list(row[:2]) for g, row in shown["Group"].items()} == {
        g: pytest.approx(x) for g, x in groups.items()
    }
    revenue = {
        name: row[4:6] for name, row in tables_in(book, "Bills")["Area"].items() if any(row[4:6])
    }
    is_vague = "Band 5" in "".join(rows) and "has_reactive" in "".join(drawn.code)
    for name, both in rows.items():
        assert revenue.pop(name, None) == pytest.approx(both) or (
            is_vague and f"{name} (estimate)" in revenue
        )
    assert is_vague or revenue == {}
    lists = [(shown["Group"], 2), (shown["Tariff"], 2), (tables_in(book, "Revenue")["Price"], 3)]
    for table, column in [*lists, *([(shown["Customers"], 4)] if "Customers" in shown else [])]:
        assert sum(row[column] for row in table.values()) == pytest.approx(whole, abs=1e-8)
    assert "different inputs" not in words(page)
    assert answer(page)[-1].startswith(("Total revenue is unchanged", "No money moves"))
    sides = (
        (enwl(), later, {"old_rules": BEFORE, "new_rules": rules})
        if later
        else (BEFORE, rules, {"data": enwl()})
    )
    for bill in cdcm.diff(*sides[:2], **sides[2]).bills[:4]:
        *both, customers = bills[bill.tariff]
        assert ([bill.old, bill.new], bill.is_estimate) == (
            pytest.approx([x / customers for x in both]),
            False,
        )


def test_a_merger_gives_one_paper_from_two_files_or_from_one():
    undeclared = f"{BEFORE}+{data('proposals/merge_bands.py')}"
    later = data("proposals/merge-bands-ENWL.csv")
    from_two = cdcm.impact(enwl(), after_data=later, before=BEFORE, after=undeclared)
    declared = proposal(merging(LV, "LV Sub Site Specific"))
    page, book = cdcm.impact(enwl(), before=BEFORE, after=declared)
    assert answer(page) == answer(from_two[0])
    bills = tables_in(book, "Bills")["Area"]
    changes = [bills[name][2] for name in (f"{LV} Band 1", f"{LV} Band 2 to {LV} Band 1")]
    assert changes == pytest.approx([402.08, -437.45], abs=0.005)
    assert re.search("pay £2.1m less.*£437.45 less.*pay £2.1m more.*£402.08 more", answer(page)[0])
    assert [cause.name for cause in cdcm.diff(BEFORE, declared, data=enwl()).causes] == ["mine.py"]
    carried = cdcm.build(enwl(), rules=declared, carry=True)
    assert cdcm.price(carried, rules=declared).prices == cdcm.price(later, rules=undeclared).prices
    with pytest.raises(cdcm.InputError, match=r"table 1071.*Remove it with merged"):
        cdcm.impact(enwl(), before=BEFORE, after=undeclared)


@pytest.mark.parametrize("kind", [AGGREGATED, LV, HV])
def test_any_neighbouring_bands_can_be_merged_and_pooling_gives_the_same_prices(kind):
    kinds = [kind, "LV Sub Site Specific"] if kind == LV else [kind]
    for n in (1, 2, 3):
        names = [f"{k} Band {n + 1}" for k in kinds]
        pooled = revising(
            f"[replace(t, variant='Band {n}') if t.name in {names} else t for t in all]"
        )
        one, other = (
            cdcm.price(enwl(), rules=proposal(code, name=name)).prices
            for code, name in ((merging(*kinds, gone=n + 1, heir=n), "a.py"), (pooled, "b.py"))
        )
        assert one == {tariff: other[tariff] for tariff in one}
        assert other[names[0]] == one[f"{kind} Band {n}"]


GENERATOR = "HV Generation Site Specific"


@pytest.mark.parametrize(
    ("moves", "said"),
    [
        ({"HV Band 2": f"{HV} Band 1"}, 'there is no tariff "HV Band 2"'),
        ({f"{LV} Band 2": f"{AGGREGATED} Band 4"}, "aggregated tariffs, .* cannot be added"),
        ({GENERATOR: f"{GENERATOR} no RP charge"}, "lacks the LDNO tariffs of"),
        ({f"{LV} Band 3": f"{LV} Band 2", f"{LV} Band 2": f"{LV} Band 1"}, "is removed too"),
    ],
)
def test_a_merger_that_makes_no_sense_is_refused(moves, said):
    with pytest.raises(cdcm.RuleError, match=said):
        cdcm.price(rules=proposal(revising(f"merged(all, {moves})")))


@pytest.mark.parametrize("is_declared", [False, True])
def test_a_merger_among_other_changes_of_volume_is_called_an_estimate(is_declared):
    rules = f"{BEFORE}+{data('proposals/merge_bands.py')}"
    inputs = figures(data("proposals/merge-bands-ENWL.csv"), rules)
    grown = {key: x * 1.1 for key, x in inputs.items() if key[0] == 1053 and LV in key[1] and x}
    later = saved("later.csv", as_csv(inputs | grown))
    rules = proposal(merging(LV, "LV Sub Site Specific")) if is_declared else rules
    page, book = cdcm.impact(enwl(), after_data=later, before=BEFORE, after=rules)
    assert "is an estimate" in " ".join(answer(page))
    assert f"{LV} Band 1 (estimate)" in tables_in(book, "Bills")["Area"]
    bills = cdcm.diff(enwl(), later, old_rules=BEFORE, new_rules=rules).bills
    assert [bill.tariff for bill in bills if bill.is_estimate] == ["LV sites"]


@pytest.mark.parametrize(("number", "row"), [(1055, ""), (1053, "Domestic Aggregated")])
def test_other_inputs_that_differ_are_named_at_the_top(run, number, row):
    rules = f"{BEFORE}+{data('proposals/merge_bands.py')}"
    inputs = figures(data("proposals/merge-bands-ENWL.csv"), rules)
    grown = {k: x * 1.01 for k, x in inputs.items() if k[0] == number and row in k[1] and x}
    later = saved("later.csv", as_csv(inputs | grown))
    ran = run("impact", enwl(), "--after-data", later, "--before", BEFORE, "--after", rules)
    top = words(Path(ran.out.split()[0])).partition("Who pays more")[0]
    for text in (top, ran.err):
        assert re.findall(r"different inputs in table (\d+)", text) == [str(number)]


def test_a_new_tariff_with_no_customers_or_with_its_own_inputs_is_named_at_the_top():
    old, new = f"{HV} Band 4", f"{HV} Band 5"
    rules = proposal(
        revising(f"[*all, *[replace(t, name='{new}') for t in all if t.name == '{old}']]"),
        "for table in ('lv_service_use', 'hv_service_use', 'load_profiles'):",
        f"    amendment.optional(table, {{'{new}': '{old}'}})",
        "for table in ('volume_forecast', 'tariffs'):",
        f"    amendment.optional(table, dict.fromkeys(['{new}', 'LDNO HV: {new}']))",
    )
    assert f"{new} has no customers" in words(cdcm.impact(enwl(), before=BEFORE, after=rules)[0])
    inputs = figures(data("proposals/fifth-band-ENWL.csv"), rules)
    later = saved("later.csv", as_csv(inputs | {(1041, new, "Load factor"): 0.9}))
    page, _ = cdcm.impact(enwl(), after_data=later, before=BEFORE, after=rules)
    assert f"{new} has inputs of its own in table 1041" in words(page)


def test_money_that_moves_within_a_group_leads_a_paper_and_a_comparison_of_options():
    pooled = revising(
        f"[replace(t, variant='Band 1') if t.name == '{HV} Band 2' else t for t in all]"
    )
    options = [proposal(pooled), proposal(merging(HV), name="other.py")]
    page, book = cdcm.impact(enwl(), before=BEFORE, after=options[0])
    rows = tables_in(book, "Who pays")["Tariff"]
    rise, fall = (abs(rows[f"{HV} Band {n}"][2]) for n in (1, 2))
    moves = f"on {HV} Band 1 pay £{rise:.1f}m more.* on {HV} Band 2 pay £{fall:.1f}m less"
    assert re.search(moves, answer(page)[0])
    page, _ = cdcm.impact(enwl(), before=BEFORE, after=options)
    assert re.search(f"^Under A, .*{moves}", answer(page)[0])
    assert f"who move from {HV} Band 2 to {HV} Band 1 pay £{fall:.1f}m less" in answer(page)[1]
    assert re.search(rf"{HV} Band 2\s+−{fall:.2f}\s+−{fall:.2f}", words(page))


def test_a_merger_of_many_bands_leads_with_movers_who_go_each_way():
    moves = {f"{LV} Band {n}": f"{LV} Band 1" for n in (2, 3, 4)}
    rules = proposal(revising(f"merged(all, {moves})"))
    page, _ = cdcm.impact(data("2022-01/SSEN-SEPD.yml"), before=BEFORE, after=rules)
    ways = re.findall(r"who move from [^£]* pay £\S+ (\w+)", " ".join(answer(page)))
    assert (ways, "Other customers change tariff too" in words(page)) == (["less", "more"], True)


def test_a_group_that_others_join_is_also_given_without_them():
    move = {f"{AGGREGATED} Band 1": "Domestic Aggregated"}
    rules = proposal(revising(f"merged(all, {move})"))
    page, book = cdcm.impact(enwl(), before=BEFORE, after=rules)
    own = (x for name, x in tables_in(book, "Bills")["Area"].items() if name.startswith("Domestic"))
    change = sum(row[5] - row[4] for row in own)
    assert f"Without them, domestic customers pay {round_pounds(abs(change))} " in words(page)


def test_two_revisions_of_a_merger_are_compared_exactly():
    def bands(moves, name):
        named = {f"{AGGREGATED} Band {a}": f"{AGGREGATED} Band {b}" for a, b in moves.items()}
        return proposal(revising(f"merged(all, {named})"), name=name)

    sides = bands({1: 2, 4: 3}, "a.py"), bands({1: 2, 3: 2}, "b.py")
    page, book = cdcm.impact(enwl(), before=sides[0], after=sides[1])
    bills, stay = tables_in(book, "Bills")["Area"], f"{AGGREGATED} Band 2"
    changes = [bills[name][2] for name in (stay, f"{AGGREGATED} Band 3 to {stay}")]
    assert changes == pytest.approx([20.55, -226.77], abs=0.005)
    assert "estimate" not in words(page)


def test_customers_who_join_its_tariff_leave_a_households_earlier_bill_as_it_was():
    def earlier_bill(rules):
        book = cdcm.impact(enwl(), before=BEFORE, after=rules)[1]
        return next(iter(tables_in(book, "Households")["Area"].values()))[0]

    move = {f"{AGGREGATED} Band 4": "Domestic Aggregated"}
    joined = proposal(revising(f"merged(all, {move})"))
    assert earlier_bill(joined) == earlier_bill(f"{BEFORE}+{data('proposals/ldno_discount.py')}")


def test_an_area_where_movers_go_the_other_way_is_named():
    moves = {f"{LV} Band {n}": f"{LV} Band 3" for n in (2, 4)}
    files = enwl(), data("2022-01/UKPN-LPN.yml")
    page, _ = cdcm.impact(files, before=BEFORE, after=proposal(revising(f"merged(all, {moves})")))
    said = " ".join(answer(page))
    assert re.search(
        "Band 4 to [^£]*£\\S+ less [^£]*£\\S+ less each. It goes the other way in Lon", said
    )
    assert said.count("Those who were already on") == 1


def test_options_that_agree_are_not_said_to_move_nothing():
    page, _ = cdcm.impact(before="dcp179", after=["dcp227", "dcp179+dcp227"])
    assert "Every option has the same effect on each group of customers." in answer(page)


def test_a_paper_on_14_areas_is_ready_to_send_and_has_ldnos_as_a_party(tmp_path):
    rules = f"{BEFORE}+{data('proposals/ldno_discount.py')}"
    page, book = cdcm.impact(sorted(data("2022-01").glob("*.yml")), before=BEFORE, after=rules)
    groups = tables_in(book, "Who pays")["Group"]
    changes = [groups[group][2] for group in ("LV sites", "Domestic", "LDNOs")]
    assert changes == pytest.approx([1.45, 4.62, -9.63], abs=0.005)
    assert answer(page)[0].startswith("LDNOs pay £9.6m less")
    assert charts(page)["Change in £m, by group"].startswith("LDNOs: −9.63")
    assert "only those non-domestic customers who are billed in aggregate" in words(page)
    assert not re.search(r"\.yml|\.py\b|cdcm [a-z]|--[a-z]|warning:", words(page))
    assert printed_pages(page.read_text("utf-8"), tmp_path) <= 15


@pytest.mark.parametrize(
    "moves",
    [
        {"LV Sub Site Specific Band 4": f"{LV} Band 4"},
        {
            f"{HV} Band 2": f"{HV} Band 1",
            f"{HV} Band 3": f"{HV} Band 2",
            f"{HV} Band 4": f"{HV} Band 3",
        },
    ],
)
def test_rounding_the_later_volumes_to_whole_numbers_changes_no_row_much(moves):
    (gone, heir), *renamings = moves.items()
    rules = proposal(revising(renamed(dict(renamings), f"merged(all, { ({gone: heir}) })")))
    file, later = data("2022-01/SSEN-SEPD.yml"), {}
    for (number, row, column), x in figures(file, BEFORE).items():
        ldno, colon, name = row.rpartition(": ")
        key = number, ldno + colon + moves.get(name, name), column
        if number == 1053:
            later[key] = later.get(key, 0) + (x or 0)
        elif name != gone:
            later[key] = x
    shown = []
    for inputs in (later, later | {key: round(x) for key, x in later.items() if key[0] == 1053}):
        after_data = saved("later.csv", as_csv(inputs))
        _, book = cdcm.impact(file, after_data=after_data, before=BEFORE, after=rules, force=True)
        # The later prices move a little with the volumes, so compare what was paid before, in £m.
        before = {group: row[0] for group, row in tables_in(book, "Who pays")["Group"].items()}
        rows = tables_in(book, "Bills")["Area"].items()
        shown.append(before | {name: row[4] / 1e6 for name, row in rows if "LDNO" not in name})
    # Rounding one large HV site's MPAN is itself worth £25,000.
    assert shown[1] == pytest.approx(shown[0], abs=0.05)
