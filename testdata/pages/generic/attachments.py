"""Attaching files to records, and getting them back."""

from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.models import Attachment, Record
from testdata.pages.generic.base import RecordPage, model_named
from testdata.pages.generic.browsing import RecordDetail
from testdata.pages.generic.editing import FormPage
from testdata.pages.generic.forms import RecordForm
from testdata.web.display import link
from testdata.web.downloads import file_response


class AttachmentForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Attachment
        fields = ("file", "notes")
        help_texts = {"file": _("Up to 50 MB.")}


class Attach(FormPage):
    model = Attachment
    action = "add"
    form_class = AttachmentForm
    title = _("Attach a file")
    button = _("Attach")

    @cached_property
    def record(self) -> Record:
        return get_object_or_404(model_named(self.kwargs["kind"]), pk=self.kwargs["pk"])

    def get_form(self, **kwargs: Any) -> Any:
        attachment = Attachment(record_type=self.kwargs["kind"], record_id=self.record.pk)
        return super().get_form(instance=attachment)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        name = self.record._meta.verbose_name
        return super().get_context_data(record=self.record, kind_name=name, **kwargs)

    def perform(self, form: Any) -> HttpResponse:
        return self.done(gettext("Saved %s.") % form.save(), self.record)


class AttachmentDetail(RecordDetail):
    template_name = "generic/attachment.html"
    fields = ("created_at",)

    def facts(self) -> list[tuple[str, str]]:
        return [(gettext("Attached to"), link(self.record.record)), *super().facts()]


class Download(RecordPage):
    """The file of any record that has a `file` and a name."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        return file_response(self.record.file, str(self.record))
