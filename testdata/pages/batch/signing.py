"""What a curator does with batches: sign them off, reopen them, leave them out."""

from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.forms import CharField, HiddenInput
from django.http import HttpResponse
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.hardening.calibration import discord_doubts
from testdata.analyses.hardening.survey import discordant_among
from testdata.models import Batch
from testdata.models.keys import parse_key
from testdata.pages.batch import forms
from testdata.pages.batch.reviewing import Review, batch_key_in, reviews_of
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

    @cached_property
    def review(self) -> Review:
        return reviews_of(Batch.objects.filter(pk=self.record.pk))[0]

    def facts(self) -> list[tuple[str, str]]:
        return self.review.facts()

    def get_form(self, **kwargs: Any) -> Any:
        form = super().get_form(**kwargs)
        form.fields["seen"] = CharField(widget=HiddenInput, required=False)
        if not form.is_bound:
            form.initial["seen"] = self.review.state
        return form

    def refused(self, form: Any, **context: Any) -> HttpResponse:
        """The page now shows today's results, so those are what the next press signs."""
        form.data = form.data.copy()
        form.data["seen"] = self.review.state
        form.data["version"] = self.review.results.batch.version
        return super().refused(form, **context)

    def act(self, **values: Any) -> str:
        """The results are read here, under the write lock, so that none can change unseen."""
        if self.review.results.batch.signed_off_at:
            return gettext("%s was signed off already.") % self.record
        if changes := self.review.changes_since(values["seen"]):
            opening = gettext("Nothing was signed off: the batch has changed since you saw it.")
            advice = gettext("Check what it shows now, and sign it off again.")
            raise ValidationError(" ".join([opening, *changes, advice]))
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

    @cached_property
    def reviews(self) -> list[Review]:
        return reviews_of(Batch.objects.filter(pk__in=self.keys[:MOST_AT_ONCE]).order_by("pk"))

    @cached_property
    def ticked(self) -> dict[int | None, str]:
        """The state in which the curator saw each ticked batch, by its key."""
        return {batch_key_in(seen): seen for seen in self.request.POST.getlist("seen")}

    def rows(self) -> Iterator[tuple[Review, bool]]:
        """Each batch, and whether it is ticked. After a refusal, the curator's own ticks stay."""
        for review in self.reviews:
            if self.request.method == "POST":
                yield review, self.ticked.get(review.results.batch.pk) == review.state
            else:
                yield review, not review.warnings

    def perform(self, form: Any) -> HttpResponse:
        if not self.ticked:
            raise ValidationError(gettext("Tick at least one batch."))
        batches = []
        changed = []
        for review in self.reviews:
            batch = review.results.batch
            if batch.pk in self.ticked:
                batches.append(batch)
                if changes := review.changes_since(self.ticked[batch.pk]):
                    changed.append(f"{batch}: {' '.join(changes)}")
        if changed or len(batches) < len(self.ticked):
            message = gettext(
                "A ticked batch has changed since you saw it. Nothing was signed off. Look again."
            )
            raise ValidationError([message, *changed])
        for batch in batches:
            batch.sign_off()
        _name_the_discordant(self.request, [batch.pk for batch in batches])
        return self.done(gettext("Batches signed off: %d.") % len(batches), "batch-list")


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
        "Its limit, its residual stress and its ψ̄ no longer enter any prediction or allowable "
        "stress. The batch stays as it is, and its results are shown with your reason."
    )


class CountAgain(RecordAction):
    action = "sign_off"
    method = "count_again"
    title = _("Count it in the calibration again")
    button = _("Count again")
    explanation = _("Its history keeps why it was left out.")
