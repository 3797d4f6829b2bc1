"""Documents that come through the desk or the API. A worker reads their text."""

from typing import Any

from django import forms
from django.db import transaction
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from ingest.documents.service import Attached, add, add_sources
from ingest.tasks import read_documents
from ingest.uploads import FilesField, keep_uploads
from jobs.runner import enqueue
from themes.history import Actor
from themes.models import Campaign, Dataset, StoredFile


class DocumentsForm(forms.Form):
    file = FilesField(label=_("Files"), required=False)
    title = forms.CharField(label=_("Title, if there is one file"), required=False, max_length=500)
    sources_of = forms.IntegerField(required=False)  # a dataset, whose source files are meant

    def __init__(self, campaign: Campaign, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.campaign = campaign

    def clean_sources_of(self) -> Dataset | None:
        if (pk := self.cleaned_data["sources_of"]) is None:
            return None
        if dataset := self.campaign.datasets.filter(pk=pk).first():
            return dataset
        raise forms.ValidationError(gettext("There is no such dataset."))

    def clean(self) -> None:
        given = self.cleaned_data
        if self.errors:
            return
        if not (given["file"] or given["sources_of"]):
            self.add_error("file", gettext("Choose at least one file."))
        elif given["title"] and len(given["file"]) != 1:
            self.add_error("title", gettext("A title goes with one file."))

    def save(self, user: Any, actor: Actor, publish: bool = False) -> list[Attached]:
        """All or none. Raises FormatError."""
        given = self.cleaned_data
        uploads = keep_uploads(given["file"])
        files = [(StoredFile.objects.get(pk=each["sha256"]), each["name"]) for each in uploads]
        with transaction.atomic():
            added = [
                add(self.campaign, file, name, actor, publish, title=given["title"])
                for file, name in files
            ]
            if ids := [each.document.pk for each in added if each.is_new]:
                enqueue(read_documents, gettext("Read the text of documents"), {"ids": ids}, user)
            if given["sources_of"]:
                added += add_sources(given["sources_of"], actor, publish)
        return added
