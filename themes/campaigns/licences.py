"""The licences that have a URI. A campaign keeps the text it was given, and is matched to these."""

import re
from dataclasses import dataclass
from functools import cache

from formats.text.headings import heading_key

_CC = "https://creativecommons.org/"
_ODC = "https://opendatacommons.org/licenses/"


@dataclass(frozen=True)
class Licence:
    spdx: str
    label: str
    name: str
    uri: str
    is_open: bool = True  # it allows commercial use and derived works

    @property
    def is_permissive(self) -> bool:
        """It asks for no more than CC BY 4.0 does. Share-alike asks for more."""
        return self.is_open and "-SA-" not in self.spdx and not self.spdx.startswith("ODbL")


def _creative_commons(terms: str, name: str) -> Licence:
    return Licence(
        f"CC-{terms}-4.0",
        f"CC {terms} 4.0",
        f"Creative Commons {name} 4.0 International",
        f"{_CC}licenses/{terms.lower()}/4.0/",
        is_open="N" not in terms,
    )


LICENCES = (
    _creative_commons("BY", "Attribution"),
    _creative_commons("BY-SA", "Attribution-ShareAlike"),
    _creative_commons("BY-NC", "Attribution-NonCommercial"),
    _creative_commons("BY-ND", "Attribution-NoDerivatives"),
    _creative_commons("BY-NC-SA", "Attribution-NonCommercial-ShareAlike"),
    _creative_commons("BY-NC-ND", "Attribution-NonCommercial-NoDerivatives"),
    Licence("CC0-1.0", "CC0 1.0", "CC0 1.0 Universal", f"{_CC}publicdomain/zero/1.0/"),
    Licence("CC-PDM-1.0", "PDM 1.0", "Public Domain Mark 1.0", f"{_CC}publicdomain/mark/1.0/"),
    Licence("ODbL-1.0", "ODbL 1.0", "Open Database License 1.0", f"{_ODC}odbl/1-0/"),
    Licence(
        "ODC-By-1.0", "ODC-By 1.0", "Open Data Commons Attribution License 1.0", f"{_ODC}by/1-0/"
    ),
    Licence("PDDL-1.0", "PDDL 1.0", "Public Domain Dedication and License 1.0", f"{_ODC}pddl/1-0/"),
)


def find_licence(text: str) -> Licence | None:
    """By label, SPDX id, name or URI. `CC BY` is none, since its versions differ."""
    return _by_spelling().get(_key(text))


def licence_key(text: str) -> str:
    """Equal for all spellings of one licence, listed or not."""
    found = find_licence(text)
    return _key(found.label if found else text)


def _key(text: str) -> str:
    return heading_key(
        re.sub(r"(?i)^https?://(www\.)?|/(deed|legalcode)[.\w-]*$", "", text.strip())
    )


@cache
def _by_spelling() -> dict[str, Licence]:
    found = {
        _key(t): each for each in LICENCES for t in (each.spdx, each.label, each.name, each.uri)
    }
    return found | {"cc0": found["cc010"]}  # it has only one version
