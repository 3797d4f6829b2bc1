"""The dossier's GeoTIFFs: stored grids as they are, and surveys gridded for the occasion."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from django.db.models import Q
from django.db.models.lookups import Exact
from django.utils.translation import gettext as _

from downloads.download import Download, DownloadError
from downloads.writers import geotiff
from downloads.writers.record_files import safe_name
from processing.dossier.colouring import SHARES, Colouring
from processing.dossier.contents import Dossier, GridFile
from processing.dossier.wording import listed
from processing.surfaces import grid_selection, surveys_of, write_geotiff
from themes.fields import Field
from themes.query.selection import Selection

FOLDER = "grids"
MOST_GRIDS = 6  # of one theme
SAMPLE_PX = 400  # along a side, for the colours

# Writes a selection's grid, and gives its field, its method and its warnings.
Writer = Callable[[Selection, Path], tuple[Field, str, list[str]]]


def grid_files(dossier: Dossier, selection: Selection, folder: Path) -> Iterator[GridFile]:
    """The largest first. What has no file is added to the dossier's omissions."""
    theme, parts = selection.theme, sorted(_parts(selection), key=lambda each: -each[1].count)
    write: Writer = partial(_write_stored if theme.grid_name else _write_gridded, dossier.origin)
    if rest := [title for title, _part in parts[MOST_GRIDS:]]:
        text = _(
            "{theme}: only the {limit} largest grids are given. The GeoPackage holds the points "
            "of the others: {names}."
        )
        dossier.omissions.append(
            text.format(theme=theme.title, limit=MOST_GRIDS, names=listed(rest))
        )
    for number, (title, part) in enumerate(parts[:MOST_GRIDS], 1):
        (own := folder / f"{theme.slug}-{number}").mkdir()
        try:
            field, method, warnings = write(part, path := own / "grid.tif")
            colouring = Colouring.fitted(theme, _quantiles(path))
        except DownloadError as error:
            text = _("{theme}, {name}: there is no GeoTIFF. {reason}")
            dossier.omissions.append(text.format(theme=theme.title, name=title, reason=error))
            continue
        if len(parts) == 1 and field.name == theme.symbol.colour_by:
            colouring = dossier.colourings[theme] or colouring  # so that the points match it
        stem = f"{theme.slug}_{field.name}" + (f"_{number}" if parts[1:] else "")
        name = f"{FOLDER}/{safe_name(stem)}.tif"
        yield GridFile(name, path, theme, field, title, method, colouring, warnings)


def _parts(selection: Selection) -> Iterator[tuple[str, Selection]]:
    if field := selection.theme.grid_name:
        named = selection.rows().annotate(grid=field.value(selection.datasets))
        datasets = {each.pk: each for each in selection.counts}
        for pk, name in sorted(named.values_list("dataset_id", "grid").distinct()):
            dataset = datasets[pk]
            part = selection.among([dataset]).where(Q(Exact(field.value([dataset]), name)))
            campaign = dataset.campaign
            yield campaign.label if name == campaign.name else f"{name}, {campaign.label}", part
    elif selection.theme.grid_values:
        for part in surveys_of(selection):
            yield listed(list(dict.fromkeys(each.campaign.label for each in part.counts)), 3), part


def _write_gridded(origin: str, part: Selection, path: Path) -> tuple[Field, str, list[str]]:
    surface = grid_selection(part)
    write_geotiff(path, surface, origin)
    return surface.field, surface.method, surface.warnings


def _write_stored(origin: str, part: Selection, path: Path) -> tuple[Field, str, list[str]]:
    import rasterio

    download = Download(part, path.parent, origin=origin)
    (member,) = geotiff.members(download)
    assert isinstance(member.content, Path)
    member.content.rename(path)
    with rasterio.open(path) as raster:
        field = part.theme.fields[raster.descriptions[0]]
    return field, _("The nodes of the delivered grid, not resampled."), download.cautions


def _quantiles(path: Path) -> list[float]:
    import rasterio

    with rasterio.open(path) as raster:
        values = raster.read(
            1, out_shape=tuple(min(each, SAMPLE_PX) for each in raster.shape), masked=True
        )
        found = values.compressed() if values.count() else raster.read(1, masked=True).compressed()
    if not len(found):
        raise DownloadError(_("It has no values here."))
    return [*map(float, np.quantile(found.astype(float), SHARES))]
