"""Retries and the cache, against a server that fails as it is told to."""

import json
import os
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from sigeof_client import PortalError, cache
from sigeof_client.progress import ProgressLine
from sigeof_client.transport import Transport

FILE = bytes(range(256)) * 1000
BY_RANGE = {"Accept-Ranges": "bytes", "ETag": '"7"'}
CUT = (200, {"Content-Length": len(FILE)}, FILE[:150_000])


def problem(status, headers=None, **more):
    return status, headers or {}, json.dumps({"detail": f"Said {status}.", **more}).encode()


class Scripted(BaseHTTPRequestHandler):
    def answer(self):
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.asked.append((self.command, self.headers))
        status, headers, content = self.server.script.pop(0)
        if status == 206:
            content = content[int(self.headers["Range"][6:-1]) :]
        self.send_response_only(status)
        for name, value in ({"Content-Length": len(content)} | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content)

    do_GET = do_POST = do_DELETE = answer  # noqa: N815


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Scripted) as made:
        made.asked, made.slept = [], []
        monkeypatch.setattr("sigeof_client.transport.time.sleep", made.slept.append)
        url = f"http://127.0.0.1:{made.server_port}"
        made.transport = Transport(url, "en", 2, 60, lambda _stage, _share: None)
        threading.Thread(target=made.serve_forever, args=(0.01,)).start()
        yield made
        made.shutdown()


def test_it_waits_as_long_as_it_is_told_and_no_longer_than_its_patience(server):
    server.script = [problem(429, {"Retry-After": 7})] * 3 + [(503, {}, b"<html>"), (200, {}, b"1")]
    assert (server.transport.json("counts/", {}), sum(server.slept)) == (1, 21.5)
    for wait in (3600, "Fri, 01 Jan 2100 00:00:00 GMT"):
        server.script = [problem(429, {"Retry-After": wait})]
        with pytest.raises(PortalError, match="Said 429"):
            server.transport.json("counts/")


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ([problem(503)] * 3, "Said 503"),
        ([problem(503, export="/api/v1/exports/")], "Said 503"),
        ([problem(500)], "Said 500"),
        ([CUT] * 3, "connection to .* failed"),
        ([(301, {"Location": "/elsewhere/"}, b"")], "on to /elsewhere/"),
        ([(200, {}, b"<html>")], "does not answer as a SIGEOF portal"),
    ],
)
def test_it_gives_up_with_the_reason(server, script, words):
    server.script = list(script)
    with pytest.raises(PortalError, match=words):
        server.transport.json("counts/", {"sheet": "559"})
    assert len(server.asked) == len(script)


def test_a_cut_download_starts_again_or_goes_on_by_range(server, tmp_path):
    ranged = (200, CUT[1] | BY_RANGE, CUT[2])
    for script in ([CUT, (200, {}, FILE)], [ranged, (200, {}, FILE)], [ranged, (206, {}, FILE)]):
        server.script = script
        server.transport.save("file/", None, tmp_path / "file")
        assert (tmp_path / "file").read_bytes() == FILE
    assert [headers["If-Range"] for _method, headers in server.asked[1::2]] == [None, '"7"', '"7"']
    assert server.asked[-1][1]["Range"] != "bytes=0-"


def test_a_refused_job_says_why_and_an_interrupted_one_is_cancelled(server, tmp_path, monkeypatch):
    def job(state):
        about = {"url": "exports/1/", "progress": 0, "message": "No room.", "download_url": None}
        return 200, {}, json.dumps(about | {"state": state}).encode()

    def interrupt(_seconds):
        raise KeyboardInterrupt

    server.script = [job("queued"), job("refused"), job("running"), job("cancelled")]
    with pytest.raises(PortalError, match="No room"):
        server.transport.run_job("exports/", {}, tmp_path / "file")
    monkeypatch.setattr("sigeof_client.transport.time.sleep", interrupt)
    with pytest.raises(KeyboardInterrupt):
        server.transport.run_job("exports/", {}, tmp_path / "file")
    assert [method for method, _headers in server.asked] == ["POST", "GET", "POST", "DELETE"]


def test_the_cache_drops_its_oldest_files_and_nobody_elses(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", 25)
    (tmp_path / "thesis.txt").write_bytes(FILE)
    kept = cache.Cache(tmp_path)
    for number in range(3):
        with cache.part_in(tmp_path) as part:
            part.write_bytes(bytes(10))
            assert kept.find(number) is None
            os.utime(kept.keep(number, part), (number, number))
    assert [kept.find(number) is None for number in range(3)] == [True, False, False]
    assert len(list(tmp_path.iterdir())) == 3


def test_progress_shows_only_in_a_long_call_and_clears_itself(monkeypatch, capsys):
    clock = iter([0, 0.5, 0.6, 10, 12, 13])
    with monkeypatch.context() as patch:
        patch.setattr("sigeof_client.progress.time.monotonic", lambda: next(clock))
        line = ProgressLine()
        for stage in ("Quick", "Quick", "", "Slow", "Slow", ""):
            line(stage, 0.5)
    assert capsys.readouterr().err == "\rSlow: 50%\r         \r"
