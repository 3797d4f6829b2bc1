import hashlib
import time
import uuid
from collections.abc import Iterator
from datetime import date, datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import shapely
from django.conf import settings
from django.contrib.gis.db import models
from django.core.serializers.json import DjangoJSONEncoder
from django.db import transaction
from django.db.models import Exists, OuterRef, Q
from django.dispatch import Signal
from django.forms import model_to_dict
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from themes import locks
from themes.campaigns.versions import campaign_version
from themes.models.campaign import Campaign
from themes.models.event import CALENDAR, Actor, record
from themes.registry import all_themes
from themes.site import current_site

if TYPE_CHECKING:
    from themes.theme import Theme

PUBLISHING_LOCK = "publishing"  # held briefly, and after any other
RELEASE_CHECK_S = 1

released = Signal()  # with `dataset`, `at` and `actor`, as a version becomes the current one


def lacks_grid_warning() -> str:
    return gettext(
        "ED50 coordinates were converted by a Helmert transformation (EPSG:1632), up to 7 m off, "
        "because the NTv2 grid is not installed. Stored records are recomputed once an operator "
        "installs it with the command sigeof reference."
    )


def digitised_warning() -> str:
    return gettext(
        "These data include points that were digitised from a scanned map, not measured. "
        "They are no more accurate than that map."
    )


class Status(models.TextChoices):
    DRAFT = "draft", _("draft")
    PUBLISHED = "published", _("published")
    WITHDRAWN = "withdrawn", _("withdrawn")


class DatasetQuerySet(models.QuerySet["Dataset"]):
    def public(self) -> Self:
        """All that a visitor may see, earlier versions included."""
        release_due()
        return self.filter(_is_due(), is_released=True)

    def current(self, at: datetime | None = None) -> Self:
        """The version of each series that the map shows, or showed then and may still show."""
        lasting = Q(until=None) if at is None else Q(until=None) | Q(until__gt=at)
        return self.public().once_public(at, lasting)

    def once_public(self, by: datetime | None = None, *of_term: Q) -> Self:
        """Whatever became of them since."""
        terms = Term.objects.filter(*of_term, dataset=OuterRef("pk"))
        return self.filter(Exists(terms if by is None else terms.filter(since__lte=by)))

    def scheduled(self) -> Self:
        """Published, and waiting for their release date. In the order of release."""
        waiting = self.filter(status=Status.PUBLISHED, is_released=False)
        return waiting.order_by("release_date", "version", "id")

    def lean(self) -> Self:
        """With their campaign, and without what only the desk reads."""
        return self.select_related("campaign").defer("report", "options", "differences")


