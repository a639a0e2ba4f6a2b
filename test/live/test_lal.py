"""Both plugins follow LAL in sign, sides and scale. The right values come from LAL's own waveforms."""

import itertools
import unittest

import bilby
import lal
import lalsimulation
import numpy as np
from pycbc import DYN_RANGE_FAC
from pycbc.waveform import get_fd_waveform, get_fd_waveform_sequence, get_td_waveform

from fmode_flyby.bilby import fmode_bns, fmode_bns_direct, fmode_nsbh, fmode_nsbh_direct, fmode_source
from support import assert_close, model_warnings

bilby.core.utils.logger.setLevel("ERROR")

HOLE, STAR, LIGHT_STAR = (10, 0), (1.4, 400), (1.1, 1500)
PAIRS = [(HOLE, STAR), (STAR, HOLE), (STAR, LIGHT_STAR), (LIGHT_STAR, STAR)]
# At a pericenter of e = 0.1 the quadrupole strain is within 6% of a circular orbit's at that separation.
ECCENTRICITY, SEPARATION = 0.1, 60
FREQUENCIES = np.arange(0, 4097.0)


def lal_strain(first, second, inclination, phase, distance=1):
    """h₊ and h× of a circular orbit at SEPARATION, at the instant when LAL's orbital phase is `phase`."""
    hertz = SEPARATION**-1.5 / (np.pi * (first[0] + second[0]) * lal.MTSUN_SI)
    masses, spins = (first[0] * lal.MSUN_SI, second[0] * lal.MSUN_SI), [0] * 6
    observer = (distance * 1e6 * lal.PC_SI, inclination, phase)
    strain = lalsimulation.SimInspiralChooseTDWaveform(
        *masses, *spins, *observer, 0, 0, 0, 1 / 512, hertz, hertz, None, lalsimulation.SpinTaylorT4
    )
    return np.array([series.data.data[0] for series in strain])


def in_pycbc(first, second, **more):
    return dict(approximant="FModeFlyby", mass1=first[0], lambda1=first[1], mass2=second[0], lambda2=second[1], **more)


def in_bilby(first, second, **more):
    return dict(mass_1=first[0], lambda_1=first[1], mass_2=second[0], lambda_2=second[1], **more)


def at_pericenter(spectra, delta_f=1):
    """h₊ and h× at t = 0, from their spectra."""
    return np.array([2 * delta_f * (np.sum(values).real - values[0].real / 2) for values in map(np.asarray, spectra)])


class Sign(unittest.TestCase):
    ORBIT = dict(eccentricity=ECCENTRICITY, semi_latus_rectum=SEPARATION * (1 + ECCENTRICITY))

    def test_pycbcs_three_generators_give_lals_strain(self):
        random = np.random.default_rng(1)
        for pair, model in zip(PAIRS * 2, ["resummed", "numerical", "relativistic"] * 3):
            view = dict(inclination=random.uniform(0, 1), coa_phase=random.uniform(0, 2 * np.pi), distance=7)
            params = in_pycbc(*pair, **self.ORBIT, **view, model=model, components="orbit", f_lower=0)
            with self.subTest(params), model_warnings():
                expected = lal_strain(*pair, *view.values())
                series = get_td_waveform(**{**params, "f_lower": 20}, delta_t=1 / 4096)
                assert_close([it[round(-float(it.start_time) * 4096)] for it in series], expected, 0.15)
                assert_close(at_pericenter(get_fd_waveform(**params, delta_f=1, f_final=4096)), expected, 0.15)
                sequence = get_fd_waveform_sequence(**params, sample_points=FREQUENCIES)
                assert_close(at_pericenter(sequence), expected, 0.15)

    def test_every_model_of_bilby_gives_lals_strain(self):
        modes = dict(frequency_1=1700, damping_time_1=0.3, frequency_2=1900, damping_time_2=0.2)
        view = dict(theta_jn=2.5, phase=0.3, luminosity_distance=7)
        cases = [(model, (HOLE, STAR)) for model in (fmode_nsbh, fmode_nsbh_direct, fmode_source)]
        cases += [(fmode_bns, pair) for pair in PAIRS] + [(fmode_bns_direct, (STAR, LIGHT_STAR))]
        for model, pair in cases:
            arguments = {"components": ["orbit"]}
            generator = bilby.gw.WaveformGenerator(1, 8192, 0, model, waveform_arguments=arguments)
            with self.subTest(model.__name__, pair=pair), model_warnings():
                strain = generator.time_domain_strain(in_bilby(*pair, **self.ORBIT, **view, **modes))
                assert_close([strain["plus"][0], strain["cross"][0]], lal_strain(*pair, *view.values()), 0.15)


