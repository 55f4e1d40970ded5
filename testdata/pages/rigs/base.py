"""What the pages about one machine's file share."""

from typing import Any

from django.utils.functional import cached_property
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from testdata.analyses.numbers import exact
from testdata.analyses.outcome import Missing, attempt
from testdata.exchange.rigs.recording import Recording, read_attachment
from testdata.models import Attachment
from testdata.pages.generic.base import RecordPage
from testdata.pages.generic.editing import FormPage
from testdata.pages.rigs.forms import AcceptForm, UploadForm
from testdata.web.display import link


class Upload(FormPage, RecordPage):
    """Attaches files of one kind to the record that the URL names."""

    kind: Attachment.Kind
    form_class = UploadForm
    button = gettext_lazy("Upload")

    def has_permission(self) -> bool:
        return self.may("add", Attachment)

    def get_form(self, **kwargs: Any) -> Any:
        return super().get_form(kind=self.kind)


class EvaluationPage(RecordPage):
    """Evaluates an attached file with the choices in the URL. It stores nothing."""

    model = Attachment
    kind: Attachment.Kind

    def make_form(self, recording: Recording) -> Any:
        raise NotImplementedError

    def evaluate(self, form: Any) -> Any:
        raise NotImplementedError

    @cached_property
    def _recording(self) -> Recording | Missing:
        def of_the_right_kind() -> Recording:
            recording = Recording(read_attachment(self.record))
            recording.require(self.kind)
            return recording

        return attempt(of_the_right_kind)

    @property
    def refusal(self) -> str:
        """Why the file is no such record, whatever the choices."""
        return self._recording.message if isinstance(self._recording, Missing) else ""

    @cached_property
    def choices(self) -> Any:
        return None if isinstance(self._recording, Missing) else self.make_form(self._recording)

    @cached_property
    def evaluation(self) -> Any:
        """None while the form shows what is missing."""
        if self.choices is None:
            return None
        return self.choices.answer(lambda: self.evaluate(self.choices), or_refuse=True)

    def read_as(self) -> list[tuple[str, str]]:
        """The file, and the columns and the section that the numbers come from."""
        found = [(_("Attached to"), link(self.record.record))]
        if self.evaluation:
            recording = self.evaluation.recording
            found.append((_("Columns that were read"), "; ".join(recording.used)))
            if recording.used_area_mm2:
                found.append((_("Section, mm²"), exact(recording.used_area_mm2, 4)))
        return found

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(evaluation=self.evaluation, **kwargs)


class AcceptPage(FormPage, EvaluationPage):
    """Shows what accepting would store, and stores the values that stay ticked."""

    template_name = "generic/form.html"
    form_class = AcceptForm
    button = gettext_lazy("Accept")

    def offers(self) -> dict[str, str]:
        raise NotImplementedError

    def is_possible(self) -> bool:
        return bool(self.offers()) and not self.locked_by

    def get_form(self, **kwargs: Any) -> Any:
        offers = self.offers()
        return super().get_form(offers=offers, fingerprint="; ".join(offers.values()), **kwargs)
