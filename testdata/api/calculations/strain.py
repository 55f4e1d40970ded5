"""Local strain at a notch, and strain-life constants."""

from typing import Any

from rest_framework import serializers

from testdata.api.calculations.base import Calculation
from testdata.api.inputs import BoundedList, Number, Numbers
from testdata.engineering.strain.cyclic import CyclicCurve
from testdata.engineering.strain.fit import Dependent, fit_strain_life
from testdata.engineering.strain.local import Rule, local_strain


class LocalStrain(Calculation):
    """The amplitudes of stress and strain at a notch root."""

    name = "local-strain"
    rule = serializers.ChoiceField([rule.value for rule in Rule])
    nominal_stress_mpa = Number(help_text="The amplitude on the net section.")
    kt = Number()
    modulus_mpa = Number()
    k_prime_mpa = Number()
    n_prime = Number()
    yield_mpa = Number(required=False, help_text="Needed for `glinka-corrected`.")

    def calculate(self, inputs: dict[str, Any]) -> Any:
        constants = (inputs.pop(name) for name in ("modulus_mpa", "k_prime_mpa", "n_prime"))
        curve = CyclicCurve(*constants)
        return local_strain(curve=curve, **inputs)


class StrainLifeConstants(Calculation):
    """Coffin-Manson-Basquin and Ramberg-Osgood constants from strain-controlled fractures."""

    name = "strain-life-fit"
    strain = Numbers(help_text="Total amplitudes, as ratios.")
    stress_mpa = Numbers(help_text="Stabilised amplitudes.")
    cycles = Numbers()
    modulus_mpa = Number()
    plastic_strain = BoundedList(
        child=Number(allow_null=True),
        required=False,
        help_text="Measured amplitudes, with null for a test that has none.",
    )
    measured_modulus_mpa = BoundedList(
        child=Number(allow_null=True),
        required=False,
        help_text="Each specimen's own, with null for one that has none.",
    )
    dependent = serializers.ChoiceField(
        [dependent.value for dependent in Dependent], default=Dependent.LIFE.value
    )

    def calculate(self, inputs: dict[str, Any]) -> Any:
        result = dict(vars(fit_strain_life(**inputs)), dependent=inputs["dependent"])
        return vars(result.pop("life")) | vars(result.pop("cyclic")) | result
