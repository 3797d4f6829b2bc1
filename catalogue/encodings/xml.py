"""XML from the templates in templates/catalogue/, which escape every value."""

import re
from typing import Any

from django.template.loader import render_to_string

_EMPTY_LINES = re.compile(r"(?<=>)\n\s*\n(?= *<)")


def render_xml(template: str, **context: Any) -> str:
    return _EMPTY_LINES.sub("\n", render_to_string(f"catalogue/{template}", context))
