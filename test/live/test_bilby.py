"""The source models, in bilby itself. The example of docs/bilby.md samples with one."""

import tempfile
import unittest
from unittest import mock

import bilby
import numpy as np
from bilby.gw import conversion, likelihood
from pandas import DataFrame

from fmode_flyby import ApiError, Unreachable
from fmode_flyby.bilby import fmode_bns, fmode_bns_direct, fmode_nsbh, fmode_nsbh_direct, fmode_source
from fmode_flyby.bilby import fmode_nsbh_direct_spin, fmode_nsbh_spin, inject, use_noise_curve
from fmode_flyby.plugins import is_unphysical
from support import AS_LAL as REQUEST
from support import SKY, STAR, assert_close, client, codes, model_warnings, stand_in

bilby.core.utils.logger.setLevel("ERROR")

ORBIT = dict(eccentricity=0.9, semi_latus_rectum=11, luminosity_distance=5, theta_jn=0.7, phase=0.4)
POINT = dict(ORBIT, mass_1=10, mass_2=1.4, lambda_2=400)
INJECTION = dict(POINT, luminosity_distance=0.005, ra=1.7, dec=0.4, psi=0.2, geocent_time=SKY["gps_time"])
FREQUENCIES = np.linspace(0, 4096, 4 * 4096 + 1)
# With max_passages=100 this train lasts 4.9 s.
LONG_TRAIN = dict(eccentricity=0.99, semi_latus_rectum=15)


def generator(model=fmode_nsbh, duration=4, /, **arguments):
    return bilby.gw.WaveformGenerator(duration, 8192, frequency_domain_source_model=model, waveform_arguments=arguments)


def detectors(duration=4, after=2, second=("V1", "AdV")):
    network = bilby.gw.detector.InterferometerList(["H1", second[0]])
    for detector, curve in zip(network, ("aLIGO", second[1])):
        use_noise_curve(detector, curve)
    network.set_strain_data_from_zero_noise(8192, duration, SKY["gps_time"] + after - duration)
    return network


