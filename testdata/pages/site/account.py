"""A user's own password and API tokens."""

from typing import Any

from django.conf import settings
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.cache import add_never_cache_headers
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.models import ApiToken, User
from testdata.pages.generic.editing import FormPage
from testdata.pages.generic.forms import Form, Sectioned, field_of


class OwnPage(FormPage):
    model: Any = User
    template_name = "site/account_form.html"

    def has_permission(self) -> bool:
        return self.request.user.is_authenticated

    @property
    def user(self) -> Any:
        return self.request.user


class TokenForm(Form):
    name = field_of(ApiToken, "name")


class Account(OwnPage):
    template_name = "site/account.html"
    form_class = TokenForm

    def has_institute(self) -> bool:
        return settings.OIDC is not None

    def perform(self, form: TokenForm) -> HttpResponse:
        """The secret is in this one response, and nowhere else."""
        _token, secret = ApiToken.issue(self.user, form.cleaned_data["name"])
        response = self.render_to_response(self.get_context_data(form=TokenForm(), secret=secret))
        add_never_cache_headers(response)
        return response


class RevokeToken(OwnPage):
    button = _("Revoke")
    explanation = _("Whatever uses this token stops working at once.")
    dangerous = True

    @cached_property
    def token(self) -> ApiToken:
        """An admin may revoke anybody's."""
        tokens = ApiToken.objects if self.may("change") else self.user.tokens
        return get_object_or_404(tokens, pk=self.kwargs["pk"])

    @property
    def title(self) -> str:
        return gettext("Revoke the token %s") % self.token

    def perform(self, form: Form) -> HttpResponse:
        token = self.token
        token.user.revoke_tokens(pk=token.pk)
        back = "account" if token.user == self.user else "user-list"
        return self.done(gettext("Revoked %s.") % token, back)


class PasswordForm(Sectioned, PasswordChangeForm):
    pass


class ChangePassword(OwnPage):
    title = _("Change your password")

    def get_form(self, **kwargs: Any) -> PasswordForm:
        typed = self.request.POST if self.request.method == "POST" else None
        return PasswordForm(self.user, typed)

    def perform(self, form: PasswordForm) -> HttpResponse:
        update_session_auth_hash(self.request, form.save())
        return self.done(gettext("Your password is changed."), "account")
