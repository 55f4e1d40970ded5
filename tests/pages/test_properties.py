"""A lot's properties with their evidence, as technicians and curators meet them."""

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from testdata.analyses.design.allowable import Allowable
from testdata.analyses.design.part import Duty, Part
from testdata.analyses.outcome import Missing
from testdata.analyses.properties import adopting
from testdata.analyses.properties.agenda import agenda
from testdata.analyses.properties.conformity import Conformity
from testdata.analyses.properties.evidence import evidence_of
from testdata.analyses.properties.spread import spreads_of
from testdata.analyses.properties.temperature import LotAtTemperature
from testdata.analyses.results import BatchResults
from testdata.engineering.properties.stated import Bound, Limits, Stated
from testdata.engineering.properties.tolerance import tolerance_factor
from testdata.models import Lot, PropertyResult, Specification, history
from tests.factories import (
    make_batch,
    make_geometry,
    make_lot,
    make_material,
    make_results,
    make_specification,
)

pytestmark = pytest.mark.django_db


def page_of(lot, name):
    return reverse(f"lot-{name}", args=[lot.pk])


def stated(lot):
    return [(each.value, each.bound, each.spread) for each in lot.results.all()]


@pytest.mark.parametrize(
    ("line", "results"),
    [
        ("912; 925; 905", [(912, "", None), (925, "", None), (905, "", None)]),
        ("912,5\r\n925\t905\r\n", [(912.5, "", None), (925, "", None), (905, "", None)]),
        ("1065 ± 9, 1 070 +/- 4", [(1065, "", 9), (1070, "", 4)]),
        (">=911; <930", [(911, "at-least", None), (930, "below", None)]),
    ],
)
def test_replicates_are_typed_in_one_line_and_leave_the_lot_as_it_is(signed_in, line, results):
    lot = make_lot()
    sent = {"property": "ultimate_mpa", "values": line, "origin": "certificate"}
    sent["file"] = SimpleUploadedFile("mill.pdf", b"%PDF")
    assert signed_in("technician").post(page_of(lot, "add-results"), sent).status_code == 302
    assert stated(lot) == results
    assert {each.attachments().get().file.read() for each in lot.results.all()} == {b"%PDF"}
    assert Lot.objects.get().ultimate_mpa == 600


@pytest.mark.parametrize("line", ["912; high", "912; 0.9", ">=", "912 925 905", ";", ">=900 ± 5"])
def test_a_line_with_a_fault_stores_nothing(signed_in, line):
    lot = make_lot()
    sent = {"property": "ultimate_mpa", "values": line, "origin": "test"}
    assert signed_in("technician").post(page_of(lot, "add-results"), sent).context["form"].errors
    assert not PropertyResult.objects.exists()


def test_the_lots_own_form_takes_replicates_and_bounds(signed_in):
    sent = {"material": make_material().pk, "composition": "C 0.4, S <0.005, Fe bal."}
    sent |= {"yield_mpa": "912; 925", "ultimate_mpa": "1065", "elongation_pct": ">=11"}
    client = signed_in("technician")
    assert "Say where they come from" in client.post(reverse("lot-add"), sent).text
    client.post(reverse("lot-add"), sent | {"origin": "certificate"})
    lot = Lot.objects.get()
    assert (lot.yield_mpa, lot.ultimate_mpa, lot.elongation_pct) == (None, 1065, None)
    assert stated(lot) == [(912, "", None), (925, "", None), (11, "at-least", None)]
    assert (lot.composition, lot.mass_pct) == ("C 0.4, S <0.005, Fe bal.", {"C": 0.4, "Fe": 99.6})


