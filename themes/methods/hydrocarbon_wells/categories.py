"""The kinds of document in a well's file, as SIGEOF's format document lists them in 6.14."""

import re
from typing import NamedTuple

from formats.text.headings import heading_key
from themes.fields import Label
from themes.shared.wells.names import name_key


class Category(NamedTuple):
    label: Label  # the English one is the documented name
    hints: str = ""  # words that begin so in the name of such a file


LAS = "Petrophysical LAS"
OTHER = "Other"

# A name is tested in this order, since a velocity report is no final report.
CATEGORIES = (
    Category(
        Label("Biostratigraphy", "Bioestratigrafía"),
        "biostrat|bioestrat|(micro)?pala?eont|pal[iy]nol|distribution chart",
    ),
    Category(Label("Dipmeter", "Buzómetro"), r"dip\b|dipmeter|hdt\b|buzam|buzomet"),
    Category(Label("Geochem", "Geoquímica"), "geochem|geoquim|p[iy]rol[iy]sis"),
    Category(Label("TWT Log", "Registro en tiempo doble"), r"twt\b|two way|tiempo doble"),
    Category(Label("Velocity Survey", "Medida de velocidades"), r"veloci|check ?shot|vsp\b"),
    Category(Label("Final Reports", "Informes finales"), "report|informe"),
    Category(
        Label("Petrophysics", "Petrofísica"),
        r"petro(ph|f)[iy]s|gamma|sonic|resistiv|composite|diagraf|(gr|sp|dt|den|neu|log)\b",
    ),
    Category(Label(LAS, "Petrofísica en LAS")),
    Category(Label(OTHER, "Otros")),
)
_BY_KEY = {
    heading_key(name).removesuffix("s"): each
    for each in CATEGORIES
    for name in (each.label.en, each.label.es)
}


def category_named(text: str) -> str | None:
    """The documented name of a category that is spelt in either language."""
    found = _BY_KEY.get(heading_key(text).removesuffix("s"))
    return found.label.en if found else None


def category_hinted(file_name: str) -> str | None:
    words = name_key(file_name)
    found = (each for each in CATEGORIES if each.hints and re.search(rf"\b({each.hints})", words))
    return next((each.label.en for each in found), None)


def category_label(name: str) -> str:
    """In the visitor's language. A curator's own category stays as written."""
    return next((str(each.label) for each in CATEGORIES if each.label.en == name), name)
