"""Settings of Django REST framework and of the OpenAPI document."""

from typing import Any

REST_FRAMEWORK: dict[str, Any] = {
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "api.shared.negotiation.FirstRenderer",
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "api.curators.tokens.BearerOrToken",
        "rest_framework.authentication.SessionAuthentication",
    ],
    # A route is closed unless it says otherwise, as `PublicView` does.
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAdminUser"],
    "DEFAULT_METADATA_CLASS": "api.shared.negotiation.NoMetadata",
    "EXCEPTION_HANDLER": "api.shared.problems.handle",
    "URL_FORMAT_OVERRIDE": None,
}

SPECTACULAR_SETTINGS: dict[str, Any] = {
    "TITLE": "SIGEOF",
    "DESCRIPTION": "Geophysical survey data. Reading needs no account. Errors follow RFC 9457.\n\n"
    "For a GIS, there are also [OGC API Features](/ogc/) and a [WMS](/wms).",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [
        "api.openapi.paths.add_theme_routes",
        "api.openapi.paths.add_problems",
        "api.openapi.paths.add_site",
    ],
}
