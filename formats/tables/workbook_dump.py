"""Prints a workbook as JSON lines: an object for each sheet, then [line, cells] for its rows.

`formats.tables.excel` runs this as a process of its own. Calamine allocates the whole rectangle
that a sheet claims, and aborts when it cannot, which would take a server's worker with it.
"""

import json
import re
import resource
import sys
import zipfile
from collections import defaultdict
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

PASSWORD_STATUS = 3

_MEMORY_BYTES = 4 << 30
_CPU_SECONDS = 900
_ERROR_CELL = re.compile(rb'<(?:\w+:)?c\b(?=[^>]* t="e")[^>]* r="([A-Z]+)([0-9]+)".*?v>(#[^<]*)<')


def dump(path: Path) -> None:
    with path.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as workbook:
        for about in workbook.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            sheet = workbook.get_sheet_by_name(about.name)
            hidden = about.visible != SheetVisibleEnum.Visible
            print(json.dumps({"name": about.name, "hidden": hidden}))
            if sheet.start is None:
                continue
            errors = _error_cells(path, about.name)
            for line, row in enumerate(sheet.iter_rows(), 1):
                cells = [""] * sheet.start[1] + [_plain(cell) for cell in row]
                for place, error in errors.get(line, {}).items():
                    cells[place] = error
                if cells.count("") < len(cells):
                    print(json.dumps([line, cells], separators=(",", ":")))


def _plain(cell: Any) -> str | float:
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() and abs(cell) < 1e16 else cell
    if isinstance(cell, bool | timedelta):
        return str(cell).upper()
    return cell.isoformat() if isinstance(cell, date | time) else cell


def _error_cells(path: Path, sheet_name: str) -> dict[int, dict[int, str]]:
    """By line and place, the likes of #DIV/0! in an .xlsx, which calamine gives as empty."""
    try:
        with zipfile.ZipFile(path) as archive:
            book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
            links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
            sheet = next(
                one for one in book.iterfind(".//{*}sheet") if one.get("name") == sheet_name
            )
            link = next(value for key, value in sheet.items() if key.endswith("}id"))
            target = next(one.attrib["Target"] for one in links if one.get("Id") == link)
            content = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
    except (zipfile.BadZipFile, KeyError):
        return {}
    errors: dict[int, dict[int, str]] = defaultdict(dict)
    for letters, line, error in _ERROR_CELL.findall(content) if b't="e"' in content else ():
        place = sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1])) - 1
        errors[int(line)][place] = error.decode()
    return errors


if __name__ == "__main__":
    for kind, limit in (
        (resource.RLIMIT_AS, _MEMORY_BYTES),
        (resource.RLIMIT_CPU, _CPU_SECONDS),
        (resource.RLIMIT_CORE, 0),
    ):
        if resource.getrlimit(kind)[0] == resource.RLIM_INFINITY:
            resource.setrlimit(kind, (limit, limit))
    try:
        dump(Path(sys.argv[1]))
    except PasswordError:
        sys.exit(PASSWORD_STATUS)
