"""One step on the way to an allowable amplitude, and what it rests on."""

from dataclasses import dataclass

from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import pgettext_lazy

from testdata.analyses.numbers import mpa
from testdata.models import Record


class Basis(TextChoices):
    MEASURED = "measured", pgettext_lazy("basis of a step", "measured")
    CALIBRATED = "calibrated", pgettext_lazy("basis of a step", "calibrated")
    CARRIED = "carried", pgettext_lazy("basis of a step", "carried from tests")
    ESTIMATED = "estimated", pgettext_lazy("basis of a step", "estimated")
    GIVEN = "given", pgettext_lazy("basis of a step", "your value")
    NONE = "none", pgettext_lazy("basis of a step", "no evidence")


@dataclass(frozen=True)
class Step:
    title: str
    basis: Basis
    amplitude_mpa: float
    """After this step."""
    change: str = ""
    """What the step does to the amplitude, such as “× 0.81”."""
    details: tuple[str, ...] = ()
    records: tuple[Record, ...] = ()

    @property
    def result(self) -> str:
        words = {"title": self.title, "basis": self.basis.label, "stress": mpa(self.amplitude_mpa)}
        return _("%(title)s (%(basis)s): %(stress)s MPa") % words
