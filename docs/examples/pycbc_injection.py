"""Adds a train of passages to Advanced LIGO's noise, and finds it with PyCBC's matched filter."""

import matplotlib.pyplot as plt
from pycbc.filter import matched_filter
from pycbc.noise import noise_from_psd
from pycbc.psd import aLIGOZeroDetHighPower
from pycbc.waveform import get_fd_waveform, get_td_waveform

RATE, SECONDS, ARRIVAL = 16384, 8, 3
source = dict(approximant="FModeFlyby", model="relativistic", max_passages=100, f_lower=1000)
source.update(mass1=1.4, mass2=1.4, lambda1=400, lambda2=400, eccentricity=0.9, semi_latus_rectum=18, distance=2)
plus, cross = get_td_waveform(**source, delta_t=1 / RATE)
template, _ = get_fd_waveform(**source, delta_f=1 / SECONDS, f_final=RATE / 2)

psd = aLIGOZeroDetHighPower(len(template), template.delta_f, 20)
# The series has its first pericenter at t = 0, and the signal comes after it.
plus.start_time += ARRIVAL
data = noise_from_psd(SECONDS * RATE, 1 / RATE, psd, seed=1).inject(plus)
snr = abs(matched_filter(template, data, psd, 1000, 4000).crop(1, 1))
peak, index = snr.abs_max_loc()
print(f"The first pericenter is at {snr.sample_times[index]:.3f} s, with an SNR of {peak:.1f}.")

figure, (above, below) = plt.subplots(2, sharex=True, figsize=(7, 4), layout="constrained")
above.plot(plus.sample_times, plus, linewidth=0.5)
above.set(ylabel="Injected h₊")
below.plot(snr.sample_times, snr, linewidth=0.5)
below.set(xlabel="Time (s)", ylabel="Matched filter's SNR", xlim=(ARRIVAL - 0.3, ARRIVAL + 0.7))
figure.savefig("pycbc_injection.png")
