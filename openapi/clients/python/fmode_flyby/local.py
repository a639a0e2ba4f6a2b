"""A service that Python starts for itself, and the check that an address holds an fmode-flyby service.

`fmode-flyby serve --child` prints its URL, and exits when its standard input closes. Only the process that started it
holds the other end of that pipe, so the service ends with that process, even if it is killed.
"""

from __future__ import annotations

import atexit
import http.client
import json
import os
import shlex
import shutil
import socket
import subprocess
import tempfile
import threading
from dataclasses import dataclass
from typing import IO
from urllib.parse import urlsplit

from .command import bundled_command
from .connection import Connection
from .errors import NoService
from .transport import NETWORK_ERRORS, Transport

Command = tuple[str, ...]

START_SECONDS = 60
STOP_SECONDS = 30
PROBE_SECONDS = 2
LOG_TAIL_BYTES = 2000
SETTINGS = {"HOST": "127.0.0.1", "PORT": "0", "LOG_LEVEL": "error"}
# If the environment has these, they are meant for another service, whose jobs and keys a private one must not take.
FOREIGN_SETTINGS = ("DATA_DIR", "REDIS_URL", "API_KEYS", "RATE_LIMIT")
HOW_TO_GET_ONE = (
    "In a checkout of fmode-flyby, `pip install .` installs the service with this package, and `npm install -g .` "
    "installs its command alone. FMODE_FLYBY_COMMAND can name one, as in `node /path/to/dist/bundle/main.js`. "
    "Or start a service with `npm start`, and give its address in FMODE_FLYBY_URL."
)


@dataclass(frozen=True)
class _Service:
    """A service that this process or its parent has started."""

    process: subprocess.Popen[bytes]
    log: IO[bytes]

    def log_tail(self) -> str:
        self.log.seek(max(0, os.fstat(self.log.fileno()).st_size - LOG_TAIL_BYTES))
        return self.log.read().decode(errors="replace").strip()

    def how_it_ended(self) -> str:
        """How the service ended. A forked child cannot learn its status, and sees 0."""
        try:
            status = self.process.wait(PROBE_SECONDS)
        except subprocess.TimeoutExpired:
            status = 0
        how = f" by signal {-status}" if status < 0 else f" with status {status}" if status else ""
        hint = " A system that runs short of memory sends that one." if status == -9 else ""
        return f"The local service ended{how}.{hint} {self.log_tail()}".strip()


_lock = threading.Lock()
# The URL in use for each command, whichever process started the service.
_urls: dict[Command, str] = {}
# The last service that was started for each command.
_services: dict[Command, _Service] = {}
# How the service before that one ended.
_earlier_endings: dict[Command, str] = {}
# The services that this very process must stop.
_started: list[subprocess.Popen[bytes]] = []


def _split_command(text: str) -> list[str]:
    """Quotes group words. A backslash belongs to a Windows path, unless the text uses one to escape a space."""
    lexer = shlex.shlex(text, posix=True)
    lexer.whitespace_split, lexer.commenters, lexer.escape = True, "", "\\" if "\\ " in text else ""
    try:
        return list(lexer)
    except ValueError as error:
        raise NoService(f"FMODE_FLYBY_COMMAND cannot be read: {error}. It is {text}") from None


def find_command() -> Command:
    """FMODE_FLYBY_COMMAND; else the service that was installed with this package; else fmode-flyby on the PATH."""
    named = os.environ.get("FMODE_FLYBY_COMMAND", "").strip()
    if not named and (bundled := bundled_command()):
        return bundled
    words = [named] if os.path.isfile(named) else _split_command(named) or ["fmode-flyby"]
    program = shutil.which(os.path.expanduser(words[0]))
    if program is None:
        where = "FMODE_FLYBY_COMMAND names, is not an executable" if named else "starts a service, is not on the PATH"
        raise NoService(f"{words[0]}, which {where}. {HOW_TO_GET_ONE}")
    return (os.path.abspath(program), *words[1:])


def service_version(url: str) -> str:
    """The version of the fmode-flyby service there, or "" if none answers. No key is sent: any program may listen."""
    connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=PROBE_SECONDS)
    try:
        connection.request("GET", "/openapi.json")
        # The document is far shorter than this, and another program's answer may never end.
        info = json.loads(connection.getresponse().read(2**23))["info"]
        return str(info["version"]) if info["title"] == "fmode-flyby" else ""
    except (*NETWORK_ERRORS, ValueError, LookupError, TypeError):
        return ""
    finally:
        connection.close()


