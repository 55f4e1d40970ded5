"""A prediction's working, step by step, for pages and reports."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from testdata.analyses.hardening.prediction import Prediction
from testdata.analyses.numbers import mpa, number
from testdata.analyses.outcome import Value, need
from testdata.engineering.hardening.calibration import Fit
from testdata.engineering.i18n import symbols
from testdata.models import Record


@dataclass(frozen=True)
class Step:
    result: str
    details: tuple[str, ...] = ()
    records: tuple[Record, ...] = ()


def working(prediction: Prediction) -> Iterator[Step]:
    results, calibration = prediction.results, prediction.calibration
    stress, gain = prediction.average_stress, prediction.gain
    yield Step(str(prediction.loading_class), (_("ψ̄ is never pooled across loading classes."),))
    if kt := results.kt:
        yield _step(symbols(f"Kt = {number(kt.value, 3)}"), kt)
    root = need(results.root)
    if depth := results.critical_depth:
        yield _step(_("Critical depth t = %s mm") % number(depth.value, 3), depth)
    assumptions = root.steps.assumptions if root.steps else ()
    yield _step(_("Average residual stress σ̄ = %s MPa") % mpa(stress.value), stress, *assumptions)
    yield Step(f"ψ̄ = {number(calibration.psi, 4)}", (calibration.explanation,))
    details = [f"Δσ = −ψ̄ σ̄ = {number(calibration.psi, 4)} · {mpa(-stress.value)}"]
    if fit := calibration.fit:
        details.append(_spread(fit))
        if stress.standard_error:
            details.append(_("It includes an error of %s MPa in σ̄.") % mpa(stress.standard_error))
        else:
            details.append(_("σ̄ is taken as exact: its error is not known."))
        details.append(_("The gain of 95 in 100 such batches lies above the lower bound."))
    yield Step(_("Gain Δσ = %s MPa") % mpa(gain.value), tuple(details))
    limit, reference = prediction.limit, results.reference_limit
    if limit and reference:
        details = [f"{results.batch.limit_symbol} = {mpa(reference.value)} + {mpa(gain.value)}"]
        if fit and reference.standard_error is None:
            details.append(_("The unhardened limit is taken as exact: its error is not known."))
        elif fit:
            details.append(_("The interval includes the error of the unhardened limit."))
        details.append(_("This is a median limit: half of the parts fail at it."))
        result = _("Hardened limit: %s MPa") % mpa(limit.value)
        yield Step(result, tuple(details), reference.records)


def _spread(fit: Fit) -> str:
    deviation = number(float(fit.deviation), 4)
    if math.isinf(fit.freedom):
        message = _(
            "The standard deviation of ψ̄ is %s. It holds the assumed scatter twice, for the "
            "tested batches and for this part, and the errors of the tests."
        )
        return message % deviation
    message = _(
        "The interval is Student's: the standard deviation of ψ̄ is %(psi)s, "
        "at %(n)s degrees of freedom."
    )
    return message % {"psi": deviation, "n": number(float(fit.freedom), 1)}


def _step(result: str, value: Value, *more: str) -> Step:
    origin = f"{capfirst(value.origin.label)}. {value.working}".strip()
    return Step(result, (origin, *more), value.records)
