"""The cases that move many records: OGC pages, downloads, exports and ingests."""

import json
import tempfile
from functools import partial

from benchmarks.harness import servers, surveys
from benchmarks.harness.archive import BOX_POINTS, PLAIN_TABLE, SIGEOF, THEME, Archive, Box
from benchmarks.harness.bench import SURVEY_COUNT, WARM_UPS, Bench, Run
from benchmarks.harness.measuring import Cost

ITEMS = f"/collections/{THEME}/items"
DOWNLOAD = f"/api/v1/themes/{THEME}/download"
PAGE_SPEED_UPS = {1000: 2, 10_000: 8}
# Our suffix, GDAL's driver and suffix, and the wanted speed-up.
FORMATS = [
    ("csv", "CSV", "csv", 4),
    ("gpkg", "GPKG", "gpkg", 4),
    ("xlsx", "XLSX", "xlsx", 4),
    ("shp.zip", "ESRI Shapefile", "shp", 3),
]
EXPORTED = ("csv", "gpkg", "parquet", "geojson", "shp.zip", "xlsx")
SAME_COST = 1.2  # what timing noise allows


def ogc(bench: Bench) -> None:
    """An OGC page with the count, on a box of 100,000 points, against pygeoapi."""
    with servers.pygeoapi(bench.archive, bench.python_with("pygeoapi")) as peer:
        for place, survey in (("early", 1), ("late", SURVEY_COUNT)):
            box = _text(bench.archive.box(survey))
            for size, speed_up in PAGE_SPEED_UPS.items():
                path = f"{ITEMS}?f=json&bbox={box}&limit={size}"
                _require_same_page(bench.portal.get(f"/ogc{path}"), peer.get(path))
                runs = {
                    f"{size} features, {place} box": bench.request(f"/ogc{path}"),
                    "pygeoapi": bench.request(path, peer),
                }
                ours, theirs = bench.in_turn(runs, times=2)
                what = f"times faster than pygeoapi, {size} {place}"
                bench.at_least(what, theirs.cpu_s / ours.cpu_s, speed_up)


def downloads(bench: Bench) -> None:
    """100,000 points in each format, against ogr2ogr and bare COPY."""
    archive, box = bench.archive, bench.archive.box(3)
    columns = archive.sql(
        "SELECT string_agg(quote_ident(column_name), ', ' ORDER BY ordinal_position) FROM "
        f"information_schema.columns WHERE table_name = '{PLAIN_TABLE}' AND column_name <> 'geom'"
    )[0][0]
    rows = f"SELECT {columns} FROM {PLAIN_TABLE} WHERE geom && ST_MakeEnvelope({_text(box)}, 4326)"
    copy = ("psql", "-X", archive.url, "-o", "/dev/null", "-c", f"COPY ({rows}) TO STDOUT CSV")
    for suffix, driver, their_suffix, speed_up in FORMATS:
        runs: dict[str, Run] = {
            suffix: bench.request(f"{DOWNLOAD}.{suffix}?bbox={_text(box)}"),
            "ogr2ogr": partial(_ogr2ogr_out, archive, box, driver, their_suffix),
        }
        if suffix == "csv":
            runs["bare COPY"] = partial(archive.run, *copy)
        ours, theirs, *bare = bench.in_turn(runs, times=2)
        bench.at_least(f"times faster than ogr2ogr, {suffix}", theirs.cpu_s / ours.cpu_s, speed_up)
        for each in bare:
            bench.at_most("times bare COPY", ours.cpu_s / each.cpu_s, 1.5)


