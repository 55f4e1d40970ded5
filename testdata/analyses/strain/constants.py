"""A lot's cyclic constants: those stored with it, and those that its own tests give."""

from statistics import fmean

from django.utils.functional import cached_property
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from testdata.analyses.numbers import exact
from testdata.analyses.outcome import Missing, attempt, need
from testdata.analyses.sn.pooling import Use, criterion_doubts, left_out_because
from testdata.engineering.geometry import Loading, Notch
from testdata.engineering.hardening.scope import at_room_temperature
from testdata.engineering.loading import LoadCase
from testdata.engineering.strain.cyclic import CyclicCurve
from testdata.engineering.strain.fit import Dependent, StrainLifeFit, fit_strain_life
from testdata.engineering.strain.life import StrainLife
from testdata.models import Batch, FatigueTest, Lot
from testdata.models.confinement import informing

SYMBOLS = {
    "modulus_mpa": "E",
    "k_prime_mpa": "K′",
    "n_prime": "n′",
    "sigma_f_mpa": "σf′",
    "b": "b",
    "epsilon_f": "εf′",
    "c": "c",
}
CYCLIC, LIFE = ("k_prime_mpa", "n_prime"), ("sigma_f_mpa", "b", "epsilon_f", "c")


def cyclic_curve(lot: Lot) -> CyclicCurve:
    return need(attempt(lambda: CyclicCurve(**_stored(lot, CYCLIC)), lot))


def strain_life(lot: Lot) -> StrainLife:
    return need(attempt(lambda: StrainLife(**_stored(lot, LIFE)), lot))


def _stored(lot: Lot, names: tuple[str, ...]) -> dict[str, float]:
    values = {name: getattr(lot, name) for name in ("modulus_mpa", *names)}
    if None in values.values():
        absent = [name for name in SYMBOLS if getattr(lot, name) is None]
        message = _(
            "Constants are missing: %s. Enter them, or fit them to strain-controlled tests."
        )
        raise Missing(absent[0], message % ", ".join(SYMBOLS[name] for name in absent), lot)
    return values


