"""The client's data, at sea, where no other test has any."""

from dataclasses import replace

from sigeof.demo import basin, loading
from tests.archive import load

SAMPLES, CHANGING, GRID = 5301, 5302, 5303
COUNT = 10_001  # one over the theme's limit


def publish():
    for demo in basin.CAMPAIGNS:
        if demo.theme in ("gravity", "ves", "well-logs"):
            loading.load(replace(demo, number=5300, site=replace(demo.site, y_m=3_956_000)))
    rows = (f"{6 + n % 101 / 1e3},{38 + n // 101 / 1e3},{2 + n / 1e5}\n" for n in range(COUNT))
    load("petrophysics", "lon,lat,DR\n" + "".join(rows), campaign=SAMPLES, epsg=4326)
    load("gravity", "lon,lat,A1\n6,39,1\n6.1,39,2\n", campaign=CHANGING, epsg=4326)
    nodes = (f"{7e5 + n % 3 * 100},{4e6 + n // 3 * 100},{n},{n / 10}\n" for n in range(6))
    load("mag-grids", "X,Y,MAG,POT\n" + "".join(nodes), campaign=GRID, epsg=25831)