def test_only_replicates_share_a_mean():
    lot = make_lot()
    make_results(lot, "yield_mpa", 400, 410, temperature_c=23)
    make_results(lot, "yield_mpa", 420)
    make_results(lot, "yield_mpa", 390, bound="at-least")
    make_results(lot, "yield_mpa", 100, exclusion_reason="It slipped.")
    make_results(lot, "yield_mpa", 500, origin="paper")
    make_results(lot, "yield_mpa", 380, orientation="transverse")
    make_results(lot, "yield_mpa", 300, temperature_c=298)
    make_results(lot, "yield_mpa", 320, temperature_c=302)
    groups = evidence_of(lot)["yield_mpa"].groups
    assert [(g.temperature_c, g.key, g.count, g.mean) for g in groups] == [
        (None, "test", 3, 410),
        (None, "test transverse", 1, 380),
        (None, "paper", 1, 500),
        (300, "test", 2, 310),
    ]
    assert groups[0].deviation == 10


def review(client, lot, **decisions):
    form = client.get(page_of(lot, "review")).context["form"]
    return {name: form[name].value() for name in form.fields} | decisions


def test_a_curator_adopts_a_value_and_later_results_only_ask_for_review(signed_in):
    lot, curator = make_lot(), signed_in("curator")
    make_results(lot, "yield_mpa", 412, 425, 405)
    make_results(lot, "yield_mpa", 300, temperature_c=300)
    assert signed_in("technician").get(page_of(lot, "review")).status_code == 403
    assert "against temperature" in curator.get(page_of(lot, "detail")).text
    curator.post(page_of(lot, "review"), review(curator, lot, yield_mpa="test"))
    page = curator.get(page_of(lot, "detail")).text
    assert "Adopted: the mean of 3 results (our own test), curator" in page
    assert "Entered with the lot" in page
    assert "await a curator" not in page
    make_results(lot, "yield_mpa", 350)
    assert Lot.objects.get().yield_mpa == 414
    assert "the lot has 414, but these results lie far from it: 350" in curator.get("/").text
    assert "lie far from it" not in signed_in("technician").get("/").text
    curator.post(page_of(lot, "review"), review(curator, lot))
    assert Lot.objects.get().yield_mpa == 414
    assert "lie far from it" not in curator.get("/").text


def test_a_review_applies_to_the_results_that_were_seen(signed_in):
    lot, curator = make_lot(), signed_in("curator")
    make_results(lot, "yield_mpa", 412)
    stale = review(curator, lot, yield_mpa="test")
    make_results(lot, "yield_mpa", 500)
    assert "have changed since" in curator.post(page_of(lot, "review"), stale, follow=True).text
    assert Lot.objects.get().yield_mpa == 400


def test_a_value_that_is_typed_over_loses_its_origin_and_a_restored_one_regains_it():
    lot = make_lot()
    make_results(lot, "yield_mpa", 412)
    adopting.review(lot, {"yield_mpa": "test"})
    lot.yield_mpa = 390
    lot.save()
    assert adopting.origins_of(lot)["yield_mpa"].startswith("Entered by hand")
    restored = history.restore(lot.history.get(version=2))
    assert adopting.origins_of(restored)["yield_mpa"].startswith("Adopted: one result")


def test_the_api_takes_results_and_adopts_their_mean(signed_in):
    lot, client = make_lot(), signed_in("curator")

    def post(address, **values):
        return client.post(f"/api/v1/{address}/", values, content_type="application/json")

    result = {"lot": lot.pk, "property": "yield_mpa", "temperature_c": 20}
    assert post("property-results", **result, value=0.41, origin="test").status_code == 400
    assert post("property-results", **result, value=410, origin="test").status_code == 201
    assert post("property-results", **result, value=450, origin="paper").status_code == 201
    assert post(f"lots/{lot.pk}/adopt", property="yield_mpa").status_code == 400
    adopted = post(f"lots/{lot.pk}/adopt", property="yield_mpa", origin="test")
    assert adopted.json()["yield_mpa"] == 410


@pytest.mark.parametrize(
    ("limits", "value", "bound", "answer"),
    [
        ((11, None), 11, "", True),
        ((11, None), 10.9, "", False),
        ((11, None), 11, "at-least", True),
        ((12, None), 11, "at-least", None),
        ((11, 20), 12, "at-least", None),
        ((11, None), 11, "below", False),
        ((None, 0.035), 0.005, "below", True),
        ((None, 0.003), 0.005, "below", None),
        ((0.002, 0.035), 0.005, "below", None),
        ((None, 0.035), 0.04, "at-least", False),
    ],
)
def test_a_bound_shows_only_what_it_rules_out(limits, value, bound, answer):
    assert Limits(*limits).are_met_by(Stated(value, Bound(bound))) is answer


