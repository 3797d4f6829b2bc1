"""A stand-in for DataCite's REST API on a local port, with the replies that its manual gives."""

import base64
import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from xml.etree import ElementTree

USER, PASSWORD, PREFIX = "TEST.PORTAL", "c0rrect-h0rse", "10.99999"
LOGIN = "Basic " + base64.b64encode(f"{USER}:{PASSWORD}".encode()).decode()
MEDIA_TYPE = "application/vnd.api+json"
REQUIRED = ("url", "creators", "titles", "publisher", "publicationYear", "types")
TRANSITIONS = {
    ("draft", "publish"): "findable",
    ("registered", "publish"): "findable",
    ("draft", "register"): "registered",
    ("findable", "hide"): "registered",
}


def refusal(status, title, source=None):
    about = {"source": source} if source else {"status": str(status)}
    return status, {"errors": [about | {"title": title}]}


def from_xml(encoded):
    root = ElementTree.fromstring(base64.b64decode(encoded))

    def texts(name):
        return [each.text for each in root.iterfind(f".//{{*}}{name}")]

    return {
        "identifier": texts("identifier")[0],
        "creators": [{"name": each} for each in texts("creatorName")],
        "titles": [{"title": each} for each in texts("title")],
        "descriptions": [{"description": each} for each in texts("description")],
        "geoLocations": texts("westBoundLongitude"),
        "types": root.find("{*}resourceType").attrib,
        **{name: texts(name)[0] for name in ("publisher", "publicationYear", "version")},
    }


class DataCite:
    """`faults` maps a method to what its next requests meet: a status, "lost" or "ignored"."""

    def __init__(self):
        self.url, self.dois, self.requests, self.faults = "", {}, [], {}
        self.others_drafts = set()  # which only their own repository sees

    def answer(self, method, path, headers, body):
        """The status and the reply, or None to hang up."""
        self.requests.append((method, path, body))
        fault = self.faults[method].pop(0) if self.faults.get(method) else None
        if isinstance(fault, int):
            return refusal(fault, "Something is wrong.")
        if (login := headers["Authorization"]) != LOGIN:
            return refusal(401, f"Bad credentials: {login}, {base64.b64decode(login[6:]).decode()}")
        if body and headers["Content-Type"] != MEDIA_TYPE:
            return refusal(415, "Unsupported media type")
        given = json.loads(body)["data"]["attributes"] if body else {}
        if fault == "ignored":
            del given["event"]
        reply = self._act(method, path.removeprefix("/dois").strip("/") or given["doi"], given)
        return None if fault == "lost" else reply

    def _act(self, method, doi, given):
        held = self.dois.get(doi)
        if method == "POST" and (held or doi in self.others_drafts):
            return refusal(422, "This DOI has already been taken", "doi")
        if method in ("POST", "PUT"):
            return self._store(doi, held, given)
        if not held:
            return refusal(404, "The resource you are looking for doesn't exist.")
        if method == "GET":
            return 200, {"data": {"id": doi, "type": "dois", "attributes": held}}
        if held["state"] != "draft":
            return refusal(405, "Method not allowed")
        del self.dois[doi]
        return 204, None

    def _store(self, doi, held, given):
        if not doi.startswith(f"{PREFIX}/"):
            return refusal(403, "You are not authorized to access this resource.")
        new = (held or {"doi": doi, "state": "draft", "url": None, "titles": []}) | given
        new |= from_xml(new.pop("xml")) if "xml" in new else {}
        new["state"] = TRANSITIONS.get((new["state"], new.pop("event", None)), new["state"])
        for name in REQUIRED if new["state"] != "draft" else ():
            if not new.get(name):
                return refusal(422, "Can't be blank", name)
        self.dois[doi] = new
        return 200 if held else 201, {"data": {"id": doi, "type": "dois", "attributes": new}}


@contextmanager
def serving():
    service = DataCite()

    class Handler(BaseHTTPRequestHandler):
        def reply(self):
            body = self.rfile.read(int(self.headers["Content-Length"] or 0)).decode()
            if answer := service.answer(self.command, self.path, self.headers, body):
                status, content = answer
                self.send_response(status)
                self.send_header("Content-Type", MEDIA_TYPE)
                if status == 302:
                    self.send_header("Location", f"{service.url}/elsewhere")
                self.end_headers()
                self.wfile.write(json.dumps(content).encode() if content else b"")

        do_GET = do_POST = do_PUT = do_DELETE = reply  # noqa: N815

        def log_message(self, *_arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        service.url = f"http://127.0.0.1:{server.server_port}"
        yield service
        server.shutdown()
