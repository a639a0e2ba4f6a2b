"""A request as JSON. It may hold NumPy's arrays, the quantities of astropy and gwpy, and the GPS times of LAL."""

from __future__ import annotations

import json
import math
from typing import Any, Mapping

import numpy as np

_FIELDS_BY_UNIT = {
    "Hz": ("sample_rate", "frequency", "frequencies", "delta_f", "f_min", "f_max", "f_low", "f_high"),
    "s": ("start_time", "duration", "taper", "damping_time", "gps_time", "delta_t"),
    "rad": ("inclination", "azimuth", "ra", "dec", "polarization"),
    "solMass": ("mass",),
    "Mpc": ("distance",),
    "km": ("radius",),
}
UNITS = {name: unit for unit, names in _FIELDS_BY_UNIT.items() for name in names}


def in_api_units(value: Any, field: str) -> Any:
    """A quantity or a GPS time as bare numbers; anything else as it is. `field` is a path such as "star.mass"."""
    if hasattr(value, "gpsSeconds"):
        return float(value)
    if not hasattr(value, "to_value") or not hasattr(value, "unit"):
        return value
    unit = UNITS.get(field.rpartition(".")[2], "")
    if not value.unit.is_equivalent(unit):
        wanted = f"a quantity that converts to {unit}, or bare numbers" if unit else "bare numbers"
        raise ValueError(f"{field} has the unit '{value.unit}'. Give {wanted}.")
    return value.to_value(unit)


def _plain(value: Any, field: str) -> Any:
    value = in_api_units(value, field)
    if hasattr(value, "tolist"):
        value = value.tolist()
    elif hasattr(value, "__array__"):
        value = np.asarray(value).tolist()
    if isinstance(value, Mapping):
        return {name: _plain(item, f"{field}.{name}" if field else name) for name, item in value.items()}
    if isinstance(value, (list, tuple, range)):
        return [_plain(item, f"{field}.{index}") for index, item in enumerate(value)]
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError(f"{field} is {value}. Give a finite number.")
    if value is None or isinstance(value, (str, int, float)):
        return value
    raise TypeError(f"{field} is a {type(value).__name__}. Give a number, a string, a list, an array or a dictionary.")


def _from_numpy(value: Any) -> Any:
    if type(value) is np.ndarray or isinstance(value, np.generic):
        return value.tolist()
    raise TypeError


_encode = json.JSONEncoder(default=_from_numpy, allow_nan=False, separators=(",", ":")).encode


def to_json(request: Mapping[str, Any]) -> bytes:
    """The standard encoder is quick but does not know which field it is at, so _plain takes over where it fails."""
    try:
        return _encode(request).encode()
    except (TypeError, ValueError):
        pass
    return _encode(_plain(request, "")).encode()
