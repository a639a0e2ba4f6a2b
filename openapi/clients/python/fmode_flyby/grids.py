"""Mismatch grids, which run as jobs."""

from __future__ import annotations

import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

from .errors import GridFailed
from .transport import Request, Transport

PATH = "/v1/mismatch-grids"
BAR_WIDTH = 30
# Seconds of one long poll, with a progress bar and without.
POLL = {True: 0.5, False: 20.0}


def _draw_bar(done: int, total: int, last: bool) -> None:
    filled = BAR_WIDTH * done // total
    bar = f"\r[{'#' * filled}{'.' * (BAR_WIDTH - filled)}] {done}/{total} cells"
    print(bar, end="\n" if last else "", file=sys.stderr, flush=True)


class Grid:
    """A job on the service. Keep its `id` to find it again with Client.grid."""

    def __init__(self, transport: Transport, id: str) -> None:
        self._transport, self.id = transport, id

    def status(self, wait: float = 0) -> dict[str, Any]:
        return self._transport.json(Request("GET", f"{PATH}/{self.id}", query={"wait": wait}))

    def cancel(self) -> dict[str, Any]:
        return self._transport.json(Request("DELETE", f"{PATH}/{self.id}"))

    def wait(self, progress: bool = True, timeout: float = float("inf")) -> dict[str, Any]:
        """The result, once the job has completed. After `timeout` seconds it raises TimeoutError; the job goes on."""
        end = time.monotonic() + timeout
        while True:
            job = self.status(max(0, min(POLL[progress], self._transport.timeout / 2, end - time.monotonic())))
            finished = job["status"] not in ("queued", "running")
            if progress:
                _draw_bar(job["progress"]["done"], job["progress"]["total"], finished)
            if job["status"] == "completed":
                return self.result()
            if finished:
                raise GridFailed(f"The job {self.id} has the status {job['status']}. {job.get('error', '')}".strip())
            if time.monotonic() >= end:
                raise TimeoutError(f"The job {self.id} is still {job['status']} after {timeout} s.")

    def result(self) -> dict[str, Any]:
        """The axes and matrices are arrays. A skipped cell is NaN, and `skipped` says why."""
        result = self._transport.json(Request("GET", f"{PATH}/{self.id}/result"))
        for axis in ("eccentricity", "semi_latus_rectum"):
            result[axis] = np.array(result[axis], np.float64)
        for panel in result["panels"]:
            for quantity in ("mismatch", "amplitude_ratio", "residual"):
                panel[quantity] = np.array(panel[quantity], np.float64)
        return result

    def save(self, file: str | Path, **query: Any) -> None:
        """Writes the result as .json, .csv, .svg or .png, by the file's suffix."""
        request = Request("GET", f"{PATH}/{self.id}/result", query={"format": Path(file).suffix[1:], **query})
        Path(file).write_bytes(self._transport.send(request, lambda response: response.read()))
