"""Reading a request: the standard's parameters, and the filter among the rest."""

import math
import re
from collections.abc import Collection, Sequence
from difflib import get_close_matches
from functools import cache, cached_property

from django.http import QueryDict
from django.utils.translation import gettext as _

from portal.wms import crs
from portal.wms.drawing.frame import Frame
from portal.wms.exceptions import OLD_VERSION, VERSION, ServiceError
from portal.wms.layers import all_layers
from portal.wms.layers.layer import DEFAULT_STYLE, Drawing, Layer, Pairs
from themes.query.published import Published

MOST_SIDE_PX = 4096
SCREEN_DPI, MOST_DPI = 96, 600
LARGEST_COORDINATE = 1e12
LEAST_SIDE = 1e-10  # of a box, as a share of its coordinates
EVERY_LAYER = "filter"
LIKENESS = 0.8  # of a misspelt name to the right one
COMPARISON = re.compile(r"[^_]__[^_]|[<>!]")
# The standard's own, and those that clients add. None of them is ever the filter's.
RESERVED = frozenset(
    """service request version wmtver language layers styles crs srs bbox width height format
    transparent bgcolor exceptions time elevation updatesequence query_layers info_format
    feature_count i j x y layer style rule scale sld_version dpi map_resolution format_options
    tiled tilesorigin""".split()  # noqa: SIM905
)
# Other servers filter or restyle by these, so ignoring one would draw what was not asked for.
FOREIGN = ("cql_filter", "filter", "featureid", "sld", "sld_body")


