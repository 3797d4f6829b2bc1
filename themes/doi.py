"""A DOI, from the ways in which people paste one."""

import re
from urllib.parse import parse_qsl, quote, unquote, urlsplit

from django.utils.translation import gettext as _

# The directory indicator 10, the registrant's code, and a suffix of any printable characters.
_DOI = r"10\.\d{2,9}(?:\.\d+)*/\S+"
_LABEL = re.compile(r"(?i)^(?:urn:doi:|info:doi/|doi\b:?\s*(?!\.))")


def normalise_doi(text: str) -> str:
    """`10.1234/abc` for that, `doi:10.1234/abc` or a resolver's URL. Raises ValueError."""
    text = _LABEL.sub("", text.strip())
    if not text or re.fullmatch(_DOI, text):
        return text
    address = urlsplit(text if "://" in text else f"//{text}")
    for part in (unquote(address.path), *(value for _name, value in parse_qsl(address.query))):
        if found := re.search(rf"(?:^|[/:])({_DOI})$", part.rstrip("/")):
            return found[1]
    raise ValueError(_("This is not a DOI. Write it as 10.1234/name, or paste its address."))


def doi_url(doi: str) -> str:
    return f"https://doi.org/{quote(doi, safe='/:;()')}" if doi else ""
