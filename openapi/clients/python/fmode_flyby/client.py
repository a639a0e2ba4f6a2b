"""The service's routes as methods."""

from __future__ import annotations

import json
import os
import uuid
from itertools import islice
from pathlib import Path
from typing import Any, Iterable, Iterator, Mapping

from . import grids
from .errors import ApiError, Unreachable
from .signals import Spectrum, Strains, Waveform, read_binary, read_exactly, to_spectrum, to_strains, to_waveform
from .transport import NETWORK_ERRORS, Request, Transport

BINARY = {"format": "binary"}


class Client:
    """Safe to share between threads, to fork and to pickle.

    `url` and `api_key` default to FMODE_FLYBY_URL and FMODE_FLYBY_API_KEY. A network failure, a 429 or a 503 is tried
    `retries` more times, after the wait that Retry-After asks for.
    """

    def __init__(
        self, url: str | None = None, api_key: str | None = None, timeout: float = 120, retries: int = 6
    ) -> None:
        url = url or os.environ.get("FMODE_FLYBY_URL") or "http://127.0.0.1:3000"
        self._transport = Transport(url, api_key or os.environ.get("FMODE_FLYBY_API_KEY"), timeout, retries)

    def waveform(self, **request: Any) -> Waveform:
        return to_waveform(*self._binary("/v1/waveforms", request))

    def spectrum(self, **request: Any) -> Spectrum:
        return to_spectrum(*self._binary("/v1/waveforms/frequency", request), request)

    def strains(self, **request: Any) -> Strains:
        return to_strains(*self._binary("/v1/strains", request), request)

    def snr(self, **request: Any) -> dict[str, Any]:
        return self.post("/v1/snr", request)

    def match(self, **request: Any) -> dict[str, Any]:
        return self.post("/v1/matches", request)

    def read_noise_curve(self, file: str | Path, kind: str, **query: Any) -> dict[str, Any]:
        """A table that can be given wherever a noise curve is taken."""
        return self.post("/v1/noise-curves/parse", Path(file).read_bytes(), kind=kind, **query)

    def star_from_table(self, file: str | Path, mass: float, **query: Any) -> dict[str, Any]:
        """A star that can be given as `star` or `companion`."""
        return self.post("/v1/stars/from-table", Path(file).read_bytes(), mass=mass, **query)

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
        return self._transport.send(Request("POST", path, body, query), lambda response: response.read())

    def _binary(self, path: str, request: Mapping[str, Any]) -> tuple[bytearray, dict[str, Any]]:
        return self._transport.send(Request("POST", path, request, BINARY), read_binary)

    def _stream(self, requests: list[Mapping[str, Any]]) -> Iterator[Waveform | Spectrum | ApiError]:
        # A connection of its own leaves the caller free to make other calls between two answers.
        connection = self._transport.connect()
        try:
            batch = Request("POST", "/v1/waveforms/batch", {"requests": requests}, BINARY)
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
                    yield to_waveform(body, about) if "epoch" in about else to_spectrum(body, about, request)
        finally:
            connection.close()
