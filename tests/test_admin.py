"""The Django admin keeps the same rules as every other way in."""

import pytest
from django.contrib import admin
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from testdata.models import RECORDS, Attachment, DataImport, FatigueTest, Lot, User
from tests.factories import make_lot, make_material, one_of_each


@pytest.fixture
def records(db):
    return one_of_each() | {"imports": DataImport.objects.create(kind="tests", name="a.csv")}


def address(record, page, *args):
    pk = [] if page in ("add", "changelist") else [record.pk]
    return reverse(f"admin:testdata_{record._meta.model_name}_{page}", args=[*pk, *args])


def shown_values(client, record):
    form = client.get(address(record, "change")).context["adminform"].form
    return {field.name: field.value() for field in form if field.value() is not None}


def test_every_page_of_every_record(signed_in, users, records):
    client = signed_in("admin")
    assert {type(record) for record in records.values()} == set(RECORDS)
    for record in [*records.values(), users["reader"]]:
        for page in (
            address(record, "changelist") + "?q=x",
            address(record, "changelist"),
            address(record, "change"),
            address(record, "history"),
            address(record, "simple_history", record.history.first().pk),
        ):
            assert client.get(page).status_code == 200, page
        frozen = record in (records["imports"], records["saved-reports"])
        assert client.get(address(record, "add")).status_code == (403 if frozen else 200)


def test_every_form_saves_once_and_then_conflicts(signed_in, users, records):
    client = signed_in("curator")
    for name in records.keys() - {"imports", "saved-reports"}:
        record = records[name]
        values, page = shown_values(client, record), address(record, "change")
        assert client.post(page, values | {"notes": "first"}).status_code == 302, name
        late = client.post(page, values | {"notes": "what I typed"}).text
        assert "Somebody changed this record" in late
        assert "what I typed" in late
        last = record.history.first()
        assert (last.notes, last.history_user) == ("first", users["curator"])


def test_a_rule_shows_at_its_field(signed_in):
    client, lot = signed_in("curator"), make_lot()
    response = client.post(address(lot, "change"), shown_values(client, lot) | {"yield_mpa": 700})
    assert list(response.context["adminform"].form.errors) == ["yield_mpa"]


def test_signed_off_records_are_read_only(signed_in, records):
    client = signed_in("admin")
    records["batches"].sign_off()
    for name in ("batches", "geometries", "tests", "measurements", "attachments"):
        page = client.get(address(records[name], "change")).text
        assert "is signed off" in page
        assert 'name="_save"' not in page
        for view in ("change", "delete"):
            assert client.post(address(records[name], view), {"post": "yes"}).status_code == 403


def test_a_refused_delete_is_a_message_and_deletes_nothing(signed_in):
    client, kept, free = signed_in("curator"), make_lot(), make_lot()
    upload = {"record_type": "lot", "record_id": kept.pk, "file": SimpleUploadedFile("a.txt", b"a")}
    assert client.post(address(Attachment, "add"), upload).status_code == 302
    several = {"action": "delete_selected", "_selected_action": [kept.pk, free.pk]}
    for page, data in ((address(kept, "delete"), {}), (address(Lot, "changelist"), several)):
        assert "Files are attached" in client.post(page, {"post": "yes", **data}, follow=True).text
    assert Lot.objects.count() == 2


def test_a_file_is_linked_only_through_its_download(signed_in, records):
    client = signed_in("curator")
    for record in (records["saved-reports"], records["attachments"]):
        page = client.get(address(record, "change")).text
        assert record.file.name not in page
    assert reverse("attachment-download", args=[record.pk]) in page


def test_the_history_cannot_revert(signed_in, records):
    test = records["tests"]
    client, page = signed_in("admin"), address(test, "simple_history", test.history.first().pk)
    assert client.post(page).status_code == 405
    FatigueTest.objects.all().delete()
    test.specimen.delete()
    assert client.get(page).status_code == 404


def test_search_ignores_the_alphabet(signed_in):
    lot = make_lot(material=make_material(grade="40Х"))
    make_lot()
    response = signed_in("curator").get(address(Lot, "changelist"), {"q": "40kh"})
    assert list(response.context["cl"].result_list) == [lot]


@pytest.mark.parametrize("role", ["reader", "technician", "curator", "admin"])
def test_who_sees_which_list(signed_in, role):
    client = signed_in(role)
    assert {model._meta.app_label for model in admin.site._registry} == {"testdata", "axes"}
    for model in admin.site._registry:
        page = reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_changelist")
        expected = {"admin": 200, "curator": 200 if model in RECORDS else 403}.get(role, 302)
        assert client.get(page).status_code == expected, page


def test_users_have_a_role_and_stay(signed_in, users):
    client, me = signed_in("admin"), users["admin"]
    values = shown_values(client, me)
    assert not values.keys() & {"groups", "user_permissions", "is_superuser", "is_staff"}
    assert client.post(address(users["reader"], "delete"), {"post": "yes"}).status_code == 403
    demoted = values | {"role": "reader"}
    assert "last active admin" in client.post(address(me, "change"), demoted, follow=True).text
    password = dict.fromkeys(["password1", "password2"], "a long walk")
    client.post(address(User, "add"), {"username": "ann", "role": "admin", **password})
    client.post(address(me, "change"), demoted)
    assert User.objects.get(role="admin").username == "ann"
