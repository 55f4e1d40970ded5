"""The scatter of each batch in the archive, for the page that shows them together."""

from dataclasses import dataclass

from django.db.models import Count

from testdata.analyses.sn.archive import Archive, SpecimenKind, teaching_summaries
from testdata.engineering.sn.archive import ANY_LAB, Expectation, ScatterRange
from testdata.models import Batch


@dataclass(frozen=True)
class Member:
    batch: Batch
    scatter: ScatterRange
    """By its own tests alone."""
    stands_out: bool


class ScatterSurvey:
    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        tables = dict(zip(archive.batch_ids, archive.tables, strict=True))
        others = dict(zip(tables, Expectation.each_left_out(archive.tables), strict=True))
        members = []
        for batch in archive.batches:
            table = tables[batch.pk]
            stands_out = others[batch.pk].is_exceeded_by(table)
            members.append(Member(batch, ANY_LAB.scatter_given(table), stands_out))
        self.members = sorted(members, key=lambda each: each.scatter.likeliest)

    @property
    def standing_out(self) -> list[Member]:
        return [each for each in self.members if each.stands_out]


def kinds_in_archive(project: int | None) -> dict[SpecimenKind, int]:
    """Each kind of which batches are signed off, with their number. The commonest comes first."""
    counted = teaching_summaries(project).values_list("scatter_kind").annotate(count=Count("pk"))
    rows = counted.order_by("-count", "scatter_kind")
    return {SpecimenKind.from_key(key): count for key, count in rows}
