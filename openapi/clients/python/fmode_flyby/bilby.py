"""Frequency-domain source models for bilby, in LAL's conventions. They do not import bilby.

Give one to bilby.gw.WaveformGenerator as its frequency_domain_source_model. The first pericenter is at t = 0, which
bilby moves to geocent_time.

The examples below take these names as given:

>>> import bilby, numpy as np
>>> frequencies = np.arange(0, 4096, 0.5)
>>> orbit = dict(eccentricity=0.9, semi_latus_rectum=14, luminosity_distance=5, theta_jn=0.7, phase=0.4)
"""

from __future__ import annotations

from difflib import get_close_matches
from typing import Any, Collection, Iterable, Mapping, Optional

import numpy as np
from numpy.typing import NDArray

from .bilby_data import inject, use_noise_curve
from .bilby_generator import bypass_generator_cache, warn_of_dropped
from .bilby_spectrum import Polarizations, spectrum_in_data
from .conventions import OPTIONS, Body, body, to_source
from .errors import Unphysical
from .plugins import choose_client, for_sampler
from .warn import warn_once

__all__ = [
    "OPTIONS",
    "fmode_bns",
    "fmode_bns_direct",
    "fmode_nsbh",
    "fmode_nsbh_direct",
    "fmode_nsbh_direct_spin",
    "fmode_nsbh_spin",
    "fmode_source",
    "inject",
    "use_noise_curve",
]

Strain = Optional[Polarizations]

KNOWN_ARGUMENTS = (
    *OPTIONS,
    *("chi_1", "chi_2", "minimum_frequency", "maximum_frequency", "post_trigger_duration"),
    *("frequencies", "url", "client"),
)
# bilby and bilby_pipe pass these to every model, for LAL's sake. They mean nothing here.
LAL_ARGUMENTS = (
    *("waveform_approximant", "reference_frequency", "catch_waveform_errors", "numerical_relativity_file"),
    *("pn_spin_order", "pn_tidal_order", "pn_phase_order", "pn_amplitude_order", "mode_array"),
    "lal_waveform_dictionary",
)
# The service's messages name the API's fields, which bilby knows under these names.
GLOSSARY = {
    "tidal_deformability": "lambda_1 or lambda_2, which a model whose name ends in _direct takes in waveform_arguments",
    "spin": "chi_1 or chi_2",
    "inclination": "theta_jn",
    "azimuth": "set by phase",
    "delta_f": "1/duration",
    "f_min": "minimum_frequency",
    "f_max": "maximum_frequency, or else half the sampling_frequency",
}
# A likelihood that interpolates an inspiral adds one of these to waveform_arguments.
REFUSED_LIKELIHOODS = {
    "fiducial": "Relative binning",
    "frequency_bin_edges": "Relative binning",
    "frequency_nodes": "A reduced-order quadrature",
}


def _check_arguments(names: Iterable[str]) -> None:
    unknown = []
    for name in names:
        if name in REFUSED_LIKELIHOODS:
            raise ValueError(
                f"{REFUSED_LIKELIHOODS[name]} ({name} in waveform_arguments) cannot follow an f-mode: its lines can be "
                "about 1 Hz wide and fall between the nodes, so the likelihood would be wrong. Use "
                "GravitationalWaveTransient or MBGravitationalWaveTransient, with a new WaveformGenerator."
            )
        if name not in KNOWN_ARGUMENTS and name not in LAL_ARGUMENTS and not name.startswith("Phenom"):
            near = get_close_matches(name, KNOWN_ARGUMENTS, n=1)
            advice = f"Did you mean {near[0]}?" if near else f"The options are {', '.join(KNOWN_ARGUMENTS)}."
            unknown.append(f"{name} is not an option of this model, and is ignored. {advice}")
    if unknown:
        warn_once("unknown_option", " ".join(unknown))


def _body(given: Mapping[str, Any], number: int) -> Body:
    mode = {name: given.get(f"{name}_{number}") for name in ("frequency", "damping_time")}
    return body(given[f"mass_{number}"], given[f"chi_{number}"], given.get(f"lambda_{number}"), **mode)