class Models(unittest.TestCase):
    def test_each_model_and_option_gives_minus_the_apis_spectrum(self):
        other = {"mass": 1.3, "tidal_deformability": 600}
        two = dict(ORBIT, mass_1=1.3, mass_2=1.4)
        mode_1, mode_2 = dict(frequency_1=1700, damping_time_1=0.3), dict(frequency_2=1900, damping_time_2=0.2)
        direct_1 = {"mass": 1.3, "frequency": 1700, "damping_time": 0.3}
        direct_2 = {"mass": 1.4, "frequency": 1900, "damping_time": 0.2}
        options = dict(model="numerical", components=["mode", "orbit"], max_passages=2)
        relativistic = dict(model="relativistic", light_delay=False, back_reaction=False)
        coupled = {"coupling": "tidal_deformability"}
        first_alone = dict(star=other, azimuth=np.pi / 2 - 0.4)
        spinning = dict(relativistic, companion={"mass": 10, "spin": 0.6})
        cases = [
            (fmode_nsbh_spin, dict(POINT, chi_1=0.6), relativistic, spinning),
            (fmode_nsbh_spin, dict(POINT, chi_1=0), {}, {}),
            (fmode_nsbh_direct_spin, dict(POINT, **mode_2, chi_1=0.6), relativistic, dict(spinning, star=direct_2)),
            (fmode_bns, dict(POINT, lambda_1=0), dict(relativistic, chi_1=0.6), spinning),
            (fmode_nsbh, POINT, {}, {}),
            (fmode_nsbh, POINT, relativistic, relativistic),
            (fmode_nsbh, POINT, coupled, dict(star={**STAR, **coupled})),
            (fmode_bns, dict(two, lambda_1=600, lambda_2=400), {}, dict(companion=other)),
            (fmode_bns, dict(two, lambda_1=600, lambda_2=0), {}, dict(first_alone, companion={"mass": 1.4})),
            (fmode_nsbh_direct, dict(POINT, **mode_2), {}, dict(star=direct_2)),
            (fmode_bns_direct, dict(two, **mode_1, **mode_2), {}, dict(star=direct_2, companion=direct_1)),
            (fmode_source, POINT, options, dict(options, smooth_ends=True)),
            (fmode_source, dict(two, lambda_2=400), dict(lambda_1=600), dict(companion=other)),
        ]
        for model, point, arguments, fields in cases:
            with self.subTest(model.__name__, **arguments), model_warnings():
                strain = generator(model, **arguments).frequency_domain_strain(point)
                stops = model is not fmode_source
                spectrum = client.spectrum(**{**REQUEST, **fields}, delta_f=0.25, f_max=4096, stop_at_plunge=stops)
                self.assertEqual(list(strain), ["plus", "cross"])
                assert_close([strain["plus"], strain["cross"]], [-spectrum.plus, -spectrum.cross], 1e-12)

    def test_it_is_the_transform_of_the_waveform(self):
        strain = fmode_source(FREQUENCIES, **POINT)
        with model_warnings():
            waveform = client.waveform(**REQUEST, start_time=0, duration=4, sample_rate=65536)
        for part in strain:
            assert_close(-strain[part], np.fft.rfft(getattr(waveform, part))[: len(FREQUENCIES)] / 65536, 2e-4)

    def test_fmode_source_alone_rings_past_the_plunge_and_says_so(self):
        with model_warnings() as texts:
            ringing_on = fmode_source(FREQUENCIES, **POINT, max_passages=100)["plus"]
        self.assertEqual(codes(texts), ["past_plunge"])
        self.assertIn("stop_at_plunge", texts[0])
        stopped = fmode_nsbh(FREQUENCIES, **POINT, max_passages=100)["plus"]
        self.assertGreater(np.linalg.norm(ringing_on), 1.1 * np.linalg.norm(stopped))
        asked = fmode_source(FREQUENCIES, **POINT, max_passages=100, stop_at_plunge=True)["plus"]
        np.testing.assert_array_equal(asked, stopped)

    def test_only_uneven_frequencies_travel_as_a_list(self):
        whole = fmode_nsbh(FREQUENCIES, **POINT)["cross"]
        for bins, listed in [(slice(80, None), False), (slice(81, 9000, 3), False), ([5, 7400, 7000], True)]:
            with mock.patch.object(client, "spectrum", wraps=client.spectrum) as spectrum, model_warnings():
                assert_close(fmode_nsbh(FREQUENCIES[bins], **POINT, client=client)["cross"], whole[bins], 1e-11)
            self.assertEqual("frequencies" in spectrum.call_args.kwargs, listed)
        random = np.random.default_rng(1)
        for _ in range(50):
            even = np.linspace(random.uniform(0, 1700), random.uniform(1900, 5000), random.integers(3, 300))
            with model_warnings():
                expected = -client.spectrum(**REQUEST, frequencies=even).plus
                assert_close(fmode_nsbh(even, **POINT)["plus"], expected, 1e-10)

    def test_the_strain_is_zero_outside_the_band(self):
        band = dict(minimum_frequency=1500, maximum_frequency=2200)
        # These are the bins that a bilby detector with this band uses.
        in_band = (FREQUENCIES >= 1500) & (FREQUENCIES <= 2200)
        for arguments in ({}, dict(model="relativistic"), dict(post_trigger_duration=0.5)):
            with self.subTest(arguments), model_warnings():
                banded, whole = (fmode_nsbh(FREQUENCIES, **POINT, **arguments, **it)["plus"] for it in (band, {}))
                assert_close(banded, whole * in_band, 1e-4 if "model" in arguments else 1e-12)
        with model_warnings() as texts:
            fmode_nsbh(FREQUENCIES, **POINT, maximum_frequency=1024)
        self.assertRegex("".join(texts), "^mode_outside_band.* maximum_frequency")
        self.assertRaisesRegex(ValueError, "No frequency", fmode_nsbh, FREQUENCIES, **POINT, minimum_frequency=5000)

    def test_an_unknown_option_is_named_and_bilbys_own_are_not(self):
        with model_warnings() as texts:
            fmode_source(FREQUENCIES, **POINT, reference_frequency=50, minimum_frequency=20, max_pasages=3)
            fmode_source(FREQUENCIES, **POINT, numerical_relativity_file=None, PhenomXPrecVersion=102)
        self.assertEqual(codes(texts), ["unknown_option"])
        self.assertRegex(texts[0], "max_pasages .* Did you mean max_passages")

    def test_a_sampler_sees_each_kind_of_warning_once(self):
        for action, count in (("default", 1), ("always", 3)):
            with model_warnings(action) as texts:
                for p in (10, 10.5, 11):
                    fmode_source(FREQUENCIES, **dict(POINT, semi_latus_rectum=p), max_passages=100)
            self.assertEqual((codes(texts), len(set(texts))), (["past_plunge"] * count, count))

    def test_only_an_unphysical_point_gives_none(self):
        for change in [{"semi_latus_rectum": 6}, {"eccentricity": 1}, {"luminosity_distance": -1}]:
            self.assertIsNone(fmode_source(FREQUENCIES, **{**POINT, **change}))
        self.assertRaises(ApiError, fmode_source, FREQUENCIES, **POINT, max_passages=0)
        with stand_in(lambda _: b"") as url, self.assertRaises(Unreachable) as caught, mock.patch("time.sleep"):
            fmode_source(FREQUENCIES, **POINT, url=url)
        self.assertNotIsInstance(caught.exception, RuntimeError)

    def test_a_saved_posteriors_round_off_is_a_black_hole(self):
        bns = generator(fmode_bns)
        bns.parameter_conversion = conversion.convert_to_lal_binary_neutron_star_parameters
        random = np.random.default_rng(1)
        for hole, star in [("1", "2"), ("2", "1")] * 5:
            masses = {f"mass_{hole}": random.uniform(3, 10), f"mass_{star}": 1.4}
            row = {**ORBIT, **masses, f"lambda_{hole}": 0.0, f"lambda_{star}": random.uniform(300, 500)}
            with self.subTest(row), model_warnings() as texts:
                saved = bns.frequency_domain_strain(conversion.generate_tidal_parameters(row))
                assert_close(saved["plus"], bns.frequency_domain_strain(row)["plus"], 1e-9)
            self.assertEqual(texts, [])

    def test_no_deformability_gives_zero_likelihood_without_a_word(self):
        with model_warnings() as texts:
            nearly_a_hole = fmode_bns(FREQUENCIES, **POINT, lambda_1=0.5)
        np.testing.assert_array_equal(nearly_a_hole["plus"], fmode_nsbh(FREQUENCIES, **POINT)["plus"])
        self.assertEqual(codes(texts), ["small_deformability"])
        self.assertRaisesRegex(ValueError, "is nan", fmode_nsbh, FREQUENCIES, **dict(POINT, lambda_2=np.nan))
        beyond = "deformability_out_of_range"
        for value, code in ((0, "no_star"), (0.5, "no_star"), (-5, beyond), (9000, beyond), (1e9, beyond)):
            with model_warnings() as texts:
                self.assertIsNone(fmode_nsbh(FREQUENCIES, **dict(POINT, lambda_2=value)))
            self.assertEqual(codes(texts)[-1], code)

    def test_a_direct_models_advice_on_the_coupling_can_be_followed(self):
        point = dict(ORBIT, mass_1=1.4, mass_2=1.4, frequency_1=1700, frequency_2=1900)
        point.update(damping_time_1=0.3, damping_time_2=0.2)
        for model, given in ((fmode_nsbh_direct, ["lambda_2"]), (fmode_bns_direct, ["lambda_1", "lambda_2"])):
            direct = generator(model, coupling="tidal_deformability")
            with self.assertRaisesRegex(ApiError, "lambda_1 or lambda_2, .* in waveform_arguments"):
                direct.frequency_domain_strain(point)
            strains = []
            for deformability in (200, 400):
                direct.waveform_arguments.update(dict.fromkeys(given, deformability))
                with model_warnings() as texts:
                    strains.append(direct.frequency_domain_strain(point)["plus"])
                self.assertNotIn("unknown_option", codes(texts))
            # The strain goes as K², and so as Λ.
            assert_close(strains[1], 2 * strains[0], 1e-12)

    def test_a_generator_is_right_after_an_error_or_a_change_of_its_arguments(self):
        used, other = generator(), dict(POINT, lambda_2=600)
        used.frequency_domain_strain(POINT)
        for name, value, error in (("max_passages", 0, ApiError), ("fiducial", 1, ValueError)):
            used.waveform_arguments = {name: value}
            for _ in range(2):
                self.assertRaises(error, used.frequency_domain_strain, other)
        for arguments in ({}, {"max_passages": 2}):
            used.waveform_arguments = arguments
            for domain in ("time_domain_strain", "frequency_domain_strain"):
                expected = getattr(generator(**arguments), domain)(other)["plus"]
                np.testing.assert_array_equal(getattr(used, domain)(other)["plus"], expected)

    def test_a_parameter_that_bilby_drops_is_named(self):
        cases = [(dict(chi_1=0.5), "chi_1"), (dict(a_2=0.1, tilt_2=1), "a_2"), (dict(lambda_1=300), "lambda_1")]
        for dropped, name in cases:
            with model_warnings() as texts:
                generator().frequency_domain_strain(dict(POINT, chi_2=0, a_1=1e-17, lambda_1=3e-14))
                generator().frequency_domain_strain({**POINT, **dropped})
            self.assertEqual(codes(texts), ["ignored_parameter"])
            self.assertIn(f"does not take {name}", texts[0])

    def test_a_spin_that_the_model_cannot_take_raises(self):
        self.assertRaisesRegex(ApiError, "relativistic", fmode_nsbh_spin, FREQUENCIES, **POINT, chi_1=0.5)
        point = dict(POINT, model="relativistic")
        self.assertRaisesRegex(ApiError, "0.95", fmode_nsbh_spin, FREQUENCIES, **point, chi_1=0.99)
        self.assertRaisesRegex(ValueError, "Body 2 is a neutron star", fmode_nsbh, FREQUENCIES, **point, chi_2=0.1)
        self.assertIsNone(fmode_nsbh_spin(FREQUENCIES, **dict(point, semi_latus_rectum=9), chi_1=-0.9))

    def test_a_saved_posteriors_spin_columns_give_no_warning_unless_the_spin_is_tilted(self):
        saved = dict(POINT, semi_latus_rectum=14, chi_1=-0.3, a_1=0.3, spin_1z=-0.3, spin_1x=4e-17)
        lost = [dict(saved, a_1=0.5), dict(saved, chi_1_in_plane=0.3), dict(saved, spin_1z=0.3)]
        for point, count in ((saved, 0), *((it, 1) for it in lost)):
            with model_warnings() as texts:
                generator(fmode_nsbh_spin, model="relativistic").frequency_domain_strain(point)
            self.assertEqual(codes(texts).count("ignored_parameter"), count)

    def test_a_limit_of_the_service_is_not_unphysical_and_a_runaway_tide_is(self):
        def refusal(code, field):
            return ApiError(dict(status=422, code=code, field=field, detail=""))

        self.assertFalse(is_unphysical(refusal("evolution_too_long", "semi_latus_rectum")))
        self.assertTrue(is_unphysical(refusal("tide_too_strong", "max_passages")))


