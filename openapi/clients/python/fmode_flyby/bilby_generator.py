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

# bilby has these names for a body's spin. Each has the body's index, and whether it is the spin's aligned part.
SPINS = {
    pattern.format(index + 1): (index, pattern in ("chi_{}", "a_{}", "spin_{}z"))
    for pattern in ("chi_{}", "a_{}", "spin_{}z", "chi_{}_in_plane", "spin_{}x", "spin_{}y")
    for index in (0, 1)
}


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


def warn_of_dropped(point: Mapping[str, Any], *bodies: Body) -> None:
    """Warns of each spin and deformability that the generator's point has and the model's two bodies lack."""
    holes = (f"lambda_{number}" for number, body in enumerate(bodies, 1) if not is_star(body))
    dropped = [name for name in holes if (point.get(name) or 0) >= LOWEST_DEFORMABILITY]
    for name in sorted(SPINS.keys() & point.keys()):
        index, is_aligned = SPINS[name]
        given, taken = point[name] or 0, bodies[index].get("spin", 0) if is_aligned else 0
        # Of these names, only a_1 and a_2 have no sign.
        taken = abs(taken) if name.startswith("a_") else taken
        if abs(given) > ROUND_OFF and abs(given - taken) > ROUND_OFF:
            dropped.append(name)
    if dropped:
        warn_once(
            "ignored_parameter",
            f"This model does not take {', '.join(dropped)}. fmode_nsbh_spin and fmode_nsbh_direct_spin take a black "
            "hole's aligned spin, chi_1, and fmode_bns takes lambda_1. No model takes a tilted spin, or a star's.",
        )
