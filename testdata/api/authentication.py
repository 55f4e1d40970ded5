"""Signing in with an API token."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from testdata.models import ApiToken, User


class TokenAuthentication(BaseAuthentication):
    """`Authorization: Bearer SECRET`, or `Token SECRET`."""

    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() not in ("bearer", "token"):
            return None
        valid = ApiToken.objects.filter(revoked_at=None, user__is_active=True)
        try:
            token = valid.select_related("user").get(digest=ApiToken.digest_of(secret.strip()))
        except ApiToken.DoesNotExist:
            message = _("This token is unknown or revoked. Make a new one on your account page.")
            raise AuthenticationFailed(message) from None
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = TokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
