"""Replicates, states and hardness on pages, in the API and in the report."""

import csv
import io

import pytest
from django.urls import reverse

from testdata.analyses.results import BatchResults
from testdata.charts.explore.panels import profile_gallery
from testdata.models import Batch, DepthProfile, StressMeasurement
from tests.analyses.test_surface import LAYER, hardened, uniform
from tests.factories import make_batch, make_depth_profile, make_lot, make_measurement
from tests.pages.pdf import text_of

pytestmark = pytest.mark.django_db


def tab(batch):
    return reverse("batch-stress", args=[batch.pk])


def sigma(batch):
    return BatchResults.of(batch).average_stress.value


def test_a_batch_without_states_asks_and_takes_the_answer(signed_in):
    client, batch = signed_in("technician"), hardened(-234, -208, -249, -170, state="")
    url = reverse("batch-stress-states", args=[batch.pk])
    assert url in client.get(tab(batch)).text
    sign_off = signed_in("curator").get(reverse("batch-sign-off", args=[batch.pk]))
    assert "σ̄ uses only “X4”" in sign_off.text

    client = signed_in("technician")
    seen = client.get(url).context["form"]["seen"].value()
    states = ["as-treated"] * 3 + ["after-cycling"]
    keys = batch.measurements.values_list("pk", flat=True)
    answer = {f"state_{pk}": state for pk, state in zip(keys, states, strict=True)}
    page = client.post(url, answer | {"seen": seen}, follow=True)
    assert sigma(batch) == pytest.approx(-230.33, abs=0.01)
    assert url not in page.text
    assert "± 12 (standard error)" in page.text
    assert page.context["later_states"][0].shows_loss


def test_a_stale_answer_stores_nothing(signed_in):
    client, batch = signed_in("technician"), hardened(-234, -208, state="")
    url = reverse("batch-stress-states", args=[batch.pk])
    seen = client.get(url).context["form"]["seen"].value()
    first = batch.measurements.first()
    uniform(batch, -170, "")
    page = client.post(url, {f"state_{first.pk}": "as-treated", "seen": seen})
    assert "Somebody changed the batch&#x27;s measurements" in page.text
    assert not batch.measurements.exclude(state="").exists()


def test_leaving_out_counting_again_and_preferring(signed_in):
    client, batch = signed_in("technician"), hardened(-234, -120, -249)
    odd = batch.measurements.get(label="X2")

    def act(action, **values):
        odd.refresh_from_db()
        url = reverse(f"stressmeasurement-{action}", args=[odd.pk])
        return client.post(url, values | {"version": odd.version}, follow=True)

    assert client.get(tab(batch)).text.count(">far from the others<") == 1
    assert "reason" in act("leave-out").context["form"].errors
    assert "Left out: &lt;b&gt;Drift" in act("leave-out", reason="<b>Drift").text
    assert sigma(batch) == pytest.approx(-241.5)
    act("count-again")
    assert sigma(batch) == pytest.approx(-201)
    act("prefer")
    assert sigma(batch) == pytest.approx(-120)


def test_the_form_adds_the_specimen_and_asks_for_a_missing_state(signed_in):
    client, batch = signed_in("technician"), hardened(-234)
    values = {"batch": batch.pk, "place": "root", "component": "axial", "specimen": "7"}
    values["profile"] = "0 -208\n2 -208"
    asked = client.post(reverse("stressmeasurement-add"), values)
    assert "does not say in what state" in asked.text
    assert not batch.specimens.exists()
    client.post(reverse("stressmeasurement-add"), values | {"state": "as-treated"})
    assert batch.specimens.get(label="7").measurements.count() == 1
    assert sigma(batch) == pytest.approx(-221)


