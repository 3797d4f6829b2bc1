"""Small files in the layouts that instruments and their programs write."""

import math

MU_0 = 4e-7 * math.pi


def tem_fast(name="P1", ohm_m=50.0, side_m=25.0, turns=1, place="+0.000\t y=\t+0.000"):
    """Late gates over a half-space, after one that overloads. Spies and Frischknecht (1991)."""
    rows = [" 1\t  4.06\t0.000e+000\t0.000e+000\t 99999.99"]
    for channel in range(2, 17):
        time_s, moment_m2 = channel * 1e-4, turns * side_m**2
        volts = moment_m2**2 * MU_0**2.5 / (20 * (math.pi * ohm_m) ** 1.5 * time_s**2.5)
        rows.append(f"{channel:2}\t{time_s * 1e6:.2f}\t{volts:.4e}\t{volts / 50:.4e}\t{ohm_m:9.2f}")
    header = [
        "TEM-FAST 48 HPC/S2  Date:\tFri May 13 09:30:00 2022",
        "Place:\tLA VEGA      ",
        f"#Set\t {name}     ",
        "Time-Range\t 1\tStacks\t  5\t deff= 3 us \t I=4.0 A\t FILTR=50 Hz\t AMPLIFER=OFF",
        f"T-LOOP (m)\t {side_m:.3f}\t R-LOOP (m)\t {side_m:.3f}\tTURN=\t    {turns}",
        "Comments:\t I=9 was too much",
        f"Location:x=\t{place}\t z=\t   +0.00",
        "Channel\tTime\tE/I[V/A]\tErr[V/A]\tRes[Ohm-m]",
    ]
    return "\n".join([*header, *rows, ""])


# Dipole-dipole readings over 100 ohm·m, with 2 m between electrodes: K = -π a n (n + 1) (n + 2).
QUADRUPOLES = [
    ((a, a + 2, a + 2 + 2 * n, a + 4 + 2 * n), -100 / (math.pi * 2 * n * (n + 1) * (n + 2)))
    for a in (0, 2, 4)
    for n in (1, 2, 3)
]


def syscal(readings=QUADRUPOLES, delimiter="\t"):
    """As Prosys II writes it, with 200 mA."""
    heading = ["", "El-array", "Spa.1", "Spa.2", "Spa.3", "Spa.4", "Rho ", "Dev.", " M  ", "Vp  "]
    rows = [[*heading, "In  ", "M1  ", "M2  ", "Mdly", "TM1", "TM2", "Date"]]
    for places, ohm in readings:
        values = [f"{each:.2f}" for each in (*places, 100, 0.3, 4.5)]
        rest = [f"{ohm * 200:.3f}", "200.000", "6.00", "3.00", "240", "80", "80"]
        rows.append(["", "Dipole Dipole", *values, *rest, "5/13/2022 9:12:33 AM"])
    return "".join(delimiter.join(row) + "\r\n" for row in rows)


def sting(readings=QUADRUPOLES, unit="meter", place=lambda x: (x, 0, 0), more=""):
    lines = [
        "Advanced Geosciences, Inc. SuperSting R8-IP Resistivity meter. S/N: SS0000001 Type: 3D",
        f"Firmware version: 01.03.41E Survey period: 20220513 Records: {len(readings)}",
        f"Unit: {unit}",
    ]
    for number, (places, ohm) in enumerate(readings, 1):
        where = ",".join(f"{each:12.5E}" for x in places for each in place(x))
        values = f"{ohm:12.5E},  12,300, 1.00000E+02"
        lines.append(f"{number:4},USER   ,20220513,09:08:26,{values},L1 ,{where},{more}Cmd=1,Ch=1")
    return "\r\n".join(lines)


G858 = """99 0 0
3         0.000       10.000 10:00:02.00 05/13/22          3           0           1  36
0   45013.300  45011.100 10:00:01.50 05/13/22   0
3         0.000        0.000 10:00:00.00 05/13/22          0           0           0   5
"""
BURRIS = "".join(
    f"{name} op B00 2022/05/12 09:{minute}:00 {mgal} 3000 0.512 -0.050 0.004 -0.020 0.001 0 650 "
    "40.400000 -3.700000\n"
    for name, minute, mgal in (("v01", "00", 3001.25), ("v02", 20, 3003.41), ("v01", 40, 3001.256))
)
ZONGE = """\\ AMTAVG 7.76: "L1.fld", Dated 22-05-13
skp Station Freq Comp Amps Emag Ephz Hmag Hphz Resistivity Phase
2 150.0 8192 ExHy 5.0 3.1e+2 1371.6 9.2e-2 1953.2 2.7e+2 -581.6
"""
ABEM = """Filename:   C:\\vega.s4k
Instrument ID:   SAS4000 1
Rows header/data/topography:   27 2 0

No. Time A(x) B(x) M(x) N(x) I(mA) Voltage(V) App.R.(ohmm) Error(%)
1 0 0 6 2 4 20 0.159 100 0.1
"""
# By file: its content, the name that its refusal gives it, and the export that it advises.
UNREAD = {
    "a.gdb": (b"!CBD" + bytes(200), "Geosoft database", "XYZ"),
    "b.avg": (ZONGE, "Zonge", "EDI"),
    "c.amp": (ABEM, "ABEM", "RES2DINV"),
    "d.bin": (b"\2\0\0\x80\x08" + bytes(1100), "Syscal", "Prosys"),
    "e.raw": (bytes.fromhex("00018058000000000000221133093000") + bytes(99), "SEG-D", "SEG-Y"),
    "f.stn": (G858, "Geometrics", "MagMap"),
    "g.txt": (BURRIS, "Burris", "headings"),
}
