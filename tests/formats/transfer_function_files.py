"""One anisotropic ground, as EMTF and BIRRP write it."""

import math

import numpy as np

PERIODS_S = (1.0, 4.0)
TIPPER = np.array([0.1 + 0.05j, -0.2j])


def impedance(period_s):
    """100 ohm·m to the north and 25 to the east: |Z| = √(5ρ/T), at 45°."""
    return np.array([[0, 10], [-5, 0]]) * math.sqrt(5 / period_s) * np.exp(1j * math.pi / 4)


def pairs(values):
    return " ".join(f"{each.real:.6E} {each.imag:.6E}" for each in np.ravel(values))


def z_file(azimuths=(0, 90, 0, 90), declination=0.0, place="40.400  356.300"):
    """Each sensor measures the field along its own azimuth: Hx, Hy, Ex, Ey."""
    ways = np.array([[math.cos(a), math.sin(a)] for a in np.radians(azimuths)])
    listed = zip((*azimuths[:2], 0, *azimuths[2:]), ("Hx", "Hy", "Hz", "Ex", "Ey"), strict=True)
    lines = [
        " **** IMPEDANCE IN MEASUREMENT COORDINATES ****",
        "Robust Single station",
        "station    :VG01",
        f"coordinate  {place}  declination  {declination:.2f}",
        "number of channels   5   number of frequencies    2",
        " orientations and tilts of each channel",
        *(f"  {n}  {angle:.2f}  0.00 VG0  {name}" for n, (angle, name) in enumerate(listed, 1)),
    ]
    for period_s in PERIODS_S:
        rows = np.vstack([TIPPER, ways[2:] @ impedance(period_s)]) @ np.linalg.inv(ways[:2])
        lines += [f"period :  {period_s:.5f}  decimation level 1", "number of data point 90"]
        lines += [" Transfer Functions", *map(pairs, rows)]
        lines += [" Inverse Coherent Signal Power Matrix", pairs([2]), pairs([0, 3])]
        lines += [" Residual Covariance", pairs([1e-4]), pairs([0, 0.01]), pairs([0, 0, 0.04])]
    return "\n".join([*lines, ""])


def emtf_xml(sign="+", unit="[mV/km]/[nT]", scale=1.0, orientation="orthogonal"):
    periods = ""
    for period_s in PERIODS_S:
        z = impedance(period_s) * scale
        values = "".join(
            f'<value output="E{e}" input="H{h}">{pairs(z[i, j].conj() if sign == "-" else z[i, j])}'
            "</value>\n"
            for i, e in enumerate("xy")
            for j, h in enumerate("xy")
        )
        variance = f'<Z.VAR><Value name="Zxy">{0.03 * scale**2:.6E}</Value></Z.VAR>'
        periods += f'<Period value="{period_s}" units="secs"><Z units="{unit}">\n{values}</Z>'
        periods += f"{variance}</Period>\n"
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<EM_TF><Copyright><Citation><Title>Vega & Sierra</Title></Citation></Copyright>
<Site><Id>VG01</Id><Start>2022-05-03T10:00:00</Start>
<Location datum="WGS84"><Latitude>40.4</Latitude><Longitude>-3.7</Longitude>
<Elevation units="feet">1000</Elevation></Location>
<Orientation angle_to_geographic_north="30">{orientation}</Orientation></Site>
<ProcessingInfo><SignConvention>exp({sign} i\\omega t)</SignConvention></ProcessingInfo>
<SiteLayout><InputChannels><Magnetic name="Hx" orientation="9"/>
<Magnetic name="Hy" orientation="99"/></InputChannels></SiteLayout>
<Data count="2">{periods}</Data></EM_TF>
"""


def j_file(kinds="ZR", unit="field", scale=1.0):
    lines = ["# A test", ">LATITUDE = 40.4", ">LONGITUDE = -3.7", ">AZIMUTH = 20.", "VG01"]
    for kind in kinds:
        for part, place, ohm_m, phase in (("XY", (0, 1), 100, 45), ("YX", (1, 0), 25, -135)):
            lines += [f"{kind}{part} {unit if kind == 'Z' else ''}", "3"]
            for written, period_s in zip((1.0, -0.25), PERIODS_S, strict=True):
                z = f"{pairs(impedance(period_s)[place] * scale)} {0.5 * scale:.6E} 1."
                rho = f"{ohm_m} {phase} {ohm_m + 2} {ohm_m - 2} {phase + 1} {phase - 1} 1. 1."
                lines.append(f"{written} {z if kind == 'Z' else rho}")
            lines.append(" -999." * (5 if kind == "Z" else 9))
    return "\n".join([*lines, ""])
