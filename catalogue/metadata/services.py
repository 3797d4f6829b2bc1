"""Describing the services that INSPIRE asks for: one to view the data, and one to download them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from catalogue.metadata.addresses import Addresses
from catalogue.metadata.description import Box, Description
from catalogue.metadata.parties import Parties, of_portal
from catalogue.metadata.series import series_description
from themes.query.published import Published
from themes.registry import all_themes
from themes.site import current_site


@dataclass(frozen=True)
class Service:
    name: str
    kind: str  # INSPIRE's type of service
    category: str  # its class in ISO 19119
    abstract: StrOrPromise
    protocol: str  # as GeoNetwork and QGIS write it
    standard: str
    operation: str
    address: Callable[[Addresses], str]

    @property
    def title(self) -> str:
        return f"{current_site().name}: {self.name}"


WMS = Service(
    "WMS",
    "view",
    "infoMapAccessService",
    _("Maps of the public geophysical data, with a layer for each theme."),
    "OGC:WMS",
    "http://www.opengis.net/def/serviceType/ogc/wms",
    "GetCapabilities",
    lambda addresses: addresses.wms,
)
FEATURES = Service(
    "OGC API Features",
    "download",
    "infoFeatureAccessService",
    _("The public geophysical records, with a collection for each theme."),
    "OGC API - Features",
    "http://www.opengis.net/spec/ogcapi-features-1/1.0",
    "getLandingPage",
    lambda addresses: addresses.route("ogc:landing"),
)
SERVICES = {"wms": WMS, "features": FEATURES}


@dataclass(frozen=True)
class ServiceDescription:
    service: Service
    addresses: Addresses
    language: str
    parties: Parties
    series: Sequence[Description]  # what it serves

    @property
    def url(self) -> str:
        return self.service.address(self.addresses)

    @property
    def box(self) -> Box | None:
        if not self.series:
            return None
        west, south, east, north = zip(*(each.box for each in self.series), strict=True)
        return Box(min(west), min(south), max(east), max(north))


def service_description(service: Service, addresses: Addresses) -> ServiceDescription:
    published = Published.now()
    series = (series_description(each, addresses, published) for each in all_themes().values())
    language, parties = current_site().language, of_portal(published)
    return ServiceDescription(service, addresses, language, parties, [*filter(None, series)])
