"""The causes of a price movement as suppliers know them, and how prices are published."""

import re
from functools import partial

from builder.language import Explaining, ScheduleLayout
from rules.axes.bill_groups import METERED, PER_CUSTOMER, bill_group
from rules.axes.components import FIXED
from rules.axes.tariffs import GENERATORS, LIGHTING
from rules.revenue_items import BAD_DEBT, LAST_RESORT, SUBTOTAL, TARGET
from rules.steps.summary import PER_KWH

EXPLAINING = Explaining(
    causes={
        "target revenue": [1001],
        "volumes": [1053, 1072],
        "load shapes": [1041, 1061, 1062, 1064, 1066, 1068, 1069, 1092],
        "network costs": [1010, *range(1017, 1029), 1032, 1060],
        "operating costs": [1055, 1059],
        "LDNO discounts": [1037],
        "adders": [1073, 1098, 1099],
    },
    target=("revenue_items", TARGET, SUBTOTAL),
    amounts_cause="adders",
    amounts=(LAST_RESORT, BAD_DEBT),
    volumes="volume_forecast",
    weights="weight",
    per_customer=FIXED,
    energy_unit="p/kWh",
    groups=(*METERED, LIGHTING, GENERATORS),
    billed_groups=METERED,
    group_of=bill_group,
    parent_of=partial(re.compile(" (?:Band [1-4]|No Residual|no RP charge)$").sub, ""),
    kind_of=lambda tariff: (tariff.supply, tariff.boundary, tariff.kind == "related"),
    inseparable=(1022, 1023, 1025, 1026, 1028),
    bills=("group_bills", PER_CUSTOMER, PER_KWH),
    last_prices="last_prices",
    unfilled="unfilled",
)

_CAPACITY, _EXCEEDED = "Capacity charge p/kVA/day", "Exceeded capacity charge p/kVA/day"
SCHEDULE = ScheduleLayout(
    sheets={
        r"annex\W*1(?![\da-z])": "(?!LDNO)",
        r"annex\W*4(?![\da-z])": r"LDNO [LH]V\b(?! ?(?:plus|\+))",
    },
    names=r"tariff(?: names?)?$",
    noise=r"\bwith residual\b|\bor CT\b|\*",
    priced=r"charge|\brate\b|\bp/|£",
    headings={
        r"\b(?:exceeded|excess) capacity": _EXCEEDED,
        r"\bcapacity": _CAPACITY,
        r"\breactive": "Reactive power charge p/kVArh",
        r"\bfixed": "Fixed charge p/MPAN/day",
        r"\bred\b|\bblack\b|\bunit (?:charge|rate) 1": "Unit rate 1 p/kWh",
        r"\bamber\b|\byellow\b|\bunit (?:charge|rate) 2": "Unit rate 2 p/kWh",
        r"\bgreen\b|\bunit (?:charge|rate) 3": "Unit rate 3 p/kWh",
    },
    title=(
        r"(?P<company>.*?)\W*effective (?:from|between)\D*\d\d?"
        r"(?P<late>[a-z ]*\b(?:jan|feb|mar)|[/.-]0?[1-3](?=\D))?\D+(?:\d\d?\D)?(?P<year>20\d\d)"
    ),
    repeat=(_EXCEEDED, _CAPACITY, 2018),
)
