"""Errors and warnings. No error is a RuntimeError, which PyCBC's samplers can read as zero likelihood."""

from __future__ import annotations

from typing import Any, Mapping


class FlybyError(Exception):
    """Every error of this package derives from this one."""


class ApiError(FlybyError):
    """The service refused a request, or failed at it.

    Parameters
    ----------
    problem : dict
        The answer's problem+json.

    Attributes
    ----------
    status : int
        The HTTP status: 400 for a malformed request, and 422 for one that is unphysical or past a limit.
    code : str
        A stable name for the cause. docs/errors.md lists them.
    field : str or None
        The dotted path of the field at fault.
    detail : str
        What is wrong, and what would work.
    retry_after : float or None
        The seconds that the service asked the caller to wait, if it did.

    Examples
    --------
    >>> try:
    ...     client.waveform(**source, sample_rate=2048)
    ... except ApiError as error:
    ...     print(error.code, error.field)
    below_nyquist sample_rate
    """

    def __init__(self, problem: Mapping[str, Any]) -> None:
        super().__init__(problem)
        self.status: int = problem["status"]
        self.code: str = problem["code"]
        self.field: str | None = problem.get("field")
        self.detail: str = problem["detail"]
        self.retry_after: float | None = None

    def __str__(self) -> str:
        return f"{self.status} {self.code}{f' at {self.field}' if self.field else ''}: {self.detail}"


class Unreachable(FlybyError, ConnectionError):
    """No whole answer came: the request timed out, or the network failed at every retry."""


class NoService(Unreachable):
    """A local service cannot be started, or has ended and taken a job with it."""


class Unphysical(FlybyError):
    """A sampled point has no waveform. The plugins turn this into their host's sign of zero likelihood."""


class JobFailed(FlybyError):
    """A job failed or was cancelled, so it has no result."""


class GridFailed(JobFailed):
    """The job that failed or was cancelled is a mismatch grid."""


class ModelWarning(UserWarning):
    """An answer comes with a caveat, such as an orbit outside the validated range. The text is "code: message".

    Examples
    --------
    >>> import warnings
    >>> warnings.filterwarnings("ignore", "outside_validated_range", ModelWarning)
    """
