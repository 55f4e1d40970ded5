"""Reads a service load that was pasted or uploaded, in MPa, N or N·m."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from testdata.engineering.checks import Floats, InputError
from testdata.engineering.service.spectrum import Spectrum, count_cycles
from testdata.exchange.reading.base.results import Row
from testdata.exchange.reading.kinds import service
from testdata.exchange.reading.paste import require_ready
from testdata.exchange.reading.table import read_table

FIELD = "load"
"""The input that a refusal names."""


@dataclass(frozen=True, eq=False)
class ReadLoad:
    spectrum: Spectrum
    history: Floats | None
    """None for a block programme."""
    remarks: tuple[str, ...]
    """What the reader says of the table, such as the columns that it ignored."""

    def scaled(self, factor: float) -> "ReadLoad":
        history = None if self.history is None else self.history * factor
        return ReadLoad(self.spectrum.scaled(factor), history, self.remarks)


def read_programme(data: bytes | str, quantity: str) -> ReadLoad:
    """Bare columns are the amplitude, the cycles and, if there is a third, the mean."""
    kind = service.programme(quantity)
    parsed = read_table(data, kind)
    require_ready(parsed, FIELD, kind, ["amplitude", "repeats", "mean"])
    levels = [
        _level(row, number) for row, number in zip(parsed.rows, parsed.row_numbers, strict=True)
    ]
    means = [mean for _amplitude, mean in levels if mean is not None]
    if means and len(means) < len(levels):
        message = _("Some levels have a mean and others have none. Give every level one, or none.")
        raise InputError(FIELD, message)
    amplitudes = [amplitude for amplitude, _mean in levels]
    counts = [row["repeats"] for row in parsed.rows]
    try:
        spectrum = Spectrum.checked(amplitudes, counts, means or None)
    except InputError as error:
        raise InputError(FIELD, error.message) from error
    return ReadLoad(spectrum, None, tuple(parsed.warnings))


def read_history(data: bytes | str, quantity: str, repeats: bool) -> ReadLoad:
    kind = service.history(quantity)
    parsed = read_table(data, kind)
    require_ready(parsed, FIELD, kind, ["load"])
    history = np.array([row["load"] for row in parsed.rows], float)
    return ReadLoad(count_cycles(history, repeats, FIELD), history, tuple(parsed.warnings))


def _level(row: Row, number: int) -> tuple[float, float | None]:
    """The amplitude and the mean. Columns that state the same level twice must agree."""
    values = {key: float(value) for key, value in row.items()}
    amplitudes = []
    means = []
    if "amplitude" in values:
        amplitudes.append(values["amplitude"])
    if "range" in values:
        amplitudes.append(values["range"] / 2)
    if "mean" in values:
        means.append(values["mean"])
    if "maximum" in values and "minimum" in values:
        amplitudes.append((values["maximum"] - values["minimum"]) / 2)
        means.append((values["maximum"] + values["minimum"]) / 2)
    elif "maximum" in values and amplitudes:
        means.append(values["maximum"] - amplitudes[0])
    elif "maximum" in values and means:
        amplitudes.append(values["maximum"] - means[0])
    elif "minimum" in values and amplitudes:
        means.append(values["minimum"] + amplitudes[0])

    if not amplitudes:
        message = _("Row %d gives a maximum alone. Add the minimum, the mean or the amplitude.")
        raise InputError(FIELD, message % number)
    rounding = 0.01 * max(map(abs, amplitudes + means))
    if np.ptp(amplitudes) > rounding or (means and np.ptp(means) > rounding):
        raise InputError(FIELD, _("The columns of row %d contradict each other.") % number)
    return amplitudes[0], means[0] if means else None
