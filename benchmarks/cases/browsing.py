"""The cases that a visitor waits for: tiles, refusals, and the map under load."""

import os
import random
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPException
from itertools import count, product

from pyproj import Transformer

from benchmarks.harness import measuring, servers, surveys
from benchmarks.harness.archive import THEME
from benchmarks.harness.bench import SURVEY_COUNT, WARM_UPS, Bench
from benchmarks.harness.servers import Server
from themes.query.summaries.cells import to_degrees, to_world

API = f"/api/v1/themes/{THEME}"
ZOOMS = range(19)
CONDITIONS = ("MAG__gte=44500", "MAG__gte=44800")  # half of the points, and one in 200
COUNTRY = "-9.5,35.9,4.5,43.9"
CLIENTS, LOAD_S = 20, 60
VIEWED_ZOOMS = (5, 15)
PAUSE_S = (1, 3)
TO_DEGREES = Transformer.from_crs(surveys.EPSG, 4326, always_xy=True)


def tiles(bench: Bench) -> None:
    """The uncached tile at the middle of the archive, at each zoom from 0 to 18."""
    for kind in ("mvt", "f32"):
        _time_tiles(bench, kind)


def filtered(bench: Bench) -> None:
    """The same tiles as the map asks for them, with a filter on a field."""
    for kind, condition in product(("mvt?cells=false&", "f32?"), CONDITIONS):
        _time_tiles(bench, kind + condition, 250)
    with closing(bench.portal.connect()) as connection:  # so that one process answers
        waits_ms = []
        for path in _tile_paths(f"f32?{CONDITIONS[0]}")[VIEWED_ZOOMS[0] : VIEWED_ZOOMS[1]]:
            started_s = time.perf_counter()
            servers.get(connection, path)
            waits_ms.append(round(1000 * (time.perf_counter() - started_s)))
    print(f"  ms when zooming in from {VIEWED_ZOOMS[0]} with one filter:", *waits_ms)


def _tile_paths(kind: str) -> list[str]:
    x, y = to_world(*TO_DEGREES.transform(*surveys.centre_m(3)))
    return [f"/tiles/{THEME}/{z}/{int(x * 2**z)}/{int(y * 2**z)}.{kind}" for z in ZOOMS]


def _time_tiles(bench: Bench, kind: str, most_ms: int = 100) -> None:
    paths = _tile_paths(kind)
    size_kb = max(len(bench.portal.get(path)) for path in paths) / 1000
    costs = [
        measuring.median([bench.request(path)() for _ in range(bench.repeats)]) for path in paths
    ]
    slowest = max(ZOOMS, key=lambda zoom: costs[zoom].wall_s)
    bench.show(f".{kind}, zoom {slowest}", costs[slowest])
    print("  ms at each zoom:", *(round(1000 * each.wall_s) for each in costs))
    bench.at_most(f"ms for the slowest .{kind}", 1000 * costs[slowest].wall_s, most_ms)
    bench.at_most(f"KB in the largest .{kind}, before gzip", size_kb, 300)


def refusal(bench: Bench) -> None:
    """A download that is over the limit."""
    path = f"{API}/download.csv?bbox="
    lon, middle = TO_DEGREES.transform(*surveys.centre_m(3))
    runs = {
        "the whole country": bench.request(path + COUNTRY, status=422),
        "a box that halves every survey": bench.request(
            f"{path}-9.5,35.9,4.5,{middle}", status=422
        ),
        "a box that cuts every line of one": bench.request(
            f"{path}-9.5,35.9,{lon},43.9", status=422
        ),
    }
    country, halved, across = bench.in_turn(runs, WARM_UPS)
    bench.at_most("ms to refuse the whole country", 1000 * country.wall_s, 200)
    bench.at_most("ms to refuse a box that cuts", 1000 * max(halved.wall_s, across.wall_s), 250)


def load(bench: Bench) -> None:
    """Twenty clients on the map for a minute, while one ingest follows another."""
    portal, survey = bench.portal, bench.new_survey
    load_before, end_s = os.getloadavg()[0], time.monotonic() + LOAD_S
    with ThreadPoolExecutor(CLIENTS) as pool:
        clients = [pool.submit(_browse, portal, seed, end_s) for seed in range(CLIENTS)]
        campaigns = count(SURVEY_COUNT + 1)
        while time.monotonic() < end_s:
            bench.show(
                "an ingest, with all the database's work",
                bench.archive.ingest(survey, next(campaigns)),
            )
    bench.archive.bring_up_to_date()
    waits = [each for client in clients for each in client.result()]
    answered = [1000 * each for each in waits if each is not None]
    print(
        f"  {len(waits)} requests, median {statistics.median(answered):.0f} ms, longest "
        f"{max(answered):.0f} ms; load average {load_before:.1f} before"
    )
    bench.at_most("errors under load", len(waits) - len(answered), 0)
    bench.at_most("ms for 95% of requests", statistics.quantiles(answered, n=20)[-1], 500)


def _browse(portal: Server, seed: int, end_s: float) -> list[float | None]:
    """The seconds that each request took, or None where it failed."""
    chance = random.Random(seed)
    waits: list[float | None] = []
    time.sleep(chance.uniform(0, PAUSE_S[1]))
    while time.monotonic() < end_s:
        with closing(portal.connect()) as connection:
            for path in _view(chance):
                started_s = time.perf_counter()
                try:
                    servers.get(connection, path, 200, **{"Accept-Encoding": "gzip"})
                    waits.append(time.perf_counter() - started_s)
                except (OSError, HTTPException, servers.AnswerError) as error:
                    print(f"  {path}: {error!r}")
                    waits.append(None)
                    connection.close()
        time.sleep(chance.uniform(*PAUSE_S))
    return waits


def _view(chance: random.Random) -> list[str]:
    """Four tiles of both kinds somewhere over the surveys, and the count of what they cover."""
    x_m = surveys.WEST_M + chance.random() * SURVEY_COUNT * surveys.SIDE_M
    y_m = surveys.SOUTH_M + chance.random() * surveys.SIDE_M
    zoom = chance.randint(*VIEWED_ZOOMS)
    side = 2**zoom
    x, y = (round(each * side) for each in to_world(*TO_DEGREES.transform(x_m, y_m)))
    corners = (to_degrees((x + step) / side, (y - step) / side) for step in (-1, 1))
    box = ",".join(str(each) for corner in corners for each in corner)
    places = product((x - 1, x), (y - 1, y), ("f32", "mvt?cells=false"))
    shown = [f"/tiles/{THEME}/{zoom}/{column}/{row}.{kind}" for column, row, kind in places]
    return [*shown, f"{API}/count/?bbox={box}"]
