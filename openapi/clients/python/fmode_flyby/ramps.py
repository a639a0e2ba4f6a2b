"""A waveform that rises from zero and falls back to it smoothly, so that it can be added to data.

The tide and the orbit's strain change slowly far from a pericenter, but are not zero there. Cut off, they leave a step,
whose spectrum falls only as 1/f and counts as signal in any band.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from .client import Client
from .conventions import Source
from .signals import Waveform
from .warn import handling_warnings

# A ramp of this many cycles of f_lower has at most 1/63 of a step's amplitude above f_lower.
RAMP_CYCLES = 4


def ramp_seconds(f_lower: float) -> float:
    """The length of a ramp. Below 1 Hz it follows its tangent there, so it grows as f_lower falls, even past 0."""
    return RAMP_CYCLES / f_lower if f_lower >= 1 else RAMP_CYCLES * (2 - f_lower)


def ramped_waveform(client: Client, source: Source, sample_rate: float, f_lower: float) -> Waveform:
    """The default window, with a ramp before it. The orbit's strain gets one after it too; the ringing needs none."""
    waveform = client.waveform(**source.request, sample_rate=sample_rate)
    margin, count = math.ceil(ramp_seconds(f_lower) * sample_rate), len(waveform.plus)
    epoch = waveform.epoch - margin / sample_rate
    ramp = np.sin(np.linspace(0, np.pi / 2, margin, endpoint=False)) ** 2
    strain = np.array([waveform.plus, waveform.cross])
    if source.has_orbit:
        window = {"start_time": epoch, "duration": (count + 2 * margin) / sample_rate, "sample_rate": sample_rate}
        # The first request has given the source's warnings. Further ones would be about the margins.
        with handling_warnings(lambda code, message: None):
            wider = client.waveform(**{**source.request, "components": ["orbit"]}, **window)
        orbit = np.array([wider.plus, wider.cross])
        strain -= orbit[:, margin:-margin]
    # The tide keeps its first value throughout the ramp.
    strain = np.pad(strain, ((0, 0), (margin, 0)), mode="edge")
    if source.has_orbit:
        # A model of a bound orbit gives zeros beyond its first and last apocenter. The strain keeps its value there.
        modelled = np.flatnonzero(orbit.any(axis=0))
        held = orbit[:, np.clip(np.arange(count + 2 * margin), modelled[0], modelled[-1])]
        strain = np.pad(strain, ((0, 0), (0, margin))) + held
        strain[:, -margin:] *= ramp[::-1]
    strain[:, :margin] *= ramp
    return replace(waveform, plus=strain[0], cross=strain[1], epoch=epoch)
