"""The dossier in a few sentences, for the head of its report and of its README."""

import shapely
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from geodesy import crs_name, sheet_labels
from geodesy.territory import territory
from processing.dossier.area import AREAS, Area
from processing.dossier.contents import Dossier
from processing.dossier.neighbours import Neighbour
from processing.dossier.wording import (
    compass,
    distance,
    latitude,
    longitude,
    number,
    records,
    significant,
)
from processing.shared.base_map import base_features
from processing.shared.metric_crs import utm_crs
from themes.models import Sheet
from themes.query.filters import numbers
from themes.references.installed import installed_geodesy

MOST_NAMED = 4
SLIVER_DEG = 0.001


def dossier_title() -> str:
    return _("Dossier of geophysical data")


def place_of(area: Area) -> str:
    """The provinces that it lies in, if they are few, and its centre."""
    places = [(each.name, each.outline) for each in territory().areas]
    places = base_features("provinces", "") if territory().is_spain else places
    inner = area.outline.buffer(-SLIVER_DEG) or area.outline
    names = sorted(name for name, shape in places if shapely.intersects(inner, shape))
    named = ", ".join(names) if len(names) <= MOST_NAMED else ""
    lon, lat = area.centre
    return " · ".join(filter(None, [named, f"{latitude(lat, 3)}, {longitude(lon, 3)}"]))


def summary(dossier: Dossier) -> list[str]:
    if not dossier.count:
        return _nothing(dossier)
    campaigns = {each.campaign for selection in dossier.held for each in selection.counts}
    themes = ngettext("{count} theme", "{count} themes", len(dossier.held))
    sources = ngettext("{count} campaign", "{count} campaigns", len(campaigns))
    said = [
        _("The selection holds {records} of {themes}, from {campaigns}.").format(
            records=records(dossier.count),
            themes=themes.format(count=len(dossier.held)),
            campaigns=sources.format(count=number(len(campaigns))),
        )
    ]
    years = sorted({each.year or 0 for each in campaigns})
    if years[0]:
        text = (
            _("The work dates from {first} to {last}.")
            if years[1:]
            else _("The work dates from {first}.")
        )
        said.append(text.format(first=years[0], last=years[-1]))
    return said


def _nothing(dossier: Dossier) -> list[str]:
    if any(name not in (*AREAS, "as_of") for name, _text in dossier.given):
        said = [_("No published record matches this selection and its filters.")]
    else:
        said = [_("This area holds no published data.")]
    if not dossier.gaps:
        none = _("There are none anywhere else either.") if dossier.area else ""
        return said + [none] * bool(none)
    gap = dossier.gaps[0]
    text = _(
        "The nearest data are {distance} from its edge, to the {side}: {theme}, campaign "
        "{campaign}."
    )
    where = {"distance": distance(gap.outside_m or 0), "side": compass(gap.bearing_deg)}
    theme, campaign = gap.record.dataset.theme.title, gap.record.campaign.label
    return [*said, text.format(theme=theme, campaign=campaign, **where)]


def facts(dossier: Dossier) -> list[tuple[str, str]]:
    query = "; ".join(_in_words(name, text) for name, text in dossier.given if text)
    found = [(_("Selection"), query or _("all records"))]
    if area := dossier.area:
        lon, lat = area.centre
        size = _("Size of the area") if area.is_given else _("Extent of the records")
        found.append((size, f"{significant(area.size_km2, 3)} km²"))
        found.append((_("Centre"), position(lon, lat)))
        if territory().is_spain and (sheet := sheet_labels(lon, lat)[0][0]):
            names = Sheet.objects.filter(label=sheet).values_list("name", flat=True)
            found.append((_("1:50,000 sheet of the centre"), " ".join([sheet, *names])))
    return found


def _in_words(name: str, text: str) -> str:
    """A parameter of the filter. The citation has it as it was given."""
    if name == "near":
        return _("Within {distance} of the centre").format(distance=distance(numbers(text, 3)[2]))
    if name == "bbox":
        west, south, east, north = numbers(text, 4)
        corners = [f"{latitude(y)}, {longitude(x)}" for x, y in ((west, south), (east, north))]
        return _("From {south_west} to {north_east}").format(
            south_west=corners[0], north_east=corners[1]
        )
    if name == "polygon":
        return _("The outline on the map")
    labels = {"sheet": _("1:50,000 sheet"), "sheet200": _("1:200,000 sheet")}
    return f"{labels[name]} {text}" if name in labels else f"{name} = {text}"


def position(lon: float, lat: float) -> str:
    said = f"{latitude(lat)}, {longitude(lon)}"
    if abs(lat) > 80:
        return said
    (x,), (y,) = installed_geodesy().from_wgs84(lon, lat, crs := utm_crs(lon, lat))
    return f"{said} · X {x:.0f} m, Y {y:.0f} m ({crs_name(crs)})"


def way_to(neighbour: Neighbour) -> str:
    """From the centre."""
    side = compass(neighbour.bearing_deg) if neighbour.distance_m >= 0.5 else ""
    return f"{distance(neighbour.distance_m)} {side}".strip()
