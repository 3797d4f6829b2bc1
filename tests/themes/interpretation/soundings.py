"""Soundings over two layers, whose readings come from the method of images."""

import io
import zipfile
from functools import cache

from django.test import Client

from tests.archive import load, records
from tests.geophysics.resistivity.test_ves import two_layers_by_images
from themes.history import Actor
from themes.interpretation import Earth, Provenance, publishing, storing

ANA = Actor("ana", "desk")
SPACINGS_M = (1, 2, 5, 10, 20, 50, 100, 200)
TOP_OHM_M, BOTTOM_OHM_M, DEPTH_M = 100, 10, 10


@cache
def apparent_ohm_m(ab2_m, mn2_m):
    return two_layers_by_images(TOP_OHM_M, BOTTOM_OHM_M, DEPTH_M, ab2_m, mn2_m)


def table(number, factors=(1,) * 8, spacings=None):
    spacings = spacings or [(each, each / 10) for each in SPACINGS_M]
    rows = (
        f"{ab2},{mn2},{factor * apparent_ohm_m(ab2, mn2):.2f},{-3.5 + number / 100},40.2\n"
        for (ab2, mn2), factor in zip(spacings, factors, strict=True)
    )
    return "AB/2,MN/2,Rho,lon,lat\n" + "".join(rows)


def mdl(top_ohm_m=90):
    return f"FIDATOS: S1\nCAPA RESISTIVIDAD ESPESOR\n1 {top_ohm_m} 12\n2 9\n"


ZIGZAG = table(3, (1, 2) * 4)


def deliver(folder, files, **options):
    own = folder / str(len(list(folder.iterdir())))
    own.mkdir()
    for name, text in files.items():
        (own / name).write_text(text)
    return load("ves", own, **options)


def attach(top_ohm_m=101, record=None, *, publish=True, **more):
    earth = Earth.of_layers([top_ohm_m, 10], [10], **more)
    (model,) = storing.attach(
        record or records("ves")[0], [earth], Provenance("ves-inversion"), ANA
    )
    if publish:
        publishing.publish([model.pk], ANA)
    return model.pk


def record_json(record_id, slug="ves", **query):
    return Client().get(f"/api/v1/themes/{slug}/records/{record_id}/", query).json()


def seen(dataset, offset=0, **query):
    """Each public model's kind and first resistivity, and whether it is stale."""
    models = record_json(dataset.first_id + offset, **query)["models"]
    assert [each["preferred"] for each in models] == [n == 0 for n in range(len(models))]
    return [(each["kind"], round(each["layers"][0]["value"]), each["stale"]) for each in models]


def zipped(suffix, slug="ves", **query):
    content = Client().get(f"/api/v1/themes/{slug}/download.{suffix}", query).getvalue()
    with zipfile.ZipFile(io.BytesIO(content)) as packed:
        return {name: packed.read(name).decode("utf-8-sig") for name in packed.namelist()}
