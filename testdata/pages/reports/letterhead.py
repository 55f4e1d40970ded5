"""The page on which an admin sets the lab's name, address and logo."""

from base64 import b64encode
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.models import Letterhead
from testdata.pages.generic.editing import FormPage
from testdata.pages.generic.forms import Form, field_of
from testdata.reports.frame import LOGO_SIDE
from testdata.reports.pictures import UnprintableError, scaled


class LetterheadForm(Form):
    name = field_of(Letterhead, "name")
    address = field_of(Letterhead, "address")
    logo = forms.FileField(
        label=_("New logo"),
        required=False,
        help_text=_("A PNG or JPEG. It is printed on white, at most 16 mm high and 60 mm wide."),
    )
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)

    def clean_logo(self) -> str:
        """The picture as the letterhead stores it, or nothing if none was sent."""
        if not self.cleaned_data["logo"]:
            return ""
        try:
            picture = scaled(self.cleaned_data["logo"], LOGO_SIDE, "png")
        except UnprintableError as reason:
            message = gettext("This file cannot be the logo, because %s.") % reason
            raise ValidationError(message) from reason
        return b64encode(picture.content).decode()


class LetterheadEdit(FormPage):
    model = Letterhead
    action = "change"
    template_name = "reports/letterhead.html"
    form_class = LetterheadForm
    title = _("Letterhead")
    explanation = _(
        "It heads every report from now on. Saved reports keep the head that they have."
    )

    @cached_property
    def letterhead(self) -> Letterhead:
        return Letterhead.current()

    def get_form(self, **kwargs: Any) -> Any:
        initial = {"name": self.letterhead.name, "address": self.letterhead.address}
        form = super().get_form(initial=initial)
        if not self.letterhead.logo:
            del form.fields["remove_logo"]
        return form

    def perform(self, form: Any) -> HttpResponse:
        letterhead, values = Letterhead.current(), form.cleaned_data
        letterhead.name = values["name"]
        letterhead.address = values["address"]
        if values["logo"] or values.get("remove_logo"):
            letterhead.logo = values["logo"]
        letterhead.save()
        return self.done(gettext("Saved the letterhead."), "letterhead")
