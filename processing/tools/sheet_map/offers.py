"""The maps that the published data of a sheet allow."""

from dataclasses import dataclass

import shapely
from django.core.cache import cache
from django.db.models import Count, Q, Value
from django.db.models.lookups import Exact

from processing.tools.sheet_map.channels import AIRBORNE, BOUGUER
from processing.tools.sheet_map.sheet import Sheet
from themes.fields import Field, Label
from themes.methods import flight_points, gravity, mag_grids
from themes.models import Backdrop, Dataset, ElevationModel
from themes.models import Sheet as NamedSheet
from themes.query.filters import select
from themes.query.selection import CACHE_SECONDS, Selection, digest
from themes.theme import Theme

LEAST_POINTS = 3


@dataclass(frozen=True)
class Offer:
    """Gravity is mapped from all its campaigns together, and each airborne survey by itself."""

    sheet: Sheet
    channel: str
    field: Field
    count: int  # of values in the sheet
    whole: Selection  # the data, in this sheet and beyond
    dataset: Dataset | None = None
    grid: str = ""
    over_relief: bool = False  # as the map opens

    @property
    def title(self) -> str:
        bouguer = Label("Bouguer anomaly", "Anomalía de Bouguer")
        return str(bouguer if self.channel == BOUGUER else self.field.label)

    @property
    def has_images(self) -> bool:
        """Only a grid gives neighbouring sheets one surface."""
        return self.whole.theme.grid_name is not None

    def around(self, margin_deg: float) -> Selection:
        return self.whole.within(shapely.box(*self.sheet.box(margin_deg)))

    def with_siblings(self) -> list["Offer"]:
        """Itself, then the other channels of its survey, which are layers of the same map."""
        if self.channel == BOUGUER:
            return [self]
        survey = (self.dataset, self.grid)
        same = [each for each in offers(self.sheet) if (each.dataset, each.grid) == survey]
        return [self, *(each for each in same if each.channel != self.channel)]


def backdrops_of(sheet: Sheet) -> list[Backdrop]:
    """The last installed comes first, and lies on top."""
    return list(Backdrop.reaching(*sheet.box()).order_by("-pk"))


def dems_of(sheet: Sheet) -> list[ElevationModel]:
    return list(ElevationModel.reaching(*sheet.box()).order_by("pk"))


def named_sheet(text: str) -> Sheet:
    """Raises GeodesyError."""
    label = Sheet.called(text).label
    return Sheet(
        label, NamedSheet.objects.filter(pk=label).values_list("name", flat=True).first() or ""
    )


def offers(sheet: Sheet) -> list[Offer]:
    stations = select(gravity.THEME).where(Q(a1__isnull=False))
    count = stations.within(shapely.box(*sheet.box())).count
    found = [Offer(sheet, BOUGUER, gravity.A1, count, stations)]
    found += [*_airborne(sheet, mag_grids.THEME), *_airborne(sheet, flight_points.THEME)]
    return [each for each in found if each.count >= LEAST_POINTS]


def _airborne(sheet: Sheet, theme: Theme) -> list[Offer]:
    inside = select(theme).within(shapely.box(*sheet.box()))
    if not inside.datasets:
        return []
    fields = [each for each in theme.measured_fields if each.name in AIRBORNE]
    grid = theme.grid_name.value() if theme.grid_name else Value("")
    groups = inside.rows().annotate(grid=grid).values_list("dataset_id", "grid")
    counts = groups.annotate(*(Count(each.column) for each in fields)).order_by(
        "dataset_id", "grid"
    )
    key = f"sheet-maps:{digest(sheet.label, inside.stamp)}"
    datasets, found = {each.pk: each for each in inside.datasets}, []
    for pk, name, *filled in cache.get_or_set(key, lambda: list(counts), CACHE_SECONDS) or []:
        whole = Selection(theme, (datasets[pk],))
        whole = whole.where(Q(Exact(grid, name))) if theme.grid_name else whole
        for field, count in zip(fields, filled, strict=True):
            found.append(Offer(sheet, field.name, field, count, whole, datasets[pk], name))
    return found
