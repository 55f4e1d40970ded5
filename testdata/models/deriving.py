"""From what was entered for a test to its stress amplitude, and back.

Links are read through their attributes, so this works on an import's unsaved records too.
"""

from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext as _

from testdata.engineering.checks import InputError
from testdata.engineering.cycle import Cycle, NoConversionError
from testdata.engineering.geometry import ROTATING_BENDING, ROUND_SIZES, Loading, Notch, Shape
from testdata.engineering.i18n import decimals
from testdata.engineering.net_section import (
    FlatSection,
    Section,
    stress_per_newton,
    stress_per_newton_metre,
)
from testdata.models.stating import (
    AMPLITUDE,
    FORCE,
    IN_PLACE_OF_AMPLITUDE,
    MAXIMUM,
    RANGE,
    StatedAs,
    agree,
)

if TYPE_CHECKING:
    from testdata.models.specimen import FatigueTest, Specimen

FLAT_SIZES = ("width_mm", "net_width_mm", "thickness_mm")


def net_section(specimen: "Specimen") -> Section:
    """From the sizes measured on the specimen, and the geometry's for the others."""
    if geometry := specimen.batch.geometry:
        shape = geometry.shape
    elif specimen.net_width_mm and specimen.thickness_mm:
        return FlatSection(specimen.net_width_mm, specimen.thickness_mm)
    elif specimen.section_diameter_mm and specimen.bore_mm is not None:
        shape = Shape(Notch.NONE)
    else:
        raise InputError("geometry", _("The batch has no geometry. Choose one."))
    names = FLAT_SIZES if shape.is_flat else ROUND_SIZES
    return shape.net_section(**{name: getattr(specimen, name) for name in names})


def stated_value(specimen: "Specimen", field: str, amplitude_mpa: float) -> float:
    """What a test's `field` must hold for the specimen to see this amplitude."""
    if field != MAXIMUM:
        return amplitude_mpa / _stress_per_unit(specimen, field)
    return specimen.batch.cycle.maximum_at(amplitude_mpa)


def amplitude_of(test: "FatigueTest") -> float:
    """The stress amplitude that follows from the quantity in which the test is stated."""
    field = test.stated_field
    value = getattr(test, field)
    if field == MAXIMUM:
        amplitude = _cycle_of(test, value).amplitude_at(value)
    else:
        amplitude = value * _stress_per_unit(test.specimen, field)
    limits: Any = test._meta.get_field(AMPLITUDE)
    if not limits.low <= amplitude <= limits.high:
        message = _("This gives a stress amplitude of %s MPa. Check the unit, and the sizes.")
        raise InputError(field, message % decimals(f"{amplitude:.6g}"))
    return round(amplitude, 9)  # Without the noise of floating point, equal levels stay equal.


def settle(test: "FatigueTest", stored: "FatigueTest | None") -> None:
    """Leave the test with one entered quantity, and the amplitude that follows from it.

    What this edit enters replaces what was stored, so a program that knows only the amplitude can
    still correct it. An amplitude that is entered beside another quantity must agree with it.
    """
    held = [name for name in (*IN_PLACE_OF_AMPLITUDE, AMPLITUDE) if getattr(test, name) is not None]
    entered = [name for name in held if getattr(test, name) != getattr(stored, name, None)]
    rivals = [name for name in entered if name != AMPLITUDE]
    if len(rivals) > 1:
        message = _("Give only one of maximum stress, stress range, force and moment.")
        raise InputError(rivals[-1], message)
    if entered:
        for name in held:
            if name not in entered and name != AMPLITUDE:
                setattr(test, name, None)
    field = test.stated_field
    if field == AMPLITUDE:
        return
    given = test.stress_amplitude_mpa
    try:
        amplitude = amplitude_of(test)
    except NoConversionError:
        keeps_a_given_one = stored and given and not entered and not stored.is_derived
        if AMPLITUDE in entered or keeps_a_given_one:
            return  # The amplitude came with the load, and the batch gives no way to check it.
        raise
    if AMPLITUDE in entered and given and not agree(given, amplitude):
        message = _(
            "This gives a stress amplitude of %(derived)s MPa, but %(given)s MPa is entered too. "
            "Correct one of them, or clear it."
        )
        words = {"derived": decimals(f"{amplitude:.4g}"), "given": decimals(f"{given:g}")}
        raise InputError(field, message % words)
    test.stress_amplitude_mpa = amplitude


def _cycle_of(test: "FatigueTest", maximum_mpa: float) -> Cycle:
    """The batch's cycle, unless the test states a mean stress that this cycle does not have."""
    cycle = test.specimen.batch.cycle
    if test.mean_stress_mpa is None:
        return cycle
    own_amplitude = maximum_mpa - test.mean_stress_mpa
    if cycle.is_known and agree(cycle.amplitude_at(maximum_mpa), own_amplitude):
        return cycle
    return Cycle(mean_stress_mpa=test.mean_stress_mpa)


def _stress_per_unit(specimen: "Specimen", field: str) -> float:
    """The stress amplitude, in MPa, for one unit of a test's field."""
    if field == AMPLITUDE:
        return 1.0
    if field == RANGE:
        return 0.5
    batch = specimen.batch
    try:
        stated_as = StatedAs.FORCE if field == FORCE else StatedAs.MOMENT
        batch.check_takes(stated_as, field)
        section = net_section(specimen)
        if field == FORCE:
            return stress_per_newton(section)
        if batch.loading == ROTATING_BENDING and isinstance(section, FlatSection):
            raise InputError("loading", _("A flat part is bent in a plane. Correct the loading."))
        return stress_per_newton_metre(section, torsion=batch.loading == Loading.TORSION)
    except InputError as error:
        message = _("The load cannot be turned into a stress. %s")
        raise NoConversionError(field, message % error.message) from error
