"""The bundled batches, sent to another Notchbook in a workbook."""

import pytest
from django.urls import reverse

from testdata.exchange import imports
from testdata.exchange.bundles import remove_bundle
from testdata.models import Batch, BatchSummary, FatigueTest, Source, TreatmentStep
from tests.exchange.support import staged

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


def test_a_filtered_batch_brings_its_reference(signed_in):
    batch = Batch.objects.get(code="A12")
    data = exported(signed_in("reader"), batch=batch.pk)
    codes = {"A12", batch.reference.code}
    empty_the_database()
    imports.commit(staged("workbook", data))
    assert set(Batch.objects.values_list("code", flat=True)) == codes