class Data(unittest.TestCase):
    def test_an_injections_snr_is_ours_in_each_detector(self):
        # The slow tide lies among the narrow lines of Virgo's curve, which bilby interpolates in another way.
        tide = dict(max_passages=3, model="relativistic")
        for options, second in (({}, ("V1", "AdV")), (dict(max_passages=100), ("V1", "AdV")), (tide, ("L1", "aLIGO"))):
            network = detectors(second=second)
            request = dict(REQUEST, **SKY, **options, distance=0.005, f_low=20, f_high=4096)
            with self.subTest(options), model_warnings():
                inject(network, generator(**options), INJECTION)
                for detector, ours in zip(network, client.snr(**request, detectors=["H1", second[0]])["detectors"]):
                    self.assertAlmostEqual(detector.meta_data["optimal_SNR"] / ours["snr"], 1, delta=1e-4)

    def test_an_injection_that_would_be_lost_or_wrapped_is_caught(self):
        network = detectors(after=0.25)
        self.assertRaisesRegex(ValueError, "post_trigger_duration=0.25", inject, network, generator(), INJECTION)
        self.assertRaisesRegex(ValueError, "outside", inject, network, generator(), dict(INJECTION, geocent_time=0))
        unstable = dict(INJECTION, semi_latus_rectum=5)
        self.assertRaisesRegex(ValueError, "unphysical", inject, network, generator(), unstable)
        self.assertFalse(network[0].frequency_domain_strain.any())
        stock = bilby.gw.detector.InterferometerList(["H1"])
        stock.set_strain_data_from_zero_noise(8192, 4, SKY["gps_time"] - 2)
        with model_warnings() as texts:
            inject(stock, generator(), dict(INJECTION, lambda_2=100))
        self.assertEqual(codes(texts), ["mode_outside_band"])

    def test_the_advice_of_inject_works_with_the_same_generator(self):
        network, fresh, used = detectors(after=0.25), detectors(after=0.25), generator()
        self.assertRaisesRegex(ValueError, "post_trigger_duration=0.25", inject, network, used, INJECTION)
        used.waveform_arguments["post_trigger_duration"] = 0.25
        inject(network, used, INJECTION)
        inject(fresh, generator(post_trigger_duration=0.25), INJECTION)
        np.testing.assert_array_equal(network[0].frequency_domain_strain, fresh[0].frequency_domain_strain)

    def test_post_trigger_duration_does_not_undo_a_plunge(self):
        # The first of these plunges right after the one passage that max_passages allows.
        for p, passages in ((8, 1), (8, 100), (9, 100)):
            point = dict(POINT, mass_2=1.273, lambda_2=549, semi_latus_rectum=p, max_passages=passages)
            with self.subTest(p=p, passages=passages), model_warnings():
                cut, whole = (fmode_nsbh(FREQUENCIES, **point, post_trigger_duration=end)["plus"] for end in (1, None))
                assert_close(cut, whole, 1e-12)

    def test_a_train_longer_than_the_data_warns_or_is_cut_at_their_end(self):
        point, request = {**POINT, **LONG_TRAIN}, {**REQUEST, **LONG_TRAIN, "max_passages": 100}
        with model_warnings() as texts:
            wrapped = generator(max_passages=100).time_domain_strain(point)["plus"]
        self.assertEqual(codes(texts), ["spectrum_wraps"])
        with model_warnings() as texts:
            cut = generator(max_passages=100, post_trigger_duration=3).time_domain_strain(point)["plus"]
        self.assertEqual(texts, [])
        expected = np.zeros(4 * 8192)
        expected[: 3 * 8192] = -client.waveform(**request, start_time=0, duration=3, sample_rate=8192).plus
        # The data's band leaves out the sharpest part of each passage's jump.
        self.assertLess(np.linalg.norm(cut - expected), 0.03 * np.linalg.norm(expected))
        self.assertGreater(np.linalg.norm(wrapped - expected), np.linalg.norm(expected))

    def test_a_model_with_no_closed_form_is_cut_too(self):
        for model in ("numerical", "relativistic"):
            arguments = dict(model=model, max_passages=100)
            with self.subTest(model), model_warnings():
                cut = generator(**arguments, post_trigger_duration=3).time_domain_strain({**POINT, **LONG_TRAIN})
                window = dict(start_time=-1, duration=4, sample_rate=8192)
                expected = np.roll(client.waveform(**{**REQUEST, **LONG_TRAIN}, **arguments, **window).cross, -8192)
                self.assertLess(np.linalg.norm(cut["cross"] + expected), 0.01 * np.linalg.norm(expected))

    def test_a_signal_that_fits_is_not_changed_by_post_trigger_duration(self):
        whole = fmode_nsbh(FREQUENCIES, **POINT)["plus"]
        np.testing.assert_array_equal(fmode_nsbh(FREQUENCIES, **POINT, post_trigger_duration=2)["plus"], whole)
        # This train plunges before the data end, though its ringing would outlast them.
        trains = [fmode_nsbh(FREQUENCIES, **POINT, max_passages=100, post_trigger_duration=end) for end in (None, 0.6)]
        np.testing.assert_array_equal(trains[0]["plus"], trains[1]["plus"])
        with model_warnings():
            sampled = fmode_source(FREQUENCIES, **POINT, post_trigger_duration=3.5)["plus"]
        assert_close(sampled, whole, 2e-4)
        for arguments in (dict(post_trigger_duration=5), dict(post_trigger_duration=2, components=["orbit"])):
            self.assertRaisesRegex(ValueError, "post_trigger_duration", fmode_nsbh, FREQUENCIES, **POINT, **arguments)


