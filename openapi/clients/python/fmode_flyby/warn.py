"""The service's warnings as Python's: "code: message", in the category ModelWarning."""

from __future__ import annotations

import warnings
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Collection, Iterable, Iterator

from .errors import ModelWarning

# Inside once_per_code: the codes to leave out.
_left_out: ContextVar[Collection[str] | None] = ContextVar("left_out", default=None)
# For each code, the record in which the warnings module notes what it has shown.
_registries: dict[str, dict[Any, Any]] = {}


@contextmanager
def once_per_code(leave_out: Collection[str] = ()) -> Iterator[None]:
    """Inside it, a message counts as a repeat of any other with its code.

    Python hides a repeated warning only if its text is the same. Messages hold numbers, so a sampler would print one
    for every point.
    """
    token = _left_out.set(leave_out)
    try:
        yield
    finally:
        _left_out.reset(token)


def _warn_once(code: str, text: str) -> None:
    registry = _registries.setdefault(code, {})
    # A shown warning is noted under (text, category, line). Moving the note to this text leaves the user's filters in
    # charge, so that "always" and "error" work as usual.
    for shown in [key for key in list(registry) if isinstance(key, tuple)]:
        registry[(text, *shown[1:])] = registry.pop(shown, True)
    warnings.warn_explicit(text, ModelWarning, "<fmode_flyby>", 0, __package__, registry)


def warn(codes_and_messages: Iterable[tuple[str, str]], stacklevel: int) -> None:
    """`stacklevel` is as for warnings.warn, counted from the function that calls this one."""
    left_out = _left_out.get()
    for code, message in codes_and_messages:
        if left_out is None:
            warnings.warn(f"{code}: {message}", ModelWarning, stacklevel + 1)
        elif code not in left_out:
            _warn_once(code, f"{code}: {message}")


def warned(answer: dict[str, Any]) -> dict[str, Any]:
    """A JSON answer, once its warnings have been issued at the line that called the client."""
    warn(((warning["code"], warning["message"]) for warning in answer.get("warnings", ())), stacklevel=3)
    return answer
