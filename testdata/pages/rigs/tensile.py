"""A lot's tensile records: adding them, what one gives, and storing that as results."""

from typing import Any

from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from testdata.analyses.numbers import exact
from testdata.charts.chart import Chart
from testdata.charts.rigs import tensile_charts
from testdata.exchange.rigs.placing import names_of
from testdata.exchange.rigs.recording import Recording
from testdata.exchange.rigs.tensile import TensileRecord
from testdata.models import Attachment, Lot, PropertyResult
from testdata.pages.generic.forms import field_of
from testdata.pages.rigs.base import AcceptPage, EvaluationPage, Upload
from testdata.pages.rigs.forms import AcceptForm, TensileForm

_CONDITIONS = ("temperature_c", "orientation", "label")


class AddTensileRecords(Upload):
    model = Lot
    kind = Attachment.Kind.TENSILE_RECORD
    title = gettext_lazy("Add a tensile record")
    explanation = gettext_lazy(
        "The file of a tensile test, with its force or stress and its extension or strain. You see "
        "what it gives before any result is stored."
    )

    def perform(self, form: Any) -> HttpResponse:
        added = form.attach_to(self.record)
        message = _("Files added: %d.") % len(added)
        if len(added) > 1:
            advice = _("Evaluate each one under “Files”.")
            return self.done(f"{message} {advice}", self.record)
        return self.done(message, reverse("attachment-tensile-record", args=[added[0].pk]))


class TensilePage(EvaluationPage):
    kind = Attachment.Kind.TENSILE_RECORD

    def make_form(self, recording: Recording) -> TensileForm:
        return TensileForm(self.request.GET, recording=recording)

    def evaluate(self, form: TensileForm) -> TensileRecord:
        given = form.cleaned_data
        record = TensileRecord(self.record, form.setup(), given["from_mpa"], given["to_mpa"])
        line = record.tensile.line
        for name in ("from_mpa", "to_mpa"):
            if line is None:
                del form.fields[name]
            else:
                form.fields[name].widget.attrs["placeholder"] = exact(getattr(line, name), 3)
        return record


class TensileDetail(TensilePage):
    template_name = "rigs/tensile.html"

    def figures(self) -> list[tuple[str, str, str, str]]:
        """Each tile's label, number, unit and explanation."""
        results = self.evaluation.results
        return [(each.label, exact(each.value), _("MPa"), each.working) for each in results]

    def charts(self) -> list[Chart]:
        return tensile_charts(self.evaluation)


class ResultsForm(AcceptForm):
    temperature_c = field_of(PropertyResult, "temperature_c")
    orientation = field_of(PropertyResult, "orientation")
    label = field_of(PropertyResult, "label")


class AcceptResults(AcceptPage, TensilePage):
    form_class = ResultsForm
    title = gettext_lazy("Store the values as results of the lot")

    def has_permission(self) -> bool:
        return self.may("add", PropertyResult)

    @property
    def explanation(self) -> str:
        if not self.offers():
            return self.refusal or _("With these choices, the file gives its lot no results.")
        text = _("The lot's own values stay as they are until a curator adopts new ones.")
        if self.evaluation.accepted().exists():
            text += " " + _("Results that came from this file before are corrected.")
        return " ".join([text, *self.evaluation.warnings])

    def offers(self) -> dict[str, str]:
        if not self.evaluation or self.evaluation.lot is None:
            return {}
        return {
            offer.name: " ".join([f"{offer.label}:", exact(offer.value), str(_("MPa"))])
            for offer in self.evaluation.offers
        }

    def get_form(self, **kwargs: Any) -> Any:
        initial: dict[str, Any] = {}
        if self.offers():
            initial["label"] = next(iter(names_of(self.record)), "")
            initial |= self.evaluation.accepted().values(*_CONDITIONS).first() or {}
        return super().get_form(initial=initial)

    def perform(self, form: Any) -> HttpResponse:
        conditions = {name: form.cleaned_data[name] for name in _CONDITIONS}
        count = self.evaluation.accept(form.cleaned_data["take"], **conditions)
        return self.done(_("Results stored: %d.") % count, self.evaluation.lot)
