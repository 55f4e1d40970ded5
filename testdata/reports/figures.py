"""The numbers that a report states, each under a key that no language or version changes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from django.utils.text import capfirst
from django.utils.translation import gettext, pgettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.design.allowable import Allowable
from testdata.analyses.numbers import MISSING, exact, mpa, number
from testdata.analyses.outcome import Missing, Value
from testdata.analyses.sn.curves import Curve
from testdata.analyses.sn.designer import designer_curve
from testdata.analyses.sn.evaluation import Evaluation
from testdata.analyses.sn.survival import Scatter
from testdata.analyses.sn.terms import Terms
from testdata.engineering.hardening.calibration import Estimate
from testdata.engineering.sn.line import SnLine
from testdata.models import Batch


class FigureKind(NamedTuple):
    """How a figure is named and rounded."""

    name: Any
    unit: Any
    decimals: int


_MPA = _("MPa")
QUANTITIES = {
    "limit_mpa": FigureKind(_("Endurance limit"), _MPA, 1),
    "reference_limit_mpa": FigureKind(_("Unhardened limit"), _MPA, 1),
    "gain_mpa": FigureKind(_("Measured gain Δσ"), _MPA, 1),
    "average_stress_mpa": FigureKind(_("Average stress σ̄"), _MPA, 1),
    "surface_stress_mpa": FigureKind(_("Surface stress at the root"), _MPA, 1),
    "measured_surface_stress_mpa": FigureKind(_("Measured surface stress"), _MPA, 0),
    "peak_stress_mpa": FigureKind(_("Peak compression"), _MPA, 0),
    "peak_depth_mm": FigureKind(_("Depth of the peak"), _("mm"), 3),
    "layer_depth_mm": FigureKind(_("Depth of compression"), _("mm"), 3),
    "layer_deeper_than_mm": FigureKind(_("Compression is deeper than"), _("mm"), 3),
    "case_depth_mm": FigureKind(_("Case depth"), _("mm"), 2),
    "case_deeper_than_mm": FigureKind(_("The case is deeper than"), _("mm"), 2),
    "psi": FigureKind(_("Measured coefficient ψ̄"), "", 3),
    "critical_depth_mm": FigureKind(_("Critical depth t"), _("mm"), 3),
    "kt": FigureKind(_("Concentration factor Kt"), "", 2),
    "kf": FigureKind(_("Measured Kf"), "", 3),
    "predicted_gain_mpa": FigureKind(_("Predicted gain Δσ"), _MPA, 1),
    "predicted_limit_mpa": FigureKind(_("Hardened limit"), _MPA, 1),
    "stated_limit_mpa": FigureKind(_("Endurance limit"), _MPA, 1),
    "limit_scatter": FigureKind(_("Deviation of lg S"), "", 3),
    "survival_90_mpa": FigureKind(_("Amplitude that nine in ten survive"), _MPA, 1),
    "survival_99_mpa": FigureKind(_("Amplitude that 99 in 100 survive"), _MPA, 1),
    "allowable_amplitude_mpa": FigureKind(_("Allowable amplitude"), _MPA, 0),
    "safety_factor": FigureKind(_("Safety factor"), "", 2),
    "psi_used": FigureKind(_("Coefficient ψ̄ used"), "", 3),
    "service_median_cycles": FigureKind(_("Median service life"), _("cycles"), 0),
    "service_survived_cycles": FigureKind(_("Service life at the chosen survival"), _("cycles"), 0),
    "damage_sum": FigureKind(_("Damage sum at failure"), "", 2),
    "sn_intercept": FigureKind(_("S-N line: intercept a"), "", 3),
    "sn_slope": FigureKind(_("S-N line: slope b"), "", 3),
    "sn_scatter": FigureKind(_("Scatter of lg N"), "", 3),
    "sn_t_n": FigureKind(_("Scatter of life T_N"), "", 2),
    "sn_t_s": FigureKind(_("Scatter of stress T_S"), "", 2),
    "sn_knee_cycles": FigureKind(_("S-N curve: knee"), _("cycles"), 0),
    "strain_intercept": FigureKind(_("Strain-life line: intercept a"), "", 3),
    "strain_slope": FigureKind(_("Strain-life line: slope b"), "", 3),
    "sn_beta0": FigureKind(_("S-N curve: β₀"), "", 3),
    "sn_beta1": FigureKind(_("S-N curve: β₁"), "", 3),
    "sn_sigma": FigureKind(_("S-N curve: σ"), "", 3),
    "sn_limit_mean": FigureKind(_("S-N curve: μ(ln γ)"), "", 3),
    "sn_limit_sigma": FigureKind(_("S-N curve: σ(ln γ)"), "", 3),
}
"""Saved reports hold these keys. Add any, but never give one another meaning or unit."""
STRENGTHS = (
    *("limit_mpa", "stated_limit_mpa", "reference_limit_mpa", "gain_mpa"),
    *("survival_90_mpa", "survival_99_mpa"),
)
OF_THE_LAYER = (
    *("measured_surface_stress_mpa", "peak_stress_mpa", "peak_depth_mm"),
    *("layer_depth_mm", "layer_deeper_than_mm", "case_depth_mm", "case_deeper_than_mm"),
)
"""These two groups are what was measured. A report gives them before what formulas derive."""


@dataclass(frozen=True)
class Figure:
    """One number of a report, with its interval and how it came about."""

    key: str
    value: float | None = None
    low: float | None = None
    high: float | None = None
    lower_bound: float | None = None
    method: str = ""
    """How the value came about, or why there is none."""
    symbol: str = ""
    saved_label: str = ""
    """For a key that this version does not know."""
    batch_id: int | None = None
    batch_name: str = ""
    """In a report of several batches, these say whose figure it is."""

    @property
    def is_a_strength(self) -> bool:
        return self.key in STRENGTHS

    @property
    def is_of_the_layer(self) -> bool:
        return self.key in OF_THE_LAYER

    @property
    def is_measured(self) -> bool:
        return self.is_a_strength or self.is_of_the_layer

    @property
    def label(self) -> str:
        quantity = QUANTITIES.get(self.key)
        if quantity is None:
            return self.saved_label or self.key
        title = quantity.name
        if self.key == "limit_mpa" and self.symbol.endswith("ₐ"):
            title = pgettext("at a mean stress", "Endurance limit")
        name = f"{title} {self.symbol}".strip()
        if self.batch_name:
            name = f"{self.batch_name}: {name}"
        return f"{name}, {quantity.unit}" if quantity.unit else name

    @property
    def value_text(self) -> str:
        return self._text(self.value)

    @property
    def interval_text(self) -> str:
        if self.low is None or self.high is None:
            return MISSING
        return "\N{NO-BREAK SPACE}…\N{NO-BREAK SPACE}".join(map(self._text, (self.low, self.high)))

    @property
    def bound_text(self) -> str:
        return self._text(self.lower_bound)

    def _text(self, value: float | None) -> str:
        if self.key not in QUANTITIES:
            return number(value)
        return number(value, QUANTITIES[self.key].decimals)


def figure(key: str, result: Value | Missing, symbol: str = "") -> Figure:
    if isinstance(result, Missing):
        return Figure(key, method=str(result.message), symbol=symbol)
    method = [capfirst(str(result.origin.label)), result.working.removesuffix(".")]
    method += [gettext("See batch %s") % each for each in result.records if _is_stored_batch(each)]
    low, high = result.interval or (None, None)
    if result.standard_error and not result.interval and key in QUANTITIES:
        error = number(result.standard_error, QUANTITIES[key].decimals)
        method.append(gettext("Standard error: %s") % error)
    text = ". ".join(filter(None, method)) + "."
    return Figure(key, result.value, low, high, method=text, symbol=symbol)


def predicted(key: str, result: Estimate | Missing, method: str, symbol: str = "") -> Figure:
    if isinstance(result, Missing):
        return figure(key, result, symbol)
    return Figure(key, result.value, result.low, result.high, result.lower_bound, method, symbol)


def limit_figures(scatter: Scatter) -> Iterator[Figure]:
    """The limit in the batch's own terms, its scatter and its survival values."""
    results = scatter.results
    terms = Terms(results.batch)
    if results.limit and terms.remark:
        stated = figure("stated_limit_mpa", terms.limit(results.limit), terms.limit_symbol)
        yield replace(stated, method=f"{terms.beside(results.limit.value)}.")
    if known := scatter.range:
        method = f"{scatter.basis} {scatter.named_batches}".strip()
        yield Figure("limit_scatter", known.likeliest, method=method)
    alone = {each.survival_pct: each.lower_bound_mpa for each in scatter.survival_alone}
    for each in scatter.survival:
        bound = each.lower_bound_mpa
        method = gettext("From the tests.") if bound else gettext("With an assumed scatter.")
        if alone:
            message = gettext("Without the like batches, the bound would be %(alone)s MPa.")
            method = message % {"alone": mpa(alone[each.survival_pct])}
        key = f"survival_{each.survival_pct:g}_mpa"
        yield Figure(key, each.amplitude_mpa, lower_bound=bound, method=method)


