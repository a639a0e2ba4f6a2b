"""From LAL's conventions, which PyCBC and bilby share, to the API's.

                     LAL                                   The API
    On +x at t = 0   body 1                                `star`
    Observer         at azimuth π/2 − phase                at `azimuth`
    Polarization     the API's axes, turned by π/2         the unit vectors of rising inclination and azimuth
    A black hole     Λ = 0                                 a `companion` with no mode

Turning the polarization axes by π/2 changes the sign of both h₊ and h×.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, Mapping

from .encoding import in_api_units
from .errors import Unphysical
from .warn import warn_once

Body = dict[str, Any]

# The API's options that pass through under their own names.
API_OPTIONS = (
    "model",
    "components",
    "max_passages",
    "reference",
    "radiation_reaction",
    "timing",
    "continuation",
    "start",
    "back_reaction",
    "light_delay",
)
# Each star takes `coupling`, and only a spectrum takes `stop_at_plunge`.
OPTIONS = (*API_OPTIONS, "coupling", "stop_at_plunge")
# The universal relations, which give a star's mode, start at this Λ.
LOWEST_DEFORMABILITY = 1
# A Λ or a spin below this is zero. bilby's conversions turn Λ = 0 into about ±1e-13.
ROUND_OFF = 1e-6
# The service is asked for a distance within these megaparsecs. PyCBC's searches want 1.7e-21, to stay within float32.
NEAREST, FARTHEST = 1e-6, 1e6


@dataclass(frozen=True)
class Source:
    """The fields of a request, and the factor that turns the strain of its answer into LAL's."""

    request: dict[str, Any]
    scale: float

    @property
    def has_orbit(self) -> bool:
        return "orbit" in self.request.get("components", ())

    def spectrum_request(self, stop_at_plunge: bool) -> dict[str, Any]:
        """The orbit's strain dies away at its ends, as in a ramped time series. A step there would count as signal."""
        return {**self.request, "stop_at_plunge": stop_at_plunge, **({"smooth_ends": True} if self.has_orbit else {})}


def body(mass: float, spin: float | None, deformability: float | None, **mode: Any) -> Body:
    """A star in any of the API's forms. A body with no mode, or only a Λ below 1, is a black hole."""
    if deformability is not None and (size := abs(float(deformability))) < LOWEST_DEFORMABILITY:
        if size > ROUND_OFF:
            message = f"Λ = {deformability} is taken as 0, a black hole's. A star needs a Λ of 1 or more."
            warn_once("small_deformability", message)
        deformability = None
    fields = dict(mode, tidal_deformability=deformability, spin=None if abs(float(spin or 0)) <= ROUND_OFF else spin)
    return {"mass": mass, **{name: value for name, value in fields.items() if value is not None}}


def is_star(it: Body) -> bool:
    """A body is a star if anything gives its mode."""
    return not it.keys() <= {"mass", "spin"}


def to_source(first: Body, second: Body, parameters: Mapping[str, Any], options: Mapping[str, Any]) -> Source:
    """`parameters` holds LAL's `phase`, the `distance`, and any further fields of the request."""
    if not is_star(first) and not is_star(second):
        message = "Both bodies are black holes, which have no f-mode, so the point counts as unphysical."
        warn_once("no_star", f"{message} A star needs a Λ of 1 or more.")
        raise Unphysical(message)
    for number, it in enumerate((first, second), 1):
        if is_star(it) and "spin" in it:
            raise ValueError(f"Body {number} is a neutron star, whose spin is not modelled. Set its spin to 0.")
    if options.get("coupling") is not None:
        first, second = ({**it, "coupling": options["coupling"]} if is_star(it) else it for it in (first, second))
    request = {**parameters, **{name: options[name] for name in API_OPTIONS if options.get(name) is not None}}
    azimuth = math.pi / 2 - request.pop("phase")
    if is_star(second):
        # The API puts its star on +x, where LAL has body 1, so the observer moves half a turn.
        request.update(star=second, companion=first, azimuth=azimuth + math.pi)
    else:
        request.update(star=first, companion=second, azimuth=azimuth)
    distance = float(in_api_units(request["distance"], "distance"))
    if distance <= 0:
        raise Unphysical(f"The distance must be positive, and is {distance}.")
    request["distance"] = min(max(distance, NEAREST), FARTHEST)
    return Source(request, -request["distance"] / distance)
