"""Reading the site's file. docs/site.md describes its keys."""

import hashlib
import re
import tomllib
from pathlib import Path

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.utils.html import linebreaks

from geodesy.territory import SPAIN
from themes.campaigns.languages import LANGUAGES
from themes.campaigns.licences import LICENCES, find_licence
from themes.site.declaration import PRODUCT, Catalogue, Contact, Logo, Page, Publisher, Site
from themes.site.entries import WEB_ADDRESS, Entries
from themes.site.territory import read_territory

LOGO_TYPES = {
    ".svg": "image/svg+xml",
    ".png": "image/png",
    ".jpg": "image/jpeg",
    ".jpeg": "image/jpeg",
}
LEAST_CONTRAST = 4.5  # WCAG 2.1, criterion 1.4.3


def read_site(path: Path) -> Site:
    top = _opened(path).allow(
        *("name", "address", "logo", "colours", "publisher", "contact", "pages", "territory"),
        "catalogue",
    )
    address = top.text(
        "address",
        "Write the scheme and the host alone, as in https://data.example.org.",
        r"https?://[A-Za-z0-9.-]+(:\d+)?/?",
    )
    colours = top.table("colours").allow("brand", "accent")
    pages = top.table("pages").allow("legal", "accessibility")
    return Site(
        name=top.text("name") or PRODUCT,
        address=address.rstrip("/"),
        logo=_logo(top) if "logo" in top.values else None,
        colours={key: _colour(colours, key) for key in colours.values},
        publisher=_publisher(top.table("publisher")) if "publisher" in top.values else None,
        contact=_contact(top.table("contact")) if "contact" in top.values else None,
        catalogue=_catalogue(top.table("catalogue")),
        pages={kind: _by_language(pages, kind) for kind in pages.values},
        territory=read_territory(top.table("territory")) if "territory" in top.values else SPAIN,
        stamp=top.digest.hexdigest()[:16],  # last, when every file has been read
    )


def _opened(path: Path) -> Entries:
    try:
        content = path.read_bytes()
        return Entries(tomllib.loads(content.decode("utf-8-sig")), path, hashlib.sha256(content))
    except OSError as error:
        fault = f"{error.strerror}. Set it to the path of a TOML file."
    except UnicodeDecodeError:
        fault = "it is not UTF-8. Save it in that encoding."
    except tomllib.TOMLDecodeError as error:
        fault = f"it is not TOML: {error}. Correct that line; text goes in quotes."
    raise ImproperlyConfigured(f"SIGEOF_SITE ({path}): {fault}")


def _logo(top: Entries) -> Logo:
    suffix, content = top.file("logo", *LOGO_TYPES)
    return Logo(content, LOGO_TYPES[suffix])


def _colour(colours: Entries, key: str) -> str:
    colour = colours.text(key, 'Write it as "#1b4332".', "#[0-9A-Fa-f]{6}")
    channels = (each / 255 for each in bytes.fromhex(colour[1:]))
    red, green, blue = (
        c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels
    )
    contrast = 1.05 / (0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05)
    if contrast < LEAST_CONTRAST:
        remedy = f"White text on it has a contrast of {contrast:.2f}, below {LEAST_CONTRAST}."
        raise colours.wrong(key, f"{remedy} Choose a darker colour.")
    return colour


def _publisher(table: Entries) -> Publisher:
    table.allow("name", "url", "identifier", "ror")
    return Publisher(
        table.text("name", "Give the organisation's name, in quotes.", required=True),
        table.url("url"),
        table.url("identifier"),
        table.text("ror", "Write it as https://ror.org/ID.", r"https://ror\.org/0\w{8}"),
    )


def _contact(table: Entries) -> Contact:
    table.allow("email", "name", "phone")
    pattern = r"[^\s@<>:]+@[^\s@<>]+\.\w+"
    email = table.text("email", 'Write it as "data@example.org".', pattern, required=True)
    return Contact(email, table.text("name"), table.text("phone"))


def _catalogue(table: Entries) -> Catalogue:
    table.allow("language", "licence", "high_value")
    language = table.text("language", f"Give one of: {', '.join(LANGUAGES)}.", "|".join(LANGUAGES))
    licence = find_licence(table.text("licence"))
    if "licence" in table.values and not licence:
        raise table.wrong("licence", f"Give one of: {', '.join(e.label for e in LICENCES)}.")
    if not isinstance(marks := table.values.get("high_value", True), bool):
        raise table.wrong("high_value", "Write true or false, without quotes.")
    return Catalogue(language, licence, marks)


def _by_language(pages: Entries, kind: str) -> dict[str, Page]:
    languages = [code for code, _name in settings.LANGUAGES]
    if not (isinstance(pages.values[kind], dict) and pages.values[kind]):
        return dict.fromkeys(languages, _page(pages, kind))
    table = pages.table(kind).allow(*languages)
    given = {code: _page(table, code) for code in table.values}
    return dict.fromkeys(languages, next(iter(given.values()))) | given


def _page(table: Entries, key: str) -> Page:
    value = table.text(key, "Give an https:// address, or the name of an .html or .txt file.")
    if re.fullmatch(WEB_ADDRESS, value):
        return Page(url=value)
    suffix, text = table.text_file(key, ".html", ".txt")
    return Page(html=text if suffix == ".html" else linebreaks(text, autoescape=True))
