"""The bench's table of tests, newest first and in the batch's own terms."""

from collections.abc import Iterator
from typing import Any, Self

from django.core.paginator import Paginator

from testdata.analyses.numbers import exact, mpa
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.terms import label_of
from testdata.models import FatigueTest
from testdata.models.stating import AMPLITUDE

PER_PAGE = 30


class BenchTable:
    def __init__(self, results: BatchResults, page: int | str | None) -> None:
        self.page = Paginator(results.tests[::-1], PER_PAGE).get_page(page)
        names = dict.fromkeys(["strain_amplitude", results.batch.stated_field, AMPLITUDE])
        self.loads = [name for name in names if any(getattr(test, name) for test in self.page)]

    @classmethod
    def around(cls, results: BatchResults, test: FatigueTest) -> Self:
        """The page that holds this test."""
        newer = sum(each.pk > test.pk for each in results.tests)
        return cls(results, newer // PER_PAGE + 1)

    def headings(self) -> list[str]:
        return list(map(label_of, self.loads))

    def rows(self) -> Iterator[tuple[FatigueTest, list[Any]]]:
        """Each test with its loads, as pairs of a heading and a number."""
        headings = self.headings()
        for test in self.page:
            yield test, list(zip(headings, (_load(test, name) for name in self.loads), strict=True))


def _load(test: FatigueTest, name: str) -> str:
    """As it was entered, or to 0.1 MPa if it is derived."""
    if name == AMPLITUDE and test.stated_field != AMPLITUDE:
        return mpa(test.stress_amplitude_mpa)
    return exact(getattr(test, name))
