"""An import from start to end. The command and the desk both come here."""

import json
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.source import Source
from ingest.importing import catalogue
from ingest.importing.account import ATTACH, LOAD, SKIP, Account, Line
from ingest.importing.batches import Json, Progress, shared
from ingest.importing.campaigns import TABLE_NAME, Campaigns
from ingest.importing.faults import explained
from ingest.importing.option_text import overruled
from ingest.importing.planning import File, Planner, read_manifests
from ingest.importing.survey import Finding
from ingest.importing.tree import (
    Tree,
    folder_of,
    folders_of,
    of_uploads,
    path_to_json,
    stem_of,
    walk,
)
from ingest.options import IngestOptions
from ingest.report_text import some
from themes.history import Actor
from themes.models import Dataset

BATCH_FILES = 40
CROWDED_FOLDER = 200  # files; in a larger one, only those of one stem are looked at together
SURVEY_SHARE = 0.3  # of the time


@dataclass(frozen=True, kw_only=True)
class Order:
    """`options` hold for every file, and say whether to publish or only to plan."""

    options: IngestOptions = field(default_factory=IngestOptions)
    campaigns: Source | None = None  # else campaigns.csv, if the folder has one
    plan: dict[str, Line] | None = None  # what it does not list is skipped
    within: Path | None = None  # no link is followed out of it
    actor: Actor = field(default_factory=Actor.command)
    user: Any = None


def run_import(
    root: Path | Sequence[Source],
    order: Order,
    progress: Progress = lambda _fraction, _stage: None,
) -> Account:
    """Raises FormatError, before anything is changed, where the order itself is at fault."""
    with tempfile.TemporaryDirectory(dir=settings.SIGEOF_WORK_DIR) as name:
        workdir = Path(name)
        if isinstance(root, Path):
            tree = walk(root, workdir, lambda file: progress(0, file), order.within)
        else:
            tree = of_uploads(root, workdir)
        return _Import(tree, order, workdir / "context.json", progress).run()


