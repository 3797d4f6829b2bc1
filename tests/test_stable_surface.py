"""Nothing that was offered to programs is ever lost. docs/stability.md says what that is."""

import argparse
import inspect
import json
import os
import re
from itertools import chain
from pathlib import Path

import pytest
from django.core.management import get_commands, load_command_class

import formats
import geodesy
import geophysics
import sigeof_client
from tests.security.routes import configured_routes
from themes.registry import all_themes

ROOT = Path(__file__).parents[1]
RECORDED = ROOT / "tests" / "stable_surface.json"


def options_of(parser, name):
    yield name, [option for each in parser._actions for option in each.option_strings]
    for each in parser._actions:
        if isinstance(each, argparse._SubParsersAction):
            for word, inner in each.choices.items():
                yield from options_of(inner, f"{name} {word}")


def commands():
    for name in (name for name, app in get_commands().items() if app == "sigeof"):
        command = load_command_class("sigeof", name)
        if hasattr(command, "needs_database"):
            yield from options_of(command.create_parser("sigeof", name), f"sigeof {name}")


def routes(document):
    """The themes' routes share their parameters, so those are listed once for each theme."""
    shared = document["components"].get("parameters", {})
    for path, methods in document["paths"].items():
        yield path, [each for each in methods if each != "parameters"]
        group = re.sub(r"^(/api/v1/themes/[^/]+/).*", r"\1*", path)
        for operation in (each for each in methods.values() if isinstance(each, dict)):
            given = operation.get("parameters", ())
            found = [shared[p["$ref"].split("/")[-1]] if "$ref" in p else p for p in given]
            yield f"{group} parameters", [each["name"] for each in found]
    for name, schema in document["components"]["schemas"].items():
        yield f"schema {name}", list(schema.get("properties", ()))


def other_routes():
    """Those that no OpenAPI document lists."""
    promised = ("campaigns/", "catalogue/", "ogc/", "sitemap", "tiles/", "wms")
    yield "other routes", [each for each in configured_routes() if each.startswith(promised)]


def columns():
    for slug, theme in all_themes().items():
        for name in ("table", "shapefile"):
            yield f"{slug} {name}", [f"{n}:{f.name}" for n, f in enumerate(getattr(theme, name), 1)]
        yield f"{slug} formats", theme.formats


def settings():
    text = "".join(path.read_text() for path in (ROOT / "sigeof").rglob("*.py"))
    yield "settings", re.findall(r'"(SIGEOF_[A-Z0-9_]+|DATABASE_URL|REDIS_URL)"', text)


def python_names():
    for package in (formats, geodesy, geophysics, sigeof_client):
        yield package.__name__, package.__all__
        for name in package.__all__:
            offered = getattr(package, name)
            members = vars(offered).items() if inspect.isclass(offered) else [("", offered)]
            for member, each in members:
                if inspect.isfunction(each) and (member == "__init__" or member[:1] != "_"):
                    places = enumerate(inspect.signature(each).parameters, 1)
                    key = f"{package.__name__}.{name}.{member}".rstrip(".")
                    yield key, [f"{n}:{parameter}" for n, parameter in places]


@pytest.mark.django_db
def test_nothing_is_lost(client):
    document = json.loads(client.get("/api/v1/schema/").content)
    offered = {}
    found = (commands(), routes(document), other_routes(), columns(), settings(), python_names())
    for key, names in chain(*found):
        offered.setdefault(key, set()).update(names)
    recorded = json.loads(RECORDED.read_text())
    lost = {
        key: missing
        for key, names in recorded.items()
        if (missing := {"", *names.split()} - ({"", *offered[key]} if key in offered else set()))
    }
    assert lost == {}
    if os.environ.get("SIGEOF_RECORD_SURFACE"):
        listed = {key: " ".join(sorted(names)) for key, names in sorted(offered.items())}
        RECORDED.write_text(json.dumps(listed, indent=0, ensure_ascii=False) + "\n")
