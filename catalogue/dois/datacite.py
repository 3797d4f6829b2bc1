"""DataCite's REST API, as far as the portal uses it."""

import base64
import json
import os
import urllib.request
from dataclasses import dataclass
from http import HTTPStatus
from http.client import HTTPException
from typing import Any, NamedTuple
from urllib.error import HTTPError
from urllib.parse import quote

from django.conf import settings

from themes.site import current_site

MEDIA_TYPE = "application/vnd.api+json"
TIMEOUT_S = 30
LONGEST_REPLY_BYTES = 10_000_000
LONGEST_DETAIL = 400
RATE_WINDOW_S = 300  # over which DataCite counts requests
STATES = ("draft", "findable", "registered")


class DataCiteError(Exception):
    """`code` is a key of `catalogue.dois.wording.PROBLEMS`."""

    def __init__(self, code: str, detail: str = "", wait_s: int = 0) -> None:
        super().__init__(code, detail)
        self.code, self.detail, self.wait_s = code, detail, wait_s

    @property
    def stops_all(self) -> bool:
        """Whether other DOIs would fare no better."""
        return self.code in ("unreachable", "busy", "login")


class Record(NamedTuple):
    """What DataCite holds of a DOI."""

    state: str
    url: str
    has_titles: bool


@dataclass(frozen=True)
class Repository:
    """The portal's account. Its password is in no object, setting or table."""

    url: str
    user: str
    prefix: str

    def find(self, doi: str) -> Record | None:
        """Another repository's draft is not found either."""
        status, reply = self._ask("GET", doi, tolerated=HTTPStatus.NOT_FOUND)
        return None if status == HTTPStatus.NOT_FOUND else _record(reply)

    def create_draft(self, doi: str) -> Record:
        """It holds nothing but the name."""
        return _record(self._ask("POST", "", {"doi": doi})[1])

    def update(self, doi: str, attributes: dict[str, Any]) -> Record:
        return _record(self._ask("PUT", doi, attributes)[1])

    def delete_draft(self, doi: str) -> None:
        self._ask("DELETE", doi, tolerated=HTTPStatus.NOT_FOUND)

    def _ask(
        self, method: str, doi: str, attributes: dict[str, Any] | None = None, tolerated: int = 0
    ) -> tuple[int, Any]:
        body = attributes and json.dumps({"data": {"type": "dois", "attributes": attributes}})
        headers = {"Accept": MEDIA_TYPE, "Content-Type": MEDIA_TYPE, "User-Agent": "sigeof"}
        headers["Authorization"] = f"Basic {self._secrets()[0]}"
        address = f"{self.url}/dois/{quote(doi)}".rstrip("/")
        request = urllib.request.Request(address, body.encode() if body else None, headers)
        request.method = method
        try:
            status, wait, content = _exchange(request)
        except (OSError, HTTPException) as error:
            reason = str(getattr(error, "reason", error)) or type(error).__name__
            raise DataCiteError("unreachable", self._fit_to_show(reason)) from None
        try:
            reply = json.loads(content)
        except (ValueError, RecursionError):
            reply = None
        if status < HTTPStatus.MULTIPLE_CHOICES or status == tolerated:
            return status, reply
        detail = self._fit_to_show(f"HTTP {status} {_complaints(reply)}")
        if status == HTTPStatus.TOO_MANY_REQUESTS:
            raise DataCiteError(
                "busy", detail, int(wait[:5]) if wait.isdecimal() else RATE_WINDOW_S
            )
        if status == HTTPStatus.UNAUTHORIZED:
            raise DataCiteError("login", detail)
        if status == HTTPStatus.CONFLICT or "already been taken" in detail:
            raise DataCiteError("taken", detail)
        is_refusal = HTTPStatus.BAD_REQUEST <= status < HTTPStatus.INTERNAL_SERVER_ERROR
        raise DataCiteError("refused" if is_refusal else "unreachable", detail)

    def _secrets(self) -> tuple[str, str]:
        password = os.environ.get("SIGEOF_DATACITE_PASSWORD", "")
        return base64.b64encode(f"{self.user}:{password}".encode()).decode(), password

    def _fit_to_show(self, text: str) -> str:
        """A proxy's complaint may quote the request."""
        for secret in filter(None, self._secrets()):
            text = text.replace(secret, "…")
        return "".join(filter(str.isprintable, " ".join(text.split())))[:LONGEST_DETAIL]


def repository() -> Repository | None:
    """None while DOIs are off. A DOI needs the portal's public address to lead to."""
    given = settings.SIGEOF_DATACITE
    return Repository(**given) if given and current_site().address else None


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """Following one would hand the password to another address."""

    def redirect_request(self, *_arguments: Any, **_options: Any) -> None:
        return None


def _exchange(request: urllib.request.Request) -> tuple[int, str, bytes]:
    """The status, Retry-After and the body. Plain HTTP stays in this machine: no proxy."""
    proxies = urllib.request.ProxyHandler({} if request.type == "http" else None)
    try:
        response = urllib.request.build_opener(proxies, _NoRedirects).open(request, None, TIMEOUT_S)
    except HTTPError as refusal:
        response = refusal
    with response:
        wait = response.headers.get("Retry-After", "")
        return response.status, wait, response.read(LONGEST_REPLY_BYTES)


def _record(reply: Any) -> Record:
    try:
        held = reply["data"]["attributes"]
        if held["state"] in STATES:
            return Record(held["state"], held.get("url") or "", bool(held.get("titles")))
    except (KeyError, TypeError):
        pass
    raise DataCiteError("unreachable", "The reply is not a DOI's record.")


def _complaints(reply: Any) -> str:
    errors = reply.get("errors") if isinstance(reply, dict) else None
    listed = [e for e in (errors if isinstance(errors, list) else [errors]) if isinstance(e, dict)]
    return "; ".join(
        ": ".join(str(each[key]) for key in ("source", "title") if each.get(key)) for each in listed
    )
