"""Soundings or profiles that a tool inverts one by one, from files or from the archive."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from geophysics.errors import GeophysicsError
from ingest.checking.items import read_items
from processing.run import Run
from processing.shared.tables import refuse
from themes.interpretation import Earth
from themes.items import Item
from themes.shared import as_stored
from themes.shared.soundings import short_names
from themes.theme import Theme

FILE_NAME_LENGTH = 60

Result = TypeVar("Result")


def read_records(run: Run, theme: Theme, input_name: str) -> list[Item]:
    assert theme.native
    sources, items = run.sources[input_name], []
    for source in (each for each in sources if each.suffix == as_stored.SUFFIX):
        try:
            items.append(as_stored.item_of(source))
        except (ValueError, LookupError, TypeError):
            raise source.error(_("This file is not of a kind that the tool reads.")) from None
    files = [each for each in sources if each.suffix != as_stored.SUFFIX]
    own = list(filter(theme.native.recognises, files))
    reading = read_items(theme, own, run.options)
    refuse(reading.problems)
    items += reading.items
    if not items:
        raise sources[0].error(_("This file is not of a kind that the tool reads."))
    for source in (each for each in files if each not in own):
        run.warn(_("{file} is not of a kind that the tool reads.").format(file=source.name))
    for text in (*reading.warnings, *(f"{e.name}: {text}" for e in items for text in e.warnings)):
        run.warn(text)
    return items


def each_solved(
    run: Run, items: Sequence[Item], solve: Callable[[Item], Result]
) -> Iterator[tuple[Item, str, Result]]:
    """With a name for its files. One that allows no model is left out with a warning, and the run
    fails only if all are."""
    wishes = [each.values.get("NFICHERO") or each.name for each in items]
    problems = []
    for n, (item, name) in enumerate(
        zip(items, short_names(wishes, set(), FILE_NAME_LENGTH), strict=True)
    ):
        run.progress(n / len(items), item.name)
        try:
            result = solve(item)
        except GeophysicsError as error:
            problems.append(Problem(str(error), file=item.source.name, field=item.name))
            run.warn(_("{name} has no model. {reason}").format(name=item.name, reason=error))
        else:
            yield item, name, result
    if len(problems) == len(items):
        raise FormatError(*problems)
    run.summary |= {"left_without_model": len(problems)} if problems else {}


def keep(run: Run, item: Item, earth: Earth) -> None:
    run.keep_model(item.source, earth)
    for text in earth.warnings:
        run.warn(f"{item.name}: {text}")


def misfit_summary(earths: Sequence[Earth]) -> dict[str, Any]:
    percents = [each.misfit_percent or 0 for each in earths]
    if len(earths) == 1:
        misfits = {"misfit_percent": percents[0], "depth_of_investigation_m": earths[0].doi_m}
    else:
        misfits = {
            "median_misfit_percent": float(np.median(percents)),
            "worst_misfit_percent": max(percents),
        }
    return misfits | {"poor_fits": sum(each.is_poor for each in earths)}


def title_of(name: str, earth: Earth) -> str:
    text = _("{name}: automatic model, misfit {misfit:.1f} % (RMS)")
    if not earth.is_fitted:
        text = _("{name}: misfit {misfit:.1f} % (RMS)")
    title = text.format(name=name, misfit=earth.misfit_percent)
    return _("{title}. Poor fit").format(title=title) if earth.is_poor else title


class Rows:
    """A table that grows by one record's rows at a time. A single value fills its column."""

    def __init__(self) -> None:
        self._parts: list[dict[str, Any]] = []

    def add(self, **columns: Any) -> None:
        self._parts.append(dict(zip(columns, np.broadcast_arrays(*columns.values()), strict=True)))

    def write(self, run: Run, name: str) -> None:
        if parts := self._parts:
            run.write_csv(name, {key: np.concatenate([e[key] for e in parts]) for key in parts[0]})
