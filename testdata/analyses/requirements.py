"""Whether a project's requirements are met. The page, the report and the API all ask here."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from testdata.analyses.numbers import MISSING
from testdata.analyses.outcome import Missing, attempt
from testdata.analyses.requirement_evidence import Evidence, batch_evidence, lot_evidence
from testdata.analyses.results import BatchResults
from testdata.models import Batch, Record, Requirement, Source

RULE = gettext_lazy(
    # xgettext:no-python-format
    "A requirement is met if the records show with 95 % confidence that the result keeps its "
    "bound, and missed if they show the opposite as surely. Otherwise it is not yet shown, "
    "whichever side the result lies on. A limit, gain or survival value needs 99 % until its "
    "series has its planned number of tests or is signed off, because it is looked at after "
    "every test."
)


class Verdict(models.TextChoices):
    MET = "met", pgettext_lazy("requirement", "met")
    MISSED = "missed", pgettext_lazy("requirement", "missed")
    NOT_SHOWN = "not-shown", pgettext_lazy("requirement", "not yet shown")


@dataclass(frozen=True)
class Judged:
    requirement: Requirement
    verdict: Verdict
    result: str
    """What the records give, as it is printed."""
    basis: str
    """Where the result and its uncertainty come from, or why there is none."""

    @property
    def subject(self) -> Record | None:
        """The batch or the lot that is to show it."""
        return self.requirement.batch or self.requirement.lot

    @property
    def name(self) -> str:
        if self.subject is None:
            return str(self.requirement)
        return f"{self.requirement} ({self.subject})"


def requirements_of(project: Source) -> list[Judged]:
    return judge_all(project.requirements.select_related("batch", "lot__material", "lot__source"))


def judge_all(requirements: models.QuerySet[Requirement]) -> list[Judged]:
    """Each batch is read once, however many requirements name it."""
    listed = list(requirements)
    batches = Batch.objects.filter(pk__in=[each.batch_id for each in listed if each.batch_id])
    loaded: dict[int | None, BatchResults] = {}
    if any(each.batch_id for each in listed):
        loaded = {results.batch.pk: results for results in BatchResults.of_many(batches)}
    return [judge(each, loaded.get(each.batch_id)) for each in listed]


def judge(requirement: Requirement, results: BatchResults | None) -> Judged:
    """`results` are those of the requirement's batch, if it names one."""
    evidence = attempt(lambda: _evidence(requirement, results))
    if isinstance(evidence, Missing):
        return Judged(requirement, Verdict.NOT_SHOWN, MISSING, str(evidence.message))
    answers = []
    if requirement.at_least is not None:
        answers.append(evidence.is_at_least(requirement.at_least))
    if requirement.at_most is not None:
        answers.append(evidence.is_at_most(requirement.at_most))
    if False in answers:
        verdict = Verdict.MISSED
    elif None in answers:
        verdict = Verdict.NOT_SHOWN
    else:
        verdict = Verdict.MET
    return Judged(requirement, verdict, evidence.result, evidence.basis)


def summary_of(judged: Sequence[Judged]) -> str:
    """One verdict on them all."""
    verdicts = [each.verdict for each in judged]
    if set(verdicts) == {Verdict.MET}:
        return _("Every requirement is met.")
    counts = {
        "met": verdicts.count(Verdict.MET),
        "missed": verdicts.count(Verdict.MISSED),
        "open": verdicts.count(Verdict.NOT_SHOWN),
    }
    return _("Requirements met: %(met)d. Missed: %(missed)d. Not yet shown: %(open)d.") % counts


def _evidence(requirement: Requirement, results: BatchResults | None) -> Evidence:
    if requirement.kind == Requirement.Kind.PROPERTY:
        if requirement.lot is None:
            raise Missing("lot", _("No lot is chosen for it yet."))
        return lot_evidence(requirement, requirement.lot)
    if results is None:
        raise Missing("batch", _("No batch is chosen for it yet."))
    used = [results.batch]
    if requirement.kind == Requirement.Kind.GAIN and results.reference:
        used.append(results.reference.batch)
    for batch in used:
        if batch.left_out_reason:
            message = _("A curator has left batch %(batch)s out: “%(reason)s”")
            raise Missing("batch", message % {"batch": batch, "reason": batch.left_out_reason})
    return batch_evidence(requirement, results)
