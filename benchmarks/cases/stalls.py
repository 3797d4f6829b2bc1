"""The cases in which one visitor or one curator could hold up all the others."""

import socket
import statistics
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from itertools import cycle
from threading import Event

import psycopg

from benchmarks.harness import servers
from benchmarks.harness.archive import SIGEOF, THEME, Archive
from benchmarks.harness.bench import Bench
from benchmarks.harness.servers import Server
from sigeof.stack.services import HOST

API = f"/api/v1/themes/{THEME}"
READERS, BYTES_PER_S = 100, 100_000
READING_S = 40
DOWNLOAD_FLIGHTS = 25  # 100,000 points
OTHER_PATHS = ("/healthz", "/", "/api/v1/counts/", f"{API}/records/?campaign=1", "/ogc/collections")
PAUSE_S = 0.05
QUERY_LIMIT_S = 30
ADD_AND_DELETE_DRAFT = """
from benchmarks.harness import campaigns
campaigns.add_and_delete_draft()
"""


def slow_readers(bench: Bench) -> None:
    """Other requests, while a hundred visitors each read 100,000 points at 100 kB/s."""
    archive, portal = bench.many_campaigns
    with _slow_downloads(archive, portal, READERS) as answered:
        end_s = time.monotonic() + READING_S
        waits_ms = _other_requests(portal, lambda: time.monotonic() > end_s)
        print(f"  {len(answered)} downloads had begun, with the statuses {set(answered)}")
    bench.at_most("ms for 95% of other requests", statistics.quantiles(waits_ms, n=20)[-1], 500)


def deletion(bench: Bench) -> None:
    """Other requests, while a flight draft comes and goes under a download and a long query."""
    archive, portal = bench.many_campaigns
    with (
        _slow_downloads(archive, portal, 1),
        psycopg.connect(archive.url) as reader,
        ThreadPoolExecutor() as pool,
    ):
        reader.execute("SELECT FROM themes_flightpoint LIMIT 1")  # its transaction stays open
        curator = pool.submit(archive.run, *SIGEOF, "shell", "-c", ADD_AND_DELETE_DRAFT)
        waits_ms = _other_requests(portal, curator.done)
        bench.show("the curator's command", curator.result())
    archive.bring_up_to_date()
    bench.at_most("ms for the slowest other request", max(waits_ms), 500)


def runaway(bench: Bench) -> None:
    """How long a query that hangs goes on after its client has left, and with one that stays."""
    archive, portal = bench.many_campaigns
    path = "/api/v1/themes/gravity/records/?campaign=7"

    def is_waiting() -> bool:
        return bool(archive.sql("SELECT 1 FROM pg_locks WHERE NOT granted"))

    with psycopg.connect(archive.url) as holder:
        holder.execute("LOCK TABLE themes_gravitystation")
        with closing(portal.connect()) as connection:
            connection.request("GET", path)
            time.sleep(2)
        left_s = time.perf_counter()
        while is_waiting():
            time.sleep(PAUSE_S)
        bench.at_most("s until the query is cancelled", time.perf_counter() - left_s, 1)
        asked_s = time.perf_counter()
        portal.get(path, 503)
        bench.at_most("s until the 503", time.perf_counter() - asked_s, QUERY_LIMIT_S + 1)


def _other_requests(portal: Server, is_over: Callable[[], bool]) -> list[float]:
    waits_ms = []
    for path in cycle(OTHER_PATHS):
        if is_over():
            break
        started_s = time.perf_counter()
        portal.get(path)
        waits_ms.append(1000 * (time.perf_counter() - started_s))
        time.sleep(PAUSE_S)
    median_ms, longest_ms = statistics.median(waits_ms), max(waits_ms)
    print(
        f"  {len(waits_ms)} other requests, median {median_ms:.0f} ms, longest {longest_ms:.0f} ms"
    )
    return waits_ms


@contextmanager
def _slow_downloads(archive: Archive, portal: Server, count: int) -> Iterator[list[int]]:
    """Each from a loopback address of its own. Gives the statuses, as the answers begin."""
    flights = archive.sql(
        f"SELECT id FROM themes_dataset WHERE theme_slug = '{THEME}' ORDER BY id "
        f"LIMIT {DOWNLOAD_FLIGHTS}"
    )
    path = f"{API}/download.csv?dataset={','.join(str(pk) for (pk,) in flights)}"
    statuses: list[int] = []
    over = Event()

    def read(number: int) -> None:
        own = (f"127.0.1.{number + 1}", 0)
        with closing(HTTPConnection(HOST, portal.port, servers.PATIENCE_S, own)) as connection:
            connection.request("GET", path)
            connection.sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, BYTES_PER_S)
            response = connection.getresponse()
            statuses.append(response.status)
            while response.read(BYTES_PER_S // 2) and not over.wait(0.5):
                pass

    for each in OTHER_PATHS * 4:
        portal.get(each)
    with ThreadPoolExecutor(count) as pool:
        readers = [pool.submit(read, number) for number in range(count)]
        try:
            yield statuses
        finally:
            over.set()
    for reader in readers:
        reader.result()
