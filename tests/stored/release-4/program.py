"""A user's program. `program.json` holds what release 1.3.0 gave it.

The earlier releases' programs cover the older public names, so this one has those that came after.
"""

import runpy
from pathlib import Path

import cdcm
from cdcm import amend

HERE = Path(__file__).parent
EARLIER = runpy.run_path(str(HERE.parent / "release-2" / "program.py"))
fields, tidy = EARLIER["fields"], EARLIER["tidy"]
SIGNED, RETURN, THIRD = HERE / "signed.xlsx", HERE / "return.xlsx", HERE.parent / "release-3"
INPUTS = HERE.parent / "edition-3" / "cdcm2027.csv"
ASKING = f"cdcm2027+{HERE / 'amendments' / 'resilience.py'}"
LEVY, DEARER = (f"cdcm2027+{THIRD / 'amendments' / name}" for name in ("levy.py", "dearer.py"))
AMEND = "Cause Renewal ADDERS LDNO_DISCOUNTS LOAD_SHAPES NETWORK_COSTS OPERATING_COSTS VOLUMES"
SITE_CHARGES = ["State", "Fixed charge £/year", "Capacity charge £/year"]


def results():
    pair, price = THIRD / "private-pair.xlsx", "3701, LV Site Specific Band 2, Fixed charge"
    both = cdcm.verify([SIGNED, HERE.parent / "format-1.xlsx"])
    route = cdcm.trace(pair, price, by_table=True, rules=LEVY, against=DEARER)
    studies = [
        cdcm.impact(INPUTS, before="cdcm2027", after=[LEVY, DEARER], out="options"),
        cdcm.impact(INPUTS, before="cdcm2027", after=LEVY, set={1085: [0.1, 0.2]}, out="set"),
        cdcm.impact(INPUTS, before="cdcm2027", set="1020, HV=2e8", out="typed"),
        cdcm.impact([RETURN], before="cdcm2027", after=ASKING, out="returns"),
    ]
    Path("more.csv").write_text(
        "scenario,table,row,column,change,value\nmore,1053,*,Rate 1 units (MWh),times,1.1\n"
    )
    scenario = cdcm.scenarios("more.csv", INPUTS, draws=1).scenarios[0]
    diff = cdcm.diff(INPUTS, SIGNED)
    signed = cdcm.price(SIGNED)
    return {
        "amend": [name for name in AMEND.split() if hasattr(amend, name)],
        "renewals": [amend.Renewal[name].value for name in ("YEARLY", "LASTING", "ONE_OFF")],
        "verified": [fields(each, "sound release edition typed_formulas") for each in both],
        "master check": both[0].master_check,
        "pair": fields(cdcm.verify(pair, rules=LEVY, against=DEARER), "sound tag"),
        "parts": {name: tidy(part) for name, part in route.parts.items()},
        "zeros": [zero.table for zero in route.zeros],
        "closed": sorted(table.table for table in route.tables if table.is_closed),
        "studies": [path.as_posix() for study in studies for path in study],
        "target": tidy(scenario.target.value),
        "steady": {group: tidy(bill.value) for group, bill in scenario.steady_bills.items()},
        "items": [fields(item, "item change matched") for item in diff.target_items],
        "bills": [fields(bill, "tariff old new kwh is_estimate unrounded") for bill in diff.bills],
        "annexes": fields(diff, "annexes annexes_agreeing not_compared"),
        "sites": [tidy(signed.table(4506)["Site 1"][name]) for name in SITE_CHARGES],
        "residual": {name: tidy(x) for name, x in signed.table(4601)["Domestic"].items()},
        "annex 1": signed.table(4661)["Domestic Aggregated"],
        "edcm": {name: tidy(x["£/year"]) for name, x in signed.table(4703).items()},
    }
