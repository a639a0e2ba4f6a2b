"""Times relativistic.py at the paper's example, for the sample times in seconds on standard input. Prints JSON."""

import json
import sys
import time

import numpy as np

import model
import relativistic

binary = model.Binary(*model.STARS["SLy4"], 10.0)
dynamics = relativistic.Dynamics(binary.eta, (binary,))
times = np.array(json.load(sys.stdin)) / binary.seconds
# Face on, the last sample leaves the star less than this long after it arrives.
LONGEST_DELAY = 10


def plus(rtol):
    evolution = relativistic.evolve(dynamics, 10, 0.9, times[-1] + LONGEST_DELAY, rtol=rtol)
    return relativistic.mode_strain(evolution, times, 1, 0, 0)[0]


exact = plus(1e-11)
seconds = []
for _ in range(3):
    start = time.perf_counter()
    timed = plus(1e-8)
    seconds.append(time.perf_counter() - start)

error = abs(timed - exact).max() / abs(exact).max()
print(json.dumps({"seconds": min(seconds), "error": error, "exact": list(exact)}))
