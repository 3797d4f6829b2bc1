import sys
import tempfile
import uuid
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError, CommandParser

from downloads.download import DIALECTS, Download, DownloadError, Member, Options, chunks_of
from downloads.registry import FORMATS
from downloads.tidy.choice import CHOICES
from sigeof.management.base import SigeofCommand
from sigeof.management.input_arguments import add_filter_argument, filter_pairs
from sigeof.management.progress import shown_progress
from themes.query.filters import FilterError
from themes.query.pinning import pin
from themes.registry import all_themes


class Command(SigeofCommand):
    help = "Write a theme's published data to a file, with no limit."

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("theme", choices=list(all_themes()), metavar="THEME", help=", ".join(all_themes()))
        add("--format", choices=list(FORMATS), help="by default, from the file's name")
        add("-o", "--output", required=True, metavar="FILE", help="- for standard output")
        add_filter_argument(parser)
        add("--dialect", choices=DIALECTS, default="", help="CSV with ; and decimal commas")
        add("--tables", choices=CHOICES, default="", help="in csv, parquet and gpkg")
        add("--epsg", type=int, help="the CRS of the geometry, in gpkg, shp.zip and parquet")

    def handle(self, *_args: Any, **given: Any) -> None:
        theme, output = all_themes()[given["theme"]], given["output"]
        format_ = FORMATS[given["format"] or _suffix_of(output)]
        try:
            options = Options.of(given)
            format_.check(theme, options)
            selection = pin(theme, filter_pairs(given))
            with (
                tempfile.TemporaryDirectory(dir=settings.SIGEOF_WORK_DIR) as folder,
                shown_progress() as progress,
            ):
                advance = _Advance(progress)
                download = Download(selection, Path(folder), options, advance)
                targets = _targets(output, format_.parts(download))
                for member, target in zip(format_.files([download]), targets, strict=True):
                    _write(member, target)
        except (DownloadError, FilterError) as error:
            raise CommandError(error) from error
        for warning in download.warnings:
            self.stderr.write(f"Warning: {warning}", str)
        for line in [*download.remarks, *download.citation(format_.suffix).lines()]:
            self.stderr.write(line, str)
        if output != "-":
            self.stdout.write(f"Records written to {', '.join(targets)}: {selection.count:,}")


class _Advance:
    def __init__(self, progress: Any) -> None:
        self._progress, self._done = progress, 0.0

    def __call__(self, share: float) -> None:
        self._done += share
        self._progress(self._done, "Writing")


def _suffix_of(output: str) -> str:
    for suffix in FORMATS:
        if output.lower().endswith(f".{suffix}"):
            return suffix
    raise CommandError(f"Say which format with --format: {', '.join(FORMATS)}.")


def _targets(output: str, parts: int) -> list[str]:
    path = Path(output)
    if output != "-" and (path.is_dir() or not path.parent.is_dir()):
        raise CommandError(f"{output}: give the name of a file in a folder that exists.")
    if parts == 1:
        return [output]
    if output == "-":
        raise CommandError(f"These records need {parts} files. Give a name with -o.")
    return [str(path.with_stem(f"{path.stem}-part{number}")) for number in range(1, parts + 1)]


def _write(member: Member, target: str) -> None:
    """A file gets its name only once it is whole."""
    path, chunks = Path(target), chunks_of(member.content)
    if target == "-":
        sys.stdout.buffer.writelines(chunks)
        return
    if path.exists() and not path.is_file():  # a pipe or a device
        with path.open("wb") as stream:
            stream.writelines(chunks)
        return
    path = path.resolve()
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}")
    try:
        with partial.open("wb") as stream:
            stream.writelines(chunks)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
