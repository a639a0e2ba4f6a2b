"""A waveform that rises from zero and falls back to it smoothly, so that it can be added to data.

The tide and the orbit's strain change slowly far from a pericenter, but are not zero there. Cut off, they leave a step,
whose spectrum falls only as 1/f and counts as signal in any band.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from .client import Client
from .conventions import Source
from .signals import Waveform
from .warn import handling_warnings

# A ramp of this many cycles of f_lower has at most 1/63 of a step's amplitude above f_lower.
RAMP_CYCLES = 4


def ramp_seconds(f_lower: float) -> float:
    """The length of a ramp. Below 1 Hz it follows its tangent there, so it grows as f_lower falls, even past 0."""
    return RAMP_CYCLES / f_lower if f_lower >= 1 else RAMP_CYCLES * (2 - f_lower)


def _orbit_with_margins(client: Client, source: Source, waveform: Waveform, margin: int) -> NDArray[np.float64]:
    """h₊ and h× of the orbit alone, over the waveform's samples and `margin` more on each side."""
    step, request = waveform.delta_t, {**source.request, "components": ["orbit"]}
    start, duration = waveform.epoch - margin * step, (len(waveform.plus) + 2 * margin) * step
    # The waveform has come with the source's warnings. Further ones would be about the margins.
    with handling_warnings(lambda code, message: None):
        orbit = client.waveform(**request, start_time=start, duration=duration, sample_rate=1 / step)
    return np.array([orbit.plus, orbit.cross])


def _held_beyond_apocenters(orbit: NDArray[np.float64]) -> NDArray[np.float64]:
    """A model of a bound orbit gives zeros beyond its first and last apocenter. This keeps the strain's value there."""
    first, last = np.flatnonzero(orbit.any(axis=0))[[0, -1]]
    return orbit[:, np.clip(np.arange(orbit.shape[1]), first, last)]


def ramped_waveform(client: Client, source: Source, sample_rate: float, f_lower: float) -> Waveform:
    """The default window, with a ramp before it. The orbit's strain gets one after it too; the ringing needs none."""
    waveform = client.waveform(**source.request, sample_rate=sample_rate)
    margin = math.ceil(ramp_seconds(f_lower) * sample_rate)
    ramp = np.sin(np.linspace(0, np.pi / 2, margin, endpoint=False)) ** 2
    before, after = ((0, 0), (margin, 0)), ((0, 0), (0, margin))
    strain = np.array([waveform.plus, waveform.cross])
    if source.has_orbit:
        orbit = _orbit_with_margins(client, source, waveform, margin)
        modes = np.pad(strain - orbit[:, margin:-margin], before, mode="edge")
        strain = np.pad(modes, after) + _held_beyond_apocenters(orbit)
        strain[:, -margin:] *= ramp[::-1]
    else:
        # The tide keeps its first value throughout the ramp.
        strain = np.pad(strain, before, mode="edge")
    strain[:, :margin] *= ramp
    return replace(waveform, plus=strain[0], cross=strain[1], epoch=waveform.epoch - margin / sample_rate)
