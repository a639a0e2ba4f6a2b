"""Client.local() and the plugins' choice of service, each in an interpreter of its own."""

import json
import os
import signal
import socket
import subprocess
import sys
import tempfile
import textwrap
import time
import unittest
from pathlib import Path

from fmode_flyby import __version__
from support import SOURCE, stand_in

OUR_SERVICE = os.environ["FMODE_FLYBY_URL"]
PRELUDE = f"""
import multiprocessing, os, pickle, signal, sys, time
import fmode_flyby.client, fmode_flyby.local
from fmode_flyby import ApiError, Client, NoService, Unreachable
from fmode_flyby.bilby import fmode_nsbh

# No test may reach whatever holds this machine's real default port.
fmode_flyby.client.DEFAULT_URL = os.environ["TEST_DEFAULT_URL"]
# Only a test that asks for it has a bundled service.
fmode_flyby.local.bundled_command = lambda: None

def peak(client):
    return abs(client.waveform(**{SOURCE}, duration=0.02).plus).max(), client.url

def plugin(distance=1):
    return abs(fmode_nsbh([1700, 1800], 10, 1.4, 400, 0.9, 11, distance, 0.7, 0)["plus"][0]) * distance

def service_pid():
    return fmode_flyby.local._started[-1].pid

def submit(client, count):
    axes = dict(start=0.8, stop=0.9, count=count), dict(start=10, stop=15, count=count)
    return client.submit_grid(stars=[dict(preset="SLy4")], companion=dict(mass=10), noise_curves=[dict(name="A+")],
                              eccentricity=axes[0], semi_latus_rectum=axes[1])

if __name__ == "__main__":
"""
FAILING_SERVICE = """
import http.server, os, sys, threading

class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        print("the cause of", self.path, file=sys.stderr, flush=True)
        os._exit(3) if self.path == "/die" else self.send_error(500)

server = http.server.HTTPServer(("127.0.0.1", 0), Handler)
print('{"url": "http://127.0.0.1:%d"}' % server.server_port, flush=True)
threading.Thread(target=server.serve_forever, daemon=True).start()
sys.stdin.read()
"""


