"""Machines are records, while batches go on naming them as text."""

from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from testdata.exchange.undo import undo
from testdata.models import Batch, Machine, Specimen, StartedTest
from tests.exchange.support import imported
from tests.factories import make_batch, make_source, make_test

pytestmark = pytest.mark.django_db


def test_a_new_name_adds_a_machine_and_each_batch_keeps_its_spelling():
    spellings = ["МУИ 6000", "муи  6000", "Rig 2", "", " "]
    for name in spellings:
        make_batch(machine=name)
    assert [batch.machine for batch in Batch.objects.order_by("pk")] == spellings
    found = {str(machine): machine.batches().count() for machine in Machine.objects.all()}
    assert found == {"МУИ 6000": 2, "Rig 2": 1}


def test_a_machine_that_is_named_as_a_papers_is_still_the_labs_own():
    make_batch(machine="UMM-01", source=make_source(kind="published"))
    assert not Machine.objects.exists()
    ours = make_batch(machine="umm-01")
    machine = Machine.objects.get()
    assert (machine.in_service, list(machine.batches())) == (True, [ours])


def test_a_record_that_an_earlier_release_made_for_a_paper_becomes_the_labs():
    make_batch(machine="UMM-01", source=make_source(kind="published"))
    Machine.objects.create(name="UMM-01", in_service=False)
    Machine.objects.create(name="Retired", in_service=False)
    make_batch(machine="UMM-01"), make_batch(machine="Retired")
    assert [str(each) for each in Machine.objects.filter(in_service=True)] == ["UMM-01"]


def test_a_test_keeps_the_machine_of_its_start_by_whichever_route_it_is_finished():
    batch = make_batch(machine="Rig 1")
    specimen = Specimen.objects.create(batch=batch, label="1")
    StartedTest.objects.create(specimen=specimen, stress_amplitude_mpa=200, machine="Rig 2")
    assert make_test(batch, specimen=specimen).ran_on == "Rig 2"
    assert make_test(batch).ran_on == "Rig 1"
    make_test(batch, machine="Rig 3")
    assert list(Machine.named("Rig 3").batches()) == [batch]


def test_renaming_and_merging_leave_signed_batches_as_they_are():
    for name in ("MUI", "МУИ"):
        make_batch(machine=name).sign_off()
    before = list(Batch.objects.values())
    machine = Machine.named("MUI")
    machine.name = "MUI-6000"
    machine.save()
    machine.merge(Machine.named("МУИ"))
    assert Machine.objects.get().names == ["MUI-6000", "MUI", "МУИ"]
    assert Machine.named("муи").batches().count() == 2
    assert list(Batch.objects.values()) == before


@pytest.mark.parametrize("fields", [{"name": "rig  1"}, {"name": "B", "aliases": "C\nOLD"}])
def test_a_name_belongs_to_one_machine(fields):
    Machine.objects.create(name="Rig 1", aliases="old")
    with pytest.raises(ValidationError, match="Rig 1 has this name") as refusal:
        Machine.objects.create(**fields)
    assert list(refusal.value.message_dict) == [list(fields)[-1]]


def test_a_machine_in_use_is_not_deleted():
    batch = make_batch(machine="Rig 1")
    with pytest.raises(ValidationError, match="out of service instead"):
        Machine.objects.get().delete()
    batch.delete()
    Machine.objects.get().delete()


def test_undoing_an_import_takes_its_machines_unless_others_name_them():
    run = imported("batches", "Batch;Machine;Limit\na;MUI;100\nb;UMM;120")
    make_batch(machine="umm")
    undo(run)
    assert [str(each) for each in Machine.objects.all()] == ["UMM"]


@pytest.mark.parametrize(("days_left", "lapsed"), [(0, False), (-1, True)])
def test_the_calibration_holds_through_its_last_day(days_left, lapsed, signed_in):
    due = timezone.localdate() + timedelta(days_left)
    machine = Machine.objects.create(name="Rig 1", calibration_due_on=due)
    client = signed_in("reader")
    assert ("valid only until" in client.get(machine.get_absolute_url()).text) == lapsed
    assert ("calibration overdue" in client.get("/machines/").text) == lapsed
    assert client.get(f"/api/v1/machines/{machine.pk}/").json()["calibration_lapsed"] == lapsed
