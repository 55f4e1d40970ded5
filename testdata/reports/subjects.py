"""What a report is about: its numbers, its warnings and the records that they rest on."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, ClassVar, NamedTuple

from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.batch_warnings import measured_warnings
from testdata.analyses.design.allowable import Allowable
from testdata.analyses.design.answer import PartAnswer
from testdata.analyses.hardening.verdict import Support
from testdata.analyses.notch.factors import NotchFactors
from testdata.analyses.outcome import Alarm, Missing, Value, need, worded_for
from testdata.analyses.requirements import Judged
from testdata.analyses.results import BatchResults
from testdata.analyses.signed import departure
from testdata.analyses.sn.evaluation import Evaluation
from testdata.analyses.sn.survival import Scatter
from testdata.engineering.geometry import Notch
from testdata.models import Origin, Record, SavedReport, Source, StressMeasurement
from testdata.reports.figures import (
    Figure,
    allowable_figures,
    curve_figures,
    figure,
    limit_figures,
    predicted,
)


class Member(NamedTuple):
    """A batch that ψ̄ is calibrated on."""

    id: int
    name: str
    kt: float | None
    average_stress_mpa: float
    psi: float


class Subject:
    """A report about one batch, or about one part that was typed in."""

    kind: ClassVar[SavedReport.Kind]
    title: str
    allowable: Allowable | None = None
    judged: Sequence[Judged] = ()
    """Only a project's report has requirements."""

    def __init__(self, results: BatchResults) -> None:
        self.results, self.batch = results, results.batch
        self.evaluation = Evaluation(results)
        self.query: dict[str, str] = {}
        self.members: list[Member] = []

    @property
    def source(self) -> Source | None:
        """The project or paper whose report it is. A typed part has none."""
        return self.batch.source if self.batch.pk else None

    @property
    def synthetic(self) -> bool:
        return self.results.synthetic

    @property
    def typed_profile(self) -> dict[str, Any] | None:
        measurement = self.results.measurement
        if measurement and not measurement.pk:
            return measurement.profile
        return None

    def links(self) -> dict[str, Record]:
        """The saved report's links, by their fields."""
        return {"batch": self.batch} if self.batch.pk else {}

    @cached_property
    def values(self) -> dict[str, Value | Missing]:
        """The batch's own results that the report states, by their keys."""
        raise NotImplementedError

    def figures(self) -> list[Figure]:
        symbol = self.batch.limit_symbol
        figures = []
        for key, result in self.values.items():
            if key.endswith("limit_mpa"):
                figures.append(figure(key, result, symbol))
            else:
                figures.append(figure(key, result))
        return figures

    def remarks(self) -> Iterator[str]:
        """Every warning. Take them from the analyses that the page shows, and word none here."""
        for result in self.values.values():
            if result:
                yield from result.warnings

    def warnings(self) -> list[str]:
        cautions = {sentence for _tag, sentence in self.cautions()}
        remarks = worded_for(self.batch, self.remarks())
        return [str(each) for each in remarks if each not in cautions]

    def cautions(self) -> list[tuple[str, str]]:
        """What a reader must not miss, as a tag and a sentence."""
        batches = [each.batch for each in self._with_reference()]
        found = [(each.tag, str(each)) for each in self.remarks() if isinstance(each, Alarm)]
        if self.results.synthetic:
            sentence = _("These results rest on synthetic data. Do not use them for a real part.")
            found.append((_("Synthetic data"), sentence))
        for lot in dict.fromkeys(batch.lot for batch in batches):
            if lot and lot.approved_at is None:
                found.append((_("Unapproved lot"), _("Lot %s is not approved.") % lot))
        if not self.batch.pk:
            found.append((_("Typed part"), _("The part was typed in. No record backs its values.")))
        elif self.batch.signed_off_at is None:
            found.append((_("Not signed off"), _("Batch %s is not signed off.") % self.batch))
        if departed := departure(self.results):
            found.append((_("Changed since sign-off"), departed.doubt.text))
        for twin in batches[1:]:
            if twin.pk and twin.signed_off_at is None:
                sentence = _("Reference batch %s is not signed off.") % twin
                found.append((_("Reference not signed off"), sentence))
        return found

    def records(self) -> list[Record]:
        """The stored records of the batch and its reference that the report draws on."""
        found: list[Any] = []
        for results in self._with_reference():
            batch = results.batch
            found.append(batch)
            if batch.lot:
                found += [batch.lot, batch.lot.material]
            found.append(batch.geometry)
            if batch.treatment:
                found += [batch.treatment, *batch.treatment.steps.all()]
            found += [each for test in results.tests for each in (test.specimen, test)]
        found += [*self.results.measurements, *self.results.depth_profiles]
        found += [each for result in self.values.values() if result for each in result.records]
        stored = [each for each in found if each and each.pk]
        sources = [getattr(each, "source", None) for each in stored]
        return list(dict.fromkeys([*stored, *filter(None, sources)]))

    def _with_reference(self) -> list[BatchResults]:
        return list(filter(None, [self.results, self.results.reference]))


def _layer_values(results: BatchResults) -> dict[str, Value | Missing]:
    """What a drawing specifies. A depth that is only a bound has a key of its own."""
    layer, case = results.layer, results.case_depth
    values: dict[str, Value | Missing] = {}
    if layer.profiles and layer.measurements[0].place != StressMeasurement.Place.ROOT:
        values["measured_surface_stress_mpa"] = layer.surface_stress
    values["peak_stress_mpa"] = layer.peak_stress
    values["peak_depth_mm"] = layer.peak_depth
    if layer.depth and layer.depth.deeper:
        values["layer_deeper_than_mm"] = layer.depth
    else:
        values["layer_depth_mm"] = layer.depth
    if case and case.deeper:
        values["case_deeper_than_mm"] = case
    else:
        values["case_depth_mm"] = case
    return values


