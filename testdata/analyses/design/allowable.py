"""The amplitude that a part may carry, step by step from a median limit, and its safety factor."""

import math
from collections.abc import Iterator

from django.utils.functional import cached_property
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from testdata.analyses.design.credit import credit_for, most_gain, stress_doubts, tests_wanted
from testdata.analyses.design.estimate import estimated_start
from testdata.analyses.design.lot_batches import LotBatches
from testdata.analyses.design.part import Part
from testdata.analyses.design.scatter import scatter_for
from testdata.analyses.design.start import Start, known_start, left_out_doubts
from testdata.analyses.design.steps import Basis, Step
from testdata.analyses.hardening.prediction import Prediction
from testdata.analyses.numbers import exact, mpa, number
from testdata.analyses.outcome import Alarm, Doubt, Missing, attempt
from testdata.analyses.sn.archive import Archive
from testdata.analyses.sn.limits import counted
from testdata.analyses.sn.pooling import at_base
from testdata.engineering.cycle import Stresses
from testdata.engineering.design.fkm import SHEAR, Group
from testdata.engineering.design.haigh import amplitude_at_peak
from testdata.engineering.geometry import Loading
from testdata.engineering.hardening.scope import at_room_temperature
from testdata.engineering.sn.base import AtBase
from testdata.engineering.sn.survival import ASSUMED_SCATTER, survival_factor, survival_score
from testdata.models import Batch

DISCLAIMER = gettext_lazy(
    "This is no certified design check. It covers one load of constant amplitude on this notch, "
    "without corrosion, fretting or overloads, and holds no safety factor of its own."
)


