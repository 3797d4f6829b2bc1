import io
import json

import numpy as np
import pytest
from django.contrib.auth.models import Permission, User
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from tests.people import curator, signed_in
from tests.queue import work_off
from themes.models import Digitising

pytestmark = pytest.mark.django_db

# A ring that lies over four tiles.
RADII = np.abs(np.add.outer(1j * np.arange(0.5, 640), np.arange(0.5, 700)) - (480 + 470j))
GREY = (40 + 180 * np.clip(np.abs(RADII - 120) - 1, 0, 1)).astype(np.uint8)
PICTURES = {
    "grey.jpg": Image.fromarray(GREY),
    "colour.png": Image.fromarray(np.dstack([GREY // 2 + 110, GREY, GREY])),
    "one bit.tif": Image.fromarray(GREY > 128),
    "one bit.png": Image.fromarray(GREY > 128),
    "sixteen bits.tif": Image.fromarray(GREY.astype(np.uint16) * 257),
    "sixteen bits.png": Image.fromarray(GREY.astype(np.uint16) * 257),
}


def scan_file(name="grey.jpg"):
    PICTURES[name].save(stream := io.BytesIO(), Image.registered_extensions()[name[-4:]])
    return SimpleUploadedFile(name, stream.getvalue())


def started(desk, name="grey.jpg", **more):
    url = desk.post("/admin/digitise/", {"file": scan_file(name), **more}).url
    work_off()
    return url


def save(desk, url, revision, **changes):
    work = desk.get(f"{url}work.json").json() | changes
    return desk.post(f"{url}work.json", {"work": work, "revision": revision}, "application/json")


def test_every_kind_of_scan_is_tiled_and_traced():
    desk = signed_in(curator())
    for name in PICTURES:
        url = started(desk, name)
        tile = desk.get(f"{url}tile/", {"level": 0, "x": 1, "y": 1}).content
        assert Image.open(io.BytesIO(tile)).size == (700 - 512, 640 - 512)
        contour = desk.get(f"{url}trace/", {"x": 602, "y": 470, "snap": 6}).json()["contour"]
        assert contour["stops"] == ["closed", "closed"], name
        radii = np.hypot(*np.subtract(contour["pixels"], [480, 470]).T)
        assert radii == pytest.approx(120, abs=0.7), name
    for query in ({"x": "nan", "y": 1, "snap": "nan"}, {"x": 1e300, "y": 1, "snap": 5}):
        assert desk.get(f"{url}trace/", query).json() == {"contour": None}
    assert desk.get(f"{url}tile/", {"level": 7}).status_code == 404


def test_a_stale_save_changes_nothing_and_names_who_saved():
    first, second = signed_in(curator("first")), signed_in(curator("second"))
    url = started(first)
    assert save(second, url, 0, density_g_cm3=2.4).json() == {"revision": 1}
    refused = save(first, url, 0, density_g_cm3=2.0)
    assert (refused.status_code, refused.json()["detail"][:6]) == (409, "second")
    assert first.post(f"{url}points/?revision=0").status_code == 409
    assert save(second, url, 0, density_g_cm3=2.4).json() == {"revision": 1}  # sent twice
    assert save(second, url, 1, density_g_cm3=24).status_code == 400
    assert second.post(f"{url}work.json", "[", "application/json").status_code == 400
    assert Digitising.objects.get().work["density_g_cm3"] == 2.4


def test_saved_work_is_taken_up_again_on_its_own_scan_only():
    desk = signed_in(curator())
    url = started(desk)
    save(desk, url, 0, stations=[{"pixel": [5, 6], "value_mgal": 7}])
    work = desk.get(f"{url}work.json").content
    desk.post(url, {"delete": ""})
    assert desk.get(url).status_code == 404
    again = started(desk, work=SimpleUploadedFile("w.json", work))
    assert desk.get(f"{again}work.json").json() == json.loads(work)
    for files, message in (
        ({"file": scan_file("colour.png"), "work": SimpleUploadedFile("w", work)}, "another scan"),
        ({"file": SimpleUploadedFile("a.tif", b"text")}, "not a TIFF"),
    ):
        assert message in desk.post("/admin/digitise/", files).text


def test_a_scan_that_is_cut_short_says_so():
    desk, cut = signed_in(curator()), scan_file("colour.png").read()[:-2000]
    url = desk.post("/admin/digitise/", {"file": SimpleUploadedFile("a.png", cut)}).url
    work_off()
    assert "damaged or cut short" in desk.get(url).text


def test_who_may_only_add_datasets_sees_only_their_own_scans():
    url = started(signed_in(curator()))
    user = User.objects.create(username="adder", is_staff=True)
    user.user_permissions.add(Permission.objects.get(codename="add_dataset"))
    desk = signed_in(user)
    assert {desk.get(url + each).status_code for each in ("", "tile/", "work.json")} == {404}
    assert "grey.jpg" not in desk.get("/admin/digitise/").text
