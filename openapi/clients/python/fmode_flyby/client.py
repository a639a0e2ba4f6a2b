"""The service's routes as methods."""

from __future__ import annotations

import json
import os
import uuid
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any, Iterable, Iterator, Mapping

import numpy as np

from .binary_format import NO_MESSAGE, read_binary, read_exactly, read_file, to_spectrum, to_strains, to_waveform
from .errors import ApiError, NoService, Unreachable
from .grids import Grid
from .local import LocalTransport, find_command, service_url, service_version
from .signals import Spectrum, Strains, Waveform
from .surveys import Survey, to_axes, to_population
from .transport import NETWORK_ERRORS, Request, Transport
from .version import __version__
from .warn import warn, warned

DEFAULT_URL = "http://127.0.0.1:3000"


def _numbers_as_arrays(fields: dict[str, Any]) -> None:
    """Turns each list into an array and each {re, im} into a complex one, in place."""
    for name, value in fields.items():
        if isinstance(value, list):
            fields[name] = np.array(value)
        elif isinstance(value, dict) and "re" in value:
            fields[name] = np.array(value["re"]) + 1j * np.array(value["im"])
        elif isinstance(value, dict):
            _numbers_as_arrays(value)


class Client:
    """A connection to an fmode-flyby service. It is safe to share between threads, to fork and to pickle.

    A request's values may be NumPy arrays, astropy or gwpy quantities, or LIGOTimeGPS. A NaN or a wrong unit raises
    ValueError. The service's warnings are issued as ModelWarning.

    Parameters
    ----------
    url : str, optional
        The default is FMODE_FLYBY_URL, or else http://127.0.0.1:3000. Client.local() needs no running service.
    api_key : str, optional
        The default is FMODE_FLYBY_API_KEY.
    timeout : float, optional
        Seconds to wait for an answer. A request that times out is not sent again.
    retries : int, optional
        How many more times to try after a network failure, a 429 or a 502 to 504.

    Raises
    ------
    ValueError
        If the URL is not http:// or https://.

    Examples
    --------
    >>> remote = Client("https://flyby.example.org", api_key="my key")
    """

    def __init__(
        self, url: str | None = None, api_key: str | None = None, timeout: float = 120, retries: int = 6
    ) -> None:
        url = url or os.environ.get("FMODE_FLYBY_URL") or DEFAULT_URL
        self._transport = Transport(url, api_key or os.environ.get("FMODE_FLYBY_API_KEY"), timeout, retries)

    @classmethod
    def local(cls, timeout: float = 120, retries: int = 6) -> Client:
        """Starts a service on a free loopback port. It ends with this interpreter, and later calls share it.

        It is the one that pip installed with this package, or else `fmode-flyby` on the PATH. FMODE_FLYBY_COMMAND names
        another.

        Parameters
        ----------
        timeout, retries : optional
            As for Client.

        Returns
        -------
        Client
            A client of that service.

        Raises
        ------
        NoService
            If there is no command, or the service does not start.

        Examples
        --------
        >>> client = Client.local()
        """
        command = find_command()
        client = cls.__new__(cls)
        client._transport = LocalTransport(service_url(command), command, timeout, retries)
        return client

    @classmethod
    def find(cls) -> Client:
        """Picks the service that the PyCBC and bilby models use.

        Returns
        -------
        Client
            A client of FMODE_FLYBY_URL; else of a service of this release on port 3000; else of a local one.

        Raises
        ------
        NoService
            If a local service is needed, and cannot be started.

        Examples
        --------
        >>> client = Client.find()
        """
        if os.environ.get("FMODE_FLYBY_URL"):
            return cls()
        # On a shared machine the port may be another program's, or a service's whose key this user lacks. Or it may
        # be another release's, whose models give other numbers.
        with suppress(ApiError, Unreachable):
            same_release = service_version(DEFAULT_URL).split(".")[:2] == __version__.split(".")[:2]
            if same_release and cls(retries=1).get("/v1/noise-curves"):
                return cls()
        try:
            return cls.local()
        except NoService as error:
            tried = f"FMODE_FLYBY_URL is not set, and no service of this release accepts requests at {DEFAULT_URL}."
            raise NoService(f"{tried} {error}") from None

    @property
    def url(self) -> str:
        """The address of the service."""
        return self._transport.url

    def waveform(self, **request: Any) -> Waveform:
        """The two polarizations against time, with the first pericenter at t = 0.

        Parameters
        ----------
        star : dict
            {"preset"}, {"mass", "tidal_deformability"}, {"mass", "eos"} or {"mass", "frequency", "damping_time"}, in
            solar masses, hertz and seconds.
        companion : dict
            {"mass"} for a black hole, or a second star. In "relativistic" a hole takes a `spin` from −0.95 to 0.95.
        eccentricity, semi_latus_rectum : float
            The orbit at its first pericenter. The length is in total masses.
        pericenter_distance : float, optional
            Total masses, in place of semi_latus_rectum, which is (1 + e) times it.
        distance, inclination, azimuth : float, optional
            The observer, in megaparsecs and radians. The defaults are 1, 0 and 0.
        model : str, optional
            "resummed", which is the default, "numerical", "harmonic" or "relativistic".
        max_passages : int, optional
            The most pericenter passages to follow. The default is 1.
        components : list of str, optional
            "mode", which is the default, and "orbit".
        sample_rate : float, optional
            Hertz. The default is 16384.
        start_time, duration, taper : float, optional
            Seconds. By default the window holds the whole signal, with no taper.
        **request
            Any other field of POST /v1/waveforms. docs/api.md lists them.

        Returns
        -------
        Waveform
            `plus`, `cross` and their `times`.

        Raises
        ------
        ApiError, Unreachable
            If the service refuses the request, or does not answer.

        Examples
        --------
        >>> client.waveform(**source, duration=0.0625).plus.shape
        (1024,)
        """
        return to_waveform(*self._binary("/v1/waveforms", request))

    def spectrum(self, **request: Any) -> Spectrum:
        """The two polarizations against frequency, as ∫ h exp(−2πift) dt.

        Parameters
        ----------
        delta_f, f_max, f_min : float
            An even grid, in hertz. It starts at 0 unless f_min is given.
        frequencies : array
            Hertz, in place of a grid.
        stop_at_plunge : bool, optional
            True ends the ringing at the plunge. The default is False.
        smooth_ends : bool, optional
            True lets the slow strain die away where the model stops, as an SNR does. By default it steps to zero.
        **request
            The source, as for `waveform`.

        Returns
        -------
        Spectrum
            `plus` and `cross` in strain per hertz, and their `frequencies`.

        Raises
        ------
        ApiError, Unreachable
            If the service refuses the request, or does not answer.

        Examples
        --------
        >>> spectrum = client.spectrum(**source, delta_f=0.5, f_max=4096)
        >>> float(spectrum.frequencies[abs(spectrum.plus).argmax()])
        1865.0
        """
        return to_spectrum(*self._binary("/v1/waveforms/frequency", request), request)

    def strains(self, **request: Any) -> Strains:
        """The strain in each detector, against GPS time.

        Parameters
        ----------
        detectors : list of str
            Names such as "H1", "V1", "E1" or "CE".
        ra, dec : float
            The position on the sky, in radians.
        polarization : float, optional
            Radians. It is LAL's ψ plus π/2.
        gps_time : float
            When the first pericenter's waves reach the Earth's centre, in seconds.
        align_samples : bool, optional
            True puts the samples on the grid of data that start on a whole GPS second.
        **request
            The source and the window, as for `waveform`.

        Returns
        -------
        Strains
            An array for each of `detectors`.

        Raises
        ------
        ApiError, Unreachable
            If the service refuses the request, or does not answer.

        Examples
        --------
        >>> list(client.strains(**source, **sky, duration=0.05).detectors)
        ['H1', 'L1']
        """
        return to_strains(*self._binary("/v1/strains", request), request)

    def passages(self, **request: Any) -> dict[str, Any]:
        """The pericenter passages of a source, with no samples.

        Parameters
        ----------
        **request
            The source, as for `waveform`.

        Returns
        -------
        dict
            Each of `passages` has its `time` in seconds, its `eccentricity`, and its `semi_latus_rectum` and
            `pericenter_distance` in total masses. `end_reason` says why they end, and `span` when the signal starts and
            ends.

        Raises
        ------
        ApiError, Unreachable
            If the service refuses the request, or does not answer.

        Examples
        --------
        >>> client.passages(**source, max_passages=100)["end_reason"]
        'last_stable_orbit'
        """
        return warned(self.post("/v1/passages", request))

    def orbit(self, **request: Any) -> dict[str, Any]:
        """The path of the star around its companion.

        Parameters
        ----------
        **request
            The source, as for `waveform`.

        Returns
        -------
        dict
            The arrays `time`, in seconds, and `x` and `y`, in total masses. The first pericenter is on the +x axis at t
            = 0. The rest is as for `passages`.

        Raises
        ------
        ApiError, Unreachable
            If the service refuses the request, or does not answer.

        Examples
        --------
        >>> path = client.orbit(**source, max_passages=3)
        >>> separation = abs(path["x"] + 1j * path["y"])
        """
        answer = self.post("/v1/orbits", request)
        answer.update({name: np.array(answer[name], np.float64) for name in ("time", "x", "y")})
        return warned(answer)

    def modes(self, **request: Any) -> dict[str, Any]:
        """The amplitudes of each star's f-mode against time, in units G = c = M = 1.

        Parameters
        ----------
        **request
            The source and the window, as for `waveform`.

        Returns
        -------
        dict
            Each of `stars` has the arrays `q2`, which is complex, and `q0`, which is real.

        Raises
        ------
        ApiError, Unreachable
            If the service refuses the request, or does not answer.

        Examples
        --------
        >>> client.modes(**source, duration=0.0625)["stars"][0]["q2"].shape
        (1024,)
        """
        answer = self.post("/v1/modes", request)
        for star in answer["stars"]:
            _numbers_as_arrays(star)
        return warned(answer)

    def snr(self, **request: Any) -> dict[str, Any]:
        """The optimal signal-to-noise ratio of a source in a network of detectors.

        Parameters
        ----------
        detectors : list
            Names such as "H1", "E1" or "CE". docs/detectors.md says how to give one another noise curve.
        ra, dec, polarization, gps_time : float, optional
            As for `strains`. Without them the SNR is averaged over the sky.
        f_low, f_high : float, optional
            The band, in hertz. The default is that of each detector's curve.
        **request
            The source, as for `waveform`.

        Returns
        -------
        dict
            `network_snr`, `threshold_distance` in megaparsecs, and the `snr` of each of `detectors`. `ringing` has the
            first two for the f-mode's ringing alone, with no slow tide and no orbit.

        Raises
        ------
        ApiError, Unreachable
            If the service refuses the request, or does not answer.

        Examples
        --------
        >>> reach = client.snr(**source, detectors=["CE"])["ringing"]["threshold_distance"]
        """
        return warned(self.post("/v1/snr", request))

    def match(self, **request: Any) -> dict[str, Any]:
        """The noise-weighted overlap of two signals, maximized over time and phase.

        Parameters
        ----------
        a, b : dict
            Each is {"waveform": request}, or samples as docs/matches.md describes.
        noise_curve : dict
            {"name": "aLIGO"}, or what `read_noise_curve` gives.
        f_low, f_high : float, optional
            The band, in hertz.
        **request
            Any other field of POST /v1/matches.

        Returns
        -------
        dict
            `match`, from 0 to 1, and `mismatch`.

        Raises
        ------
        ApiError, Unreachable
            If the service refuses the request, or does not answer.

        Examples
        --------
        >>> sides = dict(a={"waveform": source}, b={"waveform": dict(source, semi_latus_rectum=11)})
        >>> round(client.match(**sides, noise_curve={"name": "aLIGO"})["match"], 2)
        1.0
        """
        return warned(self.post("/v1/matches", request))

    def read_noise_curve(self, file: str | Path, kind: str, **query: Any) -> dict[str, Any]:
        """Reads a noise curve from a text file, whose first column is the frequency in hertz.

        Parameters
        ----------
        file : str or Path
            It may have comments and a header, and be zipped with gzip.
        kind : str
            "asd" for values in 1/√Hz, or "psd" for values in 1/Hz.
        **query
            Options of POST /v1/noise-curves/parse, such as the `column` in a file that has more than two.

        Returns
        -------
        dict
            A table that can be given wherever a noise curve is taken.

        Raises
        ------
        ApiError
            If the file cannot be read as such a table. Its `detail` names the line or the missing option.
        OSError
            If the file cannot be opened.

        Examples
        --------
        >>> curve = client.read_noise_curve("ET-D.txt", "asd", column=3)  # doctest: +SKIP
        """
        return warned(self.post("/v1/noise-curves/parse", Path(file).read_bytes(), kind=kind, **query))

    def star_from_table(self, file: str | Path, mass: float, **query: Any) -> dict[str, Any]:
        """Builds a neutron star from a file that tabulates an equation of state.

        Parameters
        ----------
        file : str or Path
            A table of pressure against energy density.
        mass : float
            Solar masses.
        **query
            Options of POST /v1/stars/from-table, such as the table's columns and units. docs/stars.md lists them.

        Returns
        -------
        dict
            A star that can be given as `star` or `companion`.

        Raises
        ------
        ApiError
            If the file cannot be read as such a table. Its `detail` names the line or the missing option.
        OSError
            If the file cannot be opened.

        Examples
        --------
        >>> star = client.star_from_table("DDME2.csv", 1.4)  # doctest: +SKIP
        """
        return warned(self.post("/v1/stars/from-table", Path(file).read_bytes(), mass=mass, **query))

    def batch(
        self, requests: Iterable[Mapping[str, Any]], size: int = 1000
    ) -> Iterator[Waveform | Spectrum | ApiError]:
        """Answers any number of requests for waveforms or spectra, in order and only as fast as they are read.

        Parameters
        ----------
        requests : iterable of dict
            Each is as for `waveform`, or for `spectrum` if it has a field of frequency.
        size : int, optional
            How many requests go to the service in one call.

        Returns
        -------
        iterator of Waveform, Spectrum or ApiError
            A bad request gives its error in place of its answer.

        Raises
        ------
        ApiError, Unreachable
            If the service refuses a whole call, or its answer breaks off.

        Examples
        --------
        >>> requests = (dict(source, semi_latus_rectum=p, duration=0.05) for p in (5, 10))
        >>> [type(answer).__name__ for answer in client.batch(requests)]
        ['ApiError', 'Waveform']
        """
        pending = iter(requests)
        while part := list(islice(pending, size)):
            yield from self._stream(part)

    def submit_grid(self, idempotency_key: str | None = None, **request: Any) -> Grid:
        """Starts a job that compares two models over a grid of orbits.

        Parameters
        ----------
        idempotency_key : str, optional
            Submitting the same request under the same key gives the same job. By default each call makes a new one.
        stars, noise_curves : list of dict
            The result has a panel for each pair of a star and a curve.
        companion : dict
            As for `waveform`.
        eccentricity, semi_latus_rectum : dict
            Each axis is {"values"} or {"start", "stop", "count"}. Lengths are in total masses.
        **request
            Any other field of POST /v1/mismatch-grids. docs/grids.md lists them.

        Returns
        -------
        Grid
            The job, whose `wait` gives the result.

        Raises
        ------
        ApiError, Unreachable
            If the service refuses the request, or does not answer.

        Examples
        --------
        >>> job = client.submit_grid(stars=[{"preset": "SLy4"}], companion={"mass": 10}, noise_curves=[{"name": "A+"}],
        ...                          eccentricity={"values": [0.9]}, semi_latus_rectum={"values": [10, 12]})
        >>> job.wait(progress=False)["panels"][0]["mismatch"].shape
        (1, 2)
        """
        return self.grid(self._submit(Grid._path, request, idempotency_key))

    def grid(self, id: str) -> Grid:
        """Finds a grid again. This sends nothing, so an unknown id raises ApiError only when the job is used.

        Parameters
        ----------
        id : str
            The job's `id`.

        Returns
        -------
        Grid
            The job.

        Examples
        --------
        >>> result = client.grid(job.id).wait(progress=False)
        """
        return Grid(self._transport, id)

    def submit_survey(self, idempotency_key: str | None = None, **request: Any) -> Survey:
        """Starts a job that gives the SNR of many sources.

        A varied field is the dotted path of any number in a request to `snr`, such as "companion.mass" or "ra", in its
        unit there.

        Parameters
        ----------
        idempotency_key : str, optional
            As for `submit_grid`.
        source : dict
            The fields of a request to `snr` that all points share. It may lack those that vary.
        axes : list of dict
            One to three of {"field", "values"} or {"field", "start", "stop", "count"}, which may have "scale": "log".
            The points are all their combinations, and the last axis runs fastest.
        points : dict of array, pandas.DataFrame or astropy.table.Table
            A population, in place of axes, whose columns are named by the fields. A column's unit is converted.
        **request
            Any other field of POST /v1/surveys.

        Returns
        -------
        Survey
            The job, whose `wait` gives the result.

        Raises
        ------
        ValueError
            If a column is not one of numbers, lacks a value, or differs in length from the others.
        ApiError, Unreachable
            If the service refuses the request, as for a value out of range, or does not answer.

        Examples
        --------
        >>> survey = client.submit_survey(source=dict(source, detectors=["E1"]), points={"distance": [1, 10, 100]})
        >>> survey.wait(progress=False)["columns"]["ringing_snr"].shape
        (3,)
        """
        points, axes = request.pop("points", None), request.pop("axes", None)
        if points is not None:
            request["points"] = to_population(points)
        if axes is not None:
            request["axes"] = to_axes(axes) if isinstance(axes, (list, tuple)) else axes
        return self.survey(self._submit(Survey._path, request, idempotency_key))

    def survey(self, id: str) -> Survey:
        """Finds a survey again. This sends nothing, so an unknown id raises ApiError only when the job is used.

        Parameters
        ----------
        id : str
            The job's `id`.

        Returns
        -------
        Survey
            The job.

        Examples
        --------
        >>> result = client.survey(survey.id).wait(progress=False)
        """
        return Survey(self._transport, id)

    def get(self, path: str, **query: Any) -> dict[str, Any]:
        """Calls any GET route.

        Parameters
        ----------
        path : str
            The route, starting with a slash.
        **query
            Its query parameters.

        Returns
        -------
        dict
            The JSON as it is. Its warnings are not issued.

        Raises
        ------
        ApiError, Unreachable
            If the service refuses the request, or does not answer.

        Examples
        --------
        >>> curve = client.get("/v1/noise-curves/aLIGO")
        """
        return self._transport.json(Request("GET", path, query=query))

    def post(self, path: str, body: Mapping[str, Any] | bytes, **query: Any) -> dict[str, Any]:
        """Calls any POST route that answers with JSON.

        Parameters
        ----------
        path : str
            The route, starting with a slash.
        body : dict or bytes
            The request, or a file's bytes.
        **query
            Its query parameters.

        Returns
        -------
        dict
            The JSON as it is. Its warnings are not issued.

        Raises
        ------
        ApiError, Unreachable
            If the service refuses the request, or does not answer.

        Examples
        --------
        >>> client.post("/v1/stars/resolve", {"preset": "SLy4"})["frequency"]
        1865
        """
        return self._transport.json(Request("POST", path, body, query))

    def download(self, path: str, body: Mapping[str, Any], **query: Any) -> bytes:
        """Calls any POST route that answers with a file or a plot.

        Parameters
        ----------
        path : str
            The route, starting with a slash.
        body : dict
            The request.
        **query
            Its query parameters, such as the `format`. docs/formats.md lists them.

        Returns
        -------
        bytes
            The file.

        Raises
        ------
        ApiError, Unreachable
            If the service refuses the request, or does not answer.

        Examples
        --------
        >>> file = client.download("/v1/waveforms", source, format="npy")
        """
        file, metadata = self._transport.send(Request("POST", path, body, query), read_file)
        warn(zip(metadata["warnings"], metadata["warning_messages"]), stacklevel=2)
        return file

    def _submit(self, path: str, request: Mapping[str, Any], idempotency_key: str | None) -> str:
        """Returns the job's id. There is always a key, so that a retry cannot make a second job."""
        headers = {"Idempotency-Key": idempotency_key or uuid.uuid4().hex}
        return str(self._transport.json(Request("POST", path, request, headers=headers))["id"])

    def _binary(self, path: str, request: Mapping[str, Any]) -> tuple[bytearray, dict[str, Any]]:
        body, metadata = self._transport.send(Request("POST", f"{path}?format=binary", request), read_binary)
        warn(zip(metadata["warnings"], metadata["warning_messages"]), stacklevel=3)
        return body, metadata

    def _stream(self, requests: list[Mapping[str, Any]]) -> Iterator[Waveform | Spectrum | ApiError]:
        # A connection of its own leaves the caller free to make other calls between two answers.
        connection = self._transport.connect()
        try:
            batch = Request("POST", "/v1/waveforms/batch?format=binary", {"requests": requests})
            response = self._transport.send(batch, lambda opened: opened, connection)
            for request in requests:
                try:
                    metadata = json.loads(response.readline())
                    body = read_exactly(response, metadata["byte_length"])
                except (*NETWORK_ERRORS, ValueError) as error:
                    raise Unreachable(f"The batch broke off: {error!r}") from error
                if "error" in metadata:
                    yield ApiError(metadata["error"])
                else:
                    metadata.setdefault("warning_messages", [NO_MESSAGE] * len(metadata["warnings"]))
                    warn(zip(metadata["warnings"], metadata["warning_messages"]), stacklevel=3)
                    yield to_waveform(body, metadata) if "epoch" in metadata else to_spectrum(body, metadata, request)
        finally:
            connection.close()
