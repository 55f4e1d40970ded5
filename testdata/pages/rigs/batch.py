"""A batch's cycle logs: dropping several, finding their specimens, and the table of their tests."""

from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from testdata.analyses.outcome import Missing, attempt
from testdata.engineering.checks import InputError
from testdata.exchange.rigs import placing
from testdata.exchange.rigs.logs import CycleLog, runs_of, usual_drop_pct
from testdata.models import Attachment, FatigueTest, Specimen
from testdata.pages.batch.views import BatchPage
from testdata.pages.generic.editing import FormPage
from testdata.pages.generic.forms import Form
from testdata.pages.rigs.base import Upload
from testdata.pages.rigs.forms import OUTCOMES, UploadForm, load_drop_field

NEW = "new"


class Logs(BatchPage):
    template_name = "rigs/batch.html"

    def upload_form(self) -> UploadForm:
        return UploadForm(kind=Attachment.Kind.CYCLE_LOG)

    def waiting(self) -> list[Attachment]:
        return list(placing.waiting_logs(self.record))

    def rows(self) -> list[tuple[Specimen, FatigueTest | None, list[Attachment]]]:
        """Each test, and each specimen that has a log but no test yet, with its logs."""
        specimens = self.record.specimens.all()
        logs = defaultdict(list)
        for log in placing.placed_logs(specimens):
            logs[log.record_type, log.record_id].append(log)
        rows: list[tuple[Specimen, FatigueTest | None, list[Attachment]]] = []
        for specimen in specimens.prefetch_related("tests"):
            own = logs["specimen", specimen.pk]
            tests = specimen.tests.all()
            rows += [(specimen, test, own + logs["fatiguetest", test.pk]) for test in tests]
            if own and not tests:
                rows.append((specimen, None, own))
        return rows


class AddLogs(Upload):
    kind = Attachment.Kind.CYCLE_LOG
    title = gettext_lazy("Add cycle logs")

    def is_possible(self) -> bool:
        return not self.locked_by

    def perform(self, form: Any) -> HttpResponse:
        added = form.attach_to(self.record)
        target = reverse("batch-place-logs", args=[self.record.pk])
        return self.done(_("Files added: %d.") % len(added), target)


@dataclass
class Placement:
    """A waiting log with the specimen that is chosen for it, and what it would give that one."""

    attachment: Attachment
    name: str
    """The label that a new specimen would get."""
    specimen: Specimen | None = None
    log: CycleLog | Missing | None = None

    @property
    def fingerprint(self) -> str:
        """The life that the user is asked for on this page is theirs, and so is left out."""
        if not self.log:
            return str(self.specimen)
        offers = [
            str(each) for each in self.log.offers if self.log.shows_the_life or each.key != "life"
        ]
        return "; ".join([str(self.specimen), *offers])


