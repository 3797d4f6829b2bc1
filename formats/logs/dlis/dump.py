"""Writes the frames of a DLIS or LIS file into a folder: frames.json, and an array a curve.

`formats.logs.dlis` runs this as a process of its own, since a damaged file can crash dlisio.
"""

import json
import resource
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

INDEX = "frames.json"
TOO_LARGE_STATUS = 3
MAX_ELEMENTS = 16  # of a channel at one depth; more make a waveform or an image
MAX_VALUES = 30_000_000

_MEMORY_BYTES = 4 << 30
_CPU_SECONDS = 300

# A frame has its "name", the "well" and "parameters" as rows of mnemonic, unit, value and
# description, the "nulls", and "channels" as rows of mnemonic, unit, description and values.
Frame = dict[str, Any]


def _text(value: Any) -> str:
    if isinstance(value, bytes):
        value = value.decode("latin-1")
    return "" if value is None else " ".join(str(value).replace("\0", " ").split())


def _label(item: Any) -> str:
    return _text(getattr(item.long_name, "quantity", item.long_name))


def _dlis_frames(path: str) -> Iterator[Frame]:
    from dlisio import dlis

    with dlis.load(path) as files:
        for file in files:
            facts = {"WELL": "well_name", "COMP": "company", "FLD": "field_name"}
            facts |= {"SRVC": "producer_name", "UWI": "well_id"}
            well = [
                [mnemonic, "", _text(getattr(origin, attribute)), ""]
                for origin in file.origins[:1]
                for mnemonic, attribute in facts.items()
            ]
            parameters = list(_dlis_parameters(file))
            for frame in file.frames:
                rows = frame.curves(strict=False)
                number, *names = rows.dtype.names
                channels = [
                    [_text(each.name), _text(each.units), _label(each), rows[name]]
                    for each, name in zip(frame.channels, names, strict=True)
                ]
                if frame.index_type is None:
                    channels.insert(0, [number, "", "", rows[number]])
                about = {"name": _text(frame.name), "well": well, "parameters": parameters}
                yield {**about, "nulls": [], "channels": channels}


def _dlis_parameters(file: Any) -> Iterator[list[str]]:
    for each in file.parameters:
        with suppress(ValueError, KeyError):  # it has no value, or not as many as it declares
            if each.values.size == 1:
                unit = _text(each.attic["VALUES"].units)
                yield [_text(each.name), unit, _text(each.values.flat[0]), _label(each)]


def _lis_frames(path: str) -> Iterator[Frame]:
    from dlisio import lis

    with lis.load(path) as files:
        for file in files:
            parameters = list(_lis_parameters(file))
            for spec in file.data_format_specs():
                for rate in sorted(spec.sample_rates()):
                    rows = lis.curves(file, spec, sample_rate=rate, strict=False)
                    about = lis.curves_metadata(spec, sample_rate=rate, strict=False)
                    units = {name: each.units for name, each in about.items() if each}
                    channels = [
                        [_text(name), _text(units.get(name, spec.index_units)), "", rows[name]]
                        for name in rows.dtype.names
                    ]
                    name = _text(file.header().file_name) if file.header() else ""
                    facts = {"name": name, "well": [], "parameters": parameters}
                    yield {**facts, "nulls": [spec.absent_value], "channels": channels}


def _lis_parameters(file: Any) -> Iterator[list[str]]:
    for record in file.wellsite_data():
        if not record.isstructured():
            for each in record.components():
                yield [_text(each.mnemonic), _text(each.units), _text(each.component), ""]
            continue
        table = record.table()
        for row in table if {"MNEM", "VALU"} <= set(table.dtype.names or ()) else ():
            if (name := row["MNEM"]) and (value := row["VALU"]):
                yield [_text(name.component), _text(value.units), _text(value.component), ""]


def dump(kind: str, path: str, folder: Path) -> None:
    from dlisio import common

    common.set_encodings(["cp1252", "latin1"])
    frames, total, saved = [], 0, 0
    for frame in (_dlis_frames if kind == "DLIS" else _lis_frames)(path):
        for channel in frame["channels"]:
            values, channel[3] = channel[3], None
            if values.dtype.kind in "iuf" and 0 < values.size <= MAX_ELEMENTS * len(values):
                if (total := total + values.size) > MAX_VALUES:
                    sys.exit(TOO_LARGE_STATUS)
                channel[3] = f"{(saved := saved + 1)}.npy"
                np.save(folder / channel[3], values.reshape(len(values), -1))
        frames.append(frame)
    (folder / INDEX).write_text(json.dumps(frames))


if __name__ == "__main__":
    for kind, limit in (
        (resource.RLIMIT_AS, _MEMORY_BYTES),
        (resource.RLIMIT_CPU, _CPU_SECONDS),
        (resource.RLIMIT_CORE, 0),
    ):
        if resource.getrlimit(kind)[0] == resource.RLIM_INFINITY:
            resource.setrlimit(kind, (limit, limit))
    dump(sys.argv[1], sys.argv[2], Path(sys.argv[3]))
