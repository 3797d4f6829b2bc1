"""The one exception of this package."""


class GeodesyError(ValueError):
    """A CRS, grid file or sheet label that cannot be used."""