def _listens(url: str) -> bool:
    address = urlsplit(url)
    try:
        socket.create_connection((address.hostname, address.port or 80), PROBE_SECONDS).close()
    except OSError as error:
        # A busy service is slow to accept. Only one that has gone refuses.
        return not isinstance(error, ConnectionError)
    return True


def _read_url(output: IO[bytes], urls: list[str]) -> None:
    """A wrapper such as npx may print lines of its own first."""
    with output:
        for line in output:
            if line.startswith(b'{"url"'):
                return urls.append(json.loads(line)["url"])


def _stop(process: subprocess.Popen[bytes], patience: float) -> None:
    assert process.stdin
    process.stdin.close()
    try:
        process.wait(patience)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


def _start(command: Command) -> str:
    environment = {name: value for name, value in os.environ.items() if name not in FOREIGN_SETTINGS}
    if environment.get("WORKER_THREADS") == "0":
        # That setting is for a service with separate workers. Here it would leave every job waiting.
        del environment["WORKER_THREADS"]
    # In append mode, reading the log here does not move the place where the service writes.
    log = tempfile.TemporaryFile("a+b", buffering=0)
    atexit.register(log.close)
    try:
        process = subprocess.Popen(
            [*command, "serve", "--child"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            env={**environment, **SETTINGS},
            # Ctrl-C, which a notebook outlives, must not reach the service. The flag does this on Windows.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
    except OSError as error:
        raise NoService(f"`{shlex.join(command)}` cannot be run: {error}. {HOW_TO_GET_ONE}") from error
    _started.append(process)
    service = _Service(process, log)
    urls: list[str] = []
    reader = threading.Thread(target=_read_url, args=(process.stdout, urls), daemon=True)
    reader.start()
    reader.join(START_SECONDS)
    if urls:
        _services[command] = service
        return urls[0]
    outcome = f"did not listen within {START_SECONDS} s" if reader.is_alive() else "ended before it listened"
    _stop(_started.pop(), patience=1)
    raise NoService(f"`{shlex.join(command)} serve --child` {outcome}.\n{service.log_tail()}\n{HOW_TO_GET_ONE}")


def service_url(command: Command, last_known: str | None = None) -> str:
    """The service that this process already uses; else the one at `last_known`; else a new one."""
    with _lock:
        if command not in _urls or not _listens(_urls[command]):
            if last_known and service_version(last_known):
                _urls[command] = last_known
            else:
                if last_known or command in _urls:
                    ended = _services.pop(command, None)
                    _earlier_endings[command] = ended.how_it_ended() if ended else "The local service ended."
                _urls[command] = _start(command)
        return _urls[command]


class LocalTransport(Transport):
    """A copy in another process shares the service. If that has gone, the next call starts a new one."""

    def __init__(self, url: str, command: Command, timeout: float, retries: int) -> None:
        super().__init__(url, None, timeout, retries)
        self._command = command

    def __reduce__(self) -> tuple[object, ...]:
        return LocalTransport, (self.url, self._command, self.timeout, self.retries)

    def before_opening(self, connection: Connection) -> None:
        self.url = service_url(self._command, self.url)
        connection.port = urlsplit(self.url).port or 80

    def log_tail(self) -> str:
        service = _services.get(self._command)
        if service is None:
            return " The log of this local service is with the process that started it."
        if service.process in _started and service.process.poll() is not None:
            return f" {service.how_it_ended()}"
        tail = service.log_tail()
        return f" The local service's log ends:\n{tail}" if tail else f" {self.why_jobs_are_lost() or ''}".rstrip()

    def why_jobs_are_lost(self) -> str | None:
        return _earlier_endings.get(self._command)


@atexit.register
def _stop_all() -> None:
    while _started:
        _stop(_started.pop(), STOP_SECONDS)


def _disown_after_fork() -> None:
    """A forked child must neither keep its parent's service alive nor stop it."""
    while _started:
        process = _started.pop()
        assert process.stdin
        process.stdin.close()
        # Popen then finds that the service is no child of this process, and does not warn that it still runs.
        process.poll()
    _lock.release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_disown_after_fork)
