"""Writes docs/amend.md: each name in `cdcm.amend`, with an example that is run."""

import re
import tempfile
from pathlib import Path
from textwrap import dedent
from typing import NamedTuple

import cdcm
from builder.labels import listed, readable
from builder.language import Axis
from cdcm import amend
from tests.support.models import model

RULES = "cdcm2027"
DOMESTIC_TARIFF, FIXED_CHARGE = "Domestic Aggregated", "Fixed charge p/MPAN/day"
RED_RATE, HV_SITE = "Unit rate 1 p/kWh", "HV Site Specific Band 1"


class Topic(NamedTuple):
    """Some names with their meanings, an amendment that uses them all, and a cell to show."""

    heading: str
    meanings: dict[str, str]
    summary: str
    code: str
    cell: tuple[int, str, str]

    @property
    def amendment(self):
        body = f'amendment = Amendment("{self.summary}")\n\n\n{dedent(self.code).strip()}\n'
        words = set(re.findall(r"\w+", re.sub(r'""".*?"""|"[^"]*"', "", body)))
        names = sorted(words & set(amend.__all__), key=lambda n: (not n.isupper(), n))
        imports = f"from cdcm.amend import {', '.join(names)}"
        if len(imports) > 100:
            imports = "from cdcm.amend import *"
        return f"{imports}\n\n{body}"