class BatchSubject(Subject):
    """What was measured on a batch. What can be predicted for it is another report."""

    kind = SavedReport.Kind.BATCH

    def __init__(self, results: BatchResults) -> None:
        super().__init__(results)
        self.title = _("Batch %s") % self.batch
        self.scatter = Scatter(results)

    @cached_property
    def values(self) -> dict[str, Value | Missing]:
        results, batch, hardened = self.results, self.batch, self.results.hardened
        notched = batch.geometry is not None and batch.geometry.notch != Notch.NONE
        # A result that is expected of such a batch is listed even when it is missing.
        results_and_expected = {
            "limit_mpa": (results.limit, True),
            "reference_limit_mpa": (results.reference_limit, False),
            "gain_mpa": (results.gain, hardened),
            "average_stress_mpa": (results.average_stress, hardened),
            "surface_stress_mpa": (results.surface_stress, False),
            "psi": (results.psi, hardened),
            **{key: (value, False) for key, value in _layer_values(results).items()},
            "critical_depth_mm": (results.critical_depth, False),
            "kt": (results.kt, notched),
        }
        values = {key: got for key, (got, due) in results_and_expected.items() if got or due}
        if notched:
            kf = NotchFactors(results).measured
            if kf:
                values["kf"] = kf
        return values

    def figures(self) -> list[Figure]:
        limit, *others = super().figures()
        return [limit, *limit_figures(self.scatter), *others, *curve_figures(self.evaluation)]

    def remarks(self) -> Iterator[str]:
        yield from measured_warnings(self.evaluation)
        yield from super().remarks()

    def records(self) -> list[Record]:
        reported = list(self.batch.reported_values.select_related("source"))
        more: list[Record] = [*reported, *(value.source for value in reported)]
        if self.scatter.uses_archive:
            more += self.scatter.archive.batches
        return list(dict.fromkeys([*super().records(), *more]))


class DesignSubject(Subject):
    """What the Predict page answers. Alone, it serves a part for which no gain is predicted."""

    kind = SavedReport.Kind.PREDICTION

    def __init__(self, answer: PartAnswer, query: dict[str, str]) -> None:
        """`query` asks the Predict page for this answer again."""
        super().__init__(need(answer.prediction or answer.allowable).results)
        part = self.batch if self.batch.pk else self.batch.geometry
        self.title = _("Prediction for %s") % part
        self.answer = answer
        self.allowable = answer.allowable or None
        self.query = query

    @cached_property
    def values(self) -> dict[str, Value | Missing]:
        results = self.results
        values = {
            "average_stress_mpa": results.average_stress,
            "critical_depth_mm": results.critical_depth,
            "kt": results.kt,
            "reference_limit_mpa": results.reference_limit,
            "gain_mpa": results.gain,
        }
        return {key: result for key, result in values.items() if result}

    def figures(self) -> list[Figure]:
        allowable = allowable_figures(self.allowable) if self.allowable else ()
        return [*allowable, *map(self._as_typed, super().figures())]

    def _as_typed(self, figure: Figure) -> Figure:
        """A typed value passes for a reported one in the analyses, but nobody reported it."""
        typed = not self.batch.pk and need(self.values[figure.key]).origin is Origin.REPORTED
        return replace(figure, method=_("As you gave it.")) if typed else figure

    def remarks(self) -> Iterator[str]:
        yield from self.answer.warnings
        yield from super().remarks()

    def records(self) -> list[Record]:
        steps = self.allowable.steps if self.allowable else []
        used = [each for step in steps for each in step.records]
        if self.allowable:
            used += self.allowable.like_batches
        return list(dict.fromkeys([*super().records(), *used]))


class PredictionSubject(DesignSubject):
    """A part with its predicted gain."""

    def __init__(self, answer: PartAnswer, query: dict[str, str]) -> None:
        super().__init__(answer, query)
        self.prediction = need(answer.prediction)
        if survey := self.prediction.calibration.survey:
            columns = ("pk", "code", "summary__kt", "summary__average_stress_mpa", "summary__psi")
            self.members = [Member(*row) for row in survey.batches.values_list(*columns)]

    def figures(self) -> list[Figure]:
        return [*self.gain_figures(), *super().figures()]

    def gain_figures(self) -> list[Figure]:
        prediction, calibration = self.prediction, self.prediction.calibration
        limit, symbol = prediction.limit, self.batch.limit_symbol
        if self.results.reference is None and not self.batch.pk:
            limit = Missing("reference", _("The unhardened limit is not given."))
        criterion = _("Pavlov's criterion: Δσ = −ψ̄ σ̄.")
        return [
            predicted("predicted_gain_mpa", prediction.gain, criterion),
            predicted(
                "predicted_limit_mpa", limit, _("The unhardened limit plus the gain."), symbol
            ),
            Figure("psi_used", calibration.psi, method=calibration.explanation),
        ]

    def cautions(self) -> list[tuple[str, str]]:
        verdict = self.prediction.verdict
        if verdict.support is Support.WITHIN:
            return super().cautions()
        tag = str(verdict.support.label)
        reasons = " ".join(worded_for(self.batch, verdict.reasons))
        return [(tag, f"{tag}. {reasons}"), *super().cautions()]
