"""The allowable stress on the Predict page, in its report and as a calculation."""

import math

import pytest
from django.urls import reverse

from testdata.api.calculations import CALCULATIONS
from testdata.models import Batch, SavedReport
from tests.factories import make_batch, make_lot

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("published")]

SURVIVAL = 10 ** (-2.32635 * 0.04)
GROOVE = {"notch": "semicircular", "outer_diameter_mm": 25, "bore_mm": 0, "notch_radius_mm": 0.3}
FILLET = {
    "notch": "fillet",
    "outer_diameter_mm": 40,
    "section_diameter_mm": 30,
    "notch_radius_mm": 2,
}
BENT = {"loading": "bending", "stress_ratio": -1, "place": "root", "bore_mm": 0}
STEEL = {"ultimate_mpa": 900, "yield_mpa": 700}
PEENED = {
    **FILLET,
    **BENT,
    **STEEL,
    "notch_made": "before",
    "layer": "plastic",
    "place": "coupon",
    "witness_thickness_mm": 10,
    "witness_treated_faces": 1,
    "profile": "0 -550\n0.05 -650\n0.15 -500\n0.3 -100\n0.4 0",
    "roughness_rz_um": 10,
    "moment_amplitude_nm": 200,
}


@pytest.fixture
def ask(signed_in):
    client = signed_in("technician")
    return lambda query, route="predict": client.get(reverse(route), query)


def bases(allowable):
    return [step.basis for step in allowable.steps]


def test_only_the_lower_bound_of_a_calibrated_gain_is_credited(ask):
    page = ask(GROOVE | BENT | STEEL | {"average_stress_mpa": -150, "reference_limit_mpa": 120})
    allowable, gain = page.context["allowable"], page.context["prediction"].gain
    assert allowable.amplitude_mpa == pytest.approx((120 + gain.lower_bound) * SURVIVAL, 1e-4)
    assert bases(allowable) == ["given", "given", "calibrated", "estimated", "given"]
    assert "no certified design check" in page.text
    assert "Haigh diagram" in page.text


def test_a_peened_shoulder_needs_no_record(ask):
    before = Batch.objects.count()
    page = ask(PEENED)
    allowable = page.context["allowable"]
    kt = allowable.results.kt.value
    gradient = 2.3 * (1 + 1 / (4 * math.sqrt(5 / 2) + 2)) / 2 + 2 / 30
    support = 1 + gradient**0.25 * 10 ** -(0.5 + 900 / 2700)
    rough = 1 / (1 + (1 / (1 - 0.22 * math.log10(4.5)) - 1) / 2)
    assert allowable.steps[0].amplitude_mpa == pytest.approx(405 * support * rough / kt, 0.01)
    assert allowable.credit.gain_mpa == 0
    assert "The first such pair counts already" in page.text
    working = 200e3 * 32 / (math.pi * 30**3)
    assert allowable.safety_factor == pytest.approx(allowable.amplitude_mpa / working)
    assert Batch.objects.count() == before


@pytest.mark.parametrize("load", [{"loading": "torsion"}, {"loading": "axial", "stress_ratio": 0}])
def test_without_a_psi_the_answer_stands_without_the_gain(ask, load):
    part = GROOVE | BENT | STEEL | load
    page, plain = ask(part | {"average_stress_mpa": -150}), ask(part)
    assert not page.context["prediction"]
    assert page.context["allowable"].amplitude_mpa == plain.context["allowable"].amplitude_mpa
    assert "To earn the gain" in page.text


def test_residual_tension_counts_even_without_a_psi(ask):
    part = GROOVE | BENT | STEEL | {"loading": "axial", "reference_limit_mpa": 150}
    found = ask(part | {"average_stress_mpa": 100}).context["allowable"]
    assert found.amplitude_mpa == pytest.approx((150 - 100 * (0.612 - 0.081)) * SURVIVAL, 1e-4)


def test_the_peak_stays_below_yield(ask):
    load = {"loading": "axial", "stress_ratio": "", "mean_stress_mpa": 680}
    assert ask(GROOVE | BENT | STEEL | load).context["allowable"].amplitude_mpa == pytest.approx(20)


def test_a_flat_part_with_a_hole_is_sized_too(ask):
    strip = {"notch": "hole", "width_mm": 40, "thickness_mm": 4, "hole_diameter_mm": 20}
    found = ask(strip | BENT | STEEL | {"loading": "axial"}).context["allowable"]
    assert found.results.kt.value == pytest.approx(2.17, 0.01)
    assert found.force_amplitude_n == pytest.approx(found.amplitude_mpa * 20 * 4)


def test_a_metal_that_the_guideline_lacks_gets_no_estimate(ask):
    page = ask(GROOVE | BENT | STEEL | {"material_class": "titanium", "average_stress_mpa": -99})
    assert "wrought steel and aluminium only" in page.context["allowable"].message


