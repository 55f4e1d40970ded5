"""The scatter that the archive teaches, the plan of a series, and the bench's advice."""

import math

import numpy as np
import pytest
from django.urls import reverse

from benchmarks.archive import staircase
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.archive import Archive
from testdata.analyses.sn.survival import Scatter
from testdata.api.calculations import CALCULATIONS
from testdata.models import Batch, Requirement
from testdata.models.writing import write_transaction
from tests import factories as make
from tests.pages.floor_support import page_of, send
from tests.pages.pdf import text_of
from tests.pages.support import charts, words

pytestmark = pytest.mark.django_db
STEADY = ([300, 290, 300, 310, 300, 290, 300, 290], [0, 1, 1, 0, 0, 1, 0, 1])
WILD = (
    [300, 260, 220, 260, 300, 340, 380, 340, 300, 260, 220, 260, 300, 340],
    [0, 0, 1, 1, 1, 1, 0, 0, 0, 0, 1, 1, 1, 0],
)


@pytest.fixture
def client(signed_in):
    return signed_in("curator")


@pytest.fixture
def part():
    """Links that like batches can share."""
    smooth = make.make_geometry(notch="none", outer_diameter_mm=10)
    return {"source": make.make_source(), "lot": make.make_lot(yield_mpa=590), "geometry": smooth}


@write_transaction()
def with_tests(stresses, runouts, **fields):
    batch = make.make_batch(**fields)
    for stress, runout in zip(stresses, runouts, strict=True):
        make.make_test(batch, float(stress), *((3e6, "runout") if runout else (8e5,)))
    return batch


def signed(*args, **fields):
    batch = with_tests(*args, **fields)
    batch.sign_off()
    return batch


def archive_of(count, part):
    rng = np.random.default_rng(1)
    series = [staircase(rng, 10, 0.01, 300, 10) for _ in range(count)]
    return series, [signed(each.stress_mpa, each.runout, **part) for each in series]


def use_plan(client, batch, **aims):
    page = page_of(client, batch, "plan", **aims)
    values = {
        "version": Batch.objects.get(pk=batch.pk).version,
        "shown": page.context["view"].shown(),
    }
    return client.post(reverse("batch-use-plan", args=[batch.pk]), aims | values, follow=True)


def test_like_batches_sharpen_the_bound_everywhere_and_leave_the_rest_alone(client, part):
    batch = signed(*STEADY, **part)
    alone = Scatter(BatchResults.of(batch)).survival[1].lower_bound_mpa
    series, earlier = archive_of(5, part)

    calculated = CALCULATIONS["design-limit"].run(
        {
            "stress_mpa": STEADY[0],
            "runout": STEADY[1],
            "earlier_series": [
                {"stress_mpa": each.stress_mpa.tolist(), "runout": each.runout.tolist()}
                for each in series
            ],
        }
    )
    results = client.get(f"/api/v1/batches/{batch.pk}/results/").json()
    survival = results["survival"][1]
    assert survival["lower_bound_mpa"] == pytest.approx(calculated["lower_bound_mpa"], rel=1e-4)
    assert survival["lower_bound_mpa"] > 1.05 * alone
    assert survival["lower_bound_alone_mpa"] == pytest.approx(alone)
    assert sorted(survival["like_batches"]) == [each.pk for each in earlier]
    assert results["limit_mpa"]["value"] == 297.5  # The fractures' mean level less half a step.
    assert results["batch"]["changed_since_sign_off"] is None

    page = words(page_of(client, batch, "fatigue"))
    report = " ".join(text_of(page_of(client, batch, "report").getvalue()).split())
    for text in (page, report):
        assert f"Without the like batches, the bound would be {round(alone, 1):g} " in text
        assert "from 5 like batches" in text
        assert str(earlier[0]) in text


def test_only_real_signed_off_batches_of_the_same_kind_teach(part):
    def variant(**fields):
        return signed(*STEADY, **part | fields)

    like = variant()
    with_tests(*STEADY, **part)
    variant().leave_out("A bent spindle")
    variant(source=make.make_source(kind="synthetic"))
    variant(geometry=make.make_geometry())
    variant(treatment=make.make_treatment())
    variant(lot=make.make_lot(material=make.make_material(material_class="aluminium")))
    variant().reopen("To correct it")
    assert Archive.like(BatchResults.of(make.make_batch(**part))).batch_ids == (like.pk,)
    assert Archive.like(BatchResults.of(like)).batch_ids == ()