class LotFit:
    """From the lot's smooth, untreated specimens under fully reversed axial strain."""

    def __init__(self, lot: Lot, dependent: Dependent = Dependent.LIFE) -> None:
        self.lot = lot
        self.dependent = dependent

    @cached_property
    def candidates(self) -> list[tuple[FatigueTest, str]]:
        """Every strain-controlled test of the lot, and why it is left out, if it is."""
        tests = (
            informing(FatigueTest.objects.all(), self.lot.confined_to)
            .filter(specimen__batch__lot=self.lot, specimen__batch__control=Batch.Control.STRAIN)
            .prefetch_related(*(f"specimen__batch__{link}" for link in ("source", "geometry")))
        )
        return [
            (test, self._why_batch_is_left_out(test.specimen.batch) or _why_test_is_left_out(test))
            for test in tests
        ]

    @cached_property
    def tests(self) -> list[FatigueTest]:
        return [test for test, reason in self.candidates if not reason]

    @cached_property
    def fit(self) -> StrainLifeFit | Missing:
        return attempt(self._fitted)

    @property
    def uses(self) -> list[tuple[FatigueTest, Use]]:
        uses = {test: Use(False, why or _("there is no fit")) for test, why in self.candidates}
        if self.fit:
            for test, plastic in zip(self.tests, self.fit.in_plastic_fit, strict=True):
                remark = "" if plastic else _("elastic line only: no plastic strain")
                uses[test] = Use(True, remark)
        return list(uses.items())

    @property
    def constants(self) -> dict[str, float]:
        """By the lot's field names, to four digits."""
        fit = need(self.fit)
        values = vars(fit.cyclic) | vars(fit.life)
        return {name: float(f"{values[name]:.4g}") for name in (*CYCLIC, *LIFE)}

    @cached_property
    def modulus_mpa(self) -> float | None:
        """The lot's, or else the mean of those that were measured on its tests."""
        measured = [test.measured_modulus_mpa for test in self.tests if test.measured_modulus_mpa]
        if self.lot.modulus_mpa is None and measured:
            return round(fmean(measured), -2)
        return self.lot.modulus_mpa

    @property
    def warnings(self) -> list[str]:
        warnings = criterion_doubts(self.tests)
        stated = {test.specimen.batch.temperature_c for test in self.tests}
        if odd := sorted(t for t in stated if t is not None and not at_room_temperature(t)):
            message = _(
                "Tests away from room temperature are included (%s °C). The constants hold for "
                "one temperature only: exclude the tests at any other."
            )
            warnings.append(message % "; ".join(map(exact, odd)))
        if self.fit:
            warnings += self.fit.notes
        return warnings

    @property
    def origin(self) -> str:
        shortest, longest = need(self.fit).cycles_range
        batches = dict.fromkeys(str(test.specimen.batch) for test in self.tests)
        if self.dependent is Dependent.LIFE:
            dependent = _("Life is the dependent variable.")
        else:
            dependent = _("The amplitude is the dependent variable.")
        fitted = _(
            "Fitted to strain-controlled tests (n = %(count)d) of %(batches)s, with lives from "
            "%(shortest)s to %(longest)s cycles and E = %(modulus)s MPa."
        ) % {
            "count": len(self.tests),
            "batches": Truncator(", ".join(batches)).chars(200),
            "shortest": exact(shortest),
            "longest": exact(longest),
            "modulus": exact(self.modulus_mpa),
        }
        sentences = [fitted, dependent]
        if self.lot.modulus_mpa is None:
            sentences.append(_("E is the mean of the tests' own."))
        if count := sum(test.plastic_strain_amplitude is not None for test in self.tests):
            sentences.append(_("Tests with a measured plastic strain: %d.") % count)
        return " ".join(sentences)

    def adopt(self) -> None:
        """Store the constants as the lot's own. Its history keeps the earlier ones."""
        for name, value in {**self.constants, "cyclic_origin": self.origin}.items():
            setattr(self.lot, name, value)
        self.lot.modulus_mpa = self.modulus_mpa  # The constants are of no use without it.
        self.lot.save(reason=_("Adopted the fitted cyclic constants."))

    def _fitted(self) -> StrainLifeFit:
        if not self.tests:
            message = _(
                "The lot has no usable strain-controlled tests. They need a smooth, untreated "
                "batch under axial strain control at R = −1, and both amplitudes of each test."
            )
            raise Missing("tests", message)
        if self.modulus_mpa is None:
            raise Missing("modulus_mpa", _("The fit needs Young's modulus. Enter it."), self.lot)
        return fit_strain_life(
            [test.strain_amplitude or 0 for test in self.tests],
            [test.stress_amplitude_mpa or 0 for test in self.tests],
            [test.cycles or 0 for test in self.tests],
            self.modulus_mpa,
            self.dependent,
            [test.plastic_strain_amplitude for test in self.tests],
            [test.measured_modulus_mpa for test in self.tests],
        )

    def _why_batch_is_left_out(self, batch: Batch) -> str:
        if batch.source.is_synthetic and not self.lot.is_synthetic:
            return _("synthetic, and the lot is real")
        if batch.geometry is None or batch.geometry.notch != Notch.NONE:
            return _("the batch is not stated to be smooth")
        if batch.left_out_reason:
            return _("the batch is left out by a curator")
        if batch.treatment_id:
            return _("the surface is treated")
        if attempt(batch.load_case) != LoadCase.of(Loading.AXIAL, -1):
            return _("the batch is not stated to be axial and fully reversed")
        return ""


def _why_test_is_left_out(test: FatigueTest) -> str:
    if reason := left_out_because(test):
        return reason
    if test.outcome == FatigueTest.Outcome.RUNOUT:
        return _("run-out")
    return "" if test.strain_amplitude else _("no strain amplitude")
