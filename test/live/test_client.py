"""The Python client against a live service that needs a key. python.test.ts starts it."""

import contextlib
import io
import json
import multiprocessing
import pickle
import threading
import unittest
from unittest import mock

import numpy as np

from fmode_flyby import ApiError, Client, GridFailed, ModelWarning, Unreachable, __version__
from support import client, model_warnings, stand_in

SOURCE = dict(star={"preset": "SLy4"}, companion={"mass": 10}, eccentricity=0.9, semi_latus_rectum=10, inclination=1.0)
SHORT = dict(SOURCE, duration=0.05)


def peak_at(distance):
    return abs(client.waveform(**SHORT, distance=distance).plus).max()


def grid(count):
    axes = dict(eccentricity={"values": np.linspace(0.8, 0.9, count)})
    axes["semi_latus_rectum"] = dict(start=7, stop=15, count=np.int64(count))
    return client.submit_grid(stars=[SOURCE["star"]], companion={"mass": 10}, noise_curves=[{"name": "A+"}], **axes)


@contextlib.contextmanager
def scripted_server(statuses, **body):
    """A client of a stand-in that gives these statuses in turn. At 0 it hangs up."""

    def answer(_):
        status = statuses.pop(0)
        head = f"HTTP/1.0 {status}\r\nRetry-After: 7\r\nContent-Type: application/problem+json\r\n\r\n"
        text = json.dumps({"status": status, "code": "scripted", "detail": "", **(body if status == 200 else {})})
        return (head + text).encode() if status else b""

    with stand_in(answer) as url:
        yield Client(url, retries=3)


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

    def test_a_grid_from_f_min(self):
        request = dict(SOURCE, f_min=1000.25, delta_f=0.5, f_max=3000)
        expected = client.spectrum(**SOURCE, frequencies=np.arange(1000.25, 3000, 0.5))
        for spectrum in (client.spectrum(**request), *client.batch([request])):
            np.testing.assert_array_equal(spectrum.frequencies, expected.frequencies)
            np.testing.assert_allclose(spectrum.plus, expected.plus, rtol=1e-10)

    def test_passages_and_modes(self):
        request = dict(SHORT, model="harmonic", eccentricity=0.8)
        self.assertEqual(client.passages(**SHORT), client.post("/v1/passages", SHORT))
        (star,), (expected,) = client.modes(**request)["stars"], client.post("/v1/modes", request)["stars"]
        for ours, theirs in [(star, expected), (star["harmonics"], expected["harmonics"])]:
            np.testing.assert_array_equal([ours["q2"].real, ours["q2"].imag], [theirs["q2"]["re"], theirs["q2"]["im"]])
        self.assertEqual(star["q0"].tolist(), expected["q0"])

    def test_the_orbit_is_closest_at_its_pericenter(self):
        path = client.orbit(**SOURCE)
        self.assertAlmostEqual(np.hypot(path["x"], path["y"]).min(), 10 / 1.9, delta=0.05)
        self.assertEqual(path["time"].shape, path["x"].shape)

    def test_the_ringings_snr_in_cosmic_explorer_from_a_pericenter_distance(self):
        request = {**SOURCE, "detectors": ["CE"], "model": "relativistic", "companion": {"mass": 10, "spin": 0.5}}
        expected = client.post("/v1/snr", request)["ringing"]["network_snr"]
        del request["semi_latus_rectum"]
        with model_warnings():
            ringing = client.snr(**request, pericenter_distance=np.float64(10 / 1.9))["ringing"]
        self.assertAlmostEqual(ringing["network_snr"] / expected, 1, delta=1e-6)

    def test_the_package_has_the_services_version(self):
        self.assertEqual(__version__, client.get("/openapi.json")["info"]["version"])

    def test_every_method_warns_with_the_whole_message_at_the_callers_line(self):
        request = dict(SHORT, semi_latus_rectum=16, star={"mass": 1.4, "tidal_deformability": 5000})
        told = client.post("/v1/waveforms", request)["warnings"]
        self.assertGreater(len(told), 1)
        calls = [
            lambda: client.waveform(**request),
            lambda: next(client.batch([request])),
            lambda: client.download("/v1/waveforms", request, format="npy"),
            lambda: client.passages(**request),
            lambda: client.modes(**request),
        ]
        for call in calls:
            with model_warnings() as texts:
                call()
            self.assertEqual(texts, [f"{warning['code']}: {warning['message']}" for warning in told])
            with self.assertWarns(ModelWarning) as caught:
                call()
            self.assertEqual(caught.filename, __file__)
        with model_warnings():
            self.assertEqual(client.waveform(**request).warning_messages, [warning["message"] for warning in told])


