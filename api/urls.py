from django.urls import URLPattern, URLResolver, include, path
from django.views.generic import TemplateView

from api import (
    campaigns,
    dossiers,
    downloads,
    earth_models,
    exports,
    grids,
    index,
    jobs,
    private_link,
    record,
    records,
    sheets,
    themes,
)
from api.curators import campaign_acts, ingests, publishing, submissions, tools
from geodesy.territory import territory
from themes.site import current_site

docs = TemplateView.as_view(template_name="api/docs.html")

MODEL = "records/<int:record_id>/models/<int:model_id>"

of_theme = [
    path("", themes.ThemeView.as_view(), name="theme"),
    path("count/", records.CountView.as_view(), name="count"),
    path("citation/", downloads.CitationView.as_view(), name="citation"),
    path("records/", records.RecordsView.as_view(), name="records"),
    path("records/<int:record_id>/", record.RecordView.as_view(), name="record"),
    path(
        "records/<int:record_id>/files/<int:file_id>/",
        record.RecordFileView.as_view(),
        name="record-file",
    ),
    path("records/<int:record_id>/linked/<slug:name>/", record.LinkedFileView.as_view()),
    path(f"{MODEL}/", earth_models.ModelView.as_view(), name="model"),
    path(f"{MODEL}.csv", earth_models.ModelView.as_view(as_csv=True), name="model-csv"),
    path("records/<int:record_id>/trial/", earth_models.TrialView.as_view(), name="trial"),
    path("records/<int:record_id>/<slug:name>/", record.ResourceView.as_view(), name="resource"),
    *(
        path(f"download.{suffix}", grids.GridView.as_view(), {"suffix": suffix})
        for suffix in grids.MEDIA_TYPES
    ),
    path("download.<str:suffix>", downloads.DownloadView.as_view(), name="download"),
]

sheet_maps = [
    path("sheets/<str:label>/", sheets.SheetView.as_view(), name="sheet"),
    path("sheets/<str:label>/map.pdf", sheets.SheetMapView.as_view(), name="sheet-map"),
    path("sheets/<str:label>/images.zip", sheets.SheetImagesView.as_view(), name="sheet-images"),
]

of_campaign = [
    path("", campaigns.CampaignView.as_view(), name="campaign"),
    path("describe/", campaign_acts.DescribeView.as_view(), name="describe"),
    path("documents/", campaign_acts.DocumentsView.as_view(), name="documents"),
    path("documents/<int:document_id>/", campaigns.DocumentView.as_view(), name="document"),
    path(
        "documents/<int:document_id>/act/",
        campaign_acts.DocumentActView.as_view(),
        name="document-act",
    ),
]

version_1: list[URLPattern | URLResolver] = [
    path("", index.IndexView.as_view(), name="index"),
    path("schema/", index.SchemaView.as_view(), name="schema"),
    path(
        "docs/", docs, {"title": f"{current_site().name} API", "schema": "api:schema"}, name="docs"
    ),
    path("themes/", themes.ThemesView.as_view(), name="themes"),
    path("themes/<slug:slug>/", include(of_theme)),
    path("counts/", records.CountsView.as_view(), name="counts"),
    path("ingests/", ingests.IngestsView.as_view(), name="ingests"),
    path("models/", earth_models.ModelActsView.as_view(), name="model-acts"),
    path("datasets/<int:dataset_id>/publish/", publishing.PublishView.as_view(), name="publish"),
    path("datasets/<int:dataset_id>/withdraw/", publishing.WithdrawView.as_view(), name="withdraw"),
    path("datasets/<int:dataset_id>/submit/", submissions.SubmitView.as_view(), name="submit"),
    path("datasets/<int:dataset_id>/return/", submissions.ReturnView.as_view(), name="return"),
    path("submissions/", submissions.SubmissionsView.as_view(), name="submissions"),
    path("history/", publishing.HistoryView.as_view(), name="history"),
    path("tools/", tools.ToolsView.as_view(), name="tools"),
    path("tools/<slug:slug>/", tools.ToolView.as_view(), name="tool"),
    path("jobs/<uuid:id>/files/<path:name>", tools.JobFileView.as_view(), name="job-file"),
    path("gravity/", include("api.gravity.urls")),
    path("subsurface/", include("api.subsurface.urls")),
    path("campaigns/", campaigns.CampaignsView.as_view(), name="campaigns"),
    path("campaigns/<int:idtr>/", include(of_campaign)),
    *(sheet_maps if territory().is_spain else ()),
    path("exports/", exports.ExportsView.as_view(), name="exports"),
    path("exports/<uuid:id>/", exports.ExportView.as_view(), name="export"),
    path("exports/<uuid:id>/file/", exports.ExportFileView.as_view(), name="export-file"),
    path("dossiers/", dossiers.DossiersView.as_view(), name="dossiers"),
    path("jobs/<uuid:id>/", jobs.JobView.as_view(), name="job"),
]

urlpatterns = [
    path("api/v1/", include((version_1, "api"))),
    path(
        "shared/<uuid:link_id>/download.<str:suffix>",
        private_link.SharedDownloadView.as_view(),
        name="shared-download",
    ),
    path("ogc/records/", include("api.ogc.records.urls")),
    path("ogc/", include("api.ogc.urls")),
]
