"""The UTM zone in which results are given when the data have no plane of their own."""

from geodesy import Region, region_of, utm_epsg

WGS84_NORTH_EPSG, ETRS89_EPSG, REGCAN95_EPSG = 32_600, 25_800, 4055  # plus the zone
REGCAN95_ZONES = (27, 28)


def utm_crs(lon: float, lat: float) -> str:
    """On Spain's official datums there, and on WGS 84 elsewhere."""
    code, region = utm_epsg(lon, lat), region_of(lon, lat)
    zone = code - WGS84_NORTH_EPSG
    if region in (Region.IBERIA, Region.GALICIA):
        code = ETRS89_EPSG + zone
    elif region is Region.CANARIAS and zone in REGCAN95_ZONES:
        code = REGCAN95_EPSG + zone
    return f"EPSG:{code}"
