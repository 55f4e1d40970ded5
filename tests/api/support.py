"""The root of the API."""

V1 = "/api/v1/"
