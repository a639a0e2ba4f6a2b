"""The service's warnings as Python's: "code: message", in the category ModelWarning."""

from __future__ import annotations

import warnings
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Callable, Iterable, Iterator

from .errors import ModelWarning

Handler = Callable[[str, str], None]

_handler: ContextVar[Handler | None] = ContextVar("handler", default=None)
# Each code has its own record, in which the warnings module notes what it has shown.
_registries: dict[str, dict[Any, Any]] = {}


@contextmanager
def handling_warnings(handler: Handler) -> Iterator[None]:
    """Within the block, each warning of this thread goes to handler(code, message) and is not issued."""
    token = _handler.set(handler)
    try:
        yield
    finally:
        _handler.reset(token)


def warn_once(code: str, message: str) -> None:
    """Issues a warning that counts as a repeat of any other with its code.

    Python hides a repeated warning only if its text is the same. Messages hold numbers, so a sampler would print one
    for every point.
    """
    text, registry = f"{code}: {message}", _registries.setdefault(code, {})
    # A shown warning is noted under (text, category, line). Moving the note to this text leaves the user's filters in
    # charge, so that "always" and "error" work as usual.
    for shown in [key for key in list(registry) if isinstance(key, tuple)]:
        registry[(text, *shown[1:])] = registry.pop(shown, True)
    warnings.warn_explicit(text, ModelWarning, "<fmode_flyby>", 0, __package__, registry)


def warn(codes_and_messages: Iterable[tuple[str, str]], stacklevel: int) -> None:
    """Issues each warning. `stacklevel` is as for warnings.warn, counted from the function that calls this one."""
    handler = _handler.get()
    for code, message in codes_and_messages:
        if handler:
            handler(code, message)
        else:
            warnings.warn(f"{code}: {message}", ModelWarning, stacklevel + 1)


def warned(answer: dict[str, Any]) -> dict[str, Any]:
    """Issues the warnings of a JSON answer at the line that called the client, and returns the answer."""
    warn(((warning["code"], warning["message"]) for warning in answer.get("warnings", ())), stacklevel=3)
    return answer
