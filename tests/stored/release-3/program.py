"""A user's program, which uses every public name. `program.json` holds what release 3 gave it.

The earlier releases' programs cover the older names, so this one has those that came after them.
"""

import json
import runpy
from pathlib import Path

import cdcm
from cdcm import amend

HERE = Path(__file__).parent
EARLIER = runpy.run_path(str(HERE.parent / "release-2" / "program.py"))
fields, tidy = EARLIER["fields"], EARLIER["tidy"]
THIRD, OLD = HERE.parent / "edition-3", HERE.parent / "format-1.csv"
INPUTS, PRICE = THIRD / "cdcm2027.csv", "3701, LV Site Specific Band 2, Fixed charge"
LEVY = f"cdcm2027+{HERE / 'amendments' / 'levy.py'}"
AMEND = """Check Has as_check least own sparse_entry substituted tested unrounded FAILURE WARNING
PRICE_COLUMNS UNROUNDED has CAPACITY FIXED RATE_1 RATE_2 RATE_3 REACTIVE DOMESTIC LDNO_TARIFFS GROUP
GROUPS MEMBERS PARTS ROUNDING ROUNDING_GAP TOTAL_LINES allowing_for before_last_rounding inserted
with_parts"""


def results():
    rolled = cdcm.build(OLD, year="2018/19", out="rolled", force=False)
    pair = cdcm.build(INPUTS, rules=LEVY, against="cdcm2027", blank=False, out="pair")
    blank_map = cdcm.extract(None, "map.csv", rules="cdcm2027", blank_map=True)
    mapped = cdcm.extract(THIRD / "mapped.xlsx", "mapped.csv", map=THIRD / "map.csv")
    listing = cdcm.rules("cdcm2027", out="method.md", force=False)
    book = THIRD / "cdcm2027.xlsx"
    route = cdcm.trace(book, PRICE, by_table=True, out="route.json", force=False)
    entry = next(table for table in route.tables if table.table == 3517)
    verified = cdcm.verify(HERE / "private.xlsx", rules=LEVY)
    diff = cdcm.diff("cdcm2027", LEVY, data=INPUTS)
    study = cdcm.impact([INPUTS], before="cdcm2027", after=LEVY, out="study")
    Path("years.csv").write_text(
        "scenario,table,row,column,change,value,year\nthen,1059,,Direct cost,times,1.1,2026/27\n"
    )
    scenario = cdcm.scenarios("years.csv", INPUTS, draws=1).scenarios[0]
    pricing = cdcm.price(INPUTS)
    return {
        "amend": [name for name in AMEND.split() if hasattr(amend, name)],
        "files": [path.as_posix() for path in (rolled, pair, blank_map, mapped, *study)],
        "listing": ["residual_adder" in listing, "cdcm2027" in cdcm.rules()],
        "method": "3517. Residual adder" in Path("method.md").read_text("utf-8"),
        "mapped": cdcm.price(mapped).prices["Domestic Aggregated"],
        "route": sorted(table.table for table in route.tables),
        "entry": fields(entry, "table name title unit written_by paragraph sources users is_input"),
        "root": fields(route.root, "address value amendment"),
        "saved route": json.loads(Path("route.json").read_text("utf-8"))["root"]["table"],
        "verified": fields(verified, "rules tag tag_is_known sound findings edition"),
        "sides": fields(diff.new, "rules tag company year version is_schedule"),
        "causes": [fields(cause, "name title tables is_one_rule") for cause in diff.causes],
        "bills": [fields(bill, "tariff old new per_cent is_estimate") for bill in diff.bills],
        "scenario": fields(scenario, "name year rules changes failure"),
        "scenario's bill": fields(scenario.bills["Domestic"]["Average £/customer"], "value p50"),
        "reports": [
            tidy(pricing.table(3815)["Target revenue"]["Figure"]),
            tidy(pricing.table("surplus_room")["Domestic"]),
            tidy(pricing.table(4601)["Domestic"]["£/MPAN/year"]),
            tidy(pricing.table(4602)["Domestic Aggregated"]["Bad debt"]),
        ],
    }
