"""The groups of customers whose bills can be compared from any rule set to any other."""

from builder.language import Axis
from rules.axes.network import HV
from rules.axes.tariffs import ALL_TARIFFS, DOMESTIC, GENERATORS, LIGHTING, Tariff

BUSINESS, LV_SITES, HV_SITES = "Business", "LV sites", "HV sites"
# The groups that have a bill for each customer. The other two have only a price for each kWh.
METERED = (DOMESTIC, BUSINESS, LV_SITES, HV_SITES)
PER_CUSTOMER = "Average £/customer"


def bill_group(tariff: Tariff) -> str:
    if not tariff.is_demand:
        return GENERATORS
    if tariff.kind == "unmetered":
        return LIGHTING
    if tariff.is_site and tariff.customers != DOMESTIC:
        return HV_SITES if tariff.supply == HV else LV_SITES
    return DOMESTIC if tariff.customers == DOMESTIC else BUSINESS


EVERY_GROUP = (*METERED, LIGHTING, GENERATORS)
BILL_GROUPS = Axis("customer groups", EVERY_GROUP)
METERED_GROUPS = BILL_GROUPS.where("groups of metered demand", lambda group: group in METERED)
BILL_GROUP = ALL_TARIFFS.link("customer group", BILL_GROUPS, bill_group)


# In a paper, LDNOs are a party of their own, and the groups are those on all-the-way tariffs.
LDNOS = "LDNOs"
WHAT_EACH_HOLDS = {
    DOMESTIC: "households",
    BUSINESS: "only those non-domestic customers who are billed in aggregate, and no sites",
    LV_SITES: "non-domestic sites at LV or an LV substation, each billed on its own capacity",
    HV_SITES: "the same at HV",
    LIGHTING: "street lights and other unmetered supplies",
    GENERATORS: "all export, which is paid credits",
    LDNOS: "the embedded networks, which pay the LDNO tariffs for all kinds of customer",
}
