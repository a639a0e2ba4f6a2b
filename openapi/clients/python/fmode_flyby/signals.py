"""Waveforms, spectra and strains as NumPy arrays, and as the series of gwpy and PyCBC.

`warnings` holds the codes of the service's warnings, and `warning_messages` their texts. gwpy and PyCBC are imported
only when a method needs them, and their series are copies.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .warn import warn

POLARIZATIONS = ("plus", "cross")
# In steps: a point this near to a grid counts as on it.
GRID_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Waveform:
    """Sample j is at epoch + j × delta_t seconds from the first pericenter."""

    plus: NDArray[np.float64]
    cross: NDArray[np.float64]
    epoch: float
    delta_t: float
    end_reason: str
    warnings: list[str]
    warning_messages: list[str] = field(default_factory=list)

    @property
    def times(self) -> NDArray[np.float64]:
        return self.epoch + self.delta_t * np.arange(len(self.plus), dtype=np.float64)

    def to_gwpy(self) -> tuple[Any, ...]:
        """Plus and cross, each a gwpy TimeSeries."""
        series = import_module("gwpy.timeseries").TimeSeries
        axis = {"t0": self.epoch, "dt": self.delta_t}
        return tuple(series(getattr(self, name), name=name, copy=True, **axis) for name in POLARIZATIONS)

    def to_pycbc(self) -> tuple[Any, ...]:
        """Plus and cross, each a PyCBC TimeSeries."""
        series = import_module("pycbc.types").TimeSeries
        return tuple(series(values, delta_t=self.delta_t, epoch=self.epoch) for values in (self.plus, self.cross))


@dataclass(frozen=True)
class Spectrum:
    """∫ h exp(−2πift) dt in strain per hertz, with t = 0 at the first pericenter.

    `delta_f` is None if the frequencies were given as a list.
    """

    plus: NDArray[np.complex128]
    cross: NDArray[np.complex128]
    frequencies: NDArray[np.float64]
    end_reason: str
    warnings: list[str]
    warning_messages: list[str] = field(default_factory=list)
    delta_f: float | None = None

    def to_gwpy(self) -> tuple[Any, ...]:
        """Plus and cross, each a gwpy FrequencySeries with the unit 1/Hz."""
        series = import_module("gwpy.frequencyseries").FrequencySeries
        listed = self.delta_f is None
        axis = {"frequencies": self.frequencies} if listed else {"f0": self.frequencies[0], "df": self.delta_f}
        return tuple(series(getattr(self, name), unit="1/Hz", name=name, copy=True, **axis) for name in POLARIZATIONS)

    def to_pycbc(self) -> tuple[Any, ...]:
        """Plus and cross, each a PyCBC FrequencySeries. That starts at 0 Hz, so it has zeros below f_min."""
        steps = self.frequencies[0] / self.delta_f if self.delta_f else None
        if steps is None or abs(steps - round(steps)) > GRID_TOLERANCE:
            raise ValueError(
                "A PyCBC FrequencySeries lies on a grid from 0 Hz. Ask for the spectrum with delta_f and f_max, and "
                "make any f_min a whole multiple of delta_f."
            )
        series, zeros = import_module("pycbc.types").FrequencySeries, np.zeros(round(steps))
        padded = (np.concatenate([zeros, values]) for values in (self.plus, self.cross))
        return tuple(series(values, delta_f=self.delta_f, epoch=0, copy=False) for values in padded)


@dataclass(frozen=True)
class Strains:
    """Sample j of each detector is at GPS time gps_time + epoch + j × delta_t."""

    detectors: dict[str, NDArray[np.float64]]
    gps_time: float
    epoch: float
    delta_t: float
    end_reason: str
    warnings: list[str]
    warning_messages: list[str] = field(default_factory=list)

    def to_gwpy(self) -> Any:
        """A gwpy TimeSeriesDict, by detector. To inject it, ask for the strains with align_samples=True."""
        gwpy, axis = import_module("gwpy.timeseries"), {"t0": self._start(), "dt": self.delta_t}
        return gwpy.TimeSeriesDict(
            {name: gwpy.TimeSeries(values, name=name, copy=True, **axis) for name, values in self.detectors.items()}
        )

    def to_pycbc(self) -> dict[str, Any]:
        """A PyCBC TimeSeries for each detector. To add it to data, ask for the strains with align_samples=True."""
        series, start = import_module("pycbc.types").TimeSeries, self._start()
        return {name: series(values, delta_t=self.delta_t, epoch=start) for name, values in self.detectors.items()}

    def _start(self) -> float:
        """The GPS time of sample 0, with a warning if it is off the grid that detector data lie on."""
        start = float(self.gps_time + self.epoch)
        if abs(start - round(start / self.delta_t) * self.delta_t) > 2 * np.spacing(abs(start)):
            message = (
                "These samples fall between those of data that start on a whole GPS second, so an injection would be "
                "shifted or lost. Ask for the strains with align_samples=True."
            )
            warn([("off_sample_grid", message)], stacklevel=3)
        return start


Polarized = TypeVar("Polarized", Waveform, Spectrum)


def scaled(signal: Polarized, factor: float) -> Polarized:
    """Multiplies both polarizations in place, and returns the signal."""
    for values in (signal.plus, signal.cross):
        values *= factor
    return signal