def _strain(point: Mapping[str, Any], fixed: Collection[str] = ()) -> Strain:
    """`point` holds all of a model's arguments. `fixed` names the Λ that it also takes from waveform_arguments."""
    # This comes before anything that can raise, since an error is what leaves the generator's cache stale.
    generators_point = bypass_generator_cache()
    arguments = point["kwargs"]
    _check_arguments(name for name in arguments if name not in fixed)
    given = {**{name: arguments.get(name) for name in ("chi_1", "chi_2", *fixed)}, **point}
    first, second = _body(given, 1), _body(given, 2)
    warn_of_dropped(generators_point, first, second)
    fields = {name: point[name] for name in ("eccentricity", "semi_latus_rectum", "phase")}
    fields.update(distance=point["luminosity_distance"], inclination=point["theta_jn"])
    try:
        with for_sampler(GLOSSARY):
            source = to_source(first, second, fields, arguments)
            return spectrum_in_data(choose_client(arguments), source, point["frequency_array"], arguments)
    except Unphysical:
        return None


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
    """A black hole and a neutron star, whose mode follows from its Λ by the universal relations.

    Parameters
    ----------
    frequency_array : array
        Hertz.
    mass_1, mass_2 : float
        The hole's and the star's detector-frame masses, in solar masses.
    lambda_2 : float
        The star's tidal deformability Λ, of 1 or more.
    eccentricity, semi_latus_rectum : float
        The orbit at its first pericenter. The length is in total masses.
    luminosity_distance : float
        Megaparsecs.
    theta_jn, phase : float
        The inclination and LAL's phase, in radians.
    **kwargs
        The generator's waveform_arguments: `model`, `max_passages`, `components` and the API's other options;
        `post_trigger_duration`, the seconds after which the signal is cut; and the service's `url`. docs/bilby.md lists
        them.

    Returns
    -------
    dict or None
        "plus" and "cross" in strain per hertz, or None for an unphysical point.

    Raises
    ------
    ApiError, Unreachable
        If an option is wrong, or the service is lost.
    ValueError
        If the likelihood interpolates between frequencies, or post_trigger_duration cannot be met.

    Examples
    --------
    >>> generator = bilby.gw.WaveformGenerator(2, 8192, frequency_domain_source_model=fmode_nsbh,
    ...                                        waveform_arguments={"model": "relativistic"})
    >>> strain = generator.frequency_domain_strain(dict(orbit, mass_1=10, mass_2=1.4, lambda_2=400))
    """
    return _strain(locals())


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
    """Two neutron stars, whose modes follow from their Λ by the universal relations.

    Parameters
    ----------
    lambda_1, lambda_2 : float
        The tidal deformabilities. One below 1 makes that body a black hole.
    frequency_array, mass_1, mass_2, eccentricity, semi_latus_rectum, luminosity_distance, theta_jn, phase, **kwargs
        As for fmode_nsbh.

    Returns
    -------
    dict or None
        "plus" and "cross" in strain per hertz, or None for an unphysical point.

    Raises
    ------
    ApiError, Unreachable, ValueError
        As fmode_nsbh does.

    Examples
    --------
    >>> strain = fmode_bns(frequencies, mass_1=1.4, mass_2=1.3, lambda_1=400, lambda_2=600, **orbit)
    """
    return _strain(locals())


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
    """A black hole and a neutron star whose mode is given directly.

    The coupling "tidal_deformability" also needs a fixed lambda_2 in waveform_arguments.

    Parameters
    ----------
    frequency_2, damping_time_2 : float
        The star's f-mode, in hertz and seconds.
    frequency_array, mass_1, mass_2, eccentricity, semi_latus_rectum, luminosity_distance, theta_jn, phase, **kwargs
        As for fmode_nsbh.

    Returns
    -------
    dict or None
        "plus" and "cross" in strain per hertz, or None for an unphysical point.

    Raises
    ------
    ApiError, Unreachable, ValueError
        As fmode_nsbh does.

    Examples
    --------
    >>> strain = fmode_nsbh_direct(frequencies, mass_1=10, mass_2=1.4, frequency_2=1865, damping_time_2=0.2, **orbit)
    """
    return _strain(locals(), fixed=["lambda_2"])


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
    """Two neutron stars whose modes are given directly.

    The coupling "tidal_deformability" also needs a fixed lambda_1 and lambda_2 in waveform_arguments.

    Parameters
    ----------
    frequency_1, frequency_2, damping_time_1, damping_time_2 : float
        The stars' f-modes, in hertz and seconds.
    frequency_array, mass_1, mass_2, eccentricity, semi_latus_rectum, luminosity_distance, theta_jn, phase, **kwargs
        As for fmode_nsbh.

    Returns
    -------
    dict or None
        "plus" and "cross" in strain per hertz, or None for an unphysical point.

    Raises
    ------
    ApiError, Unreachable, ValueError
        As fmode_nsbh does.

    Examples
    --------
    >>> modes = dict(frequency_1=1900, frequency_2=1800, damping_time_1=0.2, damping_time_2=0.25)
    >>> strain = fmode_bns_direct(frequencies, mass_1=1.4, mass_2=1.3, **modes, **orbit)
    """
    return _strain(locals(), fixed=["lambda_1", "lambda_2"])


