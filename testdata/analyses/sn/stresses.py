"""The stresses of single tests: what was entered, and beside it what follows from that."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from testdata.analyses.numbers import MISSING, exact, mpa, number
from testdata.analyses.outcome import Value
from testdata.analyses.sn.terms import MEAN, Terms
from testdata.engineering.geometry import Loading
from testdata.models import Batch, FatigueTest, Origin
from testdata.models.deriving import net_section
from testdata.models.stating import AMPLITUDE, FORCE, IN_PLACE_OF_AMPLITUDE, MAXIMUM, RANGE

STRESS_FIELDS = (*IN_PLACE_OF_AMPLITUDE, AMPLITUDE, MEAN)
"""The fields of a test that `stress_columns` chooses from."""


def stress_columns(batch: Batch, tests: Sequence[FatigueTest]) -> list[str]:
    """The fields for a table of these tests: the batch's own terms first, and none in vain."""
    entered = [name for name in STRESS_FIELDS if any(getattr(t, name) is not None for t in tests)]
    cycles = [test.stresses for test in tests if test.stresses]
    loads = [name for name in entered if name not in (AMPLITUDE, MEAN, MAXIMUM)]
    stated = [batch.stated_field] if batch.stated_field in loads else []
    names = [*stated, Terms(batch).field, *loads, AMPLITUDE]
    if any(cycle.mean_mpa for cycle in cycles):
        names += [MEAN, MAXIMUM]
    return list(dict.fromkeys(names + entered))


def stress_text(test: FatigueTest, field: str) -> str:
    """An entered value has all its digits, and a derived one those of a computed stress."""
    value = getattr(test, field)
    if value is not None and (field != AMPLITUDE or test.stated_field == AMPLITUDE):
        return exact(value)
    stresses = test.stresses
    if stresses is None:
        return MISSING
    derived = {
        AMPLITUDE: stresses.amplitude_mpa,
        MEAN: stresses.mean_mpa,
        MAXIMUM: stresses.maximum_mpa,
        RANGE: 2 * stresses.amplitude_mpa,
    }
    return mpa(derived.get(field))


def derived_amplitude(test: FatigueTest) -> Value | None:
    """The amplitude with its working, if it was not entered itself."""
    if not (test.is_derived and test.stress_amplitude_mpa):
        return None
    specimen = test.specimen
    batch = specimen.batch
    field = test.stated_field
    amplitude = test.stress_amplitude_mpa
    entered = exact(getattr(test, field))
    symbol = Terms(batch).symbol
    if field == RANGE:
        return Value(amplitude, Origin.FORMULA, f"{symbol(AMPLITUDE)} = {entered} / 2")
    if field == MAXIMUM:
        mean = mpa(getattr(test, field) - amplitude)
        mean = f"({mean})" if mean.startswith("−") else mean
        working = f"{symbol(AMPLITUDE)} = {symbol(MAXIMUM)} − {symbol(MEAN)} = {entered} − {mean}"
        return Value(amplitude, Origin.FORMULA, working, (batch,))
    section = net_section(specimen)
    if field == FORCE:
        working = _("%(symbol)s = Fₐ / A, with the net area A = %(size)s mm².")
        size = section.area_mm2
    else:
        working = _("%(symbol)s = Mₐ / W, with the net section modulus W = %(size)s mm³.")
        twisted = batch.loading == Loading.TORSION
        size = section.torsion_modulus_mm3 if twisted else section.bending_modulus_mm3
    working %= {"symbol": symbol(AMPLITUDE), "size": number(size)}
    return Value(
        amplitude, Origin.FORMULA, working, tuple(filter(None, [specimen, batch.geometry]))
    )
