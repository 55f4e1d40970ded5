"""Talking to the institute's sign-in service by OpenID Connect, through Authlib."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from authlib.common.errors import AuthlibBaseError
from authlib.integrations.base_client import MismatchingStateError
from authlib.integrations.django_client import OAuth
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from joserfc.errors import JoseError
from requests import ConnectionError, Timeout

from testdata.models.users import Identity

PATIENCE_SECONDS = 5
"""For each answer of the service. A silent one must not use up the server's threads."""
logger = logging.getLogger("notchbook.institute")


class InstituteError(Exception):
    """Nobody was identified. The message is for the user, and the log has the detail."""


def redirect_to_service(request: HttpRequest, return_to: str, ask_anew: bool) -> HttpResponse:
    """With `ask_anew`, the service asks for a password even if it knows this browser."""
    extra = {"prompt": "login"} if ask_anew else {}
    with _explaining():
        return _client().authorize_redirect(request, return_to, **extra)


def identity_of(request: HttpRequest) -> Identity:
    """Whom the service vouches for in the request with which it sent the browser back.

    Authlib checks the state, and the token's signature, issuer, audience, nonce and expiry.
    """
    with _explaining():
        client = _client()
        expected = {
            "iss": {"essential": True, "value": client.load_server_metadata()["issuer"]},
            "aud": {"essential": True, "value": _service().client_id},
        }
        token = client.authorize_access_token(request, claims_options=expected)
        claims = dict(token["userinfo"])
        if "email" not in claims and "userinfo_endpoint" in client.server_metadata:
            # Some services put only the id into the token, and give the names when asked.
            details = client.userinfo(token=token)
            if details.get("sub") == claims["sub"]:
                claims = dict(details) | claims
        return Identity(
            key=f"{claims['iss']} {claims['sub']}",
            username=str(claims.get("preferred_username") or ""),
            email=str(claims.get("email") or ""),
            first_name=str(claims.get("given_name") or ""),
            last_name=str(claims.get("family_name") or ""),
        )


def _service() -> Any:
    """The settings of the service. Without one, no page leads here."""
    return settings.OIDC


def _client() -> Any:
    """A new one each time, so that a change of the service's keys or addresses needs no restart."""
    service = _service()
    return OAuth().register(
        "institute",
        client_id=service.client_id,
        client_secret=service.client_secret,
        server_metadata_url=f"{service.issuer}/.well-known/openid-configuration",
        client_kwargs={
            "scope": "openid profile email",
            "code_challenge_method": "S256",
            "default_timeout": PATIENCE_SECONDS,
        },
    )


@contextmanager
def _explaining() -> Iterator[None]:
    """Authlib lets a malformed answer surface as one of Python's own errors."""
    malformed = (OSError, KeyError, RuntimeError, TypeError, ValueError)
    try:
        yield
    except (AuthlibBaseError, JoseError, *malformed) as error:
        logger.warning("A sign-in through %s failed: %r", _service().issuer, error)
        raise InstituteError(_message_for(error)) from error


def _message_for(error: Exception) -> str:
    if isinstance(error, ConnectionError | Timeout):
        return _(
            "The institute's sign-in service does not answer. Try again later, or use a Notchbook "
            "password if you have one."
        )
    if isinstance(error, MismatchingStateError):
        return _("This sign-in has expired, or was begun in another browser. Start it again.")
    if getattr(error, "error", None) == "access_denied":
        return _("The institute's sign-in service refused this sign-in, or it was cancelled.")
    return _(
        "The institute's sign-in service gave an answer that Notchbook cannot accept. "
        "Tell your admin: the server's log names the cause."
    )
