"""Running a tool on files, and recording what went into its results."""

import json
import shutil
import tempfile
from collections.abc import Callable, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from formats.containers.unpacking import gather, unpack
from formats.errors import FormatError, Problem
from formats.measurements import plain
from formats.source import Source
from geodesy import Geodesy, GeodesyError
from geophysics.errors import GeophysicsError
from ingest.option_checks import settled
from processing.parameters import describe, parse_all
from processing.run import Run
from processing.tool import Tool
from themes.columns.options import InputOptions
from themes.interpretation import Earth
from themes.models.files import sha256_of
from themes.references.installed import cached_geodesy

RECORD_NAME = "provenance.json"


def execute(
    tool: Tool,
    inputs: Mapping[str, Sequence[str | Path | Source]],
    parameters: Mapping[str, object],
    output: Path,
    options: InputOptions | None = None,
    *,
    geodesy: Geodesy | None = None,
    progress: Callable[[float, str], None] = lambda _fraction, _stage: None,
    keep_model: Callable[[Source, Earth], None] = lambda _source, _earth: None,
    marks: Sequence[str] = (),
) -> dict[str, Any]:
    """Write the results into `output`, and give their record. A FormatError leaves nothing."""
    values = parse_all(tool.parameters, parameters)
    options = settled(options or InputOptions(), tool.fields)
    _require_inputs(tool, inputs)
    given = {each.name: gather(inputs.get(each.name) or ()) for each in tool.inputs}
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        (work / "out").mkdir()
        sources = {key: unpack(each, work) for key, each in given.items()}
        run = Run(sources, options, geodesy or cached_geodesy(), work / "out", progress)
        run.keep_model = keep_model
        for text in marks:
            run.mark(text)
        try:
            tool.run(run, values)
        except GeophysicsError as error:
            raise FormatError(Problem(_(error.template).format(**error.values))) from None
        except GeodesyError as error:
            raise FormatError(Problem(str(error))) from None
        read = {each.path for files in given.values() for each in files}
        beside = {
            e for e in run.companions if e.path not in read and not e.path.is_relative_to(work)
        }
        if beside:
            given["companions"] = sorted(beside, key=lambda each: each.name)
        record = _record(tool, given, values, run)
        text = json.dumps(record, indent=2, ensure_ascii=False)
        (run.folder / RECORD_NAME).write_text(text + "\n", encoding="utf-8")
        _refuse_overwriting(given, run.folder, output)
        shutil.copytree(run.folder, output, dirs_exist_ok=True, copy_function=shutil.copyfile)
    return record


def software() -> str:
    return f"sigeof {version('sigeof')}"


def named_parameters(tool: Tool, values: Any) -> dict[str, Any]:
    return {each.name: plain(getattr(values, each.attribute)) for each in describe(tool.parameters)}


def _require_inputs(tool: Tool, inputs: Mapping[str, Sequence[object]]) -> None:
    missing = [each.name for each in tool.inputs if each.is_required and not inputs.get(each.name)]
    if missing:
        raise FormatError(*(Problem(_("This input is required."), field=n) for n in missing))


def _refuse_overwriting(given: Mapping[str, list[Source]], results: Path, output: Path) -> None:
    targets = {(output / each.relative_to(results)).resolve() for each in results.rglob("*")}
    for source in (each for files in given.values() for each in files):
        if source.path.resolve() in targets and source.path.name != RECORD_NAME:
            raise source.error(_("A result would overwrite this input."), _("Give another -o."))


def _record(
    tool: Tool, given: Mapping[str, list[Source]], values: object, run: Run
) -> dict[str, Any]:
    draft = run.draft and vars(run.draft) | {"options": run.draft.options.to_json()}
    outputs = sorted(each for each in run.folder.rglob("*") if each.is_file())
    record = {
        "tool": tool.slug,
        "software": software(),
        "created": timezone.now().isoformat(timespec="seconds"),
        "inputs": {
            name: [_describe(each.name, each.path) for each in files]
            for name, files in given.items()
            if files
        },
        "parameters": named_parameters(tool, values),
        "options": run.options.reading(),
        "outputs": [_describe(each.relative_to(run.folder).as_posix(), each) for each in outputs],
        "summary": run.summary,
        "warnings": run.warnings,
        "draft": draft,
        **({"models": []} if tool.makes_models else {}),  # the ids of those that a job attached
    }
    return dict(plain(record))


def _describe(name: str, path: Path) -> dict[str, str | int]:
    return {"name": name, "size_bytes": path.stat().st_size, "sha256": sha256_of(path)}
