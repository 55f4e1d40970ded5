"""What a source printed, beside what its own inputs give."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import Avg
from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.notch.factors import NotchFactors
from testdata.analyses.numbers import mpa, number
from testdata.analyses.outcome import Missing, Value, attempt, need
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.lines import reported_line
from testdata.engineering.hardening import criterion
from testdata.engineering.hardening.published import kt_rule, published_psi
from testdata.engineering.i18n import symbols
from testdata.models import BatchSummary, Origin, ReportedValue, Source

Kind = ReportedValue.Kind
SHOWN_ELSEWHERE = (Kind.STRAIN_NEUBER, Kind.STRAIN_GLINKA)
"""These belong to single tests, and stand beside the notch-life results."""


@dataclass(frozen=True)
class Comparison:
    quantity: str
    source: Source
    reported: float
    decimals: int
    computed: Value | Missing
    note: str = ""
    tolerance: float = 0.0

    @property
    def differs(self) -> bool:
        """By more than one in the last printed digit: papers round, and some truncate."""
        allowed = max(10**-self.decimals, self.tolerance * abs(self.reported))
        return bool(self.computed) and abs(need(self.computed).value - self.reported) > allowed

    @property
    def computed_decimals(self) -> int:
        """One more than was printed, so that the rounding shows, unless there are three."""
        return self.decimals + 1 if self.decimals < 3 else self.decimals


def source_comparisons(source: Source) -> list[Comparison]:
    """The values that the source states for its batches as a whole."""
    summaries = BatchSummary.objects.filter(batch__source=source, psi__isnull=False)

    def mean() -> Value:
        if summaries.values("loading_class").distinct().count() != 1:
            raise Missing("psi", _("A mean needs batches with ψ̄, all of one loading class."))
        return Value(summaries.aggregate(mean=Avg("psi"))["mean"], Origin.FORMULA)

    return [_compare(each, attempt(mean)) for each in source.reported_values.filter(batch=None)]


def batch_comparisons(results: BatchResults) -> list[Comparison]:
    values = results.batch.reported_values.exclude(kind__in=SHOWN_ELSEWHERE)
    by_source: dict[Source, list[ReportedValue]] = {}
    for value in values.select_related("source").order_by("pk"):
        by_source.setdefault(value.source, []).append(value)
    return [
        *_own_fields(results),
        *(
            _compare(value, _SourceView(results, source, group).computed(value.kind))
            for source, group in by_source.items()
            for value in group
        ),
    ]


def _compare(value: ReportedValue, computed: Value | Missing) -> Comparison:
    label = value.get_kind_display()
    return Comparison(label, value.source, value.value, value.decimals, computed, value.notes)


class _SourceView:
    """A batch as one source saw it: with that source's own stress and assumed ψ."""

    def __init__(self, results: BatchResults, source: Source, values: list[ReportedValue]) -> None:
        batch = results.batch
        own = [m for m in results.measurements if (m.source_id or batch.source_id) == source.pk]
        self.results = BatchResults(
            batch, results.tests, own or results.measurements, results.reference
        )
        self.printed = {value.kind: value.value for value in values}

    def computed(self, kind: str) -> Value | Missing:
        results = self.results
        ways = {
            Kind.PSI: lambda: results.psi,
            Kind.PSI_SURFACE: lambda: results.psi_surface,
            Kind.PSI_ASSUMED: self._assumed_psi,
            Kind.KT: lambda: results.kt,
            Kind.CRITICAL_DEPTH: lambda: results.formula_depth,
            Kind.PREDICTED_GAIN: self._predicted_gain,
            Kind.KF: lambda: self._factors.measured,
            Kind.KF_SENSITIVITY: lambda: self._estimate("sensitivity"),
            Kind.KF_SIEBEL_STIELER: lambda: self._estimate("siebel_stieler"),
            Kind.KF_HEYWOOD: lambda: self._estimate("heywood"),
        }
        return attempt(ways[Kind(kind)])

    def _assumed_psi(self) -> Value:
        kt = self.printed.get(Kind.KT)
        if kt is not None:
            return Value(kt_rule(kt), Origin.FORMULA, symbols(f"ψ̄ = 0.612 − 0.081 · {number(kt)}"))
        published = published_psi(need(self.results.loading_class))
        if published is None:
            raise Missing("psi", _("No ψ is published for this loading class."))
        return Value(published.constant, Origin.FORMULA, _("The published value for this class."))

    def _predicted_gain(self) -> Value:
        psi = self.printed.get(Kind.PSI_ASSUMED) or self._assumed_psi().value
        stress = need(self.results.average_stress).value
        working = f"Δσ = {number(psi, 3)} · {mpa(-stress)}"
        return Value(criterion.gain(psi, stress), Origin.FORMULA, working)

    @cached_property
    def _factors(self) -> NotchFactors:
        return NotchFactors(self.results)

    def _estimate(self, name: str) -> Value:
        estimates = (judged.estimate for judged in need(self._factors.estimates))
        estimate = next(each for each in estimates if each.name == name)
        if estimate.kf is None:
            raise Missing("kf", estimate.note, self.results.batch.lot)
        return Value(estimate.kf, Origin.FORMULA, estimate.formula)


def _own_fields(results: BatchResults) -> Iterator[Comparison]:
    """Reported inputs that the batch's other records also give."""
    batch = results.batch
    pairs = [
        (_("endurance limit, MPa"), batch.reported_limit_mpa, results.limit),
        (_("gain, MPa"), batch.reported_gain_mpa, results.gain),
    ]
    for measurement in results.selection.used:
        root = results.replicate(measurement).root
        if not root or measurement.place != measurement.Place.ROOT:
            continue
        average, surface = root.average, root.surface
        pairs.append((_("average stress σ̄, MPa"), measurement.reported_average_stress_mpa, average))
        pairs.append((_("surface stress, MPa"), measurement.reported_surface_stress_mpa, surface))
    for quantity, reported, computed in pairs:
        if reported is not None and computed and computed.origin is not Origin.REPORTED:
            decimals = 0 if reported % 1 == 0 else 1
            yield Comparison(quantity, batch.source, reported, decimals, computed)

    line, limit = reported_line(batch), batch.reported_limit_mpa
    if line and limit and batch.base_cycles:
        factor, note = 1, ""
        if batch.reported_sn_is_range:
            factor = 2
            note = _(
                "Read as an amplitude, the line gives twice the limit. It is a stress range, "
                "and is halved wherever it is used."
            )
        working = f"lg S = {number(batch.reported_sn_intercept)} − {number(-line.exponent)} lg N"
        yield Comparison(
            _("endurance limit against the reported S-N line at the run-out limit, MPa"),
            batch.source,
            limit,
            1,
            Value(factor * line.stress_mpa(batch.base_cycles), Origin.FORMULA, working),
            note,
            tolerance=0.01,  # what three printed decimals of the exponent leave open
        )
