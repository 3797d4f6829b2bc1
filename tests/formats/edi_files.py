"""EDI files laid out by hand from the standard."""

HEAD = """\
>HEAD
  DATAID="Ebro 7"
  ACQBY=Universitat de Barcelona
  ACQDATE=03/04/98
  LAT=41:15:36 LONG=-0:30:00
  ELEV=310
  EMPTY=1.0E+32
>INFO
  Dipoles of 100 m; gain=4
  >50 Hz was filtered // twice
>=DEFINEMEAS
  REFLAT=41:15:36
  REFLONG=-0:30:00
  REFELEV=310
>HMEAS ID=1.001 CHTYPE=HX X=0 Y=0 AZM=0
>HMEAS ID=2.001 CHTYPE=HY X=0 Y=0 AZM=90
>EMEAS ID=4.001 CHTYPE=EX X=-50 Y=0 X2=50 Y2=0
>EMEAS ID=5.001 CHTYPE=EY X=0 Y=-50 X2=0 Y2=50
>HMEAS ID=11.001 CHTYPE=HX X=1000 Y=0 Z=-20 AZM=0
>EMEAS ID=14.001 CHTYPE=EX X=950 Y=0 X2=1050 Y2=0
"""

# A half-space of 100 ohm·m: |Z|² = 500 f.
SECTION = """\
>=MTSECT
  SECTID=A
  NFREQ=2
  HX=1.001
  EX=4.001
>!****FREQUENCIES****!
>FREQ //2
  1.0E+01 1.0E-01
>ZROT // 2
  30 30
>ZXYR ROT=ZROT //2
  50.0 5.0
>ZXYI ROT=ZROT //2
  50.0
  5.0
>ZXY.VAR ROT=ZROT //2
  2.0 1.000000e+032
>ZYXR ROT=ZROT //2
-5.0E+01-5.0E+00
>ZYXI ROT=ZROT //2
 -50.0 -5.0
>COH MEAS1=4.001 MEAS2=2.001 //2
  0.99 0.75
>TXR.EXP //2
  0.1 0.2
>TXI.EXP //2
  -0.05 0.0
"""
EDI = f"{HEAD}{SECTION}>END\n"

SECOND = SECTION.replace("=A", "=B").replace("HX=1.", "HX=11.").replace("EX=4.", "EX=14.")
TWO_SOUNDINGS = f"{HEAD}{SECTION}{SECOND.replace('0.99', '0.55')}>END\n"

# Unit, unrelated Hx and Hy; Ex = (3 + 4i) Hy and Ey = -(1 + 2i) Hx, each with noise of power 1.
SPECTRA = f"""\
{HEAD}>=SPECTRASECT
  NCHAN=4
  NFREQ=1
//4
 1.001 2.001 4.001 5.001
>SPECTRA FREQ= 5.0 ROTSPEC=15 AVGT=100 //16
  1.0  0.0  0.0 -2.0
  0.0  1.0  4.0  0.0
  0.0  3.0 26.0  0.0
 -1.0  0.0  0.0  6.0
>END
"""

RESISTIVITY = f"""\
{HEAD}>=MTSECT
>FREQ //1
 10
>RHOXY //1
 100
>PHSXY //1
 45
>RHOYX //1
 100
>RHOYX.ERR //1
 10
>PHSYX //1
 45
>END
"""
