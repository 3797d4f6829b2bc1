"""From a delivery of data files, models and outlines to profiles."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError
from formats.measurements import Measurements
from formats.profiles import bln, res2dinv, section_model
from formats.source import Source
from themes.items import Delivery, Item, Reading
from themes.methods.ert.models import Owners, add_model, add_outline, base_name, outline_table
from themes.methods.ert.profile import profile_item

FORMATS = (section_model, res2dinv, bln)


def recognises(source: Source) -> bool:
    return _format_of(source) is not None


def _format_of(source: Source) -> str | None:
    return next((each.FORMAT for each in FORMATS if each.recognises(source)), None)


def read(delivery: Delivery) -> Reading:
    reading, encoding = Reading(), delivery.options.encoding
    sources: dict[str | None, list[Source]] = {each.FORMAT: [] for each in FORMATS}
    for source in delivery.sources:
        sources.setdefault(_format_of(source), []).append(source)
    for source in sources[res2dinv.FORMAT]:
        with _collecting(reading):
            survey = res2dinv.read(source, encoding)
            reading.problems += survey.bad_rows
            reading.items.append(profile_item(source, survey))
    _tell_apart(reading.items)
    owners = Owners(reading.items)
    for source in sources[section_model.FORMAT]:
        with _collecting(reading):
            _read_model(source, encoding, owners, reading)
    # An outline of one model's name comes before one that serves all.
    for source in sorted(sources[bln.FORMAT], key=lambda each: -len(each.stem)):
        with _collecting(reading):
            outlines, owner = bln.read(source, encoding), owners.of(source)
            if not (owner and add_outline(owner, source, outlines)):
                tables = Measurements({"outline": outline_table(outlines)})
                reading.strays.append(Item(source.stem, bln.FORMAT, source, tables))
    for item in reading.items:
        item.values["NFICHERO"] = base_name(item.source)
        item.measurements.header["encoding"] = encoding
    return reading


@contextmanager
def _collecting(reading: Reading) -> Iterator[None]:
    try:
        with np.errstate(all="ignore"):
            yield
    except FormatError as error:
        reading.problems += error.problems


def _read_model(source: Source, encoding: str | None, owners: Owners, reading: Reading) -> None:
    model = section_model.read(source, encoding)
    reading.problems += model.bad_rows
    if (item := owners.of(source)) is None:
        item = Item(base_name(source), section_model.FORMAT, source)
        item.values["TENDIDO"] = float(np.ptp(model.x_m))
        item.warnings.append(_("No data file has this model's name, so it is a profile by itself."))
        reading.items.append(item)
        owners.add(item)
    add_model(item, source, model)


def _tell_apart(items: list[Item]) -> None:
    """A title that several files share names none of them."""
    counts = Counter(each.name for each in items)
    for item in items:
        if counts[item.name] > 1:
            item.name = item.source.stem
