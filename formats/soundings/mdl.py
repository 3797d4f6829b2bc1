"""Interpex's MDL file: the layered model of one vertical electrical sounding."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from formats.errors import FormatError, Problem
from formats.source import ReadOptions, Source
from formats.text.decoding import head_text, read_lines
from formats.text.fortran import a_field, dos_file, e_fields, f_field, i_field, read_reals, real
from translation import gettext as _

FORMAT = "mdl"
MAX_LAYERS = 10
RESISTIVITY_OHM_M = (1e-3, 1e5)
UNKNOWN = -9999.0

_LABELS = re.compile(r"(FIDATOS|COR[XYZ]) *:", re.IGNORECASE)


@dataclass(frozen=True)
class Model:
    """Layers from the top down. The last is a half-space, and has no thickness."""

    data_name: str  # of the file with the readings
    location_m: tuple[float, float, float]  # X, Y and Z; NaN where unknown
    resistivities_ohm_m: Sequence[float]
    thicknesses_m: Sequence[float]
    warnings: list[str] = field(default_factory=list)


def recognises(source: Source) -> bool:
    head = head_text(source, 2048)
    return bool(re.search(r"^[ \t]*FIDATOS *:", head, re.I | re.M))


def read(source: Source, options: ReadOptions) -> Model:
    """A model with a faulty layer is no model, so any fault refuses the file."""
    numbered = enumerate(read_lines(source, options.encoding), 1)
    lines = [(number, line) for number, line in numbered if line.strip()]
    start = next((n for n, (_number, line) in enumerate(lines) if _LABELS.search(line)), None)
    if start is None:
        raise source.error(_("The line with FIDATOS is missing."))
    problems: list[Problem] = []
    name, location = _first_line(source, *lines[start], problems)
    rows = lines[start + 1 :]
    if rows and not re.match(r"\s*[0-9]+[\s,;]+[-+.0-9]", rows[0][1]):
        rows = rows[1:]  # the headings, or a comment in their place
    if not 1 <= len(rows) <= MAX_LAYERS:
        message = _("A model has from 1 to {limit} layers, and this one has {count}.")
        raise source.error(message.format(limit=MAX_LAYERS, count=len(rows)))
    layers = []
    for layer, (number, line) in enumerate(rows, 1):
        try:
            layers.append(_layer(source, number, line, layer, is_last=layer == len(rows)))
        except FormatError as error:
            problems += error.problems
    if problems:
        raise FormatError(*problems)
    resistivities, thicknesses = zip(*layers, strict=True)
    model = Model(name, location, resistivities, thicknesses[:-1])
    if thicknesses[-1] > 0:
        model.warnings.append(
            _(
                "The model's last layer has a thickness, so the file may be cut short. That layer "
                "is taken as infinite."
            )
        )
    return model


def _first_line(
    source: Source, number: int, line: str, problems: list[Problem]
) -> tuple[str, tuple[float, float, float]]:
    parts = _LABELS.split(line)
    texts = {
        label.upper(): text.strip() for label, text in zip(parts[1::2], parts[2::2], strict=True)
    }

    def coordinate(label: str) -> float:
        try:
            value = real(texts.get(label, ""))
        except ValueError:
            message, remedy = _("This is not a number."), _("Correct it, or write -9999.00.")
            problems.append(Problem(message, remedy, source.name, number, label, texts[label]))
            return math.nan
        return math.nan if value == UNKNOWN else value

    return texts.get("FIDATOS", ""), (coordinate("CORX"), coordinate("CORY"), coordinate("CORZ"))


def _layer(
    source: Source, number: int, line: str, layer: int, *, is_last: bool
) -> tuple[float, float]:
    def fault(name: str, message: str) -> FormatError:
        remedy = _("Correct the line.")
        return source.error(message, remedy, line=number, field=name, value=line.strip()[:80])

    try:
        index, resistivity, thickness = read_reals(line, (5, 12, 12), optional=1)
    except ValueError:
        raise fault("", _("A layer is its number, its resistivity and its thickness.")) from None
    low, high = RESISTIVITY_OHM_M
    if index != layer:
        raise fault("CAPA", _("Layer {number} was expected here.").format(number=layer))
    if not low <= resistivity <= high:
        message = _("The resistivity is outside the valid range, {low:g} to {high:g} ohm·m.")
        raise fault("RESISTIVIDAD", message.format(low=low, high=high))
    if not (is_last or 0 < thickness < 1e6):
        raise fault("ESPESOR", _("Every layer but the last needs a positive thickness."))
    return resistivity, thickness


def write(model: Model) -> bytes:
    count = len(model.resistivities_ohm_m)
    if count > MAX_LAYERS:
        message = _("A model has from 1 to {limit} layers, and this one has {count}.")
        raise FormatError(Problem(message.format(limit=MAX_LAYERS, count=count)))
    x, y, z = (f_field(UNKNOWN if math.isnan(each) else each, 13, 2) for each in model.location_m)
    cells = e_fields([*model.resistivities_ohm_m, *model.thicknesses_m], 12, 5)
    layers = zip(cells[:count], [*cells[count:], ""], strict=True)
    return dos_file(
        [
            f"{'':8}FIDATOS: {a_field(model.data_name, 8)}  CORY:{y} CORX:{x}{'':6}CORZ:{z}",
            "     CAPA  RESISTIVIDAD    ESPESOR",
            *(i_field(n, 5) + rho + thickness for n, (rho, thickness) in enumerate(layers, 1)),
        ]
    )
