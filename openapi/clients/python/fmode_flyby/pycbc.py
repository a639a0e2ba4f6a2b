"""The PyCBC approximant FModeFlyby, in LAL's conventions. The entry points in pyproject.toml register it.

Call it through PyCBC, as in get_td_waveform(approximant="FModeFlyby", ...). Every function here takes:

mass1, mass2 : float
    Detector-frame masses, in solar masses.
lambda1, lambda2 : float, optional
    Tidal deformabilities. A body with none, or with Λ below 1, is a black hole. A star can also be given by `eos1`, or
    by `frequency1` in hertz and `damping_time1` in seconds; and the same for body 2.
eccentricity, semi_latus_rectum : float
    The orbit at its first pericenter, which is t = 0. The length is in total masses, and `pericenter_distance` may
    stand in its place.
spin1z, spin2z : float, optional
    A black hole's dimensionless spin along the orbital axis, from −0.95 to 0.95, for the model "relativistic".
distance, inclination, coa_phase : float, optional
    The observer, in megaparsecs and radians.
model, components, max_passages, coupling, ... : optional
    The API's options, which docs/pycbc.md lists.
url : str, optional
    The service. By default it is that of Client.find().

PyCBC loads this module inside `import pycbc.waveform` and handles no error there. So importing it does not import
PyCBC, read a setting or look for a service.
"""

from __future__ import annotations

import json
import math
import sys
from contextlib import contextmanager
from functools import lru_cache
from importlib import import_module
from typing import TYPE_CHECKING, Any, Callable, Collection, Iterator, Mapping, TypeVar

import numpy as np

from .client import Client
from .encoding import to_json
from .errors import Unphysical
from .plugins import choose_client, for_sampler, frequency_fields, signal_span
from .pycbc_parameters import GLOSSARY, read_options, read_source
from .ramps import ramp_seconds, ramped_waveform
from .signals import Spectrum, scaled

__all__ = ["end_frequency", "filter_length", "frequency_domain", "frequency_sequence", "time_domain"]

# The default f_final, in hertz, is the Nyquist frequency of the API's default sample rate.
DEFAULT_F_FINAL = 8192.0
# A time series with no f_lower is ramped as for this one, in hertz.
DEFAULT_F_LOWER = 20.0

Generator = TypeVar("Generator", bound=Callable[..., Any])


def _requires(*names: str) -> Callable[[Generator], Generator]:
    """PyCBC checks for the parameters in a generator's `required` before it calls it."""

    def mark(generator: Generator) -> Generator:
        setattr(generator, "required", ["mass1", "mass2", *names])
        return generator

    return mark


@contextmanager
def _generating(leave_out: Collection[str] = ()) -> Iterator[None]:
    try:
        with for_sampler(GLOSSARY, leave_out):
            yield
    except Unphysical as error:
        # PyCBC's samplers read this error as zero likelihood.
        raise import_module("pycbc.waveform").NoWaveformError(str(error)) from error


def _f_lower(params: Mapping[str, Any]) -> float:
    return DEFAULT_F_LOWER if params.get("f_lower") is None else float(params["f_lower"])


def _spectrum(params: Mapping[str, Any], **frequencies: Any) -> Spectrum:
    source, stops = read_source(params), read_options(params).get("stop_at_plunge", True)
    return scaled(choose_client(params).spectrum(**source.spectrum_request(stops), **frequencies), source.scale)


@_requires("delta_t")
def time_domain(**params: Any) -> tuple[Any, ...]:
    """The generator behind get_td_waveform.

    Parameters
    ----------
    delta_t : float
        Seconds between samples.
    f_lower : float, optional
        The series starts four cycles of this frequency early, and rises from zero in that time. The default is 20 Hz.
    window_start, window_duration : float, optional
        Seconds. With either of them the series is just that window of the signal, with no ramp.
    **params
        The source, as the module's docstring has it. `duration` and `taper` are PyCBC's, and are left to it.

    Returns
    -------
    plus, cross : pycbc.types.TimeSeries
        The strain, with the first pericenter at t = 0.

    Raises
    ------
    pycbc.waveform.NoWaveformError
        If the point is unphysical.
    ValueError, ApiError, Unreachable
        If a parameter is missing, an option is wrong, or the service is lost.

    Examples
    --------
    >>> from pycbc.waveform import get_td_waveform
    >>> plus, cross = get_td_waveform(approximant="FModeFlyby", mass1=10, mass2=1.4, lambda2=400, eccentricity=0.9,
    ...                               semi_latus_rectum=11, delta_t=1 / 8192, f_lower=20)
    """
    window = {"start_time": params.get("window_start"), "duration": params.get("window_duration")}
    window = {name: value for name, value in window.items() if value is not None}
    with _generating(leave_out=() if window else ("abrupt_edge",)):
        source, client, sample_rate = read_source(params), choose_client(params), 1 / params["delta_t"]
        if window:
            waveform = client.waveform(**source.request, **window, sample_rate=sample_rate)
        else:
            waveform = ramped_waveform(client, source, sample_rate, _f_lower(params))
    return scaled(waveform, source.scale).to_pycbc()


