from dataclasses import dataclass

from formats.profiles.gravity_section import DENSITY_G_CM3
from processing.parameters import parameter
from themes.fields import Label


@dataclass(frozen=True, kw_only=True)
class Parameters:
    fit: bool = parameter(
        Label(
            "Fit the free vertices, and the densities that have a range",
            "Ajustar los vértices libres y las densidades que tienen intervalo",
        ),
        default=False,
    )
    background_g_cm3: float | None = parameter(
        Label(
            "Background density; by default the section's, or 2.67",
            "Densidad de fondo; por defecto, la del corte o 2,67",
        ),
        default=None,
        unit="g/cm³",
        valid=DENSITY_G_CM3,
        option="background",
    )
    fit_offset: bool | None = parameter(
        Label(
            "Add the constant that fits best; by default as the section says",
            "Sumar la constante que mejor ajusta; por defecto, según el corte",
        ),
        default=None,
    )
    cut_at_ground: bool | None = parameter(
        Label(
            "Leave out what lies above the stations; by default as the section says",
            "Descartar lo que queda sobre las estaciones; por defecto, según el corte",
        ),
        default=None,
    )
    noise_mgal: float | None = parameter(
        Label(
            "Noise of the anomaly; by default a fiftieth of its range",
            "Ruido de la anomalía; por defecto, un cincuentavo de su amplitud",
        ),
        default=None,
        unit="mGal",
        valid=(1e-4, 100),
        option="noise",
    )
    max_shift_m: float | None = parameter(
        Label(
            "Farthest that a vertex may move; by default a quarter of the profile",
            "Desplazamiento máximo de un vértice; por defecto, un cuarto del perfil",
        ),
        default=None,
        unit="m",
        valid=(0.01, 1e6),
        option="max-shift",
    )
    smoothing: float = parameter(
        Label("Stiffness of the outlines in a fit", "Rigidez de los contornos en el ajuste"),
        default=1.0,
        valid=(0, 1000),
    )
