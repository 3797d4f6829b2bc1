"""The desk's own pages, beside those that Django's admin makes for the models."""

from django.urls import path

from portal.admin import (
    earth_models,
    history,
    job_page,
    pages,
    preview,
    publishing,
    record_edit,
    token,
    tools,
    usage,
)
from portal.admin.campaigns import documents, dois, gaps
from portal.admin.depositing import accounts, private_links, submissions
from portal.admin.digitising import pages as scans
from portal.admin.digitising import services as digitising
from portal.admin.uploading import importing, upload

app_name = "desk"

RECORD = "preview/<int:dataset_id>/records/<int:record_id>/"
SCAN = "digitise/<int:scan_id>/"

urlpatterns = [
    path("upload/", upload.upload_page, name="upload"),
    path("import/", importing.import_page, name="import"),
    path("work/<uuid:job_id>/import/", importing.import_again, name="import-again"),
    path("work/<uuid:job_id>/account.csv", importing.account_file, name="account"),
    path("work/<uuid:job_id>/", job_page.job_page, name="job"),
    path("work/<uuid:job_id>/again/", upload.upload_again, name="again"),
    path("work/<uuid:job_id>/report.csv", job_page.report_file, name="report"),
    path("work/<uuid:job_id>/draft/", tools.save_as_draft, name="draft"),
    path("work/<uuid:job_id>/change/", tools.run_again, name="run-again"),
    path("tools/", tools.tool_list, name="tools"),
    path("tools/<slug:slug>/", tools.tool_page, name="tool"),
    path("digitise/", scans.scan_list, name="digitise"),
    path(SCAN, scans.scan_page, name="digitise-scan"),
    path(f"{SCAN}tile/", digitising.tile, name="digitise-tile"),
    path(f"{SCAN}work.json", digitising.work),
    path(f"{SCAN}placing/", digitising.placing),
    path(f"{SCAN}trace/", digitising.trace),
    path(f"{SCAN}check/", digitising.check),
    path(f"{SCAN}points/", digitising.points),
    path("publish/", publishing.confirm, name="publish"),
    path("depositors/", accounts.depositor_list, name="depositors"),
    path("submissions/", submissions.queue_page, name="submissions"),
    path("submissions/<int:dataset_id>/", submissions.act, name="submission"),
    path("links/<int:dataset_id>/", private_links.link_list, name="links"),
    path("metadata/", gaps.gaps_page, name="gaps"),
    path("usage/", usage.usage_page, name="usage"),
    path("usage.csv", usage.usage_file, name="usage-file"),
    path("history/", history.history_page, name="history"),
    path("interpret/", earth_models.interpret_page, name="interpret"),
    path("models/", earth_models.model_list, name="models"),
    path("models/act/", earth_models.act_page, name="models-act"),
    path("models/<int:model_id>/", earth_models.model_page, name="model"),
    # Django's "view on site" fails on a model whose key is a UUID, and no model here uses it.
    path("r/<path:content_type_id>/<path:object_id>/", pages.nowhere),
    path("documents/<int:idtr>/", documents.documents_page, name="documents"),
    path("documents/<int:idtr>/<int:document_id>/", documents.document, name="document"),
    path("dois/", dois.doi_list, name="dois"),
    path("dois/<int:idtr>/", dois.doi_page, name="doi"),
    path("token/", token.token_page, name="token"),
    path("preview/<int:dataset_id>/", preview.overview, name="preview"),
    path("preview/<int:dataset_id>/report.csv", preview.report_file, name="dataset-report"),
    path("preview/<int:dataset_id>/sources/<int:file_id>/", preview.source_file, name="source"),
    path("preview/<int:dataset_id>/edit/", record_edit.find_record, name="find-record"),
    path(f"{RECORD}edit/", record_edit.edit_record, name="edit-record"),
    path(RECORD, preview.record, name="record"),
    path(f"{RECORD}files/<int:file_id>/", preview.record_file),
    path(f"{RECORD}<slug:name>/", preview.resource),
]
