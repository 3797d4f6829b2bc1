"""HTTP that waits when it is told to, and goes on after a cut."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import urljoin

import requests

from sigeof_client.errors import PortalError
from sigeof_client.progress import Progress

Result = TypeVar("Result")

TIMEOUTS_S = (10, 300)  # to connect, and between two pieces of an answer
FIRST_WAIT_S, LONGEST_POLL_S = 0.25, 2.0
CHUNK_BYTES = 1 << 16
PASSING_STATUSES = (429, 502, 503, 504)
CUTS = (
    requests.ConnectionError,
    requests.Timeout,
    requests.exceptions.ChunkedEncodingError,
    requests.exceptions.ContentDecodingError,
)


class Transport:
    def __init__(
        self, url: str, language: str, retries: int, patience_s: float, progress: Progress
    ) -> None:
        self.api = url.rstrip("/").removesuffix("/api/v1") + "/api/v1/"
        self.language, self.progress = language, progress
        self._retries, self._patience_s = retries, patience_s
        self._calls = 0  # under way, one within another
        self.session = requests.Session()
        self.session.headers.update({"Accept-Language": language, "User-Agent": "sigeof-client"})

    def json(self, path: str, body: Any = None) -> Any:
        """A body is POSTed, since an outline may be too long for an address."""

        def read(response: requests.Response) -> Any:
            try:
                return response.json()
            except requests.JSONDecodeError:
                raise PortalError(f"{response.url} does not answer as a SIGEOF portal.") from None

        with self._reporting():
            return self._ask(path, body, read)

    def etag(self, path: str) -> str | None:
        with self._reporting():
            return self._ask(path, None, lambda response: response.headers.get("ETag"))

    def save(self, path: str, body: Any, target: Path) -> None:
        """A file that the portal serves by range goes on from where it was cut."""
        headers = {"Accept-Encoding": "identity"}

        def write(response: requests.Response) -> None:
            is_rest, told = response.status_code == 206, response.headers
            with target.open("ab" if is_rest else "wb") as stream:
                total = "Content-Length" in told and stream.tell() + int(told["Content-Length"])
                try:
                    for chunk in response.iter_content(CHUNK_BYTES):
                        stream.write(chunk)
                        stage = f"Downloading, {stream.tell() / 1e6:.1f} MB"
                        self.progress(stage, stream.tell() / total if total else None)
                finally:
                    if told.get("Accept-Ranges") == "bytes" and "ETag" in told:
                        headers.update(
                            {"Range": f"bytes={stream.tell()}-", "If-Range": told["ETag"]}
                        )

        with self._reporting():
            self._ask(path, body, write, headers)

    def run_job(self, path: str, order: dict[str, Any], target: Path) -> dict[str, Any]:
        """Queue it, wait, and save its file. Gives what the portal says of that file."""
        with self._reporting():
            job = self._finished(self.json(path, order))
            if not job["download_url"]:
                raise PortalError(job["message"] or f"The portal's job ended as {job['state']}.")
            self.save(job["download_url"], None, target)
        return dict(job["result"])

    def _finished(self, job: Any) -> Any:
        wait_s = FIRST_WAIT_S
        try:
            while job["state"] in ("queued", "running"):
                self.progress(f"The portal's job is {job['state']}", job["progress"])
                time.sleep(wait_s)
                job, wait_s = self.json(job["url"]), min(1.5 * wait_s, LONGEST_POLL_S)
        except KeyboardInterrupt:  # a visitor may have only a few under way
            with suppress(requests.RequestException):
                self.session.delete(urljoin(self.api, job["url"]), timeout=TIMEOUTS_S[0])
            raise
        return job

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        self._calls += 1
        try:
            yield
        finally:
            self._calls -= 1
            if not self._calls:
                self.progress("", None)

    def _ask(
        self,
        path: str,
        body: Any,
        read: Callable[[requests.Response], Result],
        headers: dict[str, str] | None = None,
    ) -> Result:
        url, failures, waited_s = urljoin(self.api, path), 0, 0.0
        while True:
            asked_s = None
            try:
                with self.session.request(
                    "GET" if body is None else "POST",
                    url,
                    json=body,
                    headers=headers,
                    stream=True,
                    timeout=TIMEOUTS_S,
                    allow_redirects=False,  # a redirected POST loses its filter, and selects all
                ) as response:
                    if response.status_code in (200, 202, 206):
                        return read(response)
                    error, asked_s = _refusal(response), _retry_after_s(response)
                # A query that was too slow would be so again: it belongs in the queue.
                if error.status not in PASSING_STATUSES or "export" in error.problem:
                    raise error
            except CUTS as cut:
                error = PortalError(f"The connection to {url} failed: {cut}")
            failures += asked_s is None
            wait_s = max(asked_s or 0, FIRST_WAIT_S * 2**failures)
            waited_s += wait_s
            if failures > self._retries or waited_s > self._patience_s:
                raise error
            self._wait(wait_s, str(error))

    def _wait(self, wait_s: float, reason: str) -> None:
        while wait_s > 0:
            self.progress(f"Trying again in {wait_s:.0f} s. {reason:.80}", None)
            time.sleep(min(wait_s, 1))
            wait_s -= 1


def _refusal(response: requests.Response) -> PortalError:
    status = response.status_code
    if response.is_redirect:
        return PortalError(
            f"The portal has moved: it sends {response.url} on to {response.headers['Location']}.",
            status,
        )
    with suppress(requests.JSONDecodeError, LookupError, TypeError):
        problem = response.json()
        return PortalError(problem["detail"], status, problem)
    return PortalError(f"{response.url} answers {status} {response.reason}.", status)


def _retry_after_s(response: requests.Response) -> float | None:
    text = response.headers.get("Retry-After", "")
    if text.isdecimal():
        return float(text)
    try:
        return max(0, (parsedate_to_datetime(text) - datetime.now(UTC)).total_seconds())
    except (TypeError, ValueError):
        return None
