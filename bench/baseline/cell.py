"""Times a grid cell by the paper's method, and prints JSON. The noise curve comes as JSON on standard input."""

import json
import sys
import time
from itertools import product

from scipy import fft

import model

table = json.load(sys.stdin)
curve = table["frequency"], table["asd"]
binary = model.Binary(*model.STARS["SLy4"], 10.0)
# The centres of the four quarters of the benchmark's grid.
CELLS = list(product((11.25, 13.75), (0.875, 0.925)))


def timed(work):
    start = time.perf_counter()
    return work(), time.perf_counter() - start


totals = {"paper": 0.0, "short": 0.0}
for p, e in CELLS:
    (a, b), seconds = timed(lambda: model.mismatch_waveforms(binary, p, e, "rest", method="RK45", rtol=1e-8))
    for name, length in {"paper": 2**24, "short": fft.next_fast_len(2 * len(a))}.items():
        # The faster of two, since the first pays for fresh memory.
        totals[name] += seconds + min(timed(lambda: model.match(a, b, 16384, curve, length=length))[1] for _ in "12")

print(json.dumps({name: total / len(CELLS) for name, total in totals.items()}))
