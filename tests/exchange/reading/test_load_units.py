"""Every unit of force, moment and stress, against the constants that SciPy gives."""

import pytest
from scipy.constants import foot, inch, kgf, lbf, psi

from tests.exchange.reading.support import values

FORCES_N = {"N": 1, "kN": 1e3, "daN": 10, "kgf": kgf, "кгс": kgf, "tf": 1e3 * kgf, "lbf": lbf}
MOMENTS_NM = {
    "N·mm": 1e-3,
    "N·cm": 1e-2,
    "kN·m": 1e3,
    "kgf·m": kgf,
    "kgf·cm": kgf / 100,
    "lbf·in": lbf * inch,
    "lbf·ft": lbf * foot,
}
STRESSES_MPA = {"kgf/mm²": kgf, "kgf/cm²": kgf / 100, "ksi": psi / 1e3, "psi": psi / 1e6}
CASES = [
    *(("Force amplitude", "force_amplitude_n", *each) for each in FORCES_N.items()),
    *(("Moment amplitude", "moment_amplitude_nm", *each) for each in MOMENTS_NM.items()),
    *(("Stress amplitude", "stress_amplitude_mpa", *each) for each in STRESSES_MPA.items()),
]


@pytest.mark.parametrize(("name", "key", "unit", "size"), CASES)
def test_a_load_is_converted_from_its_unit(name, key, unit, size):
    table = f"{name} ({unit});Cycles;Outcome\n200;99;fracture"
    assert values(table, key) == [pytest.approx(200 * size)]
