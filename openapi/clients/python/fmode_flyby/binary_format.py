"""Reading the binary format: float64 samples in the body, and their description in headers or in a batch's line."""

from __future__ import annotations

import http.client
import json
from typing import Any, Mapping
from urllib.parse import unquote

import numpy as np

from .encoding import in_api_units
from .signals import Spectrum, Strains, Waveform

AXIS_HEADERS = {"x-epoch": "epoch", "x-delta-t": "delta_t", "x-delta-f": "delta_f", "x-f-min": "f_min"}
# This stands in for a warning's text if the service is of version 0.1, or a proxy has dropped the header.
NO_MESSAGE = "The service sent no message. Client.post gives it."


def read_exactly(response: http.client.HTTPResponse, length: int) -> bytearray:
    """Reads `length` bytes into a bytearray, so that the arrays on it can be written to."""
    body = bytearray(length)
    view, filled = memoryview(body), 0
    while filled < length:
        count = response.readinto(view[filled:])
        if not count:
            raise http.client.IncompleteRead(b"", length - filled)
        filled += count
    return body


def _metadata_in_headers(response: http.client.HTTPResponse) -> dict[str, Any]:
    """The headers, in the form that a batch's line has."""
    headers = {name.lower(): value for name, value in response.headers.raw_items()}
    codes = [code for code in headers.get("x-warnings", "").split(",") if code]
    messages = headers.get("x-warning-messages")
    return {
        **{name: float(headers[header]) for header, name in AXIS_HEADERS.items() if header in headers},
        "end_reason": headers.get("x-end-reason"),
        "warnings": codes,
        "warning_messages": json.loads(unquote(messages)) if messages else [NO_MESSAGE] * len(codes),
    }


def read_binary(response: http.client.HTTPResponse) -> tuple[bytearray, dict[str, Any]]:
    # A proxy may send the body in chunks, with no length.
    body = bytearray(response.read()) if response.length is None else read_exactly(response, response.length)
    return body, _metadata_in_headers(response)


def read_file(response: http.client.HTTPResponse) -> tuple[bytes, dict[str, Any]]:
    return response.read(), _metadata_in_headers(response)


def _end_and_warnings(metadata: Mapping[str, Any]) -> tuple[str, list[str], list[str]]:
    return metadata["end_reason"], metadata["warnings"], metadata["warning_messages"]


def to_waveform(body: bytearray, metadata: Mapping[str, Any]) -> Waveform:
    plus, cross = np.frombuffer(body, "<f8").reshape(2, -1)
    return Waveform(plus, cross, metadata["epoch"], metadata["delta_t"], *_end_and_warnings(metadata))


def to_spectrum(body: bytearray, metadata: Mapping[str, Any], request: Mapping[str, Any]) -> Spectrum:
    plus, cross = np.frombuffer(body, "<c16").reshape(2, -1)
    if "delta_f" not in metadata:
        listed = np.asarray(in_api_units(request["frequencies"], "frequencies"), np.float64)
        return Spectrum(plus, cross, listed, *_end_and_warnings(metadata))
    frequencies = np.arange(len(plus), dtype=np.float64)
    frequencies *= metadata["delta_f"]
    frequencies += metadata.get("f_min", 0)
    return Spectrum(plus, cross, frequencies, *_end_and_warnings(metadata), metadata["delta_f"])


def to_strains(body: bytearray, metadata: Mapping[str, Any], request: Mapping[str, Any]) -> Strains:
    names = request["detectors"]
    detectors = dict(zip(map(str, names), np.frombuffer(body, "<f8").reshape(len(names), -1)))
    gps_time = in_api_units(request["gps_time"], "gps_time")
    return Strains(detectors, gps_time, metadata["epoch"], metadata["delta_t"], *_end_and_warnings(metadata))
