"""The cycles of one block of a service load: as a programme lists them, or counted in a history."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import rainflow
from numpy.typing import ArrayLike

from testdata.engineering.checks import Floats, InputError, finite_array
from testdata.engineering.i18n import gettext as _

MAX_SAMPLES = 5_000_000

_COUNTED = np.dtype(
    [("range", float), ("mean", float), ("count", float), ("start", int), ("end", int)]
)
"""What `rainflow.extract_cycles` says of each cycle."""


@dataclass(frozen=True, eq=False)
class Spectrum:
    """`counts[i]` cycles have `amplitudes[i]` and `means[i]`. A count need not be whole."""

    amplitudes: Floats
    counts: Floats
    means: Floats | None = None
    """None if the programme does not state them."""

    @classmethod
    def checked(
        cls, amplitudes_mpa: ArrayLike, counts: ArrayLike, means_mpa: ArrayLike | None = None
    ) -> Self:
        """A block programme from untrusted numbers. Levels without cycles or load are no cycles."""
        amplitudes = finite_array("amplitudes_mpa", amplitudes_mpa)
        numbers = finite_array("counts", counts)
        if len(numbers) != len(amplitudes):
            raise InputError("counts", _("Give one count of cycles for every amplitude."))
        if (amplitudes < 0).any():
            message = _("An amplitude cannot be negative. Give compression as a negative mean.")
            raise InputError("amplitudes_mpa", message)
        if (numbers < 0).any():
            raise InputError("counts", _("A count of cycles cannot be negative."))
        loaded = (amplitudes > 0) & (numbers > 0)
        if not loaded.any():
            message = _("The programme holds no cycle. Give an amplitude and a count above zero.")
            raise InputError("amplitudes_mpa", message)
        if means_mpa is None:
            return cls(amplitudes[loaded], numbers[loaded])
        means = finite_array("means_mpa", means_mpa)
        if len(means) != len(amplitudes):
            raise InputError("means_mpa", _("Give one mean for every amplitude."))
        return cls(amplitudes[loaded], numbers[loaded], means[loaded])

    @property
    def total_cycles(self) -> float:
        return float(self.counts.sum())

    def scaled(self, factor: float) -> Self:
        """In another unit, such as stress for force. The factor is positive."""
        means = None if self.means is None else self.means * factor
        return type(self)(self.amplitudes * factor, self.counts, means)


def count_cycles(history: ArrayLike, repeats: bool, field: str = "history") -> Spectrum:
    """The rainflow cycles of a history, by ASTM E1049. A refusal names `field`.

    A history that `repeats` is started at its highest peak and run up to that peak again, so that
    every cycle closes. In one that does not, the ranges that stay open count as half cycles.
    """
    samples = finite_array(field, history)
    if len(samples) > MAX_SAMPLES:
        raise InputError(field, _("Give a history of at most %d values.") % MAX_SAMPLES)
    if len(samples) < 2 or np.ptp(samples) == 0:
        raise InputError(field, _("The load never changes, so the history holds no cycle."))
    if repeats:
        peak = int(samples.argmax())
        samples = np.concatenate([samples[peak:], samples[: peak + 1]])
    cycles = np.fromiter(rainflow.extract_cycles(samples.tolist()), _COUNTED)
    return Spectrum(cycles["range"] / 2, cycles["count"], cycles["mean"])
