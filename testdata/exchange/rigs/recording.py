"""From a machine's file to stresses and strains: a cycle log, or a tensile record."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from django.core.files.storage import default_storage
from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.numbers import exact, number
from testdata.engineering.checks import Floats, InputError
from testdata.engineering.rigs.cycle_log import Peaks
from testdata.engineering.rigs.loops import Samples, count_cycles
from testdata.engineering.rigs.tensile import require_tensile
from testdata.exchange.reading.base.cells import listed
from testdata.exchange.reading.base.limits import UnreadableError
from testdata.exchange.reading.kinds.units import Unit
from testdata.exchange.reading.phrases.channels import Channel
from testdata.exchange.rigs.blocks import Block, RigFile, read_blocks
from testdata.exchange.rigs.signals import (
    LOADS,
    MOVEMENTS,
    SAMPLE,
    Signal,
    counter_of,
    signals_of,
    stated_in,
)
from testdata.models import Attachment

NO_STRAIN = "-"
_LARGEST_ELASTIC_STRAIN = 0.02
_LARGEST_AMPLITUDE = 0.05
"""A strain that names no unit is taken as per cent if, as a ratio, it would exceed these."""
_LEAST_COUNTED = 10
"""A record without a counter is a cycle log only if its load swings at least this often."""


@dataclass(frozen=True)
class Setup:
    """What the user says about a file. What is left empty comes from the file, or is asked for."""

    load: str = ""
    """The name of the signal that is the load."""
    strain: str = ""
    """The name of the signal that gives the strain, or `NO_STRAIN`."""
    load_unit: str = ""
    strain_unit: str = ""
    area_mm2: float | None = None
    gauge_length_mm: float | None = None


def read_file(data: bytes) -> RigFile:
    try:
        return read_blocks(data)
    except UnreadableError as error:
        raise InputError("file", str(error)) from None


def read_attachment(attachment: Attachment) -> RigFile:
    try:
        return _read_stored(attachment.file.name)
    except OSError:
        raise InputError("file", _("The uploaded file is missing. Upload it again.")) from None


@lru_cache(maxsize=1)
def _read_stored(name: str) -> RigFile:
    """A stored file never changes. The last is kept, since a user tries several choices on one."""
    with default_storage.open(name) as stored:
        return read_file(stored.read())


class Recording:
    """A file read with the user's choices. `remarks` gathers what was assumed on the way."""

    def __init__(
        self, file: RigFile, setup: Setup | None = None, specimen_area_mm2: float | None = None
    ) -> None:
        self.file = file
        self.setup = setup or Setup()
        self.stated = stated_in(file)
        self.specimen_area_mm2 = specimen_area_mm2
        self.remarks: dict[str, None] = {}
        self.used: dict[str, None] = {}
        """The headers of the columns that were read."""
        self.used_area_mm2: float | None = None

    @cached_property
    def kind(self) -> Attachment.Kind:
        """Which of the two the file is. It needs no sizes, and refuses a file that is neither."""
        if self._counted:
            return Attachment.Kind.CYCLE_LOG
        block = self._longest_curve()
        load = self._load(block).measures[SAMPLE]
        try:
            require_tensile(load[np.isfinite(load)])
        except InputError as error:
            cause = _("It counts no cycles.")
            raise self._refusal(f"{cause} {error.message}") from None
        return Attachment.Kind.TENSILE_RECORD

    def require(self, kind: Attachment.Kind) -> None:
        """Refuses any other file, and says where one of the other kind belongs."""
        if self.kind == kind:
            return
        if self.kind == Attachment.Kind.CYCLE_LOG:
            message = _("This is a cycle log, not a tensile record. Add it to its batch.")
        else:
            message = _("This is a tensile record, not a cycle log. Add it to its lot.")
        raise InputError("file", message)

    def signals(self, channels: tuple[Channel, ...]) -> list[Signal]:
        """Those among which the user can choose."""
        return [each for block in self.file.blocks for each in signals_of(block, channels)]

    def tensile(self) -> tuple[Floats, Floats | None]:
        """The stresses, and the strains if they were measured on the specimen."""
        self.require(Attachment.Kind.TENSILE_RECORD)
        block = self._longest_curve()
        stress, strain = self._points(block)
        stress, strain, _cycle = self._complete(stress, strain, None)
        return stress, strain

    def cycles(self) -> tuple[Peaks, Samples | None]:
        """The peaks from the block with the most cycles, and the loops if any block has them."""
        self.require(Attachment.Kind.CYCLE_LOG)
        logs = []
        with_loops = []
        for block, cycle in self._counted:
            if self._load(block).ends():
                logs.append(self._peaks(block, cycle))
                continue
            stress, strain, cycle = self._complete(*self._points(block), cycle)
            samples = Samples(cycle, stress, strain)
            logs.append(samples.peaks())
            if samples.loop_cycles.size:
                with_loops.append(samples)
        peaks = max(logs, key=lambda log: len(log.cycle))
        return peaks, max(with_loops, key=lambda each: each.loop_cycles.size, default=None)

    @cached_property
    def _loaded(self) -> list[Block]:
        """The blocks that hold a load."""
        blocks = [block for block in self.file.blocks if signals_of(block, LOADS)]
        if not blocks:
            raise self._refusal(_("No column of numbers is headed as a force or a stress."))
        return blocks

    @cached_property
    def _counted(self) -> list[tuple[Block, Floats]]:
        """The blocks that log cycles, each with the number of every row's cycle."""
        found = []
        for block in self._loaded:
            load = self._load(block)
            cycle = counter_of(block)
            if cycle is not None and load.ends():
                found.append((block, cycle))
            elif SAMPLE in load.measures:
                points = load.measures[SAMPLE]
                swings = count_cycles(np.where(np.isfinite(points), points, np.nanmean(points)))
                if cycle is not None and swings[-1] >= 3:
                    found.append((block, cycle))
                elif swings[-1] >= _LEAST_COUNTED and len(self._loaded) == 1:
                    self._remark(_("The file counts no cycles, so the load's swings were counted."))
                    found.append((block, swings))
        return found

    def _longest_curve(self) -> Block:
        curves = [block for block in self._loaded if SAMPLE in self._load(block).measures]
        if not curves:
            cause = _("A cycle log needs the number, the maximum and the minimum of each cycle.")
            raise self._refusal(cause)
        return max(curves, key=len)

    def _refusal(self, cause: str) -> InputError:
        sentences = [_("This is neither a tensile record nor a cycle log."), cause]
        for block in self.file.blocks[:3]:
            text = _("It has a block of %(rows)d rows with the columns %(columns)s.")
            sentences.append(text % {"rows": len(block), "columns": listed(block.headers)})
            for load in signals_of(block, LOADS)[:1]:
                values = next(iter(load.measures.values()))
                ends = {"low": number(np.nanmin(values), 1), "high": number(np.nanmax(values), 1)}
                text = _("There, “%(name)s” runs from %(low)s to %(high)s.")
                sentences.append(text % {"name": load.name, **ends})
        return InputError("file", " ".join(sentences))

    def _remark(self, text: str) -> None:
        self.remarks[text] = None

    def _load(self, block: Block) -> Signal:
        return self._pick(signals_of(block, LOADS), self.setup.load)

    def _movement(self, block: Block) -> Signal | None:
        """The signal that gives the strain, if the block has one."""
        signals = signals_of(block, MOVEMENTS)
        if self.setup.strain == NO_STRAIN or not signals:
            return None
        on_specimen = [each for each in signals if each.channel is not Channel.TRAVEL]
        if not on_specimen:
            text = _(
                "“%s” is the travel of the machine, which includes the give of its frame and "
                "grips. It gives no strain."
            )
            self._remark(text % signals[0].name)
            return None
        return self._pick(on_specimen, self.setup.strain)

    def _pick(self, signals: list[Signal], chosen: str) -> Signal:
        for signal in signals:
            if signal.name == chosen:
                return signal
        best = signals[0]
        others = [each.name for each in signals[1:] if each.channel is best.channel]
        if others:
            text = _("“%(taken)s” was read, and not %(others)s. You can choose another column.")
            self._remark(text % {"taken": best.name, "others": listed(f"“{n}”" for n in others)})
        return best

    def _points(self, block: Block) -> tuple[Floats, Floats | None]:
        load = self._load(block)
        stress = load.measures[SAMPLE] * self._to_stress(load)
        movement = self._movement(block)
        if movement is None or SAMPLE not in movement.measures:
            return stress, None
        values = movement.measures[SAMPLE]
        # Half of the greatest load is still elastic, so the strain there shows its unit.
        at_half_load = np.argmax(np.abs(stress) >= np.nanmax(np.abs(stress)) / 2)
        looks_like_per_cent = abs(values[at_half_load] - values[0]) > _LARGEST_ELASTIC_STRAIN
        return stress, values * self._to_strain(movement, looks_like_per_cent)

    def _peaks(self, block: Block, cycle: Floats) -> Peaks:
        load = self._load(block)
        ends = load.ends()
        assert ends is not None
        high, low = (each * self._to_stress(load) for each in ends)
        movement = self._movement(block)
        strain = movement.amplitude() if movement else None
        if movement and strain is not None:
            looks_like_per_cent = bool(np.nanmedian(strain) > _LARGEST_AMPLITUDE)
            strain = strain * self._to_strain(movement, looks_like_per_cent)
        # A row that lacks either peak is left out as a whole.
        high, strain, cycle, low = self._complete(high, strain, cycle, low)
        return Peaks.checked(cycle, high, low, strain)

    def _complete(self, *columns: Floats | None) -> list[Any]:
        """The columns without the rows in which one of them has no number."""
        given = [column for column in columns if column is not None]
        whole = np.logical_and.reduce([np.isfinite(column) for column in given])
        if whole.all():
            return list(columns)
        self._remark(_("Rows that lack a number were left out: %d.") % np.count_nonzero(~whole))
        return [column if column is None else column[whole] for column in columns]

    def _to_stress(self, load: Signal) -> float:
        """The factor from the load's column to MPa."""
        unit = self._unit(load, self.setup.load_unit)
        if unit is None and load.channel is Channel.FORCE:
            raise InputError("load_unit", _("“%s” names no unit. Choose it.") % load.name)
        if unit is None:
            unit = self._assumed(load, "MPa")
        if load.channel is Channel.STRESS:
            return unit.in_base(1)
        self.used_area_mm2 = self._area_mm2()
        return unit.in_base(1) / self.used_area_mm2

    def _to_strain(self, movement: Signal, looks_like_per_cent: bool) -> float:
        """The factor from the movement's column to a ratio."""
        unit = self._unit(movement, self.setup.strain_unit)
        if movement.channel is Channel.STRAIN:
            if unit is None:
                code = "%" if looks_like_per_cent else "ratio"
                unit = self._assumed(movement, code)
            return unit.in_base(1)
        if unit is None:
            unit = self._assumed(movement, "mm")
        gauge_length = self.setup.gauge_length_mm or self.stated.gauge_length_mm
        if not gauge_length:
            message = _(
                "“%s” is a length. Enter the extensometer's gauge length. If it is the travel of "
                "the crosshead, choose no strain."
            )
            raise InputError("gauge_length_mm", message % movement.name)
        text = _(
            "“%(name)s” was taken as measured on the specimen, over %(length)s mm. If it is the "
            "travel of the crosshead, choose no strain."
        )
        self._remark(text % {"name": movement.name, "length": exact(gauge_length)})
        return unit.in_base(1) / gauge_length

    def _unit(self, signal: Signal, chosen: str) -> Unit | None:
        self.used |= dict.fromkeys(signal.headers)
        return signal.dimension.by_code.get(chosen, signal.unit)

    def _assumed(self, signal: Signal, code: str) -> Unit:
        unit = signal.dimension.by_code[code]
        text = _("“%(name)s” names no unit, and was read as: %(unit)s.")
        self._remark(text % {"name": signal.name, "unit": unit.label})
        return unit

    def _area_mm2(self) -> float:
        """The section that turns forces into stresses: the user's, the file's or the specimen's."""
        if self.setup.area_mm2:
            return self.setup.area_mm2
        in_file = self.stated.area_mm2
        recorded = self.specimen_area_mm2
        if in_file and recorded and not math.isclose(in_file, recorded, rel_tol=0.01):
            text = _(
                "The file gives a section of %(file)s mm², which was used. The specimen's recorded "
                "sizes give %(recorded)s mm²."
            )
            self._remark(text % {"file": number(in_file), "recorded": number(recorded)})
        area = in_file or recorded
        if not area:
            message = _("The file holds forces, and no section is known. Enter its area.")
            raise InputError("area_mm2", message)
        return area
