"""The text of a PDF. It is read in a process of its own, which a hostile file can only end."""

import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import NamedTuple

from formats.pdf import dump

WALL_SECONDS = 3 * dump.CPU_SECONDS


class PdfText(NamedTuple):
    text: str
    is_whole: bool


def is_pdf(path: Path) -> bool:
    with path.open("rb") as stream:
        return b"%PDF-" in stream.read(1024)


def read_text(path: Path) -> PdfText:
    """As much as could be read within the limits of time and memory."""
    command = [sys.executable, "-P", dump.__file__, str(path.absolute())]
    with TemporaryFile() as output:
        status = None
        with suppress(subprocess.TimeoutExpired):
            status = subprocess.call(
                command, stdout=output, stderr=subprocess.DEVNULL, timeout=WALL_SECONDS
            )
        output.seek(0)
        return PdfText(output.read().decode(errors="replace"), status == 0)
