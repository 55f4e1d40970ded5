"""A strain-controlled batch leads with its strain-life curve, and takes its bend as usual."""

import pytest

from tests.factories import make_batch, make_test

pytestmark = pytest.mark.django_db


def total_strain(life):
    return 0.005 * (2 * life) ** -0.09 + 0.4 * (2 * life) ** -0.58


@pytest.mark.parametrize("ratio", [-1, 0])
def test_the_overview_leads_with_the_curve(signed_in, ratio):
    batch = make_batch(control="strain", loading="axial", stress_ratio=ratio)
    for place, life in enumerate((200, 1000, 5000, 30_000, 300_000)):
        stress = 1000 * (2 * life) ** -0.09
        values = {"strain_amplitude": total_strain(life), "mean_stress_mpa": 15 * place - 30}
        make_test(batch, stress, cycles=life * 1.1, **values)
        make_test(batch, stress, cycles=life / 1.1, **values)
    page = signed_in("reader").get(batch.get_absolute_url())
    view = page.context["view"]
    assert next(filter(None, view.charts())).title == "Strain-life curve"
    assert "Endurance limit" not in page.text
    assert (view.warnings, view.strain_curve.warnings) == ([], ())
    assert view.strain_curve.strain_at(1e4) == pytest.approx(total_strain(1e4), 0.01)
    assert view.strain_curve.strain_at(1e6) is None


def test_a_bend_the_other_way_is_still_a_warning(signed_in):
    batch = make_batch(control="strain", loading="axial", stress_ratio=-1)
    for strain, life in ((0.01, 100), (0.008, 3000), (0.005, 20_000), (0.002, 40_000)):
        for scatter in (0.95, 1.05):
            make_test(batch, None, cycles=life * scatter, strain_amplitude=strain)
    curve = signed_in("reader").get(batch.get_absolute_url()).context["view"].strain_curve
    assert (curve.bent, len(curve.warnings)) == (None, 1)
