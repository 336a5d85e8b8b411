"""Prints how many times a second Python can price again with a changed input."""

import sys
import time

import cdcm

ROUNDS = 300

base = cdcm.price(sys.argv[1])
start = time.perf_counter()
rates = {
    base.with_inputs({(1010, "", "Rate of return"): 0.03 + n / 10_000}).prices["HV HH Metered"][
        "Unit rate 1 p/kWh"
    ]
    for n in range(ROUNDS)
}
assert len(rates) > 1
print(ROUNDS / (time.perf_counter() - start))
