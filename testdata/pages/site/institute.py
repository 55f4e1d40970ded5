"""Signing in with an institute's account, and connecting one to a user who exists already."""

from typing import Any

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from testdata.models import User
from testdata.models.users import Identity
from testdata.web import institute
from testdata.web.returning import is_own_address, redirect_to

_WANTED = "institute_wanted"
"""The session's key for the address to which the user was going."""
_CONNECTING = "institute_connecting"
"""The session's key for the id of the user who asked to connect an account."""


@login_not_required
@never_cache
def start(request: HttpRequest) -> HttpResponse:
    """Send the browser to the institute. With `connect`, the user who is signed in stays so."""
    _require_service()
    wanted = request.GET.get("next", "")
    connecting = "connect" in request.GET and request.user.is_authenticated
    request.session[_WANTED] = wanted if is_own_address(wanted) else reverse("home")
    request.session[_CONNECTING] = request.user.pk if connecting else None
    return_to = request.build_absolute_uri(reverse("institute-return"))
    try:
        # On a shared computer, the browser may still hold a colleague's session at the institute.
        return institute.redirect_to_service(request, return_to, ask_anew=connecting)
    except institute.InstituteError as error:
        return _refused(request, str(error))


@login_not_required
@never_cache
def come_back(request: HttpRequest) -> HttpResponse:
    """Where the institute sends the browser afterwards."""
    _require_service()
    try:
        identity = institute.identity_of(request)
        if _is_connecting(request):
            return _connect(request, identity)
        return _sign_in(request, identity)
    except institute.InstituteError as error:
        return _refused(request, str(error))
    except ValidationError as error:
        return _refused(request, " ".join(error.messages))


def _require_service() -> None:
    if settings.OIDC is None:
        raise Http404(_("This site has no sign-in through an institute."))


def _is_connecting(request: HttpRequest) -> bool:
    return request.user.is_authenticated and request.session.get(_CONNECTING) == request.user.pk


def _connect(request: HttpRequest, identity: Identity) -> HttpResponse:
    user: Any = request.user
    user.connect(identity)
    del request.session[_CONNECTING]
    messages.success(request, _("You can now sign in with your institute's account."))
    return redirect("account")


def _sign_in(request: HttpRequest, identity: Identity) -> HttpResponse:
    user = User.objects.filter(institute_account=identity.key).first()
    is_new = user is None
    if user is None:
        user = User.admit(identity)
    if not user.is_active:
        return _refused(request, _("Your account here is deactivated. Ask your lab's admin."))
    wanted = request.session.pop(_WANTED, reverse("home"))
    auth.login(request, user, backend="testdata.backends.RoleBackend")
    if is_new:
        message = _(
            "Welcome. You are the new user “%s”, and you can read. To record work, ask your "
            "lab's admin for a role."
        )
        messages.info(request, message % user.username)
    return redirect_to(wanted)


def _refused(request: HttpRequest, message: str) -> HttpResponse:
    messages.error(request, message)
    if _is_connecting(request):
        return redirect("account")
    query = urlencode({"next": request.session.get(_WANTED, reverse("home"))})
    return redirect_to(f"{reverse('login')}?{query}")
