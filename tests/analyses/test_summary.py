"""After any sequence of edits, each stored summary equals a fresh computation."""

from contextlib import suppress

import pytest
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import ProtectedError
from django.forms import model_to_dict
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from testdata.analyses.results import BatchResults
from testdata.analyses.summary import rebuild, summarise
from testdata.models import (
    Batch,
    BatchSummary,
    FatigueTest,
    Geometry,
    Lot,
    Material,
    Source,
    Specimen,
    StressMeasurement,
)
from testdata.models.history import restore
from tests.factories import make_batch, make_measurement, make_test, make_twin

pytestmark = pytest.mark.django_db

CHANGES = [
    (Batch, "reported_limit_mpa", [None, 100, 160]),
    (Batch, "reference", Batch),
    (Batch, "lot", Lot),
    (Batch, "geometry", Geometry),
    (Batch, "limit_method", ["", "reported", "likelihood"]),
    (Batch, "base_cycles", [5e4, 3e6]),
    (Batch, "notch_made", ["before", "after"]),
    (Geometry, "notch_radius_mm", [0.3, 0.5]),
    (Geometry, "bore_mm", [0, 15]),
    (Lot, "poisson_ratio", [None, 0.25]),
    (Lot, "material", Material),
    (Lot, "source", Source),
    (Source, "kind", ["lab", "synthetic"]),
    (Specimen, "batch", Batch),
    (FatigueTest, "outcome", ["fracture", "runout", "invalid"]),
    (FatigueTest, "stress_amplitude_mpa", [95, 105, 150]),
    (FatigueTest, "mean_stress_mpa", [None, 0, 80]),
    (FatigueTest, "cycles", [1e4, 3e6, 5e6]),
    (FatigueTest, "crack_depth_mm", [None, 0.4]),
    (FatigueTest, "exclusion_reason", ["", "a scratch"]),
    (StressMeasurement, "preferred", [True, False]),
    (StressMeasurement, "place", ["root", "smooth"]),
    (StressMeasurement, "batch", Batch),
    (StressMeasurement, "source", Source),
]


def pick(data, options):
    options = list(options if isinstance(options, list) else options.objects.order_by("pk"))
    return options[data.draw(st.integers(0, 99)) % len(options)] if options else None


def edit(data):
    model, field, values = data.draw(st.sampled_from(CHANGES))
    kind = data.draw(st.sampled_from(["set"] * 6 + ["delete", "restore", "add", "approve"]))
    record = pick(data, model)
    if kind == "restore":
        restore(pick(data, list(model.history.order_by("history_id"))))
    elif kind == "add" and (batch := pick(data, Batch)):
        make_test(batch, 100, 3e6, "runout")
    elif kind == "approve" and (lot := pick(data, Lot)):
        lot.approve()
    elif kind == "delete" and record:
        record.delete()
    elif record:
        setattr(record, field, pick(data, values))
        record.save()


def assert_fresh():
    fresh = [summarise(each) for each in BatchResults.of_many(Batch.objects.order_by("pk"))]
    stored = BatchSummary.objects.order_by("pk")
    assert [model_to_dict(each) for each in stored] == [model_to_dict(each) for each in fresh]


@pytest.fixture
def campaign():
    reference = make_batch()
    for stress, outcome in [(100, "runout"), (105, "fracture"), (100, "fracture"), (95, "runout")]:
        make_test(reference, stress, 3e6 if outcome == "runout" else 1e5, outcome)
    twin = make_twin(reference, reported_limit_mpa=140)
    make_measurement(twin)
    make_measurement(twin, place="smooth", profile={"depth_mm": [0, 0.6], "stress_mpa": [-300, 0]})
    make_batch()
    assert Batch.objects.get(pk=twin.pk).summary.psi == pytest.approx(0.4)


@pytest.mark.usefixtures("campaign")
@settings(
    derandomize=True,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
@given(st.data())
def test_the_summary_never_goes_stale(data):
    with transaction.atomic():
        for _ in range(data.draw(st.integers(4, 12))):
            with suppress(ValidationError, ProtectedError):
                edit(data)
            assert_fresh()
        transaction.set_rollback(True)


@pytest.mark.usefixtures("campaign")
def test_an_upgrade_rebuilds_the_summaries():
    BatchSummary.objects.update(program_version="0.1", psi=9)
    assert rebuild() == 3
    assert_fresh()
    assert rebuild() == 0