def fmode_nsbh_spin(
    frequency_array: NDArray[np.float64],
    mass_1: float,
    mass_2: float,
    chi_1: float,
    lambda_2: float,
    eccentricity: float,
    semi_latus_rectum: float,
    luminosity_distance: float,
    theta_jn: float,
    phase: float,
    **kwargs: Any,
) -> Strain:
    """As fmode_nsbh, with a spinning black hole. It needs the model "relativistic" in waveform_arguments.

    Parameters
    ----------
    chi_1 : float
        The hole's dimensionless spin along the orbital axis, from −0.95 to 0.95.
    lambda_2 : float
        The star's tidal deformability.
    frequency_array, mass_1, mass_2, eccentricity, semi_latus_rectum, luminosity_distance, theta_jn, phase, **kwargs
        As for fmode_nsbh.

    Returns
    -------
    dict or None
        "plus" and "cross" in strain per hertz, or None for an unphysical point.

    Raises
    ------
    ApiError
        If the spin is out of range, or is not 0 in another model.
    Unreachable, ValueError
        As fmode_nsbh does.

    Examples
    --------
    >>> bodies = dict(mass_1=10, mass_2=1.4, chi_1=0.7, lambda_2=400)
    >>> strain = fmode_nsbh_spin(frequencies, **bodies, **orbit, model="relativistic")
    """
    return _strain(locals())


def fmode_nsbh_direct_spin(
    frequency_array: NDArray[np.float64],
    mass_1: float,
    mass_2: float,
    chi_1: float,
    frequency_2: float,
    damping_time_2: float,
    eccentricity: float,
    semi_latus_rectum: float,
    luminosity_distance: float,
    theta_jn: float,
    phase: float,
    **kwargs: Any,
) -> Strain:
    """As fmode_nsbh_direct, with a spinning black hole. It needs the model "relativistic" in waveform_arguments.

    Parameters
    ----------
    chi_1 : float
        The hole's dimensionless spin along the orbital axis, from −0.95 to 0.95.
    frequency_2, damping_time_2 : float
        The star's f-mode, in hertz and seconds.
    frequency_array, mass_1, mass_2, eccentricity, semi_latus_rectum, luminosity_distance, theta_jn, phase, **kwargs
        As for fmode_nsbh.

    Returns
    -------
    dict or None
        "plus" and "cross" in strain per hertz, or None for an unphysical point.

    Raises
    ------
    ApiError
        If the spin is out of range, or is not 0 in another model.
    Unreachable, ValueError
        As fmode_nsbh does.

    Examples
    --------
    >>> bodies = dict(mass_1=10, mass_2=1.4, chi_1=0.7, frequency_2=1865, damping_time_2=0.2)
    >>> strain = fmode_nsbh_direct_spin(frequencies, **bodies, **orbit, model="relativistic")
    """
    return _strain(locals(), fixed=["lambda_2"])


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
) -> Strain:
    """As fmode_nsbh, but the star rings on past the plunge, with a warning, unless stop_at_plunge is set.

    A lambda_1 in waveform_arguments makes the first body a star. To sample lambda_1, use fmode_bns.

    Parameters
    ----------
    lambda_2 : float
        The star's tidal deformability.
    frequency_array, mass_1, mass_2, eccentricity, semi_latus_rectum, luminosity_distance, theta_jn, phase, **kwargs
        As for fmode_nsbh.

    Returns
    -------
    dict or None
        "plus" and "cross" in strain per hertz, or None for an unphysical point.

    Raises
    ------
    ApiError, Unreachable, ValueError
        As fmode_nsbh does.

    Examples
    --------
    >>> strain = fmode_source(frequencies, mass_1=10, mass_2=1.4, lambda_2=400, **orbit)
    """
    kwargs.setdefault("stop_at_plunge", False)
    return _strain(locals(), fixed=["lambda_1"])