class Asked:
    """Names are read whatever their case. Clients add theirs to those that the address already
    has, so of a standard parameter the last counts."""

    def __init__(self, query: QueryDict) -> None:
        self._given = [(name.strip(), text) for name, texts in query.lists() for text in texts]
        self._standard = {k.lower(): v.strip() for k, v in self._given if k.lower() in RESERVED}

    def get(self, name: str, default: str = "") -> str:
        return self._standard.get(name.lower()) or default

    def required(self, name: str, alias: str = "") -> str:
        if text := self.get(name) or self.get(alias):
            return text
        message = _("The parameter {name} is missing.").format(name=name)
        raise ServiceError(message, name, "MissingParameterValue")

    def whole(self, name: str, least: int, most: int, alias: str = "", code: str = "") -> int:
        text = self.required(name, alias)
        if re.fullmatch(r"[0-9]{1,9}(\.0*)?", text) and least <= float(text) <= most:
            return int(float(text))
        message = _("Give a whole number from {least} to {most}.").format(least=least, most=most)
        raise ServiceError(f"{name}: {message}", name, code)

    def format(self, name: str, offered: Collection[str], default: str) -> str:
        """Without what follows a semicolon. An address turns a bare + into a space."""
        media_type = self.get(name, default).split(";")[0].strip().lower().replace(" ", "+")
        if media_type not in offered:
            message = _("Give one of: {names}.").format(names=", ".join(offered))
            raise ServiceError(f"{name}: {message}", name, "InvalidFormat")
        return media_type

    @property
    def operation(self) -> str:
        return self.get("REQUEST").lower()

    @property
    def version(self) -> str:
        """The nearest that is served. Where none is given, SRS tells 1.1.1 from 1.3.0."""
        given = self.get("VERSION") or self.get("WMTVER")
        if not given:
            return OLD_VERSION if self.get("SRS") and not self.get("CRS") else VERSION
        return OLD_VERSION if re.match(r"0|1\.[0-2]\b", given) else VERSION

    def layers(self, name: str, alias: str = "") -> list[Layer]:
        names = [each.strip() for each in self.required(name, alias).split(",")]
        if len(names) > len(all_layers()):
            message = _("Give at most {count} layers.").format(count=len(all_layers()))
            raise ServiceError(message, name)
        if unknown := [each for each in names if each not in all_layers()]:
            message = _("There is no layer {name}. The layers are: {names}.")
            message = message.format(name=unknown[0][:80], names=", ".join(all_layers()))
            raise ServiceError(message, name, "LayerNotDefined")
        return [all_layers()[each] for each in names]

    def drawings(self, layers: Sequence[Layer], styles: str, published: Published) -> list[Drawing]:
        """`styles` is the name of the parameter that lists them."""
        names = [each.strip() or DEFAULT_STYLE for each in self.get(styles).split(",")]
        if set(names) == {DEFAULT_STYLE}:
            names = [DEFAULT_STYLE] * len(layers)
        if len(names) != len(layers):
            raise ServiceError(_("Give one style for each layer, or none."), styles)
        for layer, style in zip(layers, names, strict=True):
            if style not in layer.styles:
                message = _("The styles of {name} are: {names}.")
                message = message.format(name=layer.name, names=", ".join(layer.styles))
                raise ServiceError(message, styles, "StyleNotDefined")
        if self.get("ELEVATION") and any("depth" in each.parameters for each in layers):
            message = _("No layer has elevations. Give depth, in metres below the ground.")
            raise ServiceError(message, "ELEVATION", "InvalidDimensionValue")
        for key, _text in self.filter:
            if "." not in key and not any(key in each.parameters for each in layers):
                message = _(
                    "{name} does not apply to these layers. To give it for one layer alone, "
                    "write {example}."
                )
                owner = next(n for n, each in all_layers().items() if key in each.parameters)
                raise ServiceError(message.format(name=key, example=f"{owner}.{key}"), key)
        return [
            layer.drawing(style, self._filter_of(layer), published)
            for layer, style in zip(layers, names, strict=True)
        ]

    def frame(self, published: Published) -> Frame:
        version = self.get("VERSION", self.version)
        if version not in (VERSION, OLD_VERSION, "1.1.0"):  # the order of the axes hangs on it
            message = _("Give one of: {names}.").format(names=f"{VERSION}, {OLD_VERSION}")
            raise ServiceError(f"VERSION: {message}", "VERSION")
        is_old = self.version == OLD_VERSION
        name = crs.named(self.required(*("CRS", "SRS")[:: -1 if is_old else 1]), is_old=is_old)
        left, bottom, right, top = crs.in_axis_order(name, self._box(), is_old=is_old)
        width, height = (self.whole(each, 1, MOST_SIDE_PX) for each in ("WIDTH", "HEIGHT"))
        geodesy = crs.geodesy_for(name, published)
        box = (left, bottom, right, top)
        return Frame(crs.definition(name), box, width, height, geodesy, self._magnification)

    @cached_property
    def filter(self) -> Pairs:
        """Each under its proper name, after `LAYER.` if it is for one layer."""
        pairs = [(key, text) for name, text in self._given if (key := _filter_key(name))]
        return list(dict.fromkeys([*pairs, *(("bbox", each) for each in self._filter_boxes())]))

    @property
    def kept_in_addresses(self) -> Pairs:
        """The filter, written so that nothing that a client adds can clash with it."""
        return [(f"{EVERY_LAYER}.{k}" if k in RESERVED else k, text) for k, text in self.filter]

    def _filter_of(self, layer: Layer) -> Pairs:
        pairs = ((key.removeprefix(f"{layer.name}."), text) for key, text in self.filter)
        return [(key, text) for key, text in pairs if key in layer.parameters]

    def _filter_boxes(self) -> list[str]:
        """`bbox` is the filter's wherever it cannot be the picture's."""
        boxes = dict.fromkeys((k, text) for k, text in self._given if k.lower() == "bbox")
        small = [text for key, text in boxes if key == "bbox"]
        if self.operation not in ("getmap", "getfeatureinfo"):
            return [] if self.get("CRS") or self.get("SRS") else small
        if len({text for _key, text in boxes}) < 2:
            return []
        if [key for key, _text in boxes] != ["bbox", "BBOX"]:
            message = _("BBOX is given twice. To select records by a box, write filter.bbox.")
            raise ServiceError(message, "BBOX")
        return small

    def _box(self) -> tuple[float, ...]:
        try:
            # An address turns the + of an exponent into a space.
            box = tuple(
                float(re.sub("(?<=[eE]) ", "+", n)) for n in self.required("BBOX").split(",")
            )
        except ValueError:
            box = ()
        if len(box) != 4 or not all(abs(each) <= LARGEST_COORDINATE for each in box):
            message = _("Give {count} numbers, separated by commas.").format(count=4)
            raise ServiceError(f"BBOX: {message}", "BBOX")
        if min(box[2] - box[0], box[3] - box[1]) < LEAST_SIDE * max(1, *map(abs, box)):
            message = _(
                "BBOX: each minimum must be less than its maximum. To cross 180°, go past it, "
                "as from 170 to 190."
            )
            raise ServiceError(message, "BBOX")
        return box

    @property
    def _magnification(self) -> float:
        """QGIS gives the resolution of a print layout."""
        try:
            dpi = float(self.get("DPI") or self.get("MAP_RESOLUTION"))
        except ValueError:
            return 1
        return min(max(dpi, SCREEN_DPI), MOST_DPI) / SCREEN_DPI if math.isfinite(dpi) else 1


@cache
def _known_keys() -> dict[str, str]:
    """By their spelling in small letters."""
    known = {}
    for name, layer in all_layers().items():
        for key in layer.parameters:
            known[key.lower()] = known[f"{EVERY_LAYER}.{key}".lower()] = key
            known[f"{name}.{key}".lower()] = f"{name}.{key}"
    return known | {"dim_depth": "depth"}


def _filter_key(name: str) -> str | None:
    """None for a parameter that is not the filter's. The standard has unknown ones ignored, but
    one that looks meant for the filter is refused."""
    small, known = name.lower(), _known_keys()
    if small in RESERVED or (len(name) == 1 and name.islower()):  # v=2 only defeats a cache
        return None
    if small in known:
        return known[small]
    scope, dot, _rest = small.rpartition(".")
    # Any word resembles some name of three letters.
    peers = [each for each in known if each.rpartition(".")[0] == scope and len(each) > 3]
    alike = get_close_matches(small[:80], peers, 1, LIKENESS)
    is_scoped = dot and get_close_matches(scope[:80], [EVERY_LAYER, *all_layers()], 1, LIKENESS)
    if not (alike or is_scoped or COMPARISON.search(small) or small in FOREIGN):
        return None
    message = f"{name[:80]}: {_('There is no such parameter.')}"
    if alike:
        message += " " + _("Did you mean {name}?").format(name=known[alike[0]])
    raise ServiceError(message, name[:80])
