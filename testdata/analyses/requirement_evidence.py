"""What the records show of a required result, and how surely."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import fmean, stdev
from typing import Protocol

from django.utils.translation import gettext as _
from scipy.special import betaincinv, ndtri, stdtrit

from testdata.analyses.numbers import exact, life_text, mpa, number
from testdata.analyses.outcome import Missing, Value, attempt, need
from testdata.analyses.planning.aims import Aim, AimKind, proof_of
from testdata.analyses.planning.progress import Progress
from testdata.analyses.properties.evidence import evidence_of
from testdata.analyses.residual.layer import Depth
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.curves import curve_of
from testdata.analyses.sn.limits import counted
from testdata.analyses.sn.lookup import life_at
from testdata.engineering import composition
from testdata.engineering.properties.tolerance import tolerance_factor
from testdata.engineering.residual.replicates import replicate_mean
from testdata.engineering.sn.results import CONFIDENCE
from testdata.engineering.sn.survival import survival_factor
from testdata.models import DepthProfile, FatigueTest, Lot, Requirement, StressMeasurement
from testdata.models.specs import FieldSpec, PackedSpec

Kind = Requirement.Kind
SINGLE_VALUE_PCT = 2
"""The uncertainty of one value of a lot, unless the requirement gives another."""
SAME_LEVEL = 0.01
"""Tests ran at the required stress if theirs is within this share of it."""
FEWEST_LIVES = 3


class Evidence(Protocol):
    """Each question is answered with True or False where that is shown, and otherwise with None."""

    @property
    def result(self) -> str: ...

    @property
    def basis(self) -> str: ...

    def is_at_least(self, bound: float) -> bool | None: ...

    def is_at_most(self, bound: float) -> bool | None: ...


@dataclass(frozen=True)
class Bounded:
    """A value between two bounds, each of which holds with a confidence of 95 %."""

    value: float
    low: float
    high: float
    method: str
    text: Callable[[float], str] = number

    @property
    def result(self) -> str:
        if math.isinf(self.high) and math.isfinite(self.low):
            return f"> {self.text(self.value)}"
        return self.text(self.value)

    @property
    def basis(self) -> str:
        if math.isinf(self.low):
            return self.method
        if math.isinf(self.high):
            bounds = _("Its lower bound is %s.") % self.text(self.low)
        else:
            ends = {"low": self.text(self.low), "high": self.text(self.high)}
            bounds = _("Its bounds are %(low)s and %(high)s.") % ends
        return f"{self.method} {bounds}"

    def is_at_least(self, bound: float) -> bool | None:
        if self.low >= bound:
            return True
        return False if self.high < bound else None

    def is_at_most(self, bound: float) -> bool | None:
        if self.high <= bound:
            return True
        return False if self.low > bound else None


@dataclass(frozen=True)
class Tested:
    """A limit, a survival value or a gain, judged by the same rule as an aim at the bench."""

    requirement: Requirement
    progress: Progress
    value: float | None

    @property
    def result(self) -> str:
        return mpa(self.value)

    @property
    def basis(self) -> str:
        if self.requirement.at_least is None:
            return _("From the outcomes of the tests.")
        return self.progress.state_of(aim_at(self.requirement, self.requirement.at_least)).text

    def is_at_least(self, bound: float) -> bool | None:
        proof = proof_of(aim_at(self.requirement, bound), self.progress.scatter)
        if proof and proof.is_met:
            return True
        return False if proof and proof.is_missed else None

    def is_at_most(self, bound: float) -> bool | None:
        exceeds = self.is_at_least(bound)
        return None if exceeds is None else not exceeds


@dataclass(frozen=True)
class Counted:
    """How many specimens lasted the required life. It needs no law for the lives."""

    lasted: int
    count: int
    share: float
    """The share that must last."""

    @property
    def result(self) -> str:
        return _("%(lasted)d of %(count)d lasted") % {"lasted": self.lasted, "count": self.count}

    @property
    def share_bounds(self) -> tuple[float, float]:
        """Clopper and Pearson's one-sided bounds on the share that lasts."""
        broke = self.count - self.lasted
        low = betaincinv(self.lasted, broke + 1, 1 - CONFIDENCE) if self.lasted else 0
        high = betaincinv(self.lasted + 1, broke, CONFIDENCE) if broke else 1
        return float(low), float(high)

    @property
    def basis(self) -> str:
        low, high = (number(100 * end, 0) for end in self.share_bounds)
        message = _("By the tests at this stress, between %(low)s and %(high)s %% last that long.")
        return message % {"low": low, "high": high}

    def is_at_least(self, bound: float) -> bool | None:
        low, high = self.share_bounds
        if low >= self.share:
            return True
        return False if high < self.share else None

    def is_at_most(self, bound: float) -> bool | None:
        return None


