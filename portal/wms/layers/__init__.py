"""What can be drawn: the themes, and the maps from models."""

from functools import cache

from portal.wms.layers.layer import Layer
from portal.wms.layers.of_models import SLICE_LAYERS
from portal.wms.layers.of_theme import ThemeLayer
from themes.registry import all_themes


@cache
def all_layers() -> dict[str, Layer]:
    layers: list[Layer] = [*map(ThemeLayer, all_themes().values()), *SLICE_LAYERS]
    return {each.name: each for each in layers}
