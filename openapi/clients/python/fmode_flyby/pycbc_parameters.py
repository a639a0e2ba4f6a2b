"""PyCBC's parameters, read as a source."""

from __future__ import annotations

import re
from difflib import get_close_matches
from functools import lru_cache
from importlib import import_module
from typing import Any, Mapping

from .conventions import OPTIONS, Body, Source, body, is_star, to_source
from .warn import warn_once

MODE_FIELDS = ("frequency", "damping_time", "eos")
SWITCHES = ("radiation_reaction", "back_reaction", "light_delay", "stop_at_plunge")
SWITCH_SPELLINGS = {"true": True, "1": True, "1.0": True, "false": False, "0": False, "0.0": False}
# The optional names that this approximant reads. A misspelling of one would otherwise go unnoticed.
OPTIONAL_NAMES = (
    *OPTIONS,
    *(f"{name}{number}" for name in ("lambda", *MODE_FIELDS) for number in "12"),
    *("spin1z", "spin2z", "window_start", "window_duration"),
)
# A name is taken for a misspelling if difflib finds it at least this similar.
SIMILARITY = 0.8
# These parameters of PyCBC would change a waveform, and this model lacks them.
NOT_MODELLED = (
    *(f"spin{number}{axis}" for number in "12" for axis in "xy"),
    *(f"{name}{number}" for name in ("quadfmode", "octufmode", "lambda_octu", "dquad_mon") for number in "12"),
    *("long_asc_nodes", "mean_per_ano"),
)
# A spin under one of these names is lost, unless a transform has also turned it into spin1z or spin2z.
OTHER_SPINS = ("spin1_a", "spin2_a", "chi_eff", "chi_1", "chi_2")
# The service's messages name the API's fields, which PyCBC knows under these names.
GLOSSARY = {
    "tidal_deformability": "lambda1 or lambda2",
    "damping_time": "damping_time1 or damping_time2",
    "spin": "spin1z or spin2z",
    "azimuth": "set by coa_phase",
    "sample_rate": "1/delta_t",
    "start_time": "window_start",
    "duration": "window_duration",
    "taper": "automatic, unless window_start or window_duration is given",
    "f_min": "f_lower",
    "f_max": "f_final",
}


def _text(value: Any) -> Any:
    return value.decode() if isinstance(value, bytes) else value


def read_options(params: Mapping[str, Any]) -> dict[str, Any]:
    """The model's options. Configuration and injection files hold a switch as text or a number, and a list as text."""
    options = {name: _text(params[name]) for name in OPTIONS if params.get(name) is not None}
    for name in options.keys() & SWITCHES:
        options[name] = SWITCH_SPELLINGS.get(str(options[name]).lower(), options[name])
    if isinstance(options.get("components"), str):
        options["components"] = re.findall(r"\w+", options["components"])
    return options


@lru_cache(maxsize=1024)
def _misspelling_of(name: str) -> str | None:
    """The name that was probably meant. PyCBC passes on every column of a table, so most unknown names are harmless."""
    if name in OPTIONAL_NAMES or name in import_module("pycbc.waveform.waveform").default_args:
        return None
    return next(iter(get_close_matches(name.lower(), OPTIONAL_NAMES, n=1, cutoff=SIMILARITY)), None)


def _warn_of_misspellings(params: Mapping[str, Any]) -> None:
    misspelt = [
        f"{name} is not a parameter of FModeFlyby, and is ignored. Did you mean {meant}?"
        for name in params
        if (meant := _misspelling_of(name)) and not params.get(meant)
    ]
    if misspelt:
        warn_once("unknown_option", " ".join(misspelt))


def _bodies(params: Mapping[str, Any], model: str | None) -> list[Body]:
    """PyCBC's banks and populations give spins as a matter of course, so one that is not modelled only warns."""
    bodies, ignored = [], [name for name in NOT_MODELLED if params.get(name)]
    if not params.get("spin1z") and not params.get("spin2z"):
        ignored += [name for name in OTHER_SPINS if params.get(name)]
    for number in "12":
        mode = {name: _text(params.get(f"{name}{number}")) for name in MODE_FIELDS}
        it = body(params[f"mass{number}"], params.get(f"spin{number}z"), params.get(f"lambda{number}"), **mode)
        if "spin" in it and (is_star(it) or model != "relativistic"):
            del it["spin"]
            ignored.append(f"spin{number}z")
        bodies.append(it)
    if ignored:
        spins = " Its only spin is a black hole's spin1z or spin2z, with model=relativistic."
        advice = spins if any(name.startswith(("spin", "chi")) for name in ignored) else ""
        warn_once("ignored_parameter", f"FModeFlyby ignores {', '.join(ignored)}.{advice}")
    return bodies


def read_source(params: Mapping[str, Any]) -> Source:
    """Raises ValueError for what is wrong at every point of a prior, and so must not pass for zero likelihood."""
    _warn_of_misspellings(params)
    if all(params.get(f"{name}{number}") is None for name in ("lambda", *MODE_FIELDS) for number in "12"):
        raise ValueError("FModeFlyby needs a star. Give lambda2, or eos2, or frequency2 and damping_time2.")
    if not params.get("eccentricity"):
        raise ValueError("FModeFlyby needs an eccentricity of 0.1 or more, and PyCBC's default is 0.")
    if params.get("semi_latus_rectum") is None and params.get("pericenter_distance") is None:
        raise ValueError("FModeFlyby needs a semi_latus_rectum or a pericenter_distance, in total masses.")
    names = ("eccentricity", "semi_latus_rectum", "pericenter_distance", "distance", "inclination")
    parameters = {"distance": 1, **{name: params[name] for name in names if params.get(name) is not None}}
    parameters["phase"] = params.get("coa_phase") or 0
    options = read_options(params)
    first, second = _bodies(params, options.get("model"))
    return to_source(first, second, parameters, options)