class _Import:
    def __init__(self, tree: Tree, order: Order, context: Path, progress: Progress) -> None:
        self._tree, self._order, self._context, self._progress = tree, order, context, progress
        self._account = Account(order.options.dry_run, order.options.publish)
        self._table = order.campaigns or _table_in(tree)
        self._campaigns = Campaigns(tree, self._table)
        self._lines: dict[str, Line] = {}
        self._files: dict[str, File] = {}

    def run(self) -> Account:
        self._list()
        read_manifests(self._files, self._campaigns)
        self._write_context()
        self._survey()
        planner = Planner(self._tree, self._open_files(), self._campaigns)
        self._load([*map(asdict, planner.deliveries())])
        self._settle_the_rest()
        account, order = self._account, self._order
        loaded = {each["campaign"] for each in account.datasets}
        facts = self._campaigns.facts
        account.described += catalogue.describe_the_others(
            facts, loaded, order.options, order.actor
        )
        account.files = [self._lines[name] for name in sorted(self._lines)]
        account.datasets.sort(key=lambda each: (each["campaign"], each["theme"], each["id"] or 0))
        account.warnings += self._campaigns.warnings
        if unused := self._campaigns.unused_folders():
            text = _("The table of campaigns lists folders that hold no file: {names}.")
            account.warnings.append(text.format(names=some(unused)))
        return account

    def _list(self) -> None:
        tree, plan = self._tree, self._order.plan
        names = [*tree.files, *tree.archives, *tree.unreadable, *tree.passed_over]
        if not names:
            raise FormatError(Problem(_("The folder holds no files."), file=tree.top))
        inner = {name: name.partition("/")[2] or "." for name in names}
        if missing := sorted((plan or {}).keys() - inner.values()):
            text = _("The plan lists files that are not there: {names}.")
            self._account.warnings.append(text.format(names=some(missing)))
        for name in names:
            told = (plan or {}).get(inner[name], Line(inner[name]))
            self._lines[name] = replace(told, campaigns=[*told.campaigns], datasets=[], warnings=[])
        for name, line in self._lines.items():
            around = (self._lines[each] for each in folders_of(name) if each in tree.archives)
            if name in tree.passed_over:
                line.settle("skipped", tree.passed_over[name])
            elif self._is_table(name):
                line.settle("used", _("It is the table of campaigns."))
            elif plan is not None and line.file not in plan:
                line.action = SKIP
                line.settle("skipped", _("The plan does not list it."))
            elif SKIP in (line.action, *(each.action for each in around)):
                line.settle("skipped", _("The plan says so."))
            elif name in tree.unreadable:
                line.settle("refused", tree.unreadable[name])
            elif name in tree.archives:
                line.settle("used", _("Its files are listed after it."))
            else:
                self._files[name] = self._file(tree.files[name], line)

    def _is_table(self, name: str) -> bool:
        source = self._tree.files.get(name)
        return bool(source and self._table and source.path.samefile(self._table.path))

    def _file(self, source: Source, line: Line) -> File:
        home = self._campaigns.home_of(source.name)
        options = replace(self._order.options, dry_run=False, publish=False)
        rows = [each for each in (self._campaigns.row_of(home.idtr), home.row) if each]
        for row in rows:
            options = overruled(options, row.options)
        theme = next((each.theme for each in reversed(rows) if each.theme), "")
        return File(source, line, home, options, told_theme=theme)

    def _open_files(self) -> dict[str, File]:
        return {name: each for name, each in self._files.items() if not each.line.outcome}

    def _write_context(self) -> None:
        order = self._order
        context = {
            "actor": order.actor.to_json(),
            "user": order.user and order.user.pk,
            "dry_run": order.options.dry_run,
            "publish": order.options.publish,
            "facts": {idtr: asdict(each) for idtr, each in self._campaigns.facts.items()},
        }
        self._context.write_text(json.dumps(context, cls=DjangoJSONEncoder))

    def _survey(self) -> None:
        files = [
            e for e in self._open_files().values() if not e.records and e.line.action != ATTACH
        ]
        groups = []
        for folder in _grouped(files, lambda each: folder_of(each.name)):
            is_crowded = len(folder) > CROWDED_FOLDER
            for mates in (
                _grouped(folder, lambda each: stem_of(each.name)) if is_crowded else [folder]
            ):
                paths = {each.name: path_to_json(each.source.path) for each in mates}
                options = {e.name: overruled(e.options, e.own_options).to_json() for e in mates}
                groups.append([{"paths": paths, "options": options}])
        for done in self._share("groups", groups, 0, SURVEY_SHARE, _("Looking at the files")):
            for name, found in done.get("result", {}).get("found", {}).items():
                self._files[name].found = Finding(**found)
                if found["is_account"]:
                    self._lines[name].settle(
                        "skipped", _("It is the plan or account of an import.")
                    )
            if "failure" in done:
                for name in (name for group in done["groups"] for name in group["paths"]):
                    self._lines[name].settle("refused", done["failure"])

    def _load(self, deliveries: list[Json]) -> None:
        # One campaign's deliveries take turns, so the same copy of a record is kept every time.
        groups = _grouped(deliveries, lambda each: each["campaign"])
        found: dict[str, list[Line]] = defaultdict(list)
        stage = _("Checking") if self._account.dry_run else _("Storing")
        for done in self._share("deliveries", groups, SURVEY_SHARE, 1, stage):
            if "failure" in done:
                for name in (name for each in done["deliveries"] for name in each["own"]):
                    found[name].append(Line(name, outcome="refused", note=done["failure"]))
                continue
            for each in done["result"]["lines"]:
                file = self._files[each["file"]]
                if file.theme in ("", each["theme"]):  # not what another theme made of it
                    found[file.name].append(Line(**each))
            self._account.datasets += done["result"]["datasets"]
            self._account.published += done["result"]["published"]
        for name, lines in found.items():
            _merge(self._files[name], lines)

    def _share(
        self, key: str, groups: list[list[Json]], start: float, end: float, stage: str
    ) -> Iterator[Json]:
        batches, count = list(_batched(groups)), 0

        def report() -> None:
            self._progress(start + (end - start) * count / len(batches), stage)

        for done in shared(({key: each} for each in batches), self._context, report):
            count += 1
            yield done

    def _settle_the_rest(self) -> None:
        """What no record has used is a document, unless it seems to be data."""
        beside: dict[str, set[int]] = defaultdict(set)
        last_wins = sorted(self._files.values(), key=lambda each: bool(each.theme))
        owners = {name: each for each in last_wins for name in each.found.companions}
        for file in self._files.values():
            if file.theme:
                beside[folder_of(file.name)].update(file.line.campaigns)
        for file in self._open_files().values():
            line, found = file.line, file.found
            if line.action == ATTACH:
                self._attach(file, beside[folder_of(file.name)])
            elif owner := owners.get(file.name):
                text = _("It belongs with {file}, which was not loaded.")
                line.settle("skipped", text.format(file=owner.line.file))
            elif found.lists:
                text = _(
                    "It lists records of {theme} without their readings. native.zip has those."
                )
                line.settle("skipped", text.format(theme=found.lists))
            elif found.doubt:
                line.settle("refused", found.doubt)
            elif line.action == LOAD or file.theme:
                line.settle("skipped", _("It belongs to no record."))
            elif file.name.rpartition("/")[2].startswith(".") or not file.source.head(1):
                line.settle("skipped", _("It is empty or hidden."))
            else:
                self._attach(file, beside[folder_of(file.name)])

    def _attach(self, file: File, beside: set[int]) -> None:
        line = file.line
        only = next(iter(beside)) if len(beside) == 1 else None
        homes = (file.told_campaign, file.home.idtr, only)
        line.action = ATTACH
        if (idtr := next((each for each in homes if each is not None), None)) is None:
            line.settle("skipped", file.home.doubt)
            return
        line.campaigns = [idtr]
        self._progress(1, file.name)
        with explained(file.name) as crash:
            dataset, order = self._dataset_of.get(idtr), self._order
            is_new = catalogue.attach(idtr, file.source, dataset, order.options, order.actor)
            line.settle("attached" if is_new else "unchanged")
        if crash.text:
            line.settle("refused", crash.text)

    @cached_property
    def _dataset_of(self) -> dict[int, int]:
        """By campaign, the latest of those that hold this import's records."""
        held = {pk for each in self._lines.values() for pk in each.datasets}
        return dict(
            Dataset.objects.filter(pk__in=held).order_by("id").values_list("campaign", "pk")
        )


