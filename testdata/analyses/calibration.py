"""The ψ for a part, from the real batches of its loading class."""

from dataclasses import dataclass, field
from typing import Any

from django.db.models import Count, F, Max, Min, Q, QuerySet, Sum
from django.utils.translation import gettext as _

from testdata.analyses.numbers import number
from testdata.analyses.outcome import Missing, Value
from testdata.engineering.hardening.calibration import (
    MIN_FOR_MEAN,
    Fit,
    PsiMethod,
    Sums,
    fit_line,
    fit_mean,
)
from testdata.engineering.hardening.published import PublishedPsi, published_psi
from testdata.engineering.loading import LoadingClass
from testdata.models import BatchSummary

RANGES = ("kt", "section_diameter_mm", "average_stress_mpa")


@dataclass(frozen=True)
class Calibration:
    psi: float
    method: PsiMethod
    explanation: str
    published: PublishedPsi | None
    fit: Fit | None = None
    members: QuerySet[BatchSummary] | None = None
    """The batches behind `fit`."""
    count: int = 0
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)
    """What ψ was tried on, by the name of the summary's column."""
    unapproved: int = 0
    """How many of the members are of a lot that no curator has approved."""


def calibrate(
    loading_class: LoadingClass, kt: Value | Missing, without_batch: int | None = None
) -> Calibration:
    """A line in Kt if the batches allow one, else their mean, else the published value."""
    published = published_psi(loading_class, kt.value if kt else None)
    members = BatchSummary.objects.filter(
        loading_class=loading_class.key, synthetic=False, psi__isnull=False
    ).exclude(pk=without_batch or 0)
    if kt:
        like = members.filter(kt_origin=kt.origin)
        sums, facts = _survey(like)
        if sums.allow_line:
            fit = fit_line(sums, kt.value)
            explanation = _("A line in Kt through %(n)d batches: ψ̄ = %(a)s %(sign)s %(b)s Kt.") % {
                "n": sums.n,
                "a": number(fit.intercept, 3),
                "sign": "−" if fit.slope < 0 else "+",
                "b": number(abs(fit.slope), 4),
            }
            return _usable(
                Calibration(
                    float(fit.psi), PsiMethod.LINE, explanation, published, fit, like, **facts
                )
            )
    sums, facts = _survey(members)
    if sums.n >= MIN_FOR_MEAN:
        fit = fit_mean(sums)
        explanation = (
            _("The mean of %d batches. A line needs 8 with a spread of Kt of this part's kind.")
            % sums.n
        )
        return _usable(
            Calibration(
                float(fit.psi), PsiMethod.MEAN, explanation, published, fit, members, **facts
            )
        )
    if published is None:
        message = _(
            "No ψ is known for this class (%s), and classes are never pooled. "
            "It takes 3 hardened batches with a measured ψ."
        )
        raise Missing("loading", message % loading_class)
    explanation = _("The published value, since fewer than 3 other batches of this class have a ψ.")
    return _usable(
        Calibration(
            published.psi,
            PsiMethod.PUBLISHED,
            f"{explanation} {published.scope}",
            published,
            ranges=published.ranges,
        )
    )


def _usable(calibration: Calibration) -> Calibration:
    if calibration.psi <= 0:
        raise Missing("kt", _("The calibration gives no positive ψ for this part."))
    return calibration


def _survey(members: QuerySet[BatchSummary]) -> tuple[Sums, dict[str, Any]]:
    """The sums for a fit and what the members cover, in one query."""
    totals = members.aggregate(
        n=Count("pk"),
        sum_psi=Sum("psi"),
        sum_psi_psi=Sum(F("psi") * F("psi")),
        sum_kt=Sum("kt"),
        sum_kt_kt=Sum(F("kt") * F("kt")),
        sum_kt_psi=Sum(F("kt") * F("psi")),
        unapproved=Count("pk", filter=Q(lot_unapproved=True)),
        **{f"min_{name}": Min(name) for name in RANGES},
        **{f"max_{name}": Max(name) for name in RANGES},
    )
    ranges = {
        name: (totals[f"min_{name}"], totals[f"max_{name}"])
        for name in RANGES
        if totals[f"min_{name}"] is not None
    }
    low, high = ranges.get("kt", (0, 0))
    sums = {key[4:]: total or 0.0 for key, total in totals.items() if key.startswith("sum_")}
    facts = {"count": totals["n"], "ranges": ranges, "unapproved": totals["unapproved"]}
    return Sums(n=totals["n"], kt_spread=high - low, **sums), facts
