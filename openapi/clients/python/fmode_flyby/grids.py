"""Mismatch grids, which run as jobs."""

from __future__ import annotations

import copy
import json
import sys
import time
from pathlib import Path
from typing import Any, Callable

import numpy as np

from .errors import ApiError, GridFailed, NoService, Unreachable
from .transport import RETRIED_STATUSES, Request, Transport, pause_after

PATH = "/v1/mismatch-grids"
BAR_WIDTH = 30
# Seconds of one long poll, with a progress bar and without.
POLL = {True: 0.5, False: 20.0}
# Seconds that an answer may take beyond the caller's timeout, so that even timeout=0 asks once.
GRACE = 2.0


def _draw_bar(done: int, total: int, last: bool) -> None:
    filled = BAR_WIDTH * done // total
    bar = f"\r[{'#' * filled}{'.' * (BAR_WIDTH - filled)}] {done}/{total} cells"
    print(bar, end="\n" if last else "", file=sys.stderr, flush=True)


class Grid:
    """A job on the service. Keep its `id` to find it again with Client.grid."""

    def __init__(self, transport: Transport, id: str) -> None:
        self._transport, self.id = transport, id

    def status(self, wait: float = 0) -> dict[str, Any]:
        return self._json("GET", wait=wait)

    def cancel(self) -> dict[str, Any]:
        return self._json("DELETE")

    def wait(self, progress: bool = True, timeout: float = float("inf")) -> dict[str, Any]:
        """The result, once the job has completed. It waits through any outage of the service or its queue.

        After `timeout` seconds it raises TimeoutError; the job goes on.
        """
        end = time.monotonic() + timeout

        def poll(grid: Grid) -> dict[str, Any]:
            return grid.status(max(0, min(POLL[progress], self._transport.timeout / 2, end - time.monotonic())))

        while True:
            job = self._keep_trying(poll, end, progress)
            finished = job["status"] not in ("queued", "running")
            if progress:
                _draw_bar(job["progress"]["done"], job["progress"]["total"], finished)
            if job["status"] == "completed":
                return self._keep_trying(Grid.result, end, progress)
            if finished:
                raise GridFailed(f"The job {self.id} has the status {job['status']}. {job.get('error', '')}".strip())
            if time.monotonic() >= end:
                raise TimeoutError(f"The job {self.id} is still {job['status']} after {timeout} s.")

    def result(self) -> dict[str, Any]:
        """The axes and matrices are arrays. A skipped cell is NaN, and `skipped` says why."""
        result = self._json("GET", "/result")
        for axis in ("eccentricity", "semi_latus_rectum"):
            result[axis] = np.array(result[axis], np.float64)
        for panel in result["panels"]:
            for quantity in ("mismatch", "amplitude_ratio", "residual"):
                panel[quantity] = np.array(panel[quantity], np.float64)
        return result

    def save(self, file: str | Path, **query: Any) -> None:
        """Writes the result as .json, .csv, .svg or .png, by the file's suffix."""
        Path(file).write_bytes(self._send("GET", "/result", **{"format": Path(file).suffix[1:], **query}))

    def _send(self, method: str, suffix: str = "", **query: Any) -> bytes:
        request = Request(method, f"{PATH}/{self.id}{suffix}", query=query)
        try:
            return self._transport.send(request, lambda response: response.read())
        except ApiError as error:
            cause = self._transport.why_jobs_are_lost()
            if error.status != 404 or cause is None:
                raise
            lost = f"A local service takes its jobs with it, and the new one has no job {self.id}. Submit it again."
            raise NoService(f"{cause} {lost}") from error

    def _json(self, method: str, suffix: str = "", **query: Any) -> dict[str, Any]:
        answer: dict[str, Any] = json.loads(self._send(method, suffix, **query))
        return answer

    def _keep_trying(self, call: Callable[[Grid], dict[str, Any]], end: float, progress: bool) -> dict[str, Any]:
        """The clock, not the client's count of retries, decides when to give up. `end` is in time.monotonic()."""
        attempt = 0
        while True:
            one_try = copy.copy(self._transport)
            one_try.retries, one_try.timeout = 0, min(one_try.timeout, max(0, end - time.monotonic()) + GRACE)
            try:
                return call(Grid(one_try, self.id))
            except (Unreachable, ApiError) as error:
                if isinstance(error, NoService) or isinstance(error, ApiError) and error.status not in RETRIED_STATUSES:
                    raise
                left = end - time.monotonic()
                if left <= 0:
                    raise TimeoutError(f"The time is up, and the job {self.id} cannot be reached. {error}") from error
                if progress and attempt == 1:
                    print(f"\nWaiting for the service. {error}", file=sys.stderr, flush=True)
                time.sleep(min(pause_after(error, attempt), left))
                attempt += 1
