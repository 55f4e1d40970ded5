"""Forms of a batch and its parts."""

from collections.abc import Collection
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.sn.bench import doubts
from testdata.analyses.sn.plausibility import size_doubts
from testdata.analyses.sn.terms import Terms
from testdata.engineering.geometry import ROTATING_BENDING
from testdata.models import Batch, Source, Specimen
from testdata.models.keys import parse_key
from testdata.models.specs import names_in
from testdata.models.stating import AMPLITUDE, FIELD_OF
from testdata.pages.generic.forms import Form, RecordForm, field_of
from testdata.web.inputs import RecordField

MAX_NEW_SPECIMENS = 200
IF_TREATED = ("notch_made", "reference")
USUAL_FIELDS = {
    "": ("code", "source"),
    Batch.PART.heading: ("lot", "geometry", "treatment", *IF_TREATED),
    Batch.CONDITIONS.heading: ("loading", "stress_ratio", "base_cycles"),
}
BENCH_FIELDS = ("stated_as", "first_stress_mpa", "staircase_step_mpa", "specimen_count")


class EarlierBatchForm(Form):
    copy = RecordField(Batch.objects.all(), label=_("Earlier batch"))


class BatchForm(RecordForm):
    """Shows what most batches need. The rest is folded while it is empty."""

    addable = ("lot", "geometry", "treatment")
    source = field_of(
        Batch,
        "source",
        label=_("Project or source"),
        required=False,
        empty_label=_("the lab's own work"),
    )
    specimen_count = forms.IntegerField(
        label=_("Numbered specimens to add"),
        required=False,
        min_value=0,
        max_value=MAX_NEW_SPECIMENS,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        by_model = self.layout
        layout: dict[Any, Collection[str]] = {**USUAL_FIELDS}
        layout[_("Loads, staircase and specimens")] = BENCH_FIELDS
        placed = {name for names in layout.values() for name in names}
        conditions = names_in(Batch, Batch.PART, Batch.CONDITIONS)
        rest = [name for name in conditions if name not in placed]
        layout[_("Machine, environment and notes")] = [*rest, "notes"]
        for heading, names in by_model.items():
            layout.setdefault(heading, names)
        self.layout = layout
        usual = {name for names in USUAL_FIELDS.values() for name in names}
        optional = [name for name, field in self.fields.items() if not field.required]
        self.folded = [name for name in optional if name not in usual]
        # A hidden field is not sent, so one that holds something is never hidden.
        if not (self.instance.pk or any(self[name].value() for name in IF_TREATED)):
            self.show_when("treatment", {"*": IF_TREATED})

    def clean_source(self) -> Source:
        return self.cleaned_data["source"] or Source.own()

    def doubts(self) -> list[str]:
        batch = self.instance
        changed = set(self.changed_data)
        found = []
        turns = batch.loading == ROTATING_BENDING
        if turns and batch.stress_ratio not in (None, -1) and changed & {"loading", "stress_ratio"}:
            found.append(gettext("Rotating bending alone always has R = −1."))
        if restated := len(batch.tests_to_restate()):
            message = gettext("This changes the stress amplitude of recorded tests (%d).")
            found.append(message % restated)
        planned = batch.first_stress_mpa or batch.staircase_step_mpa
        kept = batch.pk and not changed & {"first_stress_mpa", "staircase_step_mpa"}
        if planned and kept and Terms(batch).field != Terms(Batch.objects.get(pk=batch.pk)).field:
            message = gettext("The staircase's first stress and step will now be read as: %s.")
            found.append(message % Terms(batch).label)
        return found

    def save(self, commit: bool = True) -> Batch:
        batch = super().save()
        Specimen.add_numbered(batch, self.cleaned_data["specimen_count"] or 0)
        return batch


class SpecimenForm(RecordForm):
    """Offers only the sizes that the batch's kind of part has."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        specimen = self.instance
        if specimen.pk:
            unsuited = {*Specimen.size_fields(Batch())} - {*Specimen.size_fields(specimen.batch)}
            empty = [name for name in unsuited if getattr(specimen, name) is None]
            _fold(self, _("Other sizes"), empty)

    def doubts(self) -> list[str]:
        resized = {"batch", *Specimen.stress_fields} & set(self.changed_data)
        return size_doubts(self.instance) if resized else []


class SpecimensForm(Form):
    present = forms.IntegerField(widget=forms.HiddenInput, required=False)
    """How many specimens the batch had when the form was opened."""
    count = forms.IntegerField(label=_("How many"), min_value=1, max_value=MAX_NEW_SPECIMENS)
    label_prefix = forms.CharField(
        label=_("Label prefix"),
        required=False,
        max_length=80,
        help_text=_("Leave empty to continue the batch's numbering."),
    )


class ReasonForm(Form):
    reason = forms.CharField(label=_("Reason"), max_length=500)


class FatigueTestForm(RecordForm):
    """Asks for the level as the test, or else its batch, states it. The other ways are folded."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        test = self.instance
        if test.is_derived:
            self.initial[AMPLITUDE] = None  # Typing an amplitude replaces what was entered.
        key = parse_key(str(self["specimen"].value()))
        batch = Batch.objects.filter(specimens=key or 0).first() or Batch()
        asked = test.stated_field if test.pk else batch.stated_field
        others = [name for name in FIELD_OF.values() if name != asked]
        _fold(self, _("The level, stated in another way"), others)

    def doubts(self) -> list[str]:
        judged = {*FIELD_OF.values(), "mean_stress_mpa", "cycles", "outcome", "fracture_origin"}
        if not judged & set(self.changed_data):
            return []
        return doubts(self.instance.specimen.batch, self.instance)


def _fold(form: RecordForm, heading: Any, names: list[str]) -> None:
    """Move these fields into a section of their own, which is closed while they are empty."""
    layout = {key: [n for n in held if n not in names] for key, held in form.layout.items()}
    form.layout = {**layout, heading: [name for name in form.fields if name in names]}
    form.folded = [*form.folded, *names]
