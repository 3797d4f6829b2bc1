"""A model for every selected record that lacks one.

The records go in batches to the workers. Whoever hands them out works on them too, so the run
ends even with no worker. Each model is stored as it is found, so a second run resumes the first.
"""

import logging
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from formats.errors import FormatError
from geophysics.errors import GeophysicsError
from jobs import runner
from jobs.models import Job, State
from jobs.progress import Progress
from jobs.spreading import spread
from processing.execution import named_parameters, software
from processing.parameters import parse_all
from processing.registry import all_tools
from themes.history import Actor
from themes.interpretation import RESISTIVITY, Provenance, publishing
from themes.interpretation.query import WORST_FIRST, links_of, models_of
from themes.interpretation.storing import attach, note_attached
from themes.models import Dataset, ModelKind, RecordModel, Status
from themes.query.filters import select
from themes.query.selection import Selection
from themes.records.stored import stored_records
from themes.registry import all_themes
from themes.theme import Theme

logger = logging.getLogger(__name__)

Filter = Sequence[tuple[str, str]]

WORST_LISTED, FAILURES_LISTED = 20, 200


@dataclass
class Summary:
    """Counts of records, but for the lists of models."""

    theme: str
    selected: int = 0
    had_model: int = 0
    withdrawn: int = 0  # a curator withdrew their automatic model, so it is not made again
    resumed: int = 0  # an earlier run left them a draft
    wanted: int = 0
    computed: int = 0
    failed: int = 0
    poor: int = 0
    failures: list[dict[str, Any]] = field(default_factory=list)
    worst: list[dict[str, Any]] = field(default_factory=list)
    models: list[int] = field(default_factory=list)
    effect: dict[str, Any] | None = None  # of publishing

    def lines(self) -> list[str]:
        counted = [
            (_("With a public model already: {count}."), self.had_model),
            (_("With an automatic model that was withdrawn: {count}."), self.withdrawn),
            (_("With a draft from an earlier run: {count}."), self.resumed),
            (_("Still to be computed: {count}."), self.wanted - self.computed - self.failed),
            (_("Given an automatic model: {count}."), self.computed),
            (_("Left without a model: {count}."), self.failed),
            (_("Poor fits: {count}."), self.poor),
        ]
        first = _("Records selected: {count}.").format(count=self.selected)
        return [first, *(text.format(count=count) for text, count in counted if count)]


def interpreted_themes() -> dict[str, Theme]:
    themes = all_themes().items()
    return {slug: t for slug, t in themes if t.interpretation and t.interpretation.compute}


def interpret(
    theme: Theme,
    given: Filter,
    actor: Actor,
    *,
    publish: bool = False,
    dry_run: bool = False,
    progress: Callable[[float, str], None] = lambda _fraction, _stage: None,
) -> Summary:
    """The models are drafts. `publish` ends by publishing them all at once, but for poor fits."""
    assert theme.interpretation, "see `interpreted_themes`"
    selection, summary = select(theme, given), Summary(theme.slug)
    wanted = _wanted(selection, summary)
    if dry_run:
        return summary
    size, datasets = theme.interpretation.batch, []
    batches = (
        {"theme": theme.slug, "records": wanted[n : n + size], "run_by": actor.name}
        for n in range(0, len(wanted), size)
    )

    def report() -> None:
        done = summary.computed + summary.failed
        text = _("{done} of {count} records").format(done=done, count=len(wanted))
        progress(done / len(wanted), text)

    try:
        for job in spread(batch_job, compute_batch, _("A batch of models"), batches, report):
            result = job.result if job.state == State.DONE else _lost(job)
            summary.computed += result["computed"]
            summary.failed += len(result["failures"])
            summary.failures += result["failures"][: FAILURES_LISTED - len(summary.failures)]
            summary.models += [model_id for model_id, _dataset_id in result["models"]]
            datasets += [dataset_id for _model_id, dataset_id in result["models"]]
    finally:
        note_attached(datasets, theme.interpretation.tool, actor)
    _review(selection, summary)
    if publish:
        summary.effect = publishing.publish(summary.models, actor, bulk=True).to_json()
    return summary