def services_in(folder):
    """The ids of the live processes that were started as a service in this folder."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if b"--child" in (process / "cmdline").read_bytes() and (process / "cwd").readlink() == folder:
                found.append(int(process.name))
        except OSError:
            pass
    return found


class Interpreters(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory())).resolve()
        self.temporary = self.folder / "tmp"
        self.temporary.mkdir()
        # A port that is this test's own, and refuses connections.
        closed = self.enterContext(socket.socket())
        closed.bind(("127.0.0.1", 0))
        self.environment = {
            **{name: os.environ[name] for name in ("PATH", "PYTHONPATH", "FMODE_FLYBY_COMMAND")},
            "TMPDIR": str(self.temporary),
            "TEST_DEFAULT_URL": f"http://127.0.0.1:{closed.getsockname()[1]}",
        }

    def start(self, program, **environment):
        (self.folder / "program.py").write_text(PRELUDE + textwrap.indent(textwrap.dedent(program), "    "))
        command = [sys.executable, "-W", "error::ResourceWarning:subprocess", "program.py"]
        options = dict(cwd=self.folder, text=True, stdout=subprocess.PIPE, start_new_session=True)
        child = self.enterContext(subprocess.Popen(command, env={**self.environment, **environment}, **options))
        self.addCleanup(child.kill)
        return child

    def output(self, program, **environment):
        child = self.start(program, **environment)
        printed = child.communicate(timeout=120)[0].strip()
        self.assertEqual(child.returncode, 0, printed)
        return printed

    def assert_nothing_is_left(self, within=0):
        end = time.monotonic() + within
        while services_in(self.folder) and time.monotonic() < end:
            time.sleep(0.05)
        self.assertEqual(services_in(self.folder), [])
        self.assertEqual(list(self.temporary.iterdir()), [])
        self.assertEqual({path.name for path in self.folder.iterdir()} - {"__pycache__"}, {"tmp", "program.py"})


class Local(Interpreters):
    def test_it_runs_a_grid_apart_from_any_other_service_and_ends_with_the_interpreter(self):
        program = """
            client = Client.local()
            print(submit(client, 2).wait(progress=False)["panels"][0]["mismatch"].shape)
            print(Client.local().url == client.url != os.environ["FMODE_FLYBY_URL"])
        """
        others = dict(FMODE_FLYBY_URL=OUR_SERVICE, API_KEYS="k", DATA_DIR="theirs", LOG_LEVEL="DEBUG", PORT="x")
        self.assertEqual(self.output(program, **others, WORKER_THREADS="0"), "(2, 2)\nTrue")
        self.assert_nothing_is_left()

    def test_pools_share_it_and_their_workers_do_not_end_it(self):
        program = """
            client = Client.local()
            expected = peak(client)
            for method in ("fork", "spawn", "forkserver"):
                with multiprocessing.get_context(method).Pool(2) as pool:
                    assert pool.map(peak, [client] * 6) == [expected] * 6, method
            if os.fork() == 0:
                sys.exit(peak(Client.local()) != expected)
            assert os.wait()[1] == 0
            assert peak(pickle.loads(pickle.dumps(client))) == peak(client) == expected
        """
        self.output(program)
        self.assert_nothing_is_left()

    def test_a_killed_interpreter_leaves_nothing_though_its_forked_child_lives_on(self):
        child = self.start("""
            submit(Client.local(), 300).status(wait=1)
            if os.fork():
                print(flush=True)
            time.sleep(100)
        """)
        child.stdout.readline()
        self.addCleanup(os.killpg, child.pid, signal.SIGKILL)
        self.assertEqual(len(services_in(self.folder)), 1)
        child.kill()
        self.assert_nothing_is_left(within=40)

    def test_it_outlives_ctrl_c_and_is_replaced_if_it_dies(self):
        self.output("""
            client = Client.local()
            before = peak(client)
            try:
                os.killpg(0, signal.SIGINT)
                time.sleep(10)
            except KeyboardInterrupt:
                time.sleep(0.5)
            assert peak(client) == before
            killed = service_pid()
            os.kill(killed, signal.SIGKILL)
            assert peak(client)[0] == before[0] and service_pid() != killed
        """)

    def test_a_job_that_died_with_its_service_says_so(self):
        printed = self.output("""
            job = submit(Client.local(), 300)
            os.kill(service_pid(), signal.SIGKILL)
            for call in (job.status, job.result, job.wait):
                try:
                    call()
                except NoService as error:
                    print(error)
        """)
        self.assertEqual(printed.count("The local service ended by signal 9."), 3)
        self.assertEqual(printed.count("Submit it again"), 3)

    def test_a_failure_of_the_service_comes_with_its_log(self):
        (self.folder / "failing.py").write_text(FAILING_SERVICE)
        program = """
            for path in ("/fail", "/die"):
                try:
                    Client.local(retries=1).get(path)
                except (ApiError, Unreachable) as error:
                    print(type(error).__name__, repr(str(error)))
        """
        failed, died = self.output(program, FMODE_FLYBY_COMMAND=f"{sys.executable} failing.py").splitlines()
        self.assertRegex(failed, "^ApiError .500 .* log ends:.*the cause of /fail")
        self.assertRegex(died, "^Unreachable .*the cause of /die")

    def test_a_pickle_works_after_its_interpreter_has_ended(self):
        pickled = self.output("print(pickle.dumps(Client.local()))")
        # The old port is free for any program to take, so the copy is pointed at one that is this test's own.
        program = f"client = pickle.loads({pickled})\nclient._transport.url = fmode_flyby.client.DEFAULT_URL\n"
        self.assertGreater(float(self.output(program + "print(peak(client)[0])")), 0)
        self.assert_nothing_is_left()

    def test_the_command_is_found_on_the_path(self):
        wrapper = Path(self.enterContext(tempfile.TemporaryDirectory())) / "fmode-flyby"
        wrapper.write_text(f'#!/bin/sh\necho a banner\n{self.environment.pop("FMODE_FLYBY_COMMAND")} "$@"\n')
        wrapper.chmod(0o755)
        self.output("peak(Client.local())", PATH=f"{wrapper.parent}:{os.environ['PATH']}")
        self.assert_nothing_is_left()

    def test_the_bundled_service_comes_after_the_named_command_and_before_the_path(self):
        program = """
            fmode_flyby.local.bundled_command = lambda: ("/bin/sh", "-c", "echo the bundle >&2")
            peak(Client.local())
            del os.environ["FMODE_FLYBY_COMMAND"]
            try:
                Client.local()
            except NoService as error:
                print(error)
        """
        self.assertIn("\nthe bundle\n", self.output(program))

    def test_without_a_working_command_the_error_says_how_to_get_one_and_nothing_is_retried(self):
        program = """
            time.sleep = None if "sh" not in os.environ["FMODE_FLYBY_COMMAND"] else time.sleep
            try:
                plugin()
            except NoService as error:
                assert not isinstance(error, RuntimeError)
                print(error)
        """
        for command, cause in [
            ("", "fmode-flyby, which starts a service, is not on the PATH"),
            ("/absent --flag", "/absent, which FMODE_FLYBY_COMMAND names"),
            (r'"C:\My Tools\node.exe" C:\main.js', r"C:\My Tools\node.exe, which"),
            (r"C:\Tools\node.exe main.js", r"C:\Tools\node.exe, which"),
            (r"/my\ tools/node main.js", "/my tools/node, which"),
            ("/bin/sh -c 'echo it broke >&2'", "ended before it listened.\nit broke"),
        ]:
            message = self.output(program, PATH=str(self.temporary), FMODE_FLYBY_COMMAND=command)
            for part in (cause, "npm install", "FMODE_FLYBY_URL", "FMODE_FLYBY_COMMAND"):
                self.assertIn(part, message)


class Choice(Interpreters):
    WHICH = "assert plugin() > 0\nprint('local' if fmode_flyby.local._started else Client.find().url)"

    def test_the_url_comes_first_and_then_the_default_port(self):
        key = dict(FMODE_FLYBY_API_KEY=os.environ["FMODE_FLYBY_API_KEY"])
        self.assertEqual(self.output(self.WHICH, FMODE_FLYBY_URL=OUR_SERVICE, **key), OUR_SERVICE)
        self.assertEqual(self.output(self.WHICH, TEST_DEFAULT_URL=OUR_SERVICE, **key), OUR_SERVICE)

    def test_a_service_whose_key_is_lacking_is_passed_over(self):
        self.assertEqual(self.output(self.WHICH, TEST_DEFAULT_URL=OUR_SERVICE), "local")

    def test_another_program_or_release_on_the_default_port_is_passed_over_and_gets_no_key(self):
        for info in ({"title": "other", "version": __version__}, {"title": "fmode-flyby", "version": "0.2.0"}):
            seen = []

            def answer(handler):
                seen.append((handler.path, handler.headers["Authorization"]))
                return b"HTTP/1.0 200 OK\r\n\r\n" + json.dumps({"status": "ok", "info": info}).encode()

            with stand_in(answer) as url:
                self.assertEqual(self.output(self.WHICH, TEST_DEFAULT_URL=url, FMODE_FLYBY_API_KEY="secret"), "local")
            self.assertEqual(seen, [("/openapi.json", None)])

    def test_with_neither_the_workers_of_a_pool_get_a_service_and_leave_none(self):
        self.output("""
            for method in ("spawn", "fork"):
                with multiprocessing.get_context(method).Pool(1) as pool:
                    values = pool.map(plugin, [1, 2, 4])
                assert values == [plugin()] * 3
        """)
        self.assert_nothing_is_left(within=40)
