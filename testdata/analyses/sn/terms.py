"""Stress levels in the words of the batch: as a maximum, a range, or the load to set."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from testdata.analyses.numbers import exact, mpa, number
from testdata.analyses.outcome import Missing, Value, attempt
from testdata.engineering.geometry import Loading
from testdata.models import Batch, FatigueTest, Specimen
from testdata.models.stating import AMPLITUDE, FORCE, MAXIMUM, MOMENT, RANGE

MEAN = "mean_stress_mpa"
LOADS = (FORCE, MOMENT)
LOAD_DIGITS = 4
"""A load to set has this many digits, which moves the stress by 0.05 % at most."""


class Terms:
    """The stress in which a batch's levels are shown.

    A force or a moment differs from one specimen to the next, so their level is the amplitude.
    """

    def __init__(self, batch: Batch) -> None:
        self.batch = batch
        self.cycle = batch.cycle
        stated = batch.stated_field
        shown = stated == RANGE or (stated == MAXIMUM and self.cycle.is_known)
        self.field = stated if shown else AMPLITUDE

    @property
    def label(self) -> str:
        """Such as “Maximum stress, MPa”."""
        return label_of(self.field)

    def stated(self, amplitude_mpa: float) -> float:
        if self.field == MAXIMUM:
            return self.cycle.maximum_at(amplitude_mpa)
        return 2 * amplitude_mpa if self.field == RANGE else amplitude_mpa

    def amplitude(self, stated_mpa: float) -> float:
        if self.field == MAXIMUM:
            return self.cycle.amplitude_at(stated_mpa)
        return stated_mpa / 2 if self.field == RANGE else stated_mpa

    def symbol(self, field: str = "") -> str:
        letter = "τ" if self.batch.loading == Loading.TORSION else "σ"
        symbols = {AMPLITUDE: "{}ₐ", MAXIMUM: "{}ₘₐₓ", RANGE: "Δ{}", MEAN: "{}ₘ"}
        return symbols[field or self.field].format(letter)

    def level(self, amplitude_mpa: float) -> str:
        """Such as “σₘₐₓ = 400 MPa”."""
        return self._stress(self.field, self.stated(amplitude_mpa))

    def beside(self, amplitude_mpa: float, but: str = "") -> str:
        """The amplitude, mean and maximum, as far as they add to the level, or to field `but`."""
        values = self.stresses(amplitude_mpa)
        values.pop(but or self.field, None)
        return ", ".join(self._stress(field, value) for field, value in values.items())

    def stresses(self, amplitude_mpa: float) -> dict[str, float]:
        """By their fields: the level, the amplitude and, unless the mean is zero, the others."""
        values = {self.field: self.stated(amplitude_mpa), AMPLITUDE: amplitude_mpa}
        if mean := self.cycle.at(amplitude_mpa).mean_mpa:
            values |= {MEAN: mean, MAXIMUM: mean + amplitude_mpa}
        return values

    def text(self, amplitude_mpa: float) -> str:
        """The number of the level alone, for a place that has the label."""
        return mpa(self.stated(amplitude_mpa))

    def span(self, amplitudes: Iterable[float]) -> str:
        return " … ".join(map(mpa, sorted(map(self.stated, amplitudes))))

    def spread(self, amplitude_mpa: float | None) -> float | None:
        """A deviation of the amplitude, as one of the level."""
        if amplitude_mpa is None:
            return None
        return abs(self.stated(amplitude_mpa) - self.stated(0))

    def quantities(self, amplitude_mpa: float) -> dict[str, float]:
        """The stresses, after the batch's force or moment on a specimen of the geometry's sizes."""
        field = self.batch.stated_field
        stresses = self.stresses(amplitude_mpa)
        if field not in LOADS:
            return stresses
        load = attempt(lambda: Specimen(batch=self.batch).load_for(amplitude_mpa))
        return {field: load, **stresses} if load else stresses

    def rows(self, amplitude_mpa: float) -> dict[str, tuple[str, str]]:
        """Each of the `quantities` as a label and a number."""
        rows = {}
        for field, value in self.quantities(amplitude_mpa).items():
            text = exact(_settable(value)) if field in LOADS else mpa(value)
            rows[field] = (label_of(field), text)
        return rows

    @property
    def limit_name(self) -> str:
        """It says which stress the limit is, unless amplitude and maximum are the same."""
        if self.field == MAXIMUM:
            return _("Endurance limit (maximum stress)")
        if self.field == RANGE:
            return _("Endurance limit (stress range)")
        if self.cycle.at(1).mean_mpa == 0:
            return _("Endurance limit")
        return _("Endurance limit (amplitude)")

    @property
    def limit_label(self) -> str:
        return ", ".join([self.limit_name, _("MPa")])

    @property
    def limit_symbol(self) -> str:
        return self.batch.limit_symbol if self.field == AMPLITUDE else self.symbol()

    def limit(self, limit: Value | Missing) -> Value | Missing:
        """A limit, which is found as an amplitude, in these terms."""
        if self.field == AMPLITUDE:
            return limit
        if isinstance(limit, Missing):
            if not re.search(r"\d\s" + _("MPa"), limit.message):
                return limit
            return Missing(limit.field, f"{limit.message} {self.remark}", limit.record)
        interval = None
        if limit.interval:
            low, high = sorted(map(self.stated, limit.interval))
            interval = (low, high)
        return replace(
            limit,
            value=self.stated(limit.value),
            interval=interval,
            standard_error=self.spread(limit.standard_error),
            working=f"{limit.working} {self.relation}.".strip(),
        )

    @property
    def relation(self) -> str:
        """Such as “σₐ = 0.45 σₘₐₓ”."""
        amplitude = self.symbol(AMPLITUDE)
        stated = self.symbol()
        if self.field == MAXIMUM and self.cycle.stress_ratio is None:
            return f"{amplitude} = {stated} − {self.symbol(MEAN)}"
        return f"{amplitude} = {number(1 / self.stated(1))} {stated}"

    @property
    def remark(self) -> str:
        """For a page or report on which stresses in these terms stand beside amplitudes."""
        if self.field == AMPLITUDE:
            return ""
        return _("Stresses in remarks, formulas and gains are amplitudes: %s.") % self.relation

    def _stress(self, field: str, value: float | None) -> str:
        return _quantity(self.symbol(field), mpa(value), _("MPa"))


@dataclass(frozen=True)
class Setting:
    """What to set on the machine for one specimen."""

    field: str
    """The field of the test that takes the value."""
    value: float
    text: str
    """Such as “Mₐ = 12.43 N·m”."""
    beside: str
    """The mean load if there is one, and the stresses."""


def setting_for(specimen: Specimen, amplitude_mpa: float) -> Setting:
    """Raises `InputError` if the batch lacks the section or the cycle that this needs."""
    terms = Terms(specimen.batch)
    field = specimen.batch.stated_field
    value = specimen.load_for(amplitude_mpa)
    beside = [terms.beside(amplitude_mpa, field)]
    if field not in LOADS:
        return Setting(field, round(value, 6), terms.level(amplitude_mpa), beside[0])
    letter = "F" if field == FORCE else "M"
    unit = _("N") if field == FORCE else _("N·m")
    if mean := terms.cycle.at(amplitude_mpa).mean_mpa:
        mean_load = exact(_settable(value * mean / amplitude_mpa))
        beside.insert(0, _quantity(f"{letter}ₘ", mean_load, unit))
    value = _settable(value)
    return Setting(field, value, _quantity(f"{letter}ₐ", exact(value), unit), "; ".join(beside))


def label_of(field: str) -> str:
    return str(capfirst(FatigueTest._meta.get_field(field).verbose_name))  # type: ignore[union-attr]


def note_on_limit(field: str) -> str:
    return _("At the limit, for the geometry's sizes.") if field in LOADS else _("At the limit.")


def _settable(load: float) -> float:
    return float(f"{load:.{LOAD_DIGITS}g}")


def _quantity(symbol: str, value: str, unit: str) -> str:
    return "\N{NO-BREAK SPACE}".join([symbol, "=", value, unit])