def test_a_signed_batch_of_the_lot_comes_before_the_estimate(ask):
    tested = make_batch(lot=make_lot(), reported_limit_mpa=140)
    part = GROOVE | BENT | {"lot": tested.lot_id}
    assert bases(ask(part).context["allowable"])[0] == "carried"
    tested.sign_off()
    start = ask(part).context["allowable"].steps[0]
    assert (start.basis, start.amplitude_mpa, start.records) == ("measured", 140, (tested,))


@pytest.mark.parametrize("query", [PEENED, GROOVE | BENT | STEEL | {"average_stress_mpa": -150}])
def test_the_report_keeps_the_allowable_stress(ask, query):
    page = ask(query)
    url = f"{reverse('prediction-report-save')}?{page.wsgi_request.GET.urlencode()}"
    saved = page.client.post(url, {"title": "Shaft"}, follow=True)
    figures = {each["key"]: each["value"] for each in SavedReport.objects.get().results["figures"]}
    assert figures["allowable_amplitude_mpa"] == page.context["allowable"].amplitude_mpa
    assert saved.context["drift"].today
    assert saved.context["drift"].differences == []


def test_the_calculation_gives_the_pages_answer(ask):
    inputs = {"geometry": FILLET, "loading": "torsion", **STEEL, "stress_amplitude_mpa": 80}
    answer = CALCULATIONS["allowable-stress"].run(inputs)
    page = ask(FILLET | BENT | inputs | {"geometry": ""}).context["allowable"]
    assert answer["allowable_amplitude_mpa"] == pytest.approx(page.amplitude_mpa)
    assert answer["safety_factor"] == pytest.approx(page.amplitude_mpa / 80)


@pytest.mark.parametrize(
    "fault",
    [{"survival_pct": 0.99}, {"yield_mpa": 950}, {"force_amplitude_n": 9}, {"ultimate_mpa": -1}],
)
def test_the_calculation_names_a_faulty_input(fault):
    inputs = {"geometry": FILLET, "loading": "bending", **STEEL, **fault}
    error = CALCULATIONS["allowable-stress"].result_or_error(inputs)["error"]
    assert error.startswith((*fault, "ultimate_mpa"))


GROOVED = GROOVE | BENT | STEEL | {"reference_limit_mpa": 120}


@pytest.mark.parametrize(
    ("given", "share", "words"),
    [
        ({"profile": "0 -200\n0.1 0\n0.7 20", "crack_depth_mm": 0.05}, 0.5, "far from the formula"),
        ({"average_stress_mpa": -200, "ultimate_mpa": 320, "yield_mpa": 190}, 0.5, "may not last"),
        ({"profile": "0 700\n0.1 0\n0.2 -150\n0.7 -100"}, 0.5, "is in tension"),
        ({"average_stress_mpa": -450, "ultimate_mpa": 400, "yield_mpa": 240}, 0, "metal allows"),
        (
            {"profile": "0 -240\n0.02 -240", "extension": "hold"},
            2 / math.pi * math.asin(0.02 / (0.0216 * 24.4)),
            "98 % of σ̄ is assumed",
        ),
        ({"profile": "0 -240\n0.52 -240", "extension": "hold"}, 1, "Within the evidence"),
    ],
)
def test_a_stress_unlike_those_of_the_evidence_earns_less(ask, given, share, words):
    page = ask(GROOVED | given)
    bound = page.context["prediction"].gain.lower_bound
    assert page.context["allowable"].credit.gain_mpa == pytest.approx(share * bound)
    assert words in page.text


def test_a_mean_stress_beside_r_is_not_dropped(ask):
    page = ask(GROOVED | {"stress_ratio": 0, "mean_stress_mpa": 650, "stress_amplitude_mpa": 70})
    assert "either R or the mean" in page.context["form"].errors["mean_stress_mpa"][0]


@pytest.mark.parametrize(("surface", "answered"), [(-400, True), (400, False)])
def test_a_smooth_part_in_compression_is_sized_without_a_gain(ask, surface, answered):
    smooth = BENT | STEEL | {"notch": "none", "outer_diameter_mm": 25}
    page = ask(smooth | {"place": "smooth", "profile": f"0 {surface}\n0.5 20"})
    if answered:
        plain = ask(smooth).context["allowable"]
        assert page.context["allowable"].amplitude_mpa == plain.amplitude_mpa
    else:
        assert "may be tensile" in page.text


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"material_class": "cast-iron"}, "wrought steel and aluminium only"),
        ({"loading": "torsion", "average_stress_mpa": 400}, "leaves no amplitude that is safe"),
    ],
)
def test_the_page_says_why_there_is_no_allowable_stress(ask, given, words):
    assert words in ask(GROOVE | BENT | STEEL | given).text


def test_a_given_gain_that_outdoes_the_smooth_part_is_doubted(signed_in):
    part = {"geometry": FILLET, "loading": "bending", "gain_lower_bound_mpa": 600} | STEEL
    address = "/api/v1/calculations/allowable-stress/"
    answer = signed_in("reader").post(address, part, "application/json").json()
    assert any("outlast the smooth part" in each for each in answer["warnings"])
