"""The cases on an archive of many small campaigns."""

import json
import math
import re
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from itertools import count, cycle, islice, product
from pathlib import Path

import numpy as np

from benchmarks.cases.browsing import TO_DEGREES
from benchmarks.harness import campaigns, measuring, servers
from benchmarks.harness.archive import THEME, Archive
from benchmarks.harness.bench import WARM_UPS, Bench
from benchmarks.harness.measuring import Cost
from benchmarks.harness.servers import Server
from themes.query.summaries.cells import to_world

REQUESTS = 20  # in each run, since one is too brief to time
TILE_ZOOM = 12
# The outlines of the last two are not valid as they are drawn.
PROVINCES = ("Soria", "Burgos", "Palencia")
CONDITIONS = {THEME: "MAG__gte=43500", "gravity": "A1__gte=-25"}  # each takes about half
VERTICES = (20_000, 50_000)  # the second is the limit


def growth(bench: Bench) -> None:
    """Common requests, from a tenth of the campaigns to all of them."""
    few, many = bench.few_campaigns, bench.many_campaigns
    paths: dict[str, Callable[[], Iterator[str]]] = {
        "map page": lambda: cycle(["/"]),
        "counts": lambda: cycle(["/api/v1/counts/"]),
        "their 304": lambda: cycle(["/api/v1/counts/"]),
        "search": lambda: cycle(f"/map/search/?q={text}" for text in ("sev-01", "campa", "nada")),
        "OGC collections": lambda: cycle(["/ogc/collections"]),
        "a surface tile": partial(_new_tiles, "f32"),
        "a vector tile": partial(_new_tiles, "mvt"),
    }
    for name, made in paths.items():
        runs = {
            f"{name}, {archive.size} campaigns": partial(
                _mean_cost, portal, archive, made(), is_held="304" in name
            )
            for archive, portal in (few, many)
        }
        of_few, of_many = bench.in_turn(runs, WARM_UPS, times=3)
        bench.at_most(f"times the smaller archive's {name}", of_many.cpu_s / of_few.cpu_s, 1.5)


def _new_tiles(kind: str) -> Iterator[str]:
    """Over the first flights, which both archives have. No cache knows any of them."""
    x, y = (
        int(each * 2**TILE_ZOOM) for each in to_world(*TO_DEGREES.transform(*campaigns.CENTRE_M))
    )
    for number in count():
        for east, south in product(range(-2, 3), range(-2, 2)):
            spelled = f"{'0' * number}{TILE_ZOOM}"
            yield f"/tiles/{THEME}/{spelled}/{x + east}/{y + south}.{kind}"


def _mean_cost(portal: Server, archive: Archive, paths: Iterator[str], *, is_held: bool) -> Cost:
    with closing(portal.connect()) as connection:
        headers = {}
        if is_held:
            connection.request("GET", next(paths))
            with connection.getresponse() as response:
                headers = {"If-None-Match": response.headers["ETag"]}
                response.read()

        def ask() -> None:
            for path in islice(paths, REQUESTS):
                servers.get(connection, path, 304 if is_held else 200, **headers)

        cost = measuring.of_request(ask, portal.pid, archive.database_pid)
    return Cost(cost.cpu_s / REQUESTS, cost.wall_s / REQUESTS, cost.peak_mb)


def harvest(bench: Bench) -> None:
    """What catalogues fetch. GeoNetwork waits 3 s for the index."""
    archive, portal = bench.many_campaigns
    paths = {
        "ISO index": "/catalogue/iso/",
        "DCAT page": "/catalogue/dcat.rdf",
        "sitemap": "/sitemap.xml",
        "records search": "/ogc/records/collections/campaigns/items?q=campa",
    }
    runs = {name: bench.warm_request(path, portal, archive) for name, path in paths.items()}
    index, *_others = bench.in_turn(runs, WARM_UPS)
    bench.at_most("s for the ISO index", index.wall_s, 3)


def provinces(bench: Bench) -> None:
    """Counting the gravity stations of a province."""
    archive, portal = bench.many_campaigns
    path = "/api/v1/themes/gravity/count/?province="
    runs = {name: bench.warm_request(path + name, portal, archive) for name in PROVINCES}
    plain, *others = bench.in_turn(runs, WARM_UPS)
    bench.at_most("times Soria", max(each.cpu_s for each in others) / plain.cpu_s, 2)


def polygon(bench: Bench) -> None:
    """A wavy outline at the vertex limit, and one of 20,000 vertices, over all the flights."""
    archive, portal = bench.many_campaigns
    lon, lat = TO_DEGREES.transform(*campaigns.CENTRE_M)
    for vertices in VERTICES:
        angle = np.linspace(0, 2 * math.pi, vertices - 1, endpoint=False)
        radius = campaigns.radius_m(archive.size) / 110_000 * (0.55 + 0.5 * np.sin(40 * angle))
        ring = np.column_stack([lon + 1.3 * radius * np.cos(angle), lat + radius * np.sin(angle)])
        outline = {"type": "Polygon", "coordinates": [[*ring.tolist(), ring[0].tolist()]]}
        body = json.dumps({"polygon": json.dumps(outline)})
        archive.forget_counts()
        measuring.start_peaks(archive.database_pid)
        ask = partial(portal.post, f"/api/v1/themes/{THEME}/count/", body)
        bench.show(
            f"{vertices} vertices", measuring.of_request(ask, portal.pid, archive.database_pid)
        )
        backends = measuring.processes(archive.database_pid)
        bench.at_most(
            f"MB in one backend, {vertices} vertices", max(map(_own_peak_mb, backends)), 300
        )


def _own_peak_mb(pid: int) -> float:
    """Without the buffers that all backends share."""
    status = dict(re.findall(r"(\w+):\s+(\d+) kB", Path(f"/proc/{pid}/status").read_text()))
    return (int(status["VmHWM"]) - int(status["RssShmem"])) * 1024 / 1e6


def sifted(bench: Bench) -> None:
    """The first surface tile with a filter on a field, over many campaigns."""
    archive, portal = bench.many_campaigns
    x, y = to_world(*TO_DEGREES.transform(*campaigns.CENTRE_M))
    for (slug, condition), zoom in product(CONDITIONS.items(), (5, 7, 9)):
        path = f"/tiles/{slug}/{zoom}/{int(x * 2**zoom)}/{int(y * 2**zoom)}.f32?{condition}."
        numbers = count()

        def run(path: str = path, numbers: Iterator[int] = numbers) -> Cost:
            return bench.warm_request(f"{path}{next(numbers):03}", portal, archive)()

        (cost,) = bench.in_turn({f"{slug}, zoom {zoom}": run}, WARM_UPS)
        bench.at_most(f"ms for {slug} at zoom {zoom}", 1000 * cost.wall_s, 250)


def native(bench: Bench) -> None:
    """All the resistivity soundings as native.zip."""
    archive, portal = bench.many_campaigns
    first_byte_s = 0.0

    def download() -> None:
        nonlocal first_byte_s
        with closing(portal.connect()) as connection:
            started_s = time.perf_counter()
            connection.request("GET", "/api/v1/themes/ves/download.native.zip")
            response = connection.getresponse()
            response.read(1)
            first_byte_s = time.perf_counter() - started_s
            size_mb = len(response.read()) / 1e6
        print(f"  {response.headers['Sigeof-Count']} soundings, {size_mb:.1f} MB")

    bench.show("native.zip", measuring.of_request(download, portal.pid, archive.database_pid))
    bench.at_most("s to the first byte", first_byte_s, 1)