def test_a_confidential_batch_teaches_only_its_own_project(part):
    secret = part | {"source": make.make_source(confidential=True)}
    open_one, secret_one = signed(*STEADY, **part), signed(*STEADY, **secret)
    outside, inside = make.make_batch(**part), make.make_batch(**secret)
    assert Archive.like(BatchResults.of(outside)).batches == [open_one]
    assert Archive.like(BatchResults.of(inside)).batches == [open_one, secret_one]


def test_a_batch_that_scatters_far_more_is_named_and_charted(client, part):
    assert "joins the archive when" in client.get(reverse("archive-scatter")).text
    archive_of(8, part)
    wild = with_tests(*WILD, **part)
    for tab in ("fatigue", "bench", "sign-off"):
        assert "scatter far more than like batches" in page_of(client, wild, tab).text
    wild.sign_off()
    series = {each.name: each for each in charts(client.get(reverse("archive-scatter")))[0].series}
    assert list(series["Scatters far more"].labels) == [str(wild)]
    assert len(series["Batch"].labels) == 8


def test_a_tested_limit_and_a_reported_one_take_the_same_scatter(client, part):
    def scatter(batch):
        return client.get(reverse("predict"), {"batch": batch.pk}).text.split("; s = ")[1][:5]

    reported = make.make_batch(reported_limit_mpa=300, **part)
    assert scatter(with_tests(*STEADY, **part)) == scatter(reported) == "0.040"
    for _ in range(3):
        signed(*WILD, **part)
    assert float(scatter(reported)) > 0.05


def test_the_first_level_comes_from_a_like_batch_the_prediction_or_an_estimate(client, part):
    def advised(batch):
        return page_of(client, batch, "plan").context["view"].plan.first

    estimate = advised(make.make_batch(loading="axial", **part))
    assert 0.35 * 600 < estimate.stated_mpa <= 0.45 * 600
    assert "estimate" in estimate.basis

    tested = signed(*STEADY, **part)
    like = advised(make.make_batch(stated_as="range", **part))
    assert (like.stated_mpa, str(tested) in like.basis) == (2 * 297.5, True)

    twin = make.make_twin(make.make_batch(reported_limit_mpa=120))
    make.make_measurement(twin)
    predicted = client.get(f"/api/v1/batches/{twin.pk}/prediction/").json()["prediction"]
    assert advised(twin).stated_mpa == round(predicted["limit_mpa"]["value"])
    bench = page_of(client, twin)
    assert bench.context["form"].initial["stress_amplitude_mpa"] == advised(twin).stated_mpa
    assert "predicted limit" in bench.text


def test_a_new_batch_asks_for_few_fields_and_can_start_from_an_earlier_one(client):
    earlier = make.make_batch(machine="Rig 1")
    page = client.get(reverse("batch-add"))
    sections = page.context["form"].sections()
    assert sum(len(fields) for _heading, fields, closed in sections if not closed) == 10
    assert "Start from an earlier batch" in page.text
    copied = client.get(reverse("batch-add"), {"copy": earlier.pk})
    assert copied.context["form"]["machine"].value() == "Rig 1"


def test_a_plan_without_any_basis_asks_for_the_first_stress(client):
    batch = make.make_batch(lot=None)
    assert "enter the first stress yourself" in words(page_of(client, batch, "plan"))
    assert "First level" in words(page_of(client, batch, "plan", first_stress_mpa="200"))


def test_a_plan_gives_loads_levels_and_days_and_the_bench_follows_it(client, part):
    batch = make.make_batch(stated_as="moment", reported_limit_mpa=300, frequency_hz=50, **part)
    page = page_of(client, batch, "plan", curve_wanted="on")
    plan = page.context["view"].plan
    assert f"Mₐ = {0.3 * math.pi * 1000 / 32:.4g} N·m" in words(page)
    assert (plan.levels_mpa, plan.specimens, plan.runouts) == ([480, 416, 360], 15 + 9, 7)
    cycles = 7 * 3e6 + 8 * 1e6 + sum(3e6 * (level / 300) ** -5 for level in plan.levels_mpa)
    assert plan.machine_days == pytest.approx(cycles / 50 / 86_400)

    bench = use_plan(client, batch, curve_wanted="on")
    assert send(bench, cycles="8e5").context["form"].initial["aim"] == 285
    assert "480 MPa × 0" in words(page_of(client, batch, plan="levels"))


