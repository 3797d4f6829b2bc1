"""The parameters of `ert-inversion`."""

from dataclasses import dataclass
from typing import Literal

from processing.parameters import parameter
from themes.fields import Label
from themes.methods.ert.computing import USUAL_ERROR_PERCENT


@dataclass(frozen=True, kw_only=True)
class Parameters:
    model: Literal["smooth", "robust"] = parameter(
        Label("Gradual changes, or sharp boundaries", "Cambios graduales, o límites netos"),
        default="smooth",
    )
    error_percent: float = parameter(
        Label("Least standard error of a reading", "Error típico mínimo de una medida"),
        default=USUAL_ERROR_PERCENT,
        unit="%",
        valid=(0.2, 50),
        option="error",
    )
    outliers: Literal["drop", "keep"] = parameter(
        Label("Readings that lie far from the model", "Medidas que quedan lejos del modelo"),
        default="drop",
    )
    chargeability: bool = parameter(
        Label(
            "Invert the chargeability too, if measured",
            "Invertir también la cargabilidad, si se midió",
        ),
        default=True,
    )
