"""Paging whose cost does not grow with the table."""

from functools import cached_property
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import Exists, OuterRef, QuerySet

LOOK_AHEAD = 10_000
SUMMARY_KEY = "summary__batch_id"
"""Breaks ties in a sort on a batch's summary, as the summary's indexes do."""


class BoundedPaginator(Paginator):
    """Counts at most `LOOK_AHEAD` rows past the page asked for. `more` says that it stopped."""

    def __init__(self, queryset: QuerySet[Any], per_page: int, number: str) -> None:
        super().__init__(queryset, per_page)
        self.queryset = queryset
        self.number = max(int(number[:9]), 1) if number.isdecimal() else 1
        self.reach = (self.number - 1) * per_page + LOOK_AHEAD

    @cached_property
    def _found(self) -> int:
        return self.queryset.order_by().values("pk")[: self.reach + 1].count()

    @cached_property
    def count(self) -> int:
        return min(self._found, self.reach)

    @property
    def more(self) -> bool:
        return self._found > self.reach

    def page(self, number: int | str) -> Page:
        """Sorts only the keys, since whole rows with their joins are wide."""
        page = super().page(number)
        if self.count:
            walk = self.more and self.queryset.query.order_by
            rows = _along_its_order(self.queryset) if walk else self.queryset
            keys = rows.values_list("pk", flat=True)[page.start_index() - 1 : page.end_index()]
            page.object_list = self.queryset.filter(pk__in=list(keys))
        return page


def _along_its_order(queryset: QuerySet[Any]) -> QuerySet[Any]:
    """The same rows, found by walking the sort's index and testing each row in turn.

    When many rows match, that fills a page at once. Left alone, SQLite would sort them all.
    """
    order = queryset.query.order_by
    walked = queryset.model.objects.filter(Exists(queryset.filter(pk=OuterRef("pk"))))
    if SUMMARY_KEY in order:
        walked = walked.filter(summary__isnull=False)  # an inner join, which its index may lead
    return walked.order_by(*order)