def aim_at(requirement: Requirement, bound: float) -> Aim:
    if requirement.kind == Kind.GAIN:
        return Aim(AimKind.GAIN, bound)
    return Aim(AimKind.LIMIT, bound, requirement.survival_pct or 50)


def batch_evidence(requirement: Requirement, results: BatchResults) -> Evidence:
    """Raises `Missing` if the batch's records say nothing of the result yet."""
    if requirement.kind == Kind.LIFE:
        return _life(requirement, results)
    if requirement.kind == Kind.SURFACE_STRESS:
        return _of_surface(requirement, need(results.layer.surface_stress), 0)
    if requirement.kind == Kind.LAYER_DEPTH:
        return _of_surface(requirement, need(results.layer.depth), 3)
    if requirement.kind == Kind.CASE_DEPTH:
        return _of_surface(requirement, need(results.case_depth), 2)
    return _strength(requirement, results)


def lot_evidence(requirement: Requirement, lot: Lot) -> Evidence:
    """From the lot's results at room temperature, or else from the value that it states."""
    spec = Requirement.lot_properties().get(requirement.lot_property)
    if spec is None:
        raise Missing("lot_property", _("That field of the lots has been deleted."), requirement)
    known = evidence_of(lot).get(spec.name)
    values = []
    if known and known.counted:
        values = [result.value for result in known.comparable if not result.bound]
        if not values:
            raise Missing(
                "", _("None of its results is a value measured at room temperature."), lot
            )
    elif _is_only_bounded(lot, spec):
        raise Missing("composition", _("The lot states only a range or a bound for it."), lot)
    elif spec.value(lot) is not None:
        values = [spec.value(lot)]
    if not values:
        raise Missing(spec.name, _("Lot %s does not state this property.") % lot, lot)

    mean = fmean(values)
    per_cent = requirement.uncertainty_pct
    if per_cent is None:
        per_cent = SINGLE_VALUE_PCT
    margin = abs(mean) * per_cent / 100
    if len(values) == 1:
        method = _("One value, whose uncertainty is taken as %s %%.") % exact(per_cent)
        return Bounded(mean, mean - margin, mean + margin, method)
    student = float(stdtrit(len(values) - 1, CONFIDENCE))
    margin = max(student * stdev(values), margin) / math.sqrt(len(values))
    # A lot must not pass on its mean while one of its results is outside the requirement.
    low = min(mean - margin, *values)
    high = max(mean + margin, *values)
    return Bounded(mean, low, high, _("The mean of %d results.") % len(values))


def _is_only_bounded(lot: Lot, spec: FieldSpec) -> bool:
    """Whether it is an element that the composition gives as “0.36-0.44” or “< 0.02”."""
    if spec.section is not Lot.CHEMISTRY or not isinstance(spec, PackedSpec):
        return False
    is_atomic = lot.composition_basis == Lot.Basis.ATOMIC
    stated = composition.stated_by_mass(composition.read(lot.composition), is_atomic)
    share = stated.get(spec.entry)
    return share is not None and bool(share.bound or share.spread)


def _strength(requirement: Requirement, results: BatchResults) -> Evidence:
    progress = Progress(results)
    measured = results.gain if requirement.kind == Kind.GAIN else results.limit
    value = measured.value if measured else None
    if requirement.kind == Kind.SURVIVAL and value is not None:
        strength, share = progress.scatter.strength, requirement.survival_pct or 50
        if strength:
            value = strength.survival(share).amplitude_mpa
        else:
            value *= survival_factor(share, progress.scatter.likeliest)

    bound = requirement.at_least or requirement.at_most or 0
    if proof_of(aim_at(requirement, bound), progress.scatter):
        return Tested(requirement, progress, value)
    need(measured)
    assert value is not None
    if requirement.kind == Kind.SURVIVAL or requirement.uncertainty_pct is None:
        method = _("No single tests stand behind this value, so its uncertainty is not known.")
        return Bounded(value, -math.inf, math.inf, method, mpa)
    margin = abs(value) * requirement.uncertainty_pct / 100
    return Bounded(value, value - margin, value + margin, _allowed_for(requirement), mpa)