def allowable_figures(allowable: Allowable) -> Iterator[Figure]:
    method = gettext("Nominal, for a survival of %s %%.") % exact(allowable.part.duty.survival_pct)
    yield Figure("allowable_amplitude_mpa", allowable.amplitude_mpa, method=method)
    if allowable.safety_factor:
        method = gettext("For a working amplitude of %s MPa.") % mpa(allowable.part.working_mpa)
        yield Figure("safety_factor", allowable.safety_factor, method=method)


def curve_figures(evaluation: Evaluation) -> Iterator[Figure]:
    if evaluation.curve:
        yield from _sn_figures(evaluation.curve)
    strain = evaluation.strain_curve
    if strain and strain.line:
        line = strain.line
        least, most = line.stress_range_mpa
        low, high = line.slope_interval or (None, None)
        scope = gettext("Fitted for ε from %(low)s to %(high)s.")
        scope %= {"low": number(least), "high": number(most)}
        yield Figure("strain_intercept", line.intercept, method="lg N = a + b lg ε.")
        yield Figure("strain_slope", line.slope, low, high, method=scope)


def _sn_figures(curve: Curve) -> Iterator[Figure]:
    fit, method = curve.fit, capfirst(str(curve.method.label))
    if isinstance(fit, SnLine):
        low, high = fit.slope_interval or (None, None)
        least, most = fit.stress_range_mpa
        scope = gettext("Fitted for S from %(low)s to %(high)s MPa.")
        scope %= {"low": mpa(least), "high": mpa(most)}
        if fit.slope_is_lost:
            scope = gettext("The slope is lost in the scatter. Do not use this line.")
        yield Figure("sn_intercept", fit.intercept, method=f"{method}: lg N = a + b lg S.")
        yield Figure("sn_slope", fit.slope, low, high, method=scope)
        if fit.uncertainty:
            yield Figure("sn_scatter", fit.scatter, method=gettext("One standard deviation."))
            if designers := designer_curve(fit):
                # xgettext:no-python-format
                ratio = gettext("The ratio between 90 % and 10 % of fractures.")
                yield Figure("sn_t_n", designers.life_scatter_ratio, method=ratio)
                yield Figure("sn_t_s", designers.stress_scatter_ratio, method=ratio)
        if fit.knee_cycles and not fit.slope_is_lost:
            knee = gettext("The line meets the endurance limit here.")
            yield Figure("sn_knee_cycles", float(f"{fit.knee_cycles:.3g}"), method=knee)
        return
    keys = ("sn_beta0", "sn_beta1", "sn_sigma", "sn_limit_mean", "sn_limit_sigma")
    for key, value in zip(keys, fit.model, strict=True):
        yield Figure(key, float(value), method=f"{method}: ln N = β₀ + β₁ ln(S − γ) + σε.")


def _is_stored_batch(record: object) -> bool:
    return isinstance(record, Batch) and record.pk is not None
