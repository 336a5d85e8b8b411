"""A user's program, which uses every public name. `program.json` holds what release 2 gave it."""

import json
from pathlib import Path

import cdcm
from cdcm import amend

EARLIER = Path(__file__).parents[1]
OLD, NEW = EARLIER / "format-1.csv", EARLIER / "edition-2" / "cdcm2027.csv"
SCENARIOS = EARLIER / "edition-2" / "scenarios.csv"
RETURN, SCALING = (1010, "", "Rate of return"), (1021, "", "")
HOUSEHOLD, RATE_1 = "Domestic Aggregated", "Unit rate 1 p/kWh"
AMEND = """Amendment Axis Formula Pairs Range Table Tariff Unit cases constants entry greater lesser
ratio rounded total when NOTHING OTHERWISE SELF ALL_TARIFFS ASSET_LEVELS BANDS COMPONENTS
CUSTOMER_GROUPS LEVELS TARIFFS UNIT_RATES DEMAND GENERATION METERED_DEMAND PER_MPAN SITE UNMETERED
UNRESTRICTED BAND_SET END_USER SUPPLY"""


def fields(thing, names):
    return [tidy(getattr(thing, name)) for name in names.split()]


def tidy(value):
    """Leaves out the last digits, which differ between machines."""
    if isinstance(value, dict):
        return {key: tidy(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [tidy(each) for each in value]
    return round(value, 5) + 0.0 if isinstance(value, float) else value


def raised(job):
    try:
        job()
    except cdcm.Error as error:
        return error
    return None


def results():
    pricing = cdcm.price(NEW, rules="auto", inputs={SCALING: 0.9})
    swept = pricing.sweep({RETURN: [0.03, 0.05, -1]})
    book = cdcm.build(NEW, rules=None, previous=NEW, carry=False, out="models", force=False)
    carried = cdcm.build(OLD, rules="cdcm2018", carry=True, out="models")
    inputs = cdcm.extract(book, "inputs.csv", rules=None, force=False)
    trace = cdcm.trace(book, f"3701, {HOUSEHOLD}, Fixed", depth=2, dependents=False, rules=None)
    onward = cdcm.trace(book, "1037, LDNO LV: LV user", depth=0, dependents=True)
    verified, misnamed = cdcm.verify(book), cdcm.verify(book, rules="cdcm2022")
    diff = cdcm.diff("dcp227", "dcp227+dcp228", data=OLD, out="diff.json", force=False)
    years = cdcm.diff(OLD, NEW, old_rules="dcp227", new_rules="auto", out="note.html")
    study = cdcm.impact(OLD, after_data=[NEW], before=None, after=None, out="study", force=False)
    forecast = cdcm.scenarios(SCENARIOS, OLD, rules=None, draws=1, seed=0, out="f", force=False)
    scenario = forecast.scenarios[0]
    ranked = cdcm.sensitivity(f"{HOUSEHOLD}, Fixed", NEW, rules=None, out="s.json", force=False)
    problem = cdcm.check(OLD, rules="cdcm2027")[0]
    kinds = [
        (pricing, cdcm.Pricing),
        (swept, cdcm.Sweep),
        (forecast, cdcm.Forecast),
        (ranked, cdcm.Sensitivity),
        (problem, cdcm.Problem),
        (trace, cdcm.Trace),
        (trace.root, cdcm.TraceNode),
        (verified, cdcm.Verification),
        (misnamed.findings[0], cdcm.Finding),
        (diff, cdcm.Diff),
        (raised(lambda: pricing.with_inputs({RETURN: 7})), cdcm.InputError),
        (raised(lambda: cdcm.revision_tag("dcp268")), cdcm.RuleError),
        (cdcm.__version__, str),
    ]
    movement = "tariff measure old new change per_cent parts"
    return {
        "kinds": [isinstance(thing, kind) for thing, kind in kinds],
        "amend": [name for name in AMEND.split() if hasattr(amend, name)],
        "pricing": fields(pricing, "rules tag prices"),
        "tables": [tidy(pricing.table(name)) for name in (3802, 3814, 4402, 4502, "group_bills")],
        "checks": sorted(pricing.table(4102)["Table 4104: Revenue meets the target"]),
        "sweep": [swept.prices[HOUSEHOLD][RATE_1].tolist()[:2], swept.ok.tolist(), len(swept)],
        "swept table": tidy(swept.table("asset_cost")["Asset cost"]["HV"].tolist()[:2]),
        "reason": fields(swept.reasons[2], "is_error table row column"),
        "files": [path.as_posix() for path in (book, carried, inputs, *study)],
        "written": sorted(path.name for path in Path("f").iterdir()),
        "problem": fields(problem, "is_error table row column"),
        "trace": [fields(trace, "rules tag depth warnings"), onward.prices],
        "root": fields(trace.root, "kind value table title row column unit alteration left_out"),
        "verified": fields(verified, "rules tag tag_is_known sound findings"),
        "misnamed": fields(misnamed.findings[0], "kind address expected found can_move_price"),
        "diff": fields(diff, "differs agreeing only_old only_new downstream why_missing"),
        "sides": [fields(side, "rules tag company year") for side in (years.old, years.new)],
        "rules": [fields(change, "table title change rows_added") for change in diff.rules],
        "bills": [fields(bill, f"{movement} kwh") for bill in diff.bills],
        "moves": [fields(m, movement) for m in [diff.target, *diff.largest, *diff.averages[:3]]],
        "causes": [fields(cause, "name tables") for cause in diff.causes],
        "inputs": [fields(change, "table row column old new") for change in years.inputs[:9]],
        "saved diff": json.loads(Path("diff.json").read_text("utf-8"))["bills"][0]["tariff"],
        "forecast": fields(forecast, "company year rules tag seed"),
        "scenario": fields(scenario, "name changes failure failed_share draws"),
        "forecast figures": [
            fields(forecast.base.bills["Domestic"]["Average £/customer"], "value p10 p50 p90"),
            {group: tidy([e.value for e in row.values()]) for group, row in scenario.bills.items()},
            [estimate.value for estimate in scenario.prices["HV HH Metered"].values()],
        ],
        "sensitivity": fields(ranked, "tariff component rules tag price unrounded"),
        "effects": [
            fields(effect, "table title row column value up down")
            for effect in (*ranked.inputs[:2], ranked.tables[0])
        ],
    }
