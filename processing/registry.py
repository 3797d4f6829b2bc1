"""Every module of `processing.tools` declares a `TOOL`, and is found here."""

import importlib
import pkgutil
from functools import cache

from geodesy.territory import territory
from processing import tools
from processing.tool import Tool


@cache
def all_tools() -> dict[str, Tool]:
    names = (module.name for module in pkgutil.iter_modules(tools.__path__))
    modules = (importlib.import_module(f"{tools.__name__}.{name}") for name in names)
    found = [m.TOOL for m in modules if territory().is_spain or not m.TOOL.only_in_spain]
    return {tool.slug: tool for tool in sorted(found, key=lambda tool: tool.slug)}
