"""Filters of several values and families, and the bar that shows them."""

import re
from html import unescape

import pytest
from django.urls import reverse
from django.utils import translation

from testdata.models import Batch, Geometry, Material, Treatment, TreatmentStep
from tests import factories as make

pytestmark = pytest.mark.django_db


def treatment(name, *processes):
    made = Treatment.objects.create(name=name)
    for position, process in enumerate(processes, 1):
        TreatmentStep.objects.create(treatment=made, position=position, process=process)
    return made


@pytest.fixture
def steel():
    """The material of every batch but "other"."""
    lot = make.make_lot(yield_mpa=400, ultimate_mpa=650)
    flat = Geometry.objects.create(notch="none", width_mm=20, thickness_mm=3)
    air = treatment("S230 0.30A", "air-shot-peening")
    both = treatment("Route 7", "nitriding", "hydro-shot-peening", "microshot-peening")
    batches = {
        "air": {"treatment": air, "temperature_c": 20},
        "both": {"treatment": both, "stress_ratio": 0.1, "temperature_c": 400},
        "rolled": {"treatment": treatment("Peening jig", "roller-burnishing"), "stress_ratio": 0},
        "plain": {"geometry": flat, "loading": "axial", "stress_ratio": None, "mean_stress_mpa": 0},
    }
    for code, values in batches.items():
        make.make_test(make.make_batch(code=code, lot=lot, **values))
    make.make_batch(code="other", lot=None, geometry=None, treatment=air, loading="torsion")
    return lot.material


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("material={steel}&process=any-peening", "air both"),
        ("process=any-peening", "air both other"),
        ("process=air-shot-peening", "air other"),
        ("process=none&process=roller-burnishing", "plain rolled"),
        ("process=&material=&loading=axial&loading=torsion", "other plain"),
        ("loading=any-bending&notch=any-notch", "air both rolled"),
        ("r=0&r=0.1", "both rolled"),
        ("r=-1", "air other plain"),
        ("stress_ratio_min=-1&stress_ratio_max=-1", "air other"),
        ("temperature_c_min=100", "both"),
        ("flat=true", "plain"),
        ("flat=false", "air both rolled"),
        ("lot__yield_mpa_min=400&geometry__thickness_mm_max=3", "plain"),
        ("code=AIR&code=roll", "air rolled"),
        ("tests_max=0", "other"),
    ],
)
def test_the_page_and_the_api_select_the_same_batches(signed_in, steel, query, expected):
    client, query = signed_in("reader"), query.format(steel=steel.pk)
    page = client.get(f"/batches/?{query}").context["table"].page
    assert sorted(row.record.code for row in page) == expected.split()
    results = client.get(f"/api/v1/batches/?{query}").json()["results"]
    assert sorted(batch["code"] for batch in results) == expected.split()


def test_tests_and_treatments_are_filtered_by_the_same_conditions(signed_in, steel):
    client = signed_in("reader")
    tests = client.get("/tests/?process=any-peening&r=-1").context["table"].page
    assert [row.record.specimen.batch.code for row in tests] == ["air"]
    treatments = client.get("/treatments/?process=any-peening").context["table"].page
    assert [row.record.name for row in treatments] == ["Route 7", "S230 0.30A"]


def test_each_value_is_a_chip_that_removes_only_itself(signed_in, steel):
    query = f"material={steel.pk}&r=0&r=0.1&limit_min=0&sort=psi&page=1"
    bar = signed_in("reader").get(f"/batches/?{query}").context["filters"].bar
    chips = {chip.value: chip for chip in bar.chips}
    assert set(chips) == {str(steel), "0", "0.1", "≥ 0"}
    assert chips["0"].remove_url == f"?material={steel.pk}&r=0.1&limit_min=0&sort=psi"
    assert chips["≥ 0"].edit_url.endswith("&filters=limit")
    assert bar.clear_url() == "?sort=psi"


def test_the_form_sends_every_value_again_and_none_twice(signed_in, steel):
    query = "process=none&r=0&temperature_c_min=5&psi_max=1&gain_min=2&filters=gain&class=x"
    text = signed_in("reader").get(f"/batches/?{query}").text
    form = text.partition('<form class="filters"')[2].partition("</form>")[0]
    sent = re.findall(r'<input [^>]*name="([^"]+)" value="([^"]+)"', form)
    assert sorted(map("=".join, sent)) == sorted(set(query.split("&")) - {"filters=gain"})


def test_a_deleted_record_selects_nothing_and_can_be_removed(signed_in, steel):
    response = signed_in("reader").get(f"/batches/?material={steel.pk}&material=999")
    assert not response.context["table"].paginator.count
    assert "no record with the number 999" in response.text
    assert f'href="?material={steel.pk}"' in unescape(response.text)


def test_a_long_list_of_records_is_searched_instead_of_shown(signed_in, steel, monkeypatch):
    monkeypatch.setattr("testdata.web.inputs.MAX_OPTIONS", 3)
    monkeypatch.setattr("testdata.web.filter_bar.FIRST_OPTIONS", 2)
    for number in range(5):
        Material.objects.create(grade=f"Alloy {number}")
    text = signed_in("reader").get("/batches/").text
    assert f'data-options="{reverse("options", args=["material"])}"' in text
    assert text.count(">Alloy ") == 2


@pytest.mark.parametrize("saved_in", ["en", "ru"])
@pytest.mark.parametrize("sought_in", ["en", "ru"])
def test_search_finds_the_same_whoever_saved_it(saved_in, sought_in):
    with translation.override(saved_in):
        treatment = make.make_treatment(name="S230 0.30A")
        TreatmentStep.objects.create(treatment=treatment, process="air-shot-peening")
        batch = make.make_batch(treatment=treatment, lot=None)
    with translation.override(sought_in):
        for words in ("semicircular peening", "полукруглый дробеструйная"):
            assert list(Batch.objects.filter(pk=batch.pk).search(words)) == [batch]
        assert not Batch.objects.filter(pk=batch.pk).search("nitriding")
