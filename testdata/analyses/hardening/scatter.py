"""The scatter of ψ in a set of batches, one loading class at a time."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from django.db.models import Count, Q, QuerySet
from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.hardening.survey import COLUMNS, Survey, read_columns
from testdata.analyses.hardening.verdict import scope_text
from testdata.analyses.numbers import number
from testdata.engineering.hardening.calibration import MIN_FOR_LINE
from testdata.engineering.hardening.scatter import (
    Scatter,
    Trial,
    Way,
    describe,
    held_out_trial,
    published_trials,
    testable,
)
from testdata.engineering.hardening.scope import Scope
from testdata.engineering.hardening.weighted import Mask
from testdata.engineering.loading import LoadingClass
from testdata.models import Batch, BatchSummary, Origin
from testdata.models.confinement import informing
from testdata.models.summary import Standing

_HAS_PSI = Q(psi__isnull=False) | Q(psi_surface__isnull=False)
_UNUSABLE = (
    Standing.LEFT_OUT,
    Standing.REFERENCE_LEFT_OUT,
    Standing.UNLIKE_REFERENCE,
    Standing.NOT_HARDENED,
)
_COLUMNS = {
    **COLUMNS,
    **dict.fromkeys(("psi_surface", "gain_mpa", "surface_stress_mpa", "notch_radius_mm"), float),
    **dict.fromkeys(("formula_depth_mm", "crack_depth_mm"), float),
    **dict.fromkeys(("batch__code", "batch__treatment__name", "standing", "stress_origin"), object),
    **dict.fromkeys(("batch__geometry_id", "batch__source_id"), int),
}


@dataclass(frozen=True)
class Group:
    """Batches that may be pooled. Synthetic ones form groups of their own."""

    loading_class: LoadingClass
    scope: Scope
    synthetic: bool
    count: int

    @property
    def key(self) -> str:
        """Names the group in an address. Steel at room temperature goes without saying."""
        parts = [self.loading_class.key]
        if self.scope != Scope():
            parts.append(self.scope.key)
        if self.synthetic:
            parts.append("synthetic")
        return "_".join(parts)

    def __str__(self) -> str:
        return f"{self.loading_class} · {scope_text(self.scope)}"


def groups_of(batches: QuerySet[Batch], project: int | None = None) -> list[Group]:
    """Real before synthetic, then the largest first."""
    rows = (
        _summaries(batches, project)
        .exclude(loading_class="")
        .values_list("loading_class", "scope", "synthetic")
        .annotate(n=Count("pk"))
        .order_by("synthetic", "-n", "loading_class", "scope")
    )
    return [
        Group(LoadingClass.from_key(key), Scope.from_key(scope), synthetic, n)
        for key, scope, synthetic, n in rows
    ]


def _summaries(batches: QuerySet[Batch], project: int | None) -> QuerySet[BatchSummary]:
    """The batches of a confidential project are pooled only inside that `project`."""
    summaries = BatchSummary.objects.filter(_HAS_PSI, batch__in=batches.order_by().values("pk"))
    return informing(summaries, project)


@dataclass(frozen=True)
class Trials:
    """The ways to choose ψ, all tried on the same batches."""

    members: Mask
    ways: list[Trial]
    kt_origin: Origin | None
    """The one kind of Kt that the members have, if Kt is used."""
    by_geometry: Trial | None = None
    by_source: Trial | None = None
    """The default way again, with all batches of a geometry, or of a source, left out at once."""

    @property
    def count(self) -> int:
        return int(self.members.sum())


class PsiScatter:
    """One group's batches as columns. In `column`, and only there, NaN stands for missing."""

    def __init__(self, batches: QuerySet[Batch], group: Group, project: int | None = None) -> None:
        self.group = group
        self.project = project
        summaries = _summaries(batches, project).filter(
            loading_class=group.loading_class.key, scope=group.scope.key, synthetic=group.synthetic
        )
        self.column = column = read_columns(summaries, _COLUMNS)
        self.ids, self.codes = column["batch_id"].tolist(), column["batch__code"]
        self.treatments = column["batch__treatment__name"]
        self.unapproved = int(column["lot_unapproved"].sum())
        self.counting: Mask = column["standing"] == Standing.COUNTS
        self.tried = self.having("psi") if group.synthetic else self.counting
        kinds = Counter(filter(None, column["kt_origin"][self.tried]))
        self.survey = Survey(summaries, column, max(kinds, key=kinds.__getitem__, default=""))
        self.faint: Mask = self.having("psi") & ~self.survey.evidence.telling
        unusable = np.isin(column["standing"], _UNUSABLE)
        modelled = column["stress_origin"] == Origin.TREATED_NOTCH
        self.described: Mask = ~self.faint & ~unusable & ~modelled
        """The batches in the statistics. The ψ of a faint one is mostly noise."""

    def having(self, *names: str) -> Mask:
        return np.logical_and.reduce([~np.isnan(self.column[name]) for name in names])

    @property
    def counting_ids(self) -> list[int]:
        return self.survey.ids[self.counting].tolist()

    @cached_property
    def discordant(self) -> list[int]:
        """Of the batches that count. They are judged against all that do, filtered or not."""
        if not self.counting.any():
            return []
        group, counting = self.group, self.counting_ids
        survey = Survey.of(
            group.loading_class.key, group.scope.key, self.survey.kt_origin, project=self.project
        )
        return sorted(survey.discordant.intersection(counting))

    def _describe(self, name: str, *also: str) -> Scatter | None:
        return describe(self.column[name][self.having(name, *also) & self.described])

    @cached_property
    def average(self) -> Scatter | None:
        """The average criterion, on every batch that has it."""
        return self._describe("psi")

    @cached_property
    def surface(self) -> Scatter | None:
        return self._describe("psi_surface")

    @cached_property
    def paired(self) -> tuple[Scatter, Scatter] | None:
        """Average and surface criterion on the batches that have both: the fair comparison."""
        average = self._describe("psi", "psi_surface")
        surface = self._describe("psi_surface", "psi")
        if average is None or surface is None:
            return None
        return average, surface

    @property
    def verdict(self) -> str:
        if self.paired is None or self.paired[0].n < 3:
            return _("Comparing the criteria takes 3 batches that have both stresses.")
        average, surface = (scatter.cv_pct for scatter in self.paired)
        if not average or not surface:
            return _("These batches give no coefficient of variation to compare.")
        less, more = sorted((average, surface))
        words = {
            "times": number(more / less, 1),
            "less": number(less, 1),
            "more": number(more, 1),
            "n": self.paired[0].n,
        }
        if round(more / less, 1) == 1:
            sentence = _("Both criteria scatter alike: CV %(less)s %% and %(more)s %% (n = %(n)d).")
        elif average < surface:
            sentence = _(
                "The average-stress criterion scatters %(times)s times less than the surface "
                "criterion: CV %(less)s %% against %(more)s %% (n = %(n)d)."
            )
        else:
            sentence = _(
                "The surface criterion scatters %(times)s times less than the average-stress "
                "criterion: CV %(less)s %% against %(more)s %% (n = %(n)d)."
            )
        return sentence % words

    @cached_property
    def trials(self) -> Trials:
        """On the batches that count: those with the commonest kind of Kt if they allow a line."""
        everyone = self.survey.evidence
        in_line = self.tried & ~np.isnan(everyone.kt)
        # A line must still be possible with one batch left out, unless every batch has a Kt.
        needed = min(MIN_FOR_LINE + 1, self.tried.sum())
        with_kt = bool(in_line.any() and in_line.sum() >= needed)
        pool = in_line if with_kt else self.tried
        evidence, members = everyone[pool], pool & testable(everyone)
        if not members.any():
            return Trials(members, [], None)

        def leaving_out(name: str, line: bool = with_kt) -> Trial | None:
            return held_out_trial(evidence, self.column[name][pool], line)

        tried = everyone[members]
        kt = tried.kt if with_kt else None
        ways = published_trials(tried.psi, tried.average_stress_mpa, kt, self.group.loading_class)
        if mean := leaving_out("batch_id", line=False):
            ways.append(mean)
        default = leaving_out("batch_id")
        if default and default.way is Way.LINE:
            ways.append(default)
        origin = Origin(self.survey.kt_origin) if with_kt else None
        by_geometry = leaving_out("batch__geometry_id")
        by_source = leaving_out("batch__source_id")
        return Trials(members, ways, origin, by_geometry, by_source)

    @property
    def worst_depth_error_pct(self) -> float | None:
        """Of the critical-depth formula, relative to the measured cracks."""
        both = self.having("formula_depth_mm", "crack_depth_mm")
        ratio = self.column["formula_depth_mm"][both] / self.column["crack_depth_mm"][both]
        return float(100 * np.abs(ratio - 1).max()) if both.any() else None
