"""Every way in which Django writes records passes the checks and the history of `save()`."""

import pytest
from django.apps import apps
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import NotSupportedError

from testdata.models import RECORDS, Batch, FatigueTest, Machine, Record, Specimen
from testdata.models.access import acting_as
from tests.factories import make_batch, make_lot, make_test

pytestmark = pytest.mark.django_db


def bare_batch(**fields):
    return make_batch(geometry=None, **fields)


def relabel(batch, loose):
    specimen = batch.specimens.get()
    specimen.label = "new"
    Specimen.objects.bulk_update([specimen], ["label"])


WRITES = {
    "bulk_create": lambda batch, loose: Specimen.objects.bulk_create(
        [Specimen(batch=batch, label="new")]
    ),
    "bulk_update": relabel,
    "add": lambda batch, loose: batch.specimens.add(loose),
    "add in bulk": lambda batch, loose: batch.specimens.add(loose, bulk=True),
    "add elsewhere": lambda batch, loose: loose.batch.specimens.add(batch.specimens.get()),
    "set": lambda batch, loose: batch.specimens.set([loose]),
    "create": lambda batch, loose: batch.specimens.create(label="new"),
    "get_or_create": lambda batch, loose: batch.specimens.get_or_create(label="new"),
    "delete": lambda batch, loose: batch.specimens.all().delete(),
    "remove": lambda batch, loose: batch.lot.batch_set.remove(batch),
    "clear": lambda batch, loose: batch.lot.batch_set.clear(),
    "set to none": lambda batch, loose: batch.lot.batch_set.set([]),
}


def state():
    rows = [list(model.objects.values()) for model in (Batch, Specimen)]
    return rows, Batch.history.count() + Specimen.history.count()


@pytest.mark.parametrize("write", WRITES.values(), ids=WRITES)
def test_a_write_needs_the_role_and_an_open_batch_and_leaves_history(write, users):
    batch = bare_batch()
    batch.specimens.create(label="old")
    bare_batch().specimens.create(label="loose")

    def attempt():
        write(Batch.objects.get(pk=batch.pk), Specimen.objects.get(label="loose"))

    batch.sign_off()
    before = state()
    with pytest.raises(ValidationError, match="signed off"):
        attempt()
    assert state() == before

    batch.reopen("A correction")
    rows, entries = state()
    with acting_as(users["reader"]), pytest.raises(PermissionDenied):
        attempt()
    attempt()
    assert state()[0] != rows
    assert state()[1] == entries + 1


def test_bulk_create_stores_all_or_none_and_renews_the_summary():
    batch = bare_batch()
    first, second = Specimen.objects.bulk_create(Specimen(batch=batch, label=n) for n in "12")

    def run_on(specimen, cycles):
        return FatigueTest(
            specimen=specimen, stress_amplitude_mpa=200, cycles=cycles, outcome="fracture"
        )

    with pytest.raises(ValidationError):
        FatigueTest.objects.bulk_create([run_on(first, 1000), run_on(second, 0)])
    assert not FatigueTest.objects.exists()
    with pytest.raises(NotSupportedError):
        FatigueTest.objects.bulk_create([run_on(first, 1000)], ignore_conflicts=True)
    FatigueTest.objects.bulk_create([run_on(first, 1000), run_on(second, 2000)])
    assert Batch.objects.get(pk=batch.pk).summary.test_count == 2


def test_bulk_update_stores_only_the_named_fields_and_sees_a_conflict():
    test = make_test(bare_batch(), cycles=1000)
    stale = FatigueTest.objects.get()
    test.cycles, test.operator = 2000, "not named"
    assert FatigueTest.objects.bulk_update([test], ["cycles"]) == 1
    assert FatigueTest.objects.values_list("cycles", "operator", "version").get() == (2000, "", 2)
    with pytest.raises(ValidationError, match="Somebody changed"):
        FatigueTest.objects.bulk_update([stale], ["cycles"])


def test_a_set_that_is_refused_halfway_changes_nothing():
    lot = make_lot()
    kept, signed = bare_batch(lot=lot), bare_batch()
    signed.sign_off()
    with pytest.raises(ValidationError, match="signed off"):
        lot.batch_set.set([signed])
    assert list(lot.batch_set.all()) == [kept]


def test_a_number_sign_and_its_letters_name_one_machine():
    bare_batch(machine="Rig №1")
    bare_batch(machine="rig  No1")
    assert Machine.objects.get().batches().count() == 2


def test_records_lists_every_kind_after_those_that_it_points_to():
    assert set(RECORDS) == {model for model in apps.get_models() if issubclass(model, Record)}
    for place, model in enumerate(RECORDS):
        targets = {field.related_model for field in model._meta.fields}
        assert targets.isdisjoint(RECORDS[place + 1 :]), model
