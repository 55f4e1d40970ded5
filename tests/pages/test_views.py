"""Saved views and addresses that outlive what they name, and the fields of a data sheet."""

import pytest
from django.urls import reverse

from testdata.models import ExtraField, Machine, Material, SavedView
from tests.factories import make_batch, make_lot
from tests.pages.support import words

pytestmark = pytest.mark.django_db


def listed(response):
    return [str(row.record) for row in response.context["table"].page]


@pytest.mark.parametrize("page", ["batch-list", "explore", "scatter"])
def test_a_filter_on_a_deleted_field_selects_nothing_and_says_why(signed_in, page):
    field = ExtraField.objects.create(record_type="batch", name="Humidity")
    make_batch(code="damp", extra={field.key: 90}, reported_limit_mpa=200)
    make_batch(code="dry", extra={field.key: 10}, reported_limit_mpa=250)
    client, query = signed_in("reader"), {f"{field.key}_min": 50, "q": "d"}
    assert listed(client.get(reverse("batch-list"), query)) == ["damp"]

    field.delete()
    response = client.get(reverse(page), query)
    assert "The filter on “Humidity” is gone" in words(response)
    assert 'href="?q=d"' in response.text
    assert "dry" not in response.text
    assert client.get("/api/v1/batches/", query).status_code == 400


def test_a_filter_on_a_retyped_field_and_a_deleted_column_are_named(signed_in):
    field = ExtraField.objects.create(record_type="lot", name="Heat")
    make_batch(lot=make_lot(extra={field.key: 7}))
    field.kind = "text"
    field.save()
    client = signed_in("reader")
    response = client.get(reverse("batch-list"), {f"lot__{field.key}_max": 5})
    assert "The filter on “Heat” is gone" in words(response)
    assert listed(response) == []

    column = f"lot__{field.key}"
    field.delete()
    assert "The column “Heat” is gone" in words(client.get("/batches/", {"columns": column}))


def test_filters_and_addresses_follow_merges(signed_in):
    first, second, kept, lost = (Material.objects.create(grade=grade) for grade in "ABCD")
    make_batch(code="one", lot=make_lot(material=first))
    make_batch(code="other")
    old_key, old_address, lost_address = first.pk, first.get_absolute_url(), lost.get_absolute_url()
    second.merge(first)
    kept.merge(second)
    lost.delete(reason="tidying")
    kept.notes = "checked"
    kept.save(reason="tidying")

    client = signed_in("reader")
    assert listed(client.get(reverse("batch-list"), {"material": old_key})) == ["one"]
    response = client.get(old_address, follow=True)
    assert response.redirect_chain == [(kept.get_absolute_url(), 302)]
    assert "was merged into C" in words(response)
    assert client.get(lost_address).status_code == 404

    rig, duplicate = (Machine.objects.create(name=name) for name in ("MUI", "Old rig"))
    old_address = duplicate.get_absolute_url()
    rig.merge(duplicate)
    assert client.get(old_address).url == rig.get_absolute_url()


def test_a_shared_view_stays_shared_until_its_owner_says_otherwise(signed_in):
    author, url = signed_in("technician"), f"{reverse('saved-views')}?route=explore&query=x%3D"
    author.post(url + "kt", {"name": "Ours", "shared": "on"})
    assert author.get(url + "kt").context["form"].initial == {"name": "Ours"}
    response = author.post(url + "psi", {"name": "Ours"}, follow=True)
    view = SavedView.objects.get()
    assert (view.shared, view.query) == (True, "x=psi")
    assert "The whole lab sees it." in words(response)

    assert signed_in("curator").post(url, {"withdraw": view.pk}).status_code == 403
    author.post(url, {"withdraw": view.pk})
    assert not SavedView.objects.get().shared


def test_a_data_sheet_has_text_fields_and_the_batches_fields(signed_in):
    mill = ExtraField.objects.create(record_type="lot", name="Mill", kind="text")
    humidity = ExtraField.objects.create(record_type="batch", name="Humidity", unit="%")
    grips = ExtraField.objects.create(record_type="batch", name="Grips", kind="text")
    material = Material.objects.create(grade="40X")
    for name, per_cent in (("North", 40), ("North", 55), ("South", 90)):
        lot = make_lot(material=material, extra={mill.key: name})
        make_batch(lot=lot, extra={humidity.key: per_cent, grips.key: "collet"})
    text = words(signed_in("reader").get(material.get_absolute_url()))
    assert "Mill 3 North (2) ; South (1)" in text
    assert "Humidity, % 3 40 55 90" in text
    assert "Grips 3 collet (3)" in text