class Dataset(models.Model):
    """One ingest. Its records have the ids from `first_id` on, without gaps."""

    campaign = models.ForeignKey(
        Campaign, models.PROTECT, related_name="datasets", verbose_name=_("campaign")
    )
    theme_slug = models.CharField(_("theme"))
    status = models.CharField(_("status"), choices=Status, default=Status.DRAFT)
    release_date = models.DateField(
        _("release date"),
        null=True,
        blank=True,
        help_text=_("A published dataset stays hidden until this day."),
    )
    is_released = models.BooleanField(default=False, db_default=False)  # its day has come
    # What its pages still say once it is withdrawn. Empty where it left no trace.
    withdrawal = models.JSONField(default=dict, db_default={})
    series = models.UUIDField(default=uuid.uuid4)  # shared by all versions
    version = models.PositiveIntegerField(_("version"), default=1)
    replaces = models.ForeignKey(
        "self", models.SET_NULL, null=True, related_name="+", verbose_name=_("replaces")
    )
    note = models.TextField(_("note"), blank=True, db_default="")  # why this version was made
    differences = models.JSONField(default=dict, db_default={})  # from other versions, by id
    # These wait for the release. The defaults come from the files, and only name a new campaign.
    campaign_fields = models.JSONField(default=dict, db_default={}, encoder=DjangoJSONEncoder)
    campaign_defaults = models.JSONField(default=dict, db_default={})
    fingerprint = models.CharField(max_length=64, db_index=True)  # of the bytes and the options
    options = models.JSONField(default=dict)
    report = models.JSONField(default=dict)
    first_id = models.PositiveBigIntegerField()
    row_count = models.PositiveBigIntegerField(_("records"))
    extent = models.PolygonField(srid=4326, spatial_index=False)
    epsg = models.PositiveIntegerField(_("EPSG of the table coordinates"))
    lacks_grid = models.BooleanField(_("placed without the ED50 grid"), default=False)
    is_digitised = models.BooleanField(_("digitised"), default=False, db_default=False)
    lattices = models.JSONField(default=dict)  # by grid name, for datasets read from grid files
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.SET_NULL,
        null=True,
        related_name="+",
        verbose_name=_("uploaded by"),
    )
    created_at = models.DateTimeField(_("uploaded"), auto_now_add=True)
    updated_at = models.DateTimeField(auto_now=True)

    objects = DatasetQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        verbose_name = _("dataset")
        verbose_name_plural = _("datasets")
        indexes = [
            models.Index(
                fields=["release_date"],
                condition=Q(status=Status.PUBLISHED, is_released=False),
                name="dataset_scheduled",
            )
        ]
        constraints = [
            models.UniqueConstraint(fields=["series", "version"], name="dataset_version_unique"),
            models.CheckConstraint(
                condition=Q(status__in=Status.values), name="dataset_status_valid"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.pk}: {self.theme_slug}, {self.campaign_id} {self.campaign_name}"

    @property
    def theme(self) -> "Theme":
        return all_themes()[self.theme_slug]

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north."""
        return self.extent.extent

    @cached_property
    def hull(self) -> Any:
        """The extent for shapely: a box, or the line or point that it shrinks to."""
        west, south, east, north = self.bounds
        corners = [(west, south), (east, south), (east, north), (west, north)]
        return shapely.multipoints(corners).convex_hull

    @cached_property
    def stamp(self) -> str:
        """Changes with anything of its own or its campaign's that its records show."""
        campaign = (model_to_dict(self.campaign), self.campaign.version)
        state = (self.pk, self.updated_at, self.lacks_grid, campaign)
        return hashlib.sha256(f"{state!r}{current_site().stamp}".encode()).hexdigest()[:32]

    @property
    def warnings(self) -> list[str]:
        """What a user of these coordinates must be told."""
        found = []
        if self.is_digitised:
            found.append(digitised_warning())
        if self.lacks_grid:
            found.append(lacks_grid_warning())
        if self.campaign.synthetic:
            found.append(gettext("These data are synthetic. They describe no real place."))
        return found

    @property
    def campaign_name(self) -> str:
        """For the desk: the name that the campaign will have once this is released."""
        waiting = self.campaign_fields or self.campaign_defaults
        return str((self.waiting_fields() if waiting else {}).get("name", self.campaign.name))

    def waiting_fields(self) -> dict[str, Any]:
        """What its release gives the campaign."""
        defaults = {
            name: value
            for name, value in self.campaign_defaults.items()
            if self.campaign.lacks(name)
        }
        if defaults and self.campaign.datasets.once_public().exists():
            defaults = {}
        return dict(defaults | self.campaign_fields)

    def versions(self) -> DatasetQuerySet:
        return Dataset.objects.filter(series=self.series)

    def ancestors(self) -> Iterator["Dataset"]:
        """The version that it was made from, the one that that was made from, and so on."""
        versions = {each.pk: each for each in self.versions().lean()} if self.replaces_id else {}
        found = versions.get(self.replaces_id or 0)
        while found:
            yield found
            found = versions.get(found.replaces_id or 0)

    def embargo(self) -> date | None:
        """The day before which it may not be seen: its own, or that of what it was made from."""
        dates = []
        for each in (self, *self.ancestors()):
            if each.is_released:
                break
            dates.append(each.release_date)
        return next((each for each in dates if each and each > timezone.localdate()), None)

    @transaction.atomic
    def set_status(self, status: Status, actor: Actor = CALENDAR) -> None:
        """The bare step. `ingest.publishing.service` shows its effect first, and records it."""
        locks.hold(PUBLISHING_LOCK)
        now = timezone.now()
        self.status, self.is_released = status, False
        if status == Status.PUBLISHED and (self.release_date or date.min) <= timezone.localdate():
            self.release(now, actor, takes_over=True)
            return
        if self.terms.filter(until=None).update(until=now):
            self._number_campaign()
        self.save(update_fields=["status", "release_date", "is_released", "updated_at"])

    def release(self, at: datetime, actor: Actor = CALENDAR, *, takes_over: bool = False) -> None:
        """Unless it `takes_over`, a later version that is current stays so."""
        current = Term.objects.filter(dataset__series=self.series, until=None)
        if not takes_over and current.filter(dataset__version__gt=self.version).exists():
            self.terms.create(since=at, until=at)
        else:
            self._hand_over_campaign_fields(at, actor)
            released.send(Dataset, dataset=self, at=at, actor=actor)
            if not current.filter(dataset=self).exists():
                current.update(until=at)
                self.terms.create(since=at)
                self._number_campaign()
        self.is_released, self.withdrawal = True, {}
        self.save(
            update_fields=[
                *("status", "release_date", "is_released", "withdrawal", "updated_at"),
                *("campaign_fields", "campaign_defaults"),
            ]
        )

    def _number_campaign(self) -> None:
        terms = Term.objects.filter(dataset__campaign=self.campaign_id)
        self.campaign.version = campaign_version(terms.values_list("dataset", "since", "until"))
        self.campaign.save(update_fields=["version"])

    def _hand_over_campaign_fields(self, at: datetime, actor: Actor) -> None:
        self.campaign.refresh_from_db()
        waiting = self.waiting_fields()
        self.campaign.change(waiting, actor, at=at, dataset=self)
        # Rows that only repeated the default were left empty. If it lost, they need it back.
        for field in self.theme.stored_fields:
            default = self.campaign_defaults.get(field.campaign_attribute)
            if default and default != getattr(self.campaign, field.campaign_attribute):
                own = Q(id__range=(self.first_id, self.first_id + self.row_count - 1))
                rows = self.theme.model.objects.filter(own, **{field.column: None})
                rows.update(**{field.column: default})
        self.campaign_fields, self.campaign_defaults = {}, {}


class Term(models.Model):
    """A time during which a dataset was the current version. `as_of` is answered from these."""

    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="terms")
    since = models.DateTimeField()
    until = models.DateTimeField(null=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.dataset_id}: {self.since} to {self.until}"


def start_of(day: date) -> datetime:
    return timezone.make_aware(datetime.combine(day, datetime.min.time()))


def _is_due() -> Q:
    released = Q(release_date=None) | Q(release_date__lte=timezone.localdate())
    return released & Q(status=Status.PUBLISHED)


_last_check: dict[date, float] = {}


def release_due(*, always: bool = False) -> None:
    """Release what was waiting for today. The first reader does it, so no worker can be late."""
    today, now_s = timezone.localdate(), time.monotonic()
    if not always and today in _last_check and now_s - _last_check[today] < RELEASE_CHECK_S:
        return
    due = Dataset.objects.scheduled().filter(_is_due())
    if due.exists():
        with transaction.atomic():
            locks.hold(PUBLISHING_LOCK)
            for each in due.lean():
                at = max(start_of(each.release_date or today), each.updated_at)
                record(CALENDAR, "release", dataset=each, at=at)
                each.release(at)
    transaction.on_commit(lambda: _last_check.update({today: now_s}))
