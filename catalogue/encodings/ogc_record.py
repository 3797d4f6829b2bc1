"""A campaign as a record of OGC API Records, in GeoJSON."""

import calendar
from typing import Any

from catalogue.encodings import iso
from catalogue.encodings.vocabularies import GEOLOGY
from catalogue.metadata.description import MAIN_FORMATS, Description, speaking
from catalogue.metadata.services import WMS

CORE = "http://www.opengis.net/spec/ogcapi-records-1/1.0/conf/record-core"
TYPE = "dataset"
OPEN_END = ".."

Json = dict[str, Any]


def ogc_record(it: Description) -> Json:
    with speaking(it.language):
        properties = {
            "type": TYPE,
            "title": it.title,
            "description": it.account(),
            "keywords": it.subjects(),
            "themes": [
                {
                    "scheme": GEOLOGY.scheme.uri,
                    "concepts": [
                        {"id": "ge", "title": GEOLOGY.term.label, "url": GEOLOGY.term.uri}
                    ],
                }
            ],
            "language": {"code": it.language},
            "created": f"{it.issued:%Y-%m-%dT%H:%M:%SZ}",
            "updated": f"{it.modified:%Y-%m-%dT%H:%M:%SZ}",
            "version": str(it.version),
            "externalIds": [{"scheme": k, "value": v} for k, v in external_ids(it).items()],
            "formats": [
                {"name": MAIN_FORMATS[suffix], "mediaType": media_type}
                for suffix, media_type in {e.suffix: e.media_type for e in it.downloads()}.items()
            ],
            "contacts": _contacts(it),
            "license": it.licence.spdx if it.licence else it.licence_text and "other",
            "rights": "" if it.licence else it.licence_text,
        }
        return {
            "id": str(it.idtr),
            "type": "Feature",
            "conformsTo": [CORE],
            "time": {"interval": interval(it)} if it.period else None,
            "geometry": {"type": "Polygon", "coordinates": [it.box.ring]},
            "properties": _stated(properties),
            "links": _links(it),
        }


def interval(it: Description) -> tuple[str, str]:
    """The first and the last day of the work. A year or a month stands for all its days."""
    first = f"{it.start}-01-01"[:10] if it.start else OPEN_END
    if len(it.end) in (0, 10):
        return first, it.end or OPEN_END
    month = f"{it.end}-12"[:7]
    return first, f"{month}-{calendar.monthrange(int(month[:4]), int(month[5:]))[1]}"


def external_ids(it: Description) -> dict[str, str]:
    return {"IDTR": str(it.idtr)} | ({"doi": it.doi} if it.doi else {})


def _contacts(it: Description) -> list[Json]:
    found: list[Json] = []
    for each in it.creators:
        person = {"name": each.name, "organization": each.affiliation, "identifier": each.orcid_url}
        named = person if each.is_person else {"organization": each.name}
        found.append(_stated(named) | {"roles": ["creator"]})
    contact = it.parties.contact
    emails = {"emails": [{"value": contact.email}]} if contact else {}
    return [*found, {"organization": it.parties.name, **emails, "roles": ["publisher"]}]


def _links(it: Description) -> list[Json]:
    addresses, page = it.addresses, "text/html"
    assert it.idtr is not None
    links = [
        ("self", "application/geo+json", addresses.route("records:item", it.idtr), it.title),
        ("collection", "application/json", addresses.route("records:collection"), ""),
        ("alternate", page, it.url, it.title),
        ("describedby", iso.MEDIA_TYPE, addresses.metadata(it.idtr), "ISO 19139"),
        ("cite-as", page, it.doi_url, it.doi),
        *([("license", page, it.licence.uri, it.licence.name)] if it.licence else ()),
        *(("enclosure", each.link_type, each.url, each.title) for each in it.downloads()),
        *(("related", "", each.url, each.title) for each in (*it.documents, *it.links)),
    ]
    keys = ("rel", "type", "href", "title")
    found = [_stated(dict(zip(keys, each, strict=True))) for each in links if each[2]]
    # MetaSearch offers to add a service by `protocol`, and takes its address from `url`.
    wms = {"rel": "service", "type": "text/xml", "href": it.wms_url, "title": WMS.title}
    return [*found, wms | {"protocol": WMS.protocol, "url": it.wms_url}]


def _stated(members: Json) -> Json:
    return {name: value for name, value in members.items() if value}
