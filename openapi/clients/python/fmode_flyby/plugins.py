"""How the bilby and PyCBC plugins use the service: which one they ask, and what its refusals and warnings become."""

from __future__ import annotations

import os
import re
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, Collection, Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from .client import Client
from .errors import ApiError, FlybyError, Unphysical
from .warn import handling_warnings, warn_once

# The fields of a request that a sampler varies.
SAMPLED_FIELDS = ("star", "companion", "eccentricity", "semi_latus_rectum", "pericenter_distance")
# A refusal whose code starts so comes from the set-up or from a limit of the service, and says nothing of the physics.
SET_UP_CODES = ("incomplete_star", "contradictory_star", "incompatible_options", "too_", "evolution_too_long")
ENVIRONMENT = ("FMODE_FLYBY_URL", "FMODE_FLYBY_API_KEY", "FMODE_FLYBY_COMMAND")


@lru_cache(maxsize=None)
def _kept_client(url: str | None, *environment: str | None) -> Client:
    return Client(url) if url else Client.find()


def choose_client(options: Mapping[str, Any]) -> Client:
    """The option `client`, else `url`, else Client.find(). The choice is kept while the environment stays the same."""
    return options.get("client") or _kept_client(options.get("url"), *map(os.environ.get, ENVIRONMENT))


def is_unphysical(error: ApiError) -> bool:
    """Whether the sampled point is at fault. No other refusal may pass for zero likelihood."""
    sampled = (error.field or "").split(".")[0] in SAMPLED_FIELDS
    # A hole can spin faster than the model allows, so that refusal must not cut a prior.
    sampled = sampled and error.field != "companion.spin"
    # The service blames max_passages for a tide that overwhelms the orbit late in a train.
    sampled = sampled or error.code == "tide_too_strong"
    return error.status == 422 and sampled and not error.code.startswith(SET_UP_CODES)


def _with_glossary(message: str, glossary: Mapping[str, str]) -> str:
    used = [f"{field} is {meaning}" for field, meaning in glossary.items() if re.search(rf"\b{field}\b", message)]
    return f"{message} Here {'; '.join(used)}." if used else message


@contextmanager
def for_sampler(glossary: Mapping[str, str], leave_out: Collection[str] = ()) -> Iterator[None]:
    """Within the block, a refusal of the sampled point raises Unphysical, and each kind of warning is shown once.

    The service's advice names the API's fields, so `glossary` says what PyCBC or bilby calls each of them.
    Warnings whose codes are in `leave_out` are dropped.
    """

    def show(code: str, message: str) -> None:
        if code not in leave_out:
            warn_once(code, _with_glossary(message, glossary))

    try:
        with handling_warnings(show):
            yield
    except ApiError as error:
        error.detail = _with_glossary(error.detail, glossary)
        if not is_unphysical(error):
            raise
        if (error.field or "").endswith("tidal_deformability"):
            # The range of Λ is that of a fit, so the user must learn that it cuts the prior.
            warn_once("deformability_out_of_range", f"{error.detail} The point counts as unphysical.")
        raise Unphysical(str(error)) from error


def signal_span(client: Client, request: Mapping[str, Any]) -> tuple[float, float]:
    """When the signal starts, and when it has faded or the binary has plunged, in seconds from the first pericenter."""
    span = client.post("/v1/passages", request).get("span")
    if span is None:
        raise FlybyError(f"The service at {client.url} does not say where a signal ends. Upgrade it to 0.3 or later.")
    return span["start"], span["end"]


def frequency_fields(frequencies: NDArray[np.float64]) -> dict[str, Any]:
    """The request's fields for these frequencies. An even grid takes three numbers, and is several times quicker."""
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
