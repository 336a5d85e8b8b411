"""Times whole processes side by side, and prints medians, ratios and peak memory."""

import json
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import warnings
from itertools import chain
from pathlib import Path
from statistics import median

from tabulate import tabulate

import cdcm
from tests.benchmark import fixtures
from tests.support.engines import libreoffice_command
from tests.support.shared import SHARED

HERE = Path(__file__).parent
ROUNDS = int(sys.argv[1]) if len(sys.argv) > 1 else 11
CDCM = [sys.executable, "-m", "cdcm"]
ONE, NEWEST = "build, 1 DNO", "build, cdcm2027"
SHOW, OFFICE = "show 3701", "LibreOffice recalculation"
NOTE, SENSITIVITY = "diff, the note", "sensitivity"
ALL, MANY = "build, 14 DNOs", "build, 140 datasets"
ONE_OPTION, OPTIONS = "impact, one option", "impact, three options"
MAPPED = "extract, through a map"
LARGEST = "check, just under the cell limit"
HOURS, TWICE_THE_HOURS = "rebuild, 8,760 running totals", "rebuild, 17,520 running totals"
BEFORE = {ONE: "release 1.3.0: build, 1 DNO", NEWEST: "release 1.3.0: build, cdcm2027"}
# This makes glibc give large arrays back to the system at once, as Windows does.
FRESH, FRESH_MEMORY = "sweep with no memory kept", {"MALLOC_MMAP_THRESHOLD_": "131072"}
TIMED_ONCE = {MANY, LARGEST}
UNDER_THREE = ["trace", "verify", "diff, rule sets", "diff, two workbooks", "diff, year to year"]


def jobs(folder):
    """Each job's command and the exit status that it must give."""
    areas = fixtures.datasets(folder, "2017-02", "dcp227", 0.042)
    later = fixtures.datasets(folder, "2018-02", "cdcm2018", 0.04)[0]
    one, out = Path(areas[0]), ["--out", folder / "out"]
    book, earlier = (cdcm.build(one, rules=rules, out=folder) for rules in ("dcp227", "dcp179"))
    next_year = cdcm.build(later, rules="cdcm2018", out=folder)
    newest = cdcm.extract(None, folder / "newest.csv", rules="cdcm2027")
    outlook = folder / "outlook.csv"
    outlook.write_text(fixtures.OUTLOOK, encoding="utf-8")
    csv = cdcm.extract(one, folder / "inputs.csv")
    long_yaml = folder / "long.yml"
    long_yaml.write_bytes(one.read_bytes() * 10)
    filled, empty = '<row r="{0}"><c r="T{0}" s="1"><v>1</v></c></row>', '<row r="{0}" s="1"/>'
    price = "3701, Domestic Unrestricted, Unit rate 1"

    options = []
    for share in (25, 50, 75):
        (folder / f"credits_{share}.py").write_text(fixtures.CREDITS % (share / 100), "utf-8")
        options += ["--after", f"dcp227+{folder}/credits_{share}.py"]

    def grown(name, row, count):
        return [*CDCM, "check", fixtures.with_rows(book, folder / f"{name}.xlsx", row, count)]

    found = {
        ONE: ([*CDCM, "build", one, *out], 0),
        NEWEST: ([*CDCM, "build", newest, *out], 0),
        ALL: ([*CDCM, "build", *areas, *out], 0),
        MANY: (
            [*CDCM, "build", *fixtures.copies(list(map(Path, areas)), 140, folder / "many"), *out],
            0,
        ),
        SHOW: ([*CDCM, "show", "3701", one], 0),
        "trace": ([*CDCM, "trace", book, price], 0),
        "trace --depth 99": ([*CDCM, "trace", book, price, "--depth", "99"], 0),
        "verify": ([*CDCM, "verify", book], 0),
        "diff, rule sets": ([*CDCM, "diff", "dcp179", "dcp227", "--data", one], 1),
        "diff, two workbooks": ([*CDCM, "diff", earlier, book], 1),
        "diff, year to year": ([*CDCM, "diff", book, next_year], 1),
        NOTE: ([*CDCM, "diff", one, later, "--out", folder / "note.html"], 1),
        SENSITIVITY: ([*CDCM, "sensitivity", "Domestic Unrestricted, Unit rate 1", one], 0),
        "scenarios, 10,000 draws": ([*CDCM, "scenarios", outlook, one, *out], 0),
        "impact, 14 DNOs": ([*CDCM, "impact", *areas, *out], 0),
        ONE_OPTION: ([*CDCM, "impact", *areas, *out, "--before", "dcp227", *options[:2]], 0),
        OPTIONS: ([*CDCM, "impact", *areas, *out, "--before", "dcp227", *options], 0),
        "check, YAML": ([*CDCM, "check", one], 0),
        "check, YAML x 10": ([*CDCM, "check", long_yaml], 0),
        "check, CSV": ([*CDCM, "check", csv], 0),
        "check, CSV x 10": ([*CDCM, "check", fixtures.ten_times(csv, folder / "long.csv")], 0),
        "check, xlsx": ([*CDCM, "check", book], 0),
        "check, xlsx x 10": (grown("long", filled, 20_000), 0),
        "check, a million empty rows": (grown("empty", empty, 1_000_000), 0),
        LARGEST: (grown("largest", filled, 950_000), 0),
        "check, past the cell limit": (grown("over", filled, 1_000_000), 2),
    }
    for name, rows in ((HOURS, 8760), (TWICE_THE_HOURS, 17_520)):
        hourly = fixtures.with_running_total(book, folder / f"hourly-{rows}.xlsx", rows)
        # A leap year changes every row.
        found[name] = ([*CDCM, "build", hourly, "--year", "2019/20", "--rules", "dcp227", *out], 0)
    if shutil.which("git") and (release := fixtures.last_release(folder / "release")):
        start = f"import runpy, sys; sys.path[0] = {str(release)!r}; "
        start += "runpy.run_module('cdcm', run_name='__main__')"
        for name, earlier_name in BEFORE.items():
            found[earlier_name] = ([sys.executable, "-c", start, *found[name][0][3:]], 0)
        found = {name: found[name] for name in [*chain(*BEFORE.items()), *found]}
    if (mapped := SHARED / "data" / "mapped").exists():
        through_map = [mapped / "SEPD-2022-23.xlsx", "--map", mapped / "map.csv"]
        found[MAPPED] = ([*CDCM, "extract", *through_map, "--to", folder / "mapped.csv"], 0)
    if shutil.which("soffice"):
        found[OFFICE] = (libreoffice_command([book], folder / "office"), 0)
    return found, one, newest


