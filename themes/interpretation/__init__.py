"""Models of the ground, which stand beside a record's measurements. See docs/models.md."""

from themes.interpretation.declaration import Interpretation, Measured
from themes.interpretation.earth import CHARGEABILITY, RESISTIVITY, WATER_CONTENT, Earth, Provenance

__all__ = [
    "CHARGEABILITY",
    "RESISTIVITY",
    "WATER_CONTENT",
    "Earth",
    "Interpretation",
    "Measured",
    "Provenance",
]
