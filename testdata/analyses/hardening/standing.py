"""Whether a batch's ψ̄ calibrates the predictions, and how precise it is."""

import math
from typing import Any

from testdata.analyses.outcome import Missing, Value, value_of
from testdata.analyses.results import BatchResults
from testdata.engineering.hardening.weighted import reported_gain_error
from testdata.models.summary import Standing


def standing(results: BatchResults) -> Standing:
    """The first reason why the batch does not count, or else which predictions it counts for."""
    batch, reference = results.batch, results.reference
    if results.synthetic:
        return Standing.SYNTHETIC
    if batch.left_out_reason:
        return Standing.LEFT_OUT
    if reference and reference.batch.left_out_reason:
        return Standing.REFERENCE_LEFT_OUT
    if reference and isinstance(results.reference_doubts, Missing):
        return Standing.UNLIKE_REFERENCE
    if batch.treatment and batch.treatment.deciding_traits.effect == "finishes":
        return Standing.NOT_HARDENED  # Its gain comes from the finish, which ψ̄ does not describe.
    if batch.signed_off_at is None:
        return Standing.UNSIGNED
    if reference and reference.batch.signed_off_at is None:
        return Standing.REFERENCE_UNSIGNED
    if uses_model(results):
        return Standing.MODELLED
    return Standing.COUNTS


def uses_model(results: BatchResults) -> bool:
    """Whether σ̄ comes from the model of a notch that is treated after it was made."""
    return bool(results.root and results.root.treated)


def gain_error(results: BatchResults) -> float:
    """The standard error of the measured gain, also where a limit is only reported."""
    errors = [_error(results.limit), _error(results.reference_limit)]
    known = [error for error in errors if error]
    if len(known) < len(errors):
        known.append(reported_gain_error(value_of(results.reference_limit)))
    return math.hypot(*known)


def evidence_fields(results: BatchResults) -> dict[str, Any]:
    """What a summary holds for the calibration."""
    if not results.psi:
        return {"scope": results.scope.key}
    batch = results.batch
    return {
        "scope": results.scope.key,
        "standing": standing(results),
        "notch_made": batch.notch_made,
        "reference_number": batch.reference_id or batch.pk,
        "reference_error_mpa": _error(results.reference_limit),
        "gain_error_mpa": gain_error(results),
        "stress_error_mpa": _error(results.average_stress),
    }


def _error(result: Value | Missing) -> float:
    if isinstance(result, Missing):
        return 0.0
    return result.standard_error or 0.0
