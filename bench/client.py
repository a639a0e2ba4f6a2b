"""Prints how long a user of the Python package waits. bench/client.ts runs it in a new interpreter each time."""

import json
import sys
import time
from pathlib import Path

START = time.perf_counter()

import numpy as np  # noqa: E402

from fmode_flyby import Client  # noqa: E402
from fmode_flyby.bilby import fmode_nsbh  # noqa: E402

STAR, HOLE = {"preset": "SLy4"}, {"mass": 10}
FREQUENCIES = np.linspace(0, 4096, 16385)
random = np.random.default_rng(1)


def bilby_seconds(arguments: dict[str, object]) -> float:
    """The median of 25 calls. Each is at a new point, as a sampler's is."""
    seconds = []
    for deformability in random.uniform(390, 410, 25):
        start = time.perf_counter()
        fmode_nsbh(FREQUENCIES, 10, 1.4, deformability, 0.9, 12, 5, 0.7, 0.4, client=client, **arguments)
        seconds.append(time.perf_counter() - start)
    return float(np.median(seconds))


def service_megabytes() -> float | None:
    """The resident memory of this process's children, which only Linux tells."""
    children = Path("/proc/thread-self/children")
    if not children.exists():
        return None
    statuses = (Path(f"/proc/{child}/status").read_text() for child in children.read_text().split())
    return sum(int(status.split("VmRSS:")[1].split()[0]) for status in statuses) * 1024 / 1e6


client = Client.local()
client.waveform(star=STAR, companion=HOLE, eccentricity=0.9, semi_latus_rectum=10)
figures = {"waveform": time.perf_counter() - START, "megabytes": service_megabytes()}
if sys.argv[1] == "grid":
    start = time.perf_counter()
    axes = dict(eccentricity={"values": [0.8, 0.9]}, semi_latus_rectum=dict(start=10, stop=15, count=6))
    client.submit_grid(stars=[STAR], companion=HOLE, noise_curves=[{"name": "aLIGO"}], **axes).wait(progress=False)
    figures["grid"] = time.perf_counter() - start
if sys.argv[1] == "bilby":
    # Each line holds the waveform_arguments of one round, so that two interpreters can take turns.
    for line in sys.stdin:
        print(bilby_seconds(json.loads(line)), flush=True)
else:
    print(json.dumps(figures))
