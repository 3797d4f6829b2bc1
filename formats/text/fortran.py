"""Lines of numbers as Fortran programs write them, and as people retype them."""

import math
import re
import unicodedata
from collections.abc import Container, Iterable, Sequence

from formats.errors import FormatError, Problem
from formats.text.numbers import parse_number
from translation import gettext as _


def real(text: str) -> float:
    """NaN for a missing value. These files never group thousands, so a comma is a decimal one."""
    text = text.strip()
    if text.count(".") + text.count(",") > 1 or (" " in text and text[-1].isdigit()):
        raise ValueError(f"{text!r} is not one number")
    value = parse_number(text, "," if "," in text else ".")
    return math.nan if value is None else value


def is_real(text: str) -> bool:
    """Whether the text is a number, and not a word for a missing one."""
    try:
        return not math.isnan(real(text))
    except ValueError:
        return False


def split_cells(line: str, counts: Container[int] = ()) -> list[str]:
    """Cells between spaces, semicolons or commas.

    A comma between digits is a decimal one where the line has no point and something else parts
    its cells. Otherwise it parts them, if that gives one of `counts` cells.
    """
    cells = re.findall(r"[^\s,;]+", line)
    if len(cells) in counts and ("." in line or not re.search(r"[\s;]", line.strip())):
        return cells
    with_decimal_commas = re.findall(r"(?:[^\s,;]|(?<=[0-9]),(?=[0-9]))+", line)
    are_numbers = all(each.count(",") + each.count(".") < 2 for each in with_decimal_commas)
    return with_decimal_commas if are_numbers else cells


def read_reals(line: str, widths: Sequence[int], skip: int = 0, optional: int = 0) -> list[float]:
    """One number for each width, NaN where the field is blank. Raises ValueError.

    Columns count only where spaces do not settle it, so a line that has shifted is never cut in
    the middle of a number. Such a line may lack its last `optional` numbers.
    """
    cells = split_cells(line, (len(widths),))
    if len(cells) != len(widths):
        cells = _by_columns(line.rstrip(), widths, skip) or cells
    if not len(widths) - optional <= len(cells) <= len(widths):
        raise ValueError(f"{line!r} fits neither the count of fields nor their columns")
    return [real(cell) for cell in cells] + [math.nan] * (len(widths) - len(cells))


def _by_columns(line: str, widths: Sequence[int], skip: int) -> list[str] | None:
    if line[:skip].strip() or len(line) > skip + sum(widths):
        return None
    cells = []
    for width in widths:
        cell = line[skip : skip + width]
        if cell.strip() and not re.fullmatch(r" *\S+", cell.ljust(width)):
            return None
        cells.append(cell)
        skip += width
    return cells


def a_field(text: str | None, width: int) -> str:
    """Aw: ASCII, cut or padded."""
    return ascii_text(text or "")[:width].ljust(width)


def i_field(value: float, width: int) -> str:
    """Iw. A missing value is blank."""
    return _fitted("" if math.isnan(value) else str(round(value)), width)


def f_field(value: float, width: int, decimals: int) -> str:
    """Fw.d. A missing value is blank, and a large one gives up decimals rather than digits."""
    if math.isnan(value):
        return " " * width
    texts = (f"{value:#.{places}f}" for places in range(decimals, -1, -1))
    return _fitted(next((text for text in texts if len(text) <= width), f"{value:.0f}."), width)


def e_fields(values: Sequence[float], width: int, digits: int) -> list[str]:
    """Ew.d for a column: 0.1234E+03, or 1.2345E+02 throughout where the first would lose a digit.

    A program reads both with the same edit descriptor.
    """
    scaled = [f"{value:.{digits}E}" for value in values]
    if all(text.partition("E")[0].endswith("0") for text in scaled):
        scaled = [_below_one(text) for text in scaled]
    return [_fitted(text, width) for text in scaled]


def _below_one(text: str) -> str:
    mantissa, exponent = text.split("E")
    sign, digits = "-" * mantissa.startswith("-"), mantissa.lstrip("-").replace(".", "")
    return f"{sign}0.{digits[:-1]}E{int(exponent) + bool(int(digits)):+03d}"


def _fitted(text: str, width: int) -> str:
    if len(text) > width:
        message = _("The value does not fit in the {width} columns of its field.")
        raise FormatError(Problem(message.format(width=width), value=text))
    return text.rjust(width)


def ascii_text(text: str) -> str:
    """On one line, without accents, and with a question mark for what ASCII lacks."""
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.sub(r"[^ -~]", "?", " ".join("".join(letters).split()))


def dos_file(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\r\n" for line in lines).encode("ascii")
