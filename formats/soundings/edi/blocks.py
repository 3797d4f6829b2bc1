"""The syntax of an EDI file: `>KEYWORD OPTION=value // count`, and then that many values."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from formats.errors import FormatError
from formats.source import Source
from formats.text.decoding import head_text
from formats.text.fortran import real, split_cells
from geophysics.arrays import Floats
from translation import gettext as _

EMPTY = 1e32
OPTION = re.compile(r'(?<![^\s"])([A-Za-z][\w.]*)[ \t]*=|"[^"\n]*"')

_KEYWORD = re.compile(r"\s*>\s*(=?)\s*([A-Za-z][\w.]*)")
_COMMENT = re.compile(r">\s*![^!]*(?:!|$)")
_COUNT = re.compile(r'"[^"\n]*"|(?<![:/])//[ \t]*([0-9]{1,9})?')
_JOINED_SIGN = re.compile(r"(?<=[0-9.])(?=[-+][0-9.])")  # fixed columns can leave no space
# What C libraries print for a failed division.
_NOT_FINITE = re.compile(r"[-+]?(inf(inity)?|nan\(\w*\)|1\.#(ind|inf|qnan).*)", re.IGNORECASE)
_WITHOUT_VALUES = ("HEAD", "INFO", "=DEFINEMEAS", "HMEAS", "EMEAS")


def recognises(source: Source) -> bool:
    text = head_text(source)
    pattern = r"^[ \t]*>[ \t]*(HEAD|=[ \t]*(DEFINEMEAS|MTSECT|SPECTRASECT))\b"
    return re.search(pattern, text, re.IGNORECASE | re.MULTILINE) is not None


@dataclass(eq=False)
class Block:
    """`lines` are those of the file, from the keyword up to the next one."""

    source: Source
    name: str
    line: int
    lines: list[str] = field(default_factory=list)

    @cached_property
    def _parts(self) -> tuple[str, int | None, str]:
        """The options, the count and the values."""
        first, *rest = (_COMMENT.sub("", line) for line in self.lines)
        text = "\n".join([_KEYWORD.sub("", first, count=1), *rest])
        if self.name in _WITHOUT_VALUES:
            return text, None, ""
        if mark := next((each for each in _COUNT.finditer(text) if each[0][0] == "/"), None):
            return text[: mark.start()], int(mark[1]) if mark[1] else None, text[mark.end() :]
        if self.name.startswith("="):
            return text, None, ""
        options, _end, values = text.partition("\n")
        return options, None, values

    @cached_property
    def options(self) -> dict[str, str]:
        """A value runs to the next option or the end of the line, since few programs quote."""
        options: dict[str, str] = {}
        for line in self._parts[0].split("\n"):
            keys = [each for each in OPTION.finditer(line) if each[1]]
            ends = [each.start() for each in keys[1:]] + [len(line)]
            for key, end in zip(keys, ends, strict=False):
                options[key[1].upper()] = line[key.end() : end].strip().strip("\"'").strip()
        return options

    def number(self, option: str, default: float = math.nan) -> float:
        text = self.options.get(option, "").rstrip(",;")
        try:
            value = real(text)
        except ValueError:
            raise self.option_error(option, _("This is not a number.")) from None
        return default if math.isnan(value) or abs(value) >= EMPTY / 10 else value

    def cells(self) -> list[tuple[int, str]]:
        """Each value's line and text."""
        _options, count, values = self._parts
        first = self.line + len(self.lines) - 1 - values.count("\n") if values else self.line
        cells = [
            (first + n, cell)
            for n, line in enumerate(values.split("\n"))
            for cell in split_cells(_JOINED_SIGN.sub(" ", line))
        ]
        if count is not None and count != len(cells):
            message = _("The block announces {count} values and holds {found}.")
            raise self.error(
                message.format(count=count, found=len(cells)),
                _("Check that the file is complete, and the count after //."),
            )
        return cells

    def values(self, empty: float = EMPTY) -> Floats:
        """NaN for the file's empty value, and for the standard's in any precision."""
        numbers = []
        for line, cell in self.cells():
            try:
                numbers.append(real(cell))
            except ValueError:
                if not _NOT_FINITE.fullmatch(cell):
                    remedy = _("Write a number, or 1.0E+32 for a missing one.")
                    raise self.source.error(
                        _("This is not a number."), remedy, line=line, field=self.name, value=cell
                    ) from None
                numbers.append(math.nan)
        values = np.array(numbers, dtype=np.float64)
        values[np.abs(values) >= EMPTY / 10] = np.nan
        values[np.isclose(values, empty, rtol=1e-6, atol=0)] = np.nan
        return values

    def error(self, message: str, remedy: str = "") -> FormatError:
        return self.source.error(message, remedy, line=self.line, field=f">{self.name}")

    def option_error(self, option: str, message: str, remedy: str = "") -> FormatError:
        named = re.compile(rf"\b{re.escape(option)}\s*=", re.IGNORECASE)
        offset = next((n for n, line in enumerate(self.lines) if named.search(line)), 0)
        value = self.options.get(option)
        return self.source.error(
            message, remedy, line=self.line + offset, field=option, value=value
        )


def split_blocks(source: Source, lines: Sequence[str]) -> list[Block]:
    blocks: list[Block] = []
    for number, line in enumerate(lines, 1):
        if keyword := _KEYWORD.match(line):
            name = (keyword[1] + keyword[2]).upper()
            if name == "DEFINEMEAS" or name.endswith("SECT"):  # also found without the sign
                name = f"={keyword[2].upper()}"
            # Free text may begin a line with ">" too.
            is_free_text = blocks and blocks[-1].name == "INFO"
            if not is_free_text or name[0] == "=" or name in (*_WITHOUT_VALUES, "END"):
                blocks.append(Block(source, name, number))
        if blocks:
            blocks[-1].lines.append(line)
    return blocks