@pytest.mark.parametrize(
    "pasted",
    ["0.1\t700\n0.5\t600\n0.9\t400", "Tiefe [µm];Härte HV0,3\n100;700\n500;600\n900;400"],
)
def test_a_pasted_traverse_gives_its_case_depth(signed_in, pasted):
    client, batch = signed_in("technician"), make_batch()
    values = {"batch": batch.pk, "kind": "hardness", "limit_hardness_hv": "550", "profile": pasted}
    assert "<figure" in client.post(reverse("depthprofile-preview"), values).text
    page = client.post(reverse("depthprofile-add"), values, follow=True)
    assert page.context["case_depth"].value == pytest.approx(0.6)
    assert "Case depth at 550 HV" in page.text
    tried = client.get(tab(batch), {"limit_hv": "650"}).context["case_depth"]
    assert (tried.value, tried.limit_hv) == (pytest.approx(0.3), 650)

    url = reverse("depthprofile-edit", args=[page.context["record"].pk])
    form = client.get(url).context["form"]
    client.post(url, {field.name: field.value() for field in form if field.value() is not None})
    stored = DepthProfile.objects.get(version=2)
    assert stored.profile == {"depth_mm": [0.1, 0.5, 0.9], "value": [700, 600, 400]}


@pytest.mark.parametrize(
    "pasted", ["0.1\t61\n0.5\t52", "Depth (mm);Hardness (HRC)\n0.1;61\n0.5;52"]
)
def test_rockwell_values_are_not_stored_as_vickers(signed_in, pasted):
    values = {"batch": make_batch().pk, "kind": "hardness", "profile": pasted}
    form = signed_in("technician").post(reverse("depthprofile-add"), values).context["form"]
    assert list(form.errors) == ["profile"]


def test_stress_and_hardness_share_their_scale_of_depth(signed_in):
    batch = hardened()
    make_measurement(batch, profile=LAYER)
    make_depth_profile(batch)
    stress, hardness = signed_in("reader").get(tab(batch)).context["layer_charts"]
    assert stress.x == hardness.x
    assert stress.x.limits[1] > 1.5


def test_the_api_takes_specimen_and_state_and_gives_the_layer(signed_in):
    client, batch = signed_in("technician"), hardened()
    specimen = batch.specimens.create(label="X")

    def post(address, **body):
        response = client.post(f"/api/v1/{address}/", body, content_type="application/json")
        assert response.status_code == 201, response.text
        return response.json()

    common = {"batch": batch.pk, "place": "root", "specimen": specimen.pk}
    stored = post("measurements", **common, state="as-treated", profile=LAYER)
    assert stored["summary"]["layer_depth_mm"] == pytest.approx(0.9)
    halved = LAYER | {"stress_mpa": [each / 2 for each in LAYER["stress_mpa"]]}
    post("measurements", **common, state="after-cycling", profile=halved)
    traverse = {"depth_mm": [0, 1], "value": [750, 350]}
    stored = post(
        "depth-profiles", **common, kind="hardness", profile=traverse, limit_hardness_hv=550
    )
    assert stored["case_depth_mm"]["value"] == pytest.approx(0.5)

    results = client.get(f"/api/v1/batches/{batch.pk}/results/").json()
    assert results["layer"]["peak_stress_mpa"]["value"] == -400
    assert results["case_depth_mm"]["limit_hv"] == 550
    assert results["relaxation"][0]["average_stress_left"]["value"] == pytest.approx(0.5)


def test_the_list_exports_what_each_profile_gives(signed_in):
    make_measurement(make_batch(), profile=LAYER)
    response = signed_in("reader").get(reverse("stressmeasurement-list"), {"export": "csv"})
    [row] = csv.DictReader(io.StringIO(response.getvalue().decode("utf-8-sig")))
    [depth] = [value for name, value in row.items() if "depth of compression" in name.lower()]
    assert float(depth) == pytest.approx(0.9)


@pytest.mark.parametrize("count", [4, 12])
def test_each_profile_in_explore_has_its_own_name_and_look(count):
    batch = hardened()
    for number in range(count):
        uniform(batch, -200 - number)
    uniform(batch, -150, "after-cycling", cycles=1e6)
    [chart] = profile_gallery(Batch.objects.filter(pk=batch.pk), 24).charts
    assert len({each.name for each in chart.legend}) == count + 1
    assert len({(each.colour, each.marker) for each in chart.series}) == count + 1
    assert [each.dashed for each in chart.series] == [False] * count + [True]


@pytest.mark.usefixtures("examples")
def test_the_example_and_its_report_show_the_whole_campaign(signed_in):
    client, batch = signed_in("reader"), Batch.objects.get(code="EX peened notch R0.5")
    page = client.get(tab(batch))
    assert [each.used for each in page.context["alternatives"]] == [True, True, True, False]
    assert page.context["later_states"][0].shows_loss
    assert page.context["case_depth"].value == pytest.approx(0.192)
    printed = text_of(client.get(reverse("batch-report", args=[batch.pk])).getvalue())
    names = [each.label for each in StressMeasurement.objects.filter(batch=batch)]
    for words in (*names, "The mean of 3 measurements", "Relaxation", "Case depth at 320 HV"):
        assert words in printed


