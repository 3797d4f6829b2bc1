"""The selection that the address of the map (docs/map.md, Links) or of a record holds."""

import re
from collections.abc import Sequence
from urllib.parse import parse_qsl

from django.utils.translation import gettext as _

from processing.tasks import Chosen
from themes.query.filters import COMMON_PARAMETERS, FilterError, select
from themes.registry import all_themes

RECORD = re.compile(r"/themes/(?P<slug>[-\w]+)/(?:records/)?(?P<id>\d+)/?(?:[?#]|$)")


def is_map_address(text: str) -> bool:
    return text.startswith(("http://", "https://", "/"))


def chosen_on_map(address: str, slugs: Sequence[str]) -> Chosen:
    """Of the themes that a tool takes: the one whose table is open, or the only one with data."""
    state = dict(parse_qsl(address.partition("#")[2] or address.partition("?")[2]))
    if record := RECORD.search(address):
        state = {"record": "{slug}/{id}".format(**record.groupdict())}
    if state.get("table") in slugs:
        slugs = [state["table"]]
    filters = [(slug, _filter_of(slug, state)) for slug in slugs]
    if not any(pairs for _slug, pairs in filters):
        slug, _mark, record_id = state.get("record", "").partition("/")  # the one that is open
        if slug not in slugs:
            raise FilterError({"map": _("This address holds no selection.")})
        filters = [(slug, [("ids", record_id)])]
    found = [(slug, pairs) for slug, pairs in filters if select(all_themes()[slug], pairs).count]
    if not found:
        raise FilterError({"map": _("The selection holds no records.")})
    if len(found) > 1:
        message = _("Several themes are selected. Open the table of one, then copy the address.")
        raise FilterError({"map": message})
    return found[0]


def _filter_of(slug: str, state: dict[str, str]) -> list[tuple[str, str]]:
    """Ticked records come before the area, as they do in a download."""
    if ids := state.get(f"ticked.{slug}"):
        return [("ids", ids), *([("dataset", state["dataset"])] if "dataset" in state else [])]
    return [
        (key.removeprefix(f"{slug}."), value)
        for key, value in state.items()
        if key in COMMON_PARAMETERS or key.startswith(f"{slug}.")
    ]
