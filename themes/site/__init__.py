"""Whose portal this is, and of what territory: the file that SIGEOF_SITE names."""

from functools import cache
from pathlib import Path

from django.conf import settings

from themes.site.declaration import Site
from themes.site.reading import read_site

__all__ = ["Site", "current_site"]


def current_site() -> Site:
    return _site_in(settings.SIGEOF_SITE)


@cache
def _site_in(path: Path | None) -> Site:
    return read_site(path) if path else Site()