def test_the_bench_keeps_the_advised_staircase_only_if_it_was_followed(client, part):
    for typed, stored in [({}, (300, 15)), ({"stress_amplitude_mpa": "340"}, (None, None))]:
        batch = make.make_batch(reported_limit_mpa=300, **part)
        send(page_of(client, batch), cycles="8e5", **typed)
        batch.refresh_from_db()
        assert (batch.first_stress_mpa, batch.staircase_step_mpa) == stored


def test_the_bench_warns_of_a_fine_step_at_once_and_advises_a_wider_one(client, part):
    batch = make.make_batch(first_stress_mpa=300, staircase_step_mpa=4, **part)
    page = page_of(client, batch)
    assert "too fine" in page.text
    page = send(send(page, cycles="8e5"), cycles="9e5")
    assert page.context["view"].advice.wider_step() == 296 - 2 * 4
    assert "No outcome has changed" not in send(page, cycles="3e6", outcome="runout").text


def test_the_bench_counts_down_to_the_aim_and_says_when_it_is_met(client, part):
    """Four fractures and a step of 10 give t · 1.15 · 10 / √4 around 297.5, and six t / √6."""
    batch = with_tests(*STEADY, aim_precision_pct=5, staircase_step_mpa=10, **part)
    text = words(page_of(client, batch))
    now, then = (100 * t * 11.5 / math.sqrt(n) / 297.5 for t, n in [(3.182, 4), (2.571, 6)])
    assert f"known to ±{now:.1f} %. Four more specimens would make that about ±{then:.1f} %" in text
    assert "It takes about 2 more specimens" in text
    assert "The aim is met" not in text
    make.make_test(batch, 300, 8e5), make.make_test(batch, 290, 3e6, "runout")
    assert "The aim is met" in words(page_of(client, batch))


@pytest.mark.parametrize(
    ("aim", "told"),
    [
        ({"aim_amplitude_mpa": 230}, "The aim is met"),
        ({"aim_amplitude_mpa": 285}, "It takes about"),
        ({"aim_amplitude_mpa": 400}, "it is missed"),
        ({"aim_amplitude_mpa": 250, "aim_survival_pct": 99}, "A proof takes"),
        ({"aim_gain_mpa": 30}, "The aim is met"),
        ({"aim_gain_mpa": 97}, "A proof takes"),
    ],
)
def test_a_limit_or_a_gain_is_proven_only_with_a_margin(client, part, aim, told):
    reference = make.make_batch(reported_limit_mpa=200, **part)
    batch = with_tests(*STEADY, reference=reference, staircase_step_mpa=10, **aim, **part)
    assert told in words(page_of(client, batch))
    assert told in client.get(f"/api/v1/batches/{batch.pk}/plan/").text.replace(
        '"is_met":true', "The aim is met"
    )


def test_a_projects_requirement_is_an_aim(client, part):
    batch = with_tests(*STEADY, **part)
    Requirement.objects.create(source=batch.source, batch=batch, kind="limit", at_least=230)
    assert "Prove a limit of at least σₐ = 230 MPa" in words(page_of(client, batch, "plan"))
    assert "The aim is met" in page_of(client, batch).text


def test_an_aim_is_typed_in_the_batchs_own_stress_and_a_stale_plan_is_not_stored(client, part):
    fields = {"loading": "axial", "stress_ratio": 0, "stated_as": "maximum", **part}
    batch = make.make_batch(reported_limit_mpa=200, **fields)
    stale = {"version": batch.version, "shown": "1 1 1"}
    refusal = client.post(reverse("batch-use-plan", args=[batch.pk]), stale)
    assert "The plan has changed since you saw it: first stress 400 MPa" in refusal.text
    use_plan(client, batch, aim_amplitude_mpa="360")
    batch.refresh_from_db()
    assert (batch.aim_amplitude_mpa, batch.first_stress_mpa, batch.staircase_step_mpa) == (
        180,
        400,
        20,
    )
    assert "The bench follows this plan" in page_of(client, batch, "plan").text
    assert "too little margin" in page_of(client, batch, "plan", aim_amplitude_mpa="399").text


@pytest.mark.parametrize(
    ("inputs", "field"),
    [
        ({"runout": [1] * 8}, "runout"),
        ({"survival_pct": 0.99}, "survival_pct"),
        ({"earlier_series": [{"stress_mpa": [1, 2], "runout": [True]}]}, "earlier_series"),
    ],
)
def test_the_calculation_names_a_faulty_input(inputs, field):
    given = {"stress_mpa": STEADY[0], "runout": STEADY[1], **inputs}
    assert CALCULATIONS["design-limit"].result_or_error(given)["error"].startswith(field)
