"""Frequency-domain source models for bilby. They do not import bilby.

Each returns {"plus", "cross"} in strain per hertz, or None for an unphysical point. The first pericenter is at t = 0,
and the observer at azimuth π/2 − phase, as in LAL. waveform_arguments may hold any of KNOWN_ARGUMENTS.
"""

from __future__ import annotations

from difflib import get_close_matches
from typing import Any, Mapping, Optional

import numpy as np
from numpy.typing import NDArray

from .bilby_data import inject, use_noise_curve
from .bilby_spectrum import Polarizations, spectrum_in_data
from .errors import ApiError
from .plugins import OPTIONS, Body, body, choose_client, is_unphysical, source_request
from .warn import once_per_code, warn

__all__ = [
    "OPTIONS",
    "fmode_bns",
    "fmode_bns_direct",
    "fmode_nsbh",
    "fmode_nsbh_direct",
    "fmode_source",
    "inject",
    "use_noise_curve",
]

Strain = Optional[Polarizations]

KNOWN_ARGUMENTS = (*OPTIONS, "post_trigger_duration", "frequencies", "url", "client")
# What bilby and bilby_pipe pass to every model. They mean nothing here.
LAL_ARGUMENTS = (
    *("waveform_approximant", "reference_frequency", "minimum_frequency", "maximum_frequency", "catch_waveform_errors"),
    *("pn_spin_order", "pn_tidal_order", "pn_phase_order", "pn_amplitude_order", "mode_array"),
)
# The arguments by which a likelihood that interpolates an inspiral makes itself known.
REFUSED_LIKELIHOODS = {
    "fiducial": "Relative binning",
    "frequency_bin_edges": "Relative binning",
    "frequency_nodes": "A reduced-order quadrature",
}


def _check_arguments(arguments: Mapping[str, Any]) -> None:
    for name in arguments:
        if name in REFUSED_LIKELIHOODS:
            raise ValueError(
                f"{REFUSED_LIKELIHOODS[name]} ({name} in waveform_arguments) cannot follow an f-mode: its line is "
                "about 1 Hz wide and falls between the nodes, so the likelihood would be wrong. Use "
                "GravitationalWaveTransient or MBGravitationalWaveTransient, with a new WaveformGenerator."
            )
        if name not in KNOWN_ARGUMENTS and name not in LAL_ARGUMENTS:
            near = get_close_matches(name, KNOWN_ARGUMENTS, n=1)
            advice = f"Did you mean {near[0]}?" if near else f"The options are {', '.join(KNOWN_ARGUMENTS)}."
            warn([("unknown_option", f"{name} is not an option of this model, and is ignored. {advice}")], stacklevel=4)


def _strain(
    frequency_array: NDArray[np.float64],
    first: Body,
    second: Body,
    orbit_and_observer: tuple[float, float, float, float, float],
    arguments: Mapping[str, Any],
) -> Strain:
    _check_arguments(arguments)
    eccentricity, semi_latus_rectum, distance, inclination, phase = orbit_and_observer
    source = source_request(first, second, phase, arguments)
    source.update(eccentricity=eccentricity, semi_latus_rectum=semi_latus_rectum)
    source.update(distance=distance, inclination=inclination)
    try:
        with once_per_code():
            return spectrum_in_data(choose_client(arguments), source, frequency_array, arguments)
    except ApiError as error:
        if is_unphysical(error):
            return None
        raise


def fmode_nsbh(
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
) -> Strain:
    """A black hole (mass_1) and a neutron star, whose mode follows from lambda_2 by the universal relations."""
    rest = (eccentricity, semi_latus_rectum, luminosity_distance, theta_jn, phase)
    return _strain(frequency_array, body(mass_1), body(mass_2, tidal_deformability=lambda_2), rest, kwargs)


def fmode_bns(
    frequency_array: NDArray[np.float64],
    mass_1: float,
    mass_2: float,
    lambda_1: float,
    lambda_2: float,
    eccentricity: float,
    semi_latus_rectum: float,
    luminosity_distance: float,
    theta_jn: float,
    phase: float,
    **kwargs: Any,
) -> Strain:
    """Two neutron stars, whose modes follow from lambda_1 and lambda_2. A Λ of 0 makes that body a black hole."""
    first, second = body(mass_1, tidal_deformability=lambda_1), body(mass_2, tidal_deformability=lambda_2)
    rest = (eccentricity, semi_latus_rectum, luminosity_distance, theta_jn, phase)
    return _strain(frequency_array, first, second, rest, kwargs)


def fmode_nsbh_direct(
    frequency_array: NDArray[np.float64],
    mass_1: float,
    mass_2: float,
    frequency_2: float,
    damping_time_2: float,
    eccentricity: float,
    semi_latus_rectum: float,
    luminosity_distance: float,
    theta_jn: float,
    phase: float,
    **kwargs: Any,
) -> Strain:
    """A black hole (mass_1) and a neutron star whose mode is given directly, in hertz and seconds."""
    star = body(mass_2, frequency=frequency_2, damping_time=damping_time_2)
    rest = (eccentricity, semi_latus_rectum, luminosity_distance, theta_jn, phase)
    return _strain(frequency_array, body(mass_1), star, rest, kwargs)


def fmode_bns_direct(
    frequency_array: NDArray[np.float64],
    mass_1: float,
    mass_2: float,
    frequency_1: float,
    frequency_2: float,
    damping_time_1: float,
    damping_time_2: float,
    eccentricity: float,
    semi_latus_rectum: float,
    luminosity_distance: float,
    theta_jn: float,
    phase: float,
    **kwargs: Any,
) -> Strain:
    """Two neutron stars whose modes are given directly, in hertz and seconds."""
    first = body(mass_1, frequency=frequency_1, damping_time=damping_time_1)
    second = body(mass_2, frequency=frequency_2, damping_time=damping_time_2)
    rest = (eccentricity, semi_latus_rectum, luminosity_distance, theta_jn, phase)
    return _strain(frequency_array, first, second, rest, kwargs)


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
    """As fmode_nsbh, but it rings on past the plunge, with a warning, unless stop_at_plunge is set.

    A lambda_1 in waveform_arguments makes the first body a star. To sample lambda_1, use fmode_bns.
    """
    first = body(mass_1, tidal_deformability=kwargs.pop("lambda_1", None))
    rest = (eccentricity, semi_latus_rectum, luminosity_distance, theta_jn, phase)
    arguments = {"stop_at_plunge": False, **kwargs}
    return _strain(frequency_array, first, body(mass_2, tidal_deformability=lambda_2), rest, arguments)
