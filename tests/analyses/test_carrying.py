"""A lot's tests count for a part of another shape or size."""

import math

import numpy as np
import pytest

from testdata.analyses.design.allowable import Allowable
from testdata.analyses.design.part import Duty, Part
from testdata.analyses.given import Given
from testdata.analyses.outcome import Missing
from testdata.analyses.results import BatchResults
from testdata.charts.design.haigh import haigh_chart
from testdata.models import Batch
from tests.analyses.support import allowable_of
from tests.factories import (
    make_batch,
    make_geometry,
    make_lot,
    make_material,
    make_source,
    make_twin,
)

pytestmark = pytest.mark.django_db

MATERIAL_LIMIT = 0.45 * 600


def support(gradient):
    """The FKM guideline's, for a steel of 600 MPa."""
    exponent = 0.5 + 600 / 2700
    if gradient <= 0.1:
        return 1 + gradient * 10 ** (0.5 - exponent)
    return 1 + gradient ** (0.5 if gradient <= 1 else 0.25) * 10**-exponent


def bar(diameter_mm):
    return make_geometry(notch="none", outer_diameter_mm=diameter_mm)


@pytest.fixture
def lot():
    return make_lot()


def signed(lot, limit_mpa, geometry, **fields):
    batch = make_batch(lot=lot, geometry=geometry, reported_limit_mpa=limit_mpa, **fields)
    batch.sign_off()
    return batch


def median_of(part, **duty):
    return allowable_of(part, **{"roughness_rz_um": 1} | duty).steps[0]


def test_the_estimate_is_scaled_by_the_geometric_mean_of_the_lots_batches(lot):
    thin, thick = signed(lot, 340, bar(8)), signed(lot, 300, bar(16))
    found = allowable_of(make_batch(lot=lot, geometry=bar(40)), roughness_rz_um=1)
    median, bound = found.steps[:2]
    expected = math.sqrt(340 / support(2 / 8) * 300 / support(2 / 16)) * support(2 / 40)
    assert (median.amplitude_mpa, bound.amplitude_mpa) == pytest.approx((expected, expected / 1.4))
    assert (median.basis, set(median.records)) == ("carried", {thin, thick})
    assert "carried from" in median.title
    assert str(thin) in median.title


def test_a_notched_batch_carries_to_a_smooth_part(lot):
    notched = signed(lot, 140, make_geometry())
    kt = BatchResults.of(notched).kt.value
    gradient = 2 * (1 + 1 / (4 + 2)) / 0.3 + 2 / 24.4
    part = make_batch(lot=lot, geometry=bar(30), loading="axial")
    assert median_of(part).amplitude_mpa == pytest.approx(140 * kt / support(gradient))
    assert "another kind of notch" in " ".join(allowable_of(part).warnings)


def test_batches_of_the_parts_loading_and_kind_of_notch_come_first(lot):
    pulled = signed(lot, 200, bar(10), loading="axial")
    grooved, bent = signed(lot, 140, make_geometry()), signed(lot, 330, bar(10))
    for geometry, loading, wanted in [
        (bar(40), "bending", bent),
        (bar(40), "axial", pulled),
        (make_geometry(notch_radius_mm=0.5), "bending", grooved),
    ]:
        part = make_batch(lot=lot, geometry=geometry, loading=loading)
        assert median_of(part).records == (wanted,)
    assert median_of(part, limit_batch=pulled).records == (pulled,)


def test_the_specimens_roughness_and_mean_stress_are_taken_out(lot):
    signed(lot, 200, bar(10), loading="axial", stress_ratio=0, roughness_rz_um=10)
    part = make_batch(lot=lot, geometry=bar(40), loading="axial")
    rough = 1 - 0.22 * math.log10(2 * 600 / 400)
    assert median_of(part).amplitude_mpa == pytest.approx(200 * (1 + 0.35 * 0.6 - 0.1) / rough)


