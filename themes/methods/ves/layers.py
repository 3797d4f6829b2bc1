"""Layered models: each MDL file joins the sounding that it interprets."""

import math
from collections import defaultdict
from collections.abc import Sequence
from pathlib import PurePosixPath

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from formats.measurements import Series
from formats.soundings import mdl
from formats.source import Source
from formats.text.headings import heading_key
from themes.items import Attachment, Item, Reading
from themes.shared.soundings import N_CAPAS, NFICHERO, located

TABLE = "model"
SAME_PLACE_M = 10


def add_models(models: Sequence[tuple[Source, mdl.Model]], reading: Reading) -> None:
    """A model whose readings were not delivered is a record of its own."""
    by_name: dict[str, list[Item]] = defaultdict(list)
    by_file: dict[Source, list[Item]] = defaultdict(list)
    for item in reading.items:
        by_name[item.name.casefold()].append(item)
        by_name["~" + heading_key(item.name)].append(item)
        by_file[item.source].append(item)
    for source, items in by_file.items():
        if len(items) == 1:
            by_name["/" + source.stem.casefold()] += items
    # A model named like its data file has the first claim on it.
    for source, model in sorted(
        models, key=lambda each: "/" + each[0].stem.casefold() not in by_name
    ):
        found = _sounding_of(source, model, by_name)
        item = found or Item(source.stem, mdl.FORMAT, source, values={NFICHERO.name: source.stem})
        if not found:
            message = _("No readings were delivered for this model, or they already have one.")
            item.warnings.append(message)
            reading.items.append(item)
        _attach(item, source, model)


def _sounding_of(source: Source, model: mdl.Model, by_name: dict[str, list[Item]]) -> Item | None:
    """By the data file's name, then the sounding's; of namesakes, the one in the same folder."""
    names = [source.stem.casefold(), model.data_name.casefold().removesuffix(".usf")]
    keys = [*("/" + each for each in names), *names, *("~" + heading_key(each) for each in names)]
    folder = PurePosixPath(source.name).parent
    for key in keys:
        items = by_name.get(key, [])
        if len(items) > 1:
            items = [each for each in items if PurePosixPath(each.source.name).parent == folder]
        if len(items) == 1:
            return None if TABLE in items[0].measurements.tables else items[0]
    return None


def _attach(item: Item, source: Source, model: mdl.Model) -> None:
    count = len(model.resistivities_ohm_m)
    item.measurements.tables[TABLE] = [
        Series("LAYER", np.arange(1.0, count + 1)),
        Series("RESISTIVITY", np.array(model.resistivities_ohm_m), "ohm·m"),
        Series("THICKNESS", np.append(model.thicknesses_m, np.nan), "m"),
        Series(
            "TOP",
            np.cumsum([0.0, *model.thicknesses_m]).round(6),
            "m",
            gettext_noop("Depth to the top"),
        ),
    ]
    item.values[N_CAPAS.name] = count
    item.files.append(Attachment("model", source))
    item.warnings += model.warnings
    x, y, _z = model.location_m
    if not item.position:
        located(item, model.location_m)
    elif (x or y) and _is_projected(item):
        distance = math.hypot(x - item.position.x[0], y - item.position.y[0])
        if distance > SAME_PLACE_M:
            message = _(
                "{file} puts the model {distance:.0f} m from the readings, whose position is used."
            )
            item.warnings.append(message.format(file=source.name, distance=distance))


def _is_projected(item: Item) -> bool:
    return item.position is not None and max(abs(item.position.x[0]), abs(item.position.y[0])) > 360
