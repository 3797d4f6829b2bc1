"""A model in words, as JSON and as files. Each of them says which kind it is."""

import csv
import io
import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Any

from django.utils.formats import number_format
from django.utils.translation import gettext as _

from formats.measurements import plain
from formats.tables.formulas import guard
from themes.interpretation.earth import Earth
from themes.interpretation.query import first_of_each, ranked
from themes.interpretation.runs import COMPUTED_FOLDER
from themes.models import EarthModel, RecordModel
from themes.native import NativeFile
from themes.query.selection import Selection
from themes.records.messages import shown
from themes.records.stored import StoredRecord

FETCHED_BATCHES = 10  # a theme with large models has small batches


def drawn_by_default(links: list[RecordModel]) -> list[RecordModel]:
    """The first of each quantity, and whatever came with it in the record's files."""
    firsts = first_of_each(links)
    in_files = [each for each in links if each.is_own and each.model.is_in_files]
    has_files = any(each in in_files for each in firsts[:1])
    return [each for each in links if each in firsts or (has_files and each in in_files)]


def figures_of(model: EarthModel | Earth) -> list[str]:
    found = []
    if model.misfit_percent is not None:
        text = _("Misfit: {percent} % (RMS).")
        found.append(text.format(percent=number_format(round(model.misfit_percent, 1), 1)))
    if model.misfit_errors is not None:
        text = _("In standard errors: {misfit}.")
        found.append(text.format(misfit=number_format(round(model.misfit_errors, 2), 2)))
    if model.doi_m is not None:
        text = _("Depth of investigation: {depth} m.")
        found.append(text.format(depth=number_format(f"{model.doi_m:.10g}")))
    return found


def poor_fit_warning() -> str:
    return _("The model fits the readings poorly. Do not rely on it.")


def warnings_of(link: RecordModel) -> list[str]:
    found = [poor_fit_warning()] if link.model.is_poor else []
    if link.is_stale:
        found.append(_("The model is stale: the readings have changed since it was made."))
    return [*found, *map(shown, link.model.warnings)]


def model_json(link: RecordModel, *, is_preferred: bool) -> dict[str, Any]:
    """For anyone, so without the name of the account that ran the tool."""
    model, earth = link.model, link.model.earth
    content = {
        "id": model.pk,
        "kind": model.kind,
        "automatic": model.is_automatic,
        "title": model.kind_label,
        "preferred": is_preferred,
        "stale": link.is_stale,
        "poor_fit": model.is_poor,
        "tool": model.tool or None,
        "software": model.software or None,
        "parameters": model.parameters,
        "created_at": model.created_at.isoformat(timespec="seconds"),
        "quantity": model.quantity,
        "unit": model.unit,
        "misfit_percent": model.misfit_percent,
        "misfit_errors": model.misfit_errors,
        "doi_m": model.doi_m,
        "warnings": warnings_of(link),
        "layers": layers_json(earth) if earth.is_layered else None,
        "cells": None if earth.is_layered else len(earth.values),
    }
    return dict(plain(content))


def layers_json(earth: Earth) -> list[dict[str, Any]]:
    columns = map(plain, (earth.depth_m, earth.bottoms_m, earth.values, earth.resolved))
    return [
        {
            "top_m": top,
            "bottom_m": bottom,
            "value": value,
            "resolved": seen if seen is None else seen > 0,
        }
        for top, bottom, value, seen in zip(*columns, strict=True)
    ]


def model_csv(record: StoredRecord, earth: Earth, about: Mapping[str, Any]) -> bytes:
    """A row for each layer or cell. Every row says what the model is, so that tables can be
    joined."""
    native = record.dataset.theme.native
    assert native, "only these themes have models"
    before = {"ID": record.row.pk, native.name.name: record.values[native.name.name], **about}
    after = {
        "QUANTITY": earth.quantity,
        "UNIT": earth.unit,
        "MISFIT_PERCENT": earth.misfit_percent,
        "IS_POOR_FIT": int(earth.is_poor),
        "DOI_M": earth.doi_m,
    }
    table, text = earth.table(), io.StringIO()
    writer = csv.writer(text)
    names = (each.name + ("_M" if each.unit == "m" else "") for each in table)
    writer.writerow([*before, *names, *after])
    for row in zip(*(plain(each.values) for each in table), strict=True):
        writer.writerow(map(_cell, (*before.values(), *row, *after.values())))
    return text.getvalue().encode("utf-8-sig")


