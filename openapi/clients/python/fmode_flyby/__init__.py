"""Client of the fmode-flyby service. Requests take the API's own fields as keyword arguments."""

from .client import Client
from .errors import ApiError, FlybyError, GridFailed, ModelWarning, NoService, Unreachable
from .grids import Grid
from .signals import Spectrum, Strains, Waveform

__all__ = [
    "ApiError",
    "Client",
    "FlybyError",
    "Grid",
    "GridFailed",
    "ModelWarning",
    "NoService",
    "Spectrum",
    "Strains",
    "Unreachable",
    "Waveform",
]
