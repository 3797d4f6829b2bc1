"""Run as a script: writes a PDF's text, page by page. It fails if any page was left out."""

import resource
import sys
from pathlib import Path

CPU_SECONDS = 120
MEMORY_BYTES = 1_500_000_000
TEXT_BYTES = 30_000_000


def dump(path: str) -> bool:
    from pypdf import PdfReader

    is_whole = True
    with Path(path).open("rb") as stream:  # given a name, pypdf holds the whole file in memory
        for page in PdfReader(stream).pages:
            try:
                text = page.extract_text()
            except Exception:  # a damaged page raises anything, and the others still count
                is_whole = False
                continue
            sys.stdout.buffer.write(text.encode(errors="replace") + b"\n")
            sys.stdout.flush()
    return is_whole


if __name__ == "__main__":
    for kind, limit in (
        (resource.RLIMIT_AS, MEMORY_BYTES),
        (resource.RLIMIT_CPU, CPU_SECONDS),
        (resource.RLIMIT_FSIZE, TEXT_BYTES),
        (resource.RLIMIT_CORE, 0),
    ):
        if not 0 <= resource.getrlimit(kind)[0] <= limit:
            resource.setrlimit(kind, (limit, limit))
    sys.exit(0 if dump(sys.argv[1]) else 1)
