"""What the Python tests share."""

import contextlib
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import warnings
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np

from fmode_flyby import Client, ModelWarning

EXAMPLES = Path(__file__).parents[2] / "docs/examples"
STAR = {"mass": 1.4, "tidal_deformability": 400}
SOURCE = dict(star=STAR, companion={"mass": 10}, eccentricity=0.9, semi_latus_rectum=11, distance=5, inclination=0.7)
SKY = dict(ra=1.7, dec=0.4, polarization=0.2, gps_time=1400000000.123)
# SOURCE and SKY as the API names them when the star is LAL's body 2, the phase is 0.4 and ψ is 0.2.
AS_LAL = dict(SOURCE, azimuth=np.pi / 2 - 0.4 + np.pi)
SKY_AS_LAL = dict(SKY, polarization=0.2 + np.pi / 2)
# With no default, so that no test reaches a service that it did not start.
client = Client(os.environ["FMODE_FLYBY_URL"])


def assert_close(actual, expected, tolerance):
    """Sample by sample, relative to the largest."""
    actual, expected = np.asarray(actual), np.asarray(expected)
    assert actual.shape == expected.shape, (actual.shape, expected.shape)
    error = abs(actual - expected).max() / abs(expected).max()
    assert error <= tolerance, f"{error} exceeds {tolerance}"


@contextlib.contextmanager
def model_warnings(action="always"):
    """A list that holds the text of each ModelWarning once the block has ended."""
    texts = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter(action)
        yield texts
    texts.extend(str(warning.message) for warning in caught if warning.category is ModelWarning)


def codes(texts):
    return [text.split(":")[0] for text in texts]


@contextlib.contextmanager
def stand_in(answer):
    """The URL of a server that answers each request with the bytes of answer(handler), and then hangs up."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.rfile.read(int(self.headers.get("Content-Length", 0)))
            with contextlib.suppress(ConnectionError):
                self.wfile.write(answer(self))

        do_POST = do_GET

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


@contextlib.contextmanager
def examples_folder():
    """A copy of docs/examples, and a function that runs a command there, which must succeed, and gives its output."""

    def run(*command, **environment):
        path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
        environment = {**os.environ, "PATH": path, **environment}
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr[-3000:]
        return done.stdout

    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(EXAMPLES, folder, dirs_exist_ok=True)
        yield Path(folder), run
