"""The job that compares two models over a grid of orbits."""

from __future__ import annotations

from typing import Any

import numpy as np

from .errors import GridFailed
from .jobs import Job


class Grid(Job):
    """A mismatch grid, from Client.submit_grid or Client.grid. Its methods are those of Job.

    Examples
    --------
    >>> client.grid(job.id).status()["progress"]["total"]
    2
    """

    _path, _items, _failure = "/v1/mismatch-grids", "cells", GridFailed

    def result(self) -> dict[str, Any]:
        """The result of a completed grid.

        Returns
        -------
        dict
            `eccentricity` and `semi_latus_rectum`, in total masses, are the axes. `panels` has an item for each star
            and noise curve, whose `mismatch`, `amplitude_ratio` and `residual` are arrays with a row for each
            eccentricity. A skipped cell is NaN, and `skipped` says why.

        Raises
        ------
        ApiError
            If the job is unknown, or has not completed.

        Examples
        --------
        >>> job.result()["panels"][0]["mismatch"].shape
        (1, 2)
        """
        result = super().result()
        for axis in ("eccentricity", "semi_latus_rectum"):
            result[axis] = np.array(result[axis], np.float64)
        for panel in result["panels"]:
            for quantity in ("mismatch", "amplitude_ratio", "residual"):
                panel[quantity] = np.array(panel[quantity], np.float64)
        return result
