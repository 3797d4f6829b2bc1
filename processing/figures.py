"""The figures of a run's summary, in words. Their keys are stored, and stay as they are."""

import re
from typing import Any

from django.utils.formats import get_format
from django.utils.translation import gettext as _

from themes.fields import Label

# By the end of a key. The first that fits is taken.
UNITS = {
    "_g_cm3_per_pct": "g/cm³/%",
    "_nt_per_km": "nT/km",
    "_mgal_km": "mGal/km",
    "_mgal_m": "mGal/m",
    "_per_km": "/km",
    "_percent": "%",
    "_g_cm3": "g/cm³",
    "_ohm_m": "ohm·m",
    "_per_s": "1/s",
    "_mgal": "mGal",
    "_m_s": "m/s",
    "_deg": "°",
    "_nt": "nT",
    "_ms": "ms",
    "_m": "m",
    "_s": "s",
}
# Keys that hold the name of a sounding or of a sheet.
OF_A_NAME = re.compile(r"(misfit) (.+)|(.+)_(contours|range|density_g_cm3)")

# By the key without its unit.
LABELS = {
    "at_no_porosity": Label("Density at no porosity", "Densidad con porosidad nula"),
    "azimuth": Label("Azimuth", "Acimut"),
    "background": Label("Background density", "Densidad de fondo"),
    "base_datum": Label("Base datum", "Nivel de referencia de la base"),
    "base_station": Label("Base station", "Estación base"),
    "blank_distance": Label("Blanking distance", "Distancia de blanqueo"),
    "blank_nodes": Label("Blank nodes", "Nodos en blanco"),
    "bodies": Label("Bodies", "Cuerpos"),
    "bouguer_max": Label("Greatest Bouguer anomaly", "Anomalía de Bouguer máxima"),
    "bouguer_min": Label("Least Bouguer anomaly", "Anomalía de Bouguer mínima"),
    "channel": Label("Channel", "Canal"),
    "channels": Label("Channels", "Canales"),
    "chargeability_misfit": Label("Chargeability misfit", "Desajuste de la cargabilidad"),
    "column": Label("Column used", "Columna usada"),
    "columns": Label("Columns of the grid", "Columnas de la malla"),
    "contours": Label("Contours", "Isolíneas"),
    "control_rms": Label("Control points: RMS residual", "Puntos de control: residuo RMS"),
    "corrections": Label("Corrections", "Correcciones"),
    "cross_validation_median_absolute": Label(
        "Cross-validation: median absolute error", "Validación cruzada: error absoluto mediano"
    ),
    "cross_validation_points": Label("Cross-validation: points", "Validación cruzada: puntos"),
    "cross_validation_rms": Label("Cross-validation: RMS error", "Validación cruzada: error RMS"),
    "crossovers": Label("Crossovers", "Cruces"),
    "crs": Label("Coordinate system", "Sistema de coordenadas"),
    "curvature": Label("Curvature correction", "Corrección por curvatura"),
    "datum": Label("Datum", "Plano de referencia"),
    "declination": Label("Declination", "Declinación"),
    "degree": Label("Degree of the polynomial", "Grado del polinomio"),
    "density": Label("Density", "Densidad"),
    "depth_of_investigation": Label("Depth of investigation", "Profundidad de investigación"),
    "elevation_factor": Label("Elevation factor", "Factor de altitud"),
    "empty_windows": Label("Empty windows", "Ventanas vacías"),
    "epsg": Label("EPSG code", "Código EPSG"),
    "error": Label("Standard error", "Error típico"),
    "field": Label("Field used", "Campo usado"),
    "flagged": Label("Stations flagged", "Estaciones señaladas"),
    "forward_periods": Label("Periods computed", "Periodos calculados"),
    "gates_left_out": Label("Gates left out", "Ventanas descartadas"),
    "gates_used": Label("Gates used", "Ventanas usadas"),
    "gradient": Label("Gradient", "Gradiente"),
    "greatest": Label("Greatest value", "Valor máximo"),
    "greatest_anomaly": Label("Greatest anomaly", "Anomalía máxima"),
    "half_width": Label("Half-width", "Semianchura"),
    "height": Label("Height", "Altura"),
    "igrf_year": Label("Year of the IGRF", "Año del IGRF"),
    "inclination": Label("Inclination", "Inclinación"),
    "iterations": Label("Iterations", "Iteraciones"),
    "largest_offset": Label("Largest offset", "Mayor desnivel"),
    "largest_time_shift": Label("Largest time shift", "Mayor desplazamiento en tiempo"),
    "law_residual": Label("Residual of the velocity law", "Residuo de la ley de velocidades"),
    "layers": Label("Layers", "Capas"),
    "least": Label("Least value", "Valor mínimo"),
    "least_anomaly": Label("Least anomaly", "Anomalía mínima"),
    "least_squares": Label("Density by least squares", "Densidad por mínimos cuadrados"),
    "left_without_model": Label("Left without a model", "Sin modelo"),
    "length": Label("Length", "Longitud"),
    "level": Label("Regional at the start", "Regional en el inicio"),
    "levelling": Label("Levelling", "Nivelación"),
    "levels": Label("Levels", "Niveles"),
    "line_crs": Label("Coordinate system of the line", "Sistema de coordenadas de la línea"),
    "interval": Label("Contour interval", "Intervalo entre isolíneas"),
    "line_spacing": Label("Line spacing", "Separación entre líneas"),
    "lines": Label("Lines", "Líneas"),
    "lithologies": Label("Lithologies", "Litologías"),
    "longest_period": Label("Longest period", "Periodo más largo"),
    "loops": Label("Loops", "Itinerarios"),
    "matched_by": Label("Matched by", "Emparejado por"),
    "maximum": Label("Maximum", "Máximo"),
    "mean": Label("Mean", "Media"),
    "median": Label("Median", "Mediana"),
    "median_misfit": Label("Median misfit", "Desajuste mediano"),
    "median_mistie_after": Label(
        "Median mistie after levelling", "Error de cruce mediano tras nivelar"
    ),
    "median_mistie_before": Label(
        "Median mistie before levelling", "Error de cruce mediano sin nivelar"
    ),
    "median_peters_depth": Label(
        "Median depth by Peters' method", "Profundidad mediana según Peters"
    ),
    "method": Label("Method", "Método"),
    "minimum": Label("Minimum", "Mínimo"),
    "misfit": Label("Misfit", "Desajuste"),
    "name": Label("Name", "Nombre"),
    "near_radius": Label("Radius of the near zone", "Radio de la zona próxima"),
    "nettleton": Label("Density by Nettleton's method", "Densidad según Nettleton"),
    "nodes": Label("Nodes", "Nodos"),
    "occupations": Label("Occupations", "Ocupaciones"),
    "offset": Label("Offset", "Desnivel"),
    "periods": Label("Periods", "Periodos"),
    "periods_with_remote": Label("Periods with remote reference", "Periodos con referencia remota"),
    "peters_depth": Label("Depth by Peters' method", "Profundidad según Peters"),
    "plane_east": Label(
        "Regional plane: eastward gradient", "Plano regional: gradiente hacia el este"
    ),
    "plane_north": Label(
        "Regional plane: northward gradient", "Plano regional: gradiente hacia el norte"
    ),
    "plane_value": Label(
        "Regional plane: value at its origin", "Plano regional: valor en su origen"
    ),
    "plane_x": Label("Regional plane: X of its origin", "Plano regional: X de su origen"),
    "plane_y": Label("Regional plane: Y of its origin", "Plano regional: Y de su origen"),
    "point_spacing": Label("Spacing of the points", "Espaciado de los puntos"),
    "points": Label("Points", "Puntos"),
    "points_read": Label("Points read", "Puntos leídos"),
    "points_used": Label("Points used", "Puntos usados"),
    "poor_fits": Label("Poor fits", "Ajustes deficientes"),
    "profile_points": Label("Points of the profile", "Puntos del perfil"),
    "profiles": Label("Profiles", "Perfiles"),
    "radius": Label("Radius", "Radio"),
    "range": Label("Range", "Intervalo"),
    "readings": Label("Readings", "Lecturas"),
    "readings_left_out": Label("Readings left out", "Lecturas descartadas"),
    "readings_used": Label("Readings used", "Lecturas usadas"),
    "reference": Label("Reference survey", "Campaña de referencia"),
    "regional": Label("Regional", "Regional"),
    "residual_range": Label("Range of the residual", "Intervalo de la residual"),
    "residual_rms": Label("RMS of the residual", "RMS de la residual"),
    "rms": Label("RMS misfit", "Desajuste RMS"),
    "rows": Label("Rows of the grid", "Filas de la malla"),
    "runs": Label("Runs", "Registros"),
    "samples": Label("Samples", "Muestras"),
    "samples_left_out": Label("Samples left out", "Muestras descartadas"),
    "samples_with_density": Label("Samples with a density", "Muestras con densidad"),
    "sections": Label("Sections", "Secciones"),
    "shortest_period": Label("Shortest period", "Periodo más corto"),
    "sigma": Label("Standard deviation", "Desviación típica"),
    "slope": Label("Change of density with porosity", "Variación de la densidad con la porosidad"),
    "soundings": Label("Soundings", "Sondeos"),
    "spacing": Label("Grid spacing", "Paso de malla"),
    "spacings": Label("Spacings", "Aberturas"),
    "starting_rms": Label("RMS misfit at the start", "Desajuste RMS inicial"),
    "stations": Label("Stations", "Estaciones"),
    "stations_corrected": Label("Stations corrected", "Estaciones corregidas"),
    "stations_with_anomaly": Label("Stations with an anomaly", "Estaciones con anomalía"),
    "surveys": Label("Surveys", "Campañas"),
    "terrain_max": Label("Greatest terrain correction", "Corrección topográfica máxima"),
    "terrain_median": Label("Median terrain correction", "Corrección topográfica mediana"),
    "tide_difference": Label(
        "Difference from the meter's tide", "Diferencia con la marea del gravímetro"
    ),
    "tie_lines": Label("Tie lines", "Líneas de control"),
    "tie_readings": Label("Tie readings", "Lecturas de control"),
    "tie_spread": Label("Spread of the tie readings", "Dispersión de las lecturas de control"),
    "timing_lines": Label("Timing lines", "Líneas de tiempo"),
    "traces": Label("Traces", "Trazas"),
    "true_north_on_grid": Label("True north on the grid", "Norte geográfico en la cuadrícula"),
    "unit": Label("Unit", "Unidad"),
    "v0": Label("Velocity at zero depth", "Velocidad a profundidad cero"),
    "window": Label("Window", "Ventana"),
    "worst_misfit": Label("Worst misfit", "Peor desajuste"),
}


def label_of(key: str) -> str:
    """With its unit. The key of another package's tool is only spaced out."""
    end = next((each for each in UNITS if key.endswith(each)), "")
    stem = key.removesuffix(end)
    if stem not in LABELS and (named := OF_A_NAME.fullmatch(key)):
        return f"{named[2] or named[3]}: {label_of(named[1] or named[4])}"
    words = str(LABELS[stem]) if stem in LABELS else stem.replace("_", " ").capitalize()
    return f"{words} ({UNITS[end]})" if end else words


def text_of(value: Any) -> str:
    if isinstance(value, list):
        return "; ".join(map(text_of, value))
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, float):
        return f"{value:.7g}".replace(".", get_format("DECIMAL_SEPARATOR"))
    return str(value)
