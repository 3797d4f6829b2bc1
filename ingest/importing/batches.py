"""The two kinds of work that an import shares with the workers."""

import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

from django.contrib.auth import get_user_model
from django.utils.translation import gettext as _

from ingest.importing.campaigns import Facts
from ingest.importing.loading import Loading, Run
from ingest.importing.planning import Delivery
from ingest.importing.survey import look_at
from ingest.importing.tree import as_neighbours, path_from_json, path_to_json
from ingest.options import IngestOptions
from jobs import runner
from jobs.models import Job, State
from jobs.spreading import spread
from themes.columns.positions.placement import Placer
from themes.history import Actor
from themes.references.installed import installed_geodesy

Json = dict[str, Any]
Progress = Callable[[float, str], None]


def shared(batches: Iterable[Json], context: Path, report: Callable[[], None]) -> Iterator[Json]:
    """Each batch with its `result`, or with a `failure` in words.

    Files go by their paths. A worker that cannot see them hands the batch back.
    """
    named = (each | {"context": path_to_json(context)} for each in batches)
    for job in spread(batch_job, _work, _("A part of an import"), named, report):
        if job.state != State.DONE:
            yield job.arguments | {"failure": job.message or str(job.get_state_display())}
        else:
            result = job.result or _do(job.arguments, lambda _fraction, _stage: report())
            yield job.arguments | {"result": result}


def _work(job: Job, progress: Progress) -> Json:
    asked = job.arguments
    groups = asked.get("groups") or asked["deliveries"]
    try:
        for path in (asked["context"], *(path for e in groups for path in e["paths"].values())):
            path_from_json(path).open("rb").close()
    except OSError:
        return {}
    return _do(asked, progress)


batch_job = runner.job_task("import-batch", queue="ingest")(_work)


def _do(asked: Json, progress: Progress) -> Json:
    return _survey(asked["groups"], progress) if "groups" in asked else _load(asked, progress)


def _survey(groups: list[Json], progress: Progress) -> Json:
    placer, found = Placer(installed_geodesy(), anywhere=True), {}
    for group in groups:
        sources = as_neighbours(group["paths"])
        for name, options in group["options"].items():
            progress(0, name)
            found[name] = asdict(look_at(sources[name], IngestOptions.from_json(options), placer))
    return {"found": found}


def _load(asked: Json, progress: Progress) -> Json:
    context = json.loads(path_from_json(asked["context"]).read_text())
    run = Run(
        Actor.from_json(context["actor"]),
        get_user_model().objects.filter(pk=context["user"]).first() if context["user"] else None,
        context["dry_run"],
        context["publish"],
        {int(idtr): Facts(**each) for idtr, each in context["facts"].items()},
        progress,
    )
    for each in asked["deliveries"]:
        Loading(Delivery(**each), run).load()
    lines = [*map(asdict, run.lines)]
    return {"lines": lines, "datasets": run.datasets, "published": run.published}
