"""Times SciPy's FFT or PyCBC's match, and prints JSON. The task comes as JSON on standard input."""

import json
import sys
import time
from typing import Any, Callable

import numpy as np


def seconds_per_call(work: Callable[[], object]) -> float:
    """In the fastest of five rounds of 0.1 s of CPU time."""
    rounds = []
    for _ in range(5):
        start, calls = time.process_time(), 0
        while time.process_time() - start < 0.1:
            for _ in range(1 + calls // 8):
                work()
                calls += 1
        rounds.append((time.process_time() - start) / calls)
    return min(rounds)


def time_fft(sizes: list[int]) -> list[float]:
    from scipy.fft import fft

    inputs = [np.exp(1j * np.arange(size) ** 2) for size in sizes]
    return [seconds_per_call(lambda: fft(series)) for series in inputs]


def time_match(task: dict[str, Any]) -> dict[str, float]:
    """The PSD is put on the series' bins beforehand, outside the timing."""
    from pycbc.filter import optimized_match
    from pycbc.types import FrequencySeries, TimeSeries

    a, b = (TimeSeries(np.array(task[side], float), delta_t=task["delta_t"]) for side in "ab")
    frequencies = np.maximum(1, np.arange(len(a) // 2 + 1) * a.delta_f)
    log_asd = np.interp(np.log(frequencies), np.log(task["frequency"]), np.log(task["asd"]))
    psd = FrequencySeries(np.exp(2 * log_asd), delta_f=a.delta_f)

    def match() -> float:
        return float(optimized_match(a, b, psd, task["f_low"], task["f_high"])[0])

    return {"match": match(), "seconds": seconds_per_call(match)}


if __name__ == "__main__":
    request = json.load(sys.stdin)
    print(json.dumps(time_fft(request["sizes"]) if "sizes" in request else time_match(request)))
