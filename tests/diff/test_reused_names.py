"""Bills follow the customers, whatever names an amendment gives to their tariffs."""

from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import pytest

import cdcm
from tests.support.amendments import proposal, renamed, revising
from tests.support.bills import paid
from tests.support.books import tables_in
from tests.support.models import as_csv, figures, saved
from tests.support.pages import words
from tests.support.shared import data

RULES, GROUP, BAND = "cdcm2026", "HV sites", "HV Site Specific Band {}".format


def bands(moves):
    return {BAND(old): BAND(new) for old, new in moves.items()}


class Layout(NamedTuple):
    """The tariffs under each of some amendments, and the band that each old band ends up as."""

    amendments: list[str]
    moves: dict[int, int | str]
    # Where the large customers of an old band go, if that is split.
    large: dict[int, int] | None = None

    def name_of(self, tariff, is_large):
        ldno, colon, name = tariff.rpartition(": ")
        moves = self.moves | (self.large or {}) if is_large else self.moves
        return ldno + colon + bands(moves).get(name, name)

    def saved(self, stem, growth=1):
        """Returns its rules, and a file with the example's customers under its names."""
        rules, inputs = RULES, {}
        for n, tariffs in enumerate(self.amendments):
            rules = proposal(revising(tariffs), name=f"{stem}{n}.py", on=rules)
        for (number, row, column), x in grown(growth).items():
            for is_large in (False, True):
                key = number, self.name_of(row, is_large), column
                if number == 1053:
                    inputs[key] = inputs.get(key, 0) + (x or 0) * share(column, is_large)
                elif number != 3701 or not is_large:
                    inputs.setdefault(key, x)
        return rules, saved(f"{stem}.csv", as_csv(inputs))


def share(column, is_large):
    """A quarter of each tariff's customers are large, and have half of its other volumes."""
    return 0.5 if column != "MPANs" else 0.25 if is_large else 0.75


def renaming(moves):
    return Layout([renamed(bands(moves))], moves)


def merging(moves):
    return Layout([f"merged(all, {bands(moves)})"], moves)


def grown(growth, rules=RULES):
    """The example's inputs, with more volumes, and a load factor of its own for each band."""
    inputs = figures(rules=rules)
    for key in (key for key, x in inputs.items() if x and key[0] == 1053):
        inputs[key] *= growth
    return inputs | {(1041, BAND(n), "Load factor"): 0.5 + n / 20 for n in (1, 2, 3, 4)}


_SWAP, _OTHER_SWAP, _MERGER = renaming({1: 2, 2: 1}), renaming({1: 3, 3: 1}), merging({2: 1})
_ONLY_MOVING = f"[replace(t, split_from='{BAND(4)}') if t.name == '{BAND(3)}' else t for t in all]"
_FIFTH = f"replace(t, name='{BAND(5)}', variant='Band 5', split_from=t.name)"
_SPLIT = f"[*all, *[{_FIFTH} for t in all if t.name == '{BAND(4)}']]"
LAYOUTS = {
    "usual": Layout([], {}),
    "swapped": _SWAP,
    "otherwise swapped": _OTHER_SWAP,
    "twice swapped": Layout(_SWAP.amendments + _OTHER_SWAP.amendments, {1: 2, 2: 3, 3: 1}),
    "lettered": renaming({1: "A", 2: "B"}),
    "swapped and lettered": Layout(
        _SWAP.amendments + renaming({1: "A"}).amendments, {1: 2, 2: "A"}
    ),
    "swapped back": Layout(_SWAP.amendments * 2, {}),
    "merged": _MERGER,
    "swapped and merged": Layout(_SWAP.amendments + merging({2: 3}).amendments, {1: 3, 2: 1}),
    "renumbered": Layout([renamed(bands({3: 2, 4: 3}), *_MERGER.amendments)], {2: 1, 3: 2, 4: 3}),
    "otherwise merged": merging({2: 3}),
    "split": Layout([_SPLIT], {}, {4: 5}),
    "otherwise split": Layout([_SPLIT.replace("Band 5", "Band 6")], {}, {4: 6}),
    "split and merged": Layout([_SPLIT, *merging({4: 3}).amendments], {4: 3}, {4: 5}),
    "twice renumbered": Layout(
        [renamed(bands(moves), *_MERGER.amendments) for moves in ({3: 2, 4: 3}, {3: 2})],
        {2: 1, 3: 1, 4: 2},
    ),
}
LAYOUTS["renumbered and lettered"] = Layout(
    LAYOUTS["renumbered"].amendments + renaming({3: "C"}).amendments, {2: 1, 3: 2, 4: "C"}
)


def diff_of(old, new, growth):
    (old_rules, old_file), (new_rules, new_file) = old.saved("old"), new.saved("new", growth)
    return cdcm.diff(old_file, new_file, old_rules=old_rules, new_rules=new_rules)


