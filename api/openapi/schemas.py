"""JSON schemas and OpenAPI parameters, derived from the themes' fields."""

from typing import Any

from api.shared.problems import MEDIA_TYPE
from themes.fields import Field, Kind
from themes.query.filters import COMMON_PARAMETERS, Parameter, parameters
from themes.theme import Theme

Json = dict[str, Any]
TEXT, INTEGER, NUMBER = {"type": "string"}, {"type": "integer"}, {"type": "number"}


def nullable(schema: Json) -> Json:
    return schema | {"nullable": True}


def array(items: Json) -> Json:
    return {"type": "array", "items": items}


def object_of(**properties: Json) -> Json:
    return {"type": "object", "properties": properties, "required": list(properties)}


def reference(name: str, section: str = "schemas") -> Json:
    return {"$ref": f"#/components/{section}/{name}"}


def answer(description: str, schema: Json, media_type: str = "application/json") -> Json:
    return {"description": description, "content": {media_type: {"schema": schema}}}


def type_of(kind: Kind) -> Json:
    return {Kind.INTEGER: INTEGER, Kind.NUMBER: NUMBER}.get(kind, TEXT)


def field_schema(field: Field) -> Json:
    unit = f" ({field.unit})" if field.unit else ""
    return type_of(field.kind) | {"description": f"{field.label.en}{unit}"}


def query_parameter(name: str, schema: Json, description: str) -> Json:
    """In the style that GDAL needs before it hands a filter to the server."""
    return {
        "name": name,
        "in": "query",
        "required": False,
        "style": "form",
        "explode": False,
        "description": description,
        "schema": schema,
    }


def path_parameter(name: str, schema: Json) -> Json:
    return {"name": name, "in": "path", "required": True, "schema": schema}


def filter_parameter(name: str, parameter: Parameter) -> Json:
    # An example would be filled into every request that the OpenAPI browser sends.
    example = f" For example: `{parameter.example}`" if parameter.example else ""
    return query_parameter(name, type_of(parameter.kind), parameter.description + example)


def field_parameters(theme: Theme) -> list[Json]:
    own = parameters(theme).items()
    return [filter_parameter(name, each) for name, each in own if name not in COMMON_PARAMETERS]


EDITION = query_parameter("edition", TEXT, "From `next`. Refused once the data have changed.")
GEOMETRY = object_of(type=TEXT, coordinates=array({}))
PROBLEM = {
    "type": "object",
    "required": ["title", "status", "detail"],
    "properties": {
        "type": TEXT,
        "title": TEXT,
        "status": INTEGER,
        "detail": TEXT,
        "errors": {"type": "object", "description": "What is wrong, by parameter."},
        "count": INTEGER | {"description": "Over the limit: the records selected."},
        "limit": INTEGER | {"description": "Over the limit: the theme's limit."},
        "export": TEXT | {"description": "Over the limit: where to queue an export."},
        "items": TEXT | {"description": "Over the limit: where to page through OGC features."},
    },
}
REFUSAL = answer("A refusal, with its reason.", reference("Problem"), MEDIA_TYPE)
