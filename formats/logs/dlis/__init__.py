"""The binary well logs DLIS (API RP66 v1) and LIS 79, through dlisio. Each frame is one log."""

import json
import os
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyarrow as pa

from formats.logs.dlis import dump
from formats.logs.las import Entry, LasFile, Log
from formats.logs.las.header import find
from formats.measurements import Series
from formats.nulls import HUGE_NULL, SURE_NULLS
from formats.signatures import binary_log_format
from formats.source import Source
from formats.text.numbers import parse_numbers
from geophysics.arrays import Floats
from translation import gettext as _

# Schlumberger's mnemonics for the facts that LAS puts in ~Well.
_WELL = {"WELL": "WN", "COMP": "CN", "FLD": "FN", "LOC": "FL", "CTRY": "NATI"}

_LOCATION = {"UTME": "UTM ?E|Easting", "UTMN": "UTM ?N|Northing", "ZONE": "UTM Zone"}


def read(source: Source, nulls: Sequence[float] = ()) -> LasFile:
    kind = binary_log_format(source) or "DLIS"
    with TemporaryDirectory() as name:
        folder = Path(name)
        _dump(source, kind, folder)
        frames = json.loads((folder / dump.INDEX).read_text())
        logs = [log for each in frames if (log := _log(each, kind, folder, nulls))]
    if not logs:
        raise source.error(_("The file holds no curves."), _("Check that the file is complete."))
    if len(logs) > 1:
        for log in logs:  # the frames share their run, and a record needs a number of its own
            log.parameters = [each for each in log.parameters if each.mnemonic != "RUN"]
    return LasFile(logs)


def _dump(source: Source, kind: str, folder: Path) -> None:
    command = [sys.executable, "-P", dump.__file__, kind, str(source.path.absolute()), str(folder)]
    # Each thread of numpy's linear algebra would take a share of the capped memory.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    status = subprocess.call(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=environment
    )
    if status == dump.TOO_LARGE_STATUS:
        message = _("The file has more than {limit} values.").format(limit=dump.MAX_VALUES)
        raise source.error(message, _("Export the curves that are needed as LAS."))
    if status:
        message = _("The {format} file is damaged or cut off.").format(format=kind)
        raise source.error(message, _("Copy it again, or export its curves as LAS."))


def _log(frame: dump.Frame, kind: str, folder: Path, nulls: Sequence[float]) -> Log | None:
    channels = frame["channels"]
    if not channels or not channels[0][3]:
        return None
    series: list[Series] = []
    seen: Counter[str] = Counter()
    for mnemonic, unit, description, file in (each for each in channels if each[3]):
        name = re.sub(r"[\s.:]+", "_", mnemonic) or "CURVE"
        seen[name] += 1
        name += f"_{seen[name]}" if seen[name] > 1 else ""
        columns = np.load(folder / file).T
        for number, stored in enumerate(columns, 1):
            values = _numbers(stored, [*nulls, *frame["nulls"]], is_index=not series)
            element = f"{name}[{number}]" if len(columns) > 1 else name
            series.append(Series(element, values, unit.replace(" ", ""), description))
    if len(series) < 2:
        return None
    curves = [Entry(each.name, each.unit, "", each.description) for each in series]
    parameters = [
        Entry(name, unit.replace(" ", ""), *rest) for name, unit, *rest in frame["parameters"]
    ]
    parameters = [each for each in parameters if each.value]
    log = Log(series, curves, _well(frame, parameters), parameters, version=kind)
    log.other = [f"{kind} frame {frame['name']}".strip()]
    if left_out := [each[0] for each in channels if not each[3]]:
        message = _("Waveforms, images and texts stay in the file, and were not read: {names}.")
        log.warnings.append(message.format(names=", ".join(left_out)))
    return log


def _numbers(stored: np.ndarray, nulls: Sequence[float], is_index: bool) -> Floats:
    values = parse_numbers(pa.array(stored))[0]
    if not is_index:
        is_null = np.isin(values, [*SURE_NULLS, *nulls]) | np.isin(stored, nulls)
        values[is_null | (np.abs(values) >= HUGE_NULL)] = np.nan
    return values


def _well(frame: dump.Frame, parameters: list[Entry]) -> list[Entry]:
    entries = {row[0]: Entry(*row) for row in frame["well"] if row[2]}
    for mnemonic, theirs in _WELL.items():
        if found := find(parameters, theirs):
            entries.setdefault(mnemonic, Entry(mnemonic, "", found.value))
    # The lines of the field location are free text, often such as "UTME: 549269.92".
    text = " ".join(each.value for each in parameters if each.mnemonic in ("FL", "FL1", "FL2"))
    for mnemonic, label in _LOCATION.items():
        if stated := re.search(rf"(?i)\b(?:{label}) ?[:=]? ?([0-9]+(?:\.[0-9]+)?)(?![0-9,])", text):
            entries[mnemonic] = Entry(mnemonic, "", stated[1], "From the field location")
    return list(entries.values())