def true_bill(layout, prices, growth):
    volumes = defaultdict(dict)
    for (number, row, column), x in grown(growth).items():
        for is_large in (False, True) if number == 1053 and "HV Site" in row else ():
            volumes[row, is_large][column] = (x or 0) * share(column, is_large)
    total = sum(paid(prices[layout.name_of(*who)], each) for who, each in volumes.items())
    return total / sum(each["MPANs"] for each in volumes.values())


@pytest.mark.parametrize("growth", [1, 1.1])
@pytest.mark.parametrize(
    ("before", "after", "reuses_a_name", "is_merger"),
    [
        ("usual", "swapped", True, False),
        ("swapped", "usual", True, False),
        ("swapped", "swapped", False, False),
        ("swapped", "otherwise swapped", True, False),
        ("swapped", "lettered", False, False),
        ("swapped", "twice swapped", True, False),
        ("usual", "swapped and lettered", True, False),
        ("swapped", "swapped back", True, False),
        ("usual", "swapped and merged", True, True),
        ("swapped", "merged", False, True),
        ("merged", "usual", False, False),
        ("merged", "otherwise merged", False, True),
        ("split", "usual", False, True),
        ("split", "otherwise split", False, True),
        ("split and merged", "split", False, False),
        ("renumbered", "renumbered and lettered", False, False),
        ("usual", "renumbered", True, True),
        ("renumbered", "usual", True, False),
        ("renumbered", "twice renumbered", True, True),
        ("renumbered", "renumbered", False, False),
    ],
)
def test_a_simple_calculation_gives_the_earlier_bill(
    before, after, reuses_a_name, is_merger, growth
):
    rules, file = LAYOUTS[before].saved("old")
    diff = diff_of(LAYOUTS[before], LAYOUTS[after], growth)
    (bill,) = (bill for bill in diff.bills if bill.tariff == GROUP)
    expected = true_bill(LAYOUTS[before], cdcm.price(file, rules=rules).prices, growth)
    assert (bill.old, bill.is_estimate) == (pytest.approx(expected), is_merger and growth > 1)
    is_unsure = growth > 1 and before != after
    expected_doubts = ["different customers under"] * reuses_a_name + ["do not add up"] * is_unsure
    assert all(part in doubt for part, doubt in zip(expected_doubts, diff.doubts, strict=True))
    assert sum(bill.parts) == pytest.approx(bill.change, abs=1e-6)


def test_rounding_does_not_hide_that_a_split_has_only_changed_its_name():
    (old_rules, old), (rules, new) = (
        LAYOUTS[name].saved(stem) for stem, name in (("old", "split"), ("new", "otherwise split"))
    )
    inputs = figures(new, rules)
    rounded = {key: round(x) for key, x in inputs.items() if key[0] == 1053 and x}
    assert rounded != {key: inputs[key] for key in rounded}
    diff = cdcm.diff(
        old, saved("new.csv", as_csv(inputs | rounded)), old_rules=old_rules, new_rules=rules
    )
    (bill,) = (bill for bill in diff.bills if bill.tariff == GROUP)
    expected = true_bill(LAYOUTS["split"], cdcm.price(old, rules=old_rules).prices, 1)
    assert (bill.old, bill.is_estimate) == (pytest.approx(expected, rel=2e-3), False)


def test_two_amendments_are_traced_back_to_a_schedule():
    schedule, bills = data("schedules/SEPD-2026-27.xlsx"), []
    for layout in (
        LAYOUTS["usual"],
        Layout(_SWAP.amendments + LAYOUTS["lettered"].amendments, {1: "B", 2: "A"}),
    ):
        rules, file = layout.saved("new")
        diff = cdcm.diff(schedule, file, new_rules=rules)
        bills.append([bill.old for bill in diff.bills])
    assert (bills[1], diff.doubts) == (pytest.approx(bills[0]), [])


def test_a_proposal_and_its_adoption_have_the_same_customers():
    from_a_release = next(Path(__file__).parents[1].glob("stored/release-2/**/*361*.py"))
    old, new = (saved(f"{n}.csv", as_csv(grown(n, "cdcm2022"))) for n in (1, 1.1))
    diffs = [
        cdcm.diff(old, new, old_rules=rules, new_rules="cdcm2022")
        for rules in ("cdcm2022", f"cdcm2021+{from_a_release}")
    ]
    assert (diffs[1].bills, diffs[1].doubts) == (diffs[0].bills, [])


@pytest.mark.parametrize(("before", "after"), [("usual", "swapped"), ("swapped", "usual")])
def test_a_change_of_names_is_the_cause_of_no_move(before, after):
    diff = diff_of(LAYOUTS[before], LAYOUTS[after], 1.1)
    (bill,) = (bill for bill in diff.bills if bill.tariff == GROUP)
    assert [cause.name for cause in diff.causes][1:] == ["volumes"]
    assert (bill.parts[0], bill.parts[1] < -100) == (pytest.approx(0, abs=1e-6), True)


def uneven(layout):
    """Returns the layout's rules, and a file in which one band alone has grown."""
    rules, file = layout.saved("new")
    inputs = figures(file, rules)
    more = {k: 1.3 * x for k, x in inputs.items() if k[:2] == (1053, BAND(3))}
    return rules, saved("new.csv", as_csv(inputs | more))


