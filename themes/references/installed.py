"""The reference data of the archive, as this machine uses it."""

from django.conf import settings

from geodesy import GRID_NAMES, Geodesy
from themes.models import ShiftGrid


def installed_geodesy() -> Geodesy:
    """Transformations with the archive's ED50 grids. Take a new one for each dataset."""
    grids = ShiftGrid.objects.select_related("file").order_by("name")
    paths = [each.file.cached(each.name) for each in grids]
    return Geodesy(paths)


def cached_geodesy() -> Geodesy:
    """The same without a database, from the grids that this machine has already used."""
    found = sorted(settings.SIGEOF_CACHE_DIR.glob("files/*/*"))
    return Geodesy([path for path in found if path.name in GRID_NAMES])
