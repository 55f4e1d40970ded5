"""Whether a lot meets its specification."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db import models
from django.utils.functional import cached_property
from django.utils.translation import gettext as _
from django.utils.translation import pgettext_lazy

from testdata.analyses.numbers import MISSING, exact, listed
from testdata.analyses.properties.evidence import Evidence, Origin, evidence_of
from testdata.engineering import composition
from testdata.engineering.properties.stated import SIGNS, Limits, Stated
from testdata.models import Lot, Specification
from testdata.models.material import lot_properties
from testdata.models.names import name_key
from testdata.models.specs import heading


class Verdict(models.TextChoices):
    MEETS = "meets", pgettext_lazy("specification", "meets")
    FAILS = "fails", pgettext_lazy("specification", "fails")
    NOT_SHOWN = "not-shown", pgettext_lazy("specification", "not shown")


@dataclass(frozen=True)
class Check:
    """One requirement, with what the lot has to show for it."""

    name: str
    limits: Limits
    stated: Sequence[Stated] = ()

    @property
    def label(self) -> str:
        if self.name in composition.ELEMENTS:
            return _("%s, mass %%") % self.name
        return heading(lot_properties()[self.name].field)

    @property
    def required(self) -> str:
        return limits_text(self.limits)

    @property
    def found(self) -> str:
        texts = [f"{SIGNS[each.bound]} {exact(each.value)}".strip() for each in self.stated]
        return "; ".join(dict.fromkeys(texts)) or MISSING

    @property
    def verdict(self) -> Verdict:
        """One result outside the limits fails it, however many are inside."""
        answers = [self.limits.are_met_by(each) for each in self.stated]
        if False in answers:
            return Verdict.FAILS
        return Verdict.MEETS if True in answers else Verdict.NOT_SHOWN


def limits_text(limits: Limits) -> str:
    if limits.high is None:
        return f"≥ {exact(limits.low)}"
    if limits.low is None:
        return f"≤ {exact(limits.high)}"
    return f"{exact(limits.low)}–{exact(limits.high)}"


class Conformity:
    """A lot's own specification is the chosen one, or else the only one for its condition."""

    def __init__(self, lot: Lot) -> None:
        self.lot = lot

    @cached_property
    def candidates(self) -> list[Specification]:
        if self.lot.specification:
            return [self.lot.specification]
        every = self.lot.material.specifications.all()
        condition = name_key(self.lot.condition)
        for_its_condition = [each for each in every if name_key(each.condition) == condition]
        return for_its_condition or [each for each in every if not each.condition]

    @property
    def specification(self) -> Specification | None:
        return self.candidates[0] if len(self.candidates) == 1 else None

    @cached_property
    def checks(self) -> list[Check]:
        if self.specification is None:
            return []
        evidence = evidence_of(self.lot)
        is_atomic = self.lot.composition_basis == Lot.Basis.ATOMIC
        elements = composition.stated_by_mass(composition.read(self.lot.composition), is_atomic)
        checks = []
        for name, limits in self.specification.requirements().items():
            if name in evidence:
                checks.append(Check(name, limits, _shown_by(evidence[name])))
            elif name in elements:
                checks.append(Check(name, limits, [elements[name]]))
            else:
                checks.append(Check(name, limits))
        return checks

    @property
    def verdict(self) -> Verdict | None:
        """None if the lot has no specification."""
        verdicts = {check.verdict for check in self.checks}
        for verdict in (Verdict.FAILS, Verdict.NOT_SHOWN, Verdict.MEETS):
            if verdict in verdicts:
                return verdict
        return None

    @property
    def text(self) -> str:
        """The verdict in a sentence, or why there is none. Empty if the material has no limits."""
        if self.specification is None:
            return self._why_not_judged()
        names = [check.label for check in self.checks if check.verdict == self.verdict]
        words = {"specification": self.specification, "names": "; ".join(names)}
        if self.verdict == Verdict.FAILS:
            return _("The lot fails %(specification)s in: %(names)s.") % words
        if self.verdict == Verdict.NOT_SHOWN:
            return _("The lot is not shown to meet %(specification)s. Open: %(names)s.") % words
        return _("The lot meets %(specification)s.") % words

    def _why_not_judged(self) -> str:
        if self.candidates:
            message = _("Several specifications fit this lot: %s. Choose its own on its form.")
            return message % listed(self.candidates)
        if self.lot.material.specifications.all():
            return _("No specification is for this lot's condition. Choose its own on its form.")
        return ""


def _shown_by(evidence: Evidence) -> list[Stated]:
    """The results, and a value that was entered. An adopted one only repeats its results."""
    stated = [result.stated for result in evidence.comparable]
    origin = evidence.adoption.get("origin")
    repeats_results = origin == Origin.ESTIMATE or (origin and stated)
    if evidence.value is not None and not repeats_results:
        stated.insert(0, Stated(evidence.value))
    return stated


def with_evidence(lots: models.QuerySet[Lot]) -> models.QuerySet[Lot]:
    """Loads all that judging and reviewing many lots will read."""
    lots = lots.select_related("material", "source", "specification")
    return lots.prefetch_related("results", "material__specifications")
