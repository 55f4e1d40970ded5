"""The FKM estimate and the Haigh line, against pyLife's worked example and closed forms."""

import numpy as np
import pytest
from scipy import stats

from testdata.engineering.checks import InputError
from testdata.engineering.cycle import Cycle
from testdata.engineering.design.fkm import Group, Metal, estimate_limit
from testdata.engineering.design.haigh import Haigh, amplitude_at_peak, measured_sensitivity
from testdata.engineering.geometry import Loading, resolve_shape
from testdata.engineering.sn.compare import slope_difference
from testdata.engineering.sn.curve import straight_line
from testdata.engineering.sn.series import Series
from testdata.engineering.trend import fit_trend


def test_the_worked_example_of_pylife():
    steel = Metal(Group.STEEL, 473)
    assert steel.limit_mpa == pytest.approx(213, abs=0.5)
    assert steel.roughness_factor(25) == pytest.approx(0.885, abs=5e-4)
    assert steel.support(0.172) == pytest.approx(1.088, abs=5e-4)
    local = steel.limit_mpa * steel.support(0.172) * steel.surface_factor(25)
    limit = Haigh(local, steel.mean_sensitivity).amplitude(Cycle(-89.5 / 99.9))
    assert limit == pytest.approx(216, abs=1)


@pytest.mark.parametrize("gradient", [0.1, 1])
def test_the_branches_of_the_support_meet(gradient):
    metal = Metal(Group.ALUMINIUM, 400)
    assert metal.support(gradient) == pytest.approx(metal.support(gradient * (1 + 1e-9)))


def test_a_polished_smooth_bar_in_tension_has_the_material_limit():
    bar = resolve_shape("none", outer_diameter_mm=10, bore_mm=0)
    assert estimate_limit(Metal(Group.STAINLESS, 600), bar, Loading.AXIAL, 1, 0).limit_mpa == 240


def test_a_fillet_in_torsion_has_the_gradient_of_shear():
    sizes = {"outer_diameter_mm": 40, "section_diameter_mm": 30, "notch_radius_mm": 2}
    shoulder = resolve_shape("fillet", bore_mm=0, **sizes)
    found = estimate_limit(Metal(Group.STEEL, 900, shear=True), shoulder, Loading.TORSION, 1.5, 0)
    assert found.gradient_per_mm == pytest.approx(1.15 / 2 + 2 / 30)
    assert found.material_limit_mpa == pytest.approx(0.577 * 0.45 * 900)


@pytest.mark.parametrize(
    ("ratio", "factor"),
    [(2, 1 / 0.8), (-1, 1), (0, 1 / 1.2), (1 / 3, 3.2 / (1.2 * 3.4)), (0.8, 3.2 / (3 * 1.44))],
)
def test_each_part_of_the_haigh_line(ratio, factor):
    line = Haigh(200, 0.2)
    assert line.amplitude(Cycle(ratio)) == pytest.approx(200 * factor)
    mean = 200 * factor * (1 + ratio) / (1 - ratio)
    assert line.amplitude(Cycle(None, mean)) == pytest.approx(200 * factor)


def test_the_slope_between_two_limits():
    assert measured_sensitivity(200, Cycle(0).at(160)) == pytest.approx(0.25)


def test_the_peak_limits_the_amplitude():
    assert amplitude_at_peak(Cycle(0), 500) == 250
    assert amplitude_at_peak(Cycle(None, -400), 500) == 100
    with pytest.raises(InputError, match="alone reaches"):
        amplitude_at_peak(Cycle(None, 500), 500)


def test_a_strength_beyond_the_guideline_is_refused():
    with pytest.raises(InputError, match="290 to 1400"):
        Metal(Group.STEEL, 2100)


def test_two_slopes_differ_as_in_welchs_test():
    rng, stress = np.random.default_rng(4), np.repeat([300.0, 350, 400, 450], 3)
    lives = [1e6 * (stress / 300) ** -k * rng.lognormal(0, s, 12) for k, s in ((6, 0.2), (9, 0.5))]
    lines = [
        straight_line(Series.checked(stress, [False] * 12, n), "least-squares", None) for n in lives
    ]
    a, b = (stats.linregress(np.log10(stress), np.log10(n)) for n in lives)
    found = slope_difference(*lines)
    assert found.value == pytest.approx(a.slope - b.slope)
    # A sample of 11 has the 10 degrees of freedom of each line.
    at_end = a.slope - found.interval[0], a.stderr * 11**0.5, 11, b.slope, b.stderr * 11**0.5, 11
    assert stats.ttest_ind_from_stats(*at_end, equal_var=False).pvalue == pytest.approx(0.05)


def test_a_trend_is_the_least_squares_line():
    x, y = np.array([1.0, 2, 4, 5, 8]), np.array([2.1, 2.9, 5.2, 5.8, 9.4])
    trend, peer = fit_trend(x, y), stats.linregress(x, y)
    assert (trend.slope, trend.r_squared) == pytest.approx((peer.slope, peer.rvalue**2))
    assert trend.slope_interval[1] == pytest.approx(
        peer.slope + stats.t.ppf(0.975, 3) * peer.stderr
    )
    assert not fit_trend(np.ones(5), y)


def test_the_band_of_a_trend_is_that_of_the_normal_equations():
    x, y = np.array([1.0, 2, 4, 5, 8]), np.array([2.1, 2.9, 5.2, 5.8, 9.4])
    coefficients, covariance = np.polyfit(x, y, 1, cov=True)
    at = np.array([0.0, 4, 10])  # 4 is the mean of x, where only the 1/n term is left.
    design = np.vander(at, 2)
    half_width = stats.t.ppf(0.975, 3) * np.sqrt(np.diag(design @ covariance @ design.T))
    low, line, high = fit_trend(x, y).band(at)
    assert line == pytest.approx(design @ coefficients)
    assert (high - line, line - low) == (pytest.approx(half_width), pytest.approx(half_width))


def test_a_tiny_notch_is_never_estimated_stronger_than_the_smooth_bar():
    scratch = resolve_shape("semicircular", outer_diameter_mm=10, bore_mm=0, notch_radius_mm=0.05)
    found = estimate_limit(Metal(Group.STEEL, 400), scratch, Loading.AXIAL, 1.1, 0)
    assert found.limit_mpa == pytest.approx(0.45 * 400)
