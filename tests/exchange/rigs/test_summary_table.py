"""A table of low-cycle tests keeps each specimen's plastic strain and modulus for the fit."""

import pytest

from testdata.analyses.strain.constants import LotFit
from testdata.models import FatigueTest, Lot
from tests.exchange.support import imported

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(("header", "factor"), [("Δεp/2 (%)", 100), ("Plastic strain range", 2)])
def test_measured_values_reach_the_fit(header, factor):
    lines = [f"Material;Notch;Strain amplitude;{header};Sa (MPa);E (GPa);Nf;Result"]
    for reversals, modulus in ((1e2, 204), (1e3, 198), (1e4, 204), (1e5, 198)):
        stress, plastic = 1000 * reversals**-0.1, 0.5 * reversals**-0.6
        total = plastic + stress / 180e3  # The loops are narrower than ε − σ/E.
        cells = [total, factor * plastic, stress, modulus, reversals / 2]
        lines.append(";".join(["C45", "smooth", *map(str, cells), "failed"]))
    imported("tests", "\n".join(lines), loading="axial", stress_ratio=-1, control="strain")
    assert FatigueTest.objects.last().measured_modulus_mpa == 198_000
    fit = LotFit(Lot.objects.get())
    assert (fit.constants["epsilon_f"], fit.constants["c"]) == (0.5, -0.6)
    fit.adopt()
    assert Lot.objects.get().modulus_mpa == 201_000
