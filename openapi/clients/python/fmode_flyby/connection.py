"""http.client's connection, with quicker ways to write a request and to read an answer's headers.

The standard ones send a request in two packets and hand the headers to the e-mail parser, which takes longer than the
service does to make a waveform.
"""

from __future__ import annotations

import http.client
import re
from email.policy import Compat32
from typing import Any, Mapping

LONGEST_LINE = 2**16
MOST_HEADERS = 100
NOT_IN_A_PATH = re.compile(r"[^!-~]")
NOT_IN_A_HEADER = re.compile(r"[^ -~\xa0-\xff]")


class _AsReceived(Compat32):
    """Latin-1 text has nothing to clean up each time that a header is read."""

    def header_fetch_parse(self, name: str, value: str) -> Any:
        return value


_AS_RECEIVED = _AsReceived()


class Response(http.client.HTTPResponse):
    def begin(self) -> None:
        """Sets the attributes that HTTPResponse.begin does. The body is then read by the standard methods."""
        self.status = 100
        while self.status < 200:
            version = self._read_status_line()
            self._read_headers()
        self.code, self.version = self.status, 10 if version == "HTTP/1.0" else 11
        self.chunked, self.chunk_left = self.headers.get("Transfer-Encoding", "").lower() == "chunked", None
        length = "0" if self.status in (204, 304) else self.headers.get("Content-Length", "")
        self.length = int(length) if length.isdecimal() and not self.chunked else None
        ends_by_closing = self.length is None and not self.chunked
        self.will_close = ends_by_closing or self.version == 10 or "close" in self.headers.get("Connection", "").lower()

    def _read_line(self) -> str:
        line = self.fp.readline(LONGEST_LINE)
        if line.endswith(b"\n"):
            return line.decode("latin-1").strip()
        if len(line) == LONGEST_LINE:
            raise http.client.LineTooLong("header line")
        raise http.client.RemoteDisconnected("The connection was closed before the answer's headers had come.")

    def _read_status_line(self) -> str:
        line = self._read_line()
        version, status, self.reason = f"{line}  ".split(" ", 2)
        if not version.startswith("HTTP/1.") or not status.isdecimal():
            raise http.client.BadStatusLine(line[:80])
        self.status, self.reason = int(status), self.reason.strip()
        return version

    def _read_headers(self) -> None:
        self.headers = self.msg = http.client.HTTPMessage(_AS_RECEIVED)
        for _ in range(MOST_HEADERS):
            line = self._read_line()
            if not line:
                return
            name, _colon, value = line.partition(":")
            self.headers.set_raw(name, value.lstrip())
        raise http.client.HTTPException(f"The answer has more than {MOST_HEADERS} headers.")


class Connection(http.client.HTTPConnection):
    _last: Response | None = None

    def close(self) -> None:
        """An answer that is half read would keep the socket open, and the service at work."""
        super().close()
        if self._last:
            self._last.close()

    def __del__(self) -> None:
        """A kept connection ends with its client or its thread, and needs no call to close it."""
        if getattr(self, "sock", None):
            self.close()

    def exchange(self, method: str, target: str, body: bytes | None, headers: Mapping[str, str]) -> Response:
        """Sends a request. Read the answer to its end, or close the connection, before the next one."""
        if NOT_IN_A_PATH.search(target):
            raise ValueError(f"The path {target!r} holds a space or a character that a URL cannot. Percent-encode it.")
        head = f"{method} {target} HTTP/1.1\r\nAccept-Encoding: identity\r\n"
        for name, value in headers.items():
            if NOT_IN_A_HEADER.search(value):
                raise ValueError(f"The header {name} holds a line break or another character that HTTP cannot send.")
            head += f"{name}: {value}\r\n"
        if body is not None:
            head += f"Content-Length: {len(body)}\r\n"
        self.send(f"{head}\r\n".encode("latin-1") + (body or b""))
        response = self._last = Response(self.sock, method=method)
        response.begin()
        if response.will_close:
            # The socket stays open until the answer has been read.
            self._last = None
            self.close()
        return response


class SecureConnection(Connection, http.client.HTTPSConnection):
    pass