def test_a_specification_is_typed_as_printed_and_each_lot_is_judged_by_its_own(signed_in):
    material, client = make_material(), signed_in("curator")
    sent = {"material": material.pk, "standard": "EN 10083", "condition": "+QT"}
    sent |= {"yield_mpa": ">=390", "ultimate_mpa": "550 - 700", "elongation_pct": "11 min"}
    client.post(reverse("specification-add"), sent | {"elements": "C 0,38–0,45, S <=0.035"})
    specification = Specification.objects.get()
    assert specification.limits == {
        "yield_mpa": {"min": 390},
        "ultimate_mpa": {"min": 550, "max": 700},
        "elongation_pct": {"min": 11},
        "C": {"min": 0.38, "max": 0.45},
        "S": {"max": 0.035},
    }
    edit = reverse("specification-edit", args=[specification.pk])
    form = client.get(edit).context["form"]
    assert client.post(edit, {n: form[n].value() or "" for n in form.fields}).status_code == 302
    assert Specification.objects.get().limits == specification.limits

    lot = make_lot(material=material, condition="+qt", composition="C 0.41, S <0.005")
    assert Conformity(lot).verdict == "not-shown"
    make_results(lot, "elongation_pct", 15, origin="estimate")
    assert Conformity(lot).verdict == "not-shown"
    make_results(lot, "elongation_pct", 11, bound="at-least")
    make_results(lot, "yield_mpa", 300, temperature_c=300)
    assert "The lot meets EN 10083, +QT." in client.get(page_of(lot, "detail")).text
    make_results(lot, "yield_mpa", 405, 385)
    assert "The lot fails EN 10083, +QT in: Yield strength" in client.get("/").text
    assert "fails" in client.get(specification.get_absolute_url()).text
    assert Conformity(make_lot(material=material, condition="annealed")).verdict is None


def test_a_lot_is_never_judged_by_one_of_several_specifications_unasked():
    lot = make_lot()
    make_specification(lot.material)
    strict = make_specification(lot.material, limits={"yield_mpa": {"min": 450}})
    assert "Several specifications" in Conformity(lot).text
    lot.specification = strict
    lot.save()
    assert Conformity(lot).verdict == "fails"
    other = make_material()
    other.merge(lot.material)
    assert Lot.objects.get().specification.material == other


@pytest.mark.parametrize(
    "limits",
    [{}, [], {"Xx": {"min": 1}}, {"C": {}}, {"C": {"min": "1"}}, {"C": {"min": 2, "max": 1}}],
)
def test_limits_that_mean_nothing_are_refused(limits):
    with pytest.raises(ValidationError):
        make_specification(make_material(), limits=limits)


@pytest.mark.parametrize(("count", "factor"), [(5, 3.407), (10, 2.355), (30, 1.777)])
def test_the_tolerance_factor_is_that_of_the_b_basis_tables(count, factor):
    assert tolerance_factor(count) == pytest.approx(factor, abs=1e-3)


def test_the_spread_takes_each_like_lot_once(signed_in):
    material = make_material()
    for strength in (580, 590, 610, 620):
        make_lot(material=material, ultimate_mpa=strength, yield_mpa=None)
    [few] = spreads_of(material.lots.all())
    assert few.lower_value is None
    tested = make_lot(material=material, ultimate_mpa=None, yield_mpa=None)
    make_results(tested, "ultimate_mpa", 550, 600, 650)
    make_results(tested, "ultimate_mpa", 300, temperature_c=500)
    make_lot(material=material, ultimate_mpa=1200, condition="hardened")
    [spread] = spreads_of(material.lots.all())
    assert spread.lower_value == pytest.approx(600 - 3.407 * 250**0.5, abs=0.02)
    assert "546.1" in signed_in("reader").get(material.get_absolute_url()).text


