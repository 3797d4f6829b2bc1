"""Spanish throughout. docs/architecture.md says how to bring the catalogues up to date."""

import ast
import re
import runpy
from functools import cache
from pathlib import Path

import polib
import pytest
from django.test import override_settings
from django.utils import translation
from django.utils.translation.template import templatize

from tests.archive import load
from tests.formats.sounding_files import MDL, USF, saved
from tests.people import curator, signed_in
from tests.portal.test_desk import upload
from themes.records.messages import shown, stored
from translation import gettext

ROOT = Path(__file__).parents[1]
MARKERS = {"_", "gettext", "gettext_lazy", "gettext_noop", "ngettext", "GeophysicsError"}
MARKED_CALL = re.compile(r"""\b(?:n?gettext|_)\(\s*u?("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')""")
PLACEHOLDER = re.compile(r"\{[^{}]*\}|%\(\w+\)\w")
OPTION = re.compile(r"--[a-z][\w-]*")


@cache
def catalogue(domain):
    return polib.pofile(str(ROOT / "locale" / "es" / "LC_MESSAGES" / f"{domain}.po"))


def marked_in_python():
    """By the syntax tree, which also finds what xgettext misses: a call within an f-string."""
    packages = [each.parent for each in ROOT.glob("*/__init__.py") if each.parent.name != "tests"]
    for path in (path for package in packages for path in package.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            match node:
                case ast.Call(ast.Name(name), [ast.Constant(text), *_]) if name in MARKERS:
                    yield text


def marked_in(code):
    return map(ast.literal_eval, MARKED_CALL.findall(code))


def marked_in_templates():
    for path in (ROOT / "templates").rglob("*.html"):
        yield from marked_in(templatize(path.read_text(encoding="utf-8")))


def marked_in_javascript():
    for path in (ROOT / "static" / "js").rglob("*.js"):
        yield from marked_in(re.sub(r"(?s)/\*\*.*?\*/", "", path.read_text(encoding="utf-8")))


@pytest.mark.parametrize(
    ("domain", "marked"),
    [
        ("django", marked_in_python),
        ("django", marked_in_templates),
        ("djangojs", marked_in_javascript),
    ],
)
def test_every_marked_message_is_translated(domain, marked):
    messages = set(marked())
    assert len(messages) > 100
    assert messages - {each.msgid for each in catalogue(domain).translated_entries()} == set()


@pytest.mark.parametrize("domain", ["django", "djangojs"])
@pytest.mark.parametrize("kept", [PLACEHOLDER, OPTION], ids=["placeholders", "options"])
def test_a_translation_keeps_what_is_not_language(domain, kept):
    changed = [
        spanish
        for each in catalogue(domain)
        for spanish in each.msgstr_plural.values() or [each.msgstr]
        if set(kept.findall(spanish)) != set(kept.findall(each.msgid))
    ]
    assert changed == []


@pytest.fixture(scope="module")
def _compiled(tmp_path_factory):
    """Afresh, since the checkout's compiled catalogues may be old."""
    folder = tmp_path_factory.mktemp("locale")
    script = runpy.run_path(str(ROOT / "scripts" / "translations.py"))
    script["compile_catalogues"](ROOT / "locale", folder)
    with override_settings(LOCALE_PATHS=[folder]):
        yield


@pytest.fixture
def visitor(_compiled, client, db):
    client.defaults["HTTP_ACCEPT_LANGUAGE"] = "es-ES,es;q=0.9"
    with translation.override("en"):  # a request leaves its language active
        yield client


@pytest.mark.parametrize(
    ("url", "words"),
    [
        ("/", "Filtrar por campaña, año o campo"),
        ("/jsi18n/", "Copiar como curl"),
        ("/campaigns/", "Todavía no se ha publicado nada."),
        ("/campaigns/5/", "Página no encontrada"),
    ],
)
def test_a_page_follows_the_browsers_language(visitor, url, words):
    assert words in visitor.get(url).text


@pytest.mark.parametrize(
    ("path", "words"),
    [
        ("gravity/records/?sheet=9999", "Esa hoja 1:50.000 no existe."),
        ("gravity/records/7/", "Ese registro no existe."),
    ],
)
def test_the_api_refuses_in_spanish(visitor, path, words):
    assert words in visitor.get(f"/api/v1/themes/{path}").json()["detail"]


def test_a_record_that_was_loaded_in_english_is_shown_in_spanish(visitor, tmp_path):
    usf = saved(tmp_path, "a.usf", USF.replace("19880517", "spring"))
    dataset = load("ves", [usf.path, saved(tmp_path, "a.mdl", MDL).path])
    text = visitor.get(f"/themes/ves/{dataset.first_id}/").text
    expected = ("«spring» no es una fecha", "<summary>Modelo", "Profundidad del techo", "10,3456")
    assert [each for each in expected if each not in text] == []


@pytest.mark.parametrize(
    ("epsg", "words"),
    [
        (25830, "No es un número."),
        (25830, "X e Y parecen intercambiadas"),
        (99999, "no es un sistema de referencia de coordenadas conocido"),
    ],
)
def test_a_queued_check_reports_in_the_curators_language(visitor, epsg, words):
    desk = signed_in(curator())
    desk.defaults |= visitor.defaults
    rows = "X;Y;A1\n440000;4470000;-95,2\n441000;4470000;alta\n4470000;442000;-93,1\n"
    assert words in upload(desk, rows, theme="gravity", epsg=epsg).text


@pytest.mark.usefixtures("_compiled")
@pytest.mark.parametrize(
    ("english", "spanish"),
    [
        ("a.las: 3 steps have no DEPT.", "a.las: Hay 3 muestras sin DEPT."),
        (
            "The file's own position was used. That of the table of positions is 1250 m away.",
            "Se ha usado la posición del propio fichero. "
            "La de la tabla de posiciones queda a 1250 m.",
        ),
        (
            "A block was left out: The block holds 4 values for 5 frequencies.",
            "Se ha omitido un bloque: El bloque contiene 4 valores para 5 frecuencias.",
        ),
        ("Nothing that the catalogue knows.", "Nothing that the catalogue knows."),
    ],
)
def test_a_stored_warning_changes_language_and_keeps_its_values(english, spanish):
    for language, expected in (("en", english), ("es", spanish)):
        with translation.override(language):
            kept = (english, spanish, stored(english), stored(spanish))
            assert [*map(shown, kept)] == [expected] * 4


@pytest.mark.usefixtures("_compiled")
def test_a_message_is_stored_as_its_code_and_values():
    code = "The file's own position was used. That of {origin} is {distance:.0f} m away."
    with translation.override("es"):
        text = gettext(code).format(origin=gettext("the table of positions"), distance=1249.7)
    kept = stored(text)
    assert (kept["code"], kept["values"]["distance"]) == (code, "1250")
    assert kept["values"]["origin"]["code"] == "the table of positions"


@pytest.mark.usefixtures("_compiled")
def test_warnings_read_in_both_languages_after_every_message_is_reworded(tmp_path):
    english, spanish = "3 steps have no DEPT.", "Hay 3 muestras sin DEPT."
    with translation.override("en"):
        coded = stored(gettext("{count} steps have no {index}.").format(count=3, index="DEPT"))
    folder = tmp_path / "es" / "LC_MESSAGES"
    folder.mkdir(parents=True)
    catalogue("warnings-0.1.0").save_as_mofile(str(folder / "warnings-0.1.0.mo"))
    for language, expected in (("en", english), ("es", spanish)):
        with override_settings(LOCALE_PATHS=[tmp_path]), translation.override(language):
            assert [*map(shown, (coded, english, spanish))] == [expected] * 3
