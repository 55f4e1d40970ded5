"""Forms of the catalogue's records."""

import re
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.engineering.geometry import NOTCH_SIZES
from testdata.engineering.properties.stated import Stated
from testdata.models import Geometry, PropertyResult, Treatment, TreatmentStep
from testdata.models.material import lot_properties
from testdata.models.treatment import PROCESS_PARAMETERS
from testdata.pages.catalogue.result_forms import ValueOrResultsField, holds_results, result_of
from testdata.pages.generic.forms import RecordForm, field_of
from testdata.web.inputs import NumberField


class MaterialForm(RecordForm):
    def doubts(self) -> list[str]:
        if not {"grade", "aliases"} & set(self.changed_data):
            return []
        message = gettext("The material %s already goes by this name.")
        return [message % other for other in self.instance.resembling()]


class LotForm(RecordForm):
    """Replicates or a bound that are typed in place of a number become results of the lot."""

    addable = ("material",)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.results: dict[str, list[Stated]] = {}
        for name in lot_properties():
            plain = self.fields[name]
            self.fields[name] = ValueOrResultsField(
                name, label=plain.label, help_text=plain.help_text
            )
        typed = (self.data.get(self.add_prefix(name)) for name in lot_properties())
        if any(map(holds_results, typed)):
            self._ask_for_origin()

    def _ask_for_origin(self) -> None:
        message = gettext(
            "Several values, a bound or a scatter are kept as results, from which a curator adopts "
            "the lot's value. Say where they come from."
        )
        self.fields["origin"] = field_of(
            PropertyResult,
            "origin",
            label=_("Origin of the results"),
            error_messages={"required": message},
        )
        self.layout = {_("Results"): ["origin"], **self.layout}

    def clean(self) -> dict[str, Any] | None:
        for name in lot_properties():
            if isinstance(self.cleaned_data.get(name), list):
                self.results[name] = self.cleaned_data[name]
                self.cleaned_data[name] = getattr(self.instance, name)
        return super().clean()

    def save(self, commit: bool = True) -> Any:
        lot = super().save()
        for name, results in self.results.items():
            for stated in results:
                result_of(stated, lot=lot, property=name, origin=self.cleaned_data["origin"]).save()
        return lot

    def doubts(self) -> list[str]:
        yield_mpa, ultimate = self.instance.yield_mpa, self.instance.ultimate_mpa
        changed = {"yield_mpa", "ultimate_mpa"} & set(self.changed_data)
        if changed and yield_mpa and ultimate and ultimate > 5 * yield_mpa:
            return [gettext("The ultimate strength is more than five times the yield strength.")]
        return []


class GeometryForm(RecordForm):
    shown_when = {"notch": NOTCH_SIZES}
    bore_mm = field_of(Geometry, "bore_mm", initial=0)

    class Meta(RecordForm.Meta):
        model = Geometry
        help_texts = {"notch": _("Sizes that follow from the others may stay empty.")}


class AlmenField(forms.CharField):
    """An intensity as a shop writes it: 0.25, 0.22-0.28, or with its strip, 0.22-0.28 mm A.

    Cleans to the lower end, the upper end or None, and the strip or "".
    """

    WRITTEN = re.compile(
        r"([\d.,]+)(?:\s*(?:[-–—…÷]|\.\.+|to)\s*([\d.,]+))?\s*(?:mm|мм)?\s*([NACАС]?)2?",
        re.IGNORECASE,
    )
    LATIN = str.maketrans("АС", "AC")

    def clean(self, value: Any) -> tuple[float | None, float | None, str]:
        text = super().clean(value)
        if not text:
            return None, None, ""
        written = self.WRITTEN.fullmatch(text)
        if written is None:
            message = gettext("Write the intensity in mm, as 0.25 or as a range like 0.22-0.28.")
            raise forms.ValidationError(message)
        low, high, strip = written.groups()
        end = field_of(TreatmentStep, "almen_mm")
        return end.clean(low), end.clean(high), strip.upper().translate(self.LATIN)


class StepForm(RecordForm):
    shown_when = {"process": PROCESS_PARAMETERS}
    almen_mm = AlmenField(
        label=_("Almen intensity, mm"),
        required=False,
        help_text=_("As specified: a value, or a range like 0.22-0.28."),
    )

    class Meta(RecordForm.Meta):
        model = TreatmentStep

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields.pop("reason", None)
        if self.instance.pk:
            self.fields["remove"] = forms.BooleanField(label=_("Remove this step"), required=False)
        ends = (self.instance.almen_mm, self.instance.almen_max_mm)
        self.initial["almen_mm"] = "-".join(NumberField().prepare_value(end) for end in ends if end)

    def clean(self) -> dict[str, Any] | None:
        values = self.cleaned_data
        if "almen_mm" in values:
            values["almen_mm"], self.instance.almen_max_mm, strip = values["almen_mm"]
            if strip and values.get("almen_strip") not in ("", strip):
                self.add_error("almen_strip", gettext("The intensity names strip %s.") % strip)
            elif strip:
                values["almen_strip"] = strip
        return super().clean()


class TreatmentForm(RecordForm):
    """A treatment together with its steps."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        steps: Any = forms.inlineformset_factory(
            Treatment, TreatmentStep, StepForm, extra=3, can_delete=False
        )
        data = self.data if self.is_bound else None
        self.formset = steps(data, instance=self.instance, auto_id=self.auto_id)

    def is_valid(self) -> bool:
        return all([super().is_valid(), self.formset.is_valid()])

    def save(self, commit: bool = True) -> Treatment:
        """The treatment always gets a new version, so two edits of its steps conflict too."""
        treatment = super().save()
        position = 0
        for form in self.formset:
            step = form.instance
            if form.cleaned_data.get("remove"):
                step.delete()
            elif step.pk or form.has_changed():
                position += 1
                if form.has_changed() or step.position != position:
                    step.treatment, step.position = treatment, position
                    form.save()
        return treatment