class Jobs(unittest.TestCase):
    def test_wait_draws_a_bar_and_gives_arrays(self):
        with contextlib.redirect_stderr(io.StringIO()) as bar:
            result = grid(5).wait()
        self.assertEqual(bar.getvalue(), f"[{'#' * 30}] 25/25 cells\n")
        mismatch = result["panels"][0]["mismatch"]
        self.assertEqual((mismatch.shape, np.isnan(mismatch).sum()), ((5, 5), len(result["skipped"])))

    def test_a_terminal_gets_a_bar_that_moves(self):
        running = dict(status="running", progress={"done": 1, "total": 3})
        with scripted_server([200], **running) as stuck, contextlib.redirect_stderr(io.StringIO()) as bar:
            bar.isatty = lambda: True
            self.assertRaises(TimeoutError, stuck.grid("a").wait, timeout=0)
        self.assertEqual(bar.getvalue(), f"[{'#' * 10}{'.' * 20}] 1/3 cells\r")

    def test_timeout_and_cancel(self):
        job = grid(600)
        self.assertRaises(TimeoutError, job.wait, progress=False, timeout=0.1)
        client.grid(job.id).cancel()
        self.assertRaisesRegex(GridFailed, "cancelled", job.wait, progress=False)

    def test_a_deleted_job_is_gone(self):
        job = grid(2)
        job.wait(progress=False)
        job.delete()
        self.assertRaisesRegex(ApiError, "404", job.result)

    def test_wait_outlasts_an_outage_longer_than_the_retries(self):
        done = dict(progress={"done": 1, "total": 1}, eccentricity=[0.9], semi_latus_rectum=[10], panels=[])
        outage = [0] * 20 + [503] * 20
        statuses = outage + [200] + outage + [200]
        with scripted_server(statuses, **done, status="completed") as flaky, mock.patch("time.sleep"):
            self.assertEqual(flaky.grid("a").wait(progress=False)["eccentricity"], [0.9])
        self.assertEqual(statuses, [])

    def test_wait_keeps_to_its_timeout_in_an_outage_and_does_not_wait_for_a_lost_job(self):
        with scripted_server([503] * 2 + [404]) as flaky:
            self.assertRaisesRegex(TimeoutError, "503", flaky.grid("a").wait, progress=False, timeout=0.5)
            self.assertRaisesRegex(ApiError, "404", flaky.grid("a").wait, progress=False)
        over = threading.Event()
        with stand_in(lambda _: b"" if over.wait(60) else self.fail()) as silent:
            self.assertRaisesRegex(TimeoutError, "timed out", Client(silent).grid("a").wait, progress=False, timeout=0)
            over.set()


class Failures(unittest.TestCase):
    def test_errors_carry_the_problem(self):
        with self.assertRaises(ApiError) as caught:
            client.waveform(**SHORT, sample_rate=2048)
        error = pickle.loads(pickle.dumps(caught.exception))
        self.assertEqual((error.status, error.code, error.field), (422, "below_nyquist", "sample_rate"))
        self.assertRaisesRegex(ApiError, "401", Client(api_key="wrong").get, "/v1/stars")

    def test_what_json_cannot_hold_is_named(self):
        star = {"mass": np.float64("nan"), "tidal_deformability": 400}
        self.assertRaisesRegex(ValueError, "^star.mass is nan", client.waveform, **dict(SHORT, star=star))
        listed = np.array([1, np.inf])
        self.assertRaisesRegex(ValueError, "^frequencies.1 is inf", client.spectrum, **SOURCE, frequencies=listed)
        self.assertRaisesRegex(TypeError, "^components is a set", client.waveform, **SHORT, components={"mode"})

    def test_a_key_or_an_id_that_http_cannot_carry_is_refused_at_once(self):
        self.assertRaisesRegex(ValueError, "header Authorization", Client(api_key="key\n").get, "/v1/stars")
        self.assertRaisesRegex(ValueError, "path .*an id", client.grid("an id").status)

    def test_retries_wait_as_long_as_they_are_told(self):
        with scripted_server([0, 503, 429, 200]) as flaky, mock.patch("time.sleep") as sleep:
            self.assertEqual(flaky.get("/")["status"], 200)
        self.assertEqual([call.args[0] for call in sleep.call_args_list], [0, 7, 7])

    def test_a_request_that_times_out_is_sent_once(self):
        over, seen = threading.Event(), []

        def never_answer(handler):
            seen.append(handler.path)
            over.wait(60)
            return b""

        with stand_in(never_answer) as url, mock.patch("time.sleep"):
            self.assertRaisesRegex(Unreachable, "after 0.5 s.* longer timeout", Client(url, timeout=0.5).get, "/")
            over.set()
        self.assertEqual(seen, ["/"])

    def test_retries_end(self):
        with scripted_server([503] * 4 + [422] + [0] * 4) as flaky, mock.patch("time.sleep"):
            self.assertRaisesRegex(ApiError, "503", flaky.get, "/")
            self.assertRaisesRegex(ApiError, "422", flaky.get, "/")
            self.assertRaises(Unreachable, flaky.get, "/")

    def test_answers_as_proxies_frame_them(self):
        samples = np.arange(4.0).tobytes()
        about = b"X-EPOCH:-1\r\nx-delta-t: 0.5\r\nX-Warnings: a\r\n"
        chunks = b"8\r\n" + samples[:8] + b"\r\n18\r\n" + samples[8:] + b"\r\n0\r\n\r\n"
        whole = [
            b"HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200 OK\r\n%bContent-Length: 32\r\n\r\n%b" % (about, samples),
            b"HTTP/1.1 200 OK\r\n%bTransfer-Encoding: chunked\r\n\r\n%b" % (about, chunks),
            b"HTTP/1.0 200\r\n%b\r\n%b" % (about, samples),
        ]
        for answer in whole:
            with stand_in(lambda _: answer) as url, self.assertWarnsRegex(ModelWarning, "^a: "):
                waveform = Client(url, retries=0).waveform()
            self.assertEqual((list(waveform.times), list(waveform.cross)), ([-1, -0.5], [2, 3]))
        endless = [b"HTTP/1.1 200 OK\r\n" + b"a: b\r\n" * 200 + b"\r\n", b"HTTP/1.1 200 OK\r\n" + b"a" * 2**17]
        for answer in [whole[0][:-1], whole[1][:-12], whole[2][:25], b"SSH-2.0\r\n", *endless]:
            with stand_in(lambda _: answer) as url:
                self.assertRaises(Unreachable, Client(url, retries=0).waveform)
