"""bilby's detectors and data, made ready for a signal that lies near 2 kHz and follows its reference time."""

from __future__ import annotations

from importlib import import_module
from typing import Any, Iterable, Mapping
from urllib.parse import quote

import numpy as np

from .client import Client
from .plugins import choose_client
from .warn import warn

# The approach to the first pericenter may be heard for this many seconds before it.
APPROACH_SECONDS = 0.1
# This share of the SNR² may wrap round to the start of the data.
WRAP_TOLERANCE = 1e-3


def use_noise_curve(interferometer: Any, name: str, client: Client | None = None) -> None:
    """Gives a detector one of the service's noise curves, and raises its maximum_frequency to that curve's end.

    bilby's stock detectors have other curves than the service's, and stop at 2048 Hz. Call this before setting data.

    Parameters
    ----------
    interferometer : bilby.gw.detector.Interferometer
        It is changed in place.
    name : str
        A curve such as "aLIGO", "A+" or "ET-D".
    client : Client, optional
        The default is that of Client.find().

    Raises
    ------
    ApiError
        If no curve has this name.

    Examples
    --------
    >>> use_noise_curve(bilby.gw.detector.get_empty_interferometer("H1"), "A+")
    """
    curve = choose_client({"client": client}).get(f"/v1/noise-curves/{quote(name, safe='')}")
    frequency, asd = np.array(curve["frequency"], np.float64), np.array(curve["asd"], np.float64)
    density = import_module("bilby.gw.detector").PowerSpectralDensity
    interferometer.power_spectral_density = density(frequency_array=frequency, asd_array=asd)
    interferometer.minimum_frequency = max(interferometer.minimum_frequency, frequency[0])
    interferometer.maximum_frequency = frequency[-1]
    notch = import_module("bilby.gw.detector.strain_data").Notch
    interferometer.strain_data.notch_list.extend(notch(gap["f_low"], gap["f_high"]) for gap in curve.get("gaps", ()))


def _check_data_hold_signal(interferometer: Any, polarizations: Mapping[str, Any], geocent_time: float) -> None:
    name, duration = interferometer.name, interferometer.duration
    left = interferometer.start_time + duration - geocent_time
    if not 0 < left <= duration:
        raise ValueError(f"geocent_time, {geocent_time}, lies outside the data of {name}.")
    whitened = polarizations["plus"] / interferometer.amplitude_spectral_density_array
    loudest = interferometer.frequency_array[np.argmax(abs(whitened))]
    if loudest > interferometer.maximum_frequency:
        message = f"The signal is loudest at {loudest:.0f} Hz. Raise the maximum_frequency of {name} above that."
        warn([("mode_outside_band", message)], stacklevel=3)
    power = np.fft.irfft(whitened * interferometer.frequency_mask) ** 2
    times = np.linspace(0, duration, len(power), endpoint=False)
    wrapped = power[(times > left) & (times < duration - APPROACH_SECONDS)].sum()
    if wrapped > WRAP_TOLERANCE * power.sum():
        raise ValueError(
            f"{wrapped / power.sum():.1%} of the signal's SNR² in {name} comes after the data end, {left:g} s from "
            "geocent_time, and would wrap round to their start. Take longer data. Or, unless `components` has the "
            f"orbit, put post_trigger_duration={left:g} in waveform_arguments to cut the signal there."
        )


def inject(interferometers: Iterable[Any], waveform_generator: Any, parameters: dict[str, Any]) -> dict[str, Any]:
    """Adds a signal to the detectors' data, once it has checked that they hold the ringing.

    bilby's own inject_signal checks instead that they hold a circular inspiral of these masses.

    Parameters
    ----------
    interferometers : iterable of bilby.gw.detector.Interferometer
        Their data are changed in place, and only if every one of them passes the check.
    waveform_generator : bilby.gw.WaveformGenerator
        It has one of the models of fmode_flyby.bilby.
    parameters : dict
        The model's parameters, with `ra`, `dec` and `psi` in radians, and the first pericenter's `geocent_time` in GPS
        seconds.

    Returns
    -------
    dict
        "plus" and "cross", in strain per hertz.

    Raises
    ------
    ValueError
        If the point is unphysical, or the signal lies outside the data or runs past their end.

    Examples
    --------
    >>> detectors = bilby.gw.detector.InterferometerList(["H1"])
    >>> detectors.set_strain_data_from_zero_noise(sampling_frequency=8192, duration=4, start_time=1400000000)
    >>> generator = bilby.gw.WaveformGenerator(4, 8192, frequency_domain_source_model=fmode_nsbh)
    >>> truth = dict(orbit, mass_1=10, mass_2=1.4, lambda_2=400, ra=1.7, dec=0.4, psi=0.2, geocent_time=1400000000.5)
    >>> polarizations = inject(detectors, generator, truth)
    """
    polarizations: dict[str, Any] | None = waveform_generator.frequency_domain_strain(parameters)
    if polarizations is None:
        raise ValueError("These parameters are unphysical. Client.passages, given the same source, says why.")
    interferometers = list(interferometers)
    for interferometer in interferometers:
        _check_data_hold_signal(interferometer, polarizations, parameters["geocent_time"])
    for interferometer in interferometers:
        interferometer.inject_signal_from_waveform_polarizations(parameters, polarizations)
    return polarizations
