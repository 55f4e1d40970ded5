"""Reading the tests of one batch or of many in a single query, in the order of testing."""

from collections import defaultdict

from testdata.models import Batch, FatigueTest


def tests_of(batch: Batch) -> list[FatigueTest]:
    return tests_by_batch({batch.pk: batch})[batch.pk]


def tests_by_batch(batches: dict[int, Batch]) -> dict[int, list[FatigueTest]]:
    """The tests of these batches, by the batch's id.

    Each test leads to the very batch object that was given, so `test.specimen.batch` makes no
    query and sees what the caller has changed in it.
    """
    tests = FatigueTest.objects.filter(specimen__batch__in=batches).select_related("specimen")
    found: dict[int, list[FatigueTest]] = defaultdict(list)
    for test in tests.order_by("pk"):
        batch = batches[test.specimen.batch_id]
        test.specimen.batch = batch
        found[batch.pk].append(test)
    return found
