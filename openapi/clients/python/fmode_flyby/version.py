"""The version of this package, which is that of the service that it goes with."""

__version__ = "0.3.0"