def _cell(value: Any) -> Any:
    return f"{value:.8g}" if isinstance(value, float) else guard(value)


def stored_csv(record: StoredRecord, link: RecordModel) -> NativeFile:
    model = link.model
    about = {
        "MODEL": model.pk,
        "KIND": model.kind,
        "IS_AUTOMATIC": int(model.is_automatic),
        "TOOL": model.tool,
        "IS_STALE": int(link.is_stale),
    }
    word = "automatic" if model.is_automatic else model.kind
    name = f"{record.file_stem}_{word}_{model.pk}.csv"
    return NativeFile(name, model_csv(record, model.earth, about), _note(link))


def parameter_text(model: EarthModel) -> str:
    given = sorted((name, e) for name, e in model.parameters.items() if e not in (None, [], ""))
    return "; ".join(f"{name} {json.dumps(each)}".replace('"', "") for name, each in given)


class ModelFiles:
    """What the models add to a download's files. Records are expected in order of id."""

    def __init__(self, selection: Selection) -> None:
        self._modelled = selection.theme.interpretation
        self._datasets = [each.pk for each in selection.datasets]
        self._links: dict[int, list[RecordModel]] = {}

    def noted(self, record: StoredRecord, files: list[NativeFile]) -> Iterator[NativeFile]:
        """The files, those that hold a model with a note on its kind."""
        in_files = [each for each in self._of(record) if each.is_own and each.model.is_in_files]
        for file in files:
            notes = [_note(each) for each in in_files if self._holds(file, each.model.label)]
            yield replace(file, note=f"{file.note} {' '.join(notes)}".strip()) if notes else file

    def with_others(self, record: StoredRecord, files: list[NativeFile]) -> Iterator[NativeFile]:
        """And a table of each model that they do not hold."""
        yield from self.noted(record, files)
        links, has_own = self._of(record), any(self._holds(each, "*") for each in files)
        for link in (each for each in links if not (each.is_own and each.model.is_in_files)):
            folder = COMPUTED_FOLDER if link.model.tool else "earlier_models"
            table = stored_csv(record, link)
            yield replace(table, name=f"{folder}/{table.name}")
            # Beside the record's own file, a second would not find its record when read again.
            if self._modelled and link == links[0] and not has_own:
                if link.model.distance_m is not None:  # a section's outline is in its details
                    link.model.refresh_from_db(fields=["details"])
                for ending, content in self._modelled.write(record, link.model.earth).items():
                    name = f"{folder}/{record.file_stem}{ending}"
                    yield NativeFile(name, content, table.note)

    def _holds(self, file: NativeFile, label: str) -> bool:
        pattern = self._modelled.file_pattern.format(label=label) if self._modelled else ""
        return fnmatchcase(file.name.lower(), pattern.lower())

    def _of(self, record: StoredRecord) -> list[RecordModel]:
        first = record.row.pk
        if self._modelled and first not in self._links:
            last = first + FETCHED_BATCHES * self._modelled.batch
            self._links = {each: [] for each in range(first, last + 1)}
            links = RecordModel.objects.filter(
                dataset__in=self._datasets, record_id__range=(first, last)
            )
            for each in ranked(links, record.as_of).defer("model__details"):
                self._links[each.record_id].append(each)
        return self._links.get(first, [])


def _note(link: RecordModel) -> str:
    model = link.model
    made = ", ".join(filter(None, [model.tool, model.software]))
    kind = f"{model.kind_label} ({made})." if made else f"{model.kind_label}."
    return " ".join([kind, *warnings_of(link)])
