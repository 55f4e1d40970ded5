"""Treatments that were tested on the very part that one is chosen for. Tests beat a prediction."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import gettext as _

from testdata.analyses.choosing import Pick, for_its_limit, pick
from testdata.analyses.outcome import Missing, Value
from testdata.analyses.results import BatchResults
from testdata.engineering.hardening.calibration import Estimate
from testdata.engineering.hardening.weighted import reported_gain_error
from testdata.engineering.sn.results import ONE_SIDED_Z
from testdata.models import Batch, Treatment

TWO_SIDED_Z = 1.96


@dataclass(frozen=True, eq=False)
class Tested:
    """What one treatment, given before or after the notch was made, did for this part."""

    treatment: Treatment
    notch_made: str
    pick: Pick[Batch]
    gain: Estimate
    limit: Estimate | Missing


def from_tests(
    part: BatchResults, batches: Iterable[Batch], chosen: Batch | None = None
) -> list[Tested]:
    """One for each treatment among `batches`, which are hardened batches like the `part`."""
    usable = [each for each in batches if _has_own_limit(part, each) or _has_gain(each)]
    if chosen and chosen not in usable:
        raise Missing("tested", _("%s cannot serve here. Choose another, or none.") % chosen)
    groups = defaultdict(list)
    for batch in usable:
        groups[batch.treatment, batch.notch_made].append(batch)
    found = []
    for (treatment, notch_made), group in groups.items():
        own_choice = chosen if chosen in group else None
        picked = pick(map(for_its_limit, group), _("Tested batch"), "tested", own_choice)
        assert picked
        assert treatment
        gain, limit = _gain_and_limit(part, picked.taken)
        found.append(Tested(treatment, notch_made, picked, gain, limit))
    return found


def _has_gain(batch: Batch) -> bool:
    return batch.summary.gain_mpa is not None


def _has_own_limit(part: BatchResults, batch: Batch) -> bool:
    """Whether the batch's limit is the part's as it stands: the lot and the base are the same."""
    reference = part.reference
    if reference is None or not reference.batch.pk or not part.reference_limit:
        return False
    return (
        batch.summary.limit_mpa is not None
        and batch.lot_id == reference.batch.lot_id
        and batch.base_cycles == reference.batch.base_cycles
    )


def _gain_and_limit(part: BatchResults, batch: Batch) -> tuple[Estimate, Estimate | Missing]:
    """Of another lot, or beside a typed unhardened limit, only the batch's gain carries over."""
    unhardened = part.reference_limit
    if isinstance(unhardened, Value) and _has_own_limit(part, batch):
        limit = _estimate(batch, "limit_mpa")
        return _shifted(limit, -unhardened.value), limit
    gain = _estimate(batch, "gain_mpa")
    if isinstance(unhardened, Missing):
        return gain, unhardened
    return gain, _shifted(gain, unhardened.value)


def _estimate(batch: Batch, column: str) -> Estimate:
    """A column of the summary with its interval. A reported value is given the usual error."""
    summary = batch.summary
    value = getattr(summary, column)
    margin = TWO_SIDED_Z * reported_gain_error(summary.reference_limit_mpa)
    low, high = (summary.intervals or {}).get(column, (value - margin, value + margin))
    return Estimate(value, low, high, value - (value - low) * ONE_SIDED_Z / TWO_SIDED_Z)


def _shifted(estimate: Estimate, by_mpa: float) -> Estimate:
    assert estimate.interval
    assert estimate.lower_bound is not None
    low, high = estimate.interval
    return Estimate(
        estimate.value + by_mpa, low + by_mpa, high + by_mpa, estimate.lower_bound + by_mpa
    )
