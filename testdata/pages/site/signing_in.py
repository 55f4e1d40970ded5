"""Signing in and switching the language, both of which return to the page that was open."""

from typing import Any

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView
from django.http import HttpRequest, HttpResponse
from django.views import i18n

from testdata.web.returning import is_own_address, with_address


class SignIn(LoginView):
    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        context["next"] = _wanted(self.request) or context["next"]
        context["has_institute"] = settings.OIDC is not None
        context["sends_mail"] = bool(settings.EMAIL_HOST)
        return context

    def form_valid(self, form: Any) -> HttpResponse:
        return _back(self.request, super().form_valid(form))


@login_not_required
def set_language(request: HttpRequest) -> HttpResponse:
    return _back(request, i18n.set_language(request))


def _wanted(request: HttpRequest) -> str:
    address = request.POST.get("next", request.GET.get("next", ""))
    return address if is_own_address(address) else ""


def _back(request: HttpRequest, redirect: HttpResponse) -> HttpResponse:
    address = _wanted(request)
    return with_address(redirect, address) if address else redirect