def run(command, wanted_status):
    measure = [sys.executable, HERE / "measure.py", *command]
    seconds, peak, status = subprocess.check_output(measure, text=True).split()
    assert int(status) == wanted_status, f"{command} gave exit status {status}"
    return float(seconds), float(peak)


def swept(data, count, *more, **settings):
    command = [sys.executable, HERE / "sweep.py", data, str(count), *more]
    return json.loads(subprocess.check_output(command, env=os.environ | settings))


def targets(time, peak, rates, memory):
    """Each target's name, what was measured, its limit and whether it is met."""
    at_most = [
        ("build, peak MB", peak[ONE], 120),
        ("cdcm2027 build, peak MB", peak[NEWEST], 120),
        (f"{HOURS}, seconds", time[HOURS], 10),
        (f"{HOURS}, peak MB", peak[HOURS], 300),
        ("twice the running totals, time", time[TWICE_THE_HOURS] / time[HOURS], 2.2),
        ("twice the running totals, memory", peak[TWICE_THE_HOURS] / peak[HOURS], 2.2),
        *((f"{a} / release 1.3.0", time[a] / time[b], 0.9) for a, b in BEFORE.items() if b in time),
        ("note / build", time[NOTE] / time[ONE], 4),
        ("sensitivity / build", time[SENSITIVITY] / time[ONE], 2),
        ("working MB, 100,000 scenarios / 10,000", memory[1] / memory[0], 1.2),
        ("14 DNOs / 1", time[ALL] / time[ONE], 6),
        ("140 datasets / 14, time", time[MANY] / time[ALL], 10),
        ("140 datasets / 14, memory", peak[MANY] / peak[ALL], 1.2),
        *((f"{name} / build", time[name] / time[ONE], 3) for name in UNDER_THREE),
        ("impact / build", time["impact, 14 DNOs"] / time[ONE], 30),
        ("three options / one", time[OPTIONS] / time[ONE_OPTION], 2.5),
    ]
    at_most += [(f"{MAPPED} / build", time[MAPPED] / time[ONE], 2)] if MAPPED in time else []
    at_least = []
    for name, found in rates.items():
        ways = "with_inputs", "sweep", FRESH
        alone, together, fresh = (median(each[way] for each in found) for way in ways)
        at_most.append((f"{FRESH}, time / usual, {name}", together / fresh, 1.3))
        at_least += [
            (f"with_inputs a second, {name}", alone, 100),
            (f"sweep a second, {name}", together, 10_000),
            (f"sweep / with_inputs, {name}", together / alone, 20),
        ]
    at_least += [("LibreOffice / show", time[OFFICE] / time[SHOW], 10)] if OFFICE in time else []
    yield from ((n, x, f"at most {limit}", x <= limit) for n, x, limit in at_most)
    yield from ((n, x, f"at least {limit}", x >= limit) for n, x, limit in at_least)


def main():
    warnings.simplefilter("ignore")
    # An installed package has its bytecode, so the warm-up round must be free to write it.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    with tempfile.TemporaryDirectory() as folder:
        commands, one, newest = jobs(Path(folder))
        runs, rates = {name: [] for name in commands}, {"dcp227": [], "cdcm2027": []}
        # Jobs take turns, so that a slow spell hits all alike. The first round only warms up.
        for n in range(ROUNDS + 1):
            print(f"round {n} of {ROUNDS}", file=sys.stderr)
            for name, job in commands.items():
                if name not in TIMED_ONCE or n == 1:
                    measured = run(*job)
                    if n > 0:
                        runs[name].append(measured)
            for found, data in zip(rates.values(), (one, newest), strict=True):
                found.append(swept(data, 20_000))
                found[-1][FRESH] = swept(data, 20_000, **FRESH_MEMORY)["sweep"]
        memory = [swept(one, count, "memory")["working MB"] for count in (10_000, 100_000)]
    time = {name: median(seconds for seconds, _ in found) for name, found in runs.items()}
    peak = {name: max(mb for _, mb in found) for name, found in runs.items()}
    machine = f"{os.cpu_count()} cores, {platform.machine()}"
    print(f"{one.name}, Python {platform.python_version()}, {machine}")
    print(f"A sweep's working memory: {memory[0]:.1f} MB and {memory[1]:.1f} MB\n")
    rows = [(name, time[name], peak[name]) for name in runs]
    print(tabulate(rows, ["Job", "Median s", "Peak MB"], "github", ("", ".2f", ".0f")), "\n")
    rows = [(*rest, "yes" if met else "NO") for *rest, met in targets(time, peak, rates, memory)]
    print(tabulate(rows, ["Measure", "Measured", "Target", "Met"], "github", ".2f"))


main()
