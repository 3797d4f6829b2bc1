"""Random sequences of a curator's acts, against a plain model of what visitors should see."""

import random
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta

import pytest
from django.utils import timezone

from ingest.publishing import service
from tests.archive import records, run_ingest
from themes.history import Actor
from themes.interpretation import Earth, Provenance, publishing, query, storing
from themes.models import Dataset
from themes.query.catalogue import public_campaigns
from themes.query.filters import select
from themes.registry import all_themes

pytestmark = pytest.mark.django_db

ACTOR, VES = Actor("ana", "desk"), all_themes()["ves"]
ACTS = "ingest replace amend amend publish publish publish embargo withdraw delete interpret wait"
STEPS = 45


@dataclass
class Version:
    pk: int
    series: int
    soundings: dict[str, int]  # the last reading of each, by name
    ids: dict[str, int]
    parent: "Version | None"
    name: str  # for the campaign
    day: date | None
    status: str = "draft"
    is_released: bool = False
    was_public: bool = False


@dataclass
class Model:
    """One campaign, with a few series of versions."""

    versions: list[Version] = field(default_factory=list)
    current: dict[int, Version] = field(default_factory=dict)
    name: str = "IDTR 1"

    def embargo(self, version):
        while version and not version.is_released:
            if version.day and version.day > timezone.localdate():
                return version.day
            version = version.parent
        return None

    def publish(self, version, day):
        version.status, version.day = "published", day
        if day and day > timezone.localdate():
            self.hide(version)
        else:
            self.release(version, takes_over=True)

    def hide(self, version):
        version.is_released = False
        if self.current.get(version.series) is version:
            del self.current[version.series]

    def release(self, version, takes_over):
        version.is_released = version.was_public = True
        if takes_over or self.current.get(version.series, version).pk <= version.pk:
            self.current[version.series] = version
            self.name, version.name = version.name or self.name, ""

    def seen(self):
        soundings = {n: r for each in self.current.values() for n, r in each.soundings.items()}
        reachable = {each.pk for each in self.versions if each.is_released}
        return soundings, reachable, self.name if self.current else None


def soundings_seen(**filters):
    return {
        each.values["NOMBRE"]: int(each.measurements.tables["readings"][-1].values[-1])
        for each in records("ves", **filters)
    }


def seen():
    campaign = public_campaigns().first()
    every = ",".join(map(str, [0, *Dataset.objects.values_list("pk", flat=True)]))
    reachable = {each.pk for each in select(VES, [("dataset", every)]).datasets}
    return soundings_seen(), reachable, campaign and campaign.name


def models_seen():
    return {each.model_id for each in query.models_of(select(VES))}


def difference(before, after):
    changed = [name for name in before.keys() & after.keys() if before[name] != after[name]]
    return len(after.keys() - before.keys()), len(changed), len(before.keys() - after.keys())


def told(step):
    return step.differences.added, step.differences.changed, step.differences.removed


