"""Prints the CPU seconds that a call costs the Python client on PYTHONPATH. bench/client.ts runs it."""

import json
import sys
import time
import timeit
from typing import Callable

import numpy as np

from fmode_flyby import Client
from fmode_flyby.bilby import fmode_source

client = Client(sys.argv[1])
SOURCE = dict(star={"preset": "SLy4"}, companion={"mass": 10}, eccentricity=0.9, semi_latus_rectum=10)
FREQUENCIES = np.linspace(0, 4096, 16385)


def seconds(call: Callable[[], object], calls: int) -> float:
    return min(timeit.repeat(call, timer=time.process_time, number=calls, repeat=5)) / calls


def in_bilby(frequencies: np.ndarray) -> object:
    return fmode_source(frequencies, 10, 1.4, 400, 0.9, 11, 5, 0.7, 0.4, client=client)


figures = {
    "one frequency": seconds(lambda: client.spectrum(**SOURCE, frequencies=[1865.0]), 400),
    "bilby, 16,385 frequencies from 0 Hz": seconds(lambda: in_bilby(FREQUENCIES), 100),
    "bilby, those from 20 Hz": seconds(lambda: in_bilby(FREQUENCIES[80:]), 20),
}
print(json.dumps(figures))
