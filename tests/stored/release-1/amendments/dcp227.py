from builder.language import Amendment, Formula, Table
from rules.axes.tariffs import BAND_SET

amendment = Amendment("Unrestricted tariffs use peaking probabilities, like all other tariffs.")


@amendment.replace(cites="68, 69A(c)")
def band_coefficient(correction: Table, peaking_weight: Table) -> Formula:
    return correction * peaking_weight[BAND_SET]
