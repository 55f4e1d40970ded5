"""An import stores what the user chose and saw, and says what it leaves out."""

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from testdata.exchange import imports, recipes
from testdata.models import Batch, FatigueTest, ImportRecipe, Lot, Material
from testdata.models.access import acting_as
from testdata.web.inputs import option_label
from tests.exchange.support import imported, problems, staged
from tests.factories import make_batch, make_extra_field, make_geometry, make_lot, make_material

pytestmark = pytest.mark.django_db
HEADER = "Stress amplitude (MPa),Cycles,Outcome"
LOG = f"{HEADER}\n210,123000,fracture\n200,1e7,runout\n210,456000,fracture\n"


def with_columns(**cells):
    return f"{HEADER},{','.join(cells)}\n210,123000,fracture,{','.join(cells.values())}"


@pytest.mark.parametrize("grade", ["40Kh", "40KH", "steel 40Х"])
def test_the_chosen_lot_is_taken_among_several_that_fit(grade):
    material = make_material(grade="40Kh")
    lots = [make_lot(material=material), make_lot(material=material)]
    assert option_label(lots[0]) != option_label(lots[1])
    run = imported("tests", with_columns(Material=grade, HV="300"), lot=lots[1].pk)
    batch = Batch.objects.get()
    assert (batch.lot, Lot.objects.count(), Material.objects.count()) == (lots[1], 2, 1)
    assert "300" in batch.notes
    assert "does not change the lot that you chose" in run.notes


def test_several_lots_that_fit_are_told_apart():
    source = make_batch().source
    material = make_material(grade="40Kh")
    lots = [make_lot(material=material, source=source, ultimate_mpa=rm) for rm in (600, 700)]
    table = with_columns(Material="40Kh")
    [(_row, _column, message)] = problems("tests", table, source=source.pk)
    assert "Rm 600 MPa" in message
    assert "Rm 700 MPa" in message
    assert problems("tests", table, source=source.pk, lot=lots[0].pk) == []


@pytest.mark.parametrize(
    "cells",
    [{"Material": "VT6"}, {"Material": "45", "UTS": "900"}, {"Material": "45", "Heat": "7"}],
)
def test_a_chosen_lot_that_the_table_contradicts_is_refused(cells):
    lot = make_lot(material=make_material(grade="45"))
    assert "You chose the lot 45" in problems("tests", with_columns(**cells), lot=lot.pk)[0][2]


def test_the_chosen_geometry_is_taken_unless_the_table_contradicts_it():
    geometry = make_geometry()
    imported("tests", with_columns(Notch="semicircular"), geometry=geometry.pk)
    assert Batch.objects.get().geometry == geometry
    run = imported("tests", with_columns(Notch="none"), geometry=geometry.pk, name="smooth")
    assert "keep their own" in run.notes


def test_a_field_that_is_renamed_after_the_preview_stops_the_commit():
    field = make_extra_field("fatiguetest", name="Humidity")
    run = staged("tests", with_columns(Humidity="45"))
    assert imports.preview(run).parsed.ready
    field.name = "Dampness"
    field.save()
    with pytest.raises(imports.NotReadyError) as refusal:
        imports.commit(run)
    assert "D “Humidity”" in str(refusal.value.parsed.problems[0])
    assert not FatigueTest.objects.exists()
    imports.preview(run)
    assert imports.commit(run)


def test_a_material_that_appears_after_the_preview_stops_the_commit(signed_in):
    run, client = staged("tests", with_columns(Material="40X")), signed_in("technician")
    client.get(reverse("dataimport-preview", args=[run.pk]))
    make_material(grade="40Kh", aliases="40X")
    page = client.post(reverse("dataimport-commit", args=[run.pk]), {"version": 1}, follow=True)
    assert "Since the preview the stored records have changed" in page.text
    assert not FatigueTest.objects.exists()


@pytest.mark.parametrize("way", ["same name", "another name", "chosen batch"])
def test_a_log_that_has_grown_adds_only_its_new_rows(way):
    imported("tests", LOG)
    batch = Batch.objects.get()
    destination = {"batch": batch.pk} if way == "chosen batch" else {}
    run = staged("tests", LOG + "200,1e7,runout\n", **destination)
    if way == "another name":
        run.name = "table (1).csv"
    imports.commit(run)
    assert "already holds 3 of the rows, so only the new ones are added: 1" in run.notes
    lives = FatigueTest.objects.filter(specimen__batch=batch).values_list("cycles", flat=True)
    assert (list(lives), Batch.objects.count()) == ([123000, 1e7, 456000, 1e7], 1)


def test_a_test_that_was_corrected_here_is_still_known_in_the_log():
    imported("tests", LOG)
    test = FatigueTest.objects.first()
    test.cycles = 132000
    test.save()
    imported("tests", LOG + "220,5e4,fracture\n")
    assert list(FatigueTest.objects.values_list("cycles", flat=True)) == [132000, 1e7, 456000, 5e4]