def ingest(bench: Bench) -> None:
    """A million rows from EPSG:25830, against ogr2ogr into an indexed table."""
    archive, survey = bench.archive, bench.new_survey

    def ours() -> Cost:
        archive.sql("CHECKPOINT")
        cost = archive.ingest(survey, SURVEY_COUNT + 1)
        archive.bring_up_to_date()
        return cost

    def theirs() -> Cost:
        archive.sql("CHECKPOINT")
        cost = archive.run(
            *("ogr2ogr", "-f", "PostgreSQL", f"PG:{archive.url}", survey, "-overwrite"),
            *("-nln", "loaded", "-s_srs", f"EPSG:{surveys.EPSG}", "-t_srs", "EPSG:4326"),
            *("-oo", "X_POSSIBLE_NAMES=X", "-oo", "Y_POSSIBLE_NAMES=Y"),
            *("-oo", "AUTODETECT_TYPE=YES", "--config", "PG_USE_COPY", "YES"),
        )
        archive.sql("DROP TABLE loaded")
        return cost

    own, peer = bench.in_turn({"sigeof ingest": ours, "ogr2ogr": theirs}, warm_ups=0)
    bench.at_least("times faster than ogr2ogr, ingest", peer.cpu_s / own.cpu_s, 4)
    bench.at_most("MB for the ingest", own.peak_mb, 1000)


def amend(bench: Bench) -> None:
    """Correcting ten rows of a million, against ingesting the million."""
    archive = bench.archive
    loading = archive.ingest(bench.new_survey, SURVEY_COUNT + 1)
    ((dataset, first_id),) = archive.sql(
        "SELECT id, first_id FROM themes_dataset ORDER BY id DESC LIMIT 1"
    )
    rows = (f"{first_id + n * 99_991},{44_000 + n}" for n in range(10))
    with tempfile.NamedTemporaryFile("w", suffix=".csv") as file:
        print("ID,MAG", *rows, sep="\n", file=file, flush=True)
        amending = archive.run(
            *SIGEOF, "ingest", THEME, file.name, "--amends", dataset, "--publish"
        )
    archive.bring_up_to_date()
    bench.show("sigeof ingest", loading)
    bench.show("sigeof ingest --amends", amending)
    bench.at_most("times the ingest", amending.cpu_s / loading.cpu_s, 1)


def export(bench: Bench) -> None:
    """All 5,000,000 points in each format, once."""
    for suffix in EXPORTED:
        with tempfile.TemporaryDirectory(dir=bench.archive.home.work) as folder:
            cost = bench.archive.run(*SIGEOF, "export", THEME, "-o", f"{folder}/all.{suffix}")
        bench.show(suffix, cost)
        bench.at_most(f"MB for the export as {suffix}", cost.peak_mb, 500)


def scale(bench: Bench) -> None:
    """One box in archives of 500,000 and 5,000,000 points; the first page and the last."""
    small, box = bench.small_archive, _text(bench.archive.box(1))
    with servers.portal(small) as small_portal:
        paths = {"page": f"/ogc{ITEMS}?bbox={box}", "CSV": f"{DOWNLOAD}.csv?bbox={box}"}
        for name, path in paths.items():
            runs = {
                f"{name} of the box, small archive": bench.request(path, small_portal, small),
                f"{name} of the box, large archive": bench.request(path),
            }
            of_small, of_large = bench.in_turn(runs, WARM_UPS)
            bench.at_most(f"times the small archive's {name}", of_large.cpu_s / of_small.cpu_s, 1.5)
    cursor = bench.archive.sql(f'SELECT max("ID") - 1000 FROM {PLAIN_TABLE}')[0][0]
    runs = {
        "first page of the archive": bench.request(f"/ogc{ITEMS}"),
        "last page of the archive": bench.request(f"/ogc{ITEMS}?cursor={cursor}"),
    }
    first, last = bench.in_turn(runs, WARM_UPS, times=3)
    bench.at_most("times the first page", last.cpu_s / first.cpu_s, SAME_COST)


def _text(box: Box) -> str:
    return ",".join(map(repr, box))


def _require_same_page(ours: bytes, theirs: bytes) -> None:
    pages = [json.loads(ours), json.loads(theirs)]
    own, peer = ([each["id"] for each in page["features"]] for page in pages)
    if own != peer or any(page["numberMatched"] != BOX_POINTS for page in pages):
        raise SystemExit("The portal and pygeoapi give different features or counts.")


def _ogr2ogr_out(archive: Archive, box: Box, driver: str, suffix: str) -> Cost:
    with tempfile.TemporaryDirectory(dir=archive.home.work) as folder:
        source = (f"PG:{archive.url}", PLAIN_TABLE, "-spat", *box)
        return archive.run("ogr2ogr", "-f", driver, f"{folder}/points.{suffix}", *source)
