"""What a visitor does and sees in Chromium."""

import csv
import io
from itertools import combinations
from pathlib import Path

AXE = Path(__file__).parents[2] / "node_modules/axe-core/axe.min.js"


def count(page, slug):
    return page.locator(f"[data-theme={slug}] .count")


def downloaded(page, button):
    with page.expect_download() as download:
        page.get_by_role("dialog").get_by_role("button", name=button).click()
    return Path(download.value.path()).read_bytes()


def rows_of(content, **dialect):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig")), **dialect))


def map_centre(page):
    box = page.locator("#map").bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def overlapping(page, selector):
    """Elements that cover each other, or leave the screen."""
    boxes = page.locator(selector).evaluate_all(
        """all => all.filter(e => e.checkVisibility({visibilityProperty: true}))
            .map(e => ({name: e.id || e.className, ...e.getBoundingClientRect().toJSON()}))"""
    )
    cut = [each["name"] for each in boxes if each["right"] > page.viewport_size["width"]]
    return cut + [
        (a["name"], b["name"])
        for a, b in combinations(boxes, 2)
        if min(a["right"], b["right"]) - max(a["left"], b["left"]) > 1
        and min(a["bottom"], b["bottom"]) - max(a["top"], b["top"]) > 1
    ]


def serious_faults(page):
    page.evaluate(AXE.read_text())
    found = page.evaluate("axe.run({resultTypes: ['violations'], preload: false})")["violations"]
    return [
        (each["id"], [node["html"] for node in each["nodes"]])
        for each in found
        if each["impact"] in ("serious", "critical")
    ]


def select_box(page, corner_px, opposite_px):
    """The corners count from the centre of the map."""
    x, y = map_centre(page)
    page.get_by_role("button", name="Box", exact=True).click()
    page.mouse.move(x + corner_px[0], y + corner_px[1])
    page.mouse.down()
    page.mouse.move(x + opposite_px[0], y + opposite_px[1])
    page.mouse.up()
