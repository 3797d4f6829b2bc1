"""One delivery of an import: checked without its bad files, split by campaign, and stored."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.source import Source
from geodesy import Region
from geodesy.territory import territory
from ingest.checking.checked import Checked
from ingest.checking.tables import Progress
from ingest.importing.account import SHOWN_WARNINGS, Line
from ingest.importing.campaigns import Facts
from ingest.importing.faults import explained, said
from ingest.importing.known import NEW, Known
from ingest.importing.listed import completed
from ingest.importing.parts import UNNAMED, Parts, file_in
from ingest.importing.planning import Delivery, scoped
from ingest.importing.tree import as_neighbours, stem_of
from ingest.options import IngestOptions
from ingest.publishing.service import publish
from ingest.report import Report
from ingest.service import reading, require_storable
from ingest.storing.dataset import Storing
from themes import locks
from themes.history import Actor
from themes.items import Item
from themes.models import Campaign, Dataset, Status
from themes.models.files import sha256_of
from themes.registry import all_themes
from themes.versions.lineage import Ids


@dataclass
class Run:
    """What the deliveries of a batch share, and what has come of them."""

    actor: Actor
    user: Any
    dry_run: bool
    publish: bool
    facts: dict[int, Facts]
    progress: Progress
    known: dict[tuple[str, int], Known] = field(default_factory=dict)
    lines: list[Line] = field(default_factory=list)
    datasets: list[dict[str, Any]] = field(default_factory=list)
    published: list[int] = field(default_factory=list)


class Loading:
    def __init__(self, delivery: Delivery, run: Run) -> None:
        self._delivery, self._run = delivery, run
        self._theme = all_themes()[delivery.theme]
        self._options = IngestOptions.from_json(delivery.options)
        self._sources = as_neighbours(delivery.paths)
        self._lines: dict[str, Line] = {}

    def load(self) -> None:
        self._try(self._delivery.own, self._delivery.offered)
        self._run.lines += self._lines.values()

    def _line(self, name: str) -> Line:
        return self._lines.setdefault(name, Line(name, theme=self._theme.slug))

    def _refuse(self, names: Iterable[str], note: str) -> None:
        for name in names:
            self._line(name).settle("refused", note)

    def _try(self, own: list[str], offered: list[str]) -> None:
        """Leave out the files that are at fault, until the rest can be stored."""
        while own:
            with explained(own[0]) as crash:
                problems = self._attempt(own, offered)
            if not crash.text and not problems:
                return None
            blamed: dict[str, list[Problem]] = defaultdict(list)
            for each in [] if crash.text else problems:
                blamed[self._owner_of(each.file, {*own, *offered})].append(each)
            general = blamed.pop("", [])
            if not blamed and len(own) == 1:
                return self._refuse(own, crash.text or said(general))
            if not blamed:
                self._try(own[: len(own) // 2], offered)
                return self._try(own[len(own) // 2 :], offered)
            for name, faults in blamed.items():
                self._refuse([name], said(faults))
            stems = {stem_of(n): n for n in blamed if n in own} if self._theme.native else {}
            for name in own:
                if name not in blamed and self._is_part_of(name, stems.get(stem_of(name))):
                    text = _("It belongs with {file}, which was refused.")
                    self._refuse([name], text.format(file=stems[stem_of(name)].partition("/")[2]))
            own, offered = (
                [each for each in names if self._line(each).outcome != "refused"]
                for names in (own, offered)
            )
        return None

    @staticmethod
    def _is_part_of(name: str, other: str | None) -> bool:
        return bool(other) and name.rpartition(".")[0] == str(other).rpartition(".")[0]

    def _owner_of(self, file: str, names: set[str]) -> str:
        owners = (name for name, parts in self._delivery.companions.items() if file in parts)
        return file_in(file, names) or next((each for each in owners if each in names), "")

    def _with_companions(self, names: Iterable[str]) -> list[Source]:
        all_ = (e for name in names for e in (name, *self._delivery.companions.get(name, ())))
        return [self._sources[each] for each in dict.fromkeys(all_) if each in self._sources]

    def _attempt(self, own: list[str], offered: list[str]) -> Sequence[Problem]:
        """Stores nothing unless it finds no fault."""
        delivery, report = self._delivery, Report(theme=self._theme.slug)
        options = scoped(self._options, delivery.file_options, [*own, *offered])
        region = options.region or (Region.WORLD.value if delivery.is_anywhere else "")
        asked = replace(options, region=region, name=delivery.grid_name)
        sources = self._with_companions([*own, *offered])
        how: Any = {"prepare": self._prepare, "keeps_declared": True}
        try:
            with reading(
                self._theme, sources, asked, None, report, self._run.progress, **how
            ) as read:
                checked, _originals, settled = read
                faults = [*report.errors, *([] if options.skip_bad_rows else report.bad_rows)]
                if faults or not report.count:
                    return faults or report.bad_rows
                self._distribute(
                    Parts(checked), own, replace(settled, name="", region=options.region)
                )
        except FormatError as error:
            return error.problems
        return []

    def _prepare(self, items: list[Item]) -> list[Item]:
        if self._delivery.records:
            return completed(self._theme, items, self._delivery.records, self._sources)
        return [each for each in items if each.source.name not in self._delivery.foreign]

    def _distribute(self, parts: Parts, own: list[str], options: IngestOptions) -> None:
        report, campaigns = parts.whole.report, self._campaigns(parts, options)
        order = np.argsort(campaigns, kind="stable")
        numbers, starts = np.unique(campaigns[order], return_index=True)
        for text in report.warnings:
            self._warn(text, own)
        for idtr, indexes in zip(numbers.tolist(), np.split(order, starts[1:]), strict=True):
            if idtr == UNNAMED:
                continue
            with explained(own[0]) as crash, locks.kept(f"import {idtr}"):
                self._store(parts, indexes, replace(options, campaign=idtr))
            if crash.text:
                self._refuse(self._files_of(parts, indexes), f"IDTR {idtr}: {crash.text}")
        left_out: dict[str, list[Problem]] = defaultdict(list)
        for each in report.bad_rows:
            left_out[file_in(each.file, self._sources)].append(each)
        for name in filter(None, left_out):
            self._line(name).warnings.append(
                _("Left out: {text}").format(text=said(left_out[name]))
            )
        for name, reason in report.skipped_files.items():
            if (file := file_in(name, own)) and file != name:
                self._line(file).warnings.append(f"{name.removeprefix(file).strip()} {reason}")
        for line in map(self._line, own):
            if not line.outcome:
                reason = report.skipped_files.get(line.file, "")
                outcome = (
                    "refused" if line.file in left_out or not self._theme.native else "skipped"
                )
                line.settle(outcome, reason or _("It belongs to no record."))

    def _campaigns(self, parts: Parts, options: IngestOptions) -> Ids:
        """Of each record: the one that was asked for, else its own, else that of its folder."""
        campaigns = parts.campaigns()
        if options.campaign is not None:
            return np.full(len(campaigns), options.campaign)
        homes, own = self._delivery.homes, self._delivery.own
        for number, name in enumerate(parts.files):
            home, rows = homes.get(name, homes[own[0]]), parts.file_numbers == number
            unnamed = rows & (campaigns == UNNAMED)
            if isinstance(home, int):
                campaigns[unnamed] = home
            elif unnamed.any():
                campaigns[rows] = UNNAMED
                some = _("Only some of its records have an IDTR.") * bool((rows & ~unnamed).any())
                self._refuse([name], f"{some} {home}".strip())
        return campaigns

    def _store(self, parts: Parts, indexes: Ids, options: IngestOptions) -> None:
        run, theme, idtr = self._run, self._theme, options.campaign
        assert idtr is not None
        known = run.known.setdefault((theme.slug, idtr), Known(theme, idtr))
        try:
            if theme.native:
                holders = known.holders_of_items(parts.whole, indexes)
            else:
                holders = known.holders_of_rows(parts.rows(indexes), parts.file_numbers[indexes])
        finally:
            if not run.dry_run:
                known.forget()
        new, report = indexes[holders == NEW], None
        if len(new):
            report = self._add(parts, new, options)
        if run.publish:
            self._publish_drafts(np.unique(holders).tolist())
        self._count(parts, indexes, holders, idtr, report)

    def _add(self, parts: Parts, indexes: Ids, options: IngestOptions) -> Report:
        run, part = self._run, parts.part(indexes)
        idtr = options.campaign
        assert idtr is not None
        facts = run.facts.get(idtr, Facts())
        if facts.folder_name and not part.said_of_campaign("name"):
            part.about_campaign["name"] = {facts.folder_name}
        was_public = Dataset.objects.filter(campaign=options.campaign).once_public().exists()
        fields = ({} if was_public else facts.defaults) | facts.fields
        options = replace(options, campaign_fields=fields)
        region = options.region or self._region(part, idtr, facts)
        options = replace(options, region=region, dry_run=run.dry_run, publish=run.publish)
        files = self._files_of(parts, indexes)
        if self._theme.native:
            files += [each.name for each in part.report.files if each.columns]
        originals = self._with_companions(files)
        self._refuse_second_reading(options, self._with_companions(self._files_of(parts, indexes)))
        require_storable(part, options)
        is_whole = len(indexes) == len(parts.file_numbers)
        mark = "" if is_whole else hashlib.sha256(indexes.tobytes()).hexdigest()
        Storing(part, originals, options, None, run.user, run.actor, mark).run(run.progress)
        report = part.report
        if report.outcome != "unchanged":
            about = {"theme": report.theme, "campaign": report.campaign, "count": report.count}
            run.datasets.append({"id": report.dataset, "status": report.status, **about})
        return report

    def _region(self, part: Checked, idtr: int, facts: Facts) -> str:
        stored = Campaign.objects.filter(pk=idtr).values_list("region", flat=True).first()
        found = territory().region_at(*part.footprint.centre)
        return (
            stored
            or facts.region
            or ("" if found or not part.placer.anywhere else Region.WORLD.value)
        )

    def _refuse_second_reading(self, options: IngestOptions, sources: list[Source]) -> None:
        """Under another CRS or unit, the same files would seem to hold other records."""
        earlier = Dataset.objects.filter(
            campaign=options.campaign,
            theme_slug=self._theme.slug,
            files__file__in=[self._checksums[each.name] for each in sources],
        ).exclude(status=Status.WITHDRAWN)
        for pk, stored, name, sha256 in earlier.values_list(
            "pk", "options", "files__name", "files__file"
        ):
            then = IngestOptions.from_json(stored).of_file(name).reading()
            same = (each.name for each in sources if self._checksums[each.name] == sha256)
            if any(options.of_file(each).reading() != then for each in same):
                message = _("Dataset {dataset} came from this file, read with other options.")
                remedy = _("Delete that draft, or give it a new version.")
                raise FormatError(Problem(message.format(dataset=pk), remedy))

    @cached_property
    def _checksums(self) -> dict[str, str]:
        return {name: sha256_of(each.path) for name, each in self._sources.items()}

    def _publish_drafts(self, holders: list[int]) -> None:
        """Those that an earlier run made of these very files, and nobody has revised."""
        run, own = self._run, set(self._checksums.values())
        for draft in Dataset.objects.filter(pk__in=holders, status=Status.DRAFT):
            is_ours = set(draft.files.values_list("file", flat=True)) <= own
            if is_ours and draft.versions().count() == 1 and draft.pk not in run.published:
                publish(draft, run.actor, dry_run=run.dry_run)
                run.published.append(draft.pk)

    def _files_of(self, parts: Parts, indexes: Ids) -> list[str]:
        names = [parts.files[each] for each in np.unique(parts.file_numbers[indexes])]
        if self._theme.native:
            items = (parts.whole.items[each].item for each in indexes)
            names += [each.source.name for item in items for each in item.files]
        return [each for each in dict.fromkeys(names) if each in self._sources]

    def _count(
        self, parts: Parts, indexes: Ids, holders: Ids, idtr: int, report: Report | None
    ) -> None:
        if report and report.outcome == "unchanged":
            holders = np.where(holders == NEW, report.dataset or NEW, holders)
        numbers, files = parts.file_numbers[indexes], self._files_of(parts, indexes)
        for number in np.unique(numbers):
            own = holders[numbers == number]
            # A well that has no document stems from its row in a table.
            if parts.files[number] not in self._sources:
                continue
            line = self._line(parts.files[number])
            line.added += int((own == NEW).sum())
            line.known += int((own != NEW).sum())
            line.datasets += [each for each in np.unique(own).tolist() if each > 0]
            line.datasets += [report.dataset] if report and report.dataset and NEW in own else []
            if line.outcome != "refused":
                line.outcome = "loaded" if line.added else "unchanged"
        tables = [e.name for e in parts.whole.report.files if e.columns and self._theme.native]
        for each in self._with_companions([*files, *tables]):
            line = self._line(each.name)
            line.outcome = line.outcome or "used"
            line.campaigns += [idtr]
        for text in report.warnings if report else ():
            if text not in parts.whole.report.warnings:
                self._warn(text, self._files_of(parts, indexes[holders == NEW])[:1])

    def _warn(self, text: str, others: list[str]) -> None:
        """A warning that names no file goes to the first of these."""
        name = file_in(text, self._sources)
        for line in map(self._line, [name] if name else others[:1]):
            own = text.removeprefix(name).lstrip(":, ")
            if own not in line.warnings and len(line.warnings) < SHOWN_WARNINGS:
                line.warnings.append(own)
