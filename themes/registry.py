"""Every module of `themes.methods` declares one `THEME`, and is found here."""

import importlib
import pkgutil
from functools import cache

from themes import methods
from themes.theme import Theme


@cache
def all_themes() -> dict[str, Theme]:
    """The themes by slug, in the order of lists."""
    names = (module.name for module in pkgutil.iter_modules(methods.__path__))
    found = [importlib.import_module(f"{methods.__name__}.{name}").THEME for name in names]
    return {theme.slug: theme for theme in sorted(found, key=lambda theme: theme.rank)}
