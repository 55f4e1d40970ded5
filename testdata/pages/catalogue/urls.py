"""The URLs of this package."""

from django.urls import path

from testdata import models
from testdata.pages import tables
from testdata.pages.catalogue import extra_fields, forms, properties, views
from testdata.pages.catalogue.result_forms import SpecificationForm
from testdata.pages.catalogue.tables import PropertyResultTable, SpecificationTable
from testdata.pages.generic.routes import record_routes

urlpatterns = [
    *extra_fields.urlpatterns,
    *record_routes(
        "materials",
        models.Material,
        forms.MaterialForm,
        table=tables.MaterialTable,
        detail=views.MaterialDetail,
        approve=views.Approve,
        merge=views.Merge,
    ),
    *record_routes(
        "lots",
        models.Lot,
        forms.LotForm,
        table=tables.LotTable,
        detail=views.LotDetail,
        approve=views.Approve,
        add_results=properties.AddResults,
        review=properties.Review,
        card=properties.Card,
    ),
    path("lots/agenda/", properties.Agenda.as_view(), name="lot-agenda"),
    *record_routes("property-results", models.PropertyResult, table=PropertyResultTable),
    *record_routes(
        "specifications",
        models.Specification,
        SpecificationForm,
        table=SpecificationTable,
        detail=properties.SpecificationDetail,
    ),
    *record_routes(
        "geometries",
        models.Geometry,
        forms.GeometryForm,
        table=tables.GeometryTable,
        detail=views.GeometryDetail,
    ),
    *record_routes(
        "treatments",
        models.Treatment,
        forms.TreatmentForm,
        table=tables.TreatmentTable,
        detail=views.TreatmentDetail,
    ),
    *record_routes("treatment-steps", models.TreatmentStep, None, detail=views.StepDetail),
    *record_routes("reported-values", models.ReportedValue, table=tables.ReportedValueTable),
]
