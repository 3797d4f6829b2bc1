"""The languages in which a campaign can be described: the Union's official ones, and Spain's."""

_CODES = (
    "bg:bul ca:cat cs:ces da:dan de:deu el:ell en:eng es:spa et:est eu:eus fi:fin fr:fra ga:gle "
    "gl:glg hr:hrv hu:hun it:ita lt:lit lv:lav mt:mlt nl:nld pl:pol pt:por ro:ron "
    "sk:slk sl:slv sv:swe"
)
LANGUAGES = dict(each.split(":") for each in _CODES.split())  # ISO 639-1 to ISO 639-2/T
_BIBLIOGRAPHIC = {"cs": "cze", "de": "ger", "el": "gre", "eu": "baq", "fr": "fre", "nl": "dut"}
_BIBLIOGRAPHIC |= {"ro": "rum", "sk": "slo"}


def bibliographic_code(language: str) -> str:
    """ISO 639-2/B, as INSPIRE writes it."""
    return _BIBLIOGRAPHIC.get(language, LANGUAGES[language])


def find_language(text: str) -> str | None:
    """The two-letter code, for any of the three codes."""
    codes = ((each, LANGUAGES[each], bibliographic_code(each)) for each in LANGUAGES)
    return next((each[0] for each in codes if text.lower() in each), None)
