"""Answers in the binary format, as NumPy arrays."""

from __future__ import annotations

import http.client
import warnings
from dataclasses import dataclass
from typing import Any, Mapping

import numpy as np
from numpy.typing import NDArray

from .errors import ModelWarning


@dataclass(frozen=True)
class Waveform:
    """Sample j is at epoch + j × delta_t seconds from the first pericenter."""

    plus: NDArray[np.float64]
    cross: NDArray[np.float64]
    epoch: float
    delta_t: float
    end_reason: str
    warnings: list[str]

    @property
    def times(self) -> NDArray[np.float64]:
        return self.epoch + self.delta_t * np.arange(len(self.plus), dtype=np.float64)


@dataclass(frozen=True)
class Spectrum:
    """∫ h exp(−2πift) dt in strain per hertz, with t = 0 at the first pericenter."""

    plus: NDArray[np.complex128]
    cross: NDArray[np.complex128]
    frequencies: NDArray[np.float64]
    end_reason: str
    warnings: list[str]


@dataclass(frozen=True)
class Strains:
    """Sample j of each detector is at GPS time gps_time + epoch + j × delta_t."""

    detectors: dict[str, NDArray[np.float64]]
    gps_time: float
    epoch: float
    delta_t: float
    end_reason: str
    warnings: list[str]


def read_exactly(response: http.client.HTTPResponse, length: int) -> bytearray:
    """Into a bytearray, so that the arrays on it can be written to."""
    body = bytearray(length)
    view, filled = memoryview(body), 0
    while filled < length:
        count = response.readinto(view[filled:])
        if not count:
            raise http.client.IncompleteRead(b"", length - filled)
        filled += count
    return body


def read_binary(response: http.client.HTTPResponse) -> tuple[bytearray, dict[str, Any]]:
    """The bytes, and the headers in the form that a batch's line has."""
    headers = response.headers
    axis = {
        name: float(headers[header])
        for name in ("epoch", "delta_t", "delta_f")
        if (header := f"X-{name.replace('_', '-')}") in headers
    }
    codes = [code for code in headers["X-Warnings"].split(",") if code]
    body = read_exactly(response, int(headers["Content-Length"]))
    return body, {**axis, "end_reason": headers["X-End-Reason"], "warnings": codes}


def _train(about: Mapping[str, Any]) -> tuple[str, list[str]]:
    for code in about["warnings"]:
        warnings.warn(f"{code}: Client.post gives the whole message", ModelWarning, stacklevel=4)
    return about["end_reason"], about["warnings"]


def to_waveform(body: bytearray, about: Mapping[str, Any]) -> Waveform:
    plus, cross = np.frombuffer(body, "<f8").reshape(2, -1)
    return Waveform(plus, cross, about["epoch"], about["delta_t"], *_train(about))


def to_spectrum(body: bytearray, about: Mapping[str, Any], request: Mapping[str, Any]) -> Spectrum:
    plus, cross = np.frombuffer(body, "<c16").reshape(2, -1)
    frequencies = about["delta_f"] * np.arange(len(plus)) if "delta_f" in about else request["frequencies"]
    return Spectrum(plus, cross, np.asarray(frequencies, np.float64), *_train(about))


def to_strains(body: bytearray, about: Mapping[str, Any], request: Mapping[str, Any]) -> Strains:
    names = request["detectors"]
    detectors = dict(zip(names, np.frombuffer(body, "<f8").reshape(len(names), -1)))
    return Strains(detectors, request["gps_time"], about["epoch"], about["delta_t"], *_train(about))
