"""Waveforms, spectra and strains as NumPy arrays, and as the series of gwpy and PyCBC.

gwpy and PyCBC are imported only when a method needs them, and their series are copies. All of these keep the API's
polarization axes, in which h₊ and h× are minus LAL's.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .warn import warn

POLARIZATIONS = ("plus", "cross")
# A point counts as on a grid if it is within this many steps of it.
GRID_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Waveform:
    """The two polarizations against time, from Client.waveform.

    Attributes
    ----------
    plus, cross : array
        The strain. Sample j is at epoch + j × delta_t.
    epoch, delta_t : float
        Seconds, with the first pericenter at t = 0.
    end_reason : str
        Why the train of passages ends.
    warnings, warning_messages : list of str
        The codes of the service's warnings, and their texts.

    Examples
    --------
    >>> waveform = client.waveform(**source)
    >>> loudest = waveform.times[abs(waveform.plus).argmax()]
    """

    plus: NDArray[np.float64]
    cross: NDArray[np.float64]
    epoch: float
    delta_t: float
    end_reason: str
    warnings: list[str]
    warning_messages: list[str] = field(default_factory=list)

    @property
    def times(self) -> NDArray[np.float64]:
        """The time of each sample, in seconds from the first pericenter."""
        return self.epoch + self.delta_t * np.arange(len(self.plus), dtype=np.float64)

    def to_gwpy(self) -> tuple[Any, ...]:
        """Converts the waveform for gwpy.

        Returns
        -------
        plus, cross : gwpy.timeseries.TimeSeries
            The first pericenter is at t = 0.

        Raises
        ------
        ImportError
            If gwpy is not installed.

        Examples
        --------
        >>> plus, cross = client.waveform(**source).to_gwpy()
        """
        series = import_module("gwpy.timeseries").TimeSeries
        axis = {"t0": self.epoch, "dt": self.delta_t}
        return tuple(series(getattr(self, name), name=name, copy=True, **axis) for name in POLARIZATIONS)

    def to_pycbc(self) -> tuple[Any, ...]:
        """Converts the waveform for PyCBC. For LAL's sign and sides, use the approximant FModeFlyby instead.

        Returns
        -------
        plus, cross : pycbc.types.TimeSeries
            The first pericenter is at t = 0.

        Raises
        ------
        ImportError
            If PyCBC is not installed.

        Examples
        --------
        >>> plus, cross = client.waveform(**source).to_pycbc()
        """
        series = import_module("pycbc.types").TimeSeries
        return tuple(series(values, delta_t=self.delta_t, epoch=self.epoch) for values in (self.plus, self.cross))


@dataclass(frozen=True)
class Spectrum:
    """The two polarizations against frequency, from Client.spectrum.

    Attributes
    ----------
    plus, cross : complex array
        ∫ h exp(−2πift) dt in strain per hertz, with the first pericenter at t = 0.
    frequencies : array
        Hertz.
    delta_f : float or None
        Hertz. It is None if the frequencies were given as a list.
    end_reason : str
        Why the train of passages ends.
    warnings, warning_messages : list of str
        The codes of the service's warnings, and their texts.

    Examples
    --------
    >>> amplitudes = abs(client.spectrum(**source, frequencies=[1860, 1865]).plus)
    """

    plus: NDArray[np.complex128]
    cross: NDArray[np.complex128]
    frequencies: NDArray[np.float64]
    end_reason: str
    warnings: list[str]
    warning_messages: list[str] = field(default_factory=list)
    delta_f: float | None = None

    def to_gwpy(self) -> tuple[Any, ...]:
        """Converts the spectrum for gwpy.

        Returns
        -------
        plus, cross : gwpy.frequencyseries.FrequencySeries
            Their unit is 1/Hz.

        Raises
        ------
        ImportError
            If gwpy is not installed.

        Examples
        --------
        >>> plus, cross = client.spectrum(**source, delta_f=0.5, f_max=4096).to_gwpy()
        """
        series = import_module("gwpy.frequencyseries").FrequencySeries
        listed = self.delta_f is None
        axis = {"frequencies": self.frequencies} if listed else {"f0": self.frequencies[0], "df": self.delta_f}
        return tuple(series(getattr(self, name), unit="1/Hz", name=name, copy=True, **axis) for name in POLARIZATIONS)

    def to_pycbc(self) -> tuple[Any, ...]:
        """Converts the spectrum for PyCBC. For LAL's sign and sides, use the approximant FModeFlyby instead.

        Returns
        -------
        plus, cross : pycbc.types.FrequencySeries
            Strain per hertz. They start at 0 Hz, and so have zeros below f_min.

        Raises
        ------
        ValueError
            If the frequencies are not whole multiples of one step.
        ImportError
            If PyCBC is not installed.

        Examples
        --------
        >>> plus, cross = client.spectrum(**source, delta_f=0.5, f_max=4096).to_pycbc()
        """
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
    """The strain in each detector, from Client.strains.

    Attributes
    ----------
    detectors : dict of array
        The strain, by name. Sample j is at GPS time gps_time + epoch + j × delta_t.
    gps_time, epoch, delta_t : float
        Seconds. The first two are kept apart because their sum resolves only 1e-7 s.
    end_reason : str
        Why the train of passages ends.
    warnings, warning_messages : list of str
        The codes of the service's warnings, and their texts.

    Examples
    --------
    >>> hanford = client.strains(**source, **sky).detectors["H1"]
    """

    detectors: dict[str, NDArray[np.float64]]
    gps_time: float
    epoch: float
    delta_t: float
    end_reason: str
    warnings: list[str]
    warning_messages: list[str] = field(default_factory=list)

    def to_gwpy(self) -> Any:
        """Converts the strains for gwpy. To inject them, ask for them with align_samples=True.

        Returns
        -------
        gwpy.timeseries.TimeSeriesDict
            A series for each detector, in GPS seconds.

        Raises
        ------
        ImportError
            If gwpy is not installed.

        Examples
        --------
        >>> hanford = client.strains(**source, **sky, align_samples=True).to_gwpy()["H1"]
        """
        gwpy, axis = import_module("gwpy.timeseries"), {"t0": self._start(), "dt": self.delta_t}
        return gwpy.TimeSeriesDict(
            {name: gwpy.TimeSeries(values, name=name, copy=True, **axis) for name, values in self.detectors.items()}
        )

    def to_pycbc(self) -> dict[str, Any]:
        """Converts the strains for PyCBC. To add them to data, ask for them with align_samples=True.

        Returns
        -------
        dict of pycbc.types.TimeSeries
            A series for each detector, in GPS seconds.

        Raises
        ------
        ImportError
            If PyCBC is not installed.

        Examples
        --------
        >>> hanford = client.strains(**source, **sky, align_samples=True).to_pycbc()["H1"]
        """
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
