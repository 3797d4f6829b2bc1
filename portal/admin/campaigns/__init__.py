"""A campaign's metadata on the desk."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import IntegerField, QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalogue.dois.wording import problem_of
from catalogue.models import Doi
from formats.errors import FormatError
from ingest.publishing.service import change_campaign, take_turn
from ingest.roles import visible_to
from ingest.typed_numbers import WholeNumberField
from portal.admin.campaigns.gaps import gap_list
from portal.admin.campaigns.inputs import INPUTS, DescribedField
from portal.admin.history import WithHistory
from themes.campaigns.description import require_order
from themes.history import (
    Actor,
    StaleError,
    campaign_change_lines,
    last_event_id,
    record,
    refuse_if_stale,
)
from themes.models import Campaign, Dataset
from themes.query.selection import digest


class CampaignForm(forms.ModelForm[Campaign]):
    """A public campaign changes only once its changes have been shown and ticked."""

    seen = forms.IntegerField(required=False, initial=last_event_id, widget=forms.HiddenInput)
    shown = forms.CharField(required=False, widget=forms.HiddenInput)
    confirmed = forms.BooleanField(
        label=_("Show these changes to visitors"), required=False, widget=forms.HiddenInput
    )

    def changed_values(self) -> dict[str, Any]:
        names = (each for each in self.changed_data if each not in self.declared_fields)
        return {name: getattr(self.instance, name) for name in names}

    def clean_doi(self) -> str:
        typed: str = self.cleaned_data["doi"]
        managed = Doi.objects.filter(idtr=self.instance.pk) if "doi" in self.changed_data else ()
        if any(each.name in typed.lower() and not each.resolves for each in managed):
            message = gettext("This DOI does not resolve yet. The portal fills it in when it does.")
            raise forms.ValidationError(message)
        return typed

    def clean(self) -> None:
        super().clean()
        try:
            require_order(*(self.cleaned_data.get(n, "") for n in ("start_date", "end_date")))
        except FormatError as error:
            self.add_error("end_date", error.problems[0].message)

    def full_clean(self) -> None:
        super().full_clean()
        if not self.is_bound or self.errors or self.instance._state.adding:
            return
        take_turn()  # the admin saves in this same transaction
        try:
            refuse_if_stale(self.cleaned_data["seen"] or 0, self.instance.pk)
        except StaleError as stale:
            again = gettext("Open the page again, and repeat your changes.")
            self.add_error(None, forms.ValidationError([stale.message, *stale.lines, again]))
            return
        changes = Campaign.objects.get(pk=self.instance.pk).changes_by(self.changed_values())
        lines, mark = campaign_change_lines(changes), digest(changes)
        is_confirmed = self.cleaned_data["confirmed"] and self.cleaned_data["shown"] == mark
        if changes and self.instance.datasets.public().exists() and not is_confirmed:
            ask = gettext("This campaign is public. To change it, tick the box below and save.")
            self.add_error(None, forms.ValidationError([ask, *lines]))
            self.fields["confirmed"].widget = forms.CheckboxInput()
            data: Any = self.data
            self.data = data = data.copy()
            data["shown"], data["confirmed"] = mark, ""


class DatasetInline(admin.TabularInline[Dataset, Campaign]):
    model = Dataset
    fields = readonly_fields = ("theme_slug", "status", "release_date", "version", "row_count")
    show_change_link = True
    can_delete = False
    max_num = 0


@admin.register(Campaign)
class CampaignAdmin(WithHistory):
    form = CampaignForm
    list_display = ("idtr", "name", "year", "client", "licence", "region")
    list_display_links = ("idtr", "name")
    list_filter = ("region", "synthetic")
    search_fields = ("name__holds", "title__holds", "client__holds", "contractor__holds", "=idtr")
    inlines = (DatasetInline,)
    fieldsets = (
        (None, {"fields": ("seen", "shown", "confirmed")}),
        (
            None,
            {"fields": ("idtr", "name", "title", "year", "abstract", "keywords", "document_list")},
        ),
        (
            _("People and rights"),
            {
                "fields": (
                    "creators",
                    "client",
                    "contractor",
                    "contact",
                    "licence",
                    "doi",
                    "managed_doi",
                    "links",
                )
            },
        ),
        (
            _("The work"),
            {
                "fields": (
                    "start_date",
                    "end_date",
                    "lineage",
                    "particularities",
                    "region",
                    "synthetic",
                )
            },
        ),
        (_("Catalogues"), {"fields": ("still_lacks", "language", "conformity")}),
        (_("Airborne surveys"), {"fields": ("flight_height_m", "line_spacing_m", "igrf")}),
        (
            _("SEG-P1 header"),
            {"fields": ("project", "positioning", "data_types", "provider", "provider_address")},
        ),
    )

    @admin.display(description=_("Documents"))
    def document_list(self, campaign: Campaign) -> str:
        if campaign._state.adding:
            return "-"
        text = gettext("Add, publish or withdraw documents ({count})")
        address = reverse("desk:documents", args=[campaign.pk])
        return format_html(
            '<a href="{}">{}</a>', address, text.format(count=campaign.documents.count())
        )

    @admin.display(description=_("Still lacks"))
    def still_lacks(self, campaign: Campaign) -> str:
        return gap_list(campaign)

    @admin.display(description=_("DOI at DataCite"))
    def managed_doi(self, campaign: Campaign) -> str:
        if campaign._state.adding:
            return "-"
        doi = Doi.objects.filter(campaign=campaign).first()
        text = f"{doi.name}: {doi.get_state_display()}" if doi else gettext("Reserve a DOI")
        address = reverse("desk:doi", args=[campaign.pk])
        return format_html('<a href="{}">{}</a> {}', address, text, problem_of(doi) if doi else "")

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        if db_field.name in INPUTS:
            label = capfirst(db_field.verbose_name)
            return DescribedField(db_field.name, label=label, **INPUTS[db_field.name])
        if isinstance(db_field, IntegerField):
            options |= {"form_class": WholeNumberField, "widget": WholeNumberField.widget}
        return super().formfield_for_dbfield(db_field, request, **options)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Campaign]:
        return visible_to(request.user).campaigns

    def get_readonly_fields(self, request: HttpRequest, obj: Campaign | None = None) -> list[str]:
        """The stored coordinates depend on the region."""
        if obj is None:
            return ["still_lacks", "managed_doi", "document_list"]
        return [
            "still_lacks",
            "managed_doi",
            "document_list",
            "idtr",
            *(["region"] if obj.datasets.exists() else []),
        ]

    def save_model(self, request: HttpRequest, obj: Campaign, form: Any, change: bool) -> None:
        if change:
            change_campaign(obj, form.changed_values(), Actor.of(request))
        else:
            obj.save()
            record(Actor.of(request), "new-campaign", campaign=obj)

    def delete_model(self, request: HttpRequest, obj: Campaign) -> None:
        record(Actor.of(request), "delete-campaign", campaign=obj)
        obj.delete()

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Campaign]) -> None:
        for each in queryset:
            self.delete_model(request, each)
