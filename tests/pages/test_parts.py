"""A record is deleted, restored and traced together with its parts."""

import ast
from pathlib import Path

import pytest
from django.core.files.base import ContentFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import translation

import testdata
from testdata.models import (
    RECORDS,
    Attachment,
    Batch,
    FatigueTest,
    SavedReport,
    Specimen,
    StartedTest,
    Treatment,
    TreatmentStep,
    history,
    parts,
    reasons,
)
from tests import factories as make
from tests.exchange.support import imported
from tests.pages.support import words

pytestmark = pytest.mark.django_db


@pytest.fixture
def curator(signed_in):
    return signed_in("curator")


def page(record, name):
    return reverse(f"{record._meta.model_name}-{name}", args=[record.pk])


def confirm_deletion(client, record, opened=None):
    form = (opened or client.get(page(record, "delete"))).context["form"]
    return client.post(page(record, "delete"), {each.name: each.value() for each in form})


def press_restore(client, record, **options):
    last = client.get(page(record, "history")).context["last"]
    return client.post(page(record, "history"), {"entry": last.row.history_id, **options})


def contents():
    changing = ("version", "created_at", "updated_at")
    return {
        (model, row["id"]): {name: value for name, value in row.items() if name not in changing}
        for model in RECORDS
        for row in model.objects.values()
    }


def smooth_batch(**fields):
    return make.make_batch(geometry=make.make_geometry(notch="none"), **fields)


def test_a_batch_goes_and_returns_with_every_kind_of_part(curator):
    batch = make.one_of_each()["batches"]
    SavedReport.objects.all().delete()
    specimen = Specimen.objects.create(batch=batch, label="twice")
    for run in (1, 2):
        start = StartedTest.objects.create(specimen=specimen, run=run, stress_amplitude_mpa=100)
        test = start.as_test(cycles=3e6, outcome="runout")
        test.save()
    Attachment.objects.create(
        record_type="fatiguetest", record_id=test.pk, file=ContentFile(b"x", "fracture.png")
    )
    before = contents()

    assert "fatigue tests: 3" in words(curator.get(page(batch, "delete")))
    assert confirm_deletion(curator, batch).status_code == 302
    for model in [model for model in RECORDS if model.batch_path] + [Attachment]:
        assert not model.objects.exists(), model
    deleted = curator.get(reverse("history"), {"deleted": "on"})
    assert [entry.name for entry in deleted.context["entries"]] == [batch.code, "Report"]
    assert "fatigue tests: 3" in words(deleted)
    tests = curator.get(reverse("history"), {"deleted": "on", "kind": "fatiguetest"})
    assert f"{batch.code} · twice (2)" in words(tests)

    press_restore(curator, batch)
    assert contents() == before
    assert Batch.objects.get().summary.test_count == 3
    assert list(Specimen.objects.search("twice")) == [specimen]
    deleted = curator.get(reverse("history"), {"deleted": "on"})
    assert [entry.name for entry in deleted.context["entries"]] == ["Report"]


def test_a_treatment_goes_and_returns_with_its_steps(curator):
    treatment = make.make_treatment()
    for position in (1, 2):
        TreatmentStep.objects.create(treatment=treatment, position=position, process="nitriding")
    before = contents()
    confirm_deletion(curator, treatment)
    assert not Treatment.objects.exists()
    press_restore(curator, treatment)
    assert contents() == before


def test_a_treatment_in_use_keeps_its_steps(curator):
    treatment = make.make_treatment()
    TreatmentStep.objects.create(treatment=treatment, process="nitriding")
    smooth_batch(treatment=treatment)
    assert "batches: 1" in confirm_deletion(curator, treatment).text
    assert treatment.steps.count() == 1


def test_a_part_that_was_added_after_the_page_was_opened_stops_the_deletion(curator):
    batch = smooth_batch()
    make.make_test(batch)
    opened = curator.get(page(batch, "delete"))
    make.make_test(batch)
    refused = confirm_deletion(curator, batch, opened)
    assert "its parts have changed" in refused.text
    assert "fatigue tests: 2" in refused.text
    assert confirm_deletion(curator, batch, refused).status_code == 302


@pytest.mark.parametrize(("options", "count"), [({}, 1), ({"earlier_parts": "on"}, 2)])
def test_a_part_that_was_deleted_earlier_returns_only_on_request(curator, options, count):
    batch = smooth_batch()
    make.make_test(batch)
    make.make_test(batch).delete()
    confirm_deletion(curator, batch)
    assert "deleted before it (fatigue tests: 1)" in words(curator.get(page(batch, "history")))
    press_restore(curator, batch, **options)
    assert FatigueTest.objects.count() == count


def test_restored_tests_follow_a_diameter_that_was_corrected_meanwhile(curator):
    batch = smooth_batch(loading="axial")
    make.make_test(batch, None, force_amplitude_n=10_000)
    confirm_deletion(curator, batch)
    batch.geometry.outer_diameter_mm = 10
    batch.geometry.save()
    press_restore(curator, batch)
    assert FatigueTest.objects.get().stress_amplitude_mpa == pytest.approx(127.324, abs=0.001)


