"""A source's spectrum at the frequencies that a bilby likelihood wants, cut at the end of the data if that is asked."""

from __future__ import annotations

from typing import Any, Mapping

import numpy as np
from numpy.typing import NDArray

from .client import Client
from .conventions import Source
from .plugins import frequency_fields, signal_span
from .signals import GRID_TOLERANCE, POLARIZATIONS, scaled

Polarizations = dict[str, NDArray[np.complex128]]

# A point of a grid costs about this many times less than a listed one, which travels as text.
GRID_ADVANTAGE = 8
# A cut signal is sampled at this multiple of the data's highest frequency, to keep the aliases of its edges small.
OVERSAMPLING = 8


def _bins(frequencies: NDArray[np.float64], data: NDArray[np.float64]) -> tuple[NDArray[np.intp], float] | None:
    """The frequencies as whole multiples of the data's step, and that step; None if they are not."""
    if len(data) < 2 or not data[-1] > data[0]:
        return None
    step = float(data[-1] - data[0]) / (len(data) - 1)
    bins = np.rint(frequencies / step).astype(np.intp)
    return (bins, step) if bins.min() >= 0 and abs(frequencies / step - bins).max() <= GRID_TOLERANCE else None


def _uncut_spectrum(
    client: Client, source: Source, stop_at_plunge: bool, frequencies: NDArray[np.float64], data: NDArray[np.float64]
) -> Polarizations:
    fields = frequency_fields(frequencies)
    picked: NDArray[np.intp] | slice = slice(None)
    # The multiband likelihood wants a selection of the data's frequencies.
    if "frequencies" in fields and frequencies is not data and (on_grid := _bins(frequencies, data)):
        bins, step = on_grid
        if np.ptp(bins) < GRID_ADVANTAGE * len(bins):
            fields = {"f_min": bins.min() * step, "delta_f": step, "f_max": (bins.max() + 0.5) * step}
            picked = bins - bins.min()
    spectrum = scaled(client.spectrum(**source.spectrum_request(stop_at_plunge), **fields), source.scale)
    return {name: getattr(spectrum, name)[picked] for name in POLARIZATIONS}


def _spectrum(
    client: Client,
    source: Source,
    frequencies: NDArray[np.float64],
    data: NDArray[np.float64],
    arguments: Mapping[str, Any],
) -> Polarizations:
    """bilby shifts a spectrum in a periodic stretch of data, so what outlasts the data would wrap round to its start.

    With post_trigger_duration such a signal is sampled up to that time, and the samples are transformed.
    """
    stop_at_plunge, end = arguments.get("stop_at_plunge", True), arguments.get("post_trigger_duration")
    if end is None:
        return _uncut_spectrum(client, source, stop_at_plunge, frequencies, data)

    on_grid = _bins(frequencies, data)
    if on_grid is None or not 0 < end <= 1 / on_grid[1]:
        raise ValueError("post_trigger_duration needs bilby's even frequencies, and must lie within the data's length.")
    if source.has_orbit:
        raise ValueError(
            "post_trigger_duration would cut the orbit component, and the edge would count as signal. "
            "Leave out one of the two, or take data that hold the whole train."
        )
    if stop_at_plunge and signal_span(client, source.request)[1] <= end:
        return _uncut_spectrum(client, source, stop_at_plunge, frequencies, data)
    bins, step = on_grid
    count = 1 << int(OVERSAMPLING * max(bins.max(), data[-1] / step) - 1).bit_length()
    waveform = client.waveform(**source.request, start_time=end - 1 / step, duration=1 / step, sample_rate=count * step)
    factor = source.scale * waveform.delta_t * np.exp(-2j * np.pi * frequencies * waveform.epoch)
    return {name: np.fft.rfft(getattr(waveform, name))[bins] * factor for name in POLARIZATIONS}


def spectrum_in_data(
    client: Client, source: Source, frequency_array: NDArray[np.float64], arguments: Mapping[str, Any]
) -> Polarizations:
    """As in bilby's own models, the strain is zero outside minimum_frequency and maximum_frequency."""
    data = np.asarray(frequency_array, np.float64)
    lowest, highest = arguments.get("minimum_frequency"), arguments.get("maximum_frequency")
    if "frequencies" in arguments or not (lowest or highest):
        return _spectrum(client, source, np.asarray(arguments.get("frequencies", data), np.float64), data, arguments)
    in_band = (data >= (lowest or 0)) & (data <= (highest or np.inf))
    if not in_band.any():
        raise ValueError(f"No frequency lies between minimum_frequency, {lowest}, and maximum_frequency, {highest}.")
    strain = {name: np.zeros(len(data), np.complex128) for name in POLARIZATIONS}
    for name, values in _spectrum(client, source, data[in_band], data, arguments).items():
        strain[name][in_band] = values
    return strain
