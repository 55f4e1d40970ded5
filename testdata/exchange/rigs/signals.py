"""Which columns of a block are the load, the strain and the count of cycles, and what else a
machine's file says about its specimen."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from testdata.engineering.checks import Floats
from testdata.exchange.reading.base.numbers import numeral
from testdata.exchange.reading.base.words import spellings, squashed
from testdata.exchange.reading.kinds import units
from testdata.exchange.reading.kinds.loads import MEASURES
from testdata.exchange.reading.kinds.units import Dimension, Unit
from testdata.exchange.reading.phrases.channels import Channel, channel_of
from testdata.exchange.reading.phrases.headers import mentions, units_in
from testdata.exchange.rigs.blocks import STORED_AT, Block, RigFile

LOADS = (Channel.STRESS, Channel.FORCE)
MOVEMENTS = (Channel.STRAIN, Channel.EXTENSION, Channel.TRAVEL)
"""Each from the best to the worst."""
DIMENSIONS = {
    Channel.STRESS: units.STRESS,
    Channel.FORCE: units.FORCE,
    Channel.STRAIN: units.STRAIN,
    Channel.EXTENSION: units.LENGTH,
    Channel.TRAVEL: units.LENGTH,
}
SAMPLE = "sample"
"""The measure of a column that holds single points, and not a maximum or the like."""

_NOT_MEASURED = re.compile(
    r"command|cmd|set.?point|soll|error|fehler|задан|уставк|ratio|verhältnis|rate\b|скорост"
    r"|transv|lateral|quer|попереч|plast|elast|пласт|упруг|true|wahre|истин|modul",
    re.IGNORECASE,
)
"""Columns that were not measured along the specimen, or were derived from those that were."""
_UNIT_AT_END = re.compile(r"(?:[(\[]([^()\[\]]*)[)\]]|[,/ _]\s*([^\s,]+))\s*$")
_SIZES = {
    "area": "area|cross section|cross-sectional area|S0|A0|площадь|площа|Querschnitt|Fläche"
    "|Querschnittsfläche",
    "diameter": "diameter|d0|диаметр|діаметр|Durchmesser|Probendurchmesser",
    "bore": "inner diameter|bore|внутренний диаметр|Innendurchmesser",
    "width": "width|b0|ширина|Breite|Probenbreite",
    "thickness": "thickness|толщина|товщина|Dicke|Probendicke",
    "gauge_length": "gauge length|gage length|L0|Le|расчётная длина|база|Messlänge"
    "|Anfangsmesslänge",
}
_SPECIMEN = spellings(
    "specimen|specimen id|specimen name|specimen label|sample|sample id|sample name|образец|зразок"
    "|Probe|Probenbezeichnung|Probennummer"
)


@dataclass
class Signal:
    """One thing that the machine measured, with a column for each of its measures."""

    name: str
    """The header of its first column."""
    channel: Channel
    unit: Unit | None
    measures: dict[str, Floats] = field(default_factory=dict)
    """`SAMPLE`, or any of maximum, minimum, amplitude, range and mean."""

    headers: list[str] = field(default_factory=list)

    @property
    def dimension(self) -> Dimension:
        return DIMENSIONS[self.channel]

    def ends(self) -> tuple[Floats, Floats] | None:
        """The maximum and the minimum of each cycle, if the columns give them."""
        given = self.measures
        if "maximum" in given and "minimum" in given:
            return given["maximum"], given["minimum"]
        amplitude = self.amplitude()
        if amplitude is None:
            return None
        if "mean" in given:
            return given["mean"] + amplitude, given["mean"] - amplitude
        if "maximum" in given:
            return given["maximum"], given["maximum"] - 2 * amplitude
        return None

    def amplitude(self) -> Floats | None:
        given = self.measures
        if "maximum" in given and "minimum" in given:
            return (given["maximum"] - given["minimum"]) / 2
        if "range" in given:
            return given["range"] / 2
        return given.get("amplitude")


def signals_of(block: Block, channels: tuple[Channel, ...]) -> list[Signal]:
    """The block's signals of these channels, in the order of `channels` and then of the file."""
    signals: list[Signal] = []
    for header, values in block.columns().items():
        channel, unit = _channel_and_unit(header)
        if channel not in channels or _NOT_MEASURED.search(header) or np.isnan(values).all():
            continue
        measure = _measure(header)
        # The maximum and the minimum of one signal stand near one another, in one unit.
        alike = [each for each in signals if (each.channel, each.unit) == (channel, unit)]
        joins_last = alike and SAMPLE not in (measure, *alike[-1].measures)
        if joins_last and measure not in alike[-1].measures:
            alike[-1].measures[measure] = values
            alike[-1].headers.append(header)
        else:
            signals.append(Signal(header, channel, unit, {measure: values}, [header]))
    return sorted(signals, key=lambda signal: channels.index(signal.channel))


