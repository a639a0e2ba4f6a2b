"""Long work, which the service runs as a job: waiting for it, cancelling it and saving its result."""

from __future__ import annotations

import copy
import json
import os
import sys
import time
from http.client import HTTPResponse, IncompleteRead
from pathlib import Path
from typing import Any, Callable, ClassVar

from .errors import ApiError, JobFailed, NoService, Unreachable
from .transport import RETRIED_STATUSES, Request, T, Transport, pause_after

BAR_WIDTH = 30
# One long poll lasts this many seconds. A progress bar needs short ones.
POLL_SECONDS, POLL_SECONDS_WITH_BAR = 20.0, 0.5
# An answer may take this many seconds beyond the caller's timeout, so that even timeout=0 asks once.
GRACE_SECONDS = 2.0


class Job:
    """Work that the service does in the background. Client makes one; the job goes on if this object is dropped.

    Attributes
    ----------
    id : str
        Keep it to find the job again, from any process.

    Examples
    --------
    >>> job = client.submit_grid(stars=[{"preset": "SLy4"}], companion={"mass": 10}, noise_curves=[{"name": "A+"}],
    ...                          eccentricity={"values": [0.9]}, semi_latus_rectum={"values": [10, 12]})
    >>> result = job.wait(progress=False)
    """

    # Each kind of job gives its route, what its progress counts, and the error of a job with no result.
    _path: ClassVar[str]
    _items: ClassVar[str]
    _failure: ClassVar[type[JobFailed]] = JobFailed

    def __init__(self, transport: Transport, id: str) -> None:
        self._transport, self.id = transport, id

    def status(self, wait: float = 0) -> dict[str, Any]:
        """The job's state.

        Parameters
        ----------
        wait : float, optional
            Seconds for which the service may hold its answer back, until the job has ended.

        Returns
        -------
        dict
            `status` is queued, running, completed, failed or cancelled. `progress` has `done` and `total`.

        Raises
        ------
        ApiError
            If the job is unknown or has expired.
        NoService
            If the job was lost with a local service.

        Examples
        --------
        >>> job.status(wait=10)["status"]
        'completed'
        """
        return self._json("GET", wait=wait)

    def cancel(self) -> dict[str, Any]:
        """Stops the job.

        Returns
        -------
        dict
            The job's state, as `status` gives it.

        Raises
        ------
        ApiError
            If the job is unknown, or has already ended.

        Examples
        --------
        >>> if job.status()["status"] in ("queued", "running"):
        ...     state = job.cancel()
        """
        return self._json("DELETE")

    def delete(self) -> None:
        """Removes the job and its result, in any state, and so frees its room in the service's store.

        Raises
        ------
        ApiError
            If the job is unknown.

        Examples
        --------
        >>> job.delete()  # doctest: +SKIP
        """
        self._send("DELETE", "/result", HTTPResponse.read, {})

    def wait(self, progress: bool = True, timeout: float = float("inf")) -> dict[str, Any]:
        """Waits for the job's result, through any outage of the service or its queue.

        Parameters
        ----------
        progress : bool, optional
            Whether to draw a progress bar on standard error.
        timeout : float, optional
            The most seconds to wait. By default there is no limit.

        Returns
        -------
        dict
            What `result` gives.

        Raises
        ------
        JobFailed
            If the job failed or was cancelled.
        TimeoutError
            If the time is up. The job goes on.
        ApiError, NoService
            As `status` does.

        Examples
        --------
        >>> result = job.wait(progress=False, timeout=600)
        """
        deadline = time.monotonic() + timeout
        longest_poll = min(POLL_SECONDS_WITH_BAR if progress else POLL_SECONDS, self._transport.timeout / 2)

        def poll(job: Job) -> dict[str, Any]:
            return job.status(max(0, min(longest_poll, deadline - time.monotonic())))

        while True:
            state = self._keep_trying(poll, deadline, progress)
            status = state["status"]
            ended = status not in ("queued", "running")
            if progress:
                self._draw_bar(state["progress"]["done"], state["progress"]["total"], ended)
            if status == "completed":
                return self._keep_trying(lambda job: job.result(), deadline, progress)
            if ended:
                raise self._failure(f"The job {self.id} has the status {status}. {state.get('error', '')}".strip())
            if time.monotonic() >= deadline:
                raise TimeoutError(f"The job {self.id} is still {status} after {timeout} s.")

    def result(self) -> dict[str, Any]:
        """The result of a completed job.

        Returns
        -------
        dict
            The route's JSON. Each kind of job turns its lists into arrays.

        Raises
        ------
        ApiError
            If the job is unknown, or has not completed.

        Examples
        --------
        >>> result = job.result()
        """
        return self._json("GET", "/result")

    def save(self, file: str | Path, **query: Any) -> None:
        """Writes the result of a completed job to a file.

        Parameters
        ----------
        file : str or Path
            Its suffix picks the format: .json, .csv, .svg or .png, and for a survey also .hdf5, .hdf or .h5.
        **query
            Further options of the result's route, such as a plot's `width` in pixels, or a survey's `column` to draw.

        Raises
        ------
        ApiError
            If the job has not completed, or has no such format.

        Examples
        --------
        >>> job.save("result.csv")
        """
        suffix, partial = Path(file).suffix[1:].lower(), Path(f"{file}.part")

        def write(response: HTTPResponse) -> None:
            with partial.open("wb") as output:
                while piece := response.read(2**20):
                    output.write(piece)
            if response.length:
                raise IncompleteRead(b"", response.length)

        # A result can have hundreds of megabytes, so it is streamed. One that breaks off does not replace the file.
        partial.touch()
        try:
            self._send("GET", "/result", write, {"format": "hdf5" if suffix in ("h5", "hdf") else suffix, **query})
            os.replace(partial, file)
        finally:
            partial.unlink(missing_ok=True)

    def _send(self, method: str, route: str, read: Callable[[HTTPResponse], T], query: dict[str, Any]) -> T:
        try:
            return self._transport.send(Request(method, f"{self._path}/{self.id}{route}", query=query), read)
        except ApiError as error:
            cause = self._transport.why_jobs_are_lost()
            if error.status != 404 or cause is None:
                raise
            lost = f"A local service takes its jobs with it, and the new one has no job {self.id}. Submit it again."
            raise NoService(f"{cause} {lost}") from error

    def _json(self, method: str, route: str = "", **query: Any) -> dict[str, Any]:
        answer: dict[str, Any] = self._send(method, route, json.load, query)
        return answer

    def _draw_bar(self, done: int, total: int, last: bool) -> None:
        # A notebook and a terminal redraw the line. A batch job's log would keep every one, and so gets only the last.
        if not (last or sys.stderr.isatty() or "ipykernel" in sys.modules):
            return
        filled = BAR_WIDTH * done // total
        bar = f"[{'#' * filled}{'.' * (BAR_WIDTH - filled)}] {done}/{total} {self._items}"
        print(bar, end="\n" if last else "\r", file=sys.stderr, flush=True)

    def _keep_trying(self, call: Callable[[Job], dict[str, Any]], deadline: float, progress: bool) -> dict[str, Any]:
        """The clock, not the client's count of retries, decides when to give up. `deadline` is in time.monotonic()."""
        attempt = 0
        while True:
            one_try = copy.copy(self._transport)
            one_try.retries = 0
            one_try.timeout = min(one_try.timeout, max(0, deadline - time.monotonic()) + GRACE_SECONDS)
            try:
                return call(type(self)(one_try, self.id))
            except (Unreachable, ApiError) as error:
                if isinstance(error, NoService) or isinstance(error, ApiError) and error.status not in RETRIED_STATUSES:
                    raise
                left = deadline - time.monotonic()
                if left <= 0:
                    raise TimeoutError(f"The time is up, and the job {self.id} cannot be reached. {error}") from error
                if progress and attempt == 1:
                    print(f"\nWaiting for the service. {error}", file=sys.stderr, flush=True)
                time.sleep(min(pause_after(error, attempt), left))
                attempt += 1
