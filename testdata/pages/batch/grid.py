"""The measured sizes and roughness of a batch's specimens, entered as one grid."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.numbers import exact
from testdata.analyses.sn.plausibility import size_doubts
from testdata.models import Batch, Specimen
from testdata.models.keys import parse_key
from testdata.models.specs import heading
from testdata.pages.batch.views import BatchPage
from testdata.pages.generic.editing import FormPage
from testdata.pages.generic.forms import Form, field_of

PER_PAGE = 60
SEEN = "seen-"
Cells = dict[str, float | None]


class SizesForm(Form):
    """A cell is named COLUMN-KEY. Each row also carries the values that it first showed.

    Only the cells that differ from those are stored, so two people can fill in one grid.
    """

    confirmed = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, *args: Any, specimens: Sequence[Specimen], columns: list[str]) -> None:
        super().__init__(*args)
        self.specimens = specimens
        self.columns = columns
        for specimen in specimens:
            self.fields[f"{SEEN}{specimen.pk}"] = forms.CharField(
                widget=forms.HiddenInput, initial=json.dumps(self.cells_of(specimen))
            )
            for name in columns:
                field = field_of(Specimen, name, initial=getattr(specimen, name))
                label = f"{specimen}: {field.label}"
                field.widget.attrs.update({"class": "form-control number", "aria-label": label})
                self.fields[f"{name}-{specimen.pk}"] = field

    def headings(self) -> list[str]:
        return [_heading(name) for name in self.columns]

    def rows(self) -> Iterator[tuple[Specimen, list[forms.BoundField]]]:
        for specimen in self.specimens:
            yield specimen, [self[f"{name}-{specimen.pk}"] for name in self.columns]

    def cells_of(self, specimen: Specimen) -> Cells:
        return {name: getattr(specimen, name) for name in self.columns}

    def seen(self, key: int) -> Cells:
        """The values that this row showed when the user began to type."""
        try:
            return dict(json.loads(self.data[f"{SEEN}{key}"]))
        except (TypeError, ValueError):
            return {}

    def edits(self, key: int) -> Cells:
        """The cells of this row that the user has changed."""
        seen = self.seen(key)
        typed = {name: self.cleaned_data[f"{name}-{key}"] for name in self.columns}
        return {name: value for name, value in typed.items() if value != seen.get(name)}

    def catch_up(self, stored: Specimen, edits: Cells) -> list[str]:
        """Show the stored values in the cells that the user left alone, and name any clash.

        The row then counts as seen, so that saving again replaces the other person's values.
        """
        seen = self.seen(stored.pk)
        now = self.cells_of(stored)
        clashes = []
        for name, value in now.items():
            if name not in edits:
                self.amend(f"{name}-{stored.pk}", value)
            elif value not in (seen.get(name), edits[name]):
                message = _("%(specimen)s, %(size)s: somebody stored %(theirs)s meanwhile.")
                words = {"specimen": stored, "size": _heading(name), "theirs": exact(value)}
                clashes.append(message % words)
        self.amend(f"{SEEN}{stored.pk}", json.dumps(now))
        return clashes

    def amend(self, name: str, value: Any) -> None:
        """Change what the form shows when it comes back."""
        self.data = {**dict(self.data.items()), name: value}


class Sizes(FormPage, BatchPage):
    """Stores every row or none."""

    template_name = "batch/sizes.html"
    form_class = SizesForm
    action = "change"

    @cached_property
    def page(self) -> Any:
        pages = Paginator(self.record.specimens.all(), PER_PAGE)
        return pages.get_page(self.request.GET.get("page"))

    @cached_property
    def sent_keys(self) -> list[int]:
        """The specimens that had a row when the page was opened."""
        names = [name for name in self.request.POST if name.startswith(SEEN)]
        keys = [parse_key(name.removeprefix(SEEN)) for name in names[:PER_PAGE]]
        return [key for key in keys if key and f"{SEEN}{key}" in names]

    def get_form(self, **kwargs: Any) -> SizesForm:
        """A form that is sent keeps its rows and columns, whatever was added or changed since."""
        if self.request.method != "POST":
            columns = [*Specimen.size_fields(self.record), "roughness_um"]
            return super().get_form(specimens=list(self.page), columns=columns)
        sent = {name.rpartition("-")[0] for name in self.request.POST}
        columns = [name for name in _all_columns() if name in sent]
        shown = self.record.specimens.filter(pk__in=self.sent_keys)
        return super().get_form(specimens=list(shown), columns=columns)

    def perform(self, form: SizesForm) -> HttpResponse:
        edited = self.merged(form)
        doubts = [f"{each}: {doubt}" for each in edited for doubt in size_doubts(each)]
        if doubts and form.cleaned_data["confirmed"] != " ".join(doubts):
            form.amend("confirmed", " ".join(doubts))
            raise ValidationError([*doubts, _("Correct it, or save again to store it as it is.")])
        for specimen in edited:
            try:
                specimen.save()
            except ValidationError as error:
                raise ValidationError([f"{specimen}: {text}" for text in error.messages]) from error
        here = self.request.get_full_path()
        if "add_specimens" not in self.request.POST:
            return self.done(_("Specimens saved: %d.") % len(edited), here)
        adding = reverse("batch-add-specimens", args=[self.record.pk], query={"next": here})
        if edited:
            return self.done(_("Specimens saved: %d.") % len(edited), adding)
        return redirect(adding)

    def merged(self, form: SizesForm) -> list[Specimen]:
        """The specimens as they are stored now, with the user's changes. Refuses a clash."""
        stored = self.record.specimens.in_bulk([each.pk for each in form.specimens])
        edited = []
        clashes = []
        for key, specimen in stored.items():
            edits = form.edits(key)
            clashes += form.catch_up(specimen, edits)
            if any(getattr(specimen, name) != value for name, value in edits.items()):
                for name, value in edits.items():
                    setattr(specimen, name, value)
                edited.append(specimen)
        if gone := len(self.sent_keys) - len(stored):
            message = _("Specimens were deleted or moved meanwhile (%d), so their rows are gone.")
            clashes.append(message % gone)
        if clashes:
            advice = _("Nothing was saved. Save again to store what the grid shows now.")
            raise ValidationError([*clashes, advice])
        return edited

    def paste_messages(self) -> dict[str, str]:
        """For grid.js, which fills in the names in braces."""
        return {
            "tooMany": _(
                "The pasted cells do not fit the grid from here, so none was taken. "
                "Add specimens, or paste less."
            ),
            "unknown": _("Nothing was pasted: this page has no specimen {labels}."),
            "twice": _("Nothing was pasted: specimen {label} has two rows."),
            "notANumber": _(
                "Nothing was pasted: “{text}” is not a number. Leave a heading out, and write a "
                "dash for a size that was not measured."
            ),
            "byLabel": _("Rows pasted by their labels: {count}."),
            "inOrder": _("Pasted in order, from specimen {first} to {last}."),
            "columns": _("Columns: {columns}."),
            "heading": _("The first line was taken as a heading: “{text}”."),
        }


def _all_columns() -> list[str]:
    return [*Specimen.size_fields(Batch()), "roughness_um"]


def _heading(name: str) -> str:
    return heading(Specimen._meta.get_field(name))
