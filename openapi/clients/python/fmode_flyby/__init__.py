"""Gravitational waves from neutron-star f-modes on eccentric orbits: the client of the fmode-flyby service.

A request takes the API's own fields as keyword arguments, in solar masses, seconds, hertz, megaparsecs and radians.
The orbit's lengths are in total masses. fmode_flyby.bilby and fmode_flyby.pycbc put the models into those packages.

The examples in this package's docstrings take these names as given:

>>> from fmode_flyby import Client
>>> client = Client.find()
>>> source = dict(star={"preset": "SLy4"}, companion={"mass": 10}, eccentricity=0.9, semi_latus_rectum=10)
>>> sky = dict(detectors=["H1", "L1"], ra=1.7, dec=0.4, gps_time=1400000000.123)
"""

from .client import Client
from .errors import ApiError, FlybyError, GridFailed, JobFailed, ModelWarning, NoService, Unreachable
from .grids import Grid
from .jobs import Job
from .signals import Spectrum, Strains, Waveform
from .surveys import Survey
from .version import __version__

__all__ = [
    "ApiError",
    "Client",
    "FlybyError",
    "Grid",
    "GridFailed",
    "Job",
    "JobFailed",
    "ModelWarning",
    "NoService",
    "Spectrum",
    "Strains",
    "Survey",
    "Unreachable",
    "Waveform",
    "__version__",
]
