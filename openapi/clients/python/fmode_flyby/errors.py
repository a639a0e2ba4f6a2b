"""Errors and warnings. No error is a RuntimeError, which PyCBC's samplers can read as zero likelihood."""

from __future__ import annotations

from typing import Any, Mapping


class FlybyError(Exception):
    """The base of this package's errors."""


class ApiError(FlybyError):
    """The service refused a request. `code` is stable, and `detail` says what would work."""

    def __init__(self, problem: Mapping[str, Any]) -> None:
        super().__init__(problem)
        self.status: int = problem["status"]
        self.code: str = problem["code"]
        self.field: str | None = problem.get("field")
        self.detail: str = problem["detail"]
        # The seconds that the service asked the caller to wait, if it did.
        self.retry_after: float | None = None

    def __str__(self) -> str:
        return f"{self.status} {self.code}{f' at {self.field}' if self.field else ''}: {self.detail}"


class Unreachable(FlybyError, ConnectionError):
    """No whole answer came, even after the retries."""


class NoService(Unreachable):
    """A local service is needed, and cannot be started."""


class Unphysical(FlybyError):
    """A sampled point has no waveform. The plugins turn this into their host's sign of zero likelihood."""


class GridFailed(FlybyError):
    """A job failed or was cancelled, so it has no result."""


class ModelWarning(UserWarning):
    """Something to know before trusting an answer, such as an orbit outside the validated range."""
