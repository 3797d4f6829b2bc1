"""A portal that a survey has made its own."""

import io
import re
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.formats.seismic_files import segy_bytes
from tests.portal.desk_visits import sign_in
from tests.portal.visiting import count, map_centre, rows_of, serious_faults
from tests.running import portal_in, sigeof
from tests.themes.methods.seismic.files import folder_of, tif
from tests.themes.site.examples import PORTO_AND_FARO, PORTUGAL, site_file, stations

ADDRESS = "https://geodados.example.org"
OF_SPAIN = re.compile(
    r"Spain|España|[Pp]rovinces?\b|MTN|ED50|\bIGN\b|(?i:iberia|galicia|canarias|pen[ií]nsula)"
    r"|Madrid|Huelva|\b2[35][08]30\b"
)
SEGY = segy_bytes(np.arange(30.0).reshape(5, 6))
PDF3D = b"%PDF-1.7\n<< /Type /3D /Subtype /U3D >>"
NAVIGATION = "LINEA,SP,X,Y\nL1,1,-40000,165000\nL1,5,-40000,165100\n"


@pytest.mark.django_db
def test_the_logo_and_the_pages_are_the_operators_own(client, settings, tmp_path):
    assert b"site-footer" not in client.get("/campaigns/").content
    assert client.get("/site/legal/").status_code == 404
    files = {"logo.svg": "<svg/>", "legal.txt": "A < B", "aviso.html": "<h2>Aviso</h2>"}
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    text = 'logo = "logo.svg"\npages.legal = { en = "legal.txt", es = "aviso.html" }'
    settings.SIGEOF_SITE = site_file(tmp_path, text)
    page = client.get("/site/legal/").text
    assert "<p>A &lt; B</p>" in page
    assert '<img src="/site/logo"' in page
    assert "<h2>Aviso</h2>" in client.get("/site/legal/", HTTP_ACCEPT_LANGUAGE="es").text
    assert client.get("/site/logo").content == b"<svg/>"


@pytest.fixture(scope="module")
def portugal():
    """From the manual's example alone."""
    with tempfile.TemporaryDirectory(prefix="sigeof-") as name, pytest.MonkeyPatch.context() as env:
        folder = Path(name)
        env.setenv("SIGEOF_SITE", str(site_file(folder, PORTUGAL)))
        with portal_in(folder / "home") as portal:
            for slug, files in {
                "gravity": {"stations.csv": stations(PORTO_AND_FARO)},
                "seismic-lines": {"nav.csv": NAVIGATION, "L1.tif": tif()},
                "seismic-segy": {"L1.sgy": SEGY, "L1.csv": NAVIGATION, "view.pdf": PDF3D},
            }.items():
                (folder / slug).mkdir()
                options = "--campaign=1", "--epsg=3763", "--publish"
                done = portal.run("ingest", slug, folder_of(folder / slug, files), *options)
                assert not OF_SPAIN.findall(done.stdout + done.stderr)
            yield portal


def table(portal, slug):
    return rows_of(portal.get(f"/api/v1/themes/{slug}/download.csv"))


def test_stations_come_out_in_the_portuguese_grid(portugal):
    found = [(float(r["COORX"]), float(r["COORY"]), r["EPSG"]) for r in table(portugal, "gravity")]
    assert found == [(x, y, "3763") for x, y in PORTO_AND_FARO]
    crs = "http://www.opengis.net/def/crs/EPSG/0/3763"
    query = f"crs={crs}&bbox-crs={crs}&bbox=-50000,0,0,200000"
    (porto,) = portugal.get_json(f"/ogc/collections/gravity/items?{query}")["features"]
    assert porto["geometry"]["coordinates"] == pytest.approx(PORTO_AND_FARO[0], abs=0.01)
    without_the_file = sigeof(portugal.home, "history", SIGEOF_SITE="")
    assert "Campaign 1 is in the region continente" in without_the_file.stderr


def test_each_link_gives_its_own_file(portugal):
    (line,), (section,) = table(portugal, "seismic-lines"), table(portugal, "seismic-segy")
    links = line["FICH_NAV"], line["SEC_SIS"], section["SEC_SEG-Y"], section["FICH_PDF3D"]
    assert all(each.startswith(ADDRESS) for each in links)
    files = [portugal.get(each.removeprefix(ADDRESS)) for each in links]
    assert files == [NAVIGATION.encode(), tif(), SEGY, PDF3D]


def test_the_api_and_the_downloads_say_nothing_of_spain(portugal):
    texts = {}
    for name in ("gravity/download.shp", "seismic-lines/download.native"):
        with zipfile.ZipFile(io.BytesIO(portugal.get(f"/api/v1/themes/{name}.zip"))) as archive:
            texts[name] = archive.read("README.txt").decode()
        assert "from the GeoDados geophysical data portal" in texts[name]
        assert f"Address: {ADDRESS}/" in texts[name]
    paths = ["/campaigns/", "/campaigns/1/", "/themes/gravity/1/", "/ogc/collections", "/ogc/api"]
    paths += [f"/api/v1/{each}/" for each in ("schema", "tools", "campaigns", "themes/gravity")]
    texts |= {path: portugal.get(path).decode() for path in paths}
    # TEM and well logs keep SIGEOF's own field for the province.
    texts = {
        name: re.sub(r'isSpain|"Province[.,"]|: Province[.,]', "", t) for name, t in texts.items()
    }
    said = {
        name: [text[max(m.start() - 60, 0) : m.end() + 30] for m in OF_SPAIN.finditer(text)]
        for name, text in texts.items()
    }
    assert {name: found for name, found in said.items() if found} == {}


def test_the_map_and_the_desk_show_nothing_of_spain(portugal, page):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(portugal.url)
    expect(count(page, "gravity")).to_have_text("2")
    expect(page.locator(".regions button")).to_have_text(["Continente", "Madeira"])
    expect(page.locator(".maplibregl-ctrl-attrib")).to_contain_text("Natural Earth")
    expect(page.locator(".site-header")).to_have_css("background-color", "rgb(27, 67, 50)")
    expect(page.get_by_role("link", name="Legal notice")).to_be_attached()
    page.mouse.move(*map_centre(page))
    expect(page.locator("#readout")).to_contain_text("3763")
    assert not OF_SPAIN.findall(page.locator("#portal").text_content())
    expect(page.get_by_role("button", name=re.compile("Sheet|Province"))).to_have_count(0)
    assert serious_faults(page) == []

    sign_in(page, portugal)
    forms = ("upload/", "import/", "interpret/", "tools/", "themes/campaign/add/")
    for path in ("", *forms, "themes/campaign/", "themes/dataset/1/change/"):
        page.goto(f"{portugal.url}/admin/{path}")
        expect(page.locator("#site-name")).to_have_text("GeoDados curator's desk")
        assert not OF_SPAIN.findall(page.locator("#content").text_content())
    assert not [url for url in asked if re.search("spain|provinces|municipalities", url)]