class PlaceLogs(FormPage, BatchPage):
    """The preview. Nothing is stored unless every file still gives what the page showed."""

    template_name = "rigs/place.html"
    action = "change"

    @cached_property
    def specimens(self) -> dict[str, Specimen]:
        return {str(each.pk): each for each in self.record.specimens.all()}

    def get_form(self, **kwargs: Any) -> Any:
        form = super().get_form()
        form.fields["load_drop_pct"] = load_drop_field(required=True)
        drop_pct = usual_drop_pct(self.record)
        form.initial["load_drop_pct"] = drop_pct
        if form.is_bound:
            with suppress(ValidationError):  # The form reports it.
                drop_pct = form.fields["load_drop_pct"].clean(form["load_drop_pct"].data)
        waiting = placing.waiting_logs(self.record)
        self.placements: list[Placement] = [
            self._add_file(form, each, drop_pct) for each in waiting
        ]
        self._spare_rival_logs(form)
        return form

    def _add_file(self, form: Form, attachment: Attachment, drop_pct: float) -> Placement:
        names = attempt(lambda: placing.names_of(attachment)) or [attachment.name[:100]]
        placement = Placement(attachment, names[0])
        key = attachment.pk
        options = {"": _("Decide later")} | {pk: each.label for pk, each in self.specimens.items()}
        if all(each.label != placement.name for each in self.specimens.values()):
            options[NEW] = _("New specimen “%s”") % placement.name
        found = placing.find_specimen(names, list(self.specimens.values()))
        if found:
            form.initial[f"specimen-{key}"] = str(found.pk)
        elif not self.specimens:
            form.initial[f"specimen-{key}"] = NEW
        form.fields[f"specimen-{key}"] = forms.ChoiceField(
            label=_("Specimen"), choices=options, required=False
        )
        form.fields[f"seen-{key}"] = forms.CharField(widget=forms.HiddenInput, required=False)
        chosen = form[f"specimen-{key}"].value()
        if chosen == NEW:
            placement.specimen = Specimen(batch=self.record, label=placement.name)
        else:
            placement.specimen = self.specimens.get(chosen)
        if placement.specimen:
            self._add_values(form, placement, drop_pct)
        form.initial[f"seen-{key}"] = placement.fingerprint
        return placement

    def _add_values(self, form: Form, placement: Placement, drop_pct: float) -> None:
        assert placement.specimen is not None
        key = placement.attachment.pk
        runs = runs_of(placement.specimen)
        if len(runs) > 1:
            message = _("The specimen was run several times, so the log's run must be chosen.")
            placement.log = Missing("run", message)
            return
        log = attempt(lambda: CycleLog(placement.attachment, runs[0], drop_pct))
        placement.log = log
        if not log:
            return
        if log.needs_outcome:
            form.fields[f"outcome-{key}"] = forms.ChoiceField(
                label=_("How did the test end?"), choices=OUTCOMES, required=False
            )
        form.fields[f"take-{key}"] = forms.BooleanField(
            label=_("Take these values into the test"), required=False
        )
        form.initial[f"take-{key}"] = not any(offer.stored for offer in log.offers)

    def _spare_rival_logs(self, form: Form) -> None:
        """Two logs of one specimen would overwrite each other, so each is accepted by itself."""
        labels = Counter(each.specimen.label for each in self.placements if each.specimen)
        for each in self.placements:
            if each.specimen and labels[each.specimen.label] > 1:
                key = each.attachment.pk
                each.log = Missing("specimen", _("Another of these files is of this specimen too."))
                form.fields.pop(f"take-{key}", None)
                form.fields.pop(f"outcome-{key}", None)
                form.initial[f"seen-{key}"] = each.fingerprint

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        form = context["form"]
        context["rows"] = []
        for each in self.placements:
            names = [
                f"{name}-{each.attachment.pk}" for name in ("specimen", "outcome", "take", "seen")
            ]
            context["rows"].append((each, [form[name] for name in names if name in form.fields]))
        return context

    def perform(self, form: Any) -> HttpResponse:
        given = form.cleaned_data
        if "update" in self.request.POST:
            return self.refused(form)
        if any(given[f"seen-{each.attachment.pk}"] != each.fingerprint for each in self.placements):
            raise ValidationError(_("The values have changed. Check them, and accept again."))
        placed = [each for each in self.placements if each.specimen]
        for each in placed:
            self._store(each, given)
        target = reverse("batch-logs", args=[self.record.pk])
        return self.done(_("Logs that found their specimen: %d.") % len(placed), target)

    def _store(self, placement: Placement, given: dict[str, Any]) -> None:
        key = placement.attachment.pk
        specimen = placement.specimen
        assert specimen is not None
        if specimen.pk is None:  # Two files may ask for the same new specimen.
            specimen, _is_new = Specimen.objects.get_or_create(
                batch=self.record, label=specimen.label
            )
        placing.place(placement.attachment, specimen)
        log = placement.log
        if not log or not given[f"take-{key}"]:
            return
        if log.needs_outcome:
            log.outcome = given[f"outcome-{key}"]
            if not log.outcome:
                raise InputError(f"outcome-{key}", _("Say how the test ended, or take no values."))
        if log.test and log.offers:
            log.test.specimen = specimen
            try:
                log.accept([offer.key for offer in log.offers])
            except ValidationError as error:
                cause = " ".join(error.messages)
                raise InputError(f"take-{key}", cause) from error

    def refused(self, form: Any, **context: Any) -> HttpResponse:
        """Shows the files anew, since an attempt to store them has changed them in memory."""
        errors = form.errors
        form = self.get_form()
        form.data = form.data.copy()
        for each in self.placements:
            key = each.attachment.pk
            if form.data.get(f"seen-{key}") != each.fingerprint:
                form.data[f"seen-{key}"] = each.fingerprint
                form.data[f"take-{key}"] = form.initial.get(f"take-{key}", False)
        form.errors.update(errors)
        return super().refused(form, **context)
