"""Who answers for the metadata: those whom the site's file names, or a stand-in for the demo."""

from dataclasses import dataclass

from themes.campaigns.licences import Licence, find_licence
from themes.query.catalogue import entries
from themes.query.published import Published
from themes.site import current_site
from themes.site.declaration import Contact, Publisher

DIR3 = "http://datos.gob.es/recurso/sector-publico/org/Organismo/"


@dataclass(frozen=True)
class Parties:
    publisher: Publisher | None
    contact: Contact | None
    licence: Licence | None  # under which they give the metadata

    @property
    def name(self) -> str:
        return self.publisher.name if self.publisher else current_site().name


# Nobody has this code, and no mail reaches this domain (RFC 2606).
STAND_IN = Parties(
    Publisher("SIGEOF demo (synthetic)", identifier=f"{DIR3}X00000000"),
    Contact("demo@example.org"),
    find_licence("CC0 1.0"),
)


def parties(*, is_synthetic: bool) -> Parties:
    site = current_site()
    if is_synthetic and not site.publisher:
        return Parties(
            STAND_IN.publisher,
            site.contact or STAND_IN.contact,
            site.catalogue.licence or STAND_IN.licence,
        )
    return Parties(site.publisher, site.contact, site.catalogue.licence)


def of_portal(published: Published | None = None) -> Parties:
    """The stand-in never answers for a portal that shows real data."""
    labels = {each.campaign.synthetic for each in entries(published).values()}
    return parties(is_synthetic=labels == {True})
