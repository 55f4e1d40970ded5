"""The form that takes a file, and the one that says where its rows go."""

from collections.abc import Collection
from dataclasses import asdict
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.numbers import MISSING
from testdata.engineering.residual.readings import reading_kinds
from testdata.exchange import imports, recipes
from testdata.exchange.reading.base.choices import Choices
from testdata.exchange.storing.destination import APPLICABLE, MEASUREMENT, NEW_BATCH, Destination
from testdata.models import (
    Batch,
    DataImport,
    DepthProfile,
    ImportRecipe,
    PropertyResult,
    Record,
    Source,
    StressMeasurement,
)
from testdata.models.files import validate_size
from testdata.models.surface import STATE_DETAILS
from testdata.pages.generic.forms import Form, field_of
from testdata.pages.residual.readings_forms import (
    FURTHER,
    kind_labels,
    scalar_fields,
    scalars_by_kind,
)
from testdata.web.inputs import RecordField


def batch_field() -> RecordField:
    return RecordField(
        Batch.objects.all(), label=_("Into the batch"), required=False, empty_label=_("new batches")
    )


class UploadForm(Form):
    kind = forms.ChoiceField(label=_("The table holds"), choices=imports.KIND_LABELS.items())
    batch = batch_field()
    file = forms.FileField(
        label=_("File"),
        required=False,
        validators=[validate_size],
        help_text=_("CSV, text, XLSX, XLS or ODS, up to 50 MB."),
    )
    text = forms.CharField(
        label=_("Or paste the cells, with their header"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 7, "class": "font-monospace", "spellcheck": "false"}),
    )

    recipe = forms.ModelChoiceField(
        ImportRecipe.objects.all(),
        label=_("Start from saved choices"),
        required=False,
        empty_label=MISSING,
    )

    shown_when = {"kind": {kind: ["batch"] for kind in APPLICABLE if "batch" in APPLICABLE[kind]}}

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if not self.errors and bool(given["file"]) == bool(given["text"].strip()):
            raise ValidationError(gettext("Choose a file or paste a table, but not both."))
        return given

    def draft(self) -> DataImport:
        given = self.cleaned_data
        if given["file"]:
            run = imports.draft(given["kind"], given["file"].name, given["file"].read())
        else:
            run = imports.draft(given["kind"], gettext("Pasted table"), given["text"].encode())
        if given["batch"] and "batch" in APPLICABLE[run.kind]:
            imports.decide(run, Choices(), Destination(batch=given["batch"].pk))
        else:
            imports.decide(run, Choices(), Destination())
        if given["recipe"]:
            recipes.apply(given["recipe"], run)
        return run


class DestinationForm(Form):
    batch = batch_field()
    name = forms.CharField(
        label=_("Name of the new batch"),
        required=False,
        max_length=100,
        help_text=_("With several series, the start of each name."),
    )
    source = RecordField(
        Source.objects.all(),
        label=_("Source"),
        required=False,
        help_text=_("For rows that name none."),
    )
    source_kind = forms.ChoiceField(
        label=_("Kind of new sources"),
        required=False,
        choices=[("", MISSING), *Source.Kind.choices],
    )
    origin = field_of(PropertyResult, "origin", label=_("Origin of the results"), required=False)
    extend = forms.BooleanField(label=_("Add to existing batches of the same name"), required=False)
    specimen = forms.CharField(
        label=_("Specimen"), required=False, max_length=100, help_text=_("For rows that name none.")
    )
    limit_hardness_hv = field_of(
        DepthProfile, "limit_hardness_hv", help_text=_("For the case depth of a hardness traverse.")
    )
    again = forms.BooleanField(label=_("Import this table again"), required=False)

    layout = {
        _("Where the rows go"): (
            "batch",
            "name",
            "source",
            "source_kind",
            "origin",
            "extend",
            "again",
        ),
        _("What is known of the new batches"): NEW_BATCH,
        _("The measurement"): ("specimen", *MEASUREMENT, "limit_hardness_hv"),
    }
    folded: Collection[str] = NEW_BATCH

    def __init__(self, *args: Any, run: DataImport, **kwargs: Any) -> None:
        stored = asdict(imports.decisions(run)[1])
        super().__init__(*args, initial=stored | stored["scalars"], **kwargs)
        self.fields |= {name: field_of(Batch, name) for name in NEW_BATCH}
        self.fields |= {
            name: field_of(StressMeasurement, name, required=False) for name in MEASUREMENT
        }
        # The axial stress is the default, so choosing it must not count as a decision.
        axial, hoop = StressMeasurement.Component
        component: Any = self.fields["component"]
        component.choices = [("", axial.label), (hoop.value, hoop.label)]
        component.initial = ""
        self.fields = {n: f for n, f in self.fields.items() if n in APPLICABLE[run.kind]}
        self.show_when("batch", {"": ["name", "source", "source_kind", "extend", *NEW_BATCH]})
        self.show_when("place", {"witness": [n for n in MEASUREMENT if n.startswith("witness")]})
        self.show_when("state", STATE_DETAILS)
        if "state" in self.fields:
            hint = gettext("For rows that name none.")
            self.fields["state"].help_text = f"{hint} {self.fields['state'].help_text}"
        if run.kind == "lots":
            self.fields["name"].label = gettext("Material of rows that name none")
            self.fields["name"].help_text = ""
        elif "source" in self.fields:
            source: Any = self.fields["source"]
            source.empty_label = gettext("the lab's own")
        if run.kind == "readings":
            self._add_scalars()

    def destination(self) -> Destination:
        values = {}
        for name, value in self.cleaned_data.items():
            if isinstance(value, Record):
                values[name] = value.pk
            elif value is not None:
                values[name] = value
        scalars = {}
        if kind := reading_kinds().get(values.get("readings", "")):
            scalars = {each.name: values[each.name] for each in kind.scalars if each.name in values}
        own = {name: values[name] for name in asdict(Destination()) if name in values}
        return Destination(**own, scalars=scalars)

    def _add_scalars(self) -> None:
        self.fields["readings"] = forms.ChoiceField(
            label=gettext("Kind of readings"),
            required=False,
            choices={"": MISSING} | kind_labels(),
        )
        self.fields.update(scalar_fields())
        self.layout = {
            **self.layout,
            _("Readings"): ("readings", *(n for n in scalar_fields() if n not in FURTHER)),
            _("Further sizes and corrections"): FURTHER,
        }
        self.folded = (*self.folded, *FURTHER)
        self.show_when("readings", scalars_by_kind())


class UndoForm(Form):
    discard_edits = forms.BooleanField(label=_("Remove the edited records too"), required=False)
