"""The quantities that a sheet's map can show, and the fields that they come from."""

from themes.methods import flight_points, gravity, mag_grids

BOUGUER = "BOUGUER"
AIRBORNE = {each.name: each for each in mag_grids.THEME.measured_fields}
FLIGHT_FIELDS = (
    *(flight_points.THEME.fields[name] for name in ("LINEA", "VUELO")),
    mag_grids.MALLA,
)
# The anomaly comes first, because a grid's one band is taken as the first field.
GRAVITY_FIELDS = tuple(
    gravity.THEME.fields[name] for name in ("A1", "COORZ", "CORTT20", "CORTT267", "CP", "IDTR")
)
