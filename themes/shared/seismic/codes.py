"""Gives each line its COD_LINEA, which it keeps in both themes and from version to version."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.text.headings import name_key
from themes.items import Item
from themes.registry import all_themes
from themes.shared.seismic.fields import COD_LINEA, LINEA, MAX_CODE

FIRST_ASSIGNED = 90_001  # clear of the codes that files from SIGEOF bring


def assign_codes(
    items: Sequence[Item],
    idtr: int,
    others: QuerySet[Any],
    replaced: QuerySet[Any],
    *,
    shared: bool,
) -> None:
    """With `shared`, differently named sections of one campaign may have the same line code."""
    tables = [each.model.objects for each in all_themes().values() if COD_LINEA in each.table]
    named = (LINEA.column, COD_LINEA.column)
    known = [table.filter(dataset__campaign_id=idtr).order_by("id") for table in tables]
    earlier = {
        name_key(n): code for rows in (*known, replaced) for n, code in rows.values_list(*named)
    }
    holders: dict[int, set[tuple[int, str]]] = {}
    for name, code, campaign in others.values_list(*named, "dataset__campaign_id"):
        holders.setdefault(code, set()).add((campaign, name_key(name)))
    used = {code for table in tables for code in table.values_list(COD_LINEA.column, flat=True)}
    used |= {item.values.get(COD_LINEA.name) for item in items}
    order = chain(range(FIRST_ASSIGNED, MAX_CODE + 1), range(FIRST_ASSIGNED - 1, 0, -1))
    unused = (code for code in order if code not in used)
    # Codes that were given have the first claim.
    for item in sorted(items, key=lambda item: not item.values.get(COD_LINEA.name)):
        given, key = item.values.get(COD_LINEA.name), name_key(item.name)
        code = given or earlier.get(key)
        rivals = holders.get(code or 0, ())
        if not code or any(not shared or each != idtr or name == key for each, name in rivals):
            code = next(unused, None)
        if code is None:
            raise FormatError(Problem(_("Every line code is in use."), field=COD_LINEA.name))
        if given and code != given:
            text = _("Another line has the code {given}, so {name} was given {code}.")
            item.warnings.append(text.format(given=given, name=item.name, code=code))
        item.values[COD_LINEA.name] = code
        holders.setdefault(code, set()).add((idtr, key))
