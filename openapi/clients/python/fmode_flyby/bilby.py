"""A frequency-domain source model for bilby. It does not import bilby."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .client import Client
from .errors import ApiError

# What waveform_arguments may pass on. bilby's other arguments, such as reference_frequency, mean nothing here.
OPTIONS = ("max_passages", "reference", "radiation_reaction", "timing", "continuation", "stop_at_plunge")
# A 422 on one of these is the sampled point's fault. Any other is the set-up's, and must not pass for zero likelihood.
SAMPLED_FIELDS = ("star", "companion", "eccentricity", "semi_latus_rectum", "distance")


@lru_cache(maxsize=None)
def _default_client() -> Client:
    return Client()


def _frequency_fields(frequencies: NDArray[np.float64]) -> dict[str, Any]:
    """bilby's usual array is a grid from 0 Hz, which two numbers describe."""
    count, last = len(frequencies), frequencies[-1]
    if count > 1 and last > 0 and np.allclose(frequencies, np.linspace(0, last, count), rtol=1e-14, atol=0):
        return {"delta_f": last / (count - 1), "f_max": last}
    return {"frequencies": frequencies}


def fmode_source(
    frequency_array: NDArray[np.float64],
    mass_1: float,
    mass_2: float,
    lambda_2: float,
    eccentricity: float,
    semi_latus_rectum: float,
    luminosity_distance: float,
    theta_jn: float,
    phase: float,
    **kwargs: Any,
) -> dict[str, NDArray[np.complex128]] | None:
    """The f-mode of a neutron star (mass_2, lambda_2) that passes a black hole (mass_1); None if that is unphysical.

    The first pericenter is at t = 0, and the observer at azimuth π/2 − phase, as in LAL. waveform_arguments may hold a
    `client`, a `coupling` and any of OPTIONS. bilby's stock detectors stop at 2048 Hz: raise their maximum_frequency.
    """
    client: Client = kwargs.get("client") or _default_client()
    coupling = {"coupling": kwargs["coupling"]} if "coupling" in kwargs else {}
    try:
        spectrum = client.spectrum(
            star={"mass": mass_2, "tidal_deformability": lambda_2, **coupling},
            companion={"mass": mass_1},
            eccentricity=eccentricity,
            semi_latus_rectum=semi_latus_rectum,
            distance=luminosity_distance,
            inclination=theta_jn,
            azimuth=np.pi / 2 - phase,
            **_frequency_fields(np.asarray(frequency_array, np.float64)),
            **{name: kwargs[name] for name in OPTIONS if name in kwargs},
        )
    except ApiError as error:
        if error.status == 422 and (error.field or "").split(".")[0] in SAMPLED_FIELDS:
            return None
        raise
    return {"plus": spectrum.plus, "cross": spectrum.cross}