def test_the_agenda_lists_proposals_duplicates_and_missing_values(signed_in):
    make_material(grade="40Kh")
    lot = make_lot(material=make_material(grade="40Х"), code="7", ultimate_mpa=None)
    make_lot(material=lot.material, code="7")
    make_batch(lot=lot, control="strain")
    texts = {title: " ".join(task.text for task in tasks) for title, tasks in agenda().items()}
    assert "awaits approval" in texts["Proposals"]
    assert "40Х may be the same material" in texts["Likely duplicates"]
    assert "name, source and condition: 2" in texts["Likely duplicates"]
    assert "ultimate strength" in texts["Missing values that block a result"]
    assert "Young's modulus" in texts["Missing values that block a result"]
    client = signed_in("curator")
    assert "Likely duplicates" in client.get(reverse("lot-agenda")).text
    for tasks in agenda().values():
        assert client.get(tasks[0].url).status_code == 200


def test_a_material_card_gives_units_and_origins(signed_in):
    lot = make_lot(code="7\n*STEP", k_prime_mpa=1000, n_prime=0.1)
    client = signed_in("reader")
    refused = client.get(page_of(lot, "card"), {"format": "abaqus"}, follow=True)
    assert "needs Young" in refused.text
    make_results(lot, "modulus_mpa", 205_000, 207_000)
    make_results(lot, "yield_mpa", 310, 330, temperature_c=300)
    adopting.review(lot, {"modulus_mpa": "test"})
    properties = client.get(page_of(lot, "card")).json()["properties"]
    assert (properties["modulus_mpa"]["value"], properties["modulus_mpa"]["unit"]) == (206e3, "MPa")
    assert "the mean of 2 results" in properties["modulus_mpa"]["origin"]
    assert properties["yield_mpa"]["results"][0]["temperature_c"] == 300
    assert client.get(f"/api/v1/lots/{lot.pk}/card/").json()["properties"] == properties
    block = client.get(page_of(lot, "card"), {"format": "abaqus"}).text
    lines = [line for line in block.splitlines() if not line.startswith("**")]
    assert lines[1:6] == ["*ELASTIC", "206000, 0.3", "*PLASTIC", "400, 0, 20", "320, 0, 300"]
    assert lines[-1] == f"{1000 * 0.05**0.1:.7g}, 0.05"
    assert "0.3 is assumed" in block
    assert "*STEP" not in lines


def test_a_calculation_uses_the_strengths_measured_at_its_temperature_or_says_so():
    lot = make_lot(yield_mpa=500, ultimate_mpa=600, true_fracture_strength_mpa=1000)
    smooth = make_geometry(notch="none")
    batch = make_batch(lot=lot, geometry=smooth, temperature_c=300, reported_limit_mpa=280)

    def allowable():
        return Allowable(Part(BatchResults.of(batch), Duty()), Missing("", "It is not hardened."))

    assert "no result at 300 °C for: yield strength, ultimate" in " ".join(allowable().warnings)
    make_results(lot, "yield_mpa", 100, temperature_c=400)
    make_results(lot, "yield_mpa", 90, temperature_c=300, origin="estimate")
    assert allowable().part.yield_mpa == 500
    make_results(lot, "yield_mpa", 110, 130, temperature_c=305)
    said = " ".join(allowable().warnings)
    assert "at 305 °C: yield strength 120 MPa, the mean of 2 results" in said
    assert "no result at 300 °C for: ultimate strength." in said
    assert allowable().peak_limit_mpa == 120
    assert BatchResults.of(make_batch(lot=lot, geometry=smooth)).strengths.yield_mpa == 500


def test_a_room_temperature_yield_never_exceeds_a_measured_ultimate_strength():
    lot = make_lot(yield_mpa=500)
    make_results(lot, "ultimate_mpa", 450, temperature_c=500)
    here = LotAtTemperature(lot, 500).lot
    assert (here.yield_mpa, here.ultimate_mpa, lot.yield_mpa) == (None, 450, 500)