def test_the_api_deletes_parts_only_on_request_and_never_signed_ones(curator):
    batch = smooth_batch()
    make.make_test(batch)
    address = reverse("api:batch-detail", args=[batch.pk])
    assert curator.delete(address).status_code == 409
    batch.sign_off()
    assert curator.delete(f"{address}?with_parts=true").status_code == 409
    batch.reopen("A duplicate")
    assert curator.delete(f"{address}?with_parts=true").status_code == 204
    entry = curator.get(f"{address}history/").json()["results"][0]["id"]
    restored = curator.post(f"{address}restore/", {"entry": entry}, "application/json")
    assert restored.json()["summary"]["test_count"] == 1


def test_a_batchs_history_shows_what_changed_in_all_that_a_sign_off_locks(curator):
    batch = smooth_batch()
    test, doomed = make.make_test(batch, cycles=1234), make.make_test(batch)
    measurement = make.make_measurement(batch)
    batch.sign_off()
    batch.reopen("A wrong life")
    test.cycles = 4321
    test.save()
    doomed.delete()
    measurement.profile = {"depth_mm": [0, 1, 2], "stress_mpa": [-333, -90, 0]}
    measurement.save()
    batch.geometry.outer_diameter_mm = 24.5
    batch.geometry.save()
    make.make_test(smooth_batch(), operator="of another batch")

    response = curator.get(page(batch, "history"))
    events = [(str(entry.kind), entry.verb) for entry in response.context["entries"]]
    assert events[:6] == [
        ("geometry", "changed"),
        ("stress measurement", "changed"),
        ("fatigue test", "deleted"),
        ("fatigue test", "changed"),
        ("batch", "reopened"),
        ("batch", "signed off"),
    ]
    text = words(response).replace("\u202f", "").replace("\xa0", "")
    assert "Cycles 1234 4321" in text
    assert "3 points" in text
    assert "of another batch" not in text
    assert not any(raw in text for raw in ("{", "_mpa", "depth_mm"))


def test_a_corrected_diameter_takes_no_query_for_each_test_and_is_one_line(curator):
    queries = []
    for count in (3, 30):
        batch = smooth_batch(loading="bending", stated_as="moment")
        table = "Moment amplitude, N·m;Cycles;Outcome\n" + "".join(
            f"{100 + row};{10_000 + row};fracture\n" for row in range(count)
        )
        imported("tests", table.encode(), batch=batch.pk)
        batch.geometry.outer_diameter_mm = 20
        with CaptureQueriesContext(connection) as captured:
            batch.geometry.save()
        queries.append(len(captured))
    assert queries[0] == queries[1]
    first = FatigueTest.objects.filter(specimen__batch=batch).first()
    assert first.stress_amplitude_mpa == pytest.approx(127.324, abs=0.001)  # 32 M / (π d³)
    assert [row.version for row in first.history.order_by("history_id")] == [1, 2]

    entries = curator.get(page(batch, "history")).context["entries"]
    [group] = [entry for entry in entries if entry.reason.startswith("Derived again")]
    assert group.count == 30
    each = curator.get(page(batch, "history"), {"kind": "fatiguetest", "with": group.row.pk})
    assert [entry.count for entry in each.context["entries"]] == [1] * 30


@pytest.mark.parametrize(
    ("writer", "reader", "expected"),
    [("ru", "en", "Restored version 1"), ("en", "ru", "Восстановлена версия 1")],
)
def test_the_programs_reasons_are_in_the_readers_language(curator, writer, reader, expected):
    lot = make.make_lot()
    lot.save(reason="Typed by a person")
    with translation.override(writer):
        history.restore(lot.history.earliest("history_id"))
    text = curator.get(page(lot, "history"), headers={"Accept-Language": reader}).text
    assert expected in text
    assert "Typed by a person" in text


def test_a_reason_names_its_kind_of_record_in_the_readers_language():
    stored = "Пересчитано: изменена запись «геометрия Ø20, гладкий»."
    assert (
        reasons.in_readers_language(stored) == "Derived again: geometry Ø20, гладкий was changed."
    )


def test_every_reason_that_the_program_gives_is_known():
    given = set()
    for path in Path(testdata.__file__).parent.rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_text("utf-8"))):
            is_write = isinstance(call, ast.Call) and getattr(call.func, "attr", "") in (
                "save",
                "_write",
                "delete",
                "reopen",
            )
            for node in ast.walk(call) if is_write else ():
                if getattr(getattr(node, "func", None), "id", "") in ("_", "gettext"):
                    given.add(node.args[0].value)
    assert "Restored version %d" in given
    assert given <= set(reasons.PROGRAMS_OWN)


def test_a_fingerprint_is_empty_without_parts():
    assert parts.fingerprint(make.make_lot()) == ""