class Curator:
    def __init__(self, seed, clock):
        self.random, self.clock = random.Random(seed), clock
        self.model, self.count = Model(), 0
        self.promised = {}  # by series: the steps to come, as last shown
        self.past = []

    def any(self, *statuses):
        found = [each for each in self.model.versions if each.status in statuses]
        return self.random.choice(found[-4:]) if found else None

    def ingest(self):
        if len({each.series for each in self.model.versions}) < 2:
            self.deliver(None, {}, self.count, 3)

    def replace(self):
        if base := self.any("draft", "published", "withdrawn"):
            self.deliver(base, {}, base.series, 3, replaces=base.pk)

    def amend(self):
        if not (asked := self.any("draft", "published", "withdrawn")):
            return
        current = self.model.current.get(asked.series, asked)
        base = current if asked.status != "draft" and current.pk > asked.pk else asked
        kept, gone = dict(base.soundings), self.random.choice(sorted(base.soundings))
        remove = (base.ids[gone],) if self.random.random() < 0.4 else ()
        if remove:
            del kept[gone]
        self.deliver(base, kept, base.series, 1, gone, amends=asked.pk, remove=remove)

    def deliver(self, base, kept, series, count, but="", **options):
        names = [f"S{series}-{n}" for n in range(5) if f"S{series}-{n}" != but]
        given = dict.fromkeys(self.random.sample(names, count), self.count + 1)
        rows = [
            f"{name},{-3 - series / 100},{40 + int(name[-1]) / 100},{ab2},{rho}"
            for name, last in given.items()
            for ab2, rho in ((2, 100), (10, 80), (50, last))
        ]
        name = f"Name {self.count}" if self.random.random() < 0.3 else ""
        text = "\n".join(["NOMBRE,lon,lat,AB/2,Rho", *rows, ""])
        report = run_ingest("ves", text, publish=False, name=name, epsg=4326, **options)
        rows = VES.model.objects.filter(dataset=report.dataset)
        ids, name = dict(rows.values_list("nombre", "id")), name or (base.name if base else "")
        day = self.model.embargo(base)
        self.model.versions.append(
            Version(report.dataset, series, kept | given, ids, base, name, day)
        )

    def publish(self):
        if version := self.any("draft", "draft", "published", "withdrawn"):
            self.act(service.publish, version)
            self.model.publish(version, self.model.embargo(version) or version.day)

    def embargo(self):
        if version := self.any("draft", "published"):
            day = timezone.localdate() + timedelta(self.random.randint(1, 2))
            self.act(service.publish, version, release_date=day)
            self.model.publish(version, day)

    def withdraw(self):
        if version := self.any("published"):
            self.act(service.withdraw, version, reason="Wrong.")
            version.status = "withdrawn"
            self.model.hide(version)

    def act(self, do, version, **options):
        dataset, before = Dataset.objects.get(pk=version.pk), seen()
        shown = do(dataset, ACTOR, dry_run=True, **options)
        assert seen() == before
        assert do(dataset, ACTOR, **options).steps == shown.steps
        after, now = seen(), [each for each in shown.steps if not each.date]
        assert bool(now) == (before != after)
        for step in now:
            assert told(step) == difference(before[0], after[0])
            assert ("loses-records" in shown.cautions) >= (step.differences.removed > 0)
            if before[2] and after[2]:
                renamed = [before[2], after[2]] if before[2] != after[2] else None
                assert step.campaign_changes.get("name") == renamed
        self.promised[version.series] = {each.date: each for each in shown.steps if each.date}

    def delete(self):
        if version := self.any("draft"):
            service.delete_draft(Dataset.objects.get(pk=version.pk), ACTOR)
            self.model.versions.remove(version)
            for each in self.model.versions:
                each.parent = version.parent if each.parent is version else each.parent

    def interpret(self):
        if not (found := records("ves")):
            return
        before, earth = models_seen(), Earth.of_layers([100, self.count + 1], [5])
        (model,) = storing.attach(
            self.random.choice(found), [earth], Provenance("ves-inversion"), ACTOR
        )
        assert models_seen() == before
        if self.random.random() < 0.7:
            shown = publishing.publish([model.pk], ACTOR, dry_run=True)
            publishing.publish([model.pk], ACTOR)
            assert models_seen() - before == set(shown.appearing) == {model.pk}

    def wait(self):
        before = soundings_seen()
        self.clock.append(self.clock[-1] + timedelta(days=1))
        today = timezone.localdate()
        for each in self.model.versions:
            if each.status == "published" and not each.is_released and each.day <= today:
                self.model.release(each, takes_over=False)
        due = [told(each[str(today)]) for each in self.promised.values() if str(today) in each]
        assert difference(before, soundings_seen()) == tuple(
            map(sum, zip((0, 0, 0), *due, strict=True))
        )

    def check_the_past(self):
        for moment, versions in self.past:
            expected = {
                n: r for each in versions if each.is_released for n, r in each.soundings.items()
            }
            assert soundings_seen(as_of=moment.isoformat()) == expected
        for each in self.model.versions:
            now = self.model.current.get(each.series) if each.was_public else None
            expected = {n: now.soundings[n] for n in each.ids if now and n in now.soundings}
            assert soundings_seen(ids=",".join(map(str, each.ids.values()))) == expected


@pytest.mark.parametrize("seed", [1, 2])
def test_visitors_see_changes_only_by_publishing_and_as_the_effect_said(seed, monkeypatch):
    clock = [datetime(2030, 1, 1, 9, tzinfo=UTC)]
    monkeypatch.setattr(timezone, "now", lambda: clock[-1])
    curator = Curator(seed, clock)
    for count, act in enumerate(["ingest", *curator.random.choices(ACTS.split(), k=STEPS)]):
        curator.count, models = count, models_seen()
        clock.append(clock[-1] + timedelta(minutes=1))
        getattr(curator, act)()
        assert seen() == curator.model.seen(), (count, act)
        if act in ("ingest", "replace", "amend", "delete"):
            assert models_seen() == models, (count, act)
        curator.past.append((clock[-1], list(curator.model.current.values())))
    assert sum(each.was_public for each in curator.model.versions) >= 2
    curator.check_the_past()
