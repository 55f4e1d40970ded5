"""The rules of the fields that a curator defines."""

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from testdata.exchange import imports
from testdata.models import Batch, ExtraField, FatigueTest, Lot, access, history
from testdata.models.specs import extra_fields, fields_of, packed
from tests import factories as make

pytestmark = pytest.mark.django_db


def changed(record, **values):
    record.refresh_from_db()
    for name, value in values.items():
        setattr(record, name, value)
    record.save()
    return record


def test_a_new_field_follows_the_built_in_ones_of_its_own_records_only():
    field = make.make_extra_field(name="σ0.01, warm", unit="MPa")
    *_built_in, spec, notes = fields_of(Lot)
    assert (spec.name, spec.title, spec.unit) == (field.key, "σ0.01, warm", "MPa")
    assert (notes.name, extra_fields(Batch)) == ("notes", [])


def test_numbers_are_filtered_and_sorted_as_numbers_also_through_a_link():
    spec = make.make_extra_field().spec
    for value in (10, 0, None, 9.5):
        make.make_batch(lot=make.make_lot(**packed({spec.name: value})))
    path = f"lot__{spec.path}"
    found = Batch.objects.filter(**{f"{path}__gte": 0}).order_by(path)
    assert list(found.values_list(path, flat=True)) == [0, 9.5, 10]


@pytest.mark.parametrize("value", ["many", float("nan"), float("inf")])
def test_a_number_field_holds_only_finite_numbers(value):
    field = make.make_extra_field(name="porosity")
    with pytest.raises(ValidationError, match="porosity"):
        make.make_lot(extra={field.key: value})


def test_renaming_retyping_and_deleting_lose_no_value():
    field = make.make_extra_field(kind="text")
    lot = make.make_lot(extra={field.key: "12.50"})
    changed(field, name="porosity", kind="number")
    assert field.spec.value(lot) == 12.5
    assert Lot.objects.get(**{f"{field.spec.path}__gt": 9}) == lot
    changed(lot, code="saved as a number")
    assert changed(field, kind="text").spec.value(lot) == "12.5"
    field.delete()
    assert extra_fields(Lot) == []
    changed(lot, code="saved while it is hidden")
    assert history.changes(lot.history.earliest("history_id"))[0][0].verbose_name
    restored = history.restore(ExtraField.history.get(history_type="-"))
    assert restored.spec.value(Lot.objects.get()) == "12.5"


def test_text_that_is_no_number_keeps_the_field_text_and_on_its_records():
    field = make.make_extra_field(kind="text")
    make.make_lot(code="H7", extra={field.key: "about 3"})
    with pytest.raises(ValidationError, match=r"H7\) holds “about 3”"):
        changed(field, kind="number")
    with pytest.raises(ValidationError, match="already holds values"):
        changed(field, record_type="batch")


@pytest.mark.parametrize("name", ["POROSITY", "Yield strength", "предел текучести"])
def test_a_name_is_used_once_among_the_fields_of_its_records(name):
    make.make_extra_field(name="porosity")
    with pytest.raises(ValidationError, match="already have a field"):
        make.make_extra_field(name=name)
    make.make_extra_field("batch", name=name)


def test_a_sign_off_locks_the_values_their_unit_and_the_field_s_existence():
    field = make.make_extra_field("fatiguetest", unit="°C")
    test = make.make_test(make.make_batch(), extra={field.key: 31})
    Batch.objects.get().sign_off()
    for change in (
        lambda: changed(test, extra=None),
        lambda: changed(field, unit="°F"),
        ExtraField.objects.get().delete,
    ):
        with pytest.raises(ValidationError, match="signed off"):
            change()
    assert changed(field, name="self-heating").spec.value(FatigueTest.objects.get()) == 31


def test_the_history_names_the_field_and_restores_its_value():
    field = make.make_extra_field(name="porosity", unit="%")
    lot = changed(make.make_lot(extra={field.key: 1}), extra={field.key: 2})
    last, first = lot.history.order_by("-history_id")
    assert [(f.verbose_name, *values) for f, *values in history.changes(last)] == [
        ("porosity, %", 1, 2)
    ]
    assert history.restore(first).extra == {field.key: 1}


def test_a_write_sees_what_another_process_has_defined():
    field = make.make_extra_field(kind="text")
    assert not extra_fields(Lot)[0].is_number
    ExtraField._base_manager.update(kind="number")  # No signal tells this process.
    with pytest.raises(ValidationError):
        make.make_lot(extra={field.key: "abc"})


def test_only_a_curator_defines_fields(users):
    with access.acting_as(users["technician"]), pytest.raises(PermissionDenied):
        make.make_extra_field()


def delete(field):
    field.delete()


def move(field):
    changed(field, record_type="batch")


@pytest.mark.parametrize("withdraw", [delete, move])
def test_a_value_for_a_field_that_has_gone_is_refused(withdraw, signed_in):
    field = make.make_extra_field(name="porosity")
    key, lot = field.key, make.make_lot()
    withdraw(field)
    with pytest.raises(ValidationError, match=r"“porosity”, so “3.5” has no place"):
        changed(lot, extra={key: 3.5})
    stale_page = {"material": lot.material_id, "version": 1, key: "3.5"}
    response = signed_in("curator").post(reverse("lot-edit", args=[lot.pk]), stale_page)
    assert "“3.5” has no place" in response.text
    assert Lot.objects.get().version == 1


def test_an_import_stops_if_a_field_goes_while_its_table_is_read():
    field = make.make_extra_field(name="porosity")
    run = imports.draft("lots", "lots.csv", b"Material,porosity\nsteel 3,4")
    run.save()

    def delete_the_field(share):
        ExtraField.objects.filter(pk=field.pk).delete()

    with pytest.raises(ValidationError, match="changed the extra fields"):
        imports.commit(run, delete_the_field)
    assert not Lot.objects.exists()


def test_a_field_stays_where_a_deleted_record_has_a_value():
    field = make.make_extra_field()
    make.make_lot(extra={field.key: 1}).delete()
    with pytest.raises(ValidationError, match="already holds values"):
        move(field)


@pytest.mark.parametrize(("text", "cause"), [("007", "holds “007”"), ("7.50", "signed off")])
def test_retyping_never_changes_what_a_signed_batch_states(text, cause):
    field = make.make_extra_field("batch", kind="text")
    make.make_batch(geometry=None, extra={field.key: text}).sign_off()
    with pytest.raises(ValidationError, match=cause):
        changed(field, kind="number")
