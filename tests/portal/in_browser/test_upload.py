"""Awkward deliveries, settled with the desk's form alone."""

import pytest
from playwright.sync_api import expect

from tests.portal.desk_visits import choose_files, draft_of, press, sign_in, start_upload
from tests.portal.visiting import serious_faults
from tests.themes.methods.wells.files import las

# A UTM easting of 500,000 m lies on the zone's meridian: 9° W in 29, 3° W in 30 and 3° E in 31.
UNKNOWN = "Coord1;Coord2;Niv;Valor AB\n500000;4400000;-99,9;9\n500000;4401000;1000;-99\n"
IN_ZONE_29 = 'X.M 500000 :\nY.M 4750000 :\nGDAT. ETRS89 :\nHZCS. "UTM 29N":'


def pick(place, suffix="", **columns):
    for name, heading in columns.items():
        place.locator(f"#map{suffix}-{name}").select_option(label=heading)


def values(draft, name):
    return next(each["values"] for each in draft["values"] if each["label"].startswith(name))


def test_tables_under_unknown_headings(page, running_portal):
    sign_in(page, running_portal)
    start_upload(page, running_portal, {"a.csv": UNKNOWN}, "gravity")
    expect(page.locator("#faults")).to_contain_text("“Column of X”, “Column of Y”")
    pick(page, X="Coord1", Y="Coord2", COORZ="Niv", A1="Valor AB")
    page.locator("#unit-COORZ").select_option("COORZ=ft")
    page.get_by_label("CRS (EPSG code)").fill("25830")
    page.get_by_label("Position, where").fill("-3,7,40,4")
    page.get_by_role("button", name="Check again").click()
    expect(page.locator(".errorlist")).to_contain_text("two ways")
    page.get_by_label("Position, where").fill("")
    page.get_by_label("Numbers that mean no value").fill("-99,9")
    press(page, "check")
    expect(page.get_by_role("status")).to_contain_text("Records: 2.")

    more = {
        "b.csv": "P;Q;R;Cota\n500000;4650000;-12,5;700\n",
        "notas.csv": "Quién;Qué\nAna;nivel\n",
    }
    choose_files(page, {"más.zip": more, "de más.csv": "lon,lat,A1\n-5,41,1\n"})
    press(page, "load")
    expect(page.locator("#faults tbody tr")).to_contain_text(["b.csv", "notas.csv"])
    assert serious_faults(page) == []
    pick(page, "-1", X="P", Y="Q", A1="R")
    page.locator("#crs-1").fill("25831")
    page.locator("#table-2").get_by_label("leave this table out").check()
    page.get_by_label("de más.csv", exact=True).check()
    press(page, "check")
    expect(page.locator("#unread")).to_have_count(0)
    press(page, "load")
    draft = draft_of(page)
    assert draft["points"][1] == pytest.approx([-3, -3, 3], abs=1e-4)
    assert values(draft, "A1") == [9, -99, -12.5]
    assert values(draft, "COORZ") == [None, pytest.approx(304.8), 700]


def test_wells_get_their_positions_in_spanish(page, running_portal):
    sign_in(page, running_portal)
    page.get_by_role("button", name="Español").click()
    logs = {f"{each}/S-1.las": las(each, position="") for each in ("norte", "sur")}
    start_upload(
        page, running_portal, {"pozos.zip": logs | {"S-9.las": las("S-9", position=IN_ZONE_29)}}
    )
    expect(page.locator("#faults")).to_contain_text("«Posición")
    table = "Ref;C1;C2\nnorte/S-1.las;500000;4700000\nsur/S-1.las;500000;4200000\n"
    choose_files(page, {"sitios.csv": table})
    press(page, "check")
    pick(page, "-1", NOMBRE="Ref", X="C1", Y="C2")
    page.locator("[name=epsg]").fill("25830")
    press(page, "load")
    _ids, lon, lat = draft_of(page)["points"]
    assert sorted(lon) == pytest.approx([-9, -3, -3], abs=1e-4)
    assert sorted(map(round, lat)) == [38, 42, 43]

    start_upload(page, running_portal, {"S-2.las": las("S-2", position="")})
    page.locator("[name=at]").fill("-3,7; 40,4")
    press(page, "load")
    assert draft_of(page)["points"][1:] == [[pytest.approx(-3.7)], [pytest.approx(40.4)]]


def test_two_open_uploads_never_share_a_campaign_and_a_reload_keeps_a_token(page, running_portal):
    sign_in(page, running_portal)
    tabs = [page, page.context.new_page()]
    for number, tab in enumerate(tabs):
        start_upload(tab, running_portal, {"g.csv": f"lon,lat,A1\n-4.{number},39,1\n"})
    first, second = (tab.locator("[name=campaign]") for tab in tabs)
    taken = first.input_value()
    assert second.input_value() != taken
    page.reload()
    expect(first).to_have_value(taken)
    second.fill(taken)
    press(page, "load")
    press(tabs[1], "load")
    expect(tabs[1].locator("#faults")).to_contain_text("another campaign has taken it")
    assert second.input_value() != taken

    page.goto(f"{running_portal.url}/admin/token/")
    page.get_by_role("button", name="Make a token").click()
    key = page.locator("#token").inner_text().split()[-1]
    page.reload()
    expect(page.get_by_role("status")).to_contain_text("No token was made")
    page.context.clear_cookies()
    url, headers = f"{running_portal.url}/api/v1/ingests/", {"Authorization": f"Bearer {key}"}
    assert page.request.post(url, headers=headers).status == 400  # not 401: only files are missing
    sign_in(page, running_portal, "admin")
    page.goto(f"{running_portal.url}/admin/authtoken/tokenproxy/")
    expect(page.locator("#result_list")).to_contain_text("curator")
    assert key not in page.content()


def test_the_check_shows_duplicates_differences_and_effect_before_loading(page, running_portal):
    sign_in(page, running_portal)
    stations = {"g.csv": "lon,lat,A1\n-5.1,41,11\n-5.2,41,12\n-5.3,41,13\n"}
    start_upload(page, running_portal, stations)
    page.get_by_label("Hidden from visitors until").fill("2199-01-02")
    press(page, "load")
    dataset_page, (first, second, _third) = page.url, map(int, draft_of(page)["points"][0])
    start_upload(page, running_portal, stations)
    expect(page.locator("ul.warning")).to_contain_text("was made from the same files")

    page.goto(dataset_page)
    page.get_by_role("link", name="Upload corrections").click()
    choose_files(page, {"corregido.csv": f"ID;A1\n{first};11,5\n"})
    page.get_by_label("IDs of records to remove").fill(str(second))
    page.get_by_label("Note:").fill("Misread")
    press(page, "")
    expect(page.locator("#differences")).to_contain_text("added: 0, changed: 1, removed: 1")
    expect(page.locator("#effect")).to_contain_text("On 2199-01-02")
    press(page, "load")
    expect(page.locator("#content")).to_contain_text("Misread")
    assert values(draft_of(page), "A1") == [11.5, 13]
