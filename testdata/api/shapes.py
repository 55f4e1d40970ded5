"""The analyses as JSON. Every field is named here, so the analyses may change and the API not."""

from dataclasses import asdict
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework.serializers import (
    BooleanField,
    CharField,
    ChoiceField,
    FloatField,
    IntegerField,
    ListField,
    Serializer,
    SerializerMethodField,
)

from testdata.analyses.hardening.calibration import Calibration
from testdata.analyses.hardening.verdict import Support
from testdata.analyses.outcome import Missing
from testdata.analyses.residual.layer import Layer
from testdata.analyses.residual.relaxation import relaxation
from testdata.analyses.results import BatchResults
from testdata.analyses.signed import departure
from testdata.analyses.sn.survival import Scatter
from testdata.analyses.sn.terms import Terms
from testdata.engineering.hardening.calibration import PsiMethod
from testdata.engineering.hardening.scatter import Way
from testdata.models import Origin, Record


def _number(help_text: str | None = None, **kwargs: Any) -> FloatField:
    return FloatField(allow_null=True, help_text=help_text, **kwargs)


def _interval(help_text: str) -> ListField:
    return ListField(child=FloatField(), allow_null=True, help_text=help_text)


def _warnings() -> ListField:
    return ListField(child=CharField(), allow_null=True)


class RecordLink(Serializer):
    type = SerializerMethodField()
    id = IntegerField()
    name = CharField(source="*")

    def get_type(self, record: Record) -> str:
        return str(record._meta.model_name)


class Reason(Serializer):
    """Why there is no result, and the record and field in which to mend that."""

    field = CharField()
    message = CharField()
    record = RecordLink(allow_null=True)


class Outcome(Serializer):
    """Either `missing` is null, or all the other fields are."""

    missing = Reason(allow_null=True)

    def to_representation(self, instance: Any) -> dict[str, Any]:
        if isinstance(instance, Missing):
            return dict.fromkeys(self.fields) | {"missing": Reason(instance).data}
        return super().to_representation(instance)


class Result(Outcome):
    """A number that explains itself, or `missing`."""

    value = _number()
    origin = ChoiceField(Origin.values, allow_null=True)
    working = CharField(allow_null=True, help_text="The formula with its numbers.")
    standard_error = _number()
    interval = _interval("Low and high, at 95 % confidence.")
    records = RecordLink(many=True, allow_null=True)
    warnings = _warnings()


class DepthResult(Result):
    deeper = BooleanField(allow_null=True, help_text="The profile ends at `value`, short of it.")


class CaseDepthResult(DepthResult):
    limit_hv = _number("The limit hardness.")


class LayerResults(Serializer):
    """At the place of measuring, from one profile or from the mean of replicates."""

    measurements = RecordLink(many=True)
    surface_stress_mpa = Result(source="surface_stress")
    peak_stress_mpa = Result(source="peak_stress")
    peak_depth_mm = DepthResult(source="peak_depth")
    depth_mm = DepthResult(source="depth", help_text="Where the compression ends.")
    mean_profile = SerializerMethodField(help_text="With `deviation_mpa`, the replicates' scatter.")

    def get_mean_profile(self, layer: Layer) -> dict[str, list[float]] | None:
        if layer.mean is None:
            return None
        return layer.mean.profile.as_lists() | {"deviation_mpa": layer.mean.deviation_mpa.tolist()}


class Share(Serializer):
    value = FloatField(help_text="1 means that all is left.")
    standard_error = _number(source="error")


class LaterStateResults(Serializer):
    """One state after cycling or heating, against the surface as treated."""

    state = CharField(source="first.state")
    place = CharField(source="first.place")
    cycles = _number(source="first.cycles")
    cycling_stress_mpa = _number(source="first.cycling_stress_mpa")
    heating_temperature_c = _number(source="first.heating_temperature_c")
    heating_time_h = _number(source="first.heating_time_h")
    layer = LayerResults()
    average_stress_mpa = Result(source="average")
    average_stress_left = Share(source="average_left", allow_null=True)
    surface_stress_left = Share(source="surface_left", allow_null=True)
    shows_loss = BooleanField()


class Subject(Serializer):
    """The batch that results belong to, and how far to trust them."""

    id = IntegerField(source="batch.pk")
    code = CharField(source="batch.code")
    synthetic = BooleanField(help_text="A made-up record went into the results.")
    lot_unapproved = SerializerMethodField(help_text="Its lot, or that of its reference batch.")
    changed_since_sign_off = SerializerMethodField(help_text="How and why, if the results did.")

    def get_changed_since_sign_off(self, results: BatchResults) -> str | None:
        departed = departure(results)
        return departed.doubt.text if departed else None

    def get_lot_unapproved(self, results: BatchResults) -> bool:
        lots = (each.batch.lot for each in (results, results.reference) if each)
        return any(lot.approved_at is None for lot in lots if lot)


