"""All that is said of one part: its predicted gain, its allowable stress and their warnings."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from testdata.analyses.design.allowable import Allowable
from testdata.analyses.hardening.prediction import Prediction
from testdata.analyses.outcome import Alarm, Formality, Missing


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
        return [_("The pasted profile: %s") % text for text in self.paste_warnings]

    @property
    def gain_warnings(self) -> list[str]:
        """The verdict on the gain gives its own reasons, which are not among these."""
        return list(self.prediction.cautions) if self.prediction else []

    @property
    def allowable_warnings(self) -> list[str]:
        return list(self.allowable.warnings) if self.allowable else []

    @property
    def alarms(self) -> list[str]:
        """What forbids the use of the answer. A page never folds these away."""
        return [each for each in self.allowable_warnings if isinstance(each, Alarm)]

    @property
    def doubts(self) -> list[str]:
        """The further warnings, ranked.

        A misread input spoils everything, so it comes first. Then come the doubts about the
        stress that a part is sized by, those about the gain, and last what only awaits a curator.
        """
        warnings = [*self.paste_notes, *self.allowable_warnings, *self.gain_warnings]
        further = [each for each in dict.fromkeys(warnings) if not isinstance(each, Alarm)]
        return sorted(further, key=lambda each: isinstance(each, Formality))

    @property
    def estimated_limit_mpa(self) -> float | None:
        """The hardened median, where the unhardened one is carried or estimated and so has no
        error from which an interval could be made."""
        if not self.prediction or not self.allowable or self.allowable.start.hardened:
            return None
        limit_mpa = self.allowable.start.median.amplitude_mpa + self.prediction.gain.value
        return limit_mpa if limit_mpa > 0 else None

    @property
    def lacks_prediction(self) -> bool:
        """Whether a missing gain is worth saying. A part typed without a stress asks for none."""
        if not isinstance(self.prediction, Missing):
            return False
        return self.prediction.field != "measurements" or self.prediction.record is not None

    @property
    def refusals(self) -> list[str]:
        """Why a result is missing. The page adds a link to the record that would mend it."""
        found = []
        if isinstance(self.prediction, Missing) and self.lacks_prediction:
            found.append(_("No prediction: %s") % self.prediction.message)
        if isinstance(self.allowable, Missing):
            found.append(_("No allowable stress: %s") % self.allowable.message)
        return found

    @property
    def warnings(self) -> list[str]:
        return [*self.refusals, *self.gain_warnings, *self.allowable_warnings, *self.paste_notes]
