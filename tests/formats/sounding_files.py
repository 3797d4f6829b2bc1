"""Sounding files laid out by hand from SIGEOF's description, and ways to spoil them."""

import random

from formats.source import Source

USF = """\
//USF: Universal Sounding Format
//SOUNDINGS: 1
//DUMMY: -9999.000
//RESISTIVITY_UNITS: ohm.m
//PROJECT: Llanura manchega
//EPSG: 25830
//ARRAY: SCHLUMBERGER
//END
/SOUNDING_NUMBER: 1
/SOUNDING_NAME: SEV-12
/LOCATION: 492100.500 , 4336200.250 , -9999.000
/DATE: 19880517
/AZIMUTH: 45
/INSTRUMENT: NA
/LENGTH_UNITS: m
/POINTS: 5
/END
INDEX, SPACING, RESISTIVITY
1, 2.000, 98.500
2, 10.000, 87.000
3, 10.000, 84.250
4, 40.000, -9999.000
5, 100.000, 10.3456
END
"""

# 8X FIDATOS: X A8 2X CORY: F13.2 X CORX: F13.2 6X CORZ: F13.2, then I5 E12.5 E12.5
MDL = """\
        FIDATOS: SEV-12    CORY:   4336200.25 CORX:    492100.50      CORZ:     -9999.00
     CAPA  RESISTIVIDAD    ESPESOR
    1 0.10000E+03 0.10000E+02
    2 0.95000E+01 0.35250E+02
    3 0.12000E+04
"""

TEMIX = "".join(
    f"{line}\n"
    for line in (
        #    5X A8      2XA4  F10.3     A6    F13.4        F13.4        XL1
        "     SDT-7     CLHZ    41.500 TEMXG  684100.2500 4178200.0000 T",
        "     Confederacion del Segura                03-10-2004",
        "     Los Alcazares                           7    ",
        "     Murcia                                       31.40",
        "     Mar Menor                                   237.50",
        "          2.000     0.000     5.500     0.000     1.500    3   47",
        "        100.000    10.000   -20.000    50.000",
        "   No.     TIME (msec)     nV/m**2",
        "         5   0.2200E-01   0.3000E+06",
        "         6   0.2800E-01   0.8000E+06",
        "     ",
        "         12.000    25.000    62.000   100.000     0.000    5   57",
        "         1   0.8800E-01   0.9060E+05",
        "        20   0.7000E+01  -0.1250E+00",
    )
)

TEM_USF = """\
//SOUNDINGS: 1
//END

/ARRAY: COINCIDENT LOOP TEM
/DATE: 20190322
/INSTRUMENT: "terraTEM"
/LOCATION: 0.00, 0.00, 0.0
/VOLTAGE_UNITS: V/AMP
/POINTS: 3
/SOUNDING_NUMBER: 2
/SOUNDING_NAME: 0.0000
/SWEEPS: 1
/SWEEP_NUMBER: 1
/CURRENT: 4
/LOOP_SIZE: 50.00, 50
/RAMP_TIME: 2.0E-05
/FREQUENCY: 12.5
/END
INDEX,\tTIME,\tVOLTAGE\tST_DEV
1,\t1.0000E-04,\t5.0E-03,\t2.5E-04
2,\t5.7047E-04,\t5.287E-04,\t2.5E-06
3,\t4.0000E-03,\t-2.5E-06,\t2.5E-06
/END
"""

INP = """\
NUMIS sounding
antenna 2 : 75.0
 120 10 40 30 120 0 0 0 0 0 0
date 12/06/2007

 1   110.5   40.2  150.0   8.1    5  1894.2  355.0  64
 2     0.0    0.0    0.0   0.0    0     0.0    0.0   0
 3   950.0  161.5  182.5   9.4   40  1894.8   12.5  64
 4  5200.0   88.0  210.0   7.7  220  1895.1   31.0  64
"""

NOV = """\
120 10 40 30 120 0 0 0 0 0 0
2 3 55 48000 2 75
 Desde Hasta Zmed % T2* %extr T1 K(m/s) T(m2/s)
  0.0  12.0   6.0  1.5   90.0  2.1  250.0 1.2E-06 1.4E-05
 12.0  60.0  36.0  8.2  220.0  9.4  480.0 6.0E-05 2.9E-03
 Q1Ams FID1 FID1inv T2* f fase N FID1mean S/N ambN Q2 FID2 T1 FID1rec FID2rec T1rec
  110.5  40.2  41.0 150.0 1894.2  -5.0 8.1 20 2.5 300  108  30 260  41  31 255  15 20  31
  950.0 161.5 158.3 182.5 1894.8  12.5 9.4 90 9.6 310  940 120 400 158 118 410  66 90 118
 5200.0  88.0  89.9 210.0 1895.1-131.0 7.7 52 6.8 290 5150  60 470  90  61 475  35 52  61
"""


def saved(folder, name, content):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return Source(path, name)


def dos(text):
    return text.replace("\n", "\r\n").encode("ascii")


def mutations(text, count=150):
    """The text cut, or with lines and characters lost, repeated or replaced."""
    chance = random.Random(3)
    scraps = ["", " ", "\n", ",", "-", "0", "x", "/", "1e308", "1e-320", "NA", "\0", "9" * 30, "²"]
    for _ in range(count):
        lines, at = text.splitlines(keepends=True), chance.randrange(len(text))
        line = chance.randrange(len(lines))
        yield chance.choice(
            [
                text[:at],
                "".join(lines[:line] + lines[line + 1 :]),
                "".join([*lines[:line], chance.choice(lines), *lines[line:]]),
                *[text[:at] + chance.choice(scraps) + text[at + chance.randrange(9) :]] * 4,
            ]
        )
