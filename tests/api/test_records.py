"""Reading and writing records."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from testdata.api.urls import router
from testdata.models import Batch, FatigueTest, Material, Specimen
from tests.api.support import V1
from tests.factories import (
    make_batch,
    make_lot,
    make_material,
    make_measurement,
    make_twin,
    one_of_each,
)

RIG = {"specimen": "7", "stress_amplitude_mpa": 172.5, "cycles": 3e6, "outcome": "runout"}


def test_what_was_read_can_be_sent_back_once(api, records):
    client = api("curator")
    for name in records.keys() - {"users", "saved-reports", "imports"}:
        address = f"{V1}{name}/{records[name].pk}/"
        read = client.get(address).json()
        saved = client.put(address, read | {"notes": "first"}).json()
        changed = {"notes": "first", "version": 2, "updated_at": saved.get("updated_at")}
        assert saved == read | changed
        late = client.put(address, read | {"notes": "second"})
        assert (late.status_code, late.json()["code"]) == (409, "conflict")
        assert list(client.patch(address, {"notes": "third"}).json()) == ["version"]
        assert client.delete(address + "?version=1").json()["code"] == "conflict"
        assert client.get(address).json()["notes"] == "first"


def test_a_campaign_from_nothing_to_its_psi(api):
    client = api("curator")

    def add(name, **fields):
        response = client.post(f"{V1}{name}/", fields)
        assert response.status_code == 201, response.json()
        return response.json()["id"]

    shared = {
        "source": add("sources", code="P"),
        "lot": add("lots", material=add("materials", grade="45")),
        "geometry": add(
            "geometries", notch="semicircular", outer_diameter_mm=10, bore_mm=0, notch_radius_mm=0.3
        ),
        "loading": "bending",
        "stress_ratio": -1,
    }
    reference = add("batches", code="plain", reported_limit_mpa=100, **shared)
    batch = add("batches", code="peened", reported_limit_mpa=170, reference=reference, **shared)
    for stress in (-100, -200):  # the second takes the preference from the first
        profile = {"depth_mm": [0, 1], "stress_mpa": [stress, stress]}
        add("measurements", batch=batch, place="root", profile=profile, preferred=True)
    address = f"{V1}batches/{batch}/"
    assert client.get(address).json()["summary"]["psi"] == pytest.approx(70 / 200)
    changed = client.patch(address, {"version": 1, "reported_limit_mpa": 160}).json()
    assert changed["summary"]["psi"] == pytest.approx(60 / 200)


def test_the_queries_do_not_grow_with_the_list(api, records):
    client = api("admin")

    def counts():
        for name, _view, _basename in router.registry:
            with CaptureQueriesContext(connection) as queries:
                assert client.get(f"{V1}{name}/").status_code == 200
            yield name, len(queries)

    few = {name: count for name, count in counts() if name in records}
    one_of_each()
    assert few.items() <= dict(counts()).items()
    assert max(few.values()) <= 9  # the token, the count, the rows, their links, extra fields


def test_filters_ordering_and_pages(api):
    for limit in (150, None, 100, 200):
        make_batch(code=f"limit {limit}", reported_limit_mpa=limit)

    def codes(query):
        page = api("reader").get(f"{V1}batches/?{query}").json()
        return [batch["code"].removeprefix("limit ") for batch in page["results"]]

    assert codes("ordering=summary__limit_mpa") == ["100", "150", "200", "None"]
    assert codes("ordering=-summary__limit_mpa&page_size=3&page=2") == ["None"]
    assert codes("limit_min=120&limit_max=180&signed_off=false") == ["150"]
    assert codes("q=NONE") == ["None"]


@pytest.mark.parametrize(
    ("name", "body", "field"),
    [
        ("lots", {"yield_mpa": 700}, "yield_mpa"),
        ("lots", {"modulus_mpa": 210}, "modulus_mpa"),
        ("lots", {"yeild_mpa": 300}, "yeild_mpa"),
        ("lots", {"yield_mpa": True}, "yield_mpa"),
        ("lots", {"material": 1.5}, "material"),
        ("lots", {"material": 10**30}, "material"),
        ("geometries", {"bore_mm": 30}, "bore_mm"),
        ("measurements", {"profile": {"depth_mm": [0, 0], "stress_mpa": [1, 2]}}, "profile"),
        ("measurements", {"profile": None, "readings": [1]}, "readings"),
        ("attachments", {"record_id": 2**63 - 1}, "record_id"),
    ],
)
def test_a_refusal_names_the_field(api, records, name, body, field):
    response = api("curator").patch(f"{V1}{name}/{records[name].pk}/", {"version": 1, **body})
    assert (response.status_code, list(response.json())) == (400, [field])


def test_a_duplicate_is_refused_in_the_models_words(api, records):
    body = {"batch": records["batches"].pk, "label": records["specimens"].label}
    assert api("technician").post(V1 + "specimens/", body).json() == {
        "non_field_errors": ["The batch already has a specimen with this label."]
    }


def test_a_record_in_use_is_not_deleted(api, records):
    response = api("curator").delete(f"{V1}lots/{records['lots'].pk}/")
    assert (response.status_code, response.json()["code"]) == (409, "protected")
    assert "batches" in response.json()["detail"]


def test_sign_off_and_reopen(api, records):
    client, batch = api("curator"), f"{V1}batches/{records['batches'].pk}/"
    test = f"{V1}tests/{records['tests'].pk}/"
    assert client.post(batch + "sign-off/", {"version": 9}).status_code == 409
    assert client.post(batch + "sign-off/", {"version": 1}).json()["signed_off_by"] == "curator"
    assert client.patch(test, {"version": 1, "cycles": 5}).json()["code"] == "locked"
    assert client.delete(test).json()["code"] == "locked"
    assert client.post(batch + "record-test/", RIG).json()["code"] == "locked"
    assert list(client.post(batch + "reopen/", {"reason": " "}).json()) == ["reason"]
    assert client.post(batch + "reopen/", {"reason": "Typo"}).json()["signed_off_at"] is None
    assert client.get(batch + "history/").json()["results"][0]["reason"] == "Typo"
    assert client.delete(test).status_code == 204


def test_approve_and_merge(api):
    client, lot, kept = api("curator"), make_lot(), make_material(grade="40Kh")
    assert client.post(f"{V1}lots/{lot.pk}/approve/").json()["approved_by"] == "curator"
    merged = client.post(f"{V1}materials/{kept.pk}/merge/", {"duplicate": lot.material_id}).json()
    assert merged["aliases"] == lot.material.grade
    assert Material.objects.get().lots.get() == lot


def test_history_and_restore(api):
    client, address = api("technician"), f"{V1}measurements/{make_measurement(make_batch()).pk}/"
    client.patch(address, {"version": 1, "label": "wrong"})
    changed, created = client.get(address + "history/").json()["results"]
    assert (changed["user"], changed["values"]["label"]) == ("technician", "wrong")
    restore = address + "restore/"
    assert list(client.post(restore, {"entry": created["id"]}).json()) == ["version"]
    assert client.post(restore, {"entry": created["id"], "version": 1}).status_code == 409
    assert client.post(restore, {"entry": created["id"], "version": 2}).json()["label"] == ""
    client.delete(address)
    assert client.get(address + "history/").json()["results"][0]["change"] == "deleted"
    assert client.post(restore, {"entry": changed["id"]}).json()["label"] == "wrong"
    assert client.get(f"{V1}measurements/999999/history/").status_code == 404


def test_a_rig_may_repeat_itself(api):
    client, address = api("technician"), f"{V1}batches/{make_batch().pk}/record-test/"
    first, again = client.post(address, RIG), client.post(address, RIG)
    assert (first.status_code, again.status_code, again.json()) == (201, 200, first.json())
    broken = RIG | {"cycles": 5000, "outcome": "fracture"}
    assert "cycles, outcome" in client.post(address, broken).json()["detail"]
    assert client.post(address, broken | {"run": 2}).status_code == 201
    assert list(client.post(address, RIG | {"specimen": "8", "cycles": 0}).json()) == ["cycles"]
    assert (Specimen.objects.count(), FatigueTest.objects.count()) == (1, 2)
    assert Batch.objects.get().summary.test_count == 2


def test_a_file_comes_back_inert(api):
    name = "журнал " * 20 + ".html"
    upload = {"record_type": "batch", "record_id": make_twin(make_batch()).pk}
    upload["file"] = SimpleUploadedFile(name, b"<script>")
    made = api("technician").post(V1 + "attachments/", upload, "multipart").json()
    assert made["name"] == name
    assert "file" not in made
    response = api("reader").get(made["download"], HTTP_ACCEPT="text/html")
    assert response.getvalue() == b"<script>"
    assert response["Content-Type"] == "application/octet-stream"


def test_a_batch_needs_only_its_code(api):
    client = api("technician")
    made = client.post(V1 + "batches/", {"code": "x"}).json()
    assert Batch.objects.get(pk=made["id"]).source.code == "Lab"
    assert client.post(V1 + "batches/", {"code": "x"}).status_code == 400
    other = make_batch()
    client.put(f"{V1}batches/{other.pk}/", {"code": "y", "version": other.version})
    assert Batch.objects.get(code="y").source == other.source