class Results(Serializer):
    batch = Subject(source="*")
    kt = Result()
    limit_mpa = Result(source="limit", help_text="An amplitude, however the tests are stated.")
    at_limit = SerializerMethodField(
        help_text="The limit under a test's names: its stresses, and the batch's force or moment."
    )
    survival = SerializerMethodField(
        help_text="The amplitudes that 90 and 99 % survive, with their lower bounds, the "
        "`like_batches` that sharpen those, and what each bound would be alone."
    )
    reference_limit_mpa = Result(source="reference_limit")
    gain_mpa = Result(source="gain")
    critical_depth_mm = Result(source="critical_depth")
    formula_depth_mm = Result(source="formula_depth")
    crack_depth_mm = Result(source="crack_depth")
    surface_stress_mpa = Result(source="surface_stress")
    average_stress_mpa = Result(source="average_stress")
    psi = Result()
    psi_surface = Result()
    layer = LayerResults()
    case_depth_mm = CaseDepthResult(source="case_depth")
    relaxation = SerializerMethodField()

    @extend_schema_field(LaterStateResults(many=True))
    def get_relaxation(self, results: BatchResults) -> Any:
        return LaterStateResults(relaxation(results), many=True).data

    def get_survival(self, results: BatchResults) -> list[dict[str, Any]]:
        scatter = Scatter(results)
        alone = {each.survival_pct: each.lower_bound_mpa for each in scatter.survival_alone}
        return [
            {
                **asdict(each),
                "lower_bound_alone_mpa": alone.get(each.survival_pct),
                "scatter": scatter.likeliest,
                "like_batches": scatter.archive.batch_ids if scatter.uses_archive else [],
                "basis": scatter.basis,
                "warnings": [doubt.text for doubt in scatter.doubts],
            }
            for each in scatter.survival
        ]

    def get_at_limit(self, results: BatchResults) -> dict[str, float] | None:
        return Terms(results.batch).quantities(results.limit.value) if results.limit else None


class Estimate(Outcome):
    """A predicted value, or `missing`. A ψ̄ without scatter gives no bounds."""

    value = _number()
    low = _number("Of the two-sided 95 % prediction interval.")
    high = _number()
    lower_bound = _number("One-sided, at 95 %, for the median part.")


class ChosenPsi(Serializer):
    psi = FloatField()
    method = ChoiceField([method.value for method in PsiMethod])
    explanation = CharField()
    batches = SerializerMethodField(help_text="The ids of the batches that ψ̄ came from.")
    unapproved = IntegerField(help_text="How many of them are of an unapproved lot.")
    discordant = ListField(
        child=IntegerField(), help_text="Of these batches and the one predicted."
    )

    def get_batches(self, calibration: Calibration) -> list[int]:
        survey = calibration.survey
        return survey.ids.tolist() if survey else []


class Verdict(Serializer):
    """How far the evidence supports a prediction. Without evidence there are no bounds."""

    support = ChoiceField(Support.values)
    reasons = ListField(child=CharField())
    assumptions = ListField(child=CharField())


class Prediction(Outcome):
    verdict = Verdict(allow_null=True)
    loading_class = CharField(source="loading_class.key", allow_null=True)
    calibration = ChosenPsi(allow_null=True)
    average_stress_mpa = Result(source="average_stress", allow_null=True)
    gain_mpa = Estimate(source="gain", allow_null=True)
    limit_mpa = Estimate(source="limit", allow_null=True)
    error_mpa = _number("The predicted gain less the measured one.")
    error_pct = _number("The same in per cent, unless the measured gain may well be zero or less.")
    warnings = _warnings()


class BatchPrediction(Serializer):
    batch = Subject(source="results")
    prediction = Prediction()
    measured_gain_mpa = Result(source="results.gain")


class KfEstimate(Serializer):
    name = CharField(source="estimate.name")
    formula = CharField(source="estimate.formula")
    kf = _number(source="estimate.kf")
    note = CharField(source="estimate.note", allow_null=True, help_text="Why `kf` is null, say.")
    error_pct = _number("Relative to the measured Kf.")


class KfEstimates(Outcome):
    values = KfEstimate(many=True, allow_null=True, source="*")


class Pair(Serializer):
    notched = Subject()
    smooth = Subject(allow_null=True)
    smooth_choice = CharField(
        source="partner.text",
        allow_null=True,
        help_text="Why this smooth batch was taken, and how many others could serve.",
    )
    kt = Result(source="notched.kt")
    kf = Result(source="measured")
    q = _number("The notch sensitivity that the measured Kf implies.")
    estimates = KfEstimates()
    warnings = _warnings()


class Statistics(Serializer):
    n = IntegerField()
    mean = FloatField()
    minimum = FloatField()
    maximum = FloatField()
    deviation = _number()
    cv_pct = _number()
    mean_interval = _interval("Low and high, at 95 % confidence.")


class Trial(Serializer):
    """One way to choose ψ̄, tried on each batch with that batch left out."""

    way = ChoiceField([way.value for way in Way])
    mean_error_pct = FloatField()
    worst_error_pct = FloatField()
    too_high = IntegerField(help_text="How many gains it overestimates.")
    below_lower_bound = IntegerField(allow_null=True)


class ScatterGroup(Serializer):
    loading_class = CharField(source="group.loading_class.key")
    title = CharField(source="group")
    scope = CharField(source="group.scope.key", help_text="The material class and temperature.")
    synthetic = BooleanField(source="group.synthetic")
    batches = ListField(child=IntegerField(), source="ids")
    counting = ListField(
        child=IntegerField(), source="counting_ids", help_text="Those that calibrate."
    )
    discordant = ListField(child=IntegerField())
    unapproved = IntegerField(help_text="How many of the batches are of an unapproved lot.")
    average = Statistics(allow_null=True, help_text="Of ψ̄, by the average-stress criterion.")
    surface = Statistics(allow_null=True, help_text="Of ψ, by the surface criterion.")
    verdict = CharField(help_text="Compares the criteria on the batches that have both.")
    trials = Trial(many=True, source="trials.ways")
    trial_by_geometry = Trial(source="trials.by_geometry", allow_null=True)
    trial_by_source = Trial(source="trials.by_source", allow_null=True)
    trial_count = IntegerField(source="trials.count", help_text="The batches in the trials.")


class Scatters(Outcome):
    groups = ScatterGroup(many=True, allow_null=True)
