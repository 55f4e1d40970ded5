"""Stresses and sizes that are possible, but more likely a slip."""

from collections.abc import Sequence
from functools import partial

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from testdata.analyses.numbers import exact, mpa
from testdata.analyses.outcome import attempt
from testdata.engineering.cycle import Cycle
from testdata.models import Batch, FatigueTest, Specimen
from testdata.models.specs import fields_of

SIZE_TOLERANCE = 0.1
"""A measured size that misses the drawing by more than this share is questioned."""


def peak_above_strength(batch: Batch, test: FatigueTest) -> float | None:
    """The test's peak stress, if the batch's lot cannot bear it even once."""
    ultimate = batch.lot.ultimate_mpa if batch.lot else None
    if not (ultimate and test.stress_amplitude_mpa):
        return None
    own = Cycle(mean_stress_mpa=test.mean_stress_mpa)
    cycle = own if own.is_known else batch.cycle
    peak = cycle.at(test.stress_amplitude_mpa).peak_mpa
    return peak if peak > ultimate else None


def load_doubts(batch: Batch, test: FatigueTest) -> list[str]:
    """About one test, whose amplitude has been derived."""
    found = []
    peak = peak_above_strength(batch, test)
    if peak and batch.lot:
        message = _(
            "The stress peaks at %(peak)s MPa, which exceeds the ultimate strength of "
            "%(ultimate)s MPa."
        )
        found.append(message % {"peak": mpa(peak), "ultimate": exact(batch.lot.ultimate_mpa)})
    outside = test.fracture_origin == test.FractureOrigin.OUTSIDE_GAUGE
    if outside and not test.left_out_because:
        found.append(_("A fracture outside the gauge length is usually an invalid test."))
    return found


def peak_doubts(batch: Batch, tests: Sequence[FatigueTest]) -> list[str]:
    """About a batch, since nobody is asked when a test is imported or sent by a rig."""
    if batch.control == Batch.Control.STRAIN:
        return []  # A metal that hardens in cycling may answer with more than its static strength.
    valid = (test for test in tests if not test.left_out_because)
    found = (peak_above_strength(batch, test) for test in valid)
    peaks = [peak for peak in found if peak]
    if not (peaks and batch.lot):
        return []
    message = _(
        "Tests peak above the ultimate strength of %(ultimate)s MPa (%(count)d, up to %(peak)s "
        "MPa). Check R, and whether maximum stresses or ranges were entered as amplitudes."
    )
    words = {"ultimate": exact(batch.lot.ultimate_mpa), "peak": mpa(max(peaks))}
    return [message % {"count": len(peaks), **words}]


def size_doubts(specimen: Specimen) -> list[str]:
    """A size that is far from the drawing's would carry its slip into the stress."""
    if specimen.batch.geometry is None:
        return []
    shape = specimen.batch.geometry.shape
    found = []
    message = _("%(size)s: %(measured)s is far from the geometry's %(nominal)s.")
    for spec in fields_of(Specimen):
        measured = spec.value(specimen)
        if measured and spec.name in Specimen.stress_fields:
            nominal = attempt(partial(getattr, shape, spec.name))
            if nominal and abs(measured - nominal) > SIZE_TOLERANCE * nominal:
                sizes = {"measured": exact(measured), "nominal": exact(nominal)}
                found.append(message % {"size": capfirst(spec.label), **sizes})
    return found
