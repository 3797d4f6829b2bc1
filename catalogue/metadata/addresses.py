"""The portal's addresses, in full."""

from dataclasses import dataclass
from typing import Any, Self
from urllib.parse import urlencode

from django.urls import reverse

from themes.site import current_site
from themes.theme import Theme

ISO_FILE = "iso19139.xml"


@dataclass(frozen=True)
class Addresses:
    root: str  # a scheme and a host

    @classmethod
    def at(cls, root: str = "") -> Self:
        """The site's own address wins, so that identifiers do not depend on who asks."""
        return cls(current_site().address or root)

    @classmethod
    def of(cls, request: Any) -> Self:
        return cls.at(request.build_absolute_uri("/").rstrip("/"))

    def route(self, name: str, *arguments: Any, **query: Any) -> str:
        return f"{self.root}{reverse(name, args=arguments)}?{urlencode(query)}".rstrip("?")

    def metadata(self, idtr: int, file: str = ISO_FILE) -> str:
        return f"{self.root}/campaigns/{idtr}/{file}"

    def map_of(self, theme: Theme) -> str:
        return f"{self.root}/#layers={theme.slug}"

    @property
    def home(self) -> str:
        return f"{self.root}/"

    @property
    def wms(self) -> str:
        return f"{self.root}/wms?SERVICE=WMS&VERSION=1.3.0&REQUEST=GetCapabilities"