def _wanted(selection: Selection, summary: Summary) -> list[tuple[int, int]]:
    """The id and the dataset of each record that needs a model. A stale one counts for none."""
    assert selection.theme.interpretation
    seen = models_of(selection).filter(is_stale=False, model__quantity=RESISTIVITY)
    have = set(seen.values_list("record_id", flat=True))
    automatic = links_of(selection).filter(
        is_own=True, is_stale=False, model__kind=ModelKind.COMPUTED, model__is_fitted=True
    )
    withdrawn, resumed = set(), set()
    defaults = usual_provenance(selection.theme, "").parameters
    columns = ("record_id", "model", "model__status")
    for record_id, model_id, status in automatic.filter(
        Q(model__status=Status.WITHDRAWN)
        | Q(model__parameters=defaults, model__status=Status.DRAFT)
    ).values_list(*columns):
        if record_id not in have and status == Status.WITHDRAWN:
            withdrawn.add(record_id)
        elif record_id not in have:
            resumed.add(record_id)
            summary.models.append(model_id)
    done = have | withdrawn | resumed
    rows = selection.rows().order_by("id").values_list("id", "dataset")
    wanted = [each for each in rows if each[0] not in done]
    summary.selected, summary.had_model, summary.wanted = selection.count, len(have), len(wanted)
    summary.withdrawn, summary.resumed = len(withdrawn - resumed), len(resumed)
    return wanted


def usual_provenance(theme: Theme, run_by: str) -> Provenance:
    assert theme.interpretation
    tool = all_tools()[theme.interpretation.tool]
    defaults = named_parameters(tool, parse_all(tool.parameters, {}))
    return Provenance(tool.slug, software(), defaults, run_by)


def _lost(job: Job) -> dict[str, Any]:
    reason = job.message or str(job.get_state_display())
    failures = [
        {"id": pk, "name": "", "reason": reason} for pk, _dataset in job.arguments["records"]
    ]
    return {"computed": 0, "models": [], "failures": failures}


def compute_batch(job: Job, _progress: Progress) -> dict[str, Any]:
    theme = all_themes()[job.arguments["theme"]]
    assert theme.native and theme.interpretation and theme.interpretation.compute  # noqa: PT018
    ids, dataset_ids = zip(*job.arguments["records"], strict=True)
    datasets = tuple(Dataset.objects.filter(pk__in=dataset_ids).lean())
    run, models, failures = usual_provenance(theme, job.arguments["run_by"]), [], []
    for record in list(stored_records(Selection(theme, datasets).where(Q(id__in=ids)))):
        try:
            earths = theme.interpretation.compute(record)
        except (GeophysicsError, FormatError) as error:
            reason = str(error)
        except (ArithmeticError, LookupError, ValueError):  # one odd record must not stop the rest
            logger.exception("Record %s of %s cannot be interpreted.", record.row.pk, theme.slug)
            reason = _("The portal failed. Its log has the reason.")
        else:
            models += [(each.pk, record.dataset.pk) for each in attach(record, earths, run)]
            continue
        name = record.values[theme.native.name.name]
        failures.append({"id": record.row.pk, "name": name, "reason": reason})
    return {"computed": len(ids) - len(failures), "models": models, "failures": failures}


batch_job = runner.job_task("interpret-batch", queue="processing")(compute_batch)


def _review(selection: Selection, summary: Summary) -> None:
    theme = selection.theme
    assert theme.native
    links: Any = RecordModel.objects.filter(
        model__in=summary.models, dataset__in=[each.pk for each in selection.datasets]
    )
    summary.poor = links.filter(model__is_poor=True).values("record_id").distinct().count()
    worst = links.order_by(*WORST_FIRST).values_list(
        "record_id", "model", "model__misfit_percent", "model__is_poor"
    )[:WORST_LISTED]
    rows = theme.model.objects.filter(pk__in=[each[0] for each in worst])
    names = dict(rows.values_list("id", theme.native.name.column))
    summary.worst = [
        {"id": pk, "name": names[pk], "model": model, "misfit_percent": misfit, "poor_fit": is_poor}
        for pk, model, misfit, is_poor in worst
    ]


@runner.job_task("interpret", queue="processing")
def interpret_job(job: Job, progress: Progress) -> dict[str, Any]:
    asked = job.arguments
    theme, actor = all_themes()[asked["theme"]], Actor.from_json(asked["actor"])
    return asdict(interpret(theme, asked["filter"], actor, progress=progress))


def queue_interpretation(theme: Theme, given: Filter, actor: Actor, user: Any) -> Job:
    arguments = {"theme": theme.slug, "filter": list(given), "actor": actor.to_json()}
    title = _("Automatic models: {theme}").format(theme=theme.title)
    return runner.enqueue(interpret_job, title, arguments, user)
