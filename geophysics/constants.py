"""Physical constants and conversion factors."""

import math

GRAVITATIONAL_CONSTANT = 6.6743e-11  # m³ kg⁻¹ s⁻², CODATA 2018
MEAN_EARTH_RADIUS_M = 6_371_008.7714  # of GRS80 (Moritz, 1980)
MU0_H_M = 4e-7 * math.pi

MGAL_PER_M_S2 = 1e5
KG_M3_PER_G_CM3 = 1e3
# G for densities in g/cm³, lengths in metres and gravity in mGal.
G_MGAL_PER_M_G_CM3 = GRAVITATIONAL_CONSTANT * KG_M3_PER_G_CM3 * MGAL_PER_M_S2
