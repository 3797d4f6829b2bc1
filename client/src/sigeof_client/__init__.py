"""Data from a SIGEOF geophysical portal, for GeoPandas, xarray and lasio."""

from sigeof_client.errors import DataChangedError, PortalError, PortalWarning
from sigeof_client.portal import Portal
from sigeof_client.selection import Citation, Selection

__all__ = ["Citation", "DataChangedError", "Portal", "PortalError", "PortalWarning", "Selection"]
