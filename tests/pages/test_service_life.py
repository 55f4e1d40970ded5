"""The Service life page and its report, on curves whose lives follow from a closed form."""

import math
import re
from urllib.parse import urlencode

import pytest
from django.core.cache import caches
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from testdata.models import SavedReport
from tests.factories import make_batch, make_geometry, make_measurement, make_test, make_twin
from tests.pages.pdf import text_of
from tests.pages.support import charts, fatigue_tab, words

pytestmark = pytest.mark.django_db

PAGE = "/service-life/"
ONE_LEVEL = {"load_kind": "programme", "quantity": "stress", "load": "250 1000", "damage_sum": 1}
TYPED = {"limit_mpa": 200, "knee_cycles": 1e6, "slope_k": 5, "loading": "axial", "stress_ratio": -1}
AT_250 = 1e6 * (250 / 200) ** -5


def with_curve(batch, limit_mpa=200, offsets=(0.1, -0.1)):
    """Lives that lie this many decades off N = 10⁶ (S / limit)^−5."""
    for share in (1.2, 1.5, 1.8):
        for offset in offsets:
            make_test(batch, share * limit_mpa, round(1e6 * share**-5 * 10**offset))
    return batch


def curved_batch(limit_mpa=200, **fields):
    batch = make_batch(reported_limit_mpa=limit_mpa, limit_method="reported", **fields)
    return with_curve(batch, limit_mpa)


@pytest.fixture
def ask(signed_in):
    client = signed_in("technician")

    def calculate(**inputs):
        return client.post(PAGE, ONE_LEVEL | inputs, follow=True)

    calculate.client = client
    return calculate


def median(response):
    return response.context["answer"].life.result.median


def test_a_batch_s_own_curve_gives_the_life_in_cycles_blocks_and_hours(ask):
    response = ask(batch=curved_batch().pk, block_hours=2)
    life = median(response)
    assert (life.cycles, life.hours) == pytest.approx((AT_250, 2 * AT_250 / 1000), rel=1e-4)
    text = words(response)
    assert "Failure is taken at a damage sum of 1" in text
    assert "Slope k 5.00" in text
    assert [chart.title for chart in charts(response)] == [
        "The spectrum against the S-N curve",
        "Which cycles do the damage",
    ]


def test_a_hardened_batch_without_a_curve_gets_the_unhardened_life(ask):
    twin = make_twin(curved_batch(), reported_limit_mpa=300)
    response = ask(batch=twin.pk)
    assert median(response).cycles == pytest.approx(AT_250, rel=1e-4)
    assert "No gain is credited in finite life" in words(response)


def test_a_hardened_batch_with_a_curve_gets_its_own(ask):
    twin = make_twin(curved_batch(), reported_limit_mpa=230, limit_method="reported")
    response = ask(batch=with_curve(twin, 230).pk)
    assert median(response).cycles == pytest.approx(1e6 * (250 / 230) ** -5, rel=1e-4)
    assert "No gain is credited" not in words(response)


def test_residual_tension_is_not_passed_over(ask):
    twin = make_twin(curved_batch())
    make_measurement(twin, reported_average_stress_mpa=150)
    assert "the real life is shorter than this one" in words(ask(batch=twin.pk))


def test_a_slope_that_is_lost_in_the_scatter_is_refused_and_not_borrowed(ask):
    good = curved_batch()
    scattered = make_batch(lot=good.lot, reported_limit_mpa=200, limit_method="reported")
    response = ask(batch=with_curve(scattered, offsets=(0.9, -0.9)).pk)
    assert "scatter too much to show the slope" in words(response)
    assert not response.context["answer"]


def test_without_a_limit_only_the_elementary_rule_applies(ask):
    response = ask(batch=with_curve(make_batch()).pk, load="100 1", rule="original")
    assert median(response).cycles == pytest.approx(1e6 * 0.5**-5, rel=1e-3)
    assert "only the elementary rule applies" in words(response)


def test_cycles_above_the_tests_and_above_yield_are_warned_of(ask):
    text = words(ask(batch=curved_batch().pk, load="420 1\n100 5"))
    assert "1 cycles lie above 360 MPa" in text
    assert "the part yields at 400 MPa" in text


@pytest.mark.parametrize(
    "load",
    [
        "Amplitude (MPa);Cycles\n250;1000",
        "Range, MPa\tn\n500\t1000",
        "Cycles,Max stress,Min stress\n1000,250,-250",
        "Амплитуда, МПа;Число циклов\n250,0;1 000",
    ],
)
def test_a_programme_is_read_by_its_headers(ask, load):
    assert median(ask(**TYPED, load=load)).cycles == pytest.approx(AT_250)


@pytest.mark.parametrize(
    ("loading", "quantity", "load"),
    [
        ("axial", "force", f"Force amplitude (kN);Cycles\n{250 * math.pi * 25 / 1000:.6f};9"),
        ("bending", "moment", f"{250 * math.pi * 1000 / 32 / 1000:.6f} 9"),
        ("torsion", "moment", f"{250 * math.pi * 1000 / 16 / 1000:.6f} 9"),
    ],
)
def test_forces_and_moments_act_on_the_section(ask, loading, quantity, load):
    inputs = TYPED | {"loading": loading, "outer_diameter_mm": 10, "bore_mm": 0}
    assert median(ask(**inputs, quantity=quantity, load=load)).cycles == pytest.approx(AT_250, 1e-5)


