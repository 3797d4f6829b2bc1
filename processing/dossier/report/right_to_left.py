"""Arabic and Hebrew words in a line of other text. reportlab sets all signs from left to right."""

import re
import unicodedata
from functools import cache
from itertools import pairwise

LETTERS = "\u05d0-\u05f2\u0621-\u064a\u0671-\u06d3"
VOWEL_MARKS = "\u0591-\u05c7\u064b-\u065f\u0670"
RUN = re.compile(f"[{LETTERS}][{LETTERS}{VOWEL_MARKS}]*(?: +[{LETTERS}][{LETTERS}{VOWEL_MARKS}]*)*")
CLUSTER = re.compile(f".[{VOWEL_MARKS}]*")
# By whether a letter joins the one before it, and the one after it.
FORMS = {(False, True): "<initial>", (True, True): "<medial>", (True, False): "<final>"}


def in_visual_order(text: str) -> str:
    return RUN.sub(lambda run: "".join(reversed(_joined(CLUSTER.findall(run[0])))), text)


def _joined(clusters: list[str]) -> list[str]:
    shapes, letters = _shapes(), [" ", *(each[0] for each in clusters), " "]
    joins = [("<initial>", a) in shapes and ("<final>", b) in shapes for a, b in pairwise(letters)]
    return [
        shapes.get((FORMS.get(sides, ""), each[0]), each[0]) + each[1:]
        for each, sides in zip(clusters, pairwise(joins), strict=True)
    ]


@cache
def _shapes() -> dict[tuple[str, str], str]:
    """Unicode's presentation forms, by form and letter."""
    signs = map(chr, (*range(0xFB50, 0xFC00), *range(0xFE80, 0xFEF5)))
    parts = {each: unicodedata.decomposition(each).split() for each in signs}
    return {(e[0], chr(int(e[1], 16))): sign for sign, e in parts.items() if len(e) == 2}
