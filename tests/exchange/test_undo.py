"""Undoing an import, and the rules of the import's own record."""

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.base import ContentFile

from testdata.exchange import imports
from testdata.exchange.bundles import load_bundle
from testdata.exchange.reading.base.choices import Choices
from testdata.exchange.storing.destination import Destination
from testdata.exchange.undo import undo
from testdata.models import Attachment, Batch, DataImport, FatigueTest, Lot, Source, Specimen
from testdata.models.access import acting_as
from testdata.models.history import restore
from tests.exchange.support import PUBLISHED, TESTS, census, imported, staged
from tests.factories import make_batch, make_measurement, make_test

pytestmark = pytest.mark.django_db


def test_undo_leaves_the_history_and_a_fresh_summary(users):
    batch = make_batch()
    before = census()
    run = imported("tests", TESTS, batch=batch.pk)
    with acting_as(users["technician"]):
        assert undo(run) == []
    assert census() == before
    assert Batch.objects.get().summary.test_count == 0
    entries = FatigueTest.history.filter(history_type="-", history_user=users["technician"])
    assert [entry.history_change_reason for entry in entries] == [
        "Undid the import of table.csv"
    ] * 3
    restore(Specimen.history.filter(label="a").first())
    assert restore(entries.order_by("id").first()).cycles == 1e5
    imported("tests", TESTS, name="the same file is welcome again")


def test_whole_batches_are_undone():
    undo(imported("batches", (PUBLISHED / "hardening.csv").read_bytes()))
    assert not any(census().values())


LATER_WORK = {
    "a test": make_test,
    "a re-test": lambda batch: make_test(batch, specimen=batch.specimens.get(label="b"), run=2),
    "a measurement": make_measurement,
    "a twin": lambda batch: make_batch(reference=batch, loading="", stress_ratio=None),
    "a file": lambda batch: Attachment.objects.create(
        record_type="fatiguetest",
        record_id=FatigueTest.objects.last().pk,
        file=ContentFile(b"x", "x"),
    ),
    "a sign-off": Batch.sign_off,
}


@pytest.mark.parametrize("work", LATER_WORK)
def test_later_work_stops_the_undo_whole(work):
    run = imported("tests", TESTS)
    LATER_WORK[work](Batch.objects.get())
    before = census()
    with pytest.raises(ValidationError, match=r"builds on|signed off"):
        undo(run, discard_edits=True)
    assert census() == before
    assert DataImport.objects.get().status == "committed"


def test_a_re_test_stops_the_undo_on_a_specimen_that_was_there_before():
    specimen = Specimen.objects.create(batch=make_batch(), label="b")
    run = imported("tests", TESTS, batch=specimen.batch_id)
    make_test(None, specimen=specimen, run=2)
    with pytest.raises(ValidationError, match="builds on"):
        undo(run)


def test_edits_go_only_when_that_is_confirmed():
    run = imported("tests", TESTS)
    FatigueTest.objects.first().save()
    with pytest.raises(ValidationError, match="edited since: 1"):
        undo(run)
    undo(run, discard_edits=True)
    assert not FatigueTest.objects.exists()


def test_what_only_a_curator_may_delete_waits_for_one(users):
    with acting_as(users["technician"]):
        run = imported("batches", "Batch,Material,Gain\na,steel 3,10")
        assert [type(each).__name__ for each in undo(run)] == ["Lot", "Material"]
        with pytest.raises(PermissionDenied):
            undo(run)
    with acting_as(users["curator"]):
        assert undo(run) == []
    assert {model for model, count in census().items() if count} == {Source}


def test_a_geometry_that_a_signed_off_batch_uses_stays():
    run = imported("batches", "Batch,Notch,Outer diameter\na,none,10")
    geometry = Batch.objects.get().geometry
    make_batch(geometry=geometry).sign_off()
    assert undo(run) == [geometry]


def test_a_committed_import_is_neither_deleted_nor_rewound():
    run = staged("tests", TESTS, name="first idea")
    imports.decide(run, Choices(), Destination(batch=make_batch().pk))
    imports.commit(run)
    with pytest.raises(ValidationError, match="Undo it first"):
        run.delete()
    with pytest.raises(ValidationError, match="finished import"):
        restore(run.history.earliest("history_id"))
    undo(run)
    committed = run.history.get(status="committed")
    assert restore(committed).status == "undone"
    DataImport.objects.get().delete()
    assert restore(committed).status == "undone"
    with pytest.raises(ValidationError, match="finished"):
        imports.commit(DataImport.objects.get())


def test_no_user_removes_the_shipped_data(users):
    load_bundle("published")
    run = DataImport.objects.get()
    with acting_as(users["admin"]):
        for change in (lambda: undo(run, True), run.delete, run.save):
            with pytest.raises(ValidationError, match="load_published --remove"):
                change()
    assert Lot.objects.count() == 9
