"""A curator has the workers compute models, and a visitor tries other layers in Spanish."""

import csv

import pytest
from playwright.sync_api import expect

from tests.portal.desk_visits import sign_in
from tests.portal.visiting import serious_faults
from tests.themes.interpretation.soundings import ZIGZAG, table

IDTR = 4412


def test_models_are_computed_published_and_tried(page, running_portal, tmp_path):
    (tmp_path / "S1.csv").write_text(table(1))
    (tmp_path / "S3.csv").write_text(ZIGZAG)
    running_portal.run("ingest", "ves", tmp_path, "--campaign", IDTR, "--publish")
    sign_in(page, running_portal)
    page.locator(".desk-cards").get_by_role("link", name="Models").click()
    page.get_by_role("link", name="Compute automatic models").click()
    page.get_by_label("Only these records").fill(f"campaign={IDTR}")
    page.get_by_role("button", name="Compute the models").click()
    expect(page.locator(".desk tbody tr")).to_contain_text(["poor fit", "S1"])
    page.get_by_role("button", name="Publish…").click()
    expect(page.locator(".desk ul.notice")).to_contain_text("Poor fits that are left out")
    page.get_by_role("button", name="Publish").click()
    expect(page.locator(".desk-wide tbody tr")).to_contain_text(["draft", "published, preferred"])
    assert serious_faults(page) == []
    page.get_by_role("link", name="Automatic model").nth(2).click()
    expect(page.locator(".fading")).to_be_visible()
    page.get_by_role("link", name="S1", exact=True).click()
    page.get_by_role("link", name="Compute a model").click()
    assert page.get_by_label("Or a selection").input_value().startswith("ves?ids=")

    page.go_back()
    page.locator(".languages button[value=es]").click()
    expect(page.locator("#plots h2")).to_contain_text("Modelo automático")
    page.get_by_text("Pruebe sus propias capas").click()
    top, status = (
        page.get_by_label("Resistividad de la capa 1"),
        page.locator("#layers [role=status]"),
    )
    expect(top).to_have_value("100")
    for entry, reason in (("1.200", "Escriba 1200 o 1,200"), ("12x", "12,5"), ("0", "0,001")):
        top.fill(entry)
        top.press("Enter")
        expect(page.locator("#layers [role=alert]").first).to_contain_text(reason)
    # Every resistivity 20.5 % higher gives readings 20.5 % higher.
    top.fill("120,5")
    page.get_by_label("Resistividad de la capa 2").fill("12.05")
    page.keyboard.press("Enter")
    expect(status).to_contain_text("20,5 %")
    assert serious_faults(page) == []
    page.get_by_role("button", name="Dividir la capa 2").click()
    page.get_by_role("button", name="Quitar la capa 3").click()
    page.get_by_role("button", name="Ajustar").click()
    expect(status).to_contain_text(": 0,0 %")
    with page.expect_download() as download:
        page.get_by_role("button", name="Descargar CSV").click()
    first, _last = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    assert (float(first["VALUE"]), float(first["BOTTOM_M"])) == pytest.approx((100, 10), rel=0.01)
