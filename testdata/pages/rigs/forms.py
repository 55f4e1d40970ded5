"""Uploading machines' files, and the choices about how one is read."""

from dataclasses import fields
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.engineering.checks import InputError
from testdata.exchange.reading.phrases.channels import Channel
from testdata.exchange.rigs.recording import NO_STRAIN, Recording, Setup, read_file
from testdata.exchange.rigs.signals import DIMENSIONS, LOADS
from testdata.models import Attachment, FatigueTest, Record
from testdata.models.files import validate_size
from testdata.pages.generic.forms import Form, field_of
from testdata.web.inputs import NumberField

_AUTOMATIC = ("", _("automatic"))
OUTCOMES = [
    ("", "—"),
    ("fracture", _("It broke at the last logged cycle")),
    ("runout", _("It was stopped unbroken at the last logged cycle")),
]


class MultipleFileInput(forms.ClearableFileInput):
    allow_multiple_selected = True


class MultipleFileField(forms.FileField):
    widget = MultipleFileInput(attrs={"class": "drop-files"})

    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile]:
        clean_one = super().clean
        return [clean_one(each, initial) for each in data or [None]]


class UploadForm(Form):
    """Takes files of one kind. If one of them is something else, it takes none and says why."""

    uploads = MultipleFileField(
        label=_("Drop the files here, or choose them"),
        validators=[validate_size],
        help_text=_("Text or workbooks of up to 50 MB. Pack a larger one with ZIP or gzip."),
    )

    def __init__(self, *args: Any, kind: Attachment.Kind, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.kind = kind

    def clean_uploads(self) -> list[UploadedFile]:
        faults = []
        for file in self.cleaned_data["uploads"]:
            try:
                Recording(read_file(file.read())).require(self.kind)
            except InputError as error:
                faults.append(f"{file.name}: {error.message}")
        if faults:
            raise ValidationError([*faults, gettext("No file was added.")])
        return self.cleaned_data["uploads"]

    def attach_to(self, record: Record) -> list[Attachment]:
        place = {"record_type": record._meta.model_name, "record_id": record.pk}
        return [
            Attachment.objects.create(file=file, kind=self.kind, **place)
            for file in self.cleaned_data["uploads"]
        ]


class SetupForm(Form):
    """It lives in the URL. A field is offered only if the file leaves room for that choice."""

    area_mm2 = NumberField(label=_("Section, mm²"), required=False, min_value=1e-6)
    gauge_length_mm = NumberField(label=_("Gauge length, mm"), required=False, min_value=1e-3)
    load = forms.ChoiceField(label=_("Column of the load"), required=False)
    load_unit = forms.ChoiceField(label=_("Unit of the load"), required=False)
    strain = forms.ChoiceField(label=_("Column of the strain"), required=False)
    strain_unit = forms.ChoiceField(label=_("Unit of the strain"), required=False)

    _READING = tuple(field.name for field in fields(Setup))

    def __init__(self, *args: Any, recording: Recording, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        own = [name for name in self.fields if name not in self._READING]
        self.layout = {"": own, _("How the file is read"): self._READING}
        self.folded = self._READING
        loads = recording.signals(LOADS)
        strains = recording.signals((Channel.STRAIN, Channel.EXTENSION))
        channels = {signal.channel for signal in (*loads, *strains)}
        self._offer("load", {signal.name: signal.name for signal in loads})
        self._offer("load_unit", _units_of(channels.intersection(LOADS)))
        if strains:
            names = {signal.name: signal.name for signal in strains}
            self._offer("strain", names | {NO_STRAIN: _("no strain")})
            self._offer("strain_unit", _units_of(channels.difference(LOADS)))
        else:
            del self.fields["strain"], self.fields["strain_unit"]
        if Channel.FORCE not in channels:
            del self.fields["area_mm2"]
        if Channel.EXTENSION not in channels:
            del self.fields["gauge_length_mm"]

    def _offer(self, name: str, options: dict[str, Any]) -> None:
        field: Any = self.fields[name]
        field.choices = [_AUTOMATIC, *options.items()]

    def setup(self) -> Setup:
        given = self.cleaned_data
        return Setup(**{name: given[name] for name in self._READING if name in given})

    def sections(self) -> Any:
        """A folded field that is asked for must be seen."""
        for title, bound, closed in super().sections():
            yield title, bound, closed and not any(field.errors for field in bound)


def _units_of(channels: set[Channel]) -> dict[str, Any]:
    dimensions = [dimension for channel, dimension in DIMENSIONS.items() if channel in channels]
    return {unit.code: unit.label for dimension in dimensions for unit in dimension.units}


class TensileForm(SetupForm):
    from_mpa = NumberField(label=_("Fit E from, MPa"), required=False)
    to_mpa = NumberField(label=_("Fit E up to, MPa"), required=False)


def load_drop_field(required: bool) -> forms.Field:
    return field_of(FatigueTest, "load_drop_pct", required=required)


class LogForm(SetupForm):
    load_drop_pct = load_drop_field(required=False)
    run = forms.TypedChoiceField(label=_("Run"), required=False, coerce=int, empty_value=None)
    outcome = forms.ChoiceField(label=_("How did the test end?"), required=False, choices=OUTCOMES)
    loop_cycle = NumberField(
        label=_("Loop for the plastic strain"),
        required=False,
        help_text=_("Its cycle. If empty, those at half life."),
    )

    def __init__(self, *args: Any, runs: list[FatigueTest], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.runs = runs
        if len(runs) > 1:
            field: Any = self.fields["run"]
            field.choices = [("", "—"), *((test.run, test.run) for test in runs)]
        else:
            del self.fields["run"]

    def test(self) -> FatigueTest | None:
        """The specimen's only test, or the chosen one of several."""
        if len(self.runs) == 1:
            return self.runs[0]
        return next((test for test in self.runs if test.run == self.cleaned_data.get("run")), None)


class AcceptForm(Form):
    """A box for each offered value. What is sent must be about the values that were shown."""

    take = forms.MultipleChoiceField(label=_("Values to take"), widget=forms.CheckboxSelectMultiple)
    seen = forms.CharField(widget=forms.HiddenInput, required=False, strip=False)

    def __init__(self, *args: Any, offers: dict[str, str], fingerprint: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["take"]
        field.choices = list(offers.items())
        self.initial.update(take=list(offers), seen=fingerprint)
        self.fingerprint = fingerprint

    def clean_seen(self) -> str:
        if self.cleaned_data["seen"] != self.fingerprint:
            self.data = self.data.copy()  # type: ignore[attr-defined]
            self.data["seen"] = self.fingerprint
            self.add_error(None, gettext("The values have changed. Check them, and accept again."))
        return self.fingerprint