def test_a_row_that_was_corrected_in_the_log_is_pointed_out():
    imported("tests", LOG)
    assert "gives other values: 3" in imported("tests", LOG.replace("456", "465")).notes


def test_a_further_run_out_is_not_taken_for_an_earlier_one():
    imported("tests", LOG)
    imported("tests", f"{HEADER}\n200,1e7,runout\n220,5e4,fracture", batch=Batch.objects.get().pk)
    assert FatigueTest.objects.count() == 5


def test_a_finished_series_does_not_hold_up_the_one_that_grew():
    table = f"Series,Specimen,{HEADER}\nA,1,210,1e5,fracture\nB,1,300,2e5,fracture\n"
    imported("tests", table)
    Batch.objects.get(code="A").sign_off()
    assert "nothing to add" in problems("tests", table + "\n")[0][2]
    imported("tests", table + "B,2,290,3e5,fracture")
    assert FatigueTest.objects.count() == 3


def test_a_grown_table_of_lots_gives_no_lot_its_limit_twice():
    table = "Material,Rm (MPa),Endurance limit (MPa)\n45,700,300\n"
    imported("lots", table)
    imported("lots", table + "20,450,200")
    assert (Lot.objects.count(), Batch.objects.count()) == (2, 2)


@pytest.mark.parametrize(
    ("names", "hints"),
    [
        (["Zr52.5Al10Ti5Cu17.9Ni14.6", "Zr52.5Cu17.9Ni14.6Al10.0Ti5.0"], 1),
        (["CoCrFeMnNi", "CrMnFeCoNi", "Fe20Cr20Ni20Mn20Co20"], 3),
        (["Zr50Cu40Al10", "Zr60Cu30Al10", "42CrMo4", "34CrMo4"], 0),
    ],
)
def test_spellings_of_one_composition_get_a_hint(names, hints):
    assert imported("lots", "\n".join(["Material", *names])).notes.count("resembles") == hints


def test_a_draft_is_its_authors_and_the_curators(users, signed_in, django_user_model, client):
    with acting_as(users["technician"]):
        run = imports.draft("tests", "unfinished.csv", LOG.encode())
        run.save()
    colleague = django_user_model.objects.create_user("colleague", role="technician")
    client.force_login(colleague, "testdata.backends.RoleBackend")
    own = [
        reverse(f"dataimport-{page}", args=[run.pk])
        for page in ("preview", "download", "history", "delete")
    ]
    own.append(reverse("api:dataimport-detail", args=[run.pk]))
    lists = [reverse("dataimport-list"), reverse("api:dataimport-list")]
    for allowed in (signed_in("technician"), signed_in("curator")):
        assert {allowed.get(url).status_code for url in own} == {200}
        assert all("unfinished" in allowed.get(url).text for url in lists)
    assert {client.get(url).status_code for url in own} == {404}
    assert not any("unfinished" in client.get(url).text for url in lists)
    assert client.post(reverse("dataimport-commit", args=[run.pk])).status_code == 404
    imports.commit(run)
    assert client.get(reverse("dataimport-detail", args=[run.pk])).status_code == 200


def test_a_colleagues_recipe_is_replaced_only_when_asked(users, signed_in):
    run = staged("tests", LOG, loading="axial")
    with acting_as(users["curator"]):
        recipes.save("Rig 1", run)
        recipes.save("Rig 1", run)
    with acting_as(users["technician"]), pytest.raises(ValidationError, match="by curator"):
        recipes.save("Rig 1", run)
    client, url = signed_in("technician"), reverse("importrecipe-list")
    assert "Rig 1" in client.get(url).text
    assert client.post(url, {"remove": ImportRecipe.objects.get().pk}).status_code == 403
    sent = {"version": 1, "recipe_name": "Rig 1", "loading": "axial"}
    preview = reverse("dataimport-preview", args=[run.pk])
    assert 'name="replace" value="Rig 1"' in client.post(preview, sent, follow=True).text
    assert ImportRecipe.objects.get().saved_by == users["curator"]
    client.post(preview, sent | {"replace": "Rig 1"})
    client.post(url, {"remove": ImportRecipe.objects.get(saved_by=users["technician"]).pk})
    assert not ImportRecipe.objects.exists()


def test_a_series_joins_its_batch_however_its_name_is_spelt():
    imported("tests", f"Series,{HEADER}\nPeened,210,1e5,fracture")
    imported("tests", f"Series,{HEADER}\nPEENED,200,2e5,fracture", extend=True)
    assert Batch.objects.get().specimens.count() == 2


def test_an_extra_field_named_n_does_not_take_the_lives():
    make_extra_field("fatiguetest", name="N")
    imported("tests", "Sa (MPa),N,Outcome\n200,100000,fracture")
    assert FatigueTest.objects.values_list("cycles", "extra").get() == (1e5, None)
