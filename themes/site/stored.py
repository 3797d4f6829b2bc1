"""The territory against what the archive already holds."""

from collections.abc import Iterator

from django.contrib.gis.geos import Polygon
from django.core.exceptions import ImproperlyConfigured
from django.db.models import Q

from geodesy import Region
from geodesy.arrays import Box
from geodesy.territory import Territory, territory
from themes.models import Campaign, Dataset, Sheet
from themes.registry import all_themes

MARGIN_DEG = 1e-3  # a datum shift may have moved a point since it was accepted


def settle_territory() -> None:
    """Refuse a territory that contradicts the archive, and store the names of its sheets."""
    served = territory()
    for fault in _contradictions(served):
        raise ImproperlyConfigured(
            f"The territory {served.name} contradicts the archive. {fault} Or use an empty archive."
        )
    named = {each.code: each.name for each in served.sheets if each.name}
    if named and not named.items() <= set(Sheet.objects.values_list("label", "name")):
        Sheet.objects.bulk_create(
            [Sheet(label=label, name=name) for label, name in named.items()],
            update_conflicts=True,
            unique_fields=["label"],
            update_fields=["name"],
        )


def _contradictions(served: Territory) -> Iterator[str]:
    strangers = Campaign.objects.exclude(region__in=["", *served.region_names])
    for idtr, name in strangers.values_list("idtr", "region")[:1]:
        remedy = "Set SIGEOF_SITE to the file that has it in territory.regions."
        if name in list(Region):
            remedy = "That is a region of Spain: take [territory] out of the file of SIGEOF_SITE."
        yield f"Campaign {idtr} is in the region {name}. {remedy}"
    if served.is_spain:
        return
    placed = Dataset.objects.exclude(campaign__region__in=["", Region.WORLD]).order_by("pk")
    for region in served.regions:
        in_metres = [slug for slug, each in all_themes().items() if not each.crs.is_geographic]
        own = placed.filter(campaign__region=region.name, theme_slug__in=in_metres)
        for pk, epsg in own.exclude(epsg=region.epsg).values_list("pk", "epsg")[:1]:
            key = f"territory.regions.{region.name}.epsg"
            yield f"Dataset {pk} is stored in EPSG:{epsg}. Set {key} back to {epsg}."
    boxes = [_widened(box) for each in served.regions for box in each.boxes]
    in_one = Q(*(Q(extent__contained=each) for each in boxes), _connector=Q.OR)
    for pk, extent in placed.exclude(in_one).values_list("pk", "extent"):
        # Each side of an extent holds a record, so each must touch a box.
        west, south, east, north = extent.extent
        sides = [(x, south, x, north) for x in (west, east)]
        sides += [(west, y, east, y) for y in (south, north)]
        if not all(any(Box(*side).overlaps(Box(*box.extent)) for box in boxes) for side in sides):
            bounds = [round(each, 3) for each in extent.extent]
            yield f"Dataset {pk} spans {bounds}. Widen a box of territory.regions to hold it."


def _widened(box: Box) -> Polygon:
    west, south, east, north = box
    wider = west - MARGIN_DEG, south - MARGIN_DEG, east + MARGIN_DEG, north + MARGIN_DEG
    polygon = Polygon.from_bbox(wider)
    polygon.srid = 4326
    return polygon
