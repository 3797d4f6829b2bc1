"""schema.org's Dataset, which search engines read from a campaign's page."""

from typing import Any

from catalogue.metadata.description import Creator, Description
from downloads.registry import FORMATS


def schema_org(it: Description, citation: str) -> dict[str, Any]:
    west, south, east, north = it.box.wrapped
    described = {
        "@context": "https://schema.org",
        "@type": "Dataset",
        "name": it.title,
        "alternateName": it.report_title,
        "description": it.account(),
        "url": it.url,
        "identifier": it.doi_url or f"IDTR {it.idtr}",
        "version": it.version,
        "citation": citation,
        "license": it.licence_text,
        "usageInfo": it.licence and it.licence.uri,
        "creator": [*map(_creator, it.creators)],
        "funder": _organisation(it.client),
        "publisher": _organisation(it.publisher_name),
        "temporalCoverage": it.period,
        "datePublished": it.issued.date().isoformat(),
        "dateModified": it.modified.date().isoformat(),
        "isAccessibleForFree": True,
        "keywords": it.subjects(),
        "spatialCoverage": {
            "@type": "Place",
            "geo": {"@type": "GeoShape", "box": f"{south:.5f} {west:.5f} {north:.5f} {east:.5f}"},
        },
        "distribution": [
            {
                "@type": "DataDownload",
                "name": f"{each.theme.slug}.{each.suffix}",
                "encodingFormat": each.media_type,
                "contentUrl": each.url,
            }
            for each in it.downloads(FORMATS)
            if each.is_direct
        ],
    }
    return {name: value for name, value in described.items() if value}


def _creator(creator: Creator) -> dict[str, Any]:
    described = {
        "@type": "Person" if creator.is_person else "Organization",
        "name": creator.name,
        "affiliation": _organisation(creator.affiliation),
        "sameAs": creator.orcid_url,
    }
    return {name: value for name, value in described.items() if value}


def _organisation(name: str) -> dict[str, str] | None:
    return {"@type": "Organization", "name": name} if name else None
