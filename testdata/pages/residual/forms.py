"""The forms of a stress measurement and of another depth profile."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.residual.selection import can_serve
from testdata.engineering.checks import InputError
from testdata.exchange.depth_paste import depth_profile_text, read_depth_profile
from testdata.models import DepthProfile, Specimen
from testdata.models.keys import parse_key
from testdata.models.measurement import WITNESS_SIZES
from testdata.models.surface import STATE_DETAILS
from testdata.pages.generic.forms import RecordForm
from testdata.web.inputs import ProfileField

MOST_SUGGESTED = 200


class SuggestingInput(forms.TextInput):
    """A text box that offers some values as one types, and takes any other."""

    template_name = "widgets/suggesting.html"
    suggestions: Any = ()

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        context = super().get_context(name, value, {**(attrs or {}), "list": f"{name}-suggestions"})
        return context | {"suggestions": self.suggestions}


class SurfaceForm(RecordForm):
    """Asks for the specimen by its label, since one that is measured may not be on record yet."""

    specimen = forms.CharField(
        label=_("Specimen"),
        required=False,
        max_length=100,
        widget=SuggestingInput({"autocomplete": "off"}),
        help_text=_("Its label. A new one adds the specimen to the batch."),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.show_when("state", STATE_DETAILS)
        self.new_specimen: Specimen | None = None
        if self.instance.specimen:
            self.initial["specimen"] = self.instance.specimen.label
        specimens = Specimen.objects.filter(batch=parse_key(self["batch"].value()) or 0)
        labels = specimens.values_list("label", flat=True)
        self.fields["specimen"].widget.suggestions = labels[:MOST_SUGGESTED]

    def clean_specimen(self) -> Specimen | None:
        batch, label = self.cleaned_data.get("batch"), self.cleaned_data["specimen"]
        if not (batch and label):
            return None
        specimen = batch.specimens.filter(label=label).first()
        if specimen is None:
            self.new_specimen = Specimen(batch=batch, label=label)
        return specimen

    def save(self, commit: bool = True) -> Any:
        if self.new_specimen:
            self.new_specimen.save()
            self.instance.specimen = self.new_specimen
        return super().save()


class StressForm(SurfaceForm):
    """What the forms of points and of raw readings share."""

    shown_when = {"place": {"witness": WITNESS_SIZES, "root": ("extension",)}}

    def doubts(self) -> list[str]:
        """Without a state, a new measurement would take the place of those that are there."""
        new = self.instance
        if new.pk or new.state or new.preferred or not can_serve(new):
            return []
        if not any(can_serve(each) for each in new.batch.measurements.all()):
            return []
        message = gettext(
            "The batch already has a stress measurement, and this one does not say in what state "
            "it was taken. Choose “as treated” if it is a replicate, so that it is averaged."
        )
        return [message]


class MeasurementForm(StressForm):
    profile = ProfileField(preview=True)


class DepthProfileForm(SurfaceForm):
    shown_when = {"kind": {DepthProfile.Kind.HARDNESS: ("limit_hardness_hv",)}}
    profile = forms.CharField(
        label=_("Profile"),
        strip=False,
        widget=forms.Textarea({"rows": 9, "class": "font-monospace", "spellcheck": "false"}),
        help_text=_(
            "One point a line: depth in mm, the value and, if known, its uncertainty. Hardness is "
            "in HV, the peak width in degrees, and austenite in per cent."
        ),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.initial["profile"] = depth_profile_text(self.instance.kind, self.instance.profile)

    def clean_profile(self) -> dict[str, list[float]] | None:
        kind = self.cleaned_data.get("kind")
        if not kind:
            return None  # That field has an error of its own.
        try:
            return read_depth_profile(self.cleaned_data["profile"], kind)[0]
        except InputError as error:
            raise forms.ValidationError(error.message) from error
