"""Service models: the assets that serve one customer alone."""

from builder.language import NOTHING, OTHERWISE, Formula, Sheet, Table, Unit, cases, total
from rules.axes.tariffs import TARIFFS
from rules.steps.input import HV_MODELS, HV_SERVED, LV_MODELS, LV_SERVED

sheet = Sheet("SM", range(2201, 2300), "The value of the assets that serve one customer alone.")
table = sheet.table


@table(2201, "Service assets", rows=TARIFFS, unit=Unit("£/customer", "#,##0.00"))
def service_assets(
    lv_service_use: Table, lv_service_costs: Table, hv_service_use: Table, hv_service_costs: Table
) -> Formula:
    """Customers pay for these on connection, so they bear operating cost but no annuity."""
    return cases(
        {
            LV_SERVED: total(lv_service_use * lv_service_costs, over=LV_MODELS),
            HV_SERVED: total(hv_service_use * hv_service_costs, over=HV_MODELS),
            OTHERWISE: NOTHING,
        }
    )


@table(2202, "Unmetered service assets", unit=Unit("£ per MWh/year", "#,##0.00"))
def unmetered_assets(unmetered_service_use: Table, lv_service_costs: Table) -> Formula:
    """Unmetered load has no customer count, so its service assets go by its units."""
    return total(unmetered_service_use * lv_service_costs, over=LV_MODELS)
