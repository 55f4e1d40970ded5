"""Keeping the per-batch summaries equal to a fresh computation."""

import logging
import math
from collections.abc import Collection, Sequence
from typing import Any

from django.db.models import Min, Q, QuerySet

from testdata import __version__
from testdata.analyses.hardening.standing import evidence_fields
from testdata.analyses.outcome import Missing, Value, value_of
from testdata.analyses.residual.layer import Layer
from testdata.analyses.results import BatchResults
from testdata.analyses.signed import departure
from testdata.analyses.sn.archive import scatter_fields
from testdata.analyses.sn.pooling import planned_mean
from testdata.models import Batch, BatchSummary, ProfileSummary
from testdata.models.bulk import insert_all
from testdata.models.writing import update_statistics, write_transaction

CHUNK = 300
"""How many batches are read at a time, with all their tests. More would only hold more memory."""
MANY = 400
"""After so many new summaries, the query planner's statistics are out of date."""
logger = logging.getLogger(__name__)


def summarise(results: BatchResults) -> BatchSummary:
    """The batch's row. A result that cannot be computed leaves its columns empty."""
    lot = results.batch.lot
    departed = departure(results)
    summary = BatchSummary(
        batch_id=results.batch.pk,
        confined_to=results.batch.confined_to,
        program_version=__version__,
        synthetic=results.synthetic,
        lot_unapproved=lot is not None and lot.approved_at is None,
        test_count=len(results.tests),
        kt=value_of(results.kt),
        kt_origin=_origin(results.kt),
        limit_mpa=value_of(results.limit),
        limit_origin=_origin(results.limit),
        gain_mpa=value_of(results.gain),
        gain_origin=_origin(results.gain),
        formula_depth_mm=value_of(results.formula_depth),
        crack_depth_mm=value_of(results.crack_depth),
        surface_stress_mpa=value_of(results.surface_stress),
        average_stress_mpa=value_of(results.average_stress),
        stress_origin=_origin(results.average_stress),
        psi=value_of(results.psi),
        psi_surface=value_of(results.psi_surface),
        intervals=_intervals(results),
        reference_limit_mpa=value_of(results.reference_limit),
        **_layer_columns(results.layer),
        **evidence_fields(results),
        **scatter_fields(results),
    )
    if results.loading_class:
        summary.loading_class = results.loading_class.key
    if results.shape:
        summary.section_diameter_mm = results.shape.section_diameter_mm
        summary.notch_radius_mm = results.shape.notch_radius_mm
        summary.notch_depth_mm = results.shape.notch_depth_mm
    if results.limit:
        summary.limit_mean_mpa = planned_mean(results.batch, results.limit.value)
    if results.average_stress:
        summary.average_stress_error_mpa = results.average_stress.standard_error
        summary.replicate_count = len(results.average_stress.records)
    if results.case_depth:
        summary.limit_hardness_hv = results.case_depth.limit_hv
        if results.case_depth.deeper:
            summary.case_deeper_than_mm = results.case_depth.value
        else:
            summary.case_depth_mm = results.case_depth.value
    if departed:
        summary.changed_since_sign_off = departed.cause
    if results.psi:
        summary.psi_in_doubt = bool(results.psi.doubts or departed)
    return summary


def _layer_columns(layer: Layer) -> dict[str, float | None]:
    """The values of `LayerColumns`."""
    depth = layer.depth
    depth_column = "layer_depth_mm"
    if depth and depth.deeper:
        depth_column = "layer_deeper_than_mm"
    return {
        "measured_surface_stress_mpa": value_of(layer.surface_stress),
        "peak_stress_mpa": value_of(layer.peak_stress),
        "peak_depth_mm": value_of(layer.peak_depth),
        depth_column: value_of(depth),
    }


def _profile_summaries(results: BatchResults) -> list[ProfileSummary]:
    return [
        ProfileSummary(measurement_id=each.pk, **_layer_columns(Layer([each])))
        for each in results.measurements
    ]


def _replace(summaries: Sequence[BatchSummary] | Sequence[ProfileSummary]) -> None:
    if summaries:
        model: Any = type(summaries[0])
        model.objects.filter(pk__in=[each.pk for each in summaries]).delete()
        insert_all(summaries)


def _origin(result: Value | Missing) -> str:
    return result.origin if result else ""


def _intervals(results: BatchResults) -> dict[str, list[float]] | None:
    """Those with two finite ends, since JSON has no infinity."""
    intervals = {}
    for name in BatchSummary.WITH_INTERVAL:
        result = getattr(results, name.removesuffix("_mpa"))
        if result and result.interval and all(map(math.isfinite, result.interval)):
            intervals[name] = list(result.interval)
    return intervals or None


def _summarise_or_log(results: BatchResults) -> BatchSummary:
    """A fault of the program must not stop a test from being saved. The summary is then empty,
    and has no version, so that the next start tries again."""
    try:
        return summarise(results)
    except (ArithmeticError, ValueError):
        logger.exception("The results of batch %d could not be computed.", results.batch.pk)
        return BatchSummary(
            batch_id=results.batch.pk,
            confined_to=results.batch.confined_to,
            synthetic=results.batch.is_synthetic,
            lot_unapproved=False,
            test_count=len(results.tests),
        )


def refresh(batch_ids: Collection[int], **signal: Any) -> None:
    """Recompute these batches, and those whose gain is measured against them."""
    ids = sorted(batch_ids)
    for start in range(0, len(ids), CHUNK):
        chunk = ids[start : start + CHUNK]
        batches = Batch.objects.filter(Q(pk__in=chunk) | Q(reference__in=chunk))
        every = BatchResults.of_many(batches, numbers_only=True)
        _replace([_summarise_or_log(results) for results in every])
        _replace([summary for results in every for summary in _profile_summaries(results)])
    if len(ids) > MANY:
        update_statistics()


def rebuild(everything: bool = False) -> int:
    """Recompute the summaries that are missing or that another program version made."""
    batches = Batch.objects.all()
    if not everything:
        batches = batches.exclude(summary__program_version=__version__)
    with write_transaction(*_one_of_each_shape(batches)):
        _keep_signed_results()
        ids = list(batches.values_list("pk", flat=True))
        refresh(ids)
        _keep_signed_results()
        update_statistics()
        return len(ids)


def _one_of_each_shape(batches: QuerySet[Batch]) -> QuerySet[Batch]:
    """Batches that between them need every finite-element solution that `batches` need."""
    part = ("geometry", "loading", "lot__poisson_ratio", "notch_made", "measurements__place")
    alike = batches.order_by().values(*part, "treatment__steps__process")
    return Batch.objects.filter(pk__in=alike.annotate(first=Min("pk")).values("first"))


def _keep_signed_results() -> None:
    """The first release kept no results at a sign-off. Its last summary of the batch stands in
    for them or, if that is gone, the first one that this version makes."""
    lacking = Batch._base_manager.filter(signed_off_at__isnull=False, signed_results__isnull=True)
    for summary in BatchSummary.objects.filter(batch__in=lacking):
        lacking.filter(pk=summary.pk).update(signed_results=summary.to_sign())
