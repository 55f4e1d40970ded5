"""What a test's cycle log gives, and taking those values into the test."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.numbers import exact
from testdata.analyses.outcome import Missing, attempt
from testdata.engineering.checks import InputError
from testdata.engineering.rigs.cycle_log import (
    HALF_LIFE,
    HalfLife,
    around_half_life,
    find_drop,
    half_life,
)
from testdata.engineering.rigs.loops import Loop
from testdata.exchange.rigs.recording import Recording, Setup, read_attachment
from testdata.models import Attachment, Batch, FatigueTest, Specimen, deriving

USUAL_DROP_PCT = 25.0
MOST_LOOPS = 20
"""Of a log with more loops, this many are listed, and this many are measured at half life."""
_SHARP_DROP = 0.05
"""A drop gives the life only if the cycles logged around it are within this share of it."""


@dataclass(frozen=True)
class Offer:
    """Values from a log that go into a test together."""

    key: str
    label: str
    values: dict[str, Any]
    text: str
    stored: str
    """What the test now has in their place, or nothing."""

    def __str__(self) -> str:
        if self.stored:
            return f"{self.label}: {self.stored} → {self.text}"
        return f"{self.label}: {self.text}"


def usual_drop_pct(batch: Batch | None) -> float:
    """The drop in load that the batch's tests already share, since lives must be comparable."""
    tests = FatigueTest.objects.filter(specimen__batch=batch, load_drop_pct__isnull=False)
    drops = set(tests.values_list("load_drop_pct", flat=True))
    if len(drops) == 1:
        return drops.pop() or USUAL_DROP_PCT
    return USUAL_DROP_PCT


def runs_of(specimen: Specimen) -> list[FatigueTest]:
    """The tests that a log of this specimen may belong to. One that has no result is unsaved."""
    tests = list(specimen.tests.order_by("run")) if specimen.pk else []
    if specimen.pk:
        running = specimen.starts.exclude(run__in=[test.run for test in tests])
        tests += [start.as_test() for start in running]
    return tests or [FatigueTest(specimen=specimen)]


