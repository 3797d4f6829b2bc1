"""Models and their outlines, and how they find their profiles by name."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath

import numpy as np
from django.utils.translation import gettext as _

from formats.measurements import Series
from formats.profiles.bln import Outline
from formats.profiles.section_model import Model
from formats.source import Source
from formats.text.headings import heading_key, split_unit
from themes.items import Attachment, Item

MAX_LOG_RESISTIVITY = 8

_LETTER = re.compile(r"_([RCPF])(?:_[0-9]+)?$", re.IGNORECASE)
_MODEL_WORD = re.compile(
    r"[_ .-]+(?:[RCPF]|(?:top|mod)?(?:res|ip)|resist[a-z]*|rho|ch?arg[a-z]*|pi|mod(?:elo?)?"
    r"|inv[a-z]*|topo|log|blan[a-z]*)$",
    re.IGNORECASE,
)


def base_name(source: Source) -> str:
    """perfil025 for perfil025_R.dat."""
    return _LETTER.sub("", source.stem) or source.stem


class Owners:
    """Finds the profile that a model or an outline is named after, in its own folder first."""

    def __init__(self, items: Sequence[Item]) -> None:
        self._by_name: dict[str, list[tuple[int, Item]]] = {}
        for item in items:
            self.add(item)

    def add(self, item: Item) -> None:
        for rank, name in enumerate((item.source.stem, base_name(item.source), item.name)):
            self._by_name.setdefault(_key(name), []).append((rank, item))

    def of(self, source: Source) -> Item | None:
        """Raises FormatError where two profiles fit equally well."""
        names, folder = [base_name(source)], PurePosixPath(source.name).parent
        while ending := _MODEL_WORD.search(names[-1]):
            names.append(names[-1][: ending.start()])
        found = [
            ((PurePosixPath(item.source.name).parent != folder, words_cut, rank), item)
            for words_cut, name in enumerate(names)
            for rank, item in self._by_name.get(_key(name), ())
        ]
        if not found:
            return None
        best = min(place for place, _item in found)
        first, *others = (item for place, item in found if place == best)
        if others:
            files = ", ".join(each.source.name for each in (first, *others))
            raise source.error(
                _("Its name fits several profiles: {names}.").format(names=files),
                _("Put it in the folder of its own profile."),
            )
        return first


def _key(name: str) -> str:
    return "~".join(filter(None, map(heading_key, re.split(r"([0-9]+)", name))))


def add_model(item: Item, source: Source, model: Model) -> None:
    models = item.measurements.header.setdefault("models", {})
    letter = named[1].upper() if (named := _LETTER.search(source.stem)) else model.parameter
    keys = (letter if n == 1 else f"{letter}_{n}" for n in range(1, len(models) + 2))
    key = next(each for each in keys if each not in models)
    heading = model.value_heading.lower()
    is_resistivity = model.parameter == "R" and re.search("resist|rho", heading) is not None
    unit = "" if model.is_logarithm else split_unit(model.value_heading)[1] or ""
    table = [
        Series("X", model.x_m, "m"),
        Series("Z", model.z_m, "m", model.z_heading),
        Series("VALUE", model.values, unit, model.value_heading),
    ]
    if is_resistivity and (rho := _resistivity_ohm_m(item, source, model)) is not None:
        table.append(Series("RHO", rho, "ohm·m"))
    if model.has_more_columns:
        text = _("Only the first three columns of {name} were read.")
        item.warnings.append(text.format(name=source.name))
    item.measurements.tables[f"model_{key}"] = table
    models[key] = {"file": source.name, "z": model.z_heading, "value": model.value_heading}
    item.values["MODELOS"] = ", ".join(models)
    item.files.append(Attachment("model", source))


def _resistivity_ohm_m(item: Item, source: Source, model: Model) -> np.ndarray | None:
    if not model.is_logarithm:
        return model.values
    if np.abs(model.values).max() <= MAX_LOG_RESISTIVITY:
        return 10**model.values
    text = _("The values of {name} are too large for decimal logarithms, and were not converted.")
    item.warnings.append(text.format(name=source.name))
    return None


def add_outline(item: Item, source: Source, outlines: Sequence[Outline]) -> bool:
    """To the model of its name, or else to those that have none. Whether there was any."""
    models = item.measurements.header.get("models", {})
    stem = source.stem.casefold()
    keys = [k for k, each in models.items() if PurePosixPath(each["file"]).stem.casefold() == stem]
    keys = [each for each in keys or models if "outline" not in models[each]]
    for key in keys:
        models[key]["outline"] = source.name
        item.measurements.tables[f"outline_{key}"] = outline_table(outlines)
    if keys:
        item.files.append(Attachment("outline", source))
    return bool(keys)


def outline_table(outlines: Sequence[Outline]) -> list[Series]:
    counts = [len(each.x) for each in outlines]
    return [
        Series("X", np.concatenate([each.x for each in outlines]), "m"),
        Series("Z", np.concatenate([each.z for each in outlines]), "m"),
        Series("OUTLINE", np.repeat(np.arange(1.0, len(counts) + 1), counts)),
        Series("FLAG", np.repeat(np.array([each.flag for each in outlines], float), counts)),
    ]
