from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.contrib.postgres.indexes import GinIndex
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.functions import Coalesce
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from geodesy.territory import territory
from themes.campaigns.licences import Licence, find_licence
from themes.doi import doi_url, normalise_doi
from themes.models.event import Actor, record
from themes.query.words import JsonTexts, Words
from themes.site import current_site

MAX_IDTR = 2**31 - 1
CITED_CREATORS = 5
SEARCHED_WORDS = Words(
    *("name", Coalesce("title", "name"), "abstract", "lineage", "client", "contractor", "doi"),
    *("igrf", "particularities", "project", "positioning", "data_types", "provider"),
    *map(JsonTexts, ("creators", "keywords")),
)


def region_choices() -> list[tuple[str, str]]:
    return [(each, each) for each in territory().region_names]


class Campaign(models.Model):
    """One survey or project. Its datasets may be of several themes."""

    idtr = models.PositiveIntegerField("IDTR", primary_key=True)
    name = models.CharField(_("name"))
    title = models.CharField(_("report title"), null=True, blank=True)
    year = models.PositiveSmallIntegerField(
        _("year"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1800), MaxValueValidator(2200)],
    )
    client = models.CharField(_("client"), blank=True)
    contractor = models.CharField(_("contractor"), blank=True)
    licence = models.CharField(_("licence"), blank=True)
    contact = models.CharField(_("contact"), blank=True)
    doi = models.CharField("DOI", blank=True)
    abstract = models.TextField(_("abstract"), blank=True, db_default="", default="")
    # `themes.campaigns.values` gives the lists their shape, and checks the dates.
    creators = models.JSONField(_("creators"), blank=True, db_default=[], default=list)
    keywords = models.JSONField(_("keywords"), blank=True, db_default=[], default=list)
    links = models.JSONField(_("related links"), blank=True, db_default=[], default=list)
    start_date = models.CharField(_("start of the work"), blank=True, db_default="", default="")
    end_date = models.CharField(_("end of the work"), blank=True, db_default="", default="")
    lineage = models.TextField(_("lineage"), blank=True, db_default="", default="")
    flight_height_m = models.FloatField(_("flight height (m)"), null=True, blank=True)
    line_spacing_m = models.FloatField(_("line spacing (m)"), null=True, blank=True)
    igrf = models.CharField(_("reference field (IGRF)"), blank=True, db_default="", default="")
    particularities = models.TextField(_("particularities"), blank=True, db_default="", default="")
    project = models.CharField(_("project"), blank=True, db_default="", default="")
    positioning = models.CharField(_("positioning method"), blank=True, db_default="", default="")
    data_types = models.CharField(_("data types"), blank=True, db_default="", default="")
    provider = models.CharField(_("metadata provider"), blank=True, db_default="", default="")
    provider_address = models.CharField(
        _("provider's address"), blank=True, db_default="", default=""
    )
    language = models.CharField(
        _("language of the description"), blank=True, db_default="", default=""
    )
    conformity = models.CharField(_("INSPIRE conformity"), blank=True, db_default="", default="")
    # Publishing keeps it, by `themes.campaigns.versions`.
    version = models.PositiveIntegerField(editable=False, db_default=0, default=0)
    synthetic = models.BooleanField(_("synthetic data"), default=False)
    # Both follow from the first dataset, and fix the EPSG of every later one.
    region = models.CharField(_("region"), choices=region_choices, blank=True)
    utm_epsg = models.PositiveIntegerField(_("UTM zone of the centre (EPSG)"), null=True)

    is_as_stored = True

    class Meta:
        ordering = ["idtr"]
        verbose_name = _("campaign")
        verbose_name_plural = _("campaigns")
        indexes = [GinIndex(SEARCHED_WORDS, name="campaign_words")]

    def __str__(self) -> str:
        return f"{self.idtr} {self.name}"

    def clean(self) -> None:
        try:
            self.doi = normalise_doi(self.doi)
        except ValueError as error:
            raise ValidationError({"doi": str(error)}) from None

    @property
    def label(self) -> str:
        """A campaign that was given no name is called by its number."""
        return self.name if self.lacks("name") else f"{self.name} (IDTR {self.idtr})"

    @property
    def citation(self) -> str:
        """Creators, year, title, number, version, publisher, and the DOI or else the address."""
        site, names = current_site(), [each["name"] for each in self.creators]
        author = "; ".join(names[:CITED_CREATORS]) + (" et al." if names[CITED_CREATORS:] else "")
        author = author or self.client or self.contractor
        named = dict.fromkeys([author, self.title or self.name, f"IDTR {self.idtr}"])
        first, *rest = filter(None, named)
        parts = [f"{first} ({self.year})" if self.year else first, *rest]
        version = gettext("Version {number}").format(number=self.version) if self.version else ""
        parts += [version, site.publisher_name]
        sentence = " ".join(f"{part.rstrip('.')}." for part in parts if part)
        page = site.address and site.url(f"/campaigns/{self.idtr}/")
        return f"{sentence} {self.doi_url or page}".strip()

    @property
    def doi_url(self) -> str:
        try:
            return doi_url(normalise_doi(self.doi))
        except ValueError:  # release 0.1.0 took any text
            return ""

    @property
    def listed_licence(self) -> Licence | None:
        return find_licence(self.licence)

    @property
    def licence_uri(self) -> str:
        return self.listed_licence.uri if self.listed_licence else ""

    def lacks(self, attribute: str) -> bool:
        return getattr(self, attribute) in (None, "", [], {}, False, f"IDTR {self.idtr}")

    def changes_by(self, values: Mapping[str, Any]) -> dict[str, list[Any]]:
        """The old and the new value of each attribute that would change."""
        typed = {name: self.typed(name, value) for name, value in values.items()}
        pairs = {name: [getattr(self, name), value] for name, value in typed.items()}
        return {name: [old, new] for name, (old, new) in pairs.items() if old != new}

    def change(
        self,
        values: Mapping[str, Any],
        actor: Actor,
        *,
        at: datetime | None = None,
        dataset: Any = None,
    ) -> None:
        """The history keeps the old values, from which `as_of` shows the campaign as it was."""
        if not (changes := self.changes_by(values)):
            return
        for name, (_old, new) in changes.items():
            setattr(self, name, new)
        self.save(update_fields=list(changes))
        at = at or timezone.now()
        self.datasets.update(updated_at=at)  # their records show the campaign's name
        record(actor, "campaign", campaign=self, dataset=dataset, at=at, changes=changes)

    def show_as(self, values: Mapping[str, Any]) -> None:
        """For this instance alone: the fields that it once had, or will have."""
        for name, value in values.items():
            setattr(self, name, self.typed(name, value))
            self.is_as_stored = False

    @classmethod
    def typed(cls, attribute: str, stored: Any) -> Any:
        """A value that has been through JSON."""
        field: Any = cls._meta.get_field(attribute)
        return field.to_python(stored)
