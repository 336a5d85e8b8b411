"""A user's program, which uses every public name. `program.json` holds what release 1 gave it."""

import json
from pathlib import Path

import cdcm

HERE = Path(__file__).parent
PRIVATE = f"dcp227+{HERE / 'amendments' / 'private.py'}"
PRICE = "3701, Domestic Unrestricted, Unit rate 1"


def fields(thing, names):
    return [getattr(thing, name) for name in names.split()]


def raised(job):
    try:
        job()
    except cdcm.Error as error:
        return error
    return None


def results():
    pricing = cdcm.price(None, rules="dcp179")
    changed = pricing.with_inputs({(1010, "", "Rate of return"): 0.05})
    book = cdcm.build(None, rules="dcp227", against=None, blank=False, out="models", force=False)
    inputs = cdcm.extract(book, "inputs.csv", rules=None, force=False)
    Path("bad.csv").write_bytes(inputs.read_bytes().replace(b"return,0.042", b"return,42"))
    problem = cdcm.check("bad.csv", rules=None)[0]
    trace = cdcm.trace(book, PRICE, depth=2, dependents=False, rules=None)
    verified, misnamed = cdcm.verify(book), cdcm.verify(book, rules="dcp179")
    diff = cdcm.diff("dcp179", "dcp227", data=inputs, out="diff.json", force=False)
    files = cdcm.diff(inputs, inputs, old_rules="dcp179", new_rules="dcp227")
    study = cdcm.impact([inputs], before="dcp179", after="dcp227", out="study", force=False)
    bad_input = raised(lambda: cdcm.price("bad.csv"))
    kinds = [
        (pricing, cdcm.Pricing),
        (problem, cdcm.Problem),
        (trace, cdcm.Trace),
        (trace.root, cdcm.TraceNode),
        (verified, cdcm.Verification),
        (misnamed.findings[0], cdcm.Finding),
        (diff, cdcm.Diff),
        (bad_input, cdcm.InputError),
        (raised(lambda: cdcm.revision_tag("dcp999")), cdcm.RuleError),
        (cdcm.__version__, str),
    ]
    movement = "tariff measure old new change parts"
    return {
        "kinds": [isinstance(thing, kind) for thing, kind in kinds],
        "pricing": [*fields(pricing, "rules tag warnings prices"), changed.prices],
        "tables": [pricing.table(name) for name in (1041, "correction", 3801, 3802, 3803)],
        "private": fields(cdcm.price(rules=PRIVATE), "rules tag prices"),
        "private table": cdcm.price(rules=PRIVATE).table("bills"),
        "tag": cdcm.revision_tag("cdcm2018"),
        "files": [path.as_posix() for path in (book, inputs, *study)],
        "other names": [
            cdcm.build(**options).name
            for options in ({"blank": True}, {"against": "dcp179"}, {"rules": "cdcm2018"})
        ],
        "problem": fields(problem, "is_error file table row column"),
        "problems": len(bad_input.problems),
        "trace": fields(trace, "rules tag depth prices warnings"),
        "root": fields(trace.root, "address kind value table title row column unit alteration"),
        "children": [fields(node, "table value") for node in trace.root.children[0].children],
        "verified": fields(verified, "rules tag tag_is_known sound findings remarks"),
        "misnamed": fields(misnamed.findings[0], "kind address table expected found"),
        "diff": [diff.differs, diff.old.tag, diff.new.tag, diff.inputs, diff.why_missing],
        "rules": [fields(change, "table title change") for change in diff.rules],
        "moves": [fields(moved, movement) for moved in diff.prices + files.prices[:5]],
        "causes": [cause.name for cause in diff.causes],
        "saved diff": json.loads(Path("diff.json").read_text("utf-8"))["prices"][0]["new"],
    }
