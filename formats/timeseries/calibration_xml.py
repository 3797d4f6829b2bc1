"""The coils' tables that an ADU logger writes into the XML file of each run."""

import math
from xml.etree import ElementTree

from formats.source import Source
from formats.text.decoding import head_text
from formats.timeseries.calibration import Calibration, Coil, add_response, unit_of
from translation import gettext as _

MAX_BYTES = 16 << 20


def recognises(source: Source) -> bool:
    head = head_text(source, 4096).lstrip()
    is_xml = head.startswith("<") and "<!DOCTYPE" not in head  # which could define entities
    is_small = source.path.stat().st_size < MAX_BYTES
    return is_xml and is_small and ("<measurement" in head or "<calibration" in head)


def read(source: Source, serial: int) -> Calibration | None:
    """The table of one coil. None where the file lacks it, or is damaged."""
    try:
        root = ElementTree.fromstring(source.path.read_bytes())
    except (ElementTree.ParseError, LookupError, ValueError):
        return None
    for entry in root.iter("calibration"):
        own = entry.findtext("calibrated_item/ci_serial_number", "").strip()
        # A logger that cannot ask the coil puts in its model's table.
        is_default = "cal_default" in entry.findtext("calibrated_item/comment", "")
        if own.lstrip("0") == str(serial) and not is_default:
            coil = Coil(entry.findtext("calibrated_item/ci", "").strip(), serial)
            if (found := _tables(Calibration(source, coil, None), entry)).responses:
                return found
    return None


def _tables(found: Calibration, entry: ElementTree.Element) -> Calibration:
    for chopper, state in ((True, "on"), (False, "off")):
        rows = entry.findall(f"caldata[@chopper='{state}']")
        units = " ".join(cell.get("unit", "") for row in rows[:1] for cell in row)
        values = {each[0]: each for each in (_row(found.source, row) for row in rows)}
        if len(values) > 1 and (unit := unit_of(units)):
            add_response(found, chopper, sorted(values.values()), unit)
    return found


def _row(source: Source, row: ElementTree.Element) -> list[float]:
    cells = [row.findtext(name, "") for name in ("c1", "c2", "c3")]
    try:
        values = list(map(float, cells))
    except ValueError:
        values = [math.nan]
    if not (math.isfinite(sum(values)) and all(1e-12 < each < 1e12 for each in values[:2])):
        raise source.error(
            _("A row needs a frequency and an amplitude above zero, and a phase."),
            _("Correct or remove the row."),
            value=" ".join(cells)[:80],
        )
    return values
