"""Our files and series, in gwpy itself."""

import tempfile
import unittest
import warnings

import numpy as np
from astropy import units
from gwpy.frequencyseries import FrequencySeries
from gwpy.time import to_gps
from gwpy.timeseries import TimeSeries, TimeSeriesDict

from support import SKY, SOURCE, assert_close, client, codes, model_warnings

STRAIN = dict(SOURCE, **SKY, detectors=["H1", "L1"], duration=0.1)


class Gwpy(unittest.TestCase):
    def saved(self, path, request):
        file = self.enterContext(tempfile.NamedTemporaryFile(suffix=".hdf5"))
        file.write(client.download(path, request, format="hdf5"))
        file.flush()
        return file.name

    def assert_same(self, series, name, values, axis):
        self.assertEqual(series.name, name)
        np.testing.assert_array_equal(series.value, values)
        np.testing.assert_allclose(series.xindex.value, axis, rtol=1e-15, atol=1e-15)

    def test_a_waveform(self):
        waveform, file = client.waveform(**SOURCE), self.saved("/v1/waveforms", SOURCE)
        for name, converted in zip(("plus", "cross"), waveform.to_gwpy()):
            for series in (converted, TimeSeries.read(file, path=name)):
                self.assert_same(series, name, getattr(waveform, name), waveform.times)
            self.assertFalse(np.shares_memory(converted.value, getattr(waveform, name)))

    def test_a_spectrum(self):
        request = dict(SOURCE, f_min=1000.25, delta_f=0.5, f_max=3000)
        spectrum, file = client.spectrum(**request), self.saved("/v1/waveforms/frequency", request)
        for name, converted in zip(("plus", "cross"), spectrum.to_gwpy()):
            for series in (converted, FrequencySeries.read(file, path=name)):
                self.assert_same(series, name, getattr(spectrum, name), np.arange(1000.25, 3000, 0.5))
        listed = client.spectrum(**SOURCE, frequencies=[100, 1800, 1801])
        self.assert_same(listed.to_gwpy()[0], "plus", listed.plus, [100, 1800, 1801])

    def test_strains(self):
        request = dict(STRAIN, align_samples=True)
        strains = client.strains(**request)
        times = strains.gps_time + strains.epoch + np.arange(1638) / 16384
        for by_name in (strains.to_gwpy(), TimeSeriesDict.read(self.saved("/v1/strains", request))):
            self.assertEqual(list(by_name), ["H1", "L1"])
            for name, series in by_name.items():
                self.assert_same(series, name, strains.detectors[name], times)

    def test_an_injection_at_a_fractional_gps_time_lands_on_the_datas_samples(self):
        data = TimeSeries(np.zeros(2 * 16384), t0=1399999999, sample_rate=16384, name="H1")
        for model in ("resummed", "relativistic"):
            request = dict(STRAIN, model=model, align_samples=True)
            # The same samples, asked for by their times.
            window = dict(start_time=1399999999 - SKY["gps_time"], duration=2)
            with model_warnings():
                expected = client.strains(**{**STRAIN, **window}, model=model).detectors["H1"]
                from_file = TimeSeries.read(self.saved("/v1/strains", request), path="H1")
                converted = client.strains(**request).to_gwpy()["H1"]
            for strain in (converted, from_file):
                with warnings.catch_warnings():
                    # gwpy warns when it moves a series to the nearest sample.
                    warnings.simplefilter("error")
                    injected = data.inject(strain)
                inside = (strain.span[0] <= data.times.value) & (data.times.value < strain.span[1])
                assert_close(injected.value, expected * inside, 1e-9)

    def test_a_request_takes_gwpys_quantities_and_times(self):
        data = TimeSeries(np.zeros(8192), t0=1400000000, sample_rate=8192)
        star = {"mass": (1.4 * units.M_sun).to("kg"), "tidal_deformability": 400}
        given = dict(STRAIN, star=star, distance=5000 * units.kpc, dec=np.degrees(0.4) * units.deg)
        expected = client.strains(**dict(STRAIN, gps_time=1400000000), sample_rate=8192).to_gwpy()["H1"]
        for time in (data.t0, to_gps(1400000000)):
            series = client.strains(**dict(given, gps_time=time), sample_rate=data.sample_rate).to_gwpy()["H1"]
            assert_close(series.value, expected.value, 1e-10)
            self.assertEqual(series.span, expected.span)
        spectrum = client.spectrum(**SOURCE, frequencies=[1.5, 2] * units.kHz)
        self.assertEqual(list(spectrum.frequencies), [1500, 2000])
        np.testing.assert_array_equal(spectrum.plus, client.spectrum(**SOURCE, frequencies=[1500, 2000]).plus)
        for field, wanted in (("sample_rate", "converts to Hz"), ("semi_latus_rectum", "Give bare numbers")):
            with self.assertRaisesRegex(ValueError, f"{field} .*{wanted}"):
                client.waveform(**{**SOURCE, field: 9 * units.km})

    def test_strains_off_the_grid_say_so(self):
        with model_warnings() as texts:
            client.strains(**STRAIN, align_samples=True).to_gwpy()
            client.strains(**dict(STRAIN, gps_time=1400000000)).to_gwpy()
        self.assertEqual(texts, [])
        with model_warnings() as texts:
            client.strains(**STRAIN).to_gwpy()
        self.assertEqual(codes(texts), ["off_sample_grid"])
