"""The part of the OpenAPI document that follows from the registry: literal paths for each theme."""

from typing import Any

from api import grids
from api.openapi import schemas
from api.openapi.schemas import (
    INTEGER,
    NUMBER,
    TEXT,
    Json,
    answer,
    array,
    nullable,
    object_of,
    path_parameter,
    query_parameter,
    reference,
)
from api.records import DEFAULT_PAGE_SIZE
from api.shared.paging import largest_page
from downloads.download import ALL_TABLES, DIALECTS
from downloads.registry import FORMATS
from themes.query.filters import COMMON_PARAMETERS
from themes.registry import all_themes
from themes.site import current_site
from themes.theme import Theme

ANY_OBJECT = {"type": "object"}
COUNT = {"count": INTEGER, "limit": nullable(INTEGER), "warnings": array(TEXT)}
COMMON = [reference(name, "parameters") for name in COMMON_PARAMETERS]
POSTED_FILTER = {
    "description": "The parameters of the GET, for a filter that is too long for a URL.",
    "content": {
        media_type: {"schema": ANY_OBJECT, "example": {"bbox": COMMON_PARAMETERS["bbox"].example}}
        for media_type in ("application/json", "application/x-www-form-urlencoded")
    },
}
FLAG = {"type": "boolean"}
LAYER = object_of(
    top_m=NUMBER, bottom_m=nullable(NUMBER), value=nullable(NUMBER), resolved=nullable(FLAG)
)
MODEL = object_of(
    id=INTEGER,
    kind={"enum": ["delivered", "computed"]},
    **dict.fromkeys(("automatic", "preferred", "stale", "poor_fit"), FLAG),
    **dict.fromkeys(("title", "created_at", "quantity", "unit"), TEXT),
    **dict.fromkeys(("tool", "software"), nullable(TEXT)),
    **dict.fromkeys(("misfit_percent", "misfit_errors", "doi_m"), nullable(NUMBER)),
    parameters=ANY_OBJECT,
    warnings=array(TEXT),
    layers=nullable(array(LAYER)),
    cells=nullable(INTEGER),
)
CITATION = object_of(
    **dict.fromkeys(("theme", "as_of", "address", "text"), TEXT),
    query={"type": "object", "additionalProperties": TEXT},
    count=INTEGER,
    datasets=array(object_of(**dict.fromkeys(("id", "version", "campaign", "count"), INTEGER))),
    credits=array(TEXT),
    warnings=array(TEXT),
)
CITING_HEADERS = {
    name: {"description": description, "schema": TEXT}
    for name, description in {
        "Link": "With rel=cite-as, the address that gives the same records for good.",
        "Sigeof-As-Of": "The `as_of` of that address.",
        "Sigeof-Datasets": "Each dataset's id and version.",
    }.items()
}
RECORD_EXTRAS = object_of(
    geometry=schemas.GEOMETRY,
    source=object_of(coordinates=array({}), crs=TEXT, operation=TEXT, accuracy_m=nullable(NUMBER)),
    dataset=INTEGER,
    version=INTEGER,
    current={"type": "boolean"},
    successor=INTEGER
    | {"nullable": True, "description": "Its ID in the current version, if that is another."},
    warnings=array(TEXT),
    files=array(
        object_of(id=INTEGER, role=TEXT, name=TEXT, size_bytes=INTEGER, sha256=TEXT, url=TEXT)
    ),
    resources={"type": "object", "additionalProperties": TEXT},
    plots=array(object_of(kind=TEXT, title=TEXT, spec=ANY_OBJECT)),
    models=array(reference("Model")),
    measurements=nullable(object_of(header=ANY_OBJECT, tables=ANY_OBJECT)),
)


def add_theme_routes(result: Json, **context: Any) -> Json:
    components = result.setdefault("components", {})
    components["parameters"] = {
        name: schemas.filter_parameter(name, each) for name, each in COMMON_PARAMETERS.items()
    }
    components["schemas"] |= {
        "Count": object_of(**COUNT),
        "RecordExtras": RECORD_EXTRAS,
        "Model": MODEL,
        "Citation": CITATION,
    }
    counts = {"type": "object", "additionalProperties": reference("Count")}
    result["paths"]["/api/v1/counts/"] = _filtered(
        "themes", "count_all", "Count in every theme", COMMON, answer("By slug.", counts)
    )
    for theme in all_themes().values():
        fields = {name: nullable(schemas.field_schema(each)) for name, each in theme.fields.items()}
        components["schemas"][theme.slug] = object_of(**fields)
        paths = _selection_paths(theme) | _grid_paths(theme) | _record_paths(theme)
        for path, item in paths.items():
            result["paths"][f"/api/v1/themes/{theme.slug}/{path}"] = item
    return result


def add_problems(result: Json, **context: Any) -> Json:
    result["components"]["schemas"]["Problem"] = schemas.PROBLEM
    result["components"]["responses"] = {"Refusal": schemas.REFUSAL}
    for item in result["paths"].values():
        for operation in item.values():
            operation["responses"].setdefault("4XX", reference("Refusal", "responses"))
    return result


def _operation(tag: str, name: str, summary: str, parameters: list[Json], found: Json) -> Json:
    return {
        "operationId": f"{name}_{tag}".replace("-", "_"),
        "tags": [tag],
        "summary": summary,
        "parameters": parameters,
        "responses": {"200": found},
    }


