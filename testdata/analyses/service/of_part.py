"""Which S-N curve holds for a part: its own, its unhardened twin's, or one made from its lot's."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from django.utils.translation import gettext as _

from testdata.analyses.choosing import Candidate, Pick, pick
from testdata.analyses.design.allowable import Allowable
from testdata.analyses.design.lot_batches import LotBatches
from testdata.analyses.design.part import Part
from testdata.analyses.numbers import life_text, mpa, number
from testdata.analyses.outcome import Missing, attempt, need, value_of
from testdata.analyses.results import BatchResults
from testdata.analyses.service.curve import PartCurve
from testdata.analyses.service.measured import MeasuredCurve, measured_curve
from testdata.analyses.sn.limits import counted
from testdata.engineering.geometry import ROTATING_BENDING, Notch
from testdata.engineering.sn.woehler import WoehlerCurve
from testdata.models import Batch


def typed_curve(part: Part, woehler: WoehlerCurve, sensitivity: float | None) -> PartCurve:
    """The user's own curve. `sensitivity` is their own M, if they have one."""
    origin = _("The curve is as you typed it, and is taken as the part's median.")
    return replace(_for_part(part, woehler, sensitivity), origin=origin)


def curve_of_part(
    part: Part, sensitivity: float | None = None, slope_from: Batch | None = None
) -> PartCurve:
    """Raises `Missing` if no tests show a slope that could serve.

    Nothing is known of finite life after hardening unless the hardened part itself was tested, and
    residual stress may relax at such loads. Any other hardened part gets the unhardened curve.
    """
    results = part.results
    own = attempt(lambda: measured_curve(results))
    if isinstance(own, MeasuredCurve):
        origin = _("The curve is that of batch %s.") % own.batch
        return _as_measured(part, own, sensitivity, origin)
    if not results.hardened:
        if counted(results.tests):
            raise own  # Its own tests come first, so no other batch may stand in for them.
        return _carried(part, sensitivity, slope_from)

    reference = results.reference
    if reference and reference.batch.pk:
        doubts = need(results.reference_doubts)
        origin = _("The curve is that of the unhardened batch %s.") % reference.batch
        curve = _as_measured(part, measured_curve(reference), sensitivity, origin)
        curve = replace(curve, warnings=(*doubts, *curve.warnings))
    else:
        curve = _carried(part, sensitivity, slope_from)
    return replace(curve, warnings=(*_without_hardening(results), *curve.warnings))


def _without_hardening(results: BatchResults) -> Iterator[str]:
    yield _(
        "This is the life of the unhardened part. No gain is credited in finite life, because no "
        "S-N curve was measured on the hardened one and residual stress may relax at these loads."
    )
    tension = (value_of(results.average_stress) or 0) > 0
    if tension or (value_of(results.gain) or 0) < 0:
        yield _(
            "This treatment lowers the endurance limit, so the real life is shorter than this one. "
            "Do not rely on it: measure the treated part's own curve."
        )


def _as_measured(
    part: Part, measured: MeasuredCurve, sensitivity: float | None, origin: str
) -> PartCurve:
    curve = _for_part(part, measured.woehler, sensitivity)
    return replace(
        curve,
        origin=origin,
        measured_on=measured.results,
        highest_tested_mpa=measured.highest_tested_mpa,
        has_limit=measured.has_limit,
        warnings=(*measured.doubts, *curve.warnings),
    )


