"""Forms: adding, conflicts, deleting and restoring, files."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from testdata.models import Attachment, Batch, FatigueTest, Lot, StressMeasurement, Treatment
from tests.factories import make_batch, make_lot, make_measurement, make_test

pytestmark = pytest.mark.django_db


@pytest.fixture
def curator(signed_in):
    return signed_in("curator")


def test_a_technician_needs_only_a_name_to_start_a_batch(signed_in):
    form = {"code": "K1", "base_cycles": "3e6", "specimen_count": 3}
    signed_in("technician").post(reverse("batch-add"), form)
    batch = Batch.objects.get()
    assert (batch.source.kind, batch.base_cycles, batch.specimens.count()) == ("lab", 3e6, 3)


def test_a_repeated_name_is_refused_in_words(curator):
    for _ in range(2):
        response = curator.post(reverse("batch-add"), {"code": "K1"})
    assert "already has a batch of this name" in response.text


def test_a_twin_takes_the_conditions_but_not_the_results(curator):
    model = make_batch(reported_limit_mpa=100, machine="MUI")
    initial = curator.get(reverse("batch-add"), {"twin": model.pk}).context["form"].initial
    assert (initial["reference"], initial["lot"], initial["machine"]) == (
        model.pk,
        model.lot_id,
        "MUI",
    )
    assert "reported_limit_mpa" not in initial


def test_the_second_editor_keeps_what_they_typed(curator):
    lot = make_lot()
    url = reverse("lot-edit", args=[lot.pk])
    form = {"material": lot.material_id, "version": 1, "ultimate_mpa": "600"}
    curator.post(url, form | {"yield_mpa": "410"})
    response = curator.post(url, form | {"yield_mpa": "432,5"})
    assert Lot.objects.get().yield_mpa == 410
    assert response.context["differences"] == [("Yield strength, MPa", "410", "432.5")]
    assert 'value="432,5"' in response.text
    curator.post(url, response.context["form"].data.dict())
    assert Lot.objects.get().yield_mpa == 432.5


@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize(
    "profile",
    [
        {"depth_mm": [0, 0.125, 1.234], "stress_mpa": [-279.48953, -333.426, 1e-7]},
        {"depth_mm": [0, 1.125], "stress_mpa": [-200, -100], "uncertainty_mpa": [1.005, 0]},
        {"depth_mm": [0, 150, 400], "stress_mpa": [-1, -0.5, 0]},
    ],
)
def test_saving_an_untouched_form_changes_no_digit(curator, profile, language):
    curator.cookies["django_language"] = language
    measurement = make_measurement(
        make_batch(), profile=profile, reported_average_stress_mpa=-1.234
    )
    url = reverse("stressmeasurement-edit", args=[measurement.pk])
    shown = {field.name: field.value() for field in curator.get(url).context["form"]}
    curator.post(url, {name: value for name, value in shown.items() if value not in (None, False)})
    stored = StressMeasurement.objects.get()
    assert (stored.version, stored.profile, stored.reported_average_stress_mpa) == (
        2,
        profile,
        -1.234,
    )


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"bore_mm": "30"}, "leaves no wall"),
        ({"bore_mm": "nan"}, "nan"),
        ({"stated_kt": "2"}, "which loading"),
    ],
)
def test_bad_sizes_are_named(curator, values, message):
    form = {"notch": "none", "outer_diameter_mm": "25", **values}
    errors = curator.post(reverse("geometry-add"), form).context["form"].errors
    assert message in errors.as_text()


def test_a_treatment_is_edited_with_its_steps(curator):
    steps = {"steps-TOTAL_FORMS": 3, "steps-INITIAL_FORMS": 0}
    steps |= {"steps-0-process": "thread-rolling", "steps-2-process": "annealing"}
    curator.post(reverse("treatment-add"), {"name": "t", "steps-2-temperature_c": "550", **steps})
    treatment = Treatment.objects.get()
    first, second = treatment.steps.all()
    assert (second.position, second.temperature_c) == (2, 550)
    form = {"name": "t", "version": 1, "steps-TOTAL_FORMS": 2, "steps-INITIAL_FORMS": 2}
    for number, step in enumerate((first, second)):
        fields = {"id": step.pk, "version": 1, "process": step.process}
        form |= {f"steps-{number}-{name}": value for name, value in fields.items()}
    curator.post(reverse("treatment-edit", args=[treatment.pk]), form | {"steps-0-remove": "on"})
    assert list(treatment.steps.values_list("position", "process")) == [(1, "annealing")]


def test_a_paste_is_previewed_and_a_bad_one_named(curator):
    url = reverse("profile-preview")
    assert curator.post(url, {"profile": "0\t−310,5\n0,1\t0"}).context["points"] == [
        (0, -310.5),
        (0.1, 0),
    ]
    assert 'role="alert"' in curator.post(url, {"profile": "0\t1\n0.1\t2\n0.1\t3"}).text


def test_a_deleted_test_is_restored_from_its_history(curator):
    pk = make_test(make_batch()).pk
    history = curator.post(reverse("fatiguetest-delete", args=[pk]), {"version": 1}).url
    assert not FatigueTest.objects.exists()
    entry = curator.get(history).context["entries"][0].row.history_id
    curator.post(history, {"entry": entry})
    assert FatigueTest.objects.get().pk == pk


def test_a_record_in_use_is_not_deleted(curator):
    lot = make_batch().lot
    response = curator.post(reverse("lot-delete", args=[lot.pk]), {"version": 1})
    assert "batches: 1" in response.text


def test_signing_off_a_batch_that_has_changed_is_a_conflict(curator):
    batch = make_batch()
    batch.save()
    response = curator.post(reverse("batch-sign-off", args=[batch.pk]), {"version": 1})
    assert "has changed since you saw it" in response.text
    assert Batch.objects.get().signed_off_at is None


def test_a_test_is_excluded_only_with_a_reason(curator):
    url = reverse("fatiguetest-exclude", args=[make_test(make_batch()).pk])
    assert curator.post(url, {"version": 1}).context["form"].has_error("reason")
    curator.post(url, {"version": 1, "reason": "a scratch"})
    assert FatigueTest.objects.get().left_out_because == "excluded: a scratch"
    curator.post(url.replace("exclude", "include"), {"version": 2})
    assert FatigueTest.objects.get().left_out_because == ""


def test_a_re_test_shows_the_run_before_it(curator):
    first = make_test(make_batch(), 187.5, 3e6, "runout")
    assert "187.5" in curator.get(reverse("fatiguetest-add"), {"specimen": first.specimen_id}).text


def test_the_history_names_sign_off_reopening_and_approval(curator):
    batch = make_batch()
    batch.sign_off(), batch.reopen("one more test"), batch.save()
    batch.lot.approve(), batch.lot.save()

    def events(name, pk):
        return [entry.verb for entry in curator.get(reverse(name, args=[pk])).context["entries"]]

    assert events("batch-history", batch.pk) == ["changed", "reopened", "signed off", "added"]
    assert events("lot-history", batch.lot_id) == ["changed", "approved", "added"]


def test_a_correction_gets_the_questions_of_the_bench(curator):
    test = make_test(make_batch())
    url = reverse("fatiguetest-edit", args=[test.pk])
    form = {"specimen": test.specimen_id, "run": 1, "version": 1, "outcome": "fracture"}
    question = curator.post(url, form | {"stress_amplitude_mpa": 200, "cycles": "3e6"})
    assert "at or after the run-out limit" in question.text
    assert FatigueTest.objects.get().cycles == 1e5
    curator.post(url, {field.name: field.value() or "" for field in question.context["form"]})
    assert FatigueTest.objects.get().cycles == 3e6


def test_a_second_name_for_a_grade_and_an_unlikely_strength_are_asked_about(curator):
    steel = make_lot().material
    steel.aliases = "сталь 45"
    steel.save()
    assert "already goes by" in curator.post(reverse("material-add"), {"grade": "Сталь 45"}).text
    lot = {"material": steel.pk, "yield_mpa": 360, "ultimate_mpa": 6100}
    assert "more than five times" in curator.post(reverse("lot-add"), lot).text


def test_next_never_leads_off_the_site(curator):
    response = curator.post(reverse("material-add") + "?next=//example.org/", {"grade": "x"})
    assert response.url.startswith("/materials/")


@pytest.mark.parametrize(
    ("name", "content", "kind", "disposition"),
    [
        ("излом.png", b"\x89PNG\r\n\x1a\n...", "image/png", "inline"),
        ("photo.png", b"<script>alert(1)</script>", "application/octet-stream", "attachment"),
        ("a;b.svg", b"<svg onload='x'/>", "application/octet-stream", "attachment"),
    ],
)
def test_a_file_is_never_active_content(curator, name, content, kind, disposition):
    url = reverse("attach", args=["lot", make_lot().pk])
    curator.post(url, {"file": SimpleUploadedFile(name, content)})
    attachment = Attachment.objects.get()
    response = curator.get(reverse("attachment-download", args=[attachment.pk]))
    assert (attachment.name, response.getvalue(), response["Content-Type"]) == (name, content, kind)
    assert response["Content-Disposition"].startswith(disposition)
    assert "sandbox" in response["Content-Security-Policy"]


def test_a_file_over_the_limit_is_refused(curator, monkeypatch):
    monkeypatch.setattr("testdata.models.files.MAX_FILE_BYTES", 10)
    url = reverse("attach", args=["lot", make_lot().pk])
    assert (
        "larger than 50 MB" in curator.post(url, {"file": SimpleUploadedFile("a", b"x" * 11)}).text
    )
    assert not Attachment.objects.exists()


def test_a_form_that_would_be_refused_says_so_first(curator):
    batch = make_batch()
    make_batch(reference=batch)
    delete, edit = (reverse(f"batch-{page}", args=[batch.pk]) for page in ("delete", "edit"))
    assert "<fieldset disabled>" in curator.get(delete).text
    assert "<fieldset disabled>" not in curator.get(edit).text
    batch.sign_off()
    assert "<fieldset disabled>" in curator.get(edit).text
    assert "<fieldset disabled>" not in curator.get(reverse("batch-reopen", args=[batch.pk])).text
