"""Cycle logs and tensile records, from their upload to the values in the database."""

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from testdata.exchange.rigs.placing import find_specimen
from testdata.models import Attachment, FatigueTest, PropertyResult, Specimen, StartedTest
from tests.exchange.rigs import files
from tests.factories import make_batch, make_geometry, make_lot, make_test

pytestmark = pytest.mark.django_db


@pytest.fixture
def client(signed_in):
    return signed_in("technician")


@pytest.fixture
def batch():
    smooth = make_geometry(notch="none", outer_diameter_mm=10, bore_mm=0)
    return make_batch(control="strain", loading="axial", stress_ratio=-1, geometry=smooth)


def upload(client, route, record, **named):
    uploads = [SimpleUploadedFile(f"{name}.csv", data) for name, data in named.items()]
    return client.post(reverse(route, args=[record.pk]), {"uploads": uploads}, follow=True)


def send(client, page, **changes):
    """The page's form, as a browser sends it."""
    form = {each.name: each.value() for each in page.context["form"]}
    sent = {name: value for name, value in (form | changes).items() if value not in (None, False)}
    return client.post(page.wsgi_request.get_full_path(), sent, follow=True)


def placed_log(client, batch, specimen, data):
    page = upload(client, "batch-add-logs", batch, **{specimen.label: data})
    log = Attachment.objects.latest("pk")
    send(client, page, **{f"take-{log.pk}": False})
    return log


def test_several_logs_find_their_specimens_and_fill_their_tests(client, batch):
    first, tenth = (Specimen.objects.create(batch=batch, label=label) for label in ("S1", "S10"))
    StartedTest.objects.create(specimen=tenth, strain_amplitude=0.0041)
    logs = {"lcf_s01": files.mts(), "S10": files.wavematrix_trends(400), "other": files.plain_log()}
    page = upload(client, "batch-add-logs", batch, **logs)
    assert "Life: 200, fracture, load drop of 25 per cent" in page.text
    assert not FatigueTest.objects.exists()
    page = send(client, page)
    names = "cycles", "load_drop_pct", "stress_amplitude_mpa", "strain_amplitude"
    assert list(FatigueTest.objects.values_list(*names, "plastic_strain_amplitude")) == [
        (200, 25, 300, None, 0.001),
        (400, 25, 300, 0.0041, None),
    ]
    test = first.tests.get()
    assert test.failure_criterion == "load-drop"
    assert "lcf_s01.csv" in test.history.first().history_change_reason
    assert first.attachments().get().file.read() == logs["lcf_s01"]
    assert "These logs have no specimen yet: other.csv" in page.text
    assert "lcf_s01.csv" in client.get(test.get_absolute_url()).text


def test_a_changed_choice_is_previewed_before_it_is_stored(client, batch):
    page = upload(client, "batch-add-logs", batch, A7=files.plain_log(1000))
    page = send(client, page, load_drop_pct=10)
    assert "The values have changed" in page.text
    assert not Specimen.objects.exists()
    send(client, page)
    test = FatigueTest.objects.get()
    assert (test.specimen.label, test.cycles, test.load_drop_pct) == ("A7", 940, 10)


def test_a_log_without_a_drop_asks_how_the_test_ended(client, batch):
    page = upload(client, "batch-add-logs", batch, A7=files.plain_log(1000, rows=600))
    page = send(client, page)
    assert "Say how the test ended" in page.text
    assert not Specimen.objects.exists()
    send(client, page, **{f"outcome-{Attachment.objects.get().pk}": "runout"})
    assert FatigueTest.objects.values_list("cycles", "outcome").get() == (600, "runout")


def test_stored_values_are_replaced_only_as_they_were_shown(client, batch):
    test = make_test(batch, 290, cycles=1020, strain_amplitude=0.004)
    page = upload(client, "batch-add-logs", batch, **{test.specimen.label: files.plain_log(1000)})
    send(client, page)
    assert FatigueTest.objects.get().cycles == 1020
    page = client.get(reverse("attachment-accept-log", args=[Attachment.objects.get().pk]))
    assert "Stress amplitude, MPa: 290 → 300" in page.text
    test.stress_amplitude_mpa = 295
    test.save()
    page = send(client, page)
    assert "295 → 300" in page.text
    send(client, page, take=["stress_amplitude_mpa"])
    assert FatigueTest.objects.values_list("cycles", "stress_amplitude_mpa").get() == (1020, 300)