@pytest.mark.parametrize(
    ("inputs", "field"),
    [
        ({"load": ""}, "load"),
        ({"load": "250 many"}, "load"),
        ({"load": "Force amplitude (kN);Cycles\n12;1000"}, "load"),
        ({"load": "Max stress;Cycles\n250;1000"}, "load"),
        ({"load": "Amplitude;Range;Cycles\n250;250;1000"}, "load"),
        ({"load": "250 10 50\n200 10"}, "load"),
        ({"load": "250 10 50"}, "mean_stress_sensitivity"),
        ({"load_kind": ""}, "load_kind"),
        ({"load_kind": "history", "load": "0 1\n1 250\n2 -250"}, "load"),
        ({"quantity": "force"}, "quantity"),
        ({"quantity": "moment", "outer_diameter_mm": 10, "bore_mm": 0}, "quantity"),
        ({"kept": "0" * 64, "load": ""}, "load"),
    ],
)
def test_a_doubtful_load_is_refused_at_its_field(ask, inputs, field):
    assert list(ask(**TYPED | inputs).context["form"].errors) == [field]


def test_an_uploaded_history_stays_with_its_saved_report(ask):
    rows = [f"{index / 10:.1f},{250 * (-1) ** index}" for index in range(2000)]
    data = "\n".join(["Time (s),Stress (MPa)", *rows]).encode()
    upload = SimpleUploadedFile("road.csv", data)
    response = ask(batch=curved_batch().pk, load_kind="history", load="", file=upload)
    assert median(response).blocks == pytest.approx(AT_250 / 1000, rel=1e-4)
    assert charts(response)[-1].title == "Load history"

    query = response.request["QUERY_STRING"]
    ask.client.post(f"{reverse('service-report-save')}?{query}", {"title": "Road"})
    caches["loads"].clear()
    report = SavedReport.objects.get()
    assert "give the same answer" in words(ask.client.get(report.get_absolute_url()))
    download = ask.client.get(reverse("savedreport-load", args=[report.pk]))
    assert b"".join(download.streaming_content) == data
    assert median(ask.client.get(f"{PAGE}?{query}")).blocks == median(response).blocks


def test_a_long_paste_leaves_the_address(ask):
    response = ask(**TYPED, load_kind="history", load="250\n-250\n" * 5000)
    assert len(response.request["QUERY_STRING"]) < 300
    assert median(response).cycles == pytest.approx(AT_250)


def test_the_report_has_the_page_s_lives_and_warnings(ask):
    twin = make_twin(curved_batch())
    response = ask(batch=twin.pk, load="420 1\n250 1000", damage_sum="")
    pdf = ask.client.get(f"{reverse('service-report')}?{response.request['QUERY_STRING']}")
    printed = text_of(b"".join(pdf.streaming_content))
    answer = response.context["answer"]
    for sentence in (*answer.warnings, answer.life.failure_criterion, *response.context["median"]):
        assert " ".join(sentence.split()) in printed


def test_a_predicted_part_takes_its_slope_from_the_like_batch_of_its_lot(ask):
    notched = curved_batch(120)
    smooth = curved_batch(280, lot=notched.lot, geometry=make_geometry(notch="none"))
    part = {"notch": "fillet", "outer_diameter_mm": 40, "section_diameter_mm": 30, "bore_mm": 0}
    part |= {"notch_radius_mm": 2, "loading": "bending", "stress_ratio": -1}
    part |= {"lot": notched.lot_id, "reference_limit_mpa": 200, "place": "root"}
    response = ask(part_query=urlencode(part))
    assert median(response).cycles == pytest.approx(AT_250, rel=1e-4)
    assert f"Batch for the slope and the knee: {notched}" in words(response)
    chosen = ask(part_query=urlencode(part), slope_from=smooth.pk)
    assert chosen.context["answer"].life.curve.measured_on.batch == smooth


def test_the_example_gives_a_life(ask):
    link = re.search(r'href="(\?limit_mpa[^"]+)"', ask.client.get(PAGE).text)[1]
    assert "Median life" in words(ask.client.get(PAGE + link.replace("&amp;", "&")))


def test_a_batch_s_page_gives_its_line_in_the_designer_s_terms(ask):
    """Six lives lie a tenth of a decade off the line, on four degrees of freedom."""
    life_ratio = 10 ** (2.563 * math.sqrt(6 * 0.1**2 / 4))
    text = words(ask.client.get(fatigue_tab(curved_batch())))
    assert "Slope k 5.00" in text
    assert f"T_N, 90 % over 10 % {life_ratio:.2f}" in text
    assert f"T_S, 90 % over 10 % {life_ratio ** (1 / 5):.2f}" in text