class Sides(unittest.TestCase):
    ORBIT = dict(eccentricity=0.9, semi_latus_rectum=18, model="relativistic")

    def pycbc(self, first, second, phase):
        params = in_pycbc(first, second, **self.ORBIT, inclination=1, coa_phase=phase, f_lower=1000, f_final=4096)
        return np.array(get_fd_waveform(**params, delta_f=1))

    def bilby(self, first, second, phase):
        point = in_bilby(first, second, **self.ORBIT, theta_jn=1, phase=phase, luminosity_distance=1)
        return np.array(list(fmode_bns(FREQUENCIES, **point).values())) * (FREQUENCIES >= 1000)

    def test_swapping_the_bodies_and_adding_pi_to_the_phase_changes_nothing(self):
        for plugin, (first, second) in itertools.product((self.pycbc, self.bilby), PAIRS[::2]):
            with self.subTest(plugin.__name__, first=first), model_warnings():
                assert_close(plugin(second, first, 0.3 + np.pi), self.pycbc(first, second, 0.3), 1e-5)

    def test_body_1_is_on_lals_side(self):
        # Half a turn changes the sign of the odd multipoles alone, which tell the heavy body's side from the light's.
        orbit = dict(Sign.ORBIT, model="relativistic", components="orbit", window_start=0, window_duration=0.001)
        for pair in PAIRS:
            ours, lals = [], []
            for phase in (0.3, 0.3 + np.pi):
                with model_warnings():
                    series = get_td_waveform(**in_pycbc(*pair, **orbit), inclination=1, coa_phase=phase, delta_t=1e-4)
                ours.append(np.array([it[0] for it in series]))
                lals.append(lal_strain(*pair, 1, phase))
            with self.subTest(pair):
                assert_close(ours[0] - ours[1], lals[0] - lals[1], 0.15)

    def test_a_black_hole_stands_where_a_barely_deformable_star_would(self):
        for order in (1, -1):
            with self.subTest(order), model_warnings():
                hole, star = (self.pycbc(*((2.1, deformability), STAR)[::order], 0.3) for deformability in (0, 1))
                assert_close(star, hole, 0.05)


class Scale(unittest.TestCase):
    def test_the_strain_falls_as_one_over_any_distance(self):
        params = in_pycbc(HOLE, STAR, eccentricity=0.9, semi_latus_rectum=11, delta_t=1 / 8192, delta_f=0.5, f_lower=20)
        point = in_bilby(HOLE, STAR, eccentricity=0.9, semi_latus_rectum=11, theta_jn=0, phase=0)
        generators = [
            lambda distance: get_td_waveform(**params, distance=distance)[0].numpy(),
            lambda distance: get_fd_waveform(**params, distance=distance)[1].numpy(),
            lambda distance: get_fd_waveform_sequence(**params, distance=distance, sample_points=[1800.0])[0].numpy(),
            lambda distance: fmode_bns([1800.0], **point, luminosity_distance=distance)["plus"],
        ]
        for generate, distance in itertools.product(generators, (1 / DYN_RANGE_FAC, 40, 1e9)):
            assert_close(generate(distance) * distance, generate(1), 1e-14)