class Allowable:
    """All stresses are nominal, on the net section. Raises `InputError` if there is no answer."""

    def __init__(
        self, part: Part, prediction: Prediction | Missing, archive: Archive | None = None
    ) -> None:
        """`archive` replaces the stored batches that are like the part."""
        self.part = part
        self.results = part.results
        self.prediction = prediction
        self.lot_batches = LotBatches(part)
        self.sensitivity = self.lot_batches.sensitivity
        self.start = self._start()
        self.credit = credit_for(part, self.start, prediction)
        self._scatter = scatter_for(part, self.start, archive)
        self.scatter = self._scatter.value
        self.survival_factor = survival_factor(part.duty.survival_pct, self.scatter)
        gain = self._gain_step()
        survival = self._survival_step(gain.amplitude_mpa)
        peak = self._yield_step(survival.amplitude_mpa)
        self.steps = [self.start.median, self.start.bound, gain, survival, peak]
        self.amplitude_mpa = peak.amplitude_mpa
        self.yield_governs = peak.amplitude_mpa < survival.amplitude_mpa

    @property
    def like_batches(self) -> list[Batch]:
        """The signed-off batches that the bound and the scatter have learned from."""
        return [batch for archive in self._scatter.archives for batch in archive.batches]

    @property
    def point(self) -> Stresses:
        return self.part.cycle.at(self.amplitude_mpa)

    @property
    def safety_factor(self) -> float | None:
        """On the amplitude, at the same stress ratio or the same mean stress."""
        working = self.part.working_mpa
        return self.amplitude_mpa / working if working else None

    @property
    def force_amplitude_n(self) -> float | None:
        return self._load() if self.part.case.loading is Loading.AXIAL else None

    @property
    def moment_amplitude_nm(self) -> float | None:
        return None if self.part.case.loading is Loading.AXIAL else self._load()

    @property
    def peak_limit_mpa(self) -> float | None:
        """The yield strength, in shear for torsion. The ultimate one stands in if it is unknown."""
        strength = self.part.yield_mpa or self.part.ultimate_mpa
        if strength is None:
            return None
        return strength * self._shear_factor

    @property
    def _shear_factor(self) -> float:
        """Turns a strength in tension into one under the part's kind of stress."""
        return SHEAR if self.part.shear else 1

    @property
    def remedy(self) -> str:
        """Which tests would earn more of the gain, and what they could be worth."""
        if not self.credit.wants_tests or self.yield_governs:
            return ""
        if self.credit.predicted_mpa is None:
            return tests_wanted(self.part)
        gain = min(self.credit.predicted_mpa, most_gain(self.part, self.start))
        confirmed = self.start.bound.amplitude_mpa + gain
        amplitude = min(confirmed * self.survival_factor, self._highest_amplitude)
        worth = _("If they confirm the prediction, about %s MPa will be allowable.")
        return f"{tests_wanted(self.part)} {worth % number(amplitude, 0)}"

    @property
    def assumptions(self) -> tuple[str, ...]:
        """What was taken for granted, or typed in place of a record."""
        return (*self.start.assumptions, *self._typed_strengths())

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        found = [*left_out_doubts(self.part), *self.start.warnings, *self._warnings()]
        if self.safety_factor is not None and self.safety_factor < 1:
            message = _("The working amplitude exceeds the allowable one.")
            found.insert(0, Alarm(_("The part fails"), message))
        return tuple(dict.fromkeys(found))

    def _start(self) -> Start:
        part, lot_batches = self.part, self.lot_batches
        start = attempt(
            lambda: known_start(part, lot_batches) or estimated_start(part, lot_batches)
        )
        if isinstance(start, Missing):
            message = " ".join([*left_out_doubts(part), start.message])
            raise Missing(start.field, message, start.record)
        return start

    def _typed_strengths(self) -> Iterator[str]:
        given, lot = self.results.given, self.results.lot_here.lot
        message = _("Your strength of %(typed)s MPa replaces the lot's %(stored)s MPa.")
        pairs = ((given.ultimate_mpa, lot.ultimate_mpa), (given.yield_mpa, lot.yield_mpa))
        for typed, stored in pairs:
            if typed and stored and typed != stored:
                yield message % {"typed": exact(typed), "stored": exact(stored)}

    def _load(self) -> float | None:
        per_load = self.part.stress_per_load
        return self.amplitude_mpa / per_load if per_load else None

    def _gain_step(self) -> Step:
        gain = self.credit.gain_mpa
        amplitude = self.start.bound.amplitude_mpa + gain
        if amplitude <= 0:
            message = _("This residual tension leaves no amplitude that is safe. Check its sign.")
            raise Missing("average_stress_mpa", message)
        if gain < 0:
            title = _("Loss by residual stress")
            change = f"− {mpa(-gain)}"
        else:
            title = _("Gain credited")
            change = f"+ {mpa(gain)}"
        return Step(title, self.credit.basis, amplitude, change, (self.credit.reason,))

    def _survival_step(self, amplitude_mpa: float) -> Step:
        percent, factor = self.part.duty.survival_pct, self.survival_factor
        formula = f"10^(−z s), z = {number(survival_score(percent), 3)}"
        return Step(
            _("Survival of %s %% of the parts") % exact(percent),
            self._scatter.basis,
            amplitude_mpa * factor,
            f"× {number(factor, 2)}",
            (f"{formula}; s = {number(self.scatter, 3)}", *self._scatter.details),
        )

    @property
    def _highest_amplitude(self) -> float:
        peak = self.peak_limit_mpa
        return amplitude_at_peak(self.part.cycle, peak) if peak else math.inf

    def _yield_step(self, amplitude_mpa: float) -> Step:
        part, most = self.part, self._highest_amplitude
        if part.yield_mpa is None:
            basis, detail = Basis.NONE, _("The yield strength is not known.")
        else:
            basis = Basis.GIVEN if self.results.given.yield_mpa else Basis.MEASURED
            detail = _("The amplitude and the mean together stay within %s MPa.")
            detail %= mpa(self.peak_limit_mpa)
        change = f"≤ {mpa(most)}" if math.isfinite(most) else ""
        return Step(_("Peak below yield"), basis, min(amplitude_mpa, most), change, (detail,))

    def _warnings(self) -> Iterator[str]:
        part, results = self.part, self.results
        yield from self._contradictions()
        if part.yield_mpa is None:
            message = _("The yield strength is not known. Check that it is above %s MPa.")
            yield message % mpa(self.point.peak_mpa / self._shear_factor)
        if part.ultimate_mpa and self.start.median.amplitude_mpa > part.ultimate_mpa:
            yield _("The limit exceeds the ultimate strength. Check both.")
        if (part.duty.scatter or math.inf) < ASSUMED_SCATTER:
            yield _("Your scatter is below the usual %s.") % number(ASSUMED_SCATTER)
        yield from results.strength_notes("yield_mpa", "ultimate_mpa")
        if not at_room_temperature(part.batch.temperature_c):
            yield _(
                "Away from room temperature, use strengths that hold there. Creep, brittleness "
                "and the fading of residual stress are not checked."
            )
        if part.group not in (Group.STEEL, Group.CASE_HARDENING):
            yield _(
                "This metal may have no true endurance limit. The answer holds up to the tests' "
                "run-out limit, or to 10⁶ cycles if it is estimated."
            )
        if not self.start.hardened:
            yield from stress_doubts(part)
        if self.credit.gain_mpa > most_gain(part, self.start):
            yield _("With this gain the notch would outlast the smooth part beside it. Check it.")
        if part.unused_mean:
            yield _(
                "The batch states both R and a mean stress. This answer is for its R. For the mean "
                "stress, type the part."
            )
        if results.synthetic:
            yield _("These results rest on synthetic data. Do not use them for a real part.")

    def _contradictions(self) -> Iterator[Alarm]:
        """Tests that give no limit yet can still show that the answer is too high."""
        witnesses = [self.results]
        # The unhardened reference speaks for this part only if no gain sets the two apart.
        if self.results.reference and not self.start.hardened and self.credit.gain_mpa <= 0:
            witnesses.append(self.results.reference)
        for results in witnesses:
            broken = (each for each in counted(results.tests) if at_base(each) is AtBase.BROKEN)
            lowest = min((each.stress_amplitude_mpa or 0 for each in broken), default=math.inf)
            if lowest <= self.amplitude_mpa:
                message = _("A specimen broke at %s MPa. Do not rely on this allowable amplitude.")
                doubt = Doubt(results.batch, message % mpa(lowest))
                yield Alarm(_("A specimen broke"), doubt)
