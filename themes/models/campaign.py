from urllib.parse import quote

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from geodesy import Region
from themes.doi import normalise_doi

MAX_IDTR = 2**31 - 1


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
    synthetic = models.BooleanField(_("synthetic data"), default=False)
    # Both follow from the first dataset, and fix the EPSG of every later one.
    region = models.CharField(
        _("region"), choices=[(each.value, each.value) for each in Region], blank=True
    )
    utm_epsg = models.PositiveIntegerField(_("UTM zone of the centre (EPSG)"), null=True)

    class Meta:
        ordering = ["idtr"]
        verbose_name = _("campaign")
        verbose_name_plural = _("campaigns")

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
        number = f"IDTR {self.idtr}"
        return number if self.name == number else f"{self.name} ({number})"

    @property
    def citation(self) -> str:
        author = self.client or self.contractor
        named = dict.fromkeys([author, self.title or self.name, f"IDTR {self.idtr}"])
        first, *rest = filter(None, named)
        parts = [f"{first} ({self.year})" if self.year else first, *rest]
        sentence = " ".join(f"{part.rstrip('.')}." for part in parts if part)
        return f"{sentence} {self.doi_url}".strip()

    @property
    def doi_url(self) -> str:
        try:
            doi = normalise_doi(self.doi)
        except ValueError:  # release 0.1.0 took any text
            return ""
        return f"https://doi.org/{quote(doi, safe='/:;()')}" if doi else ""
