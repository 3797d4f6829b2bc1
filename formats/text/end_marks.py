"""Lines that only mark the end of a header or of a file."""

import re

_MARK = re.compile(
    r"[-=*<>/ \t]*(?:EO[FH]|END|FIN)"
    r"(?:[ _-]+(?:OF|DEL?))?(?:[ _-]+(?:THE|LA|LOS))?"
    r"(?:[ _-]*(?:HEAD(?:ERS?)?|FILE|DATA|CABECERA|FICHERO|ARCHIVO|DATOS))?[-=*<>/ \t]*"
    r"|[-= \t]*[-=]{10}[-= \t]*",
    re.IGNORECASE,
)
_LONGEST = 200


def is_end_mark(line: str) -> bool:
    """Such as EOF, END OF HEADER, or a rule of dashes."""
    return len(line) <= _LONGEST and _MARK.fullmatch(line.strip()) is not None
