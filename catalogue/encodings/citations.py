"""For reference managers: BibTeX, RIS and CSL-JSON. They say what `Campaign.citation` says."""

import json
import re
from typing import Any

from django.utils.translation import gettext as _

from catalogue.metadata.campaigns import line
from catalogue.metadata.description import Creator, Description, speaking

# BibTeX counts braces even after a backslash, so they are spelt out.
_LATEX = str.maketrans(
    {each: f"\\{each}" for each in "&%$#_"}
    | {"\\": r"\textbackslash{}", "{": r"\textbraceleft{}", "}": r"\textbraceright{}"}
    | {"~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}"}
)


def bibtex(it: Description) -> str:
    """As `@misc`, which every style knows. Most print no version, so the note repeats it."""
    with speaking(it.language):
        note = f"IDTR {it.idtr}. {_('Version {number}').format(number=it.version)}"
        abstract = line(it.account())
    fields = {
        "author": " and ".join(map(_bibtex_name, it.creators)),
        "title": f"{{{_latex(it.cited_title)}}}",  # the braces keep its capitals
        "year": str(_year(it)),
        "publisher": f"{{{_latex(it.publisher_name)}}}",
        "howpublished": _latex(it.publisher_name),
        "version": str(it.version),
        "note": note,
        "abstract": _latex(abstract),
        # These two are read as they stand. The address has any odd character encoded.
        "doi": "" if re.search(r"[{}\\]", it.doi) else it.doi,
        "url": it.doi_url or it.url,
    }
    lines = (f"  {name} = {{{value}}},\n" for name, value in fields.items() if value)
    return f"@misc{{{_key(it)},\n{''.join(lines)}}}\n"


def ris(it: Description) -> str:
    with speaking(it.language):
        tagged = [
            ("TY", "DATA"),
            *(("AU", each.name) for each in it.creators),
            ("TI", it.cited_title),
            ("ST", it.title if it.report_title else ""),
            ("PY", str(_year(it))),
            ("PB", it.publisher_name),
            ("ET", str(it.version)),
            ("AN", f"IDTR {it.idtr}"),
            ("DO", it.doi),
            ("UR", it.url),
            ("LA", it.language),
            ("AB", it.account()),
            *(("KW", each) for each in it.subjects()),
        ]
    return "".join(f"{tag}  - {line(text)}\r\n" for tag, text in tagged if text) + "ER  - \r\n"


def csl_json(it: Description) -> str:
    with speaking(it.language):
        item = {
            "id": _key(it),
            "type": "dataset",
            "author": [*map(_csl_name, it.creators)],
            "title": it.cited_title,
            "title-short": it.title if it.report_title else "",
            "issued": {"date-parts": [[_year(it)]]},
            "publisher": it.publisher_name,
            "version": str(it.version),
            "number": f"IDTR {it.idtr}",
            "DOI": it.doi,
            "URL": it.url,
            "language": it.language,
            "abstract": it.account(),
            "keyword": ", ".join(it.subjects()),
        }
    return json.dumps([{k: v for k, v in item.items() if v}], ensure_ascii=False, indent=2) + "\n"


def _year(it: Description) -> int:
    return it.year or it.issued.year


def _key(it: Description) -> str:
    return f"idtr{it.idtr}v{it.version}"


def _latex(text: str) -> str:
    return text.translate(_LATEX)


def _bibtex_name(creator: Creator) -> str:
    """In braces, unless BibTeX would split it where it should."""
    name = _latex(creator.name)
    is_plain = name.count(",") == 1 and not re.search(r"(?i)\band\b", name)
    return name if creator.family_and_given and is_plain else f"{{{name}}}"


def _csl_name(creator: Creator) -> dict[str, Any]:
    if parts := creator.family_and_given:
        return {"family": parts[0], "given": parts[1]}
    return {"literal": creator.name}