TOPICS = [
    Topic(
        "Change a formula",
        {
            "Amendment": "Holds your changes. Your file must make one, called `amendment`. Its "
            'description is the title of reports. `needs="dcp361"` names rules that it builds on.',
            "Table": "The type of a parameter that names another table. Types are optional.",
            "Formula": "The type of `previous`, and of what your function returns. Formulas "
            "combine with `+`, `-`, `*`, `/`, `**` and comparisons.",
        },
        "Network assets are charged at an annuity rate that is one point higher.",
        """
        @amendment.replace()
        def asset_cost(previous: Formula, annuity_rate: Table) -> Formula:
            return previous * (annuity_rate + 0.01) / annuity_rate
        """,
        (3701, DOMESTIC_TARIFF, RED_RATE),
    ),
    Topic(
        "Choose by label",
        {
            "cases": "Gives a formula for each part of a table. A cell takes the first case that "
            "fits. A case is a label, a group such as `SITE`, or a tuple of these "
            "that must all hold.",
            "OTHERWISE": "The last case, for every cell that is left.",
            "SITE": "",
            "RATE_1": "The label of the red unit rate (black, for unmetered supplies).",
            "RATE_2": "The amber (or yellow) unit rate.",
            "RATE_3": "The green unit rate.",
        },
        "Sites pay a tenth more for the network in red, and nothing in green.",
        """
        @amendment.replace()
        def unit_weight(previous):
            return cases(
                {
                    (SITE, RATE_1): 1.1 * previous,
                    (SITE, RATE_2): previous,
                    (SITE, RATE_3): 0,
                    OTHERWISE: previous,
                }
            )
        """,
        (3701, HV_SITE, "Unit rate 3 p/kWh"),
    ),
    Topic(
        "Say what kind of input it is",
        {
            "Cause": "`cause=` names the cause that an input counts towards in a movement. "
            "Give one of ours, or `Cause(name, meaning)`. With none, it is among “other inputs”.",
            "VOLUMES": "The cause “volumes”.",
            "LOAD_SHAPES": "The cause “load shapes”.",
            "NETWORK_COSTS": "The cause “network costs”.",
            "OPERATING_COSTS": "The cause “operating costs”.",
            "LDNO_DISCOUNTS": "The cause “LDNO discounts”.",
            "ADDERS": "The cause “adders”.",
            "Renewal": "`renewal=` says what a new year does to an input. `YEARLY`, the default, "
            "must be updated. `LASTING` may stay as it is. `ONE_OFF` goes back to its default.",
        },
        "Exit charges get a margin, which each DNO sets.",
        """
        # Ours are VOLUMES, LOAD_SHAPES, NETWORK_COSTS, OPERATING_COSTS, LDNO_DISCOUNTS and ADDERS.
        MARGINS = Cause("margins", "What is allowed for errors in forecasts.")


        @amendment.table(1056, "Margin on exit charges", cause=MARGINS, renewal=Renewal.LASTING)
        def exit_margin():
            return entry(Range(0, 1), default=0.1)


        @amendment.replace()
        def operating_cost(previous, exit_charges, exit_margin):
            return substituted(previous, exit_charges, exit_charges * (1 + exit_margin))
        """,
        (3701, HV_SITE, RED_RATE),
    ),
    Topic(
        "Choose by figure",
        {
            "when": "`when(test, a, b)` is `a` where the test holds, and otherwise `b`.",
            "greater": "The greater of two figures.",
            "lesser": "The lesser of two figures.",
        },
        "Correction factors far from 1 are held between 0.9 and 1.1.",
        """
        @amendment.replace()
        def family_correction(previous):
            return when(previous > 1, lesser(previous, 1.1), greater(previous, 0.9))
        """,
        (3701, HV_SITE, RED_RATE),
    ),
    Topic(
        "Add a table",
        {
            "TARIFFS": "",
            "ALL_TARIFFS": "The all-the-way tariffs, and then the LDNO tariffs:",
            "Unit": "A unit's name, and the Excel number format to show it in.",
            "total": "`total(a, over=AXIS)` adds `a` up along an axis.",
            "ratio": "`ratio(a, b)` divides, and gives 0 where `b` is 0. A plain `/` "
            "by 0 is an error.",
            "UNIT_RATES": "",
        },
        "Shows each tariff's share of all units.",
        """
        @amendment.table(2350, "Share of units", rows=TARIFFS, unit=Unit("share", "0.0%"))
        def unit_share(volume_forecast):
            units = total(volume_forecast, over=UNIT_RATES)
            return ratio(units, total(units, over=ALL_TARIFFS))
        """,
        (2350, DOMESTIC_TARIFF, "Share"),
    ),
    Topic(
        "Add an input",
        {
            "entry": "Cells that the user types in. Give a `default` if files may leave them out. "
            "Input tables are numbered from 1000 to 1999.",
            "Range": "The lowest and highest figure that may be typed.",
            "ASSET_LEVELS": "",
        },
        "The DNO may uplift the cost of each network level.",
        """
        @amendment.table(1024, "Cost uplift", rows=ASSET_LEVELS)
        def uplift():
            return entry(Range(0, 1), default=0.05)


        @amendment.replace()
        def asset_cost(previous, uplift):
            return previous * (1 + uplift)
        """,
        (3701, DOMESTIC_TARIFF, RED_RATE),
    ),
    Topic(
        "Make an axis of your own",
        {
            "Axis": "A list of labels for rows or columns. `AXIS.where(name, test)` makes a group "
            "of some of its members.",
            "SELF": "The table that is being defined, so that one column can use another.",
            "constants": "Figures that the method fixes. Your function gets each cell's members.",
            "LEVELS": "",
            "BANDS": "",
        },
        "Compares each level's chance of peaking outside red with a yardstick.",
        """
        COLUMNS = Axis("columns", ["Outside red", "Yardstick", "Gap"])


        @amendment.table(2450, "Peaking outside red", rows=LEVELS, columns=COLUMNS)
        def outside_red(peaking):
            return cases(
                {
                    "Outside red": total(peaking, over=BANDS) - peaking["Red"],
                    "Yardstick": constants(lambda level, column: 0.25),
                    "Gap": SELF["Outside red"] - SELF["Yardstick"],
                }
            )
        """,
        (2450, "HV", "Gap"),
    ),
    Topic(
        "Cells that do not apply",
        {
            "Has": "A case for the cells in which another table has a figure.",
            "NOTHING": "Leaves cells empty.",
            "DEMAND": "",
            "CAPACITY": "The label of the capacity charge.",
            "REACTIVE": "The label of the reactive power charge.",
        },
        "Shows what sites pay for capacity and reactive power.",
        """
        @amendment.table(3850, "Revenue from kVA", rows=DEMAND, unit=Unit("£/year", "#,##0"))
        def from_kva(revenue):
            both = revenue[CAPACITY] + revenue[REACTIVE]
            return cases({Has(revenue[CAPACITY]): both, OTHERWISE: NOTHING})
        """,
        (3850, HV_SITE, "£/year"),
    ),
    Topic(
        "Groups of tariffs",
        {
            "GENERATION": "The generation tariffs:",
            "METERED_DEMAND": "The demand tariffs that are metered:",
            "PER_MPAN": "The tariffs that pay for capacity through their fixed charge:",
            "UNMETERED": "",
            "UNRESTRICTED": "",
        },
        "Halves the credits to generation, and scales other weights by tariff.",
        """
        @amendment.replace()
        def unit_weight(previous):
            scale = {GENERATION: 0.5, PER_MPAN: 1.1, METERED_DEMAND: 1, UNMETERED: 0.9}
            return previous * cases(scale)


        @amendment.table(2352, "Units on unrestricted tariffs", unit=Unit("MWh", "#,##0"))
        def unrestricted_units(units):
            return total(units, over=UNRESTRICTED)
        """,
        (3701, "HV Generation Site Specific", RED_RATE),
    ),
    Topic(
        "Look a figure up through a link",
        {
            "END_USER": "`table[END_USER]` is the figure of an LDNO tariff's all-the-way tariff.",
            "SUPPLY": "`table[SUPPLY]` is the figure for a tariff's kind of supply: "
            "LV, LV Sub or HV.",
            "BAND_SET": "`table[BAND_SET]` is the figure for a tariff's time bands: "
            "metered or unmetered.",
            "LDNO_TARIFFS": "",
            "Pairs": "Two axes down one side of a table, with a row for each pair.",
        },
        "Shows the LDNO's margin, and the cost of a kWh in each band.",
        """
        @amendment.table(3650, "LDNO margin", rows=LDNO_TARIFFS, unit=Unit("p/kWh"))
        def margin(prices):
            return prices[END_USER, RATE_1] - prices[RATE_1]


        @amendment.table(2950, "Cost by band", rows=Pairs("rows", DEMAND, BANDS))
        def band_cost(cost, peaking_weight):
            return total(cost[SUPPLY] * peaking_weight[BAND_SET], over=LEVELS)
        """,
        (3650, f"LDNO LV: {DOMESTIC_TARIFF}", "p/kWh"),
    ),
    Topic(
        "Choose tariffs by what they are",
        {
            "Tariff": "A tariff. The rules choose by its fields. "
            "[The guide](working-groups.md#add-a-tariff) adds one, and explains each field.",
            "DOMESTIC": "The `customers` of domestic tariffs, and "
            "the label of their residual group.",
            "CUSTOMER_GROUPS": "The values of a tariff's `customers`:",
        },
        "Shows the units that households use.",
        """
        def is_domestic(tariff: Tariff) -> bool:
            return tariff.customers == DOMESTIC


        HOUSEHOLDS = TARIFFS.where("domestic tariffs", is_domestic)


        @amendment.table(2351, "Domestic units", rows=CUSTOMER_GROUPS, unit=Unit("MWh", "#,##0"))
        def domestic_units(units):
            return cases({DOMESTIC: total(units, over=HOUSEHOLDS), OTHERWISE: 0})
        """,
        (2351, "Domestic", "MWh"),
    ),
    Topic(
        "Merge tariffs",
        {
            "merged": "`merged(tariffs, {gone: heir})` removes tariffs, and adds their volumes to "
            "their heirs'. [The guide](working-groups.md#merge-two-bands) says more.",
        },
        "The two largest bands of HV sites are merged.",
        """
        @amendment.revise(TARIFFS)
        def one_band(tariffs):
            return merged(tariffs, {"HV Site Specific Band 4": "HV Site Specific Band 3"})
        """,
        (3701, "HV Site Specific Band 3", FIXED_CHARGE),
    ),
    Topic(
        "Work with the residual",
        {
            "GROUPS": "",
            "MEMBERS": "",
            "GROUP": "The link from a tariff to its residual group. `within=GROUP` limits a sum to "
            "one group's tariffs, and `table[GROUP]` is the figure for a tariff's group.",
            "FIXED": "The label of the fixed charge.",
            "least": "Like `total`, but it gives the lowest term.",
            "own": "Inside a sum, `own(a)` is `a` for the cell itself, not for each term.",
        },
        "Shows each group's lowest fixed charge, and ranks groups by residual.",
        """
        @amendment.table(3550, "Lowest fixed charge", rows=GROUPS)
        def lowest_fixed(prices):
            return cases({"Unmetered": 0, OTHERWISE: least(prices[FIXED], MEMBERS, within=GROUP)})


        @amendment.table(3551, "Rank", rows=GROUPS, unit=Unit("place", "0"))
        def rank(residual):
            return total(when(residual >= own(residual), 1, 0), over=GROUPS)
        """,
        (3551, "Domestic", "Place"),
    ),
    Topic(
        "Add an amount to finished prices",
        {
            "sparse_entry": "Like `entry`, for a table that is mostly left empty.",
            "COMPONENTS": "",
            "PRICE_COLUMNS": "`COMPONENTS`, with units in their headings.",
            "has": "`where=has` keeps only the components that each tariff has.",
            "UNROUNDED": "The unit of a table of prices that are not yet rounded.",
            "before_last_rounding": "A price just before it is rounded, so that an adder can join "
            "it with no LDNO discount coming off.",
            "rounded": "Rounds to a number of decimal places, with halves going away from 0.",
            "PARTS": "The parts that each price is broken into:",
            "ROUNDING": "The last label in `PARTS`.",
            "TOTAL_LINES": "The lines of the table `total_revenue`:",
            "ROUNDING_GAP": "The line of `TOTAL_LINES` that shows what rounding earns.",
            "inserted": "`inserted(labels, before, new)` puts a new label in front of another.",
            "with_parts": "Adds parts to the breakdown of prices (3901) or of revenue (4002). "
            "Without that, an adder would be shown as rounding.",
            "allowing_for": "Takes an amount off the figure that a check tests.",
        },
        "A levy of 1p a day is added to domestic fixed charges, outside the target.",
        """
        @amendment.table(1097, "Extra levy", rows=ALL_TARIFFS, columns=PRICE_COLUMNS, where=has)
        def extra_levy():
            return sparse_entry(Range(0, 100))


        @amendment.table(
            3650, "Daily levy", rows=ALL_TARIFFS, columns=PRICE_COLUMNS, where=has, unit=UNROUNDED
        )
        def levy(extra_levy):
            domestic = ALL_TARIFFS.where("domestic tariffs", lambda t: t.customers == DOMESTIC)
            return cases({(domestic, FIXED): 1 + extra_levy, OTHERWISE: extra_levy})


        @amendment.replace()
        def prices(previous, prices, matched_charge, places, levy):
            bare = before_last_rounding(previous, prices, matched_charge, places)
            return rounded(bare + levy, places)


        # The rest keeps the explanations and the checks true.
        amendment.revise(PARTS)(lambda parts: inserted(parts, ROUNDING, "Levy"))
        amendment.revise(TOTAL_LINES)(lambda lines: inserted(lines, ROUNDING_GAP, "Levy"))


        @amendment.replace()
        def price_parts(previous, levy):
            return with_parts(previous, {"Levy": levy})


        @amendment.replace()
        def revenue_parts(previous, levy, volume_forecast, weight):
            earned = total(levy * volume_forecast * weight, over=COMPONENTS)
            return with_parts(previous, {"Levy": earned})


        @amendment.replace()
        def total_revenue(previous, revenue_parts):
            earned = total(revenue_parts["Levy"], over=ALL_TARIFFS)
            return cases({"Levy": earned, ROUNDING_GAP: previous - earned, OTHERWISE: previous})


        @amendment.replace()
        def final_check(previous, total_revenue):
            return allowing_for(previous, total_revenue["Levy"])
        """,
        (3701, DOMESTIC_TARIFF, FIXED_CHARGE),
    ),
    Topic(
        "Rework the previous formula",
        {
            "substituted": "`substituted(formula, table, other)` uses `other` wherever the formula "
            "reads that table.",
            "unrounded": "What a formula that ends in `rounded` gives just before that.",
        },
        "Prices have one more decimal place, and LDNO discounts are a tenth larger.",
        """
        @amendment.replace()
        def prices(previous, places, discount):
            return rounded(substituted(unrounded(previous), discount, 1.1 * discount), places + 1)
        """,
        (3701, f"LDNO LV: {DOMESTIC_TARIFF}", RED_RATE),
    ),
    Topic(
        "Add a check",
        {
            "Check": "A check's level, its message, and the table to look in. `{}` in the message "
            "is the figure found. Checks are numbered from 4160 to 4199.",
            "WARNING": "The level of a check that warns, and still gives prices.",
            "FAILURE": "The level of a check that stops prices from being given.",
            "as_check": "The options that make a table a check.",
            "tested": "A check's formula: a figure for each row, and a test that flags it.",
        },
        "Warns of a high red rate, and refuses an absurd one.",
        """
        HIGH = Check(WARNING, "its red rate is {} p/kWh, which is over 40.", "prices")
        ABSURD = Check(FAILURE, "its red rate is {} p/kWh, which is over 400.", "prices")


        @amendment.table(4160, "Red rates are not high", **as_check(HIGH, Unit("p/kWh"), SITE))
        def high_check(prices):
            return tested(prices[RATE_1], lambda rate: rate > 40)


        @amendment.table(4161, "Red rates are not absurd", **as_check(ABSURD, Unit("p/kWh"), SITE))
        def absurd_check(prices):
            return tested(prices[RATE_1], lambda rate: rate > 400)
        """,
        (4160, HV_SITE, "Figure"),
    ),
]


