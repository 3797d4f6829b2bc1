"""Who may use each route. A route that is not listed here fails the walk."""

import re
from enum import Enum, auto

from django.urls import URLResolver, get_resolver


class Access(Enum):
    OPEN = auto()  # anyone; it shows nothing of the archive
    PUBLISHED = auto()  # anyone; it shows published data
    EXPORT = auto()  # whoever holds the id, while the data are published
    LINK = auto()  # whoever holds the key of that private link
    UPLOADERS = auto()  # depositors and curators
    CURATORS = auto()  # and a depositor at most for a dataset of their own
    OWNER = auto()  # the curator who started the job, and administrators
    ADMINISTRATORS = auto()
    NOBODY = auto()


THEME = "api/v1/themes/<slug>/"
CAMPAIGN = "api/v1/campaigns/<idtr>/"
COLLECTION = "ogc/collections/<slug>"
PREVIEW = "admin/preview/<dataset_id>/"
RECORD = "records/<record_id>/"


def _under(prefix, *routes):
    return [prefix + each for each in routes]


def _model_pages(prefix):
    return [prefix, *_under(f"{prefix}<object_id>/", "", "history/", "change/")]


def _adding_and_deleting(prefix):
    return _under(prefix, "add/", "<object_id>/delete/")


_PEOPLE = _under("admin/", "auth/user/", "auth/group/", "authtoken/tokenproxy/")
_ROUTES = {
    Access.OPEN: [
        *("healthz", "jsi18n/", "i18n/setlang/", "section/", "admin/login/"),
        *_under("map/", "position/", "sheets/", "areas/", "outline/"),
        *_under("site/", "logo", "colours.css", "legal/", "accessibility/"),
        *("shared/", "robots.txt"),
        *_under("ogc/records/", "", "api", "api.html", "conformance"),
        *_under("api/v1/", "", "schema/", "docs/", "themes/", "tools/", "tools/<slug>/"),
        THEME + RECORD + "trial/",  # it takes only POST; tests/themes/interpretation asks it
        *_under("api/v1/", "themes/<slug>/", "exports/", "dossiers/", "gravity/model/"),
        "api/v1/gravity/model.<suffix>",
        *_under("ogc/", "", "api", "api.html", "conformance"),
        *_under(COLLECTION, "/schema", "/queryables", "/feature-schema"),
    ],
    Access.PUBLISHED: [
        *("", "campaigns/", "campaigns/<idtr>/", "themes/<slug>/<record_id>/"),
        *_under("map/", "search/", "<slug>/scale/", "<slug>/table/"),
        *_under("map/", "archive/", "<slug>/followed/"),
        "themes/<slug>/<record_id>/readings.csv",
        *_under("tiles/<slug>/<z>/<x>/<y>", ".mvt", ".f32", ".png"),
        *("wms", "wms/"),
        *_under("api/v1/", "counts/", "campaigns/", "campaigns/<idtr>/", "gravity/profile/"),
        *_under("api/v1/subsurface/", "section/", "section.<suffix>", "slice.tif", "slice.png"),
        CAMPAIGN + "documents/<document_id>/",
        *_under("api/v1/sheets/<label>/", "", "map.pdf", "images.zip"),
        *_under(THEME, "count/", "citation/", "records/", "download.<suffix>"),
        *_under(THEME, "download.tif", "download.nc"),
        *_under(THEME + RECORD, "", "files/<file_id>/", "<name>/", "linked/<name>/"),
        *_under(THEME + RECORD, "models/<model_id>/", "models/<model_id>.csv"),
        *_under("campaigns/<idtr>/", "iso19139.xml", "datacite.xml"),
        *_under("campaigns/<idtr>/citation.", "bib", "ris", "json"),
        *_under("catalogue/iso/", "", "services/", "services/<service>.xml", "themes/<slug>.xml"),
        *("catalogue/dcat.rdf", "catalogue/dcat.ttl", "sitemap.xml", "ogc/records/collections"),
        *_under("ogc/records/collections/campaigns", "", "/items", "/items/<idtr>"),
        *("ogc/collections", *_under(COLLECTION, "", "/items", "/items/<record_id>")),
    ],
    Access.EXPORT: _under("api/v1/exports/<id>/", "", "file/"),
    Access.LINK: [
        *_under("shared/<link_id>/", "", "preview/", "download.<suffix>"),
        *_under(f"shared/<link_id>/preview/{RECORD}", "", "files/<file_id>/", "<name>/"),
    ],
    Access.UPLOADERS: [
        *_under("admin/", "", "upload/", "token/", "logout/", "history/", "submissions/"),
        *_under("admin/", "password_change/", "password_change/done/", "jsi18n/", "jobs/job/"),
        *_under("admin/", "<app_label>/", "themes/dataset/"),
        *_under("api/v1/", "ingests/", "submissions/"),
    ],
    Access.CURATORS: [
        *_under("admin/", "tools/", "tools/<slug>/", "publish/", "import/", "metadata/"),
        "admin/digitise/",
        *_under("admin/digitise/<scan_id>/", "", "tile/", "work.json", "placing/", "trace/"),
        *_under("admin/digitise/<scan_id>/", "check/", "points/"),
        *_under("admin/", "<url>", "r/<content_type_id>/<object_id>/"),
        *_under(
            "admin/", "submissions/<dataset_id>/", "links/<dataset_id>/", "usage/", "usage.csv"
        ),
        *_under(PREVIEW, "", "report.csv", "sources/<file_id>/", "edit/"),
        *_under(PREVIEW + RECORD, "", "edit/", "files/<file_id>/", "<name>/"),
        *_model_pages("admin/themes/campaign/"),
        *_adding_and_deleting("admin/themes/campaign/"),
        *_under("admin/themes/dataset/<object_id>/", "", "history/", "change/"),
        "admin/themes/dataset/<object_id>/delete/",
        *_under("admin/", "interpret/", "models/", "models/act/", "models/<model_id>/"),
        "api/v1/models/",
        "api/v1/history/",
        *_under("api/v1/datasets/<dataset_id>/", "publish/", "withdraw/", "submit/", "return/"),
        *_under(CAMPAIGN, "describe/", "documents/", "documents/<document_id>/act/"),
        *_under("admin/documents/<idtr>/", "", "<document_id>/"),
        *_under("admin/dois/", "", "<idtr>/"),
    ],
    Access.OWNER: [
        *_under("admin/work/<job_id>/", "", "again/", "report.csv", "draft/", "change/"),
        *_under("admin/work/<job_id>/", "import/", "account.csv"),
        *_under("admin/jobs/job/<object_id>/", "", "history/", "change/"),
        *_under("api/v1/jobs/<id>/", "", "files/<name>"),
    ],
    Access.ADMINISTRATORS: [
        *(route for each in _PEOPLE for route in _model_pages(each) + _adding_and_deleting(each)),
        *_under("admin/", "auth/user/<id>/password/", "depositors/"),
    ],
    Access.NOBODY: [
        *("admin/autocomplete/", "admin/themes/dataset/add/"),
        *_adding_and_deleting("admin/jobs/job/"),
    ],
}
ACCESS = {route: access for access, routes in _ROUTES.items() for route in routes}


def configured_routes(patterns=None, prefix=""):
    """Every route of the URL configuration, with each parameter as <name>."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + re.sub(r"\(\?P(<\w+>).*?\)", r"\1", str(each.pattern)).strip("^$")
        if isinstance(each, URLResolver):
            yield from configured_routes(each.url_patterns, route)
        else:
            yield re.sub(r"<\w+:", "<", route)
