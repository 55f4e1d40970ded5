"""A workbook of batches, as another Notchbook takes it in."""

import pytest
from django.urls import reverse

from testdata.exchange import imports
from testdata.exchange.bundles import remove_bundle
from testdata.models import Batch, BatchSummary, FatigueTest, Source, TreatmentStep
from tests.exchange.support import staged
from tests.factories import make_batch, make_extra_field

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("examples")]
RESULTS = ("limit_mpa", "gain_mpa", "average_stress_mpa", "psi", "kt", "test_count", "synthetic")


def exported(client, **filters):
    return b"".join(client.get(reverse("batch-list"), {"export": "workbook", **filters}))


def contents():
    return {
        "results": {
            row[:2]: row[2:]
            for row in BatchSummary.objects.values_list(
                "batch__source__code", "batch__code", *RESULTS
            )
        },
        "credits": list(Source.objects.values_list("code", "kind", "title", "authors", "year")),
        "steps": sorted(
            TreatmentStep.objects.values_list("treatment__name", "process", "force_kn"), key=str
        ),
        "lives": sorted(FatigueTest.objects.values_list("specimen__label", "cycles"), key=str),
    }


def empty_the_database():
    for name in ("examples", "published"):
        remove_bundle(name)
    assert not Batch.objects.exists()


@pytest.mark.parametrize("language", ["en", "ru"])
def test_the_bundled_batches_come_back_with_their_results(signed_in, language):
    client = signed_in("curator")
    client.cookies["django_language"] = language
    before, data = contents(), exported(client)
    empty_the_database()
    run = staged("workbook", data)
    assert (
        "will be added"
        in signed_in("curator").get(reverse("dataimport-preview", args=[run.pk])).text.lower()
    )
    assert not Batch.objects.exists()
    imports.commit(run)
    after = contents()
    for name, results in before.pop("results").items():
        assert after["results"][name] == pytest.approx(results), name
    assert {key: after[key] for key in before} == before


def test_a_filtered_batch_brings_its_reference_and_a_clash_stores_nothing(signed_in):
    batch = Batch.objects.get(code="A12")
    data = exported(signed_in("reader"), batch=batch.pk)
    problems = imports.preview(staged("workbook", data)).parsed.problems
    assert "already has a batch" in str(problems[0])
    codes = {"A12", batch.reference.code}
    empty_the_database()
    imports.commit(staged("workbook", data))
    assert set(Batch.objects.values_list("code", flat=True)) == codes


def test_another_file_is_named_as_such():
    (problem,) = imports.preview(staged("workbook", "a;b\n1;2")).parsed.problems
    assert "no workbook of batches" in str(problem)


def test_the_values_of_an_unknown_extra_field_become_notes(signed_in):
    field, batch = make_extra_field("batch", name="Customer order"), make_batch(code="ordered")
    batch.extra = {field.key: "007"}
    batch.save()
    data = exported(signed_in("reader"), batch=batch.pk)
    batch.delete(), field.delete()
    run = staged("workbook", data)
    assert "Customer order" in " ".join(imports.preview(run).parsed.warnings)
    imports.commit(run)
    assert Batch.objects.get(code="ordered").notes.startswith("Customer order")
