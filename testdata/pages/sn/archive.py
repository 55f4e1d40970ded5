"""The page that shows how much the lab's specimens scatter."""

from django.http import Http404
from django.utils.functional import cached_property

from testdata.analyses.results import BatchResults
from testdata.analyses.sn.archive import Archive, SpecimenKind
from testdata.analyses.sn.survey import ScatterSurvey, kinds_in_archive
from testdata.charts.chart import Chart
from testdata.charts.sn.archive import archive_chart
from testdata.engineering.sn.planning import deviation_mpa
from testdata.models import Batch
from testdata.models.keys import parse_key
from testdata.pages.generic.base import Page


class ArchiveScatter(Page):
    """The URL names a `kind` of specimens, or the `batch` whose like batches are wanted."""

    template_name = "sn/archive.html"

    @cached_property
    def subject(self) -> BatchResults | None:
        key = parse_key(self.request.GET.get("batch"))
        if key is None:
            return None
        found = BatchResults.of_many(Batch.objects.filter(pk=key))
        if not found:
            raise Http404
        return found[0]

    @cached_property
    def project(self) -> int | None:
        """A confidential batch also learns from the others of its project."""
        return self.subject.batch.confined_to if self.subject else None

    @cached_property
    def kinds(self) -> dict[SpecimenKind, int]:
        return kinds_in_archive(self.project)

    @cached_property
    def kind(self) -> SpecimenKind | None:
        for kind in self.kinds:
            if kind.key == self.request.GET.get("kind"):
                return kind
        if self.subject:
            return SpecimenKind.of(self.subject)
        return next(iter(self.kinds), None)

    @cached_property
    def survey(self) -> ScatterSurvey | None:
        if self.kind is None or self.kind not in self.kinds:
            return None
        return ScatterSurvey(Archive.of_kind(self.kind, self.project))

    def signed_count(self) -> int:
        return self.kinds[self.kind] if self.kind else 0

    def deviation_pct(self) -> float:
        assert self.survey
        return deviation_mpa(100, self.survey.archive.expectation.scatter.likeliest)

    def chart(self) -> Chart | None:
        return archive_chart(self.survey) if self.survey else None
