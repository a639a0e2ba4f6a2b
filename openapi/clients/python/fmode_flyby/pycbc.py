"""The PyCBC approximant FModeFlyby, registered by the entry points in pyproject.toml.

PyCBC loads this module inside `import pycbc.waveform` and handles no error there. So importing it does not import
PyCBC, read a setting or look for a service.
"""

from __future__ import annotations

import math
import re
from contextlib import contextmanager
from importlib import import_module
from typing import Any, Callable, Collection, Iterator, Mapping, TypeVar

import numpy as np

from .errors import ApiError
from .plugins import OPTIONS, Body, body, choose_client, frequency_fields, is_unphysical, source_request
from .warn import once_per_code, warn

# Hertz. The Nyquist frequency of the API's default sample rate.
DEFAULT_F_FINAL = 8192.0
SWITCHES = ("radiation_reaction", "back_reaction", "light_delay", "stop_at_plunge")
# PyCBC's own parameters that would change a waveform, and that this model lacks.
NOT_MODELLED = (
    *(f"spin{number}{axis}" for number in "12" for axis in "xyz"),
    *(f"{name}{number}" for name in ("quadfmode", "octufmode", "lambda_octu", "dquad_mon") for number in "12"),
    *("long_asc_nodes", "mean_per_ano"),
)

Generator = TypeVar("Generator", bound=Callable[..., Any])


def _requires(*names: str) -> Callable[[Generator], Generator]:
    """PyCBC checks for the parameters in a generator's `required` before it calls it."""

    def mark(generator: Generator) -> Generator:
        setattr(generator, "required", ["mass1", "mass2", "semi_latus_rectum", *names])
        return generator

    return mark


def _text(value: Any) -> Any:
    return value.decode() if isinstance(value, bytes) else value


def _options(params: Mapping[str, Any]) -> dict[str, Any]:
    """Configuration and injection files hold a switch as text or a number, and a list as text."""
    options = {name: _text(params[name]) for name in OPTIONS if params.get(name) is not None}
    for name in options.keys() & SWITCHES:
        spellings = {"true": True, "1": True, "1.0": True, "false": False, "0": False, "0.0": False}
        options[name] = spellings.get(str(options[name]).lower(), options[name])
    if isinstance(options.get("components"), str):
        options["components"] = re.findall(r"\w+", options["components"])
    return options


def _body(params: Mapping[str, Any], number: int) -> Body:
    mode = {name: _text(params.get(f"{name}{number}")) for name in ("frequency", "damping_time", "eos")}
    return body(params[f"mass{number}"], tidal_deformability=params.get(f"lambda{number}"), **mode)


def _source(params: Mapping[str, Any], in_frequency: bool) -> dict[str, Any]:
    first, second = _body(params, 1), _body(params, 2)
    if len(first) == len(second) == 1 and params.get("lambda1") is None and params.get("lambda2") is None:
        raise ValueError("FModeFlyby needs a star. Give lambda2, or eos2, or frequency2 and damping_time2.")
    if not params.get("eccentricity"):
        raise ValueError("FModeFlyby needs an eccentricity of 0.1 or more, and PyCBC's default is 0.")
    ignored = [name for name in NOT_MODELLED if params.get(name)]
    if ignored:
        warn([("ignored_parameter", f"FModeFlyby does not model {', '.join(ignored)}.")], stacklevel=2)
    options = _options(params)
    return {
        **source_request(first, second, params.get("coa_phase", 0), options),
        **{name: params[name] for name in ("eccentricity", "semi_latus_rectum")},
        **{name: params[name] for name in ("distance", "inclination") if params.get(name) is not None},
        **({"stop_at_plunge": options.get("stop_at_plunge", True)} if in_frequency else {}),
    }


def _no_waveform(reason: object) -> Exception:
    """PyCBC's samplers read this error as zero likelihood."""
    error: Exception = import_module("pycbc.waveform").NoWaveformError(str(reason))
    return error


@contextmanager
def _generating(leave_out: Collection[str] = ()) -> Iterator[None]:
    try:
        with once_per_code(leave_out):
            yield
    except ApiError as error:
        if is_unphysical(error):
            raise _no_waveform(error) from error
        raise


@_requires("delta_t")
def time_domain(**params: Any) -> tuple[Any, ...]:
    """Two TimeSeries, with the first pericenter at t = 0. `duration` and `taper` are PyCBC's, and are left to it."""
    window = {"start_time": params.get("window_start"), "duration": params.get("window_duration")}
    with _generating():
        waveform = choose_client(params).waveform(
            **_source(params, in_frequency=False),
            **{name: value for name, value in window.items() if value is not None},
            sample_rate=1 / params["delta_t"],
        )
    return waveform.to_pycbc()


def end_frequency(**params: Any) -> float:
    return float(params.get("f_final") or DEFAULT_F_FINAL)


@_requires("delta_f")
def frequency_domain(**params: Any) -> tuple[Any, ...]:
    """Two FrequencySeries from 0 Hz to f_final, which are zero below f_lower. Their phase refers to t = 0."""
    delta_f, f_lower, f_final = params["delta_f"], params.get("f_lower") or 0, end_frequency(**params)
    if not delta_f > 0:
        raise ValueError(f"delta_f must be positive, and is {delta_f}.")
    # The factor keeps an f_lower that is on the grid from being rounded up to the next point.
    f_min = math.ceil(max(0, f_lower) / delta_f * (1 - 1e-12)) * delta_f
    if f_min >= f_final:
        raise _no_waveform(f"f_final, {f_final} Hz, must lie above f_lower, {f_lower} Hz.")
    with _generating():
        source = _source(params, in_frequency=True)
        spectrum = choose_client(params).spectrum(**source, f_min=f_min, delta_f=delta_f, f_max=f_final)
    return spectrum.to_pycbc()


@_requires("sample_points")
def frequency_sequence(**params: Any) -> tuple[Any, ...]:
    """Two Arrays: the spectrum at `sample_points`."""
    frequencies = frequency_fields(np.asarray(params["sample_points"], np.float64))
    # Chosen points are not the transform of a stretch of data, even when they are evenly spaced.
    with _generating(leave_out=("spectrum_wraps", "mode_outside_band")):
        spectrum = choose_client(params).spectrum(**_source(params, in_frequency=True), **frequencies)
    array = import_module("pycbc.types").Array
    return array(spectrum.plus), array(spectrum.cross)
