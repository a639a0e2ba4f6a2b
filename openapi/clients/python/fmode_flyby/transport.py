"""HTTP: one kept-alive connection for each thread and process, and retries."""

from __future__ import annotations

import http.client
import json
import os
import socket
import threading
import time
from dataclasses import dataclass
from typing import Any, Callable, Mapping, TypeVar
from urllib.parse import urlencode, urlsplit

from .connection import Connection, SecureConnection
from .encoding import to_json
from .errors import ApiError, Unreachable

NETWORK_ERRORS = (OSError, http.client.HTTPException)
RETRIED_STATUSES = (429, 502, 503, 504)
LONGEST_BACKOFF = 8.0
NOTHING_LISTENS = "Start a service with `npm start` or Client.local(), or correct FMODE_FLYBY_URL."

T = TypeVar("T")


@dataclass(frozen=True)
class Request:
    method: str
    path: str
    body: Mapping[str, Any] | bytes | None = None
    query: Mapping[str, Any] | None = None
    headers: Mapping[str, str] | None = None


def _refusal(response: http.client.HTTPResponse) -> ApiError:
    """The error that an answer holds. A proxy's answer may be any text."""
    body = response.read()
    if "problem+json" in response.headers.get("Content-Type", ""):
        problem = json.loads(body)
    else:
        problem = {"status": response.status, "code": "http_error", "detail": body[:200].decode(errors="replace")}
    refusal = ApiError(problem)
    retry_after = response.headers.get("Retry-After", "")
    refusal.retry_after = float(retry_after) if retry_after.isdecimal() else None
    return refusal


def pause_after(failure: Exception, attempt: int) -> float:
    """Seconds before the next try. The first retry is at once: the server may only have closed an idle connection."""
    if isinstance(failure, ApiError) and failure.retry_after is not None:
        return failure.retry_after
    return min(LONGEST_BACKOFF, 0.25 * (2.0 ** min(attempt, 10) - 1))


class Transport:
    """It sends requests to one service, and turns a refusal or a network failure into this package's error."""

    def __init__(self, url: str, api_key: str | None, timeout: float, retries: int) -> None:
        self.url, self.api_key, self.timeout, self.retries = url, api_key, timeout, retries
        self._parts = urlsplit(url)
        if self._parts.scheme not in ("http", "https"):
            raise ValueError(f"The url must start with http:// or https://, and is {url!r}.")
        self._local = threading.local()

    def __reduce__(self) -> tuple[Any, ...]:
        """Samplers pickle their source model's arguments, and a connection cannot be pickled."""
        return Transport, (self.url, self.api_key, self.timeout, self.retries)

    def connect(self) -> Connection:
        kind = SecureConnection if self._parts.scheme == "https" else Connection
        return kind(self._parts.netloc, timeout=self.timeout)

    def before_opening(self, connection: Connection) -> None:
        """A transport whose service can move points the connection at it here."""

    def log_tail(self) -> str:
        """The end of the service's log, as text to append to an error. Only a local service's log is at hand."""
        return ""

    def why_jobs_are_lost(self) -> str | None:
        """Why the service has forgotten its jobs, if this process knows."""
        return None

    def kept_connection(self) -> Connection:
        # A forked child must not talk on its parent's socket.
        if getattr(self._local, "pid", None) != os.getpid():
            self._local.pid, self._local.connection = os.getpid(), self.connect()
        connection: Connection = self._local.connection
        return connection

    def json(self, request: Request) -> dict[str, Any]:
        answer: dict[str, Any] = self.send(request, json.load)
        return answer

    def send(
        self,
        request: Request,
        read: Callable[[http.client.HTTPResponse], T],
        connection: Connection | None = None,
    ) -> T:
        """Every request is safe to repeat: a job's submission carries an Idempotency-Key."""
        connection = connection or self.kept_connection()
        target, body, headers = self._encode(request)
        attempt = 0
        while True:
            if connection.sock is None:
                self.before_opening(connection)
            connected = False
            try:
                if connection.sock is None:
                    connection.connect()
                connected = True
                response = connection.exchange(request.method, target, body, headers)
                if response.status < 300:
                    return read(response)
                refusal = _refusal(response)
            except BaseException as error:
                # Whatever broke off, Ctrl-C included, may have left half an answer on the connection.
                connection.close()
                if not isinstance(error, NETWORK_ERRORS):
                    raise
                if connected and isinstance(error, socket.timeout):
                    # The service may still be at work on the request, and sending it again would add to that work.
                    waited = f"The request to {self.url} timed out after {self.timeout:g} s"
                    raise Unreachable(f"{waited}. Ask for less, or give the Client a longer timeout.") from error
                if attempt >= self.retries:
                    advice = f" {NOTHING_LISTENS}" if isinstance(error, ConnectionRefusedError) else ""
                    raise Unreachable(f"No answer from {self.url}: {error!r}.{advice}{self.log_tail()}") from error
                pause = pause_after(error, attempt)
            else:
                if refusal.status == 500:
                    refusal.detail += self.log_tail()
                if refusal.status not in RETRIED_STATUSES or attempt >= self.retries:
                    raise refusal
                pause = pause_after(refusal, attempt)
            time.sleep(pause)
            attempt += 1

    def _encode(self, request: Request) -> tuple[str, bytes | None, dict[str, str]]:
        query = request.query and urlencode({name: value for name, value in request.query.items() if value is not None})
        target = self._parts.path.rstrip("/") + request.path + (f"?{query}" if query else "")
        headers = {"Host": self._parts.netloc, **(request.headers or {})}
        if self.api_key:
            headers["Authorization"] = f"Bearer {self.api_key}"
        if request.body is None:
            return target, None, headers
        if isinstance(request.body, bytes):
            return target, request.body, {**headers, "Content-Type": "application/octet-stream"}
        return target, to_json(request.body), {**headers, "Content-Type": "application/json"}
