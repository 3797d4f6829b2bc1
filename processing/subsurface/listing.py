"""A section as JSON and as a table."""

import csv
import io
from collections.abc import Iterator
from typing import Any

import numpy as np

from formats.measurements import plain
from geophysics.arrays import Floats
from processing.subsurface.section import Item, Section

HEADINGS = (
    *("THEME", "ID", "NOMBRE", "IDTR", "DISTANCE_M", "OFFSET_M", "GROUND_M", "HEIGHT_FROM"),
    *("TOP_M", "BOTTOM_M", "QUANTITY", "VALUE", "UNIT", "TEXT", "IS_RESOLVED", "DOI_M"),
    *("KIND", "IS_AUTOMATIC", "IS_POOR", "IS_STALE"),
)
FORMULA_STARTS = tuple("=+-@\t\r")


def as_json(section: Section, site: str) -> dict[str, Any]:
    return {
        "length_m": round(section.route.length_m, 2),
        "half_width_m": section.half_width_m,
        "vertices_m": _metres(section.route.bends_m),
        "as_of": section.as_of and section.as_of.isoformat(),
        "items": [_item(each, site) for each in section.items],
        "traces": [
            {
                "theme": theme.slug,
                "label": each.label,
                "unit": each.unit,
                "distance_m": _metres(each.distance_m),
                "values": plain(each.values.round(4)),
            }
            for theme, each in section.traces
        ],
        "ground": None if section.ground is None else _metres(section.ground),
        "logs": section.logs,
        "log": section.log,
        "warnings": section.warnings,
    }


def _metres(values: Floats) -> Any:
    return plain(values.round(2) + 0.0)


def _item(item: Item, site: str) -> dict[str, Any]:
    source, n = item.source, item.nearest
    found: dict[str, Any] = {
        "theme": source.theme.slug,
        "id": source.id,
        "name": source.name,
        "campaign": source.dataset.campaign_id,
        "url": site + item.url,
        "kind": item.kind,
        "distance_m": round(float(item.distance_m[n]), 2),
        "offset_m": round(float(item.offset_m[n]), 2),
        "elevation_m": None if item.ground_m is None else round(float(item.ground_m[n]), 2),
        "height_from": item.height_from,
    }
    if source.link and (columns := item.columns) is not None:
        model = source.link.model
        found["model"] = {
            "id": model.pk,
            "kind": model.kind,
            "label": model.kind_label,
            "automatic": model.is_automatic,
            "poor_fit": model.is_poor,
            "stale": source.link.is_stale,
            "misfit_percent": model.misfit_percent,
            "doi_m": model.doi_m,
            "quantity": model.quantity,
            "unit": model.unit,
            "top_m": _metres(columns.top_m[0]),
            "bottom_m": _metres(columns.bottom_m[0]),
            "distance_m": _metres(item.distance_m),
            "elevation_m": None if item.ground_m is None else _metres(item.ground_m),
            "values": plain(columns.values),
            "resolved": columns.is_seen.tolist(),
        }
    elif well := item.well:
        rocks = [{"top_m": a, "bottom_m": b, "name": name} for a, b, name in well.rocks]
        found["well"] = {"bottom_m": well.bottom_m, "rocks": plain(rocks), "log": None}
        if log := item.log:
            curve = {"unit": log.unit, "depth_m": _metres(log.depth_m), "values": plain(log.values)}
            found["well"]["log"] = curve
    else:
        found["crossings_m"] = _metres(item.distance_m)
    return found


def as_csv(section: Section) -> bytes:
    """A row for each layer, bed, step of the log, crossing and point of a trace."""
    text = io.StringIO()
    writer = csv.DictWriter(text, HEADINGS)
    writer.writeheader()
    for row in _rows(section):
        writer.writerow({name: _cell(name, value) for name, value in row.items()})
    return text.getvalue().encode("utf-8-sig")


def _cell(name: str, value: Any) -> Any:
    if isinstance(value, str):  # a spreadsheet must not run a name as a formula
        return "'" + value if value.lstrip("'").startswith(FORMULA_STARTS) else value
    if isinstance(value, float):
        rounded = round(value, 2) if name.endswith("_M") else value
        return f"{rounded:z.9g}" if np.isfinite(value) else ""
    return None if value is None else int(value)


def _rows(section: Section) -> Iterator[dict[str, Any]]:
    for item in section.items:
        source = item.source
        record = {"THEME": source.theme.slug, "ID": source.id, "NOMBRE": source.name}
        record |= {"IDTR": source.dataset.campaign_id, "HEIGHT_FROM": item.height_from}
        for n, distance_m in enumerate(item.distance_m):
            ground_m = None if item.ground_m is None else item.ground_m[n]
            place = {"DISTANCE_M": distance_m, "OFFSET_M": item.offset_m[n], "GROUND_M": ground_m}
            yield from (record | place | each for each in _contents(item, n, section.log))
    for theme, trace in section.traces:
        about = {"THEME": theme.slug, "QUANTITY": trace.label, "UNIT": trace.unit}
        for distance_m, value in zip(trace.distance_m, trace.values, strict=True):
            if not np.isnan(value):
                yield about | {"DISTANCE_M": distance_m, "VALUE": value}


def _contents(item: Item, n: int, log_name: str) -> Iterator[dict[str, Any]]:
    if (link := item.source.link) and (columns := item.columns) is not None:
        model, is_seen = link.model, columns.is_seen[n]
        about = {"QUANTITY": model.quantity, "UNIT": model.unit, "DOI_M": columns.reach_m[n]}
        about |= {"KIND": model.kind, "IS_AUTOMATIC": model.is_automatic}
        about |= {"IS_POOR": model.is_poor, "IS_STALE": link.is_stale}
        for k in np.flatnonzero(~np.isnan(columns.values[n])):
            depths = {"TOP_M": columns.top_m[n, k], "BOTTOM_M": columns.bottom_m[n, k]}
            yield about | depths | {"VALUE": columns.values[n, k], "IS_RESOLVED": is_seen[k]}
    elif well := item.well:
        yield {"QUANTITY": "well", "TOP_M": 0.0, "BOTTOM_M": well.bottom_m}
        for top_m, bottom_m, name in well.rocks:
            yield {"QUANTITY": "lithology", "TOP_M": top_m, "BOTTOM_M": bottom_m, "TEXT": name}
        if log := item.log:
            for depth_m, value in zip(log.depth_m, log.values, strict=True):
                if np.isfinite(depth_m + value):
                    yield {"QUANTITY": log_name, "UNIT": log.unit, "TOP_M": depth_m, "VALUE": value}
    else:
        yield {"QUANTITY": "crossing"}
