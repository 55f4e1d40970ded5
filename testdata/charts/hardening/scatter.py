"""The charts of one group's ψ scatter."""

import math
from collections import Counter
from typing import Any

import numpy as np
from django.urls import reverse
from django.utils.translation import gettext as _

from testdata.analyses.hardening.scatter import PsiScatter, Trials
from testdata.analyses.numbers import number
from testdata.charts.chart import BLUE, GREEN, GREY, ORANGE, PINK, Axis, Chart, Series
from testdata.engineering.checks import Floats
from testdata.engineering.hardening.published import REVERSED_BENDING, kt_rule
from testdata.engineering.hardening.scatter import Scatter, Trial, Way

MAX_POINTS = 400
MAX_TREATMENTS = 12


def way_names() -> dict[Way, str]:
    return {
        Way.KT_RULE: _("The published Kt rule"),
        Way.CONSTANT: _("The published constant"),
        Way.MEAN: _("The weighted mean of the other batches"),
        Way.LINE: _("A weighted line in Kt through the other batches"),
    }


def named_trials(trials: Trials) -> list[tuple[str, Trial]]:
    grouped = {
        _("The same, without the batch's whole geometry"): trials.by_geometry,
        _("The same, without the batch's whole source"): trials.by_source,
    }
    ways = [(way_names()[trial.way], trial) for trial in trials.ways]
    return ways + [(name, trial) for name, trial in grouped.items() if trial]


