"""Two habits of bilby's WaveformGenerator that would give a wrong waveform without a word.

- From bilby 2.7 it notes a point in its cache before it calls the model, and ignores waveform_arguments there. So after
  an error, or a change of those arguments, it answers with the waveform of an earlier call.
- It drops every parameter that the model's signature does not name, such as a spin.

bilby hands a model neither the generator nor the whole point, so the model finds the generator among its callers. That
covers the generators which bilby_pipe and the likelihoods make for themselves, as a subclass could not.
"""

from __future__ import annotations

import inspect
from typing import Any, Mapping

from .conventions import LOWEST_DEFORMABILITY, ROUND_OFF, Body, is_star
from .warn import warn_once

# bilby has these names for a body's spin along the orbital axis, and across it. The braces stand for its number.
ALIGNED_SPINS = ("chi_{}", "a_{}", "spin_{}z")
TILTED_SPINS = ("chi_{}_in_plane", "spin_{}x", "spin_{}y")


def bypass_generator_cache() -> Mapping[str, Any]:
    """Keeps the calling generator from using this call's cache entry. Returns its point, or {} with no generator."""
    frame = inspect.currentframe()
    while frame and frame.f_code.co_name != "_calculate_strain":
        frame = frame.f_back
    if frame is None or frame.f_back is None:
        return {}
    # No model equals this, so the next call is computed afresh.
    getattr(frame.f_locals.get("self"), "_cache", {})["model"] = "not cached"
    # The point is still whole in frequency_domain_strain or time_domain_strain, whichever has called this method.
    return frame.f_back.f_locals.get("parameters") or {}


def warn_of_dropped(point: Mapping[str, Any], first: Body, second: Body) -> None:
    """Warns of each spin and deformability that the generator's point has and the model's bodies lack."""
    dropped = []
    for number, body in ((1, first), (2, second)):
        for pattern in (*ALIGNED_SPINS, *TILTED_SPINS):
            given = abs(point.get(pattern.format(number)) or 0)
            taken = abs(body.get("spin", 0)) if pattern in ALIGNED_SPINS else 0
            if given > ROUND_OFF and abs(given - taken) > ROUND_OFF:
                dropped.append(pattern.format(number))
        if not is_star(body) and (point.get(f"lambda_{number}") or 0) >= LOWEST_DEFORMABILITY:
            dropped.append(f"lambda_{number}")
    if dropped:
        warn_once(
            "ignored_parameter",
            f"This model does not take {', '.join(dropped)}. fmode_nsbh_spin and fmode_nsbh_direct_spin take a black "
            "hole's aligned spin, chi_1, and fmode_bns takes lambda_1. No model takes a tilted spin, or a star's.",
        )
