"""The service's files, read back by NumPy and h5py. python.test.ts starts the service."""

import io
import json
import unittest

import h5py
import numpy as np

from support import client

SOURCE = dict(star={"preset": "SLy4"}, companion={"mass": 10}, eccentricity=0.9, semi_latus_rectum=10, inclination=1.0)
STRAIN = dict(SOURCE, duration=0.08, detectors=["L1", "E2"], ra=1.7, dec=0.4, gps_time=1400000000.125)


def signals():
    """Each route with its request, its JSON, and the series that its files must hold."""
    request = dict(SOURCE, duration=0.05, sample_rate=10000)
    waveform, strains = client.post("/v1/waveforms", request), client.post("/v1/strains", STRAIN)
    yield "/v1/waveforms", request, waveform, {part: waveform[part] for part in ("plus", "cross")}
    yield "/v1/strains", STRAIN, strains, {site["name"]: site["strain"] for site in strains["detectors"]}


class Files(unittest.TestCase):
    def test_columns_lose_no_digits(self):
        for path, request, answer, series in signals():
            values = list(series.values())
            expected = np.column_stack([answer["epoch"] + answer["delta_t"] * np.arange(len(values[0])), *values])
            self.assertGreater(abs(expected[:, 1:]).max(), 0)
            for format, load in [("npy", np.load), ("txt", np.loadtxt)]:
                np.testing.assert_array_equal(load(io.BytesIO(client.download(path, request, format=format))), expected)

    def test_a_spectrum_as_columns(self):
        request = dict(SOURCE, delta_f=16, f_max=4096)
        spectrum = client.spectrum(**request)
        for format, load in [("npy", np.load), ("txt", np.loadtxt)]:
            f, *parts = load(io.BytesIO(client.download("/v1/waveforms/frequency", request, format=format))).T
            np.testing.assert_array_equal(f, spectrum.frequencies)
            np.testing.assert_array_equal(parts[0] + 1j * parts[1], spectrum.plus)
            np.testing.assert_array_equal(parts[2] + 1j * parts[3], spectrum.cross)

    def test_hdf5_has_exactly_each_readers_attributes(self):
        for path, request, answer, series in signals():
            start, step = answer.get("gps_time", 0) + answer["epoch"], answer["delta_t"]
            layouts = {"gwpy": dict(x0=start, dx=step, xunit="s"), "pycbc": dict(start_time=start, delta_t=step)}
            for layout, attributes in layouts.items():
                datasets = {**series, "data": next(iter(series.values()))} if layout == "pycbc" else series
                with h5py.File(io.BytesIO(client.download(path, request, format="hdf5", layout=layout))) as file:
                    self.assertEqual(set(file), set(datasets))
                    for name, values in datasets.items():
                        named = {"name": name} if layout == "gwpy" else {}
                        self.assertEqual(dict(file[name].attrs), {**attributes, **named})
                        np.testing.assert_array_equal(file[name][:], values)
                    self.assertEqual(json.loads(file.attrs["request"]), answer["parameters"])
                    self.assertEqual(file.attrs["version"], client.get("/openapi.json")["info"]["version"])
                    self.assertEqual(file.attrs["epoch"], answer["epoch"])