def test_a_change_of_names_takes_no_share_of_a_change_in_the_mix_of_volumes():
    (_, old), (rules, new) = LAYOUTS["usual"].saved("old"), uneven(LAYOUTS["lettered"])
    (bill,) = (b for b in cdcm.diff(old, new, new_rules=rules).bills if b.tariff == GROUP)
    assert (bill.parts[0], bill.parts[1] < -100) == (pytest.approx(0, abs=1e-6), True)


def test_a_split_that_names_no_parent_still_accounts_for_those_who_move():
    unsaid = Layout([_SPLIT.replace(", split_from=t.name", "")], {}, {4: 5})
    assert [cause.name for cause in diff_of(LAYOUTS["usual"], unsaid, 1).causes] == ["new0.py"]


def test_a_swap_takes_no_share_of_growth_beside_a_tariff_that_cannot_be_traced():
    was, now = "LV Site Specific Band 4", "Large LV sites"
    unsaid = f"[replace(t, name='{now}') if t.name == '{was}' else t for t in all]"
    rules, file = Layout([renamed(bands(_SWAP.moves), unsaid)], _SWAP.moves).saved("new", 1.1)
    file.write_text(file.read_text().replace(was, now))
    diff = cdcm.diff(LAYOUTS["usual"].saved("old")[1], file, new_rules=rules)
    assert [bill.parts[0] for bill in diff.bills if bill.tariff == GROUP] == pytest.approx(
        [0], abs=1e-6
    )


def test_bands_under_an_amendment_are_traced_to_the_year_before_bands():
    rules, new = LAYOUTS["renumbered"].saved("new", 1.1)
    old = saved("old.csv", as_csv(figures(rules="cdcm2021")))
    bills = cdcm.diff(old, new, old_rules="cdcm2021", new_rules=rules).bills
    assert [bill.is_estimate for bill in bills if bill.tariff == GROUP] == [False]


def test_two_amendments_that_change_the_same_groups_tariffs_are_one_cause():
    both = Layout(_MERGER.amendments + renaming({1: "A"}).amendments, {1: "A", 2: "A"})
    diff = diff_of(LAYOUTS["usual"], both, 1)
    assert [cause.name for cause in diff.causes] == ["new0.py and new1.py"]


def test_a_workbook_with_the_usual_tag_is_doubted_if_its_amendment_is_not_named(run):
    rules, file = Layout([_ONLY_MOVING], {}).saved("old")
    book, (_, new) = cdcm.build(file, rules=rules), LAYOUTS["usual"].saved("new", 1.1)
    for diff in (cdcm.diff(book, new), cdcm.diff(new, book)):
        assert (diff.old.tag, "by name alone" in diff.doubts[0]) == (diff.new.tag, True)
    assert "by name alone" not in str(cdcm.diff(book, new, old_rules=rules).doubts)
    assert "by name alone" in run("build", new, "--previous", book, "--out", "next").err


def test_the_note_sets_an_input_beside_that_of_the_same_customers(run):
    (_, old), (rules, new) = LAYOUTS["usual"].saved("old"), _SWAP.saved("new", 1.001)
    run("diff", old, new, "--old-rules", RULES, "--new-rules", rules, "--out", "note.html")
    inputs = words(Path("note.html")).partition("mattered most")[2].partition("largest price")[0]
    assert ("Domestic, all MWh" in inputs, "Load factor" in inputs) == (True, False)


def test_an_amendment_that_only_moves_customers_is_a_cause_though_the_tag_stays():
    diff = diff_of(LAYOUTS["usual"], Layout([_ONLY_MOVING], {}), 1.1)
    assert diff.old.tag == diff.new.tag
    assert [cause.name for cause in diff.causes] == ["new0.py", "volumes", "load shapes"]


def test_nobody_is_said_to_move_from_a_tariff_to_itself():
    page, _ = cdcm.impact(before=RULES, after=_SWAP.saved("new")[0])
    assert "different customers under" in words(page)
    assert f"from {BAND(1)} to {BAND(1)}" not in words(page)


def test_a_household_is_compared_with_the_tariff_that_it_was_on():
    home, off_peak = "Domestic Aggregated", "Domestic Aggregated (Related MPAN)"
    swap = {home: off_peak, off_peak: home}
    inputs = {
        (number, ldno + colon + swap.get(name, name), column): x
        for (number, row, column), x in figures(rules=RULES).items()
        for ldno, colon, name in [row.rpartition(": ")]
    }
    rules, old = proposal(revising(renamed(swap)), on=RULES), as_csv(figures(rules=RULES))
    page, book = cdcm.impact(
        saved("old.csv", old),
        after_data=saved("new.csv", as_csv(inputs)),
        before=RULES,
        after=rules,
    )
    (bills,) = tables_in(book, "Households")["Area"].values()
    assert bills[0] == bills[1] > 50
    assert "different customers under" in words(page).partition("Who pays more")[0]
