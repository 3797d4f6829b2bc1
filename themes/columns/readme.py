"""The CRS that only a delivery's README states. Whatever a file says of itself comes first."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from django.utils.translation import gettext as _

from formats.source import Source
from formats.table import Table
from formats.text.decoding import head_text
from formats.text.headings import heading_key
from geodesy.stated import crs_in_prose
from themes.items import Item

_NAME = re.compile(r".*(?:readme|leeme|leame).*|metadata|metadatos|notes|notas")
_SUFFIXES = ("", ".txt", ".md", ".rst", ".1st", ".me")


def is_readme(source: Source) -> bool:
    return source.suffix in _SUFFIXES and bool(_NAME.fullmatch(heading_key(source.stem)))


class Readmes:
    """Each speaks for its folder and those below it, and the nearest is heard."""

    def __init__(self, delivery: Sequence[Source]) -> None:
        self._by_folder: dict[PurePosixPath, tuple[Source, str]] = {}
        for source in delivery:
            if is_readme(source):
                text = head_text(source)
                stated = crs_in_prose(text)
                # That of a download tells where the data came from, not what its files are in.
                is_ours = "SIGEOF" in text and "sha256sum -c SHA256SUMS" in text
                if (stated or stated.rivals) and not is_ours:
                    self._by_folder.setdefault(PurePosixPath(source.name).parent, (source, text))

    def inform_table(self, table: Table) -> Table:
        if table.crs or not self._by_folder:
            return table
        own = crs_in_prose(f"{table.notes}\n{table.cover}")
        if not (own.projected or own.rivals):
            text = self._text_for(table.source, table.warnings)
            if not own.differs_from(crs_in_prose(text)):
                table.cover = f"{table.cover}\n{text}"
        return table

    def inform_item(self, item: Item) -> None:
        position = item.position
        if position is None or (position.crs and not position.is_assumed):
            return
        if text := self._text_for(item.source, item.warnings):
            item.position = replace(position, readme=text)

    def _text_for(self, source: Source, warnings: list[str]) -> str:
        folders = PurePosixPath(source.name).parents
        found = next(filter(None, map(self._by_folder.get, folders)), None)
        if found is None or found[0] == source:
            return ""
        readme, text = found
        if stated := crs_in_prose(text):
            message = _("{readme} names {crs}. That counts where a file names no CRS of its own.")
            warnings.append(message.format(readme=readme.name, crs=stated))
        return text
