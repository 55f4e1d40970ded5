"""What a curator does with batches: sign them off, reopen them, leave them out."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.hardening.calibration import discord_doubts
from testdata.analyses.hardening.survey import discordant_among
from testdata.analyses.numbers import mpa
from testdata.analyses.outcome import value_of
from testdata.analyses.results import BatchResults
from testdata.analyses.review import doubts_at_sign_off
from testdata.models import Batch
from testdata.models.keys import parse_key
from testdata.pages.batch import forms
from testdata.pages.generic.browsing import filtered
from testdata.pages.generic.editing import FormPage, RecordAction
from testdata.web.filters import BatchFilters

MOST_AT_ONCE = 200


class SignOff(RecordAction):
    action = "sign_off"
    title = button = _("Sign off")
    explanation = _(
        "The batch becomes read-only, with its geometry, treatment, specimens, tests and "
        "measurements, until a curator reopens it."
    )

    def facts(self) -> list[tuple[str, str]]:
        """What is being signed."""
        results = BatchResults.of(self.record)
        limit, untested = results.limit, self.record.specimens.filter(tests=None).count()
        rows = {
            gettext("Endurance limit, MPa"): mpa(limit.value) if limit else str(limit),
            gettext("Fatigue tests"): str(len(results.tests)),
            gettext("Untested specimens"): str(untested or ""),
            gettext("Warnings"): "\n".join(doubts_at_sign_off([results])[0]),
        }
        return [(label, text) for label, text in rows.items() if text]

    def act(self, **values: Any) -> str:
        self.record.sign_off()
        _name_the_discordant(self.request, [self.record.pk])
        return gettext("Signed off %s.") % self.record


class Reopen(RecordAction):
    action = "sign_off"
    method = "reopen"
    message = _("Reopened %s.")
    form_class = forms.ReasonForm
    title = button = _("Reopen")
    explanation = _("The batch can then be changed again. The reason is kept in its history.")


class SignOffMany(FormPage):
    """The batches that the URL names, or else those that its filters select."""

    template_name = "batch/sign_off_many.html"
    action = "sign_off"
    title = _("Sign off several batches")
    explanation = _(
        "Each becomes read-only, and its ψ̄ starts to calibrate the predictions. "
        "Those with a warning are not ticked."
    )

    @cached_property
    def keys(self) -> list[int]:
        query, batches = self.request.GET, Batch.objects.filter(signed_off_at=None)
        if "ticked" in query or "batch" in query:
            batches = batches.filter(pk__in=filter(None, map(parse_key, query.getlist("batch"))))
        else:
            batches = filtered(BatchFilters(query, batches))
        return list(batches.order_by("pk").values_list("pk", flat=True)[: MOST_AT_ONCE + 1])

    def more(self) -> bool:
        return len(self.keys) > MOST_AT_ONCE

    def read(self) -> list[BatchResults]:
        batches = Batch.objects.filter(pk__in=self.keys[:MOST_AT_ONCE]).order_by("pk")
        return BatchResults.of_many(batches)

    @cached_property
    def rows(self) -> list[tuple[BatchResults, list[str], str]]:
        listed = self.read()
        return list(zip(listed, doubts_at_sign_off(listed), map(_as_seen, listed), strict=True))

    def perform(self, form: Any) -> HttpResponse:
        ticked = set(self.request.POST.getlist("seen"))
        batches = [each.batch for each in self.read() if _as_seen(each) in ticked]
        if not ticked:
            raise ValidationError(gettext("Tick at least one batch."))
        if len(batches) < len(ticked):
            message = gettext(
                "A ticked batch has changed since you saw it. Nothing was signed off. Look again."
            )
            raise ValidationError(message)
        for batch in batches:
            batch.sign_off()
        _name_the_discordant(self.request, [batch.pk for batch in batches])
        return self.done(gettext("Batches signed off: %d.") % len(batches), "batch-list")


def _as_seen(results: BatchResults) -> str:
    """The batch with what its row shows. A test can change without the batch's version changing."""
    shown = [mpa(value_of(each)) for each in (results.limit, results.gain, results.average_stress)]
    return " ".join(map(str, [results.batch.pk, results.batch.version, len(results.tests), *shown]))


def _name_the_discordant(request: Any, batch_ids: list[int]) -> None:
    for doubt in discord_doubts(list(discordant_among(batch_ids))):
        messages.warning(request, doubt)


class LeaveOut(RecordAction):
    action = "sign_off"
    method = "leave_out"
    message = _("Left %s out of the calibration.")
    form_class = forms.ReasonForm
    title = _("Leave it out of the calibration")
    button = _("Leave out")
    explanation = _(
        "Its ψ̄ no longer enters any prediction. The batch stays as it is, and the ψ scatter page "
        "shows it with your reason."
    )


class CountAgain(RecordAction):
    action = "sign_off"
    method = "count_again"
    title = _("Count it in the calibration again")
    button = _("Count again")
    explanation = _("Its history keeps why it was left out.")