def _carried(part: Part, sensitivity: float | None, slope_from: Batch | None) -> PartCurve:
    """The part's unhardened limit, with the slope and the knee of a batch of its lot."""
    start = Allowable(part, Missing("", _("No gain is credited in finite life."))).start
    if start.hardened:
        message = _(
            "Batch %s has no S-N curve of its own and no reference batch. Choose its unhardened "
            "reference, or break specimens well above its limit."
        )
        raise Missing("batch", message % part.batch, part.batch)
    limit_mpa = start.median.amplitude_mpa
    picked, lender = _slope_lender(part, limit_mpa, slope_from)
    factor = limit_mpa / lender.woehler.limit_mpa
    origin = _(
        "The curve has the part's own limit, with the slope and the knee of batch %(batch)s. "
        "%(limit)s."
    ) % {"batch": lender.batch, "limit": start.median.result}
    curve = _as_measured(part, lender, sensitivity, origin)
    highest_mpa = None if lender.highest_tested_mpa is None else lender.highest_tested_mpa * factor
    caution = _(
        "No curve was measured on this part. Its median limit may be as low as %s MPa, and "
        "another notch or size changes the slope, so this life is a rough estimate."
    )
    return replace(
        curve,
        woehler=lender.woehler.scaled(factor),
        highest_tested_mpa=highest_mpa,
        picks=(picked, *curve.picks),
        records=(*start.median.records, *curve.records),
        warnings=(caution % mpa(start.bound.amplitude_mpa), *start.warnings, *curve.warnings),
        assumptions=(*start.assumptions, *curve.assumptions),
    )


def _slope_lender(
    part: Part, limit_mpa: float, chosen: Batch | None
) -> tuple[Pick[Batch], MeasuredCurve]:
    """The lot's untreated batch whose curve is most like the part's."""
    untreated = [each.pk for each in LotBatches(part).untreated]
    curves = {}
    for results in BatchResults.of_many(Batch.objects.filter(pk__in=untreated)):
        curve = attempt(partial(measured_curve, results))
        if curve and curve.has_limit:
            curves[results.batch] = curve
    candidates = [_candidate(part, curve) for curve in curves.values()]
    picked = pick(candidates, _("Batch for the slope and the knee"), "slope_from", chosen)
    if picked is None:
        message = _(
            "No untreated batch of the part's lot shows the slope of an S-N curve. Test one, or "
            "type a curve with the part's unhardened limit of %s MPa."
        )
        raise Missing("", message % mpa(limit_mpa))
    return picked, curves[picked.taken]


def _candidate(part: Part, curve: MeasuredCurve) -> Candidate[Batch]:
    """The slope depends most on shear and on whether there is a notch, and then on its severity."""
    batch, woehler = curve.batch, curve.woehler
    notched = batch.geometry is not None and batch.geometry.notch != Notch.NONE
    kt_difference = abs((value_of(curve.results.kt) or 1) - (value_of(part.results.kt) or 1))
    evidence = (
        (batch.loading == "torsion") == part.shear,
        notched == part.notched,
        batch.load_case() == part.case,
        -round(kt_difference, 1),
    )
    words = {"slope": number(woehler.slope_k, 1), "knee": life_text(woehler.knee_cycles)}
    note = _("k = %(slope)s, knee at %(knee)s cycles") % words
    signed_off = batch.signed_off_at is not None
    return Candidate(batch, signed_off, evidence, -woehler.knee_cycles, note)


def _for_part(part: Part, woehler: WoehlerCurve, sensitivity: float | None) -> PartCurve:
    """The curve with the part's loading, strengths and sensitivity to mean stress."""
    curve = PartCurve(
        woehler,
        part.cycle,
        part.case.loading,
        sensitivity,
        yield_mpa=part.yield_mpa,
        ultimate_mpa=part.ultimate_mpa,
        warnings=tuple(part.results.strength_notes("yield_mpa", "ultimate_mpa")),
    )
    if part.batch.loading == ROTATING_BENDING:
        each_turn = _(
            "A rotating shaft goes through one cycle in each turn, also under a steady moment. "
            "The load must hold those cycles."
        )
        curve = replace(curve, assumptions=(each_turn,))
    if sensitivity is None and (known := LotBatches(part).sensitivity):
        curve = replace(
            curve, sensitivity=known.value, sensitivity_basis=known.basis, records=known.batches
        )
    return curve
