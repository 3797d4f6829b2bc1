"""The README of a ZIP: what someone needs to use the files, and to cite them, years later."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from downloads.citation import Citation, citation_of, credits_of
from downloads.placing import canarias_cautions
from geodesy import crs_name
from themes.fields import Field
from themes.models import Dataset, Georeference
from themes.query.selection import Selection
from themes.site import current_site
from themes.wording import manifest

WIDTH = 96


class Content(NamedTuple):
    """One selection of a ZIP."""

    selection: Selection
    columns: Sequence[Field]  # that its files have, if any
    citation: Citation | None = None
    remarks: Sequence[str] = ()  # on its geometry
    cautions: Sequence[str] = ()


def readme(
    contents: Sequence[Content],
    notes: Sequence[tuple[str, str]],
    records: Sequence[manifest.Entry] = (),
    opening: Sequence[tuple[str, Sequence[str]]] = (),
) -> str:
    """`opening` holds titles and their items, to stand before the selections."""
    lines = [*_origin(), *(line for each in opening for line in _section(*each))]
    for each in contents:
        lines += _about(*each)
    by_note: dict[str, list[str]] = {}
    for name, note in notes:
        by_note.setdefault(note, []).append(name)
    noted = [f"{', '.join(names)}: {note}" for note, names in by_note.items()]
    lines += _section(_("Notes on the files"), noted)
    check = _("SHA256SUMS lists the SHA-256 of every file. Check with: sha256sum -c SHA256SUMS")
    lines += _section(_("Checksums"), [check])
    campaigns = dict.fromkeys(each.campaign for one, *_more in contents for each in one.counts)
    lines += manifest.lines([*map(manifest.of_campaign, campaigns), *records])
    return "\n".join(lines) + "\n"


def _origin() -> Iterator[str]:
    site, today = current_site(), timezone.localdate().isoformat()
    text = _("Downloaded from the {portal} geophysical data portal on {date}.")
    yield text.format(portal=site.name, date=today)
    if site.address:
        yield _("Address: {address}").format(address=site.url("/"))
    if site.publisher:
        yield _("Publisher: {name}").format(name=site.publisher.name)
    if site.contact:
        yield _("Contact: {email}").format(email=site.contact.email)


def _about(
    selection: Selection,
    columns: Sequence[Field],
    citation: Citation | None = None,
    remarks: Sequence[str] = (),
    cautions: Sequence[str] = (),
) -> Iterator[str]:
    title = str(selection.theme.title)
    yield from ("", title, "=" * len(title), _("Records: {count}").format(count=selection.count))
    yield from _section(_("Warnings"), [*selection.warnings, *cautions])
    yield from _section(_("Citation and licence"), credits_of(selection))
    yield from _section(_("This selection"), (citation or citation_of(selection)).lines())
    yield from _section(_("Geometry"), remarks)
    operations: dict[int, list[Georeference]] = {}
    for each in Georeference.objects.filter(dataset__in=list(selection.counts)):
        operations.setdefault(each.dataset_id, []).append(each)
    yield from _section(
        _("Datasets and coordinates"),
        [_dataset(each, n, operations.get(each.pk, [])) for each, n in selection.counts.items()],
    )
    yield from _section(_("Fields and units"), [_field(each) for each in columns])
    if not columns:
        yield from _section(_("Units"), [_("Units are those that each file or its format states.")])


def _section(title: str, items: Sequence[str]) -> Iterator[str]:
    if items:
        yield from ("", title, "-" * len(title))
    for item in items:
        yield from textwrap.wrap(
            item,
            WIDTH,
            initial_indent="- ",
            subsequent_indent="  ",
            break_long_words=False,
            break_on_hyphens=False,
        )


def _field(field: Field) -> str:
    return f"{field.name}: {field.label}" + (f" [{field.unit}]" if field.unit else "")


def _crs(crs: str) -> str:
    return f"{crs} ({crs_name(crs)})" if crs.startswith("EPSG:") else crs_name(crs)


def _dataset(dataset: Dataset, count: int, operations: Sequence[Georeference]) -> str:
    sentences = [
        _(
            "Dataset {id}, version {version}, of campaign {campaign}. Records: {count}. Table "
            "coordinates are in {crs}."
        ).format(
            id=dataset.pk,
            version=dataset.version,
            campaign=dataset.campaign.label,
            count=count,
            crs=_crs(f"EPSG:{dataset.epsg}"),
        )
    ]
    for each in operations:
        message = _("Source CRS: {crs}. Operation to WGS 84: {operation}.")
        sentences.append(message.format(crs=_crs(each.crs), operation=_(each.operation)))
        if each.accuracy_m:
            sentences.append(_("Its accuracy is {metres:g} m.").format(metres=each.accuracy_m))
    sentences += canarias_cautions(f"EPSG:{dataset.epsg}", [dataset])
    return " ".join(sentences)