def counter_of(block: Block) -> Floats | None:
    """The number of each row's cycle. Of several counters, one that never starts again is best."""
    columns = block.columns()
    counters = {}
    for header, values in columns.items():
        if channel_of(header) is Channel.CYCLE or header.upper() == "N":
            per_cycle = 2 if "segment" in header.lower() else 1
            counts = np.ceil(values / per_cycle)
            known = counts[np.isfinite(counts)]
            if known.size and np.ptp(known) > 0:
                never_restarts = bool((np.diff(known) >= 0).all())
                counters[never_restarts, header != STORED_AT, known.max()] = counts
    return counters[max(counters)] if counters else None


def _channel_and_unit(header: str) -> tuple[Channel | None, Unit | None]:
    """The unit has the last word: a “Dehnung” in mm is an extension, a “load” in MPa a stress."""
    channel = channel_of(header)
    if channel in LOADS:
        family = [channel, *LOADS]
    elif channel in (Channel.STRAIN, Channel.EXTENSION):
        family = [channel, Channel.STRAIN, Channel.EXTENSION]
    elif channel is Channel.TRAVEL:
        family = [channel]
    else:
        return channel, None
    for each in family:
        if unit := _unit_of(header, DIMENSIONS[each]):
            return each, unit
    return channel, None


def _unit_of(header: str, dimension: Dimension) -> Unit | None:
    if at_end := _UNIT_AT_END.search(header):
        text = squashed(at_end[1] or at_end[2] or "")
        if at_end[1] is not None:
            # A bare “in” is a length; only “in/in” is a strain.
            is_length = text == "in" and dimension is units.STRAIN
            if any(text in each.by_name for each in DIMENSIONS.values()):
                return None if is_length else dimension.by_name.get(text)
        elif text in dimension.by_name and len(text) == 1:
            return dimension.by_name[text]
    mentioned = units_in(header, dimension, *DIMENSIONS.values())
    return mentioned.pop() if len(mentioned) == 1 else None


def _measure(header: str) -> str:
    for measure in ("range", "amplitude", "minimum", "maximum", "mean"):
        if mentions(header, MEASURES[measure]):
            return measure
    return SAMPLE


@dataclass(frozen=True)
class Stated:
    """What the file itself says about its specimen."""

    specimen: str = ""
    area_mm2: float | None = None
    gauge_length_mm: float | None = None


def stated_in(file: RigFile) -> Stated:
    sizes: dict[str, float] = {}
    specimen = ""
    for name, value in _named_values(file):
        if squashed(name) in _SPECIMEN:
            specimen = specimen or value[:100]
        # “Inner diameter” also mentions a diameter, so the bore is looked for first.
        for size in ("bore", "gauge_length", "area", "diameter", "width", "thickness"):
            if len(name) < 60 and mentions(name, _SIZES[size]):
                power = 2 if size == "area" else 1
                millimetres = _size(name, value, power)
                if millimetres:
                    sizes.setdefault(size, millimetres)
                break
    area = sizes.get("area")
    if area is None and "diameter" in sizes:
        area = math.pi / 4 * (sizes["diameter"] ** 2 - sizes.get("bore", 0) ** 2)
    elif area is None and "width" in sizes and "thickness" in sizes:
        area = sizes["width"] * sizes["thickness"]
    if area is not None and area <= 0:
        area = None
    return Stated(specimen, area, sizes.get("gauge_length"))


def _named_values(file: RigFile) -> Iterator[tuple[str, str]]:
    """Lines such as “Diameter: 8 mm”, and columns that hold a value in their first row."""
    for cells in file.remarks:
        filled = [cell for cell in cells if cell]
        if len(filled) == 1:
            filled = re.split(r"[:=]", filled[0], maxsplit=1)
        if len(filled) > 1:
            yield filled[0].strip(" :"), " ".join(filled[1:3]).strip()
    for block in file.blocks:
        for index, (header, cell) in enumerate(zip(block.headers, block.first_row, strict=False)):
            if index not in block.kept and cell:
                yield header, cell


def _size(name: str, value: str, power: int) -> float | None:
    """A length in mm or an area in mm². Its unit may follow the value or the name."""
    digits = re.match(r"[\d.,]+(?:[eE][-+]?\d+)?", value)
    number = numeral(digits[0].replace(",", ".")) if digits else None
    if digits is None or number is None:
        return None
    unit_text = value[digits.end() :].strip()
    in_name = _UNIT_AT_END.search(name)
    if in_name and not unit_text:
        unit_text = in_name[1] or in_name[2] or ""
    unit = units.LENGTH.by_name.get(squashed(unit_text).removesuffix("2"), units.LENGTH.base)
    size = number.value(".") * unit.in_base(1) ** power
    return size if 0 < size < 1e7 else None
