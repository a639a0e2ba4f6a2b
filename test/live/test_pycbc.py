"""The approximant FModeFlyby, in PyCBC itself."""

import os
import subprocess
import sys
import tempfile
import unittest

import h5py
import numpy as np
from pycbc import DYN_RANGE_FAC
from pycbc.detector import Detector
from pycbc.filter import match, matched_filter, optimized_match, overlap, sigma
from pycbc.inference.models import GaussianNoise
from pycbc.inject import InjectionSet
from pycbc.io import FieldArray
from pycbc.noise import noise_from_psd
from pycbc.psd import from_numpy_arrays
from pycbc.types import TimeSeries, load_frequencyseries, load_timeseries, zeros
from pycbc.waveform import NoWaveformError, get_fd_waveform, get_fd_waveform_sequence, get_td_waveform
from pycbc.waveform import FilterBank, get_fd_waveform_from_td, get_waveform_filter_length_in_time
from pycbc.waveform.generator import FDomainCBCGenerator, FDomainDetFrameGenerator

from fmode_flyby import ApiError, Client, Unreachable
from support import AS_LAL as REQUEST
from support import SKY, SKY_AS_LAL, SOURCE, STAR, assert_close, client, codes, model_warnings, stand_in

PARAMS = dict(approximant="FModeFlyby", mass1=10, mass2=1.4, lambda2=400, eccentricity=0.9, semi_latus_rectum=11)
PARAMS.update(distance=5, inclination=0.7, coa_phase=0.4, f_lower=100)
PLACE = dict(ra=SKY["ra"], dec=SKY["dec"], polarization=SKY["polarization"], tc=SKY["gps_time"])
RATE = 16384


def td(**changes):
    return get_td_waveform(**{"delta_t": 1 / RATE, **PARAMS, **changes})


def fd(**changes):
    return get_fd_waveform(**{"delta_f": 0.25, "f_final": 4096, **PARAMS, **changes})


def psd(length, delta_f=0.25):
    """The service's aLIGO curve, held level above its end."""
    curve = client.get("/v1/noise-curves/aLIGO")
    frequency, asd = np.array([*curve["frequency"], 1e5]), np.array([*curve["asd"], curve["asd"][-1]])
    return from_numpy_arrays(frequency, asd**2, length, delta_f, 20)


def injected(rate=RATE, **changes):
    """Eight seconds of H1 with no noise, to which PyCBC has added the source."""
    data = TimeSeries(zeros(8 * rate), delta_t=1 / rate, epoch=1399999996)
    with tempfile.TemporaryDirectory() as folder:
        file = f"{folder}/injection.hdf"
        InjectionSet.write(file, FieldArray.from_kwargs(**PLACE), static_args={**PARAMS, **changes})
        InjectionSet(file).apply(data, "H1")
    return data


