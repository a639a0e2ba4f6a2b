"""Times the SciPy baseline at the paper's example and prints JSON."""

import json
import time

import numpy as np

import model

binary = model.Binary(*model.STARS["SLy4"], 10.0)


def fastest(work, repeats):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


k = binary.pole / model.mean_motion(10, 0.9)
hansen = fastest(lambda: [model.hansen_quad(m, k, 0.9) for m in (-2, 0, 2)], 3)

t0, y0, _ = model.first_passage(10, 0.9, binary.eta, "pericenter")
times = (-0.01 + np.arange(2048) / 16384) / binary.seconds


def plus(rtol):
    return model.polarizations(binary, model.numerical(binary, t0, y0, times, binary.eta, rtol=rtol), 1, 0, 0)[0]


exact = plus(1e-12)
for rtol in 10 ** -np.arange(5, 12, 0.5):
    error = abs(plus(rtol) - exact).max() / abs(exact).max()
    if error < 1e-6:
        break

numerical = {"seconds": fastest(lambda: plus(rtol), 3), "error": error, "exact": list(exact)}
print(json.dumps({"hansen": hansen, "numerical": numerical}))