def meaning(name, given):
    """An axis explains itself, by its name and its members."""
    if given and not given.endswith(":"):
        return given
    axis = getattr(amend, name)
    assert isinstance(axis, Axis)
    members = [f"“{member}”" for member in model(RULES).members.of(axis)]
    held = listed(members, 3 if len(members) > 9 else None) if members else "none, since DCP 268"
    closed = f" Nothing can be added to it, since {axis.root.closed}." if axis.root.closed else ""
    return f"{given or f'The {axis.name}:'} {held}.{closed}"


def priced(topic):
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "example.py")
        file.write_text(topic.amendment, encoding="utf-8")
        return cdcm.price(rules=f"{RULES}+{file}")


def result(topic, before):
    number, row, column = topic.cell
    pricing = priced(topic)
    # The example's inputs cannot have a table that an amendment adds, so it takes the default.
    # A tariff that is merged away loses its LLFCs.
    for warning in pricing.warnings:
        assert "the default in" in warning.message or "is merged into" in warning.message
    now = readable(pricing.table(number)[row][column])
    place = f"In table {number}, “{row}”, “{column}”"
    if number not in model(RULES).by_number:
        return f"{place} is {now}."
    was = readable(before.table(number)[row][column])
    assert was != now, f"{topic.heading} changes nothing"
    return f"{place} goes from {was} to {now}."


def lines():
    before = cdcm.price(rules=RULES)
    for topic in TOPICS:
        yield from (f"## {topic.heading}", "", "| Name | What it is |", "|---|---|")
        yield from (f"| `{name}` | {meaning(name, x)} |" for name, x in topic.meanings.items())
        yield from ("", "```python", topic.amendment.rstrip(), "```", "", result(topic, before), "")