def test_the_loops_are_drawn_and_one_can_be_chosen(client, batch):
    test = make_test(batch, 300, cycles=1000, strain_amplitude=0.0016)
    log = placed_log(client, batch, test.specimen, files.labelled_loops())
    url = reverse("attachment-cycle-log", args=[log.pk])
    page = client.get(url)
    assert all(title in page.text for title in ("Hysteresis loops", "Hardening curve"))
    assert page.context["evaluation"].plastic_strain_amplitude == pytest.approx(0.0004)
    page = client.get(url, {"loop_cycle": 100})
    assert page.context["evaluation"].plastic_strain_amplitude == pytest.approx(0.001)
    assert "which is not at half life" in page.text


def test_forces_use_the_specimens_section_or_ask_for_one(client, batch):
    cycle, high, low = files.peaks(100)
    text = "\n".join(
        ["Cycle,Fmax (N),Fmin (N)", *files.lines(cycle, 25 * np.pi * high, 25 * np.pi * low)]
    )
    log = placed_log(client, batch, Specimen.objects.create(batch=batch, label="A"), text.encode())
    url = reverse("attachment-cycle-log", args=[log.pk])
    found = client.get(url).context["evaluation"].half_life
    assert found.stress_amplitude_mpa == pytest.approx(300)
    batch.geometry = None
    batch.save()
    assert "no section is known" in client.get(url).text
    assert client.get(url, {"area_mm2": "78.54"}).context["evaluation"].life == 100


def test_a_file_of_another_kind_is_refused_with_the_others(client, batch):
    page = upload(
        client, "batch-add-logs", batch, a=files.plain_log(), b=files.wavematrix_tensile()
    )
    assert "b.csv: This is a tensile record, not a cycle log" in page.text
    page = upload(client, "lot-add-tensile-record", batch.lot, c=b"Depth,Hardness\n0,600\n1,300")
    assert "neither a tensile record nor a cycle log" in page.text
    assert not Attachment.objects.exists()


@pytest.mark.parametrize(
    ("name", "label"),
    [
        ("S1", "S1"),
        ("lcf s01 peaks", "S1"),
        ("S10", "S10"),
        ("run 4-1-1", "4-1-1"),
        ("4-1-2", None),
        ("S1 S10", None),
    ],
)
def test_a_name_finds_one_specimen_or_none(name, label):
    labels = ["S1", "S10", "1", "4-1", "4-1-1"]
    found = find_specimen(
        [name], [Specimen(pk=pk, label=each) for pk, each in enumerate(labels, 1)]
    )
    assert (found and found.label) == label


def test_a_tensile_record_offers_results_and_corrects_them(client):
    lot = make_lot(yield_mpa=480)
    page = upload(client, "lot-add-tensile-record", lot, T1=files.wavematrix_tensile())
    assert "Rp0.2 = 500" in page.text
    url = reverse("attachment-accept-results", args=[page.context["record"].pk])
    send(client, client.get(url), temperature_c=300)
    stored = {each.property: each for each in PropertyResult.objects.filter(lot=lot)}
    assert {name: each.value for name, each in stored.items()} == pytest.approx(
        {"modulus_mpa": 200_000, "yield_mpa": 500, "ultimate_mpa": 650}, 0.002
    )
    result = stored["yield_mpa"]
    assert (result.origin, result.temperature_c, result.label) == ("test", 300, "T1")
    assert result.attachments().get().file.read() == files.wavematrix_tensile()
    send(client, client.get(url, {"from_mpa": 300, "to_mpa": 450}))
    modulus = PropertyResult.objects.get(property="modulus_mpa")
    assert (modulus.value < 190_000, modulus.temperature_c) == (True, 300)
    assert "from 300 to 450 MPa" in modulus.notes
    lot.refresh_from_db()
    assert (PropertyResult.objects.count(), lot.yield_mpa) == (3, 480)


def test_a_modulus_that_no_metal_has_is_not_offered(client):
    polymer = files.wavematrix_tensile(modulus=1970, proof=40, ultimate=48)
    page = upload(client, "lot-add-tensile-record", make_lot(), P=polymer)
    assert "No metal has a modulus of 1.97 GPa" in page.text
    assert [offer.name for offer in page.context["evaluation"].offers] == ["ultimate_mpa"]
