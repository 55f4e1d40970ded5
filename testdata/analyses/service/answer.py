"""All that the Service life page and its report say, so that the two cannot differ."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from testdata.analyses.design.part import Part
from testdata.analyses.numbers import MISSING, exact, life_text, mpa, number
from testdata.analyses.service.life import RULE_LABELS, RULE_MEANINGS, ServiceLife
from testdata.engineering.checks import Floats
from testdata.engineering.service.life import Life


@dataclass(frozen=True, eq=False)
class Answer:
    part: Part
    life: ServiceLife
    history_mpa: Floats | None
    """None for a block programme."""
    remarks: tuple[str, ...]
    """How the load's table was read."""

    @property
    def warnings(self) -> list[str]:
        warnings = list(self.life.warnings)
        measured_on = self.life.curve.measured_on
        if self.part.results.synthetic or (measured_on and measured_on.synthetic):
            warnings.append(
                _("These results rest on synthetic data. Do not use them for a real part.")
            )
        return warnings

    @property
    def block(self) -> str:
        """What one block holds, by which the user can check how the load was read."""
        spectrum = self.life.load.spectrum
        message = _(
            "One block has %(cycles)s cycles. The largest amplitude is %(amplitude)s MPa, and the "
            "stress peaks at %(peak)s MPa."
        )
        return message % {
            "cycles": exact(spectrum.total_cycles),
            "amplitude": mpa(float(spectrum.amplitudes.max())),
            "peak": mpa(self.life.load.peak_mpa),
        }

    @property
    def survival_label(self) -> str:
        return _("Life that %s %% of the parts reach") % exact(self.life.service.survival_pct)

    def rule_table(self) -> tuple[list[str], list[list[str]]]:
        """The headers, and a row for each rule that applies."""
        head = [_("Rule"), _("Damage of one block"), _("Median life"), self.survival_label]
        rows = [
            [
                f"{RULE_LABELS[rule]}. {RULE_MEANINGS[rule]}",
                f"{number(result.damage)}" if result.damage >= 1e-4 else _tiny(result.damage),
                cycles_text(result.median),
                cycles_text(result.survived),
            ]
            for rule, result in self.life.by_rule.items()
        ]
        return head, rows


def cycles_text(life: Life | None) -> str:
    if life is None:
        return _("no damage")
    return _("%s cycles") % life_text(life.cycles)


def duration_text(life: Life | None) -> str:
    """The life in blocks and, if a block's duration is known, in hours."""
    if life is None:
        return _("No cycle reaches the limit.")
    blocks = _("Blocks: %s.") % _amount(life.blocks)
    if life.hours is None:
        return blocks
    return " ".join([blocks, _("Hours: %s.") % _amount(life.hours)])


def _amount(value: float) -> str:
    """Three digits, also below 1, where a count of cycles would have none."""
    return life_text(value) if value >= 100 else exact(value, 3)


def _tiny(damage: float) -> str:
    if damage == 0:
        return MISSING
    mantissa, exponent = f"{damage:.2e}".split("e")
    raised = str(int(exponent)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"{number(float(mantissa), 2)}·10{raised}"