class Likelihoods(unittest.TestCase):
    def test_multiband_is_the_full_likelihood(self):
        for model, duration in ((fmode_source, 8), (fmode_nsbh, 64)):
            network, used = detectors(duration), generator(model, duration)
            inject(network, used, INJECTION)
            full = likelihood.GravitationalWaveTransient(network, generator(model, duration))
            banded = likelihood.MBGravitationalWaveTransient(network, used, 3.0)
            self.assertGreater(banded.number_of_bands, 1)
            self.assertGreater(full.log_likelihood_ratio(INJECTION), 100)
            for point in (INJECTION, dict(INJECTION, lambda_2=401), dict(INJECTION, phase=1)):
                self.assertAlmostEqual(banded.log_likelihood_ratio(point), full.log_likelihood_ratio(point), delta=0.05)

    def test_multiband_follows_a_train_that_starts_early_if_it_is_given_the_priors(self):
        priors = bilby.core.prior.PriorDict({"geocent_time": SKY["gps_time"]})
        point = dict(INJECTION, **LONG_TRAIN, luminosity_distance=0.05)
        for model in ("resummed", "relativistic"):
            arguments = dict(model=model, max_passages=100)
            network = detectors(32, after=7)
            with self.subTest(model), model_warnings():
                inject(network, generator(fmode_nsbh, 32, **arguments), point)
                full = likelihood.GravitationalWaveTransient(network, generator(fmode_nsbh, 32, **arguments))
                banded = likelihood.MBGravitationalWaveTransient(
                    network, generator(fmode_nsbh, 32, **arguments), 3.0, priors=priors
                )
                self.assertEqual(banded.durations[-1], 8)
                self.assertAlmostEqual(banded.log_likelihood_ratio(point) / full.log_likelihood_ratio(point), 1, 3)

    def test_a_result_that_names_its_service_opens_again(self):
        arguments = dict(url=client.url, model="relativistic", components=["mode"])
        full = likelihood.GravitationalWaveTransient(detectors(), generator(**arguments))
        contents = dict(priors=dict(INJECTION), search_parameter_keys=[], posterior=DataFrame([INJECTION]))
        for extension in ("json", "hdf5"):
            with tempfile.TemporaryDirectory() as folder:
                result = bilby.core.result.Result("a", folder, **contents, meta_data={"likelihood": full.meta_data})
                result.save_to_file(extension=extension)
                opened = bilby.read_in_result(f"{folder}/a_result.{extension}")
            self.assertEqual(opened.meta_data["likelihood"]["waveform_arguments"]["url"], client.url)

    def test_relative_binning_is_refused_when_it_is_set_up(self):
        for model in (fmode_source, fmode_nsbh):
            with self.assertRaisesRegex(ValueError, "Relative binning .* MBGravitationalWaveTransient"):
                likelihood.RelativeBinningGravitationalWaveTransient(detectors(), generator(model), INJECTION)
