"""The units of the CDCM, each with the way that a workbook shows it."""

from builder.language import Unit

RATIO = Unit("ratio")
SHARE = Unit("share", "0.0%")
RATE = Unit("share a year", "0.00%")
POUNDS = Unit("£", "#,##0", 14)
POUNDS_A_YEAR = Unit("£/year", "#,##0", 14)
POUNDS_PER_KW = Unit("£/kW/year")
POUNDS_PER_MPAN = Unit("£/MPAN/year", "#,##0.00")
PENCE_PER_KWH = Unit("p/kWh")
PENCE_PER_KVA_DAY = Unit("p/kVA/day")
KW = Unit("kW", "#,##0")
MW = Unit("MW", "#,##0.0")
MWH = Unit("MWh/year", "#,##0")
HOURS = Unit("hours", "#,##0.0")
PRICE = Unit("p, per the unit of each price")
PRICE_PER_COST = Unit("p per £/kW/year", "0.00000")
POUNDS_PER_PENNY = Unit("£/year per 1p of price", "#,##0", 14)
