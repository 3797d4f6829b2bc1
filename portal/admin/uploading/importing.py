"""Importing an archive on the desk: first its plan, then the import that the plan shows."""

import uuid
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from formats.errors import FormatError
from ingest.importing.account import Account, outcome_labels
from ingest.importing.exposed import exposed_folder, exposed_root, suggestions
from ingest.importing.option_text import parse_options
from ingest.tasks import import_job
from ingest.uploads import FilesField, keep_uploads
from jobs.models import Job, State
from jobs.runner import enqueue
from portal.admin.pages import desk_page, job_or_404, publisher_view
from themes.history import Actor

SHOWN_FILES = 500
TABLES = ("campaigns", "plan")


class StepForm(forms.Form):
    campaigns = forms.FileField(
        label=gettext_lazy("Table of campaigns"),
        help_text=gettext_lazy("CSV or Excel, with IDTR, FOLDER, NAME and so on."),
        required=False,
    )
    plan = forms.FileField(
        label=gettext_lazy("Edited plan"),
        help_text=gettext_lazy("The table of an earlier check, with your changes."),
        required=False,
    )
    options = forms.CharField(
        label=gettext_lazy("Options for every file"),
        help_text=gettext_lazy("As on the command line, such as epsg=4326 skip-bad-rows."),
        required=False,
    )

    def clean_options(self) -> str:
        text: str = self.cleaned_data["options"]
        try:
            parse_options(text)
        except FormatError as error:
            raise forms.ValidationError(error.problems[0].message) from None
        return text

    def steering(self) -> list[Any]:
        return [self[name] for name in StepForm.base_fields]

    def said(self) -> dict[str, Any]:
        given = self.cleaned_data
        tables = {name: keep_uploads([given[name]]) for name in TABLES if given[name]}
        return tables | {"options": given["options"]}


class ImportForm(StepForm):
    file = FilesField(required=False)
    folder = forms.CharField(
        label=gettext_lazy("Or a folder on the server"),
        widget=forms.TextInput({"list": "exposed-folders", "autocomplete": "off"}),
        required=False,
    )

    def clean_folder(self) -> str:
        name: str = self.cleaned_data["folder"]
        try:
            if name:
                exposed_folder(name)
        except FormatError as error:
            raise forms.ValidationError(error.problems[0].message) from None
        return name

    def clean(self) -> None:
        given = self.cleaned_data
        if not self.errors and bool(given["file"]) == bool(given["folder"]):
            either = _("Give either files or a folder.")
            raise forms.ValidationError(either if exposed_root() else _("Give at least one file."))


@publisher_view
def import_page(request: HttpRequest) -> HttpResponse:
    form = ImportForm(request.POST, request.FILES) if request.method == "POST" else ImportForm()
    if not form.is_valid():
        return desk_page(
            request, "import", _("Import an archive"), form=form, folders=suggestions()
        )
    asked = {
        "files": keep_uploads(form.cleaned_data["file"]),
        "folder": form.cleaned_data["folder"],
    }
    return _queue(request, asked | {name: [] for name in TABLES} | form.said())


@publisher_view
@require_POST
def import_again(request: HttpRequest, job_id: uuid.UUID) -> HttpResponse:
    """What was changed is checked again first, whichever button was pressed."""
    job = job_or_404(request, job_id, task=import_job.name)
    form = StepForm(request.POST, request.FILES)
    if not form.is_valid():
        return account_page(request, job, form)
    asked = job.arguments | form.said()
    if "load" in request.POST and asked == job.arguments and _is_plan(job):
        how = {"dry_run": False, "publish": request.POST["load"] == "publish"}
        return _queue(request, asked, after=str(job.pk), **how)
    return _queue(request, asked)


def account_page(request: HttpRequest, job: Job, sent: StepForm | None = None) -> HttpResponse:
    context: dict[str, Any] = {
        "form": sent or StepForm(initial={"options": job.arguments["options"]})
    }
    if job.result:
        account, labels = Account.from_json(job.result), outcome_labels()
        groups = [
            (text, [each for each in account.files if each.outcome == key])
            for key, text in labels.items()
        ]
        context |= {
            "account": account,
            "summary": account.summary(advises=False),
            "groups": [
                {"label": text, "count": len(own), "files": own[:SHOWN_FILES]}
                for text, own in groups
                if own
            ],
        }
    kept = [each["name"] for name in TABLES for each in job.arguments[name]]
    return desk_page(
        request, "account", job.title, job=job, is_plan=_is_plan(job), kept=kept, **context
    )


@publisher_view
def account_file(request: HttpRequest, job_id: uuid.UUID) -> HttpResponse:
    job = job_or_404(request, job_id, task=import_job.name)
    if not job.result:
        raise Http404
    account = Account.from_json(job.result)
    response = HttpResponse(account.table(), content_type="text/csv; charset=utf-8")
    name = "plan.csv" if account.dry_run else "account.csv"
    response["Content-Disposition"] = content_disposition_header(True, name) or ""
    return response


def _is_plan(job: Job) -> bool:
    return job.state == State.DONE and job.arguments["dry_run"]


def _queue(request: HttpRequest, asked: dict[str, Any], **how: Any) -> HttpResponse:
    actor = Actor.of(request).to_json()
    asked = {**asked, "dry_run": True, "publish": False, "actor": actor, **how}
    title = _("Plan the import of {file}") if asked["dry_run"] else _("Import {file}")
    name = asked["files"][0]["name"] if asked["files"] else asked["folder"]
    job = enqueue(import_job, title.format(file=name), asked, request.user)
    return redirect("desk:job", job.pk)
