"""The stable cycle at a notch root under a constant amplitude and mean, and the life it gives."""

import math
from dataclasses import dataclass
from enum import StrEnum

from testdata.engineering.checks import require_finite
from testdata.engineering.strain.cyclic import CyclicCurve
from testdata.engineering.strain.life import StrainLife
from testdata.engineering.strain.local import Rule, local_strain


class MeanRule(StrEnum):
    MORROW = "morrow"
    SWT = "swt"


@dataclass(frozen=True)
class LocalCycle:
    stress_mpa: float
    strain: float
    mean_stress_mpa: float
    notes: tuple[str, ...]

    def life(self, curve: StrainLife, mean_rule: MeanRule | None) -> float:
        """Without a rule the mean stress is ignored."""
        if mean_rule is MeanRule.SWT:
            return float(curve.swt_life(self.strain, self.mean_stress_mpa + self.stress_mpa))
        if mean_rule is None:
            return float(curve.morrow_life(self.strain))
        return float(curve.morrow_life(self.strain, self.mean_stress_mpa))


def local_cycle(
    rule: Rule,
    amplitude_mpa: float,
    mean_mpa: float,
    kt: float,
    curve: CyclicCurve,
    yield_mpa: float | None = None,
) -> LocalCycle:
    """The larger peak lies on the cyclic curve, and the loop starts there (Masing's rule).

    So yielding at the root lowers the local mean. Its later relaxation is not modelled.
    """
    require_finite(mean_stress_mpa=mean_mpa)
    state = local_strain(rule, [amplitude_mpa, amplitude_mpa + abs(mean_mpa)], kt, curve, yield_mpa)
    amplitude, peak = state.stress_mpa.tolist()
    mean = math.copysign(peak - amplitude, mean_mpa)
    return LocalCycle(amplitude, float(state.strain[0]), mean, state.notes)
