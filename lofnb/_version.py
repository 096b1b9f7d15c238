"""The number of this release. The build reads it here."""

__version__ = "0.5.0"
