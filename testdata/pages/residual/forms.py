"""The forms of a stress measurement and of another depth profile."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.residual.selection import can_serve
from testdata.engineering.checks import InputError
from testdata.exchange.reading.kinds.residual import PROFILE
from testdata.exchange.reading.paste import (
    Pasted,
    depth_profile_text,
    read_depth_profile,
    read_surface,
)
from testdata.models import DepthProfile, Specimen, StressMeasurement
from testdata.models.keys import parse_key
from testdata.models.measurement import WITNESS_SIZES
from testdata.models.surface import STATE_DETAILS, STATE_FIELDS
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
        return self.specimen_named(self.cleaned_data["specimen"])

    def specimen_named(self, label: str) -> Specimen | None:
        """The batch's specimen. A new one is kept aside, until the record is saved."""
        batch = self.cleaned_data.get("batch")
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


class SurfaceField(ProfileField):
    """Takes an instrument's whole table. It cleans to one stress, and `pasted` has the rest."""

    pasted: Pasted | None = None

    def clean(self, value: Any) -> dict[str, list[float]] | None:
        text = forms.CharField.clean(self, value)
        if not text.strip():
            return None
        try:
            self.pasted = read_surface(text)
        except InputError as error:
            raise forms.ValidationError(error.message) from error
        self.warnings = list(self.pasted.warnings)
        if self.further:
            message = gettext("These are stored too, each as a record of its own: %s.")
            self.warnings.append(message % ", ".join(self.further))
        return self.pasted.stresses[min(self.pasted.stresses)].as_lists()

    @property
    def further(self) -> list[str]:
        """What the table holds beside the stress that the field cleans to."""
        if self.pasted is None:
            return []
        names = [
            str(DepthProfile.Kind(kind).label) for kind, _component, _points in self.pasted.others
        ]
        if len(self.pasted.stresses) > 1:
            names.insert(0, gettext("the hoop stress"))
        return list(dict.fromkeys(names))


class MeasurementForm(StressForm):
    """A new measurement brings along the other direction and the depth profiles of its table."""

    profile = SurfaceField(
        preview=True,
        help_text=_(
            "One point a line: depth in mm, stress in MPa and, if known, its uncertainty. "
            "Compression is negative. With headers, an instrument's whole table may be pasted."
        ),
    )

    def clean(self) -> dict[str, Any] | None:
        field: Any = self.fields["profile"]
        if field.pasted and "profile" in self.cleaned_data:
            self._take_what_the_table_says(field.pasted)
            if field.further and self.instance.pk:
                message = gettext("The table also holds %s. Paste it as a new measurement.")
                self.add_error("profile", message % ", ".join(field.further))
        return super().clean()

    def _take_what_the_table_says(self, pasted: Pasted) -> None:
        """It fills in the fields that were left empty, and must agree with the others."""
        values = self.cleaned_data
        if component := min(pasted.stresses):
            values["component"] = component
        if "specimen" in pasted.said and not self["specimen"].data:
            values["specimen"] = self.specimen_named(str(pasted.said["specimen"])[:100])
        keys = PROFILE.keys(StressMeasurement)
        for name in STATE_FIELDS:
            said = pasted.said.get(keys[name])
            if said is None or name not in values:
                continue
            if values[name] in (None, ""):
                values[name] = said
            elif values[name] != said:
                self.add_error(name, gettext("The pasted table says otherwise. Make them agree."))

    def save(self, commit: bool = True) -> Any:
        first = super().save()
        field: Any = self.fields["profile"]
        if field.further:
            _store_the_rest(first, field.pasted)
        return first


def _store_the_rest(first: StressMeasurement, pasted: Pasted) -> None:
    """The other profiles of the table, on the same specimen and in the same state."""
    shared = ("batch", "specimen", "label", "place", "operator", "measured_on", *STATE_FIELDS)
    described = {name: getattr(first, name) for name in shared}
    of_a_stress = {name: getattr(first, name) for name in ("method", "source", *WITNESS_SIZES)}
    for component, profile in pasted.stresses.items():
        if component != min(pasted.stresses):
            StressMeasurement.objects.create(
                **described, **of_a_stress, component=component, profile=profile.as_lists()
            )
    kinds = [kind for kind, _component, _points in pasted.others]
    for kind, component, points in pasted.others:
        record = DepthProfile(**described, kind=kind, profile=points)
        if component and kinds.count(kind) > 1:  # Only its label can tell it from the other one.
            words = [record.label, str(StressMeasurement.Component(component).label)]
            record.label = ", ".join(filter(None, words))[-100:]
        record.save()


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
