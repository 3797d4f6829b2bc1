"""What an act of publishing changes for visitors, now and on each release date to come."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Any, Self

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from themes.history import campaign_change_lines
from themes.versions.differences import Differences

CAUTIONS = {
    "loses-records": gettext_noop("Records that visitors can see now will go: {count}."),
    "lifts-embargo": gettext_noop("These data were to stay hidden until {date}."),
    "changes-campaign": gettext_noop("Campaign {campaign} is public, and its description changes."),
    "revives": gettext_noop("Version {version} was replaced or withdrawn, and comes back."),
    "undoes": gettext_noop(
        "This was not made from version {version}, which is public: its corrections are undone."
    ),
    "displaces-models": gettext_noop(
        "Records whose delivered model stops being the preferred one: {count}."
    ),
    "from-withdrawn": gettext_noop("It keeps records of version {version}, which was withdrawn."),
    "leaves-versions": gettext_noop(
        "Earlier versions stay off the map, but still answer old links: {versions}."
    ),
    "duplicate": gettext_noop("The same data are in dataset {datasets}, and would show twice."),
}


@dataclass
class Step:
    """What changes at one moment. Datasets are given by their version numbers."""

    date: str | None  # None is now
    shown: int | None = None  # on the map, in lists and in downloads
    hidden: int | None = None
    differences: Differences = field(default_factory=Differences)
    reachable: list[int] = field(default_factory=list)  # as earlier versions, by `dataset=`
    unreachable: list[int] = field(default_factory=list)
    campaign_is_public: bool | None = None  # None where that does not change
    campaign_changes: dict[str, list[Any]] = field(default_factory=dict)
    documents_shown: list[str] = field(default_factory=list)  # by name
    documents_hidden: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        return self != Step(self.date)

    def lines(self) -> Iterator[str]:
        if self.shown and self.hidden:
            yield _("Version {new} takes the place of version {old}.").format(
                new=self.shown, old=self.hidden
            )
        elif self.shown:
            yield _("Version {version} becomes visible.").format(version=self.shown)
        elif self.hidden:
            yield _("Version {version} is hidden, and no other takes its place.").format(
                version=self.hidden
            )
        if self.shown or self.hidden:
            yield str(self.differences)
        for version in self.reachable:
            yield _("Version {version} can be reached as an earlier one.").format(version=version)
        for version in self.unreachable:
            yield _("Version {version} can no longer be reached.").format(version=version)
        if self.campaign_is_public is not None:
            enters = _("The campaign enters the catalogue.")
            yield enters if self.campaign_is_public else _("The campaign leaves the catalogue.")
        yield from campaign_change_lines(self.campaign_changes)
        if names := ", ".join(self.documents_shown):
            yield _("Documents that become visible: {names}.").format(names=names)
        if names := ", ".join(self.documents_hidden):
            yield _("Documents that are hidden: {names}.").format(names=names)


@dataclass
class Effect:
    action: str
    dataset: int | None  # None in the dry run of an upload
    version: int
    campaign: int
    status: str = ""
    release_date: str | None = None
    is_done: bool = False
    steps: list[Step] = field(default_factory=list)
    risks: dict[str, dict[str, Any]] = field(default_factory=dict)  # what fills in CAUTIONS

    @property
    def cautions(self) -> dict[str, str]:
        """The desk asks for a tick for each. Commands and routes warn."""
        return {code: _(CAUTIONS[code]).format(**values) for code, values in self.risks.items()}

    @property
    def own_step(self) -> Step:
        """That in which this version is shown, or else hidden."""
        shown = (each for each in self.steps if each.shown == self.version)
        hidden = (each for each in self.steps if each.hidden == self.version)
        return next(shown, None) or next(hidden, Step(None))

    def lines(self) -> list[str]:
        found = [
            " ".join(
                [_("On {date}:").format(date=each.date) if each.date else _("Now:"), *each.lines()]
            )
            for each in self.steps
        ]
        return found or [_("Nothing changes for visitors.")]

    def warning_lines(self) -> list[str]:
        return [_("Warning: {text}").format(text=each) for each in self.cautions.values()]

    def to_json(self) -> dict[str, Any]:
        own = self.own_step
        summary = {name: getattr(own.differences, name) for name in ("added", "changed", "removed")}
        summary |= {"campaign_changes": own.campaign_changes, "text": self.lines()}
        return asdict(self) | summary | {"warnings": list(self.cautions.values())}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        own = {name: stored[name] for name in cls.__dataclass_fields__}
        own["steps"] = [
            Step(**each | {"differences": Differences.from_json(each["differences"])})
            for each in stored["steps"]
        ]
        return cls(**own)
