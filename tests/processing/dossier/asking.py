"""Asking for a dossier as a visitor does, and reading its report."""

import io

from pypdf import PdfReader

from tests.api.helpers import body
from tests.downloads.opening import unzipped
from tests.queue import work_off

DOSSIERS = "/api/v1/dossiers/"


def ask(client, given, language="en", **more):
    order = {"filter": given, **more}
    return client.post(DOSSIERS, order, "application/json", headers={"Accept-Language": language})


def finished(client, given, language="en", **more):
    asked = ask(client, given, language, **more)
    assert asked.status_code == 202, asked.content
    work_off()
    return client.get(asked["Location"]).json()


def files_of(client, job):
    assert job["state"] == "done", job
    return unzipped(io.BytesIO(body(client.get(job["download_url"]))))


def pages_of(files):
    pages = PdfReader(io.BytesIO(files["report.pdf"])).pages
    return [" ".join(each.extract_text().split()) for each in pages]


def report_of(files):
    return " ".join(pages_of(files))


def soundings(**places):
    """A table of one sounding at each longitude and latitude."""
    rows = (
        f"{name},{ab2},{rho},{lon},{lat}"
        for name, (lon, lat) in places.items()
        for ab2, rho in ((1, 50), (3, 40), (10, 20))
    )
    return "\n".join(["NOMBRE,AB/2,Rho,lon,lat", *rows, ""])
