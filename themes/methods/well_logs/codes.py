"""The code of a well and the number of a run, which make NOMBRE_XXXX_R.las unique."""

from collections.abc import Sequence
from itertools import count
from typing import Any

from django.db.models import QuerySet

from themes.items import Item
from themes.shared.wells.names import name_key


def assign(
    items: Sequence[Item], idtr: int, others: QuerySet[Any], replaced: QuerySet[Any]
) -> None:
    """A well is a name within a campaign. A new one keeps its file's code, if that is free."""
    same_campaign = others.filter(dataset__campaign_id=idtr)
    codes = {
        name_key(name): code
        for rows in (replaced, same_campaign)
        for name, code in rows.values_list("nombre", "cod_sondeo")
    }
    runs = set(others.values_list("cod_sondeo", "run"))
    taken = {code for code, _run in runs} | set(codes.values())
    free = (code for code in count(1) if code not in taken)
    for item in sorted(items, key=lambda item: not item.values.get("COD_SONDEO")):
        key, wanted = name_key(item.name), item.values.get("COD_SONDEO")
        if key not in codes:
            codes[key] = wanted if wanted and wanted not in taken else next(free)
            taken.add(codes[key])
        item.values["COD_SONDEO"] = code = codes[key]
        if wanted and wanted != code:
            item.values["SOURCE_ID"] = item.values.get("SOURCE_ID") or str(wanted)
    for item in sorted(items, key=_numbered_then_oldest):
        code, run = item.values["COD_SONDEO"], item.values.get("RUN")
        if run is None or (code, run) in runs:
            run = next(number for number in count(1) if (code, number) not in runs)
        item.values["RUN"] = run
        runs.add((code, run))


def _numbered_then_oldest(item: Item) -> tuple[bool, str]:
    return item.values.get("RUN") is None, item.values.get("FECHA") or "9999"
