"""The admin's list of users."""

from typing import Any

from django import forms
from django.contrib.auth import password_validation, update_session_auth_hash
from django.core.exceptions import ValidationError
from django.db.models import Prefetch
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.models import ApiToken, User
from testdata.pages.generic.base import Page
from testdata.pages.generic.editing import FormPage
from testdata.pages.generic.forms import Sectioned


class UserForm(Sectioned, forms.ModelForm):
    new_password = forms.CharField(
        label=_("Password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )

    class Meta:
        model = User
        fields = ("username", "first_name", "last_name", "email", "role", "is_active")
        help_texts = {
            "username": "",
            "is_active": _("Clear it to end the user's access and revoke their tokens."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.fields["new_password"].required = False
            self.fields["new_password"].help_text = _("Leave empty to keep the present one.")
        if self.instance.institute_account:
            self.fields["disconnect"] = forms.BooleanField(
                label=_("Disconnect the institute's account"),
                required=False,
                help_text=_("That account then no longer signs in as this user."),
            )

    def clean_disconnect(self) -> bool:
        if self.cleaned_data["disconnect"]:
            self.instance.institute_account = ""
        return self.cleaned_data["disconnect"]

    def _post_clean(self) -> None:
        """As in Django's own forms, the password is judged once the user has the typed names."""
        super()._post_clean()  # type: ignore[misc]
        password = self.cleaned_data.get("new_password")
        if not password:
            return
        try:
            password_validation.validate_password(password, self.instance)
        except ValidationError as error:
            self.add_error("new_password", error)
        else:
            self.instance.set_password(password)


class UserList(Page):
    model = User
    template_name = "site/users.html"

    def users(self) -> Any:
        in_force = ApiToken.objects.filter(revoked_at=None)
        return User.objects.prefetch_related(Prefetch("tokens", in_force))


class UserEdit(FormPage):
    """Adds a user when the URL names none."""

    model = User
    action = "change"
    form_class = UserForm
    explanation = _(
        "Readers read. Technicians record work and propose materials and lots. Curators also "
        "approve and edit those, and sign batches off. Admins also manage users."
    )

    def edited(self) -> User | None:
        return get_object_or_404(User, pk=self.kwargs["pk"]) if "pk" in self.kwargs else None

    @property
    def title(self) -> str:
        user = self.edited()
        return gettext("Edit %s") % user if user else gettext("New user")

    def get_form(self, **kwargs: Any) -> UserForm:
        return super().get_form(instance=self.edited())

    def perform(self, form: UserForm) -> HttpResponse:
        user = form.save()
        if user == self.request.user:
            update_session_auth_hash(self.request, user)
        return self.done(gettext("Saved %s.") % user, "user-list")
