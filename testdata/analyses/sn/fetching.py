"""The tests of many batches in one query, in the order of testing, each with its batch's key."""

from collections.abc import Iterator
from dataclasses import dataclass, fields

from testdata.models import Batch, FatigueTest


@dataclass(frozen=True, slots=True)
class PlainTest:
    """The fields of a test that the summaries need. Reading any other field raises an error.

    Whole records are too slow to build during an import. To fetch another field, name it here.
    """

    batch: Batch
    specimen_id: int
    run: int
    stress_amplitude_mpa: float | None
    force_amplitude_n: float | None
    moment_amplitude_nm: float | None
    mean_stress_mpa: float | None
    cycles: float | None
    outcome: str
    failure_criterion: str
    fracture_origin: str
    crack_depth_mm: float | None
    exclusion_reason: str

    Outcome = FatigueTest.Outcome
    left_out_because = vars(FatigueTest)["left_out_because"]


AnyTest = FatigueTest | PlainTest


def batch_of(test: AnyTest) -> Batch:
    return test.batch if isinstance(test, PlainTest) else test.specimen.batch


def tests_of(batch: Batch) -> list[FatigueTest]:
    return [test for _pk, test in whole_tests({batch.pk: batch})]


def whole_tests(batches: dict[int, Batch]) -> Iterator[tuple[int, FatigueTest]]:
    tests = FatigueTest.objects.filter(specimen__batch__in=batches).select_related("specimen")
    for test in tests.order_by("pk"):
        test.specimen.batch = batches[test.specimen.batch_id]
        yield test.specimen.batch_id, test


def bare_tests(batches: dict[int, Batch]) -> Iterator[tuple[int, PlainTest]]:
    tests = FatigueTest.objects.filter(specimen__batch__in=batches)
    columns = [field.name for field in fields(PlainTest)[1:]]
    for pk, *values in tests.values_list("specimen__batch", *columns):
        yield pk, PlainTest(batches[pk], *values)
