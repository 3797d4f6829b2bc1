"""The campaign of a file that names none: by the table of campaigns, else by its folders."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.source import Source
from formats.text.headings import heading_key
from geodesy.territory import territory
from ingest.importing.option_text import parse_options
from ingest.importing.sheets import idtr_in, rows_of, take, theme_in, unknown_choice
from ingest.importing.tree import Tree, folder_of, folders_of
from ingest.options import IngestOptions
from themes.campaigns.description import field_of_heading, fields_of_row

TABLE_NAME = re.compile(r"(campaigns|campa[nñ]as)\.(csv|xlsx?|ods)", re.IGNORECASE)
FIRST_YEAR = 1900
_PACKED = re.compile(r"(\.\w+)?\.(zip|tar|tgz|gz|xz|bz2)$", re.IGNORECASE)
_MARKED = re.compile(r"(?:^|[\W_])IDTR[\W_]*([0-9]{1,9})(?![0-9])[\W_]*(.*)", re.IGNORECASE)
_NUMBERED = re.compile(r"([0-9]{1,6})(?:$|[ _.-]+(?=[^\W\d_])(.*))")


@dataclass(frozen=True)
class Row:
    """Of the table. A campaign has one for each of its folders."""

    idtr: int
    folder: str = ""
    theme: str = ""
    options: IngestOptions = field(default_factory=IngestOptions)


@dataclass(frozen=True)
class Home:
    """`folder` holds all that is read together with the file."""

    idtr: int | None = None
    folder: str = ""
    row: Row | None = None
    doubt: str = ""


@dataclass
class Facts:
    """What is known of a campaign beside its files."""

    fields: dict[str, Any] = field(default_factory=dict)  # from the table
    defaults: dict[str, Any] = field(default_factory=dict)  # only for one that was never public
    folder_name: str = ""
    region: str = ""


class Campaigns:
    def __init__(self, tree: Tree, table: Source | None) -> None:
        """Raises FormatError with every fault of the table."""
        self.facts: dict[int, Facts] = defaultdict(Facts)
        self.warnings: list[str] = []
        self._top, self._rows = tree.top, list[Row]()
        if table:
            self._read(table)
        self._listed = set(self.facts)
        self._by_path = {each.folder.casefold(): each for each in self._rows if each.folder}
        self._patterns = [each for each in self._rows if re.search(r"[*?]", each.folder)]
        self._general = {each.idtr: each for each in self._rows if not each.folder}
        self._by_name: dict[str, list[int]] = defaultdict(list)
        for idtr, each in self.facts.items():
            if key := heading_key(each.fields.get("name", "")):
                self._by_name[key].append(idtr)
        self._used: set[str] = set()
        folders = {each for name in tree.files for each in folders_of(name)}
        numbers = ((each, _NUMBERED.fullmatch(_name_of(each))) for each in folders)
        self._among_numbers = {
            folder_of(e) for e, found in numbers if found and not _is_year(found)
        }

    def home_of(self, name: str) -> Home:
        for path in (name, *folders_of(name)):
            if row := self._row_for(path):
                self._used.add(row.folder)
                return Home(row.idtr, folder_of(name) if path == name else path, row)
        return self._by_folders(folders_of(name))

    def row_of(self, idtr: int | None) -> Row | None:
        """What the table says of all the campaign's files."""
        return None if idtr is None else self._general.get(idtr)

    def unused_folders(self) -> list[str]:
        return [each.folder for each in self._rows if each.folder and each.folder not in self._used]

    def _row_for(self, path: str) -> Row | None:
        inner = path.removeprefix(self._top).lstrip("/").casefold() or "."
        # A table that comes with a ZIP need not know what the ZIP is called.
        packed = _PACKED.search(inner.partition("/")[0])
        forms = [inner, path.casefold(), *([inner.partition("/")[2] or "."] if packed else [])]
        exact = next(filter(None, map(self._by_path.get, forms)), None)
        fitting = (
            row
            for row in self._patterns
            for form in forms
            if fnmatchcase(form, row.folder.casefold().replace("[", "[[]"))
            and ("/" not in row.folder or form.count("/") == row.folder.count("/"))
        )
        return exact or next(fitting, None)

    def _by_folders(self, folders: list[str]) -> Home:
        numbered: list[tuple[str, re.Match[str]]] = []
        years: list[tuple[str, re.Match[str]]] = []
        for folder in folders:
            name = _name_of(folder)
            if found := _MARKED.search(name):
                return self._home(folder, found)
            if len(named := self._by_name.get(heading_key(name), [])) == 1:
                return Home(named[0], folder)
            if found := _NUMBERED.fullmatch(name):
                if int(found[1]) in self._listed:
                    return self._home(folder, found)
                is_year = _is_year(found) and folder_of(folder) not in self._among_numbers
                (years if is_year else numbered).append((folder, found))
        if len({int(found[1]) for _folder, found in numbered}) == 1:
            return self._home(*numbered[-1])
        remedy = _(
            "Name its folder like IDTR_123, list the folder in the table of campaigns, or fill in "
            "IDTR in the plan."
        )
        text = _("Nothing says which campaign it belongs to.")
        if numbered:
            text = _("Several of its folders start with a number, so its campaign is in doubt.")
        elif years:
            text = _("The number of its folder may be a year, so its campaign is in doubt.")
        return Home(doubt=f"{text} {remedy}")

    def _home(self, folder: str, found: re.Match[str]) -> Home:
        facts = self.facts[int(found[1])]
        facts.folder_name = facts.folder_name or (found[2] or "").replace("_", " ").strip()
        return Home(int(found[1]), folder)

    def _read(self, table: Source) -> None:
        problems: list[Problem] = []
        for line, cells in rows_of(table, ["IDTR"]):
            try:
                self._add(table, line, cells)
            except FormatError as error:
                problems += error.problems
        if problems:
            raise FormatError(*problems)

    def _add(self, table: Source, line: int, cells: dict[str, str]) -> None:
        idtr = idtr_in(take(cells, "IDTR"), table, line)
        path = take(cells, "FOLDER", "CARPETA", "PATH", "RUTA").replace("\\", "/")
        folder = path.removeprefix("./").strip("/") or ("." if path else "")
        theme = theme_in(take(cells, "THEME", "TEMA"), table, line)
        options = parse_options(take(cells, "OPTIONS", "OPCIONES"), table.name, line)
        if epsg := take(cells, "EPSG"):
            epsg = epsg.removesuffix(".0")
            code = parse_options(f"--epsg {epsg}", table.name, line).epsg
            options = replace(options, epsg=options.epsg or code)
        region, regions = take(cells, "REGION").casefold(), territory().region_names
        if region and region not in regions:
            raise unknown_choice(table, line, "REGION", region, regions)
        for other in self._rows:
            if other.folder.casefold() == folder.casefold() and (folder or other.idtr == idtr):
                message = _("An earlier row is for the same files.")
                raise table.error(message, line=line, field="FOLDER", value=path)
        try:
            fields = fields_of_row(cells)
        except FormatError as error:
            placed = (replace(each, file=table.name, line=line) for each in error.problems)
            raise FormatError(*placed) from None
        for heading in (each for each in cells if cells[each] and not field_of_heading(each)):
            text = _("The column {name} of the table of campaigns is not known, and was not used.")
            if (text := text.format(name=heading)) not in self.warnings:
                self.warnings.append(text)
        facts = self.facts[idtr]
        for name, value in fields.items():
            if facts.fields.setdefault(name, value) != value:
                message = _("An earlier row says otherwise of this campaign.")
                raise table.error(message, line=line, field=name, value=str(value))
        facts.region = region or options.region or facts.region
        self._rows.append(Row(idtr, folder, theme, options))


def _name_of(folder: str) -> str:
    return _PACKED.sub("", folder.rpartition("/")[2])


def _is_year(found: re.Match[str]) -> bool:
    return len(found[1]) == 4 and FIRST_YEAR <= int(found[1]) <= timezone.localdate().year + 1
