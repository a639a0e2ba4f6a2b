"""Measures the frequency and the damping time of an f-mode with bilby, from one passage at 10 kpc."""

import bilby
import numpy as np

from fmode_flyby.bilby import fmode_nsbh_direct, inject, use_noise_curve

bilby.core.utils.random.seed(1)
# emcee draws from NumPy's own generator.
np.random.seed(1)

truth = dict(mass_1=10, mass_2=1.4, frequency_2=1865, damping_time_2=0.23, eccentricity=0.9, semi_latus_rectum=11)
truth.update(luminosity_distance=0.01, theta_jn=0.7, phase=0.4, ra=1.7, dec=0.4, psi=0.2, geocent_time=1400000000.123)
# A band around the mode makes the model and the likelihood quicker.
band = dict(minimum_frequency=1500, maximum_frequency=2200)
generator = bilby.gw.WaveformGenerator(
    duration=2, sampling_frequency=8192, frequency_domain_source_model=fmode_nsbh_direct, waveform_arguments=band
)

detectors = bilby.gw.detector.InterferometerList(["H1", "L1"])
for detector in detectors:
    use_noise_curve(detector, "A+")
    detector.minimum_frequency, detector.maximum_frequency = band.values()
detectors.set_strain_data_from_power_spectral_densities(sampling_frequency=8192, duration=2, start_time=1400000000)
inject(detectors, generator, truth)

priors = bilby.core.prior.PriorDict(dict(truth))
priors["frequency_2"] = bilby.core.prior.Uniform(1840, 1890, latex_label="$f$", unit="Hz")
priors["damping_time_2"] = bilby.core.prior.Uniform(0.05, 0.5, latex_label=r"$\tau$", unit="s")
sampled = priors.non_fixed_keys
likelihood = bilby.gw.GravitationalWaveTransient(detectors, generator)
# The peak is about 1 Hz wide, so the walkers start at the best of many draws from the prior.
draws = sorted((priors.sample() for _ in range(500)), key=likelihood.log_likelihood_ratio)
start = np.array([[draw[name] for name in sampled] for draw in draws[-10:]])
bilby.run_sampler(likelihood, priors, sampler="emcee", nwalkers=10, pos0=start, nsteps=300, nburn=100, label="flyby")

result = bilby.read_in_result(outdir="outdir", label="flyby")
frequency = result.posterior["frequency_2"]
print(f"f = {frequency.median():.2f} ± {frequency.std():.2f} Hz")
result.plot_corner({name: truth[name] for name in sampled}, filename="bilby_frequency.png", dpi=90, bins=20)
