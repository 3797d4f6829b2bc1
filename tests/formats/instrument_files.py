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