def test_two_stress_ratios_of_the_lot_give_the_slope(lot):
    specimen = bar(10)
    signed(lot, 260, specimen, loading="axial")
    signed(lot, 200, specimen, loading="axial", stress_ratio=0)
    make_batch(lot=lot, geometry=specimen, loading="axial", stress_ratio=0, reported_limit_mpa=140)
    part = make_batch(lot=lot, geometry=bar(40), loading="axial", stress_ratio=-1 / 3)
    assert median_of(part).amplitude_mpa == pytest.approx(260 / (1 + 0.3 * 0.5), rel=1e-4)


@pytest.mark.parametrize(
    "fields",
    [{"environment": "sea water"}, {"temperature_c": 90}, {"base_cycles": 1e5}, "made up", "twin"],
)
def test_a_batch_that_is_no_measure_of_the_lot_is_not_carried(lot, fields):
    if fields == "twin":
        twin = make_twin(make_batch(lot=lot, geometry=bar(10)), reported_limit_mpa=400)
        Batch.objects.get(pk=twin.pk).sign_off()
    elif fields == "made up":
        signed(lot, 400, bar(10), source=make_source(kind="synthetic"))
    else:
        signed(lot, 400, bar(10), **fields)
    median = median_of(make_batch(lot=lot, geometry=bar(40)))
    assert median.basis == "estimated"
    assert median.amplitude_mpa == pytest.approx(MATERIAL_LIMIT * support(2 / 40))


def test_a_batch_that_is_not_signed_off_serves_only_for_want_of_one_that_is(lot):
    open_batch = make_batch(lot=lot, geometry=bar(10), reported_limit_mpa=330)
    part = make_batch(lot=lot, geometry=bar(40))
    alone = allowable_of(part)
    assert alone.steps[0].records == (open_batch,)
    assert "may yet change" in " ".join(alone.warnings)

    approved = signed(lot, 250, bar(10), loading="axial")
    found = allowable_of(part)
    assert found.steps[0].records == (approved,)
    assert f"not signed off: {open_batch}." in " ".join(found.warnings)
    assert median_of(part, limit_batch=open_batch).records == (open_batch,)


def test_a_limit_far_from_its_estimate_is_doubted(lot):
    signed(lot, 560, bar(10))
    assert "is unusual" in " ".join(allowable_of(make_batch(lot=lot, geometry=bar(40))).warnings)


def test_the_haigh_diagram_has_the_line_of_a_tested_batch_and_the_lots_points(lot):
    specimen = bar(10)
    plain = signed(lot, 260, specimen, loading="axial")
    signed(lot, 200, specimen, loading="axial", stress_ratio=0)
    signed(lot, 150, specimen, loading="torsion")
    peened = make_twin(plain, reported_limit_mpa=312)
    series = {each.name: each for each in haigh_chart(allowable_of(peened)).series}

    tested = series["The lot's untreated batches"]
    assert set(zip(tested.x, tested.y, strict=True)) == {(0, 260), (200, 200)}
    line = series["The part's median line"]
    assert line.dashed
    assert np.interp([0, 100], line.x, line.y) == pytest.approx([312, 312 - 0.3 * 100], rel=1e-3)


def test_a_metal_without_a_known_slope_is_drawn_with_goodmans():
    titanium = make_lot(material=make_material(material_class="titanium"))
    chart = haigh_chart(allowable_of(signed(titanium, 150, bar(10))))
    assert "Goodman's, M = 0.25" in chart.note


def test_the_specimens_keep_the_lots_strength_when_another_is_typed_for_the_part(lot):
    signed(lot, 300, bar(10), loading="axial")
    part = BatchResults.of(make_batch(lot=lot, geometry=bar(40), loading="axial"))
    weaker = Part(part.variant(given=Given(ultimate_mpa=500)), Duty(roughness_rz_um=1))
    median = Allowable(weaker, Missing("", "No prediction.")).steps[0]
    assert median.amplitude_mpa == pytest.approx(300 * 500 / 600)
