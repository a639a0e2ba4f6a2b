"""The job that gives the SNR of many sources: a population as a request, and the result as columns."""

from __future__ import annotations

from typing import Any, Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from .encoding import in_api_units
from .jobs import Job

TEXT_COLUMNS = ("end_reason", "warnings", "skipped")


def _column(values: Any, field: str) -> NDArray[np.float64]:
    """A column's numbers in the API's units. NaN stands for a masked value."""
    missing = np.ma.getmask(values) if isinstance(values, np.ndarray) else False
    # The column of a plain astropy Table keeps its unit apart from its numbers.
    if getattr(values, "unit", None) is not None:
        values = in_api_units(getattr(values, "quantity", values), field)
    try:
        numbers = np.where(missing, np.nan, np.asarray(values, np.float64))
    except (TypeError, ValueError) as error:
        raise ValueError(f"The column {field} must hold only numbers: {error}. Leave it out, or mend it.") from None
    if numbers.ndim != 1:
        raise ValueError(f"The column {field} must be a list of numbers. A value that all points share goes in source.")
    bad = np.flatnonzero(~np.isfinite(numbers))
    if len(bad):
        raise ValueError(f"The column {field} has no finite number in row {bad[0]}, counted from 0.")
    return numbers


def to_population(points: Any) -> Mapping[str, Any]:
    """The API's {fields, rows}, from any table whose columns are named by the fields."""
    if isinstance(points, Mapping) and "rows" in points:
        return points
    # An astropy table or a structured array has its names in its dtype. A dictionary or a DataFrame iterates over them.
    fields = list(getattr(getattr(points, "dtype", None), "names", None) or points)
    if not fields or not all(isinstance(field, str) for field in fields):
        raise ValueError('points needs columns that are named by fields, as in {"companion.mass": [5, 10]}.')
    columns = [_column(points[field], field) for field in fields]
    for field, column in zip(fields, columns):
        if len(column) != len(columns[0]):
            raise ValueError(f"The column {field} has {len(column)} rows, and {fields[0]} has {len(columns[0])}.")
    return {"fields": fields, "rows": np.column_stack(columns)}


def to_axes(axes: Iterable[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """The axes, with any quantity in the unit of the field that its axis varies."""
    return [{name: in_api_units(value, axis.get("field", "")) for name, value in axis.items()} for axis in axes]


class Survey(Job):
    """A survey, from Client.submit_survey or Client.survey. Its methods are those of Job.

    Examples
    --------
    >>> import pandas
    >>> survey = client.submit_survey(source=dict(source, detectors=["E1"]), points={"distance": [1, 10, 100]})
    >>> table = pandas.DataFrame(survey.wait(progress=False)["columns"])
    """

    _path, _items = "/v1/surveys", "points"

    def result(self) -> dict[str, Any]:
        """The result of a completed survey.

        Returns
        -------
        dict
            `columns` holds arrays with an item for each point, and goes straight into pandas.DataFrame. They are the
            varied fields; `network_snr` and `ringing_snr`; `threshold_distance` and `ringing_distance` in megaparsecs;
            `passages`, `end_reason`, `warnings` and `skipped`. A point that was skipped has a code in `skipped`, and
            NaN or None in the other results. `messages` explains each code.

        Raises
        ------
        ApiError
            If the job is unknown, or has not completed.

        Examples
        --------
        >>> survey.result()["columns"]["distance"]
        array([  1.,  10., 100.])
        """
        result = super().result()
        columns = result["columns"]
        for name, values in columns.items():
            columns[name] = np.array(values, object if name in TEXT_COLUMNS else np.float64)
        return result