def _filtered(tag: str, name: str, summary: str, parameters: list[Json], found: Json) -> Json:
    in_path = [each for each in parameters if each.get("in") == "path"]
    posted = _operation(tag, f"{name}_posted", f"{summary}, by a posted filter", in_path, found)
    return {
        "get": _operation(tag, name, summary, parameters, found),
        "post": posted | {"requestBody": POSTED_FILTER},
    }


def _selection_paths(theme: Theme) -> dict[str, Json]:
    slug, filters = theme.slug, [*COMMON, *schemas.field_parameters(theme)]
    sizes = {"minimum": 1, "maximum": largest_page(theme), "default": DEFAULT_PAGE_SIZE}
    paging = [
        query_parameter("page_size", INTEGER | sizes, "Records in a page."),
        query_parameter("cursor", TEXT, "From the `next` link."),
        schemas.EDITION,
        query_parameter(
            "ordering", TEXT, "Field names or, with `near`, distance. - before one descends."
        ),
        query_parameter("geometry", {"type": "boolean"}, "Add each record's GeoJSON geometry."),
    ]
    distance = NUMBER | {"description": "With `near`: metres from its point."}
    listed = {"allOf": [reference(slug), ANY_OBJECT | {"properties": {"distance": distance}}]}
    page = object_of(**COUNT, next=nullable(TEXT), results=array(listed))
    choices = [
        path_parameter("format", TEXT | {"enum": list(theme.formats)}),
        query_parameter(
            "dialect", TEXT | {"enum": list(DIALECTS)}, "CSV with semicolons and decimal commas."
        ),
        query_parameter(
            "tables",
            TEXT | {"enum": [*theme.tables, ALL_TABLES]},
            "In csv and parquet, this table instead of the records. In gpkg, beside them.",
        ),
        query_parameter("epsg", INTEGER, "The CRS of the geometry, in gpkg, shp.zip and parquet."),
    ]
    media_types = (FORMATS[each].media_type.partition(";")[0] for each in theme.formats)
    file = {"description": "The file.", "content": {each: {} for each in media_types}}
    file["headers"] = CITING_HEADERS
    return {
        "count/": _filtered(slug, "count", "Count", filters, answer("Count.", reference("Count"))),
        "citation/": _filtered(
            slug, "cite", "Cite", filters, answer("How to cite it.", reference("Citation"))
        ),
        "records/": _filtered(slug, "list", "List", [*paging, *filters], answer("A page.", page)),
        "download.{format}": _filtered(slug, "download", "Download", [*choices, *filters], file),
    }


def _grid_paths(theme: Theme) -> dict[str, Json]:
    names, (least_m, most_m) = [each.name for each in theme.grid_values], grids.CELL_M
    parameters = [
        query_parameter("value", TEXT | {"enum": names}, "By default, the first that has values."),
        query_parameter("cell", NUMBER | {"minimum": least_m, "maximum": most_m}, "In metres."),
        query_parameter("epsg", INTEGER, "The grid's CRS. By default the table's, or else UTM."),
        *COMMON,
        *schemas.field_parameters(theme),
    ]
    return {
        f"download.{suffix}": _filtered(
            theme.slug, f"grid_{suffix}", "Grid", parameters, answer("The grid.", {}, media_type)
        )
        for suffix, media_type in grids.MEDIA_TYPES.items()
        if names
    }


def _record_paths(theme: Theme) -> dict[str, Json]:
    slug, record_id = theme.slug, path_parameter("id", INTEGER)
    whole = answer("The record.", {"allOf": [reference(slug), reference("RecordExtras")]})
    paths = {
        "records/{id}/": _operation(
            slug, "get", "One record", [record_id, reference("as_of", "parameters")], whole
        )
    }
    if theme.native:
        content, file_id = answer("The content.", {}, "*/*"), path_parameter("file", INTEGER)
        paths["records/{id}/files/{file}/"] = _operation(
            slug, "get_file", "One of a record's files", [record_id, file_id], content
        )
        for name in theme.native.linked:
            paths[f"records/{{id}}/linked/{name}/"] = _operation(
                slug, f"get_linked_{name}", f"A record's {name} file", [record_id], content
            )
        for name in theme.native.resources:
            paths[f"records/{{id}}/{name}/"] = _operation(
                slug, f"get_{name}", f"A record's {name}", [record_id], content
            )
    if theme.interpretation:
        ids, model = [record_id, path_parameter("model", INTEGER)], "records/{id}/models/{model}"
        found = answer("With its table, its details and its plots.", reference("Model"))
        paths[f"{model}/"] = _operation(slug, "get_model", "One of a record's models", ids, found)
        table = answer("A row for each layer or cell.", TEXT, "text/csv")
        paths[f"{model}.csv"] = _operation(
            slug, "get_model_table", "A model as a table", ids, table
        )
    return {path: {"get": operation} for path, operation in paths.items()}


def add_site(result: dict[str, Any], **_context: Any) -> dict[str, Any]:
    site = current_site()
    result["info"]["title"] = site.name
    if contact := site.contact:
        result["info"]["contact"] = {"name": contact.name or site.name, "email": contact.email}
    return result
