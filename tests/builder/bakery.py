"""A toy methodology, which shows that the builder knows nothing of electricity."""

from builder.language import (
    TEXT,
    WARNING,
    Amendment,
    Axis,
    Check,
    Methodology,
    Range,
    Roles,
    Sheet,
    Unit,
    as_check,
    cases,
    entry,
    ratio,
    rounded,
    tested,
    text_entry,
    total,
)

BAKES = Axis("bakes", ["Loaf", "Bun", "Cake"])
STOCK = Axis("ingredients", ["Flour", "Sugar"])
SIZES = Axis("sizes", ["Each"])
POUNDS = Unit("£", "0.00")

inputs = Sheet("Input", range(1000, 2000), "What the baker knows.")
workings = Sheet("Oven", range(2001, 3000), "From recipes to prices.")
checks = Sheet("Checks", range(4101, 4200), "Whether all is well.")
comparison = Sheet("Impact", range(4301, 4400), "Before and after.")


@inputs.table(1000, "Shop", columns=Axis("details", ["Name", "Year", "Version"]), unit=TEXT)
def shop():
    return text_entry()


@inputs.table(1001, "Recipe", rows=BAKES, columns=STOCK, unit=Unit("kg"))
def recipe():
    return entry(Range(0, 10))


@inputs.table(1002, "Stock price", columns=STOCK, unit=POUNDS)
def stock_price():
    return entry(Range(0, needed=True))


@workings.table(2001, "Cost", rows=BAKES, unit=POUNDS, cites="1")
def cost(recipe, stock_price):
    """What goes into each bake."""
    return total(recipe * stock_price, over=STOCK)


@workings.table(2002, "Price", rows=BAKES, columns=SIZES, unit=POUNDS)
def price(cost):
    return rounded(1.5 * cost, 2)


@workings.table(2003, "Takings", rows=BAKES, columns=Axis("measures", ["A dozen", "Per kg"]))
def takings(price, recipe):
    each = price["Each"]
    return cases({"A dozen": 12 * each, "Per kg": ratio(each, total(recipe, over=STOCK))})


@checks.table(
    4104, "None is free", **as_check(Check(WARNING, "costs {}.", "recipe"), POUNDS, BAKES)
)
def free_check(price):
    return tested(price["Each"], lambda figure: figure == 0)


@comparison.table(4301, "Rise", rows=BAKES, unit=POUNDS)
def rise(price, price_before):
    return price["Each"] - price_before["Each"]


def _tax():
    amendment = Amendment("Cake is taxed.")

    @amendment.replace()
    def price(previous):
        return previous * cases({"Cake": 1.2, BAKES: 1})

    return amendment


def _example(_):
    kilos = {
        ("Loaf", "Flour"): 0.5,
        ("Bun", "Flour"): 0.1,
        ("Cake", "Flour"): 0.25,
        ("Cake", "Sugar"): 0.25,
    }
    prices = [(1002, "", "Flour", 1.34), (1002, "", "Sugar", 2.66)]
    return [(1000, "", "Name", "Toy"), *((1001, *key, kg) for key, kg in kilos.items()), *prices]


BAKERY = Methodology(
    name="Bakery",
    legal_text="The cookbook",
    input_sheet=inputs,
    sheets=[inputs, workings, checks],
    checks_sheet=checks,
    comparison_sheet=comparison,
    roles=Roles("shop", "price", "price", "takings", "A dozen", "Per kg"),
    products="bakes",
    base="plain",
    default="plain",
    amendments={"tax": _tax()},
    bundles={},
    example=_example,
)
