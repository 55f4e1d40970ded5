"""Where a batch's limit is expected to lie, so that its staircase can start there.

This only chooses the first level. It never enters the measured limit, or ψ̄ would be calibrated on
its own predictions.
"""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from testdata.analyses.choosing import Pick, for_its_limit, pick
from testdata.analyses.comparable import Aspect, differences
from testdata.analyses.design.estimate import estimated_start
from testdata.analyses.design.lot_batches import LotBatches
from testdata.analyses.design.part import Duty, Part
from testdata.analyses.design.start import known_start
from testdata.analyses.design.steps import Step
from testdata.analyses.hardening.prediction import predict
from testdata.analyses.numbers import mpa
from testdata.analyses.outcome import Missing, attempt
from testdata.analyses.results import BatchResults
from testdata.models import Batch
from testdata.models.confinement import informing

SAME_STRENGTH = 0.1
"""Lots whose ultimate strengths differ by at most this share have about the same limit."""


@dataclass(frozen=True)
class ExpectedLimit:
    amplitude_mpa: float
    basis: str
    """Where it comes from, in a sentence."""
    picked: Pick[Batch] | None = None
    """The like batch that gave it, and the others that could."""


def expected_limit(results: BatchResults, like: Batch | None = None) -> ExpectedLimit:
    """The batch's own limit, or else a like batch's, the predicted one or an estimate."""
    if results.limit:
        basis = _("It is the batch's own limit, %s.") % results.limit.origin.label
        return ExpectedLimit(results.limit.value, basis)
    if picked := _like_batch(results, like):
        basis = _("It is the limit of the like batch %s.") % picked.taken
        return ExpectedLimit(picked.taken.summary.limit_mpa or 0, basis, picked)
    prediction = attempt(lambda: predict(results))
    if prediction and prediction.limit:
        basis = _("It is the predicted limit (%s).") % prediction.verdict.support.label.lower()
        return ExpectedLimit(prediction.limit.value, basis)
    unhardened = _unhardened_limit(results)
    if prediction and unhardened.amplitude_mpa + prediction.gain.value > 0:
        added = _("The predicted gain of %s MPa is added.") % mpa(prediction.gain.value)
        hardened_mpa = unhardened.amplitude_mpa + prediction.gain.value
        return ExpectedLimit(hardened_mpa, f"{unhardened.basis} {added}")
    if results.hardened:
        caution = _(
            "The treatment's gain is not in it, because it cannot be predicted yet. Record the "
            "residual stress, or expect the first specimens to run out."
        )
        return ExpectedLimit(unhardened.amplitude_mpa, f"{unhardened.basis} {caution}")
    return unhardened


def _like_batch(results: BatchResults, chosen: Batch | None) -> Pick[Batch] | None:
    """The same part of the same material, treated and loaded alike. Its lot may be another."""
    batch = results.batch
    if batch.lot is None or batch.geometry is None or not batch.loading:
        return None
    if results.hardened and batch.treatment is None:
        return None  # Nothing says that another batch was hardened in the same way.
    same = Batch.objects.filter(
        lot__material=batch.lot.material_id,
        geometry__notch=batch.geometry.notch,
        treatment=batch.treatment_id,
        notch_made=batch.notch_made,
        left_out_reason="",
        summary__limit_mpa__isnull=False,
    )
    if batch.treatment is None:
        same = same.filter(reference=None)
    usable = informing(same.exclude(pk=batch.pk), batch.confined_to)
    others = list(usable.select_related("summary", "source", "lot__source", "geometry"))
    unlike = {other: set(dict(differences(batch, other))) - {Aspect.BASE} for other in others}
    alike = [other for other in others if not unlike[other]]
    if not alike:
        alike = [
            other for other in others if unlike[other] == {Aspect.LOT} and _as_strong(batch, other)
        ]
    return pick(map(for_its_limit, alike), _("Like batch"), "like", chosen)


def _as_strong(batch: Batch, other: Batch) -> bool:
    """Two lots of one grade may be in quite different states."""
    ours = batch.lot.ultimate_mpa if batch.lot else None
    theirs = other.lot.ultimate_mpa if other.lot else None
    if not ours or not theirs:
        return False
    return abs(theirs / ours - 1) <= SAME_STRENGTH


def _unhardened_limit(results: BatchResults) -> ExpectedLimit:
    """The one that the part's allowable stress would start from."""
    if results.reference and results.reference_limit:
        basis = _("It is the limit of the reference batch %s.") % results.reference.batch
        return ExpectedLimit(results.reference_limit.value, basis)

    def median() -> Step:
        part = Part(results, Duty())
        lot_batches = LotBatches(part)
        return (known_start(part, lot_batches) or estimated_start(part, lot_batches)).median

    step = attempt(median, results.batch)
    if isinstance(step, Missing):
        message = _("Nothing tells where the limit lies, so enter the first stress yourself. %s")
        raise Missing(step.field, message % step.message, step.record)
    if step.records:
        names = ", ".join(str(record) for record in step.records)
        return ExpectedLimit(
            step.amplitude_mpa, _("It is an estimate from the tests of %s.") % names
        )
    basis = _("It is a rough estimate from the strength of the material, and may be a third off.")
    return ExpectedLimit(step.amplitude_mpa, basis)
