"""A batch's own S-N curve, in the terms that Miner's sum needs."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from testdata.analyses.outcome import Doubt, Missing, attempt, value_of
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.curves import Curve, fit_curve
from testdata.analyses.sn.lines import PowerLine, reported_line
from testdata.engineering.notch.kf import LIMIT_CYCLES
from testdata.engineering.sn.woehler import WoehlerCurve
from testdata.models import Batch


@dataclass(frozen=True)
class MeasuredCurve:
    results: BatchResults
    woehler: WoehlerCurve
    has_limit: bool
    """False if the batch has no endurance limit. S_D is then only a point on its line."""
    highest_tested_mpa: float | None
    """None for a line that is only reported."""
    doubts: tuple[Doubt, ...]

    @property
    def batch(self) -> Batch:
        return self.results.batch


def measured_curve(results: BatchResults) -> MeasuredCurve:
    """The line fitted to the batch's tests, or else its reported one. Raises `Missing`."""
    batch = results.batch
    if batch.control == Batch.Control.STRAIN:
        message = _("Batch %s was tested under strain control, so it gives no S-N curve.")
        raise Missing("batch", message % batch, batch)
    fitted = attempt(lambda: _fitted(results))
    if isinstance(fitted, MeasuredCurve):
        return fitted
    if reported := reported_line(batch):
        return _reported(results, reported)
    raise fitted


def _fitted(results: BatchResults) -> MeasuredCurve:
    batch = results.batch
    curve = _straight_curve(results)
    line = curve.line
    if line is None or line.uncertainty is None or line.slope_is_lost:
        message = _(
            "The lives of batch %s scatter too much to show the slope of its S-N curve. Break "
            "at least four specimens at stresses well above its limit."
        )
        raise Missing("batch", message % batch, batch)
    lowest_mpa, highest_mpa = line.stress_range_mpa
    limit_mpa = value_of(results.limit)
    if limit_mpa is None or limit_mpa >= highest_mpa:
        woehler, has_limit = WoehlerCurve.of_line(line, lowest_mpa), False
    else:
        woehler, has_limit = WoehlerCurve.of_line(line, limit_mpa), True
    doubts = [*_doubts(results), *(Doubt(batch, text) for text in curve.remarks)]
    doubts += [each for each in curve.doubts if isinstance(each, Doubt)]
    return MeasuredCurve(results, woehler, has_limit, highest_mpa, tuple(doubts))


def _straight_curve(results: BatchResults) -> Curve:
    """Miner's rules need a straight line, also where the batch itself shows a rounded curve."""
    batch = results.batch
    method = "" if batch.sn_method == Batch.SnMethod.RANDOM_FATIGUE_LIMIT else batch.sn_method
    curve = attempt(lambda: fit_curve(results, method))
    if isinstance(curve, Missing):
        words = {"batch": batch, "cause": curve.message}
        raise Missing("batch", _("Batch %(batch)s has no S-N curve. %(cause)s") % words, batch)
    return curve


def _reported(results: BatchResults, line: PowerLine) -> MeasuredCurve:
    limit_mpa = value_of(results.limit)
    knee_mpa = limit_mpa or line.stress_mpa(LIMIT_CYCLES)
    woehler = WoehlerCurve(knee_mpa, line.cycles(knee_mpa), -1 / line.exponent)
    unchecked = _("Its line is only reported, so the stresses that it was tested at are not known.")
    doubts = (*_doubts(results), Doubt(results.batch, unchecked))
    return MeasuredCurve(results, woehler, limit_mpa is not None, None, doubts)


def _doubts(results: BatchResults) -> list[Doubt]:
    batch = results.batch
    doubts = list(results.limit.doubts) if results.limit else []
    if batch.signed_off_at is None:
        doubts.append(Doubt(batch, _("Its curve may yet change: the batch is not signed off.")))
    return doubts