def _of_surface(requirement: Requirement, measured: Value, decimals: int) -> Bounded:
    """A stress or a depth. One measurement has the same least error as it has in σ̄."""
    value = measured.value
    sentences = [measured.working, *measured.warnings]
    if measured.standard_error is None and requirement.uncertainty_pct is not None:
        margin = abs(value) * requirement.uncertainty_pct / 100
        sentences.append(_allowed_for(requirement))
    else:
        error = measured.standard_error or 0
        if len(measured.records) < 2:
            error = replicate_mean([value], [measured.standard_error]).standard_error
            # xgettext:no-python-format
            sentences.append(
                _("One measurement shows no scatter, so its error is taken as at least 5 %.")
            )
        margin = float(ndtri(CONFIDENCE)) * error
    first = measured.records[0]
    if isinstance(first, StressMeasurement | DepthProfile) and first.place:
        sentences.insert(0, _("Measured at: %s.") % first.get_place_display())
    high = value + margin
    if isinstance(measured, Depth) and measured.deeper:
        high = math.inf

    def text(each: float) -> str:
        return number(each, decimals)

    return Bounded(value, value - margin, high, " ".join(sentences), text)


def _allowed_for(requirement: Requirement) -> str:
    message = _("The uncertainty of %s %% that the requirement gives is allowed for.")
    return message % exact(requirement.uncertainty_pct)


def _life(requirement: Requirement, results: BatchResults) -> Evidence:
    """From the S-N line, from the limit, or from the tests at that stress, in this order."""
    stress = requirement.stress_mpa or 0
    share = (requirement.survival_pct or 50) / 100
    on_line = attempt(lambda: _life_on_line(results, stress, share))
    if not isinstance(on_line, Missing):
        return on_line

    base = results.batch.base_cycles
    if base and (requirement.at_least or 0) <= base:
        proof = proof_of(Aim(AimKind.LIMIT, stress, 100 * share), Progress(results).scatter)
        if proof and proof.is_met:
            method = _("The tests show that this share outlasts the run-out limit at this stress.")
            return Bounded(base, base, math.inf, method, life_text)

    at_level = [
        test
        for test in counted(results.tests)
        if test.cycles and math.isclose(test.stress_amplitude_mpa or 0, stress, rel_tol=SAME_LEVEL)
    ]
    broken = [test for test in at_level if test.outcome == FatigueTest.Outcome.FRACTURE]
    lives = [test.cycles or 0 for test in broken]
    if len(broken) == len(at_level) and len(set(lives)) >= FEWEST_LIVES:
        return _life_at_one_level(lives, share)
    if requirement.at_least and at_level:
        # A test that was stopped before the required life says nothing of it.
        lasted = sum((test.cycles or 0) >= requirement.at_least for test in at_level)
        broke_sooner = sum(life < requirement.at_least for life in lives)
        if lasted or broke_sooner:
            return Counted(lasted, lasted + broke_sooner, share)
    raise on_line


def _life_on_line(results: BatchResults, stress: float, share: float) -> Bounded:
    curve = need(curve_of(results))
    point = life_at(curve, stress)
    if curve.line is None or point.cycles_interval is None:
        raise Missing("tests", _("The curve gives no bounds for the life at this stress."))
    line = curve.line
    low = float(line.design_life(stress, 1 - share))
    # In lg N, a quantile's upper bound mirrors the lower bound of the opposite quantile.
    high = float(line.life(stress) ** 2 / line.design_life(stress, share))
    method = " ".join([_("From the S-N line."), line.misfit]).strip()
    return Bounded(float(line.life(stress, 1 - share)), low, high, method, life_text)


def _life_at_one_level(lives: list[float], share: float) -> Bounded:
    """Tolerance bounds for lives whose logarithms are normal."""
    logs = [math.log10(life) for life in lives]
    mean, deviation = fmean(logs), stdev(logs)
    value = 10 ** (mean - float(ndtri(share)) * deviation)
    low = 10 ** (mean - tolerance_factor(len(logs), share, CONFIDENCE) * deviation)
    high = 10 ** (mean - tolerance_factor(len(logs), share, 1 - CONFIDENCE) * deviation)
    method = _("From the %d fractures at this stress.") % len(logs)
    return Bounded(value, low, high, method, life_text)
