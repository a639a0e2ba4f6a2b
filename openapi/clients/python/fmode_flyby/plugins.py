"""What the bilby source models and the PyCBC plugin share: the service, the request, and the meaning of a refusal."""

from __future__ import annotations

import os
from functools import lru_cache
from typing import Any, Mapping

import numpy as np
from numpy.typing import NDArray

from .client import Client
from .errors import ApiError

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
# Beside those: one that goes to each star, and one that only a spectrum takes.
OPTIONS = (*API_OPTIONS, "coupling", "stop_at_plunge")
# The fields of a request that a sampler varies.
SAMPLED_FIELDS = ("star", "companion", "eccentricity", "semi_latus_rectum", "distance")
# Refusals of those fields that come from the set-up or from a limit of the service, and say nothing of the physics.
SET_UP_CODES = ("incomplete_star", "contradictory_star", "too_", "evolution_too_long")
ENVIRONMENT = ("FMODE_FLYBY_URL", "FMODE_FLYBY_API_KEY", "FMODE_FLYBY_COMMAND")


@lru_cache(maxsize=None)
def _kept_client(url: str | None, *environment: str | None) -> Client:
    return Client(url) if url else Client.find()


def choose_client(options: Mapping[str, Any]) -> Client:
    """The option `client`, else `url`, else Client.find(). The choice is kept while the environment stays the same."""
    return options.get("client") or _kept_client(options.get("url"), *map(os.environ.get, ENVIRONMENT))


def body(mass: float, **mode: Any) -> Body:
    """A star in any of the API's forms. With nothing beside its mass, or a Λ of 0 as in LAL, it is a black hole."""
    given = {name: value for name, value in mode.items() if value is not None}
    if given.get("tidal_deformability") == 0:
        del given["tidal_deformability"]
    return {"mass": mass, **given}


def source_request(first: Body, second: Body, phase: float, options: Mapping[str, Any]) -> dict[str, Any]:
    """The bodies, the azimuth and the options. `star` is the second body, unless only the first is a star."""
    if options.get("coupling") is not None:
        first, second = ({**it, "coupling": options["coupling"]} if len(it) > 1 else it for it in (first, second))
    star, companion = (second, first) if len(second) > 1 or len(first) == 1 else (first, second)
    return {
        # With two black holes the service refuses this Λ, and so the point counts as unphysical.
        "star": star if len(star) > 1 else {**star, "tidal_deformability": 0},
        "companion": companion,
        # LAL's convention.
        "azimuth": np.pi / 2 - phase,
        **{name: options[name] for name in API_OPTIONS if options.get(name) is not None},
    }


def is_unphysical(error: ApiError) -> bool:
    """Whether the sampled point is at fault. No other refusal may pass for zero likelihood."""
    sampled = (error.field or "").split(".")[0] in SAMPLED_FIELDS
    # A tide that overwhelms the orbit late in a train is blamed on max_passages.
    sampled = sampled or error.code == "tide_too_strong"
    return error.status == 422 and sampled and not error.code.startswith(SET_UP_CODES)


def frequency_fields(frequencies: NDArray[np.float64]) -> dict[str, Any]:
    """Three numbers for an evenly spaced array, which is several times quicker than sending the list."""
    count = len(frequencies)
    if count > 2 and 0 <= frequencies[0] < frequencies[-1]:
        first, last = float(frequencies[0]), float(frequencies[-1])
        step = (last - first) / (count - 1)
        error = np.arange(count, dtype=np.float64)
        error *= step
        error -= frequencies
        if max(error.max() + first, -first - error.min()) <= 1e-14 * last:
            # Half a step more keeps round-off from costing the last point.
            return {**({"f_min": first} if first else {}), "delta_f": step, "f_max": last + step / 2}
    return {"frequencies": frequencies}
