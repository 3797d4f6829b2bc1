"""One grid of 3 by 2 nodes, 10 m apart in x and 20 m in y, laid out by hand."""

NODES = {(100, 220): 1.5, (110, 220): 2, (100, 200): 4, (110, 200): -5, (120, 200): 6.25}
TRANSFORM = (10, 0, 95, 0, -20, 230)

ESRI = """\
ncols 3
nrows 2
xllcorner 95
yllcorner 190
dx 10
dy 20
NODATA_value -9999
1.5 2 -9999
4 -5 6.25
"""
SURFER = """\
DSAA
3 2
100 120
200 220
-5 6.25
4 -5
6.25

1.5 2 1.70141e+038
"""


def gxf(values="4 -5 6.25\n1.5 2 -99", **changes):
    header = {"POINTS": 3, "ROWS": 2, "XORIGIN": 100, "YORIGIN": 200, "DUMMY": -99}
    header |= {"PTSEPARATION": 10, "RWSEPARATION": 20, **changes, "GRID": values}
    return "".join(f"#{label}\n{value}\n" for label, value in header.items())
