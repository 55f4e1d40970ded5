"""How any batch differs from one that the reader picks, in its limit and its slope."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from testdata.analyses.comparable import Aspect, compare
from testdata.analyses.outcome import Missing, Value, attempt
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.curves import curve_of
from testdata.analyses.sn.limits import gain_between
from testdata.engineering.sn.compare import slope_difference
from testdata.engineering.sn.line import SnLine
from testdata.engineering.sn.results import Estimate


def natural_baseline(compared: Sequence[BatchResults]) -> BatchResults:
    """The batch that most of the others name as their reference, or else the first with a limit."""
    named = Counter(each.batch.reference_id for each in compared)
    return max(compared, key=lambda each: (bool(each.limit), named[each.batch.pk]))


def gain_over(results: BatchResults, baseline: BatchResults) -> Value:
    """Refused between unlike loadings. Any other difference but the treatment is named."""
    batch = results.batch
    other = baseline.batch
    for each in (batch, other):
        case = attempt(each.load_case, each)
        if isinstance(case, Missing):
            raise Missing(case.field, _("Batch %s does not state its loading.") % each, each)
    tolerated = set(Aspect) - {Aspect.SYNTHETIC, Aspect.LOADING, Aspect.TREATMENT}
    doubts = compare(batch, other, "baseline", [Aspect.TREATMENT], tolerated)
    gain = gain_between(_limit(results), _limit(baseline))
    return replace(gain, warnings=(*(doubt.text for doubt in doubts), *gain.warnings))


def slope_against(results: BatchResults, baseline: BatchResults) -> Estimate:
    """How much the slope of lg N on lg S exceeds the baseline's."""
    if results.batch.is_synthetic != baseline.batch.is_synthetic:
        raise Missing("baseline", _("A synthetic batch cannot be paired with a real one."))
    return slope_difference(_line(results), _line(baseline))


def significance(difference: Value | Estimate | Missing) -> str:
    """Whether a difference's 95 % interval leaves out zero."""
    if isinstance(difference, Missing) or difference.interval is None:
        return _("cannot be judged")
    low, high = difference.interval
    if low > 0 or high < 0:
        return _("differs significantly")
    return _("no significant difference")


def _line(results: BatchResults) -> SnLine:
    curve = curve_of(results)
    if not curve or curve.line is None:
        raise Missing("tests", _("Both batches need a straight S-N line fitted to their tests."))
    return curve.line


def _limit(results: BatchResults) -> Value:
    limit = results.limit
    if isinstance(limit, Missing):
        raise Missing("tests", _("Batch %s has no limit yet.") % results.batch, results.batch)
    return limit