class Generators(unittest.TestCase):
    def test_both_domains_are_minus_the_apis(self):
        waveform, spectrum = client.waveform(**REQUEST), client.spectrum(**REQUEST, delta_f=0.25, f_max=4096)
        for ours, theirs in zip((waveform.plus, waveform.cross), td(duration=3, taper="start", unknown=1, f_lower=64)):
            np.testing.assert_array_equal(theirs.numpy(), np.concatenate([np.zeros(RATE // 16), -ours]))
            self.assertAlmostEqual(float(theirs.start_time), waveform.epoch - 1 / 16, delta=1e-9)
        for ours, theirs in zip((spectrum.plus, spectrum.cross), fd(f_lower=99.9)):
            assert_close(theirs.numpy(), -ours * (spectrum.frequencies >= 100), 1e-12)
            self.assertEqual((theirs.delta_f, float(theirs.epoch), theirs[399]), (0.25, 0, 0))
        self.assertEqual(fd(f_final=0)[0].sample_frequencies[-1], 8192)

    def test_the_domains_agree_in_amplitude_and_phase(self):
        # What is left is the error of summing samples across a jump, which falls as delta_t.
        cases = [
            (dict(window_duration=4), 2e-4),
            (dict(max_passages=100), 2e-3),
            (dict(mass1=1.3, lambda1=600, semi_latus_rectum=18, window_duration=4), 2e-4),
            (dict(model="numerical", window_duration=4), 2e-4),
            (dict(model="relativistic", max_passages=3), 5e-4),
            (dict(model="relativistic", eccentricity=1.2, semi_latus_rectum=14, window_duration=4), 2e-4),
            (dict(model="relativistic", semi_latus_rectum=10, max_passages=100), 5e-4),
        ]
        for changes, tolerance in cases:
            with self.subTest(changes), model_warnings():
                for series, spectrum in zip(td(**{"delta_t": 2**-16, **changes}), fd(**changes)):
                    f = spectrum.sample_frequencies.numpy()
                    transform = series.to_frequencyseries(delta_f=spectrum.delta_f).numpy()[: len(f)]
                    shifted = transform * np.exp(-2j * np.pi * f * float(series.start_time))
                    assert_close(shifted[f >= 1000], spectrum.numpy()[f >= 1000], tolerance)

    def test_a_sequence_is_the_grid_at_those_points(self):
        unbound = dict(model="relativistic", eccentricity=1.2, semi_latus_rectum=14)
        for changes, tolerance in (({}, 1e-11), (unbound, 1e-6)):
            # The list holds the line of each: the receding star's is at 1648.5 Hz.
            for bins in ([7400, 500, 6594, 7001], np.arange(4000, 9000, 8)):
                with model_warnings() as texts:
                    sequence = get_fd_waveform_sequence(**{**PARAMS, **changes}, sample_points=np.array(bins) / 4)
                self.assertEqual(texts, [])
                for picked, spectrum in zip(sequence, fd(**changes)):
                    assert_close(picked.numpy(), spectrum.numpy()[bins], tolerance)

    def test_each_way_to_give_the_stars_and_options(self):
        direct = {"mass": 1.4, "frequency": 1900, "damping_time": 0.2}
        coupled = {"coupling": "tidal_deformability"}
        cases = [
            (dict(mass1=1.4, lambda1=400, mass2=10, lambda2=0), dict(azimuth=np.pi / 2 - 0.4)),
            (dict(lambda2=None, frequency2=1900, damping_time2=0.2), dict(star=direct)),
            (dict(lambda2=None, eos2=b"APR4"), dict(star={"mass": 1.4, "eos": "APR4"})),
            (dict(mass1=1.4, lambda1=400, **coupled), dict(star={**STAR, **coupled}, companion={**STAR, **coupled})),
            (
                dict(radiation_reaction="False", max_passages=np.float64(2), components="mode, orbit"),
                dict(radiation_reaction=False, max_passages=2, components=["mode", "orbit"]),
            ),
        ]
        for params, fields in cases:
            with self.subTest(params), model_warnings():
                expected = -client.waveform(**{**REQUEST, **fields}, start_time=-0.005, duration=0.2).cross
                np.testing.assert_array_equal(td(**params, window_start=-0.005, window_duration=0.2)[1], expected)

    def test_the_holes_spin_reaches_the_model_from_either_place(self):
        request = dict(REQUEST, model="relativistic", companion={"mass": 10, "spin": 0.6}, delta_f=0.25, f_max=4096)
        swapped = dict(mass1=1.4, lambda1=400, mass2=10, lambda2=0, spin2z=0.6, coa_phase=0.4 + np.pi)
        for changes in (dict(spin1z=0.6), swapped):
            with model_warnings() as texts:
                assert_close(fd(**changes, model="relativistic", f_lower=0)[1], -client.spectrum(**request).cross, 1e-9)
            self.assertNotIn("ignored_parameter", codes(texts))

    def test_pericenter_distance_stands_in_for_the_semi_latus_rectum(self):
        assert_close(fd(semi_latus_rectum=None, pericenter_distance=11 / 1.9)[0], fd()[0], 1e-10)
        self.assertRaises(NoWaveformError, fd, semi_latus_rectum=None, pericenter_distance=3)
        self.assertRaisesRegex(ApiError, "pericenter_distance", fd, pericenter_distance=6)

    def test_a_series_has_no_step_above_f_lower(self):
        hyperbola = dict(model="relativistic", eccentricity=2.5, semi_latus_rectum=38, components=["orbit"])
        cases = [
            hyperbola,
            dict(hyperbola, eccentricity=1, semi_latus_rectum=30, components=["mode", "orbit"]),
            dict(eccentricity=0.9, semi_latus_rectum=14, components=["mode", "orbit"]),
            dict(model="numerical", eccentricity=0.99, semi_latus_rectum=40),
        ]
        for fields, f_lower in [(hyperbola, 1000), *((fields, 20) for fields in cases)]:
            changes = dict(fields, mass1=2.5, f_lower=f_lower)
            with self.subTest(changes):
                with model_warnings() as texts:
                    series = td(**changes)
                self.assertNotIn("abrupt_edge", codes(texts))
                self.assertEqual([it[0] for it in series], [0, 0])
                request = dict(REQUEST, **SKY, **fields, companion={"mass": 2.5}, f_low=f_lower, f_high=4000)
                expected = client.post("/v1/snr", dict(request, detectors=["H1"]))["network_snr"]
                f_plus, f_cross = Detector("H1").antenna_pattern(*PLACE.values())
                strain = (f_plus * series[0] + f_cross * series[1]).to_frequencyseries(delta_f=0.25)
                self.assertAlmostEqual(sigma(strain, psd(len(strain)), f_lower, 4000) / expected, 1, delta=0.01)

    def test_the_slow_strain_does_not_jump_where_a_window_or_a_model_starts(self):
        for changes, until in ((dict(model="numerical"), -0.008), (dict(components="orbit"), -0.03)):
            with self.subTest(changes), model_warnings():
                series = td(**changes, f_lower=20)[0]
                slow = series.numpy()[series.sample_times.numpy() < until]
                self.assertLess(abs(np.diff(slow)).max(), 0.05 * abs(slow).max())

    def test_the_filters_length_is_that_of_the_series(self):
        for changes in ({}, dict(max_passages=100, f_lower=20), dict(model="relativistic", max_passages=2)):
            with self.subTest(changes), model_warnings():
                length = get_waveform_filter_length_in_time(**{**PARAMS, **changes})
                self.assertAlmostEqual(length, td(**changes)[0].duration, delta=3 / RATE)

    def test_pycbc_can_make_the_spectrum_from_the_series(self):
        for changes in (dict(model="numerical", f_lower=1000), dict(max_passages=3, f_lower=20)):
            with self.subTest(changes), model_warnings():
                made = get_fd_waveform_from_td(**{**PARAMS, **changes}, delta_f=0.25)
                for ours, theirs in zip(fd(**changes), made):
                    # The series ends after five damping times, at 0.7% of its amplitude.
                    assert_close(theirs.numpy()[4000:12000], ours.numpy()[4000:12000], 0.01)


class Failures(unittest.TestCase):
    def test_only_an_unphysical_point_means_zero_likelihood(self):
        for generate in (td, fd):
            for changes in (dict(semi_latus_rectum=5), dict(lambda2=0), dict(eccentricity=1.2), dict(distance=0)):
                with model_warnings():
                    self.assertRaises(NoWaveformError, generate, **changes)
            self.assertRaisesRegex(ValueError, "needs a star", generate, lambda2=None)
            self.assertRaisesRegex(ValueError, "needs an eccentricity", generate, eccentricity=0)
            self.assertRaisesRegex(ValueError, "semi_latus_rectum", generate, semi_latus_rectum=None)
            self.assertRaisesRegex(ApiError, "damping_time", generate, lambda2=None, frequency2=1900)
            self.assertRaisesRegex(ApiError, "model", generate, model="resumed")
        self.assertRaises(NoWaveformError, fd, f_final=50)
        self.assertRaisesRegex(ApiError, "below_nyquist.* sample_rate is 1/delta_t", td, delta_t=1 / 2048)
        with stand_in(lambda _: b"") as url:
            generator = FDomainCBCGenerator(**PARAMS, delta_f=1, client=Client(url, retries=0))
            self.assertRaises(Unreachable, generator.generate)

    def test_a_misspelt_option_is_named_and_a_tables_other_columns_are_not(self):
        for name, meant in (("max_passage", "max_passages"), ("Model", "model"), ("lambda_1", "lambda1")):
            for generate in (td, fd):
                with model_warnings() as texts:
                    generate(**{name: 100})
                self.assertRegex("".join(texts), f"^unknown_option: {name} .* Did you mean {meant}")
        columns = ("template_hash", "template_duration", "return_hc", "lambda_tilde", "start_time", "lambda_2")
        with model_warnings() as texts:
            fd(**PLACE, **dict.fromkeys(columns, 1))
        self.assertEqual(texts, [])

    def test_a_spin_is_not_ignored_silently(self):
        relativistic = dict(model="relativistic", semi_latus_rectum=14)
        for name, changes in (("spin1z", {}), *((name, relativistic) for name in ("spin2z", "spin1x", "spin1_a"))):
            with model_warnings() as texts:
                self.assertTrue(fd(**changes, **{name: 0.5})[0] == fd(**changes)[0])
            self.assertRegex(texts[0], f"^ignored_parameter: FModeFlyby ignores {name}.* model=relativistic")
        self.assertRaisesRegex(ApiError, "0.95.* spin is spin1z or spin2z", fd, **relativistic, spin1z=0.99)

    def test_pycbc_imports_whatever_the_settings_and_starts_no_service(self):
        program = (
            "import fmode_flyby.pycbc, pycbc.waveform as w; assert 'FModeFlyby' in w.td_approximants()\n"
            "assert w.get_waveform_filter_length_in_time('FModeFlyby', f_lower=9000) == 0"
        )
        broken = dict(os.environ, FMODE_FLYBY_URL="no url", FMODE_FLYBY_COMMAND="'absent")
        subprocess.run([sys.executable, "-c", program], env=broken, check=True)


class Filters(unittest.TestCase):
    def test_sigma_is_our_snr(self):
        for options in ({}, dict(max_passages=100), dict(max_passages=3, model="relativistic")):
            with model_warnings():
                ours = client.snr(**REQUEST, **SKY, **options, detectors=["H1"], f_low=100, f_high=4000)["network_snr"]
                plus, cross = fd(**options)
            f_plus, f_cross = Detector("H1").antenna_pattern(*PLACE.values())
            theirs = sigma(f_plus * plus + f_cross * cross, psd(len(plus)), 100, 4000)
            # PyCBC's sidereal time is approximate.
            self.assertAlmostEqual(theirs / ours, 1, delta=3e-4)

    def test_match_is_ours(self):
        window, band = dict(start_time=-0.25, duration=4), dict(low_frequency_cutoff=100, high_frequency_cutoff=4000)
        sides = {"a": dict(REQUEST, **window), "b": dict(REQUEST, **window, star=dict(STAR, tidal_deformability=401))}
        # Ours is the continuous signal's match. Samples come near it if the first jump falls midway between two.
        rate = 2**17
        sampling = dict(window_start=-0.25 + 0.5 / rate, window_duration=4, delta_t=1 / rate)
        with model_warnings():
            waveforms = {name: {"waveform": request} for name, request in sides.items()}
            ours = client.match(**waveforms, noise_curve={"name": "aLIGO"}, f_low=100, f_high=4000)["match"]
            series = [td(lambda2=it, **sampling)[0] for it in (400, 401)]
        spectra = [fd(lambda2=it)[0] for it in (400, 401)]
        self.assertTrue(0.5 < ours < 0.95)
        self.assertAlmostEqual(optimized_match(*spectra, psd(RATE + 1), **band)[0], ours, delta=1e-7)
        self.assertAlmostEqual(match(*series, psd(2 * rate + 1), **band)[0], ours, delta=1e-5)

    def test_the_detector_frame_generator_gives_our_strain(self):
        start = 1399999999
        generator = FDomainDetFrameGenerator(
            FDomainCBCGenerator, start, detectors=["L1"], delta_f=0.25, f_final=RATE / 2, **PARAMS, **PLACE
        )
        window = dict(start_time=start - SKY["gps_time"], duration=4, sample_rate=65536)
        with model_warnings():
            strain = client.strains(**REQUEST, **SKY_AS_LAL, **window, detectors=["L1"]).to_pycbc()["L1"]
        # PyCBC's sidereal time differs from LAL's, and its arrival time is one double, which resolves 2e-7 s.
        (site,) = client.post("/v1/strains", dict(REQUEST, **SKY, duration=0.01, detectors=["L1"]))["detectors"]
        late = Detector("L1").arrival_time(PLACE["tc"], PLACE["ra"], PLACE["dec"]) - PLACE["tc"] - site["delay"]
        self.assertLess(abs(late), 3e-6)
        ours = strain.to_frequencyseries().numpy()[4000:9000] * np.exp(-2j * np.pi * np.arange(1000, 2250, 0.25) * late)
        assert_close(generator.generate()["L1"].numpy()[4000:9000], ours, 3e-4)

    def test_a_samplers_likelihood_peaks_at_the_truth_and_is_zero_at_an_unphysical_point(self):
        near, noise = dict(PARAMS, **PLACE, distance=0.004), {"H1": psd(RATE + 1)}
        frame = FDomainDetFrameGenerator(FDomainCBCGenerator, 1399999999, detectors=["H1"], delta_f=0.25, **near)
        data = {"H1": frame.generate()["H1"][: RATE + 1]}
        varied = ("lambda2", "semi_latus_rectum")
        fixed = {name: value for name, value in near.items() if name not in varied}
        model = GaussianNoise(varied, data, {"H1": 100}, noise, {"H1": 4000}, static_params=fixed)

        def log_ratio(*values):
            model.update(**dict(zip(varied, values)))
            return model.loglr

        self.assertAlmostEqual(log_ratio(400, 11) / sigma(data["H1"], noise["H1"], 100, 4000) ** 2, 0.5, delta=1e-9)
        self.assertLess(log_ratio(401, 11), 0.9 * log_ratio(400, 11))
        self.assertEqual(log_ratio(400, 5), -np.inf)

    def test_an_injection_that_ends_in_a_plunge_overlaps_its_template(self):
        cases = [
            (8192, {}),
            (RATE, dict(semi_latus_rectum=10, f_lower=100)),
            (RATE, dict(spin1z=0.7, semi_latus_rectum=9)),
            (RATE, dict(spin1z=-0.5, semi_latus_rectum=13, components="mode,orbit")),
            (RATE, dict(components="mode,orbit", f_lower=20)),
            (8192, dict(mass1=1.4, lambda1=400, semi_latus_rectum=18)),
        ]
        for rate, changes in cases:
            source = {**PARAMS, "model": "relativistic", "max_passages": 100, "f_lower": 1000, **changes}
            with self.subTest(changes, rate=rate), model_warnings():
                data = injected(rate, **source).to_frequencyseries()
                options = dict(source, **PLACE, detectors=["H1"], delta_f=1 / 8, f_final=rate / 2)
                template = FDomainDetFrameGenerator(FDomainCBCGenerator, 1399999996, **options).generate()["H1"]
                self.assertGreater(overlap(data, template, psd(len(data), 1 / 8), source["f_lower"], 4000), 0.999)

    def test_a_banks_template_finds_an_injection(self):
        noise = psd(4 * RATE + 1, 1 / 8)
        expected = client.snr(**dict(REQUEST, distance=0.004), **SKY, detectors=["H1"], f_high=4000)["network_snr"]
        self.assertGreater(expected, 15)
        names = ("mass1", "mass2", "lambda2", "eccentricity", "semi_latus_rectum", "f_lower")
        with tempfile.TemporaryDirectory() as folder:
            with h5py.File(f"{folder}/bank.hdf", "w") as file:
                file.update({name: [float(PARAMS.get(name, 0))] for name in (*names, "spin1z", "spin2z")})
                file.attrs["parameters"] = list(file)
            options = dict(approximant="FModeFlyby", low_frequency_cutoff=1000.0, max_template_length=4)
            template = FilterBank(f"{folder}/bank.hdf", len(noise), 1 / 8, np.complex64, **options)[0]
        face_on = fd(distance=1, inclination=0, coa_phase=0, delta_f=1 / 8, f_lower=1000, f_final=RATE / 2)[0]
        assert_close(template.numpy(), face_on.numpy() * DYN_RANGE_FAC, 1e-6)
        self.assertAlmostEqual(template.length_in_time, td(f_lower=1000)[0].duration, delta=3 / RATE)

        def loudest(data):
            # A search works in single precision, with the strain scaled as the template is.
            scaled = (data * DYN_RANGE_FAC).astype(np.float32), (noise * DYN_RANGE_FAC**2).astype(np.float32)
            snr = matched_filter(template, *scaled, 1000, 4000).crop(1, 2)
            value, index = snr.abs_max_loc()
            return value, snr.sample_times[index]

        data = TimeSeries(noise_from_psd(8 * RATE, 1 / RATE, noise, seed=1), epoch=1399999996)
        self.assertLess(loudest(data)[0], 6)
        value, time = loudest(data + injected(distance=0.004))
        self.assertAlmostEqual(value, expected, delta=3)
        # A ring-down's start is placed to about τ/SNR², which is a millisecond here.
        self.assertAlmostEqual(time, SKY["gps_time"] + Detector("H1").time_delay_from_earth_center(1.7, 0.4, time), 2)


class Series(unittest.TestCase):
    def test_pycbc_reads_our_files_as_to_pycbc_gives_them(self):
        strain = dict(SOURCE, **SKY, detectors=["H1", "V1"], duration=0.1, align_samples=True)
        band = dict(SOURCE, delta_f=0.5, f_max=4096)
        cases = [
            ("/v1/waveforms", SOURCE, load_timeseries, "cross", client.waveform(**SOURCE).to_pycbc()[1]),
            ("/v1/strains", strain, load_timeseries, "V1", client.strains(**strain).to_pycbc()["V1"]),
            ("/v1/waveforms/frequency", band, load_frequencyseries, "cross", client.spectrum(**band).to_pycbc()[1]),
        ]
        for path, request, load, group, expected in cases:
            with self.subTest(path), tempfile.NamedTemporaryFile(suffix=".hdf") as file:
                file.write(client.download(path, request, format="hdf5", layout="pycbc"))
                file.flush()
                self.assertGreater(abs(expected).max(), 0)
                # PyCBC's equality takes in the step and the epoch.
                self.assertTrue(load(file.name, group=group) == expected)

    def test_a_spectrum_off_pycbcs_grid_is_refused(self):
        for fields in (dict(frequencies=[1800, 1900]), dict(f_min=1000.1, delta_f=0.5, f_max=4096)):
            self.assertRaisesRegex(ValueError, "grid from 0 Hz", client.spectrum(**SOURCE, **fields).to_pycbc)