@_requires("delta_f")
def frequency_domain(**params: Any) -> tuple[Any, ...]:
    """The generator behind get_fd_waveform and a search's templates.

    Parameters
    ----------
    delta_f : float
        Hertz between frequencies. Keep 1/delta_f longer than the signal.
    f_lower, f_final : float, optional
        Hertz. The series is zero below the first, and ends at the second, which is 8192 by default.
    stop_at_plunge : bool, optional
        True, the default, ends the ringing at the plunge, as the time series does.
    **params
        The source, as the module's docstring has it.

    Returns
    -------
    plus, cross : pycbc.types.FrequencySeries
        Strain per hertz from 0 Hz, with the first pericenter at t = 0.

    Raises
    ------
    pycbc.waveform.NoWaveformError
        If the point is unphysical, or the band is empty.
    ValueError, ApiError, Unreachable
        If a parameter is missing, an option is wrong, or the service is lost.

    Examples
    --------
    >>> from pycbc.waveform import get_fd_waveform
    >>> plus, cross = get_fd_waveform(approximant="FModeFlyby", mass1=10, mass2=1.4, lambda2=400, eccentricity=0.9,
    ...                               semi_latus_rectum=11, delta_f=0.25, f_lower=1000, f_final=4096)
    """
    delta_f, f_lower, f_final = float(params["delta_f"]), float(params.get("f_lower") or 0), _end_frequency(**params)
    if not delta_f > 0:
        raise ValueError(f"delta_f must be positive, and is {delta_f}.")
    # The factor keeps an f_lower that is on the grid from being rounded up to the next point.
    f_min = math.ceil(max(0, f_lower) / delta_f * (1 - 1e-12)) * delta_f
    with _generating():
        if f_min >= f_final:
            raise Unphysical(f"f_final, {f_final} Hz, must lie above f_lower, {f_lower} Hz.")
        return _spectrum(params, f_min=f_min, delta_f=delta_f, f_max=f_final).to_pycbc()


@_requires("sample_points")
def frequency_sequence(**params: Any) -> tuple[Any, ...]:
    """The generator behind get_fd_waveform_sequence.

    Parameters
    ----------
    sample_points : array
        Frequencies in hertz, in any order.
    **params
        The source, as the module's docstring has it, and `stop_at_plunge`.

    Returns
    -------
    plus, cross : pycbc.types.Array
        Strain per hertz at those frequencies.

    Raises
    ------
    pycbc.waveform.NoWaveformError, ValueError, ApiError, Unreachable
        As `frequency_domain` does.

    Examples
    --------
    >>> from pycbc.waveform import get_fd_waveform_sequence
    >>> plus, cross = get_fd_waveform_sequence(approximant="FModeFlyby", mass1=10, mass2=1.4, lambda2=400,
    ...                                        eccentricity=0.9, semi_latus_rectum=11, sample_points=[1800.0, 1850.0])
    """
    # Chosen points are not the transform of a stretch of data, even when they are evenly spaced.
    with _generating(leave_out=("spectrum_wraps", "mode_outside_band")):
        spectrum = _spectrum(params, **frequency_fields(np.asarray(params["sample_points"], np.float64)))
    array = import_module("pycbc.types").Array
    return array(spectrum.plus), array(spectrum.cross)


@lru_cache(maxsize=1)
def _signal_seconds(client: Client, request: bytes) -> float:
    """PyCBC asks for the length of one source at thousands of f_lower in turn, so the last answer is kept."""
    start, end = signal_span(client, json.loads(request))
    return end - start


def filter_length(**params: Any) -> float:
    """The estimator behind get_waveform_filter_length_in_time.

    PyCBC lowers or raises f_lower until this length suits it. Those loops end because the ramp grows as f_lower falls,
    and because the length is 0 once f_lower has reached f_final.

    Parameters
    ----------
    f_lower : float, optional
        Hertz. It sets the length of the ramp.
    **params
        The source, as the module's docstring has it.

    Returns
    -------
    float
        Seconds from the start of the time series' ramp to the end of the signal.

    Raises
    ------
    pycbc.waveform.NoWaveformError, ValueError, ApiError, Unreachable
        As `time_domain` does.

    Examples
    --------
    >>> from pycbc.waveform import get_waveform_filter_length_in_time
    >>> seconds = get_waveform_filter_length_in_time("FModeFlyby", mass1=10, mass2=1.4, lambda2=400, eccentricity=0.9,
    ...                                              semi_latus_rectum=11, f_lower=1000)
    """
    if _f_lower(params) >= _end_frequency(**params):
        return 0.0
    with _generating():
        request = to_json(read_source(params).request)
        return ramp_seconds(_f_lower(params)) + _signal_seconds(choose_client(params), request)


def _end_frequency(**params: Any) -> float:
    """The estimator behind get_waveform_end_frequency. It returns the `f_final` of `params`, or else 8192 Hz.

    Examples
    --------
    >>> from pycbc.waveform import get_waveform_end_frequency
    >>> get_waveform_end_frequency(approximant="FModeFlyby")
    8192.0
    """
    return float(params.get("f_final") or DEFAULT_F_FINAL)


if TYPE_CHECKING:
    end_frequency = _end_frequency


def __getattr__(name: str) -> Any:
    """Gives `end_frequency`, and registers `filter_length` at the moment when PyCBC loads that entry point.

    PyCBC's own entry point for a length would replace `time_domain` by an inverse FFT that expects the signal before
    t = 0. Registering on import would miss a program that imports this module before PyCBC.
    """
    if name != "end_frequency":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    getattr(sys.modules.get("pycbc.waveform.waveform"), "_filter_time_lengths", {})["FModeFlyby"] = filter_length
    return _end_frequency
