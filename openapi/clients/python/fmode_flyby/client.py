"""The service's routes as methods."""

from __future__ import annotations

import json
import os
import uuid
from itertools import islice
from pathlib import Path
from typing import Any, Iterable, Iterator, Mapping

import numpy as np

from . import grids
from .binary import NO_MESSAGE, read_binary, read_exactly, read_file, to_spectrum, to_strains, to_waveform
from .errors import ApiError, NoService, Unreachable
from .local import LocalTransport, find_command, is_service, service_url
from .signals import Spectrum, Strains, Waveform
from .transport import NETWORK_ERRORS, Request, Transport
from .warn import warn, warned

DEFAULT_URL = "http://127.0.0.1:3000"


def _numbers_as_arrays(fields: dict[str, Any]) -> None:
    """In place: a list becomes an array, and {re, im} a complex one."""
    for name, value in fields.items():
        if isinstance(value, list):
            fields[name] = np.array(value)
        elif isinstance(value, dict) and "re" in value:
            fields[name] = np.array(value["re"]) + 1j * np.array(value["im"])
        elif isinstance(value, dict):
            _numbers_as_arrays(value)


class Client:
    """Safe to share between threads, to fork and to pickle.

    `url` and `api_key` default to FMODE_FLYBY_URL and FMODE_FLYBY_API_KEY. A network failure, a 429 or a 503 is tried
    `retries` more times, after the wait that Retry-After asks for.
    """

    def __init__(
        self, url: str | None = None, api_key: str | None = None, timeout: float = 120, retries: int = 6
    ) -> None:
        url = url or os.environ.get("FMODE_FLYBY_URL") or DEFAULT_URL
        self._transport = Transport(url, api_key or os.environ.get("FMODE_FLYBY_API_KEY"), timeout, retries)

    @classmethod
    def local(cls, timeout: float = 120, retries: int = 6) -> Client:
        """A client of a service that starts now, on a free loopback port, and ends with this interpreter.

        The command is FMODE_FLYBY_COMMAND, or else `fmode-flyby` on the PATH. Later calls share the service.
        """
        command = find_command()
        client = cls.__new__(cls)
        client._transport = LocalTransport(service_url(command), command, timeout, retries)
        return client

    @classmethod
    def find(cls) -> Client:
        """A client of FMODE_FLYBY_URL; else of an fmode-flyby service on the default port; else of a local one."""
        if os.environ.get("FMODE_FLYBY_URL") or cls._default_port_serves():
            return cls()
        try:
            return cls.local()
        except NoService as error:
            tried = f"FMODE_FLYBY_URL is not set, and no fmode-flyby service accepts requests at {DEFAULT_URL}."
            raise NoService(f"{tried} {error}") from None

    @classmethod
    def _default_port_serves(cls) -> bool:
        """On a shared machine the port may be another program's, or a service's whose key this user lacks."""
        try:
            return is_service(DEFAULT_URL) and bool(cls(retries=1).get("/v1/noise-curves"))
        except (ApiError, Unreachable):
            return False

    @property
    def url(self) -> str:
        return self._transport.url

    def waveform(self, **request: Any) -> Waveform:
        return to_waveform(*self._binary("/v1/waveforms", request))

    def spectrum(self, **request: Any) -> Spectrum:
        return to_spectrum(*self._binary("/v1/waveforms/frequency", request), request)

    def strains(self, **request: Any) -> Strains:
        return to_strains(*self._binary("/v1/strains", request), request)

    def passages(self, **request: Any) -> dict[str, Any]:
        """The pericenters of a waveform request, under `passages`, and why they end, under `end_reason`."""
        return warned(self.post("/v1/passages", request))

    def modes(self, **request: Any) -> dict[str, Any]:
        """Each of `stars` has its mode amplitudes as arrays: `q2` is complex and `q0` real."""
        answer = self.post("/v1/modes", request)
        for star in answer["stars"]:
            _numbers_as_arrays(star)
        return warned(answer)

    def snr(self, **request: Any) -> dict[str, Any]:
        return warned(self.post("/v1/snr", request))

    def match(self, **request: Any) -> dict[str, Any]:
        return warned(self.post("/v1/matches", request))

    def read_noise_curve(self, file: str | Path, kind: str, **query: Any) -> dict[str, Any]:
        """A table that can be given wherever a noise curve is taken."""
        return warned(self.post("/v1/noise-curves/parse", Path(file).read_bytes(), kind=kind, **query))

    def star_from_table(self, file: str | Path, mass: float, **query: Any) -> dict[str, Any]:
        """A star that can be given as `star` or `companion`."""
        return warned(self.post("/v1/stars/from-table", Path(file).read_bytes(), mass=mass, **query))

    def batch(
        self, requests: Iterable[Mapping[str, Any]], size: int = 1000
    ) -> Iterator[Waveform | Spectrum | ApiError]:
        """Answers any number of requests in order, `size` to a call. A bad one yields its error in its place."""
        pending = iter(requests)
        while part := list(islice(pending, size)):
            yield from self._stream(part)

    def submit_grid(self, idempotency_key: str | None = None, **request: Any) -> grids.Grid:
        headers = {"Idempotency-Key": idempotency_key or uuid.uuid4().hex}
        return self.grid(self._transport.json(Request("POST", grids.PATH, request, headers=headers))["id"])

    def grid(self, id: str) -> grids.Grid:
        return grids.Grid(self._transport, id)

    def get(self, path: str, **query: Any) -> dict[str, Any]:
        """The JSON of any route."""
        return self._transport.json(Request("GET", path, query=query))

    def post(self, path: str, body: Mapping[str, Any] | bytes, **query: Any) -> dict[str, Any]:
        """The JSON of any route."""
        return self._transport.json(Request("POST", path, body, query))

    def download(self, path: str, body: Mapping[str, Any], **query: Any) -> bytes:
        """A file of any route, as in download("/v1/strains", request, format="hdf5")."""
        file, about = self._transport.send(Request("POST", path, body, query), read_file)
        warn(zip(about["warnings"], about["warning_messages"]), stacklevel=2)
        return file

    def _binary(self, path: str, request: Mapping[str, Any]) -> tuple[bytearray, dict[str, Any]]:
        body, about = self._transport.send(Request("POST", f"{path}?format=binary", request), read_binary)
        warn(zip(about["warnings"], about["warning_messages"]), stacklevel=3)
        return body, about

    def _stream(self, requests: list[Mapping[str, Any]]) -> Iterator[Waveform | Spectrum | ApiError]:
        # A connection of its own leaves the caller free to make other calls between two answers.
        connection = self._transport.connect()
        try:
            batch = Request("POST", "/v1/waveforms/batch?format=binary", {"requests": requests})
            response = self._transport.send(batch, lambda opened: opened, connection)
            for request in requests:
                try:
                    about = json.loads(response.readline())
                    body = read_exactly(response, about["byte_length"])
                except (*NETWORK_ERRORS, ValueError) as error:
                    raise Unreachable(f"The batch broke off: {error!r}") from error
                if "error" in about:
                    yield ApiError(about["error"])
                else:
                    about.setdefault("warning_messages", [NO_MESSAGE] * len(about["warnings"]))
                    warn(zip(about["warnings"], about["warning_messages"]), stacklevel=3)
                    yield to_waveform(body, about) if "epoch" in about else to_spectrum(body, about, request)
        finally:
            connection.close()
