"""The Python client against a live service that needs a key. python.test.ts starts it."""

import contextlib
import io
import json
import multiprocessing
import pickle
import threading
import unittest
from http.server import BaseHTTPRequestHandler, HTTPServer
from unittest import mock

import numpy as np

from fmode_flyby import ApiError, Client, GridFailed, ModelWarning, Unreachable
from fmode_flyby.bilby import fmode_source

SOURCE = dict(star={"preset": "SLy4"}, companion={"mass": 10}, eccentricity=0.9, semi_latus_rectum=10, inclination=1.0)
SHORT = dict(SOURCE, duration=0.05)
POINT = dict(
    mass_1=10, mass_2=1.4, lambda_2=400, eccentricity=0.9, semi_latus_rectum=11, luminosity_distance=5, theta_jn=0.7
)
client = Client()


def peak_at(distance):
    return abs(client.waveform(**SHORT, distance=distance).plus).max()


def grid(count):
    axes = dict(eccentricity={"values": np.linspace(0.8, 0.9, count)})
    axes["semi_latus_rectum"] = dict(start=7, stop=15, count=np.int64(count))
    return client.submit_grid(stars=[SOURCE["star"]], companion={"mass": 10}, noise_curves=[{"name": "A+"}], **axes)


@contextlib.contextmanager
def scripted_server(statuses):
    """A client of a stand-in that gives these statuses in turn. At 0 it hangs up."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            status = statuses.pop(0)
            if status:
                self.send_response_only(status)
                self.send_header("Retry-After", "7")
                self.send_header("Content-Type", "application/problem+json")
                self.end_headers()
                self.wfile.write(json.dumps({"status": status, "code": "scripted", "detail": ""}).encode())

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield Client(f"http://127.0.0.1:{server.server_port}", retries=3)
        finally:
            server.shutdown()


class Arrays(unittest.TestCase):
    def test_arrays_equal_the_json_and_share_a_connection(self):
        answer = client.post("/v1/waveforms", SHORT)
        socket = client._transport.kept_connection().sock
        waveform = client.waveform(**SHORT)
        np.testing.assert_array_equal([waveform.plus, waveform.cross], [answer["plus"], answer["cross"]])
        self.assertEqual((waveform.times[0], waveform.delta_t), (answer["epoch"], answer["delta_t"]))
        self.assertTrue(waveform.plus.flags.writeable)
        self.assertIsNotNone(socket)
        self.assertIs(client._transport.kept_connection().sock, socket)

    def test_strains_by_name(self):
        request = dict(SHORT, detectors=["V1", "H1"], ra=1, dec=0.5, gps_time=1e9)
        expected = client.post("/v1/strains", request)["detectors"][1]["strain"]
        np.testing.assert_array_equal(client.strains(**request).detectors["H1"], expected)

    def test_a_batch_keeps_order_across_calls_and_errors(self):
        listed = dict(SOURCE, frequencies=np.array([1865.0, 100.0]))
        first, bad, last = client.batch(iter([SHORT, dict(SHORT, semi_latus_rectum=5), listed]), size=2)
        np.testing.assert_array_equal(first.cross, client.waveform(**SHORT).cross)
        self.assertEqual((type(bad), bad.field), (ApiError, "semi_latus_rectum"))
        np.testing.assert_array_equal(last.plus, client.spectrum(**listed).plus)
        np.testing.assert_array_equal(last.frequencies, [1865, 100])

    def test_forked_and_pickled(self):
        near = peak_at(1)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            np.testing.assert_allclose(pool.map(peak_at, range(1, 41)), near / np.arange(1, 41), rtol=1e-12)
        self.assertEqual(len(pickle.loads(pickle.dumps(client)).waveform(**SHORT).plus), 819)

    def test_a_warning_is_raised(self):
        with self.assertWarnsRegex(ModelWarning, "outside_validated_range"):
            client.waveform(**dict(SHORT, semi_latus_rectum=20))


class Jobs(unittest.TestCase):
    def test_wait_draws_a_bar_and_gives_arrays(self):
        with contextlib.redirect_stderr(io.StringIO()) as bar:
            result = grid(5).wait()
        self.assertTrue(bar.getvalue().endswith("#] 25/25 cells\n"))
        mismatch = result["panels"][0]["mismatch"]
        self.assertEqual((mismatch.shape, np.isnan(mismatch).sum()), ((5, 5), len(result["skipped"])))

    def test_timeout_and_cancel(self):
        job = grid(600)
        self.assertRaises(TimeoutError, job.wait, progress=False, timeout=0.1)
        client.grid(job.id).cancel()
        self.assertRaisesRegex(GridFailed, "cancelled", job.wait, progress=False)


class Failures(unittest.TestCase):
    def test_errors_carry_the_problem(self):
        with self.assertRaises(ApiError) as caught:
            client.waveform(**SHORT, sample_rate=2048)
        error = pickle.loads(pickle.dumps(caught.exception))
        self.assertEqual((error.status, error.code, error.field), (422, "below_nyquist", "sample_rate"))
        self.assertRaisesRegex(ApiError, "401", Client(api_key="wrong").get, "/v1/stars")

    def test_retries_wait_as_long_as_they_are_told(self):
        with scripted_server([0, 503, 429, 200]) as flaky, mock.patch("time.sleep") as sleep:
            self.assertEqual(flaky.get("/")["status"], 200)
        self.assertEqual([call.args[0] for call in sleep.call_args_list], [0, 7, 7])

    def test_retries_end(self):
        with scripted_server([503] * 4 + [422] + [0] * 4) as flaky, mock.patch("time.sleep"):
            self.assertRaisesRegex(ApiError, "503", flaky.get, "/")
            self.assertRaisesRegex(ApiError, "422", flaky.get, "/")
            self.assertRaises(Unreachable, flaky.get, "/")


class Bilby(unittest.TestCase):
    frequencies = np.linspace(0, 4096, 4 * 4096 + 1)

    def test_it_is_the_transform_of_the_waveform_with_lals_phase(self):
        model = fmode_source(self.frequencies, **POINT, phase=0.4, reference_frequency=50)
        self.assertEqual(list(model), ["plus", "cross"])
        request = dict(star={"mass": 1.4, "tidal_deformability": 400}, companion={"mass": 10}, eccentricity=0.9)
        request.update(semi_latus_rectum=11, distance=5, inclination=0.7, azimuth=np.pi / 2 - 0.4)
        waveform = client.waveform(**request, start_time=0, duration=4, sample_rate=65536)
        for part in model:
            expected = np.fft.rfft(getattr(waveform, part))[: len(self.frequencies)] * waveform.delta_t
            self.assertLess(abs(model[part] - expected).max(), 2e-4 * abs(expected).max())
        uneven = fmode_source(self.frequencies[[5, 7400, 7000]], **POINT, phase=0.4)
        np.testing.assert_array_equal(uneven["cross"], model["cross"][[5, 7400, 7000]])

    def test_only_an_unphysical_point_gives_none(self):
        for change in [{"semi_latus_rectum": 6}, {"lambda_2": 0}, {"eccentricity": 1}]:
            self.assertIsNone(fmode_source(self.frequencies, **{**POINT, **change}, phase=0))
        self.assertRaises(ApiError, fmode_source, self.frequencies, **POINT, phase=0, max_passages=0)
        with mock.patch("http.client.HTTPConnection.request", side_effect=ConnectionRefusedError):
            with self.assertRaises(Unreachable) as caught:
                fmode_source(self.frequencies, **POINT, phase=0, client=Client(retries=0))
        self.assertNotIsInstance(caught.exception, RuntimeError)
