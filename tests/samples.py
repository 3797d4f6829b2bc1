"""Small tables of each tabular theme, with the values that are hard to carry out unharmed."""

GRAVITY = """\
COORX,COORY,COORZ,GRABS,A1,IE,TRABAJO,TITULO,CP
440000.125,4474000.5,655.25,955.123456789,-98.765,2,=SUM(A1),"Peñón; ""norte"", 1ª",1; 3
441000,4475000,660,956.5,,1,-Ávila,@informe,
442000.75,4476000,-3.5,,0.000000012345678912,,Cádiz,,2
"""
PETROPHYSICS = """\
M,COORX,COORY,DA,K,LL1,LL2,FECHA
1,440000,4474000,2.675,-1.25,Granito,"+ biotita
segunda línea",25-03-1998
2,441000.5,4475000,2.81,12500,0012,'=1+1,1998
3,442000,4476000,,40,Cuarcita,,04-03-1999
"""
FLIGHT_POINTS = """\
LINEA,XLON,YLAT,MAG,POT,RAD,FECHA
L10,-6.123456789012,37.5,43210.125,1.5,80,1996-10-03
010,-6.2,37.6,-12.5,,81.5,1996-10-04
010,-6.3,37.7,43000,-0.25,,
"""
MAG_GRIDS = """\
MALLA,XLON,YLAT,MAG,POL
Faja,-6.2,37.5,10.5,1
Faja,-6.1,37.5,11.25,
Faja,-6.2,37.6,-12,3
"""
TABLES = {
    "gravity": GRAVITY,
    "petrophysics": PETROPHYSICS,
    "flight-points": FLIGHT_POINTS,
    "mag-grids": MAG_GRIDS,
}


def flight_points(*rows):
    """A table from (longitude, latitude, MAG) triples."""
    lines = (f"{lon},{lat},{mag}\n" for lon, lat, mag in rows)
    return "XLON,YLAT,MAG\n" + "".join(lines)


def lattice(count, west=-6.0, south=38.0, width=100, step=0.001):
    """Flight points in rows from south to north. MAG counts them from 0."""
    return flight_points(
        *(
            (round(west + n % width * step, 6), round(south + n // width * step, 6), n)
            for n in range(count)
        )
    )