class ScatterCharts:
    """A large set is drawn as an even sample with its extremes; the statistics use all of it."""

    def __init__(self, scatter: PsiScatter) -> None:
        self.scatter = scatter
        self.column = scatter.column
        self.sampled = len(scatter.ids) > MAX_POINTS
        self._links: dict[int, str] = {}

    def criteria(self) -> list[Chart | None]:
        """On the same batches, if there are some with both stresses."""
        scatter, gain = self.scatter, self.column["gain_mpa"]
        average, surface = scatter.paired or (scatter.average, scatter.surface)
        if scatter.paired:
            gain = np.where(scatter.having("psi", "psi_surface"), gain, np.nan)

        def chart(
            title: str, axis: str, column: str, psi: Scatter | None, name: str, colour: str
        ) -> Chart | None:
            stress = np.where(np.isnan(gain), np.nan, -self.column[column])
            series = self._points(_("Batches"), stress, gain, colour, "circle")
            if not (psi and series):
                return None
            ends = np.array([min(np.nanmin(stress), 0), max(np.nanmax(stress), 0)])
            series.append(
                Series(name % number(psi.mean, 3), ends, psi.mean * ends, "line", GREY, dashed=True)
            )
            return Chart(title, Axis(axis, zero=True), Axis(_("Gain Δσ, MPa"), zero=True), series)

        return [
            chart(
                _("Gain against surface stress"),
                _("Surface compression −σ(0), MPa"),
                "surface_stress_mpa",
                surface,
                _("Mean ψ = %s"),
                ORANGE,
            ),
            chart(
                _("Gain against average stress"),
                _("Average compression −σ̄, MPa"),
                "average_stress_mpa",
                average,
                _("Mean ψ̄ = %s"),
                BLUE,
            ),
        ]

    def influences(self) -> list[Chart | None]:
        radius = Axis(_("Notch radius, mm"), zero=True)
        return [
            self._against_kt(),
            self._psi(_("ψ against notch radius"), radius, self.column["notch_radius_mm"]),
            self._against_treatment(),
            self._crack_depths(),
        ]

    def parity(self) -> Chart | None:
        trials, measured = self.scatter.trials, self.column["gain_mpa"]
        looks = {
            Way.KT_RULE: (ORANGE, "square-open"),
            Way.CONSTANT: (PINK, "diamond-open"),
            Way.MEAN: (GREEN, "triangle-up-open"),
            Way.LINE: (BLUE, "circle"),
        }
        series = []
        for trial in trials.ways:
            predicted = np.full(len(measured), np.nan)
            predicted[trials.members] = trial.predicted_gain_mpa
            series += self._points(way_names()[trial.way], measured, predicted, *looks[trial.way])
        axes = _("Measured gain, MPa"), _("Predicted gain, MPa")
        note = _("A point above the line was predicted too high.")
        return _parity(_("Predicted against measured gain"), axes, series, note)

    def _points(self, name: str, x: Any, y: Floats, colour: str, marker: str) -> list[Series]:
        """The batches that count, and hollow those that do not. An empty series is left out."""
        known = ~np.isnan(y) & (x == x)  # NaN is the one value that is unequal to itself.
        counts, hollow = self.scatter.tried, marker.removesuffix("-open") + "-open"
        others = _("%s, not counting") % name
        return [
            *self._series(name, x, y, np.flatnonzero(known & counts), colour, marker),
            *self._series(others, x, y, np.flatnonzero(known & ~counts), colour, hollow),
        ]

    def _series(
        self, name: str, x: Any, y: Floats, known: Any, colour: str, marker: str
    ) -> list[Series]:
        if not known.size:
            return []
        if known.size > MAX_POINTS:
            extremes = known[[y[known].argmin(), y[known].argmax()]]
            step = math.ceil(known.size / MAX_POINTS)
            known = np.union1d(known[::step], extremes)
        labels = [self.scatter.codes[row] for row in known]
        links = [self._link(self.scatter.ids[row]) for row in known]
        return [
            Series(name, x[known], y[known], "points", colour, marker, labels=labels, links=links)
        ]

    def _link(self, pk: int) -> str:
        """The same batches are in every chart, so each address is worked out once."""
        if pk not in self._links:
            self._links[pk] = reverse("batch-detail", args=[pk])
        return self._links[pk]

    def _psi(self, title: str, axis: Axis, x: Any, note: str = "") -> Chart | None:
        series = [
            *self._points(_("Average criterion"), x, self.column["psi"], BLUE, "circle"),
            *self._points(_("Surface criterion"), x, self.column["psi_surface"], ORANGE, "square"),
        ]
        y = Axis(_("Coefficient ψ"), zero=True)
        return Chart(title, axis, y, series, note=note) if series else None

    def _against_kt(self) -> Chart | None:
        kt = self.column["kt"]
        chart = self._psi(_("ψ against Kt"), Axis(_("Concentration factor Kt")), kt)
        if chart and self.scatter.group.loading_class.case == REVERSED_BENDING:
            ends = np.array([np.nanmin(kt) - 0.05, np.nanmax(kt) + 0.05])
            rule = Series(way_names()[Way.KT_RULE], ends, kt_rule(ends), "line", GREY, dashed=True)
            chart.series.append(rule)
        return chart

    def _against_treatment(self) -> Chart | None:
        names = [name or _("none") for name in self.scatter.treatments]
        common = dict(Counter(names).most_common(MAX_TREATMENTS))
        shown = np.array(names, dtype=object)
        shown[[name not in common for name in names]] = _("others")
        return self._psi(_("ψ against treatment"), Axis("", categories=True), shown)

    def _crack_depths(self) -> Chart | None:
        measured, formula = self.column["crack_depth_mm"], self.column["formula_depth_mm"]
        series = self._points(_("Batches"), measured, formula, BLUE, "circle")
        note = _("The formula is within %(error)s %% of every measured crack.") % {
            "error": number(np.ceil(10 * (self.scatter.worst_depth_error_pct or 0)) / 10, 1)
        }
        axes = _("Measured crack depth, mm"), _("Critical depth by the formula, mm")
        return _parity(_("Formula against measured crack depth"), axes, series, note)


def _parity(title: str, axes: tuple[str, str], series: list[Series], note: str) -> Chart | None:
    """The series with the diagonal on which both values are equal."""
    if not series:
        return None
    values = np.concatenate([np.array([each.x, each.y], float).ravel() for each in series])
    ends = [values.min() - 0.05 * abs(values.min()), values.max() + 0.05 * abs(values.max())]
    equal = Series("", ends, ends, "line", GREY, dashed=True, legend=False)
    return Chart(title, Axis(axes[0]), Axis(axes[1]), [equal, *series], note=note)
