"""A tool as a queued job. Its output files are kept in the archive's storage."""

import tempfile
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db.models import Q
from django.utils.translation import gettext as _

from downloads.download import Download, chunks_of
from downloads.registry import FORMATS
from formats.errors import FormatError
from formats.source import Source
from ingest.report_text import fault_lines
from ingest.uploads import Upload, local_copies
from jobs.models import Job, State
from jobs.progress import Progress
from jobs.runner import RefusalError, enqueue, job_task
from processing import interpreting  # noqa: F401  (workers find its tasks through this module)
from processing.dossier import order  # noqa: F401
from processing.execution import RECORD_NAME, execute
from processing.registry import all_tools
from processing.tool import Tool
from processing.tools.digitise import desk_work  # noqa: F401  (likewise)
from themes.columns.options import InputOptions
from themes.history import Actor
from themes.interpretation import Earth, Provenance
from themes.interpretation.storing import attach, note_attached
from themes.models import Dataset, StoredFile
from themes.native import Native
from themes.query.filters import select
from themes.query.selection import Selection
from themes.records.stored import StoredRecord, stored_records
from themes.references.installed import installed_geodesy
from themes.registry import all_themes

# A theme's slug and the parameters of its filter.
Chosen = tuple[str, Sequence[tuple[str, str]]]
Owner = tuple[Dataset, int]  # a record


@job_task("process", queue="processing")
def process_job(job: Job, progress: Progress) -> dict[str, Any]:
    """Its result is the run's record, with `files` for all that it wrote."""
    asked = job.arguments
    owners: dict[Path, Owner] = {}
    found: list[tuple[Source, Earth]] = []
    with ExitStack() as stack:
        work = Path(stack.enter_context(tempfile.TemporaryDirectory(dir=settings.SIGEOF_WORK_DIR)))
        inputs = {
            name: stack.enter_context(local_copies(each)) for name, each in asked["files"].items()
        }
        marks: list[str] = []
        for name, (slug, query) in asked["selections"].items():
            selection = select(all_themes()[slug], query)
            inputs.setdefault(name, []).extend(_exported(selection, work / f"input {name}", owners))
            marks += selection.warnings
        try:
            record = execute(
                all_tools()[asked["tool"]],
                inputs,
                asked["parameters"],
                work / "out",
                InputOptions.from_json(asked["options"]),
                geodesy=installed_geodesy(),
                progress=progress,
                keep_model=lambda *model: found.append(model),
                marks=marks,
            )
        except FormatError as error:
            raise RefusalError("\n".join(fault_lines(error.problems))) from None
        names = [*(each["name"] for each in record["outputs"]), RECORD_NAME]
        files = [Upload(name=n, sha256=StoredFile.keep(work / "out" / n).sha256) for n in names]
    if asked.get("attacher") and (
        own := [(owners[s.path], e) for s, e in found if s.path in owners]
    ):
        record["models"] = _attached(own, record, Actor.from_json(asked["attacher"]))
    return record | {"files": files, "selections": asked["selections"]}


def _attached(found: list[tuple[Owner, Earth]], record: dict[str, Any], actor: Actor) -> list[int]:
    run = Provenance(record["tool"], record["software"], record["parameters"], actor.name)
    ids = []
    for (dataset, record_id), earth in found:
        (owner,) = stored_records(Selection(dataset.theme, (dataset,)).where(Q(id=record_id)))
        ids += [each.pk for each in attach(owner, [earth], run)]
    note_attached((dataset.pk for (dataset, _id), _earth in found), run.tool, actor)
    return ids


def queue_run(
    tool: Tool,
    files: Mapping[str, Sequence[Upload]],
    selections: Mapping[str, Chosen],
    parameters: Mapping[str, Any],
    options: InputOptions,
    user: Any,
    attacher: Actor | None = None,
) -> Job:
    """With an `attacher`, the models that it finds for archived records are attached to them."""
    arguments = {
        "tool": tool.slug,
        "files": dict(files),
        "selections": dict(selections),
        "parameters": dict(parameters),
        "options": options.to_json(),
        "attacher": attacher and attacher.to_json(),
    }
    return enqueue(process_job, str(tool.title), arguments, user)


def outputs_of(job: Job) -> list[Upload]:
    return job.result["files"] if job.task == process_job.name and job.state == State.DONE else []


def draft_of(job: Job) -> tuple[str, list[Upload], InputOptions] | None:
    """The theme, the files and the options with which a run's result is ingested, if it can be."""
    draft = outputs_of(job) and job.result["draft"]
    if not draft:
        return None
    files = [each for each in outputs_of(job) if each["name"] in (*draft["files"], RECORD_NAME)]
    return draft["theme"], files, InputOptions.from_json(draft["options"])


def _exported(selection: Selection, folder: Path, owners: dict[Path, Owner]) -> list[Source]:
    """`owners` is told the record of each file, where records can have models."""
    theme = selection.theme
    if not selection.count:
        raise RefusalError(_("The selection holds no records."))
    scratch = folder / "scratch"
    sources: list[Source] = []
    scratch.mkdir(parents=True)
    if theme.native and (theme.native.for_tools or theme.interpretation):
        for record in stored_records(selection):
            for name, content in _files_for_tools(theme.native, record, scratch).items():
                in_campaign = f"IDTR_{record.dataset.campaign_id}/{name}"
                sources.append(Source(folder / str(len(sources)), in_campaign))
                owners[sources[-1].path] = record.dataset, record.row.pk
                with sources[-1].path.open("wb") as file:
                    file.writelines(chunks_of(content))
        return sources
    for member in FORMATS["native.zip" if theme.native else "parquet"].files(
        [Download(selection, scratch)]
    ):
        sources.append(Source(folder / str(len(sources)), member.name))
        with sources[-1].path.open("wb") as file:
            file.writelines(chunks_of(member.content))
    return sources


def _files_for_tools(native: Native, record: StoredRecord, scratch: Path) -> Mapping[str, Any]:
    if native.for_tools:
        return native.for_tools(record)
    try:
        return {each.name: each.content for each in native.write(record, scratch)}
    except FormatError:  # it does not fit the documented layout
        return {each.name: each.file for each in record.files}
