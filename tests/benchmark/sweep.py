"""Prices scenarios that change inputs in six tables, with checks on, and prints a measure as JSON.

Arguments: a data file, and how many scenarios.
"""

import json
import sys
import time
import tracemalloc

import numpy as np

import cdcm

ONE_BY_ONE = 200

base, count, dice = cdcm.price(sys.argv[1]), int(sys.argv[2]), np.random.default_rng(0)
tariff = next(iter(base.prices))
keys = [
    (1001, next(iter(base.table(1001))), "Value"),
    (1010, next(iter(base.table(1010))), "Rate of return"),
    (1020, "HV", "Gross assets £"),
    (1041, tariff, "Load factor"),
    (1053, tariff, "Rate 1 units (MWh)"),
    (1069, "HV", "Red"),
]
changes = {k: base.table(k[0])[k[1]][k[2]] * dice.uniform(0.9, 1.05, count) for k in keys}

start = time.perf_counter()
alone = [base.with_inputs({k: x[n] for k, x in changes.items()}).prices for n in range(ONE_BY_ONE)]
middle = time.perf_counter()
swept = base.sweep(changes)
end = time.perf_counter()
assert swept.ok.all()
assert all(x[ONE_BY_ONE - 1] == alone[-1][tariff][c] for c, x in swept.prices[tariff].items())

measures = {"with_inputs": ONE_BY_ONE / (middle - start), "sweep": count / (end - middle)}
if "memory" in sys.argv:
    tracemalloc.start()
    swept = base.sweep(changes)
    kept, peak = tracemalloc.get_traced_memory()
    measures["working MB"] = (peak - kept) / 1e6
print(json.dumps(measures))
