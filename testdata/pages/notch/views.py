"""Measured Kf beside every estimate, and both against life."""

from functools import partial
from typing import Any
from urllib.parse import urlencode

import numpy as np
from django.utils.translation import gettext as _

from testdata.analyses.notch.factors import Judged, NotchFactors
from testdata.analyses.numbers import number, span
from testdata.analyses.outcome import Missing, Value, attempt, value_of
from testdata.analyses.reported import batch_comparisons
from testdata.analyses.sn.lines import line_of
from testdata.analyses.suggestions import with_smooth_partner
from testdata.charts.chart import BLUE, COLOURS, GREY, Axis, Chart, Mark, Series, bar
from testdata.engineering.i18n import symbols
from testdata.engineering.notch.kf import LIMIT_CYCLES, kf_at_life
from testdata.pages.generic.base import Page
from testdata.pages.notch.forms import CalculatorForm, PairForm

LIVES = np.geomspace(1e3, LIMIT_CYCLES, 19)
EXAMPLE = {
    "notch": "semicircular",
    "outer_diameter_mm": 25,
    "bore_mm": 0,
    "notch_radius_mm": 0.3,
    "loading": "bending",
    "yield_mpa": 450,
    "ultimate_mpa": 700,
    "steel": "on",
}


class Factors(Page):
    template_name = "notch/factors.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        query = self.request.GET
        typed = "notch" in query or "typed" in query
        context = self._typed() if typed else self._stored()
        return super().get_context_data(typed=typed, **context)

    def _stored(self) -> dict[str, Any]:
        """Opens on a pair that exists, if the URL names none."""
        pairs = with_smooth_partner()
        query = self.request.GET.dict()
        if pairs:
            query.setdefault("notched", str(pairs[0].pk))
        form = PairForm(query) if "notched" in query else PairForm()
        if not form.is_valid():
            return {"form": form, "pairs": pairs}
        factors = form.factors()
        results = _results(factors.notched.kt, factors.estimates, factors)
        results["comparisons"] = batch_comparisons(factors.notched)
        return {"form": form, "pairs": pairs, "factors": factors, **results}

    def _typed(self) -> dict[str, Any]:
        query = self.request.GET
        form = CalculatorForm(query) if "notch" in query else CalculatorForm()
        found = form.answer(form.estimates, or_refuse=True)
        if not found:
            return {"form": form, "example_query": urlencode(EXAMPLE)}
        kt, estimates = found
        return {"form": form, **_results(kt, [Judged(each, None) for each in estimates])}


def _results(
    kt: Value | Missing, estimates: list[Judged] | Missing, factors: NotchFactors | None = None
) -> dict[str, Any]:
    found = [each.estimate for each in estimates or ()]
    values = {each.title: each.kf for each in found if each.kf}
    colours = dict(zip((each.title for each in found), COLOURS[1:], strict=False))
    measured = factors.measured if factors else None
    charts = []
    if values or measured:
        charts = [_bars(kt, values, measured), _against_life(values, colours, factors)]
    ends = span(values.values(), lambda kf: number(kf, 2))
    return {"kt": kt, "estimates": estimates, "span": "–".join(ends), "charts": charts}


def _bars(kt: Value | Missing, values: dict[str, float], measured: Value | Missing | None) -> Chart:
    series = [bar(name, kf, GREY) for name, kf in values.items()]
    if measured:
        series.insert(0, bar(_("Measured"), measured.value, BLUE, measured.interval))
    marks = [Mark(symbols(f"Kt = {number(kt.value, 2)}"), y=kt.value)] if kt else []
    top = 1.15 * max(value_of(kt) or 1, value_of(measured) or 1, *values.values())
    y = Axis(_("Effective factor Kf"), limits=(0, top))
    return Chart(_("Kf by each method"), Axis("", categories=True), y, series, marks)


def _against_life(
    values: dict[str, float], colours: dict[str, str], factors: NotchFactors | None
) -> Chart:
    def by_rule(name: str, kf: float, colour: str) -> Series:
        return Series(name, LIVES, [kf_at_life(kf, n) for n in LIVES], "line", colour, dashed=True)

    series = [by_rule(name, kf, colours[name]) for name, kf in values.items()]
    if factors and factors.measured:
        series.insert(0, by_rule(_("Measured"), factors.measured.value, BLUE))
    notes = [_("Dashed: lg Kf(N) = lg Kf · lg N / 6, from each value at 10⁶ cycles.")]
    if factors and factors.pair:
        smooth, notched = (attempt(partial(line_of, each)) for each in factors.pair)
        if smooth and notched:
            lives = [n for n in LIVES if smooth.covers(n) and notched.covers(n)]
            ratio = [smooth.stress_mpa(n) / notched.stress_mpa(n) for n in lives]
            series.insert(0, Series(_("Ratio of the two S-N lines"), lives, ratio, "line", BLUE))
            notes += [*smooth.warnings, *notched.warnings]
    axes = (
        Axis(_("Life N, cycles"), log=True, limits=(LIVES[0] / 1.2, LIVES[-1] * 1.2)),
        Axis(_("Effective factor Kf")),
    )
    return Chart(_("Kf against life"), *axes, series, note=" ".join(notes))
