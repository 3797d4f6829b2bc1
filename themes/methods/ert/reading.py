"""From a delivery of data files, models and outlines to profiles."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

import numpy as np
import pyarrow as pa
from django.utils.translation import gettext as _

from formats.errors import FormatError
from formats.measurements import Measurements
from formats.profiles import bln, res2dinv, section_model, sting, syscal
from formats.source import Source
from formats.text.dates import DateOrder, parse_dates
from themes.items import Delivery, Item, Reading
from themes.methods.ert.models import Owners, add_model, add_outline, base_name, outline_table
from themes.methods.ert.profile import GEOMETRY, READINGS, SECOND, SECOND_FOLDER, profile_item

FORMATS = (syscal, sting, section_model, res2dinv, bln)
SURVEYS = {each.FORMAT: each.read for each in (res2dinv, syscal, sting)}


def recognises(source: Source) -> bool:
    return _format_of(source) is not None


def _format_of(source: Source) -> str | None:
    return next((each.FORMAT for each in FORMATS if each.recognises(source)), None)


def read_survey(source: Source, encoding: str | None = None) -> res2dinv.Survey:
    """From a data file of any format."""
    with np.errstate(all="ignore"):
        return SURVEYS.get(_format_of(source) or "", res2dinv.read)(source, encoding)


def read(delivery: Delivery) -> Reading:
    reading, encoding = Reading(), delivery.options.encoding
    sources: dict[str | None, list[Source]] = {each.FORMAT: [] for each in FORMATS}
    for source in delivery.sources:
        sources.setdefault(_format_of(source), []).append(source)
    for source in (each for name in SURVEYS for each in sources[name]):
        with _collecting(reading):
            survey = read_survey(source, encoding)
            reading.problems += survey.bad_rows
            reading.items.append(profile_item(source, survey))
            _date(reading.items[-1], survey, delivery.options.date_order)
    reading.items = _with_second_files(reading.items)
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


def _date(item: Item, survey: res2dinv.Survey, order: DateOrder | None) -> None:
    """That of the first day."""
    texts = pa.array(survey.dates, pa.string())
    if (parsed := parse_dates(texts, order)).ambiguous:
        message = _("DATE {text!r} was read with the day first. --date-order mdy changes that.")
        if survey.is_month_first:
            parsed = parse_dates(texts, "mdy")
            message = _("{text} was read with the month first. --date-order dmy changes that.")
        item.warnings.append(message.format(text=survey.dates[0]))
    if survey.dates and not parsed.bad.any():  # bad on a meter whose clock was never set
        item.values["FECHA"] = min(parsed.iso.to_pylist())


def _with_second_files(items: list[Item]) -> list[Item]:
    """perfil025_r.dat holds data of the profile perfil025.dat, where there is one."""
    by_path = {PurePosixPath(each.source.name.casefold()): each for each in items}
    kept = []
    for item in items:
        path = PurePosixPath(item.source.name.casefold())
        folder = path.parent.parent if path.parent.name == SECOND_FOLDER else path.parent
        name = re.sub(rf"{SECOND}\.dat$", ".dat", path.name)
        owner = by_path.get(path.parent / name) or by_path.get(folder / name)
        if name == path.name or not owner or READINGS + SECOND in owner.measurements.tables:
            kept.append(item)
            continue
        for table in (READINGS, GEOMETRY):
            owner.measurements.tables[table + SECOND] = item.measurements.tables[table]
        owner.files += item.files
        owner.position = owner.position or item.position
        text = _("{name} was kept as a second set of this profile's readings.")
        owner.warnings.append(text.format(name=item.source.name))
        owner.warnings += [f"{item.source.name}: {each}" for each in item.warnings]
    return kept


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
