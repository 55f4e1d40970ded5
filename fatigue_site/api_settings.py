"""Settings of the REST API."""

from typing import Any

from testdata import __version__

REST_FRAMEWORK: dict[str, Any] = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "testdata.api.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["testdata.api.permissions.MayRead"],
    "DEFAULT_PARSER_CLASSES": ["testdata.api.parsers.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "testdata.api.parsers.OneFormat",
    "DEFAULT_FILTER_BACKENDS": ["testdata.api.listing.Filters", "testdata.api.listing.Ordering"],
    "DEFAULT_PAGINATION_CLASS": "testdata.api.listing.Pages",
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "testdata.api.schema.Schema",
    "EXCEPTION_HANDLER": "testdata.api.errors.handle",
}

SPECTACULAR_SETTINGS: dict[str, Any] = {
    "TITLE": "Notchbook API",
    "VERSION": __version__,
    "DESCRIPTION": (
        "Records, their analyses, and calculations that need no records. "
        "Stresses are in MPa and lengths in mm; an unknown value is null. "
        "Make a token on your account page and send it as `Authorization: Bearer TOKEN`."
    ),
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    # Choices stay beside their field: many fields share a name but not their choices.
    "POSTPROCESSING_HOOKS": ["drf_spectacular.hooks.postprocess_schema_enum_id_removal"],
}
