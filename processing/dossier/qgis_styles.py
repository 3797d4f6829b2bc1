"""Styles as QGIS keeps them (QML), from each theme's own symbol and colour scale."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any
from xml.etree.ElementTree import Element, tostring

from django.utils.translation import gettext as _

from processing.dossier.colouring import AREA_COLOUR, Colouring
from processing.dossier.wording import heading_of, significant, with_unit, without_controls
from themes.symbology import NO_VALUE_COLOUR, has_surface
from themes.theme import Theme

QGIS_VERSION = "3.22.0"
MARKERS = {"triangle": "equilateral_triangle", "cross": "cross_fill"}  # where QGIS's name differs
SIZES_MM = {"triangle": 4.0, "star": 4.4, "cross": 4.4, "square": 2.6}
USUAL_SIZE_MM, STATION_SIZE_MM, LINE_WIDTH_MM = 3.2, 1.7, 0.7
NAMES_FROM_SCALE = 50_000


def node(tag: str, *children: Element | str, **attributes: Any) -> Element:
    element = Element(tag, {name: without_controls(str(e)) for name, e in attributes.items()})
    for child in children:
        if isinstance(child, str):
            element.text = without_controls(child)
        else:
            element.append(child)
    return element


def qml(style: Sequence[Element], **attributes: Any) -> str:
    return tostring(node("qgis", *style, version=QGIS_VERSION, **attributes), "unicode")


def theme_style(theme: Theme, colouring: Colouring | None) -> list[Element]:
    aliases = (
        node("alias", field=each.name, name=f"{each.name} · {heading_of(each)}")
        for each in theme.table
    )
    style = [_renderer(theme, colouring), node("aliases", *aliases)]
    if theme.native:
        name = theme.native.name.name
        style += [_labels(name, theme.is_line), node("previewExpression", f'"{name}"')]
    return style


def table_style(caption: str, units: Mapping[str, str]) -> list[Element]:
    """`caption` is the expression that names a row in its record's form."""
    aliases = (node("alias", field=name, name=with_unit(name, e)) for name, e in units.items())
    return [node("aliases", *aliases), node("previewExpression", caption)]


def area_style(is_outline: bool) -> list[Element]:
    colour = _rgba(AREA_COLOUR)
    symbol = _symbol("fill", "SimpleFill", style="no", outline_color=colour, outline_width=0.6)
    return [node("renderer-v2", node("symbols", symbol), type="singleSymbol")] * is_outline


def raster_style(colouring: Colouring) -> list[Element]:
    items = (
        node("item", value=value, color=colour, alpha=255, label=significant(value))
        for value, colour in colouring.ramp
    )
    kind = "INTERPOLATED"
    shader = node("rastershader", node("colorrampshader", *items, colorRampType=kind))
    (low, _colour), *_between, (high, _colour) = colouring.ramp
    ends = {"classificationMin": low, "classificationMax": high}
    renderer = node("rasterrenderer", shader, type="singlebandpseudocolor", band=1, **ends)
    return [node("pipe", renderer)]


def _renderer(theme: Theme, colouring: Colouring | None) -> Element:
    rules = list(_rules(theme, colouring))
    if not rules:
        symbols = node("symbols", _theme_symbol(theme, theme.symbol.colour))
        return node("renderer-v2", symbols, type="singleSymbol")
    listed = node("rules", key="all")
    for number, (test, label, symbol) in enumerate(rules):
        listed.append(node("rule", key=number, symbol=number, filter=test, label=label))
        symbol.set("name", str(number))
    symbols = node("symbols", *(symbol for _test, _label, symbol in rules))
    return node("renderer-v2", listed, symbols, type="RuleRenderer")


def _rules(theme: Theme, colouring: Colouring | None) -> Iterator[tuple[str, str, Element]]:
    """The last rule takes whatever the others leave, so that every record is drawn."""
    if colouring:
        field = theme.fields[theme.symbol.colour_by]
        bounds = pairwise([None, *colouring.breaks, None])
        for (low, high), colour in zip(bounds, colouring.colours, strict=True):
            tests = [
                f'"{field.name}" {sign} {e!r}'
                for sign, e in ((">=", low), ("<", high))
                if e is not None
            ]
            label = f"{_class_label(low, high)} {field.unit}".strip()
            yield " AND ".join(tests), label, _theme_symbol(theme, colour)
        yield "ELSE", _("No value"), _theme_symbol(theme, NO_VALUE_COLOUR)
    elif dashed := theme.symbol.dashed_where:
        name, value, words = dashed
        test = f'"{name}" = {value!r}'
        yield test, str(words), _theme_symbol(theme, theme.symbol.colour, "dash")
        yield "ELSE", str(theme.title), _theme_symbol(theme, theme.symbol.colour)


def _class_label(low: float | None, high: float | None) -> str:
    if low is None or high is None:
        return f"≥ {significant(low, 9)}" if low is not None else f"< {significant(high or 0, 9)}"
    return _("{low} to {high}").format(low=significant(low, 9), high=significant(high, 9))


def _theme_symbol(theme: Theme, colour: str, dashes: str = "solid") -> Element:
    shape, rgba = theme.symbol.shape, _rgba(colour)
    if theme.is_line:
        return _symbol(
            "line", "SimpleLine", line_color=rgba, line_width=LINE_WIDTH_MM, line_style=dashes
        )
    is_station = has_surface(theme)
    return _symbol(
        "marker",
        "SimpleMarker",
        name=MARKERS.get(shape, shape),
        color=rgba,
        size=STATION_SIZE_MM if is_station else SIZES_MM.get(shape, USUAL_SIZE_MM),
        outline_color="40,40,40,110" if is_station else "255,255,255,255",
        outline_width=0.1 if is_station else 0.25,
    )


def _symbol(kind: str, layer_class: str, /, **options: Any) -> Element:
    listed = (node("Option", type="QString", name=name, value=e) for name, e in options.items())
    layer = node("layer", node("Option", *listed, type="Map"), **{"class": layer_class})
    return node("symbol", layer, type=kind, name=0)


def _labels(field_name: str, is_line: bool) -> Element:
    halo = node("text-buffer", bufferDraw=1, bufferSize=0.8, bufferColor="255,255,255,255")
    settings = node(
        "settings",
        node(
            "text-style",
            halo,
            fieldName=field_name,
            fontSize=8,
            fontWeight=50,
            textColor="23,36,45,255",
            textOpacity=1,
        ),
        node("placement", placement=2 if is_line else 0, placementFlags=10, dist=1.8),
        node("rendering", drawLabels=1, scaleVisibility=1, scaleMin=0, scaleMax=NAMES_FROM_SCALE),
    )
    return node("labeling", settings, type="simple")


def _rgba(colour: str) -> str:
    return ",".join(map(str, (*bytes.fromhex(colour[1:]), 255)))
