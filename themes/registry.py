"""Every module of `themes.methods` declares one `THEME`, and is found here."""

import importlib
import pkgutil
from collections.abc import Sequence
from functools import cache

from themes import methods
from themes.columns.sample import Check
from themes.fields import Field
from themes.theme import Theme


@cache
def all_themes() -> dict[str, Theme]:
    """The themes by slug, in the order of lists."""
    names = (module.name for module in pkgutil.iter_modules(methods.__path__))
    found = [importlib.import_module(f"{methods.__name__}.{name}").THEME for name in names]
    return {theme.slug: theme for theme in sorted(found, key=lambda theme: theme.rank)}


def checks_of(fields: Sequence[Field]) -> list[Check]:
    """Those of the themes that measure any of these fields."""
    wanted = {(each.name, each.unit) for each in fields}
    checks = (
        theme.check
        for theme in all_themes().values()
        if any((each.name, each.unit) in wanted for each in (*theme.measured_fields, *theme.inputs))
    )
    return list(dict.fromkeys(filter(None, checks)))