def _table_in(tree: Tree) -> Source | None:
    """At the top of the folder, or of the one folder or archive that holds all the rest."""
    found = [name for name in tree.files if TABLE_NAME.fullmatch(name.rpartition("/")[2])]
    tops = (e for e in found if all(n.startswith(f"{folder_of(e)}/") for n in tree.files))
    return tree.files.get(next(tops, ""))


def _grouped(things: Iterable[Any], key: Callable[[Any], Any]) -> list[list[Any]]:
    groups = defaultdict(list)
    for each in things:
        groups[key(each)].append(each)
    return list(groups.values())


def _batched(groups: list[list[Json]]) -> Iterator[list[Json]]:
    batch: list[Json] = []
    for group in groups:
        batch += group
        if sum(len(each["paths"]) for each in batch) >= BATCH_FILES:
            yield batch
            batch = []
    yield from [batch] if batch else []


def _merge(file: File, found: list[Line]) -> None:
    """From what each delivery made of it. A scan that no record could use is still a document."""
    line, outcomes = file.line, {each.outcome for each in found}
    is_meant = file.theme or file.found.doubt or file.found.lists
    order = ("refused", "loaded", "unchanged", "used", "skipped")
    order = order if file.theme else (*order[1:4], *["refused"] * bool(is_meant))  # type: ignore[assignment]
    line.outcome = next((each for each in order if each in outcomes), "")
    if not line.outcome:
        return
    line.action, line.theme = LOAD, file.theme
    line.note = " ".join(dict.fromkeys(e.note for e in found if e.outcome == line.outcome))
    line.added, line.known = sum(e.added for e in found), sum(e.known for e in found)
    line.campaigns = sorted({idtr for each in found for idtr in each.campaigns}) or line.campaigns
    line.datasets = sorted({pk for each in found for pk in each.datasets})
    line.warnings = [*dict.fromkeys(text for each in found for text in each.warnings)]
    said, home = file.found.campaigns or line.campaigns, file.home.idtr
    if file.theme and said and home is not None and home not in (*said, *line.campaigns):
        text = _("Its folder is that of campaign {campaign}, but the file's own IDTR was used.")
        line.warnings += [text.format(campaign=home)] * (line.campaigns == said)
