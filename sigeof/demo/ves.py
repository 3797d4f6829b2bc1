"""Schlumberger soundings over a sedimentary basin, most of them with their model."""

from pathlib import Path

import numpy as np

from formats.soundings import mdl, usf
from geophysics.arrays import Floats
from geophysics.resistivity.ves import schlumberger
from sigeof.demo.campaign import DemoCampaign, Site

# The AB/2 that are measured with each MN/2, in metres.
SEGMENTS = {
    0.3: (1.6, 2, 2.5, 3.2, 4, 5, 6.3, 8, 10),
    1.5: (10, 12.5, 16, 20, 25, 32, 40, 50),
    8: (50, 63, 80, 100, 125, 160, 200),
    30: (200, 250, 320, 400, 500),
}
SPACING_M = 900
AB2_M = np.concatenate(list(SEGMENTS.values()))
MN2_M = np.repeat(list(SEGMENTS), [len(each) for each in SEGMENTS.values()])


def response(resistivities_ohm_m: Floats, thicknesses_m: Floats) -> Floats:
    return schlumberger(resistivities_ohm_m, thicknesses_m, AB2_M, MN2_M)


def sounding(
    name: str,
    location_m: tuple[float, float, float],
    epsg: int,
    rho: Floats,
    date: str,
    azimuth_deg: float,
) -> usf.Ves:
    return usf.Ves(
        name=name,
        project="Synthetic soundings",
        epsg=epsg,
        array="SCHLUMBERGER",
        location_m=location_m,
        date=date,
        azimuth_deg=azimuth_deg,
        instrument="SYNTHETIC",
        ab2_m=AB2_M.tolist(),
        resistivity_ohm_m=rho.round(2).tolist(),
    )


def write(folder: Path, site: Site) -> None:
    random = np.random.default_rng(50)
    lengths = [len(each) for each in SEGMENTS.values()]
    across = int(np.ceil(np.sqrt(site.count)))
    for n in range(site.count):
        offset = np.array(divmod(n, across)) - (across - 1) / 2 + random.uniform(-0.3, 0.3, 2)
        east, north = offset * SPACING_M
        # Soil, dry gravel, saturated clay and limestone, which lies deepest in the middle.
        clay_m = 25 + 70 * np.exp(-((east / 2500) ** 2))
        resistivities = (np.array([70, 420, 18, 650]) * random.lognormal(0, 0.2, 4)).round(1)
        thicknesses = (np.array([1.5, 9, clay_m]) * random.lognormal(0, 0.15, 3)).round(1)
        # Each move of the potential electrodes shifts the curve a little.
        noise = np.repeat(random.normal(0, 0.025, len(lengths)), lengths)
        noise += random.normal(0, 0.015, len(AB2_M))
        rho = response(resistivities, thicknesses) * np.exp(noise)
        name = f"SEV-{n + 1:03d}"
        location = (round(site.x_m + east), round(site.y_m + north), round(690 + north / 300, 1))
        date, azimuth_deg = f"1988-05-{2 + n // 4 % 28:02d}", float(random.integers(0, 180))
        measured = sounding(name, location, site.epsg, rho, date, azimuth_deg)
        (folder / f"{name}.usf").write_bytes(usf.write_ves(measured))
        if n % 4 != 3:
            model = mdl.Model(name, location, resistivities.tolist(), thicknesses.tolist())
            (folder / f"{name}.mdl").write_bytes(mdl.write(model))


CAMPAIGNS = [
    DemoCampaign(
        theme="ves",
        number=0,
        name="SEV La Mancha",
        year=1988,
        site=Site(492_000, 4_336_000, 64),
        write=write,
    ),
    DemoCampaign(
        theme="ves",
        number=1,
        name="SEV Fuerteventura",
        year=1988,
        site=Site(597_000, 3_143_000, 16, epsg=32628),
        write=write,
    ),
]
