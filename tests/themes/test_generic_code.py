"""A theme is declared once: the code that serves all themes names none, nor a field of one."""

import ast
import re
from pathlib import Path

import pytest

from themes.registry import all_themes

ROOT = Path(__file__).parents[2]
GENERIC = ("api", "catalogue", "downloads", "ingest", "jobs", "portal", "processing", "sigeof")
GENERIC += ("themes", "templates", "static/js")
# What belongs to one theme, to a few, or to a tool.
OWN_ROOMS = re.compile(
    r"themes/(methods|shared|migrations)/|themes/common_fields|processing/(tools|shared)/"
    r"|sigeof/demo/|api/gravity/|static/js/(pages/)?section"
)
# What identifies and places a record of any theme.
OF_EVERY_RECORD = {"ID", "IDTR", "SOURCE_ID", "EPSG", "NOMBRE", "NH50K", "NH200K"}
OF_EVERY_RECORD |= {"NOMBRE_H50K", "COORX", "COORY", "XLON", "YLAT"}
NAMESAKES = {
    "catalogue/encodings/citations.py": {"AB"},  # the tag of an abstract in RIS
    "downloads/writers/workbook.py": {"A1"},  # a worksheet's first cell
    "sigeof/management/commands/makemessages.py": {"POT"},  # gettext's template
    "static/js/plots/curves/marks.js": {"M"},  # SVG's move
    "processing/subsurface/sheet.py": {"M", "V"},  # the same, and its vertical line
    "themes/columns/positions/wkt_points.py": {"M"},  # WKT's measure
}
QUOTED = re.compile(r"""(["'`])((?:\\.|(?!\1).)*)\1""")


def python_texts(source):
    """Its strings and imports. Docstrings may give examples."""
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = {id(each.value) for each in nodes if isinstance(each, ast.Expr)}
    for node in nodes:
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value if id(node) not in docstrings else ""
        elif isinstance(node, ast.ImportFrom):
            yield node.module or ""
            if node.module == "themes.common_fields":
                yield from (each.name for each in node.names)


def names_in(source, suffix):
    themes = all_themes()
    fields = {
        each.name
        for theme in themes.values()
        for each in (*theme.fields.values(), *theme.inputs)
        if each.name not in OF_EVERY_RECORD
    }
    texts = python_texts(source) if suffix == ".py" else (m[2] for m in QUOTED.finditer(source))
    found = set()
    for text in texts:
        # A lone letter in a sentence or an SVG path is no field.
        words = {text, *re.findall(r"\w{2,}", text), *re.findall(r"--(?:map|unit) (\w+)=", text)}
        found |= words & fields
        found |= {text, *re.findall(r"(?:themes|tiles)/([\w-]+)", text)} & themes.keys()
        found |= set(re.findall(r"^themes\.methods\..*", text))
    return found


@pytest.mark.parametrize(
    ("source", "suffix", "names"),
    [
        (
            '"""As A1."""\nif name in ("K", "ID"): print("Give --unit POT=pct.")',
            ".py",
            {"K", "POT"},
        ),
        ("from themes.common_fields import IDTR, MAG", ".py", {"MAG"}),
        ("from themes.methods.ves import THEME", ".py", {"themes.methods.ves"}),
        ("if (slug === 'gravity') get(`/api/v1/themes/ves/`)", ".js", {"gravity", "ves"}),
    ],
)
def test_the_search_finds_names(source, suffix, names):
    assert names_in(source, suffix) == names


def test_no_generic_module_names_a_theme_or_a_field():
    paths = (each for folder in GENERIC for each in (ROOT / folder).rglob("*.*"))
    found = {
        name: names_in(path.read_text(encoding="utf-8"), path.suffix)
        for path in paths
        if path.suffix in (".py", ".js", ".html", ".xml")
        and not OWN_ROOMS.match(name := path.relative_to(ROOT).as_posix())
    }
    assert len(found) > 100
    found = {name: each - NAMESAKES.get(name, set()) for name, each in found.items()}
    assert {name: each for name, each in found.items() if each} == {}
