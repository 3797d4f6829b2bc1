"""Maps from the WMS."""

import math
from collections.abc import Callable
from itertools import count

from pyproj import Transformer

from benchmarks.harness import campaigns, measuring, surveys
from benchmarks.harness.archive import THEME
from benchmarks.harness.bench import WARM_UPS, Bench, Run
from themes.query.summaries.cells import WORLD_WIDTH_M

SIDE_PX, MOST_MS = 1024, 300
# The browser's zooms. A whole one has the most cells and records for its pixels.
ZOOMS = range(19)
NATIONAL_ZOOMS = (1, 4, 5, 6, 7, 8, 9, 10, 12, 15)
NATIONAL_LAYERS = ("gravity", "flight-points", "ves", "resistivity")


def wms(bench: Bench) -> None:
    """An uncached map of 1024 by 1024 at the middle of the archive, at each zoom from 0 to 18."""
    for epsg in (3857, 4326, surveys.EPSG):
        paths = [map_path(THEME, epsg, surveys.centre_m(3), zoom) for zoom in ZOOMS]
        _time(bench, f"EPSG:{epsg}", dict(zip(ZOOMS, map(bench.request, paths), strict=True)))


def wms_national(bench: Bench) -> None:
    """The same over many campaigns, for four layers."""
    archive, portal = bench.many_campaigns
    numbers = count()

    def fresh(path: str) -> Callable[[], measuring.Cost]:
        return lambda: bench.warm_request(f"{path}&_={next(numbers)}", portal, archive)()

    for layer in NATIONAL_LAYERS:
        paths = {z: map_path(layer, surveys.EPSG, campaigns.CENTRE_M, z) for z in NATIONAL_ZOOMS}
        _time(bench, layer, {zoom: fresh(path) for zoom, path in paths.items()})


def map_path(layer: str, epsg: int, centre_m: tuple[float, float], zoom: float) -> str:
    x, y = Transformer.from_crs(surveys.EPSG, epsg).transform(*centre_m)
    around = {4326: 360, 3857: WORLD_WIDTH_M}.get(epsg, WORLD_WIDTH_M * math.cos(math.radians(40)))
    half = around * SIDE_PX / 2 / (512 * 2**zoom) * 0.999
    return (
        f"/wms?SERVICE=WMS&VERSION=1.3.0&REQUEST=GetMap&LAYERS={layer}&STYLES=&CRS=EPSG:{epsg}"
        f"&BBOX={x - half},{y - half},{x + half},{y + half}&WIDTH={SIDE_PX}&HEIGHT={SIDE_PX}"
        "&FORMAT=image/png&TRANSPARENT=TRUE"
    )


def _time(bench: Bench, label: str, runs: dict[int, Run]) -> None:
    for _ in range(WARM_UPS):
        runs[10]()
    costs = {z: measuring.median([run() for _ in range(bench.repeats)]) for z, run in runs.items()}
    slowest = max(costs, key=lambda zoom: costs[zoom].wall_s)
    bench.show(f"{label}, zoom {slowest}", costs[slowest])
    print("  ms of CPU at each zoom:", *(f"{z}:{1000 * c.cpu_s:.0f}" for z, c in costs.items()))
    bench.at_most(f"ms for the slowest map of {label}", 1000 * costs[slowest].wall_s, MOST_MS)
