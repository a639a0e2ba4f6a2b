"""bilby's detectors and data, made ready for a signal that lies near 2 kHz and follows its reference time."""

from __future__ import annotations

from importlib import import_module
from typing import Any, Iterable, Mapping
from urllib.parse import quote

import numpy as np

from .client import Client
from .plugins import choose_client
from .warn import warn

# Seconds before the first pericenter in which its approach may still be heard.
APPROACH = 0.1
# The share of SNR² that may wrap round to the start of the data.
WRAP_TOLERANCE = 1e-3


def use_noise_curve(interferometer: Any, name: str, client: Client | None = None) -> None:
    """Gives a bilby Interferometer one of the service's noise curves, and lets it listen up to that curve's end.

    bilby's stock detectors have other curves than the service's, and stop at 2048 Hz. Call this before setting data.
    """
    curve = choose_client({"client": client}).get(f"/v1/noise-curves/{quote(name, safe='')}")
    frequency, asd = np.array(curve["frequency"], np.float64), np.array(curve["asd"], np.float64)
    density = import_module("bilby.gw.detector").PowerSpectralDensity
    interferometer.power_spectral_density = density(frequency_array=frequency, asd_array=asd)
    interferometer.minimum_frequency = max(interferometer.minimum_frequency, frequency[0])
    interferometer.maximum_frequency = frequency[-1]
    notch = import_module("bilby.gw.detector.strain_data").Notch
    interferometer.strain_data.notch_list.extend(notch(gap["f_low"], gap["f_high"]) for gap in curve.get("gaps", ()))


def _check_fit(interferometer: Any, polarizations: Mapping[str, Any], geocent_time: float) -> None:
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
    wrapped = power[(times > left) & (times < duration - APPROACH)].sum()
    if wrapped > WRAP_TOLERANCE * power.sum():
        raise ValueError(
            f"{wrapped / power.sum():.1%} of the signal's SNR² in {name} comes after the data end, {left:g} s from "
            "geocent_time, and would wrap round to their start. Take longer data. Or, unless `components` has the "
            f"orbit, put post_trigger_duration={left:g} in waveform_arguments to cut the signal there."
        )


def inject(interferometers: Iterable[Any], waveform_generator: Any, parameters: dict[str, Any]) -> dict[str, Any]:
    """In place of bilby's inject_signal, which checks that the data hold a circular inspiral of these masses.

    This checks that they hold the ringing. It returns the polarizations.
    """
    polarizations: dict[str, Any] | None = waveform_generator.frequency_domain_strain(parameters)
    if polarizations is None:
        raise ValueError("These parameters are unphysical. Client.passages, given the same source, says why.")
    interferometers = list(interferometers)
    for interferometer in interferometers:
        _check_fit(interferometer, polarizations, parameters["geocent_time"])
    for interferometer in interferometers:
        interferometer.inject_signal_from_waveform_polarizations(parameters, polarizations)
    return polarizations
