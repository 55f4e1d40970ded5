"""Pages of the catalogue's records."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.explore.properties import Property, batch_properties, lot_properties
from testdata.analyses.notch.concentration import every_kt
from testdata.analyses.properties.spread import Spread, spreads_of
from testdata.charts.explore.panels import Gallery, curve_gallery, profile_gallery
from testdata.engineering.geometry import Loading, Notch
from testdata.models import Batch, Material, Origin
from testdata.models.confinement import informing
from testdata.models.geometry import LOADINGS
from testdata.models.specs import fields_of
from testdata.pages import tables
from testdata.pages.catalogue import sheets
from testdata.pages.catalogue.properties import LotEvidence
from testdata.pages.catalogue.sketch import Sketch
from testdata.pages.catalogue.tables import SpecificationTable
from testdata.pages.generic.base import RecordPage
from testdata.pages.generic.browsing import RecordDetail
from testdata.pages.generic.columns import RecordTable
from testdata.pages.generic.editing import RecordAction, RecordMerge
from testdata.web.display import facts, step_facts


class UsedByBatches(RecordDetail):
    def pooled_batches(self) -> QuerySet[Batch]:
        """Those that its data sheet sums up. A confidential project's count only on its own."""
        return informing(self.record.batches(), self.record.confined_to)

    def related(self) -> dict[Any, RecordTable]:
        batches = self.record.batches().order_by(*Batch._meta.ordering or ())
        own = {"material", "geometry", "treatment"} & {self.model._meta.model_name}
        return {_("Batches that depend on it"): tables.BatchTable(batches, exclude=own)}


class MaterialDetail(UsedByBatches):
    template_name = "catalogue/material.html"

    def properties(self) -> list[Property]:
        return lot_properties(informing(self.record.lots.all(), None))

    def spreads(self) -> list[Spread]:
        return spreads_of(self.record.lots.all())

    def batch_properties(self) -> list[Property]:
        return batch_properties(self.pooled_batches())

    def range_tables(self) -> list[sheets.RangeTable]:
        batches = self.pooled_batches()
        return [*sheets.limits_table(batches), *sheets.gains_table(batches, "treatment")]

    def gallery(self) -> Gallery:
        return curve_gallery(self.pooled_batches(), sheets.MOST_CURVES)

    def related(self) -> dict[Any, RecordTable]:
        found: dict[Any, RecordTable] = {_("Lots"): tables.LotTable(self.record.lots.all())}
        specifications = self.record.specifications.all()
        if specifications.exists():
            found[_("Specifications")] = SpecificationTable(specifications, exclude=["material"])
        return found | super().related()


class Approve(RecordAction):
    action = "approve"
    method = "approve"
    message = _("Approved %s.")
    title = button = _("Approve")
    explanation = _("Confirm that you have checked these values against their source.")

    def facts(self) -> list[tuple[str, str]]:
        return facts(self.record, fields_of(self.model))


class Merge(RecordMerge):
    title = _("Merge a duplicate into this material")
    explanation = _(
        "The duplicate's lots, files and names move to this material, and the duplicate is "
        "deleted. The history keeps it."
    )

    def get_form(self, **kwargs: Any) -> Any:
        return super().get_form(initial=self.request.GET.dict(), **kwargs)

    def act(self, **values: Material) -> str:
        self.record.merge(values["duplicate"])
        return gettext("Merged %(duplicate)s into %(material)s") % {
            "duplicate": values["duplicate"],
            "material": self.record,
        }


class LotDetail(LotEvidence, UsedByBatches):
    template_name = "catalogue/lot.html"

    def facts(self) -> list[tuple[str, str]]:
        """Without its numbers, which are shown with their origins."""
        numbers = {evidence.label for evidence in self.evidence.values()}
        return [(label, text) for label, text in super().facts() if label not in numbers]


class GeometryDetail(UsedByBatches):
    template_name = "catalogue/geometry.html"

    def sketch(self) -> Sketch:
        return Sketch(self.record.shape)

    def kts(self) -> list[tuple[Any, list[Any]]]:
        """A row for each way to find Kt, with a column for each loading."""
        if self.record.notch == Notch.NONE:
            return []
        columns = [every_kt(self.record, loading) for loading in map(Loading, LOADINGS)]
        return [(Origin(way).label, [column[way] for column in columns]) for way in columns[0]]

    def kt_loadings(self) -> list[Any]:
        return list(LOADINGS.values())


class TreatmentDetail(UsedByBatches):
    template_name = "catalogue/treatment.html"

    def range_tables(self) -> list[sheets.RangeTable]:
        return list(sheets.gains_table(self.pooled_batches(), "material"))

    def batch_properties(self) -> list[Property]:
        return batch_properties(self.pooled_batches())

    def gallery(self) -> Gallery:
        return profile_gallery(self.pooled_batches(), sheets.MOST_CURVES)

    def steps(self) -> list[tuple[Any, list[tuple[str, str]]]]:
        return [(step, step_facts(step)) for step in self.record.steps.all()]


class StepDetail(RecordPage):
    """A step is shown on its treatment's page."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return redirect(self.record.treatment)