@pytest.mark.parametrize("address", ["batches", "measurements"])
def test_lists_filter_by_what_a_drawing_specifies(signed_in, address):
    ends_early = {"depth_mm": [0, 0.6], "stress_mpa": [-500, -200]}
    lot = make_lot()
    for profile in (LAYER, ends_early):
        make_measurement(make_batch(lot=lot), profile=profile)
    client = signed_in("reader")

    def peaks(**query):
        query["material"] = lot.material_id  # The examples may be loaded beside these two.
        found = client.get(f"/api/v1/{address}/", query).json()["results"]
        return sorted(each["summary"]["peak_stress_mpa"] for each in found)

    assert peaks(layer_depth_min=0.5) == [-500, -400]
    assert peaks(layer_depth_min=0.7) == peaks(layer_depth_max=1) == [-400]
    assert peaks(measured_surface_stress_max=-450) == peaks(peak_depth_max=0.1) == [-500]


def test_choosing_a_treatment_takes_the_mean_and_warns_of_a_loss(signed_in):
    batch = hardened(-234, -208, -249)
    uniform(batch, -900, left_out_reason="A slip.")
    uniform(batch, -170, "after-cycling", cycles=1e7)
    query = {"material": batch.lot.material_id, "geometry": batch.geometry_id}
    query |= {"loading": "bending", "stress_ratio": -1}
    page = signed_in("reader").get(reverse("choose-treatment"), query)
    stress = page.context["best"].predicted.prediction.average_stress
    assert (stress.value, stress.standard_error) == pytest.approx((-230.3, 12.0), abs=0.05)
    assert "Its residual stress relaxes" in page.text


def step_values(**step):
    values = {"name": "Peening", "steps-TOTAL_FORMS": 1, "steps-INITIAL_FORMS": 0}
    return values | {f"steps-0-{name}": value for name, value in step.items()}


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("0.22-0.28", (0.22, 0.28, "")),
        ("0,22 – 0,28 mm N", (0.22, 0.28, "N")),
        ("0.25A", (0.25, None, "A")),
    ],
)
def test_an_almen_range_is_typed_as_a_shop_writes_it(signed_in, typed, stored):
    client = signed_in("technician")
    values = step_values(process="air-shot-peening", almen_mm=typed, almen_achieved_mm="0.3")
    page = client.post(reverse("treatment-add"), values, follow=True)
    step = page.context["record"].steps.get()
    assert (step.almen_mm, step.almen_max_mm, step.almen_strip) == stored
    assert ("outside the specified range" in page.text) == (stored[1] is not None)
    form = client.get(reverse("treatment-edit", args=[step.treatment_id])).context["form"]
    assert form.formset[0]["almen_mm"].value() in ("0.22-0.28", "0.25")


@pytest.mark.parametrize("typed", ["8-12A", "0.28-0.22", "strong", "0.2..", "0.2-0.3 C"])
def test_a_faulty_almen_range_is_refused(signed_in, typed):
    values = step_values(process="air-shot-peening", almen_mm=typed, almen_strip="A")
    form = signed_in("technician").post(reverse("treatment-add"), values).context["form"]
    assert set(form.formset[0].errors) in ({"almen_mm"}, {"almen_strip"})


def test_deep_rolling_has_its_pressure(signed_in):
    values = step_values(process="deep-rolling", pressure_mpa="15", tool_radius_mm="3")
    page = signed_in("technician").post(reverse("treatment-add"), values, follow=True)
    assert (page.context["record"].layer, page.context["record"].steps.get().pressure_mpa) == (
        "plastic",
        15,
    )


def test_the_bench_does_not_offer_an_etched_specimen(signed_in):
    batch = make_batch()
    etched = batch.specimens.create(label="X1")
    batch.specimens.create(label="2")
    make_measurement(batch, specimen=etched)
    page = signed_in("technician").get(reverse("batch-bench", args=[batch.pk]))
    assert page.context["view"].untested == ["2"]