class CycleLog:
    """A log, evaluated for the test that it belongs to, if that is known.

    `outcome` is the user's word on how the test ended, for a log that does not show it.
    `loop_cycle` is the user's choice of the loop that gives the plastic strain.
    """

    def __init__(
        self,
        attachment: Attachment,
        test: FatigueTest | None,
        load_drop_pct: float,
        setup: Setup | None = None,
        outcome: str = "",
        loop_cycle: float | None = None,
    ) -> None:
        self.attachment = attachment
        self.test = test
        self.load_drop_pct = load_drop_pct
        self.outcome = outcome
        self.loop_cycle = loop_cycle
        self.recording = Recording(read_attachment(attachment), setup, _area_of(test))
        self.peaks, self.samples = self.recording.cycles()
        self.drop = find_drop(self.peaks, load_drop_pct)

    @property
    def shows_the_life(self) -> bool:
        """A low peak in the last cycle alone may be the machine stopping, and not a fracture."""
        drop = self.drop
        if drop is None or drop.cycles == self.peaks.last_cycle:
            return False
        return drop.cycles - drop.last_above <= max(1, _SHARP_DROP * drop.cycles)

    @property
    def needs_outcome(self) -> bool:
        """Whether neither the log, the test nor the user says how the test ended."""
        return not (self.shows_the_life or self.outcome or (self.test and self.test.cycles))

    @property
    def life(self) -> float:
        """By the drop in load; else as the test has it; else the log's last cycle."""
        if self.drop and self.shows_the_life:
            return self.drop.cycles
        if self.test and self.test.cycles and not self.outcome:
            return self.test.cycles
        return self.peaks.last_cycle

    @cached_property
    def half_life(self) -> HalfLife:
        return half_life(self.peaks, self.life)

    @cached_property
    def loops(self) -> list[Loop]:
        """The loops to show: all, or some from every decade and the one at half life."""
        if self.samples is None:
            return []
        cycles = self.samples.loop_cycles
        if len(cycles) > MOST_LOOPS:
            places = np.geomspace(1, len(cycles), MOST_LOOPS - 1).round().astype(int) - 1
            cycles = np.union1d(cycles[places], [self.stable_cycle])
        return [self.samples.loop(cycle) for cycle in cycles]

    @cached_property
    def stable_cycle(self) -> float:
        """The cycle of the loop that stands for half life: the user's choice, or the nearest."""
        assert self.samples is not None
        wanted = self.life / 2 if self.loop_cycle is None else self.loop_cycle
        cycles = self.samples.loop_cycles
        return float(cycles[np.abs(cycles - wanted).argmin()])

    @cached_property
    def plastic_strain_amplitude(self) -> float | None:
        """Half the width of the chosen loop, or the median of those at half life."""
        if self.samples is None:
            return None
        cycles = self.samples.loop_cycles
        if self.loop_cycle is None:
            cycles = cycles[around_half_life(cycles, self.life)]
            cycles = cycles[:: max(1, len(cycles) // MOST_LOOPS)]
        else:
            cycles = np.array([self.stable_cycle])
        widths = [self.samples.loop(cycle).plastic_strain_range for cycle in cycles]
        return float(np.median(widths) / 2)

    @property
    def warnings(self) -> list[str]:
        found = list(self.recording.remarks)
        if not self.shows_the_life:
            found.append(self._why_no_life())
        [nearest, *_others] = self.peaks.cycle[around_half_life(self.peaks.cycle, self.life)]
        if not self._is_at_half_life(nearest):
            message = _("No cycle was logged at half life, so cycle %s stands in for it.")
            found.append(message % exact(nearest))
        elif self.samples and not self._is_at_half_life(self.stable_cycle):
            message = _("The plastic strain is that of cycle %s, which is not at half life.")
            found.append(message % exact(self.stable_cycle))
        set_strain = self.test.strain_amplitude if self.test else None
        logged = self.half_life.strain_amplitude
        held_strain = self.test and self.test.specimen.batch.control == Batch.Control.STRAIN
        if held_strain and not (set_strain or logged):
            found.append(
                _("The log has no strain. Enter it in the test, or the strain-life curve lacks it.")
            )
        if set_strain and logged and not 0.9 <= logged / set_strain <= 1.1:
            message = _(
                "The log's strain amplitude is %(logged)s, but the test's is %(set)s. Check that "
                "the file belongs to this specimen."
            )
            found.append(message % {"logged": exact(logged, 3), "set": exact(set_strain, 3)})
        return found

    def _is_at_half_life(self, cycle: float) -> bool:
        low, high = HALF_LIFE
        return low * self.life - 1 <= cycle <= high * self.life + 1

    def _why_no_life(self) -> str:
        if self.drop is None:
            message = _(
                "The tensile peak does not fall by %s per cent, so the log does not show whether "
                "the specimen broke."
            )
            return message % exact(self.load_drop_pct)
        message = _(
            "The load fell between the cycles %(before)s and %(after)s. Too few cycles were logged "
            "there to give the life, or to show that the specimen broke."
        )
        return message % {"before": exact(self.drop.last_above), "after": exact(self.drop.cycles)}

    @property
    def offers(self) -> list[Offer]:
        """What accepting the log would change in its test."""
        test = self.test
        if test is None:
            return []
        return [
            offer
            for offer in self._offers(test)
            if any(getattr(test, name) != value for name, value in offer.values.items())
        ]

    def _offers(self, test: FatigueTest) -> Iterator[Offer]:
        """The level that the machine held is the test's setting, and is never replaced."""
        if life := self._life_values(test):
            stored = _life_text(vars(test)) if test.cycles else ""
            yield Offer("life", _("Life"), life, _life_text(life), stored)
        found = self.half_life
        held_strain = test.specimen.batch.control == Batch.Control.STRAIN
        if held_strain or getattr(test, test.stated_field) is None:
            amplitude = _rounded(found.stress_amplitude_mpa)
            yield _offer(test, "stress_amplitude_mpa", _("Stress amplitude, MPa"), amplitude)
            mean = round(found.mean_stress_mpa, 1) + 0.0
            yield _offer(test, "mean_stress_mpa", _("Mean stress, MPa"), mean)
        if found.strain_amplitude and not (held_strain and test.strain_amplitude):
            strain = _rounded(found.strain_amplitude)
            yield _offer(test, "strain_amplitude", _("Strain amplitude"), strain)
        if self.plastic_strain_amplitude is not None:
            plastic = _rounded(self.plastic_strain_amplitude)
            yield _offer(test, "plastic_strain_amplitude", _("Plastic strain amplitude"), plastic)

    def _life_values(self, test: FatigueTest) -> dict[str, Any]:
        values: dict[str, Any] = {}
        if self.shows_the_life:
            values["outcome"] = FatigueTest.Outcome.FRACTURE
            values["failure_criterion"] = FatigueTest.Criterion.LOAD_DROP
            values["load_drop_pct"] = self.load_drop_pct
        elif self.outcome:
            values["outcome"] = self.outcome
            values["load_drop_pct"] = None
            if test.failure_criterion == FatigueTest.Criterion.LOAD_DROP:
                values["failure_criterion"] = ""
        else:
            return {}
        if test.outcome == FatigueTest.Outcome.INVALID:
            values["outcome"] = test.outcome  # No log knows why a test was declared invalid.
        return values | {"cycles": self.life}

    def accept(self, keys: Collection[str]) -> FatigueTest:
        """Writes the offers with these keys into the test, whose history then names the file."""
        test = self.test
        assert test is not None
        for offer in self.offers:
            if offer.key in keys:
                for name, value in offer.values.items():
                    setattr(test, name, value)
        if not test.outcome:
            message = _("The test of specimen %s has no result yet, so it needs the life too.")
            raise InputError("outcome", message % test.specimen)
        test.save(reason=_("Taken from the cycle log %s.") % self.attachment)
        return test


def _area_of(test: FatigueTest | None) -> float | None:
    if test is None:
        return None
    section = attempt(lambda: deriving.net_section(test.specimen))
    return None if isinstance(section, Missing) else section.area_mm2


def _offer(test: FatigueTest, name: str, label: str, value: float) -> Offer:
    stored = getattr(test, name)
    stored_text = "" if stored is None else exact(stored)
    return Offer(name, label, {name: value}, exact(value), stored_text)


def _life_text(values: dict[str, Any]) -> str:
    parts = [exact(values["cycles"]), str(FatigueTest.Outcome(values["outcome"]).label)]
    if values["load_drop_pct"]:
        parts.append(_("load drop of %s per cent") % exact(values["load_drop_pct"]))
    return ", ".join(parts)


def _rounded(value: float) -> float:
    """No load cell or extensometer gives more than four digits."""
    return float(f"{value:.4g}")
