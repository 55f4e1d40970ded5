"""All that is said of one part: its predicted gain, its allowable stress and their warnings."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from testdata.analyses.design.allowable import Allowable
from testdata.analyses.hardening.prediction import Prediction
from testdata.analyses.outcome import Missing


@dataclass(frozen=True)
class PartAnswer:
    """The Predict page and its report both take their warnings from here, and add none.

    Either result may exist without the other.
    """

    prediction: Prediction | Missing
    allowable: Allowable | Missing
    paste_warnings: tuple[str, ...] = ()
    """What was doubtful in reading a pasted profile."""

    @property
    def paste_notes(self) -> list[str]:
        return [f"{_('The pasted profile:')} {text}" for text in self.paste_warnings]

    @property
    def gain_warnings(self) -> list[str]:
        """The verdict on the gain gives its own reasons, which are not among these."""
        return list(self.prediction.cautions) if self.prediction else []

    @property
    def allowable_warnings(self) -> list[str]:
        return list(self.allowable.warnings) if self.allowable else []

    @property
    def lacks_prediction(self) -> bool:
        """Whether a missing gain is worth saying. A part typed without a stress asks for none."""
        if self.prediction:
            return False
        return self.prediction.field != "measurements" or self.prediction.record is not None

    @property
    def refusals(self) -> list[str]:
        """Why a result is missing. The page adds a link to the record that would mend it."""
        found = []
        if isinstance(self.prediction, Missing) and self.lacks_prediction:
            found.append(f"{_('No prediction:')} {self.prediction.message}")
        if isinstance(self.allowable, Missing):
            found.append(f"{_('No allowable stress:')} {self.allowable.message}")
        return found

    @property
    def warnings(self) -> list[str]:
        return [*self.refusals, *self.gain_warnings, *self.allowable_warnings, *self.paste_notes]
