"""The URLs of this package."""

from testdata import models
from testdata.pages import tables
from testdata.pages.catalogue import extra_fields, forms, requirements, views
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
    *record_routes(
        "requirements",
        models.Requirement,
        form=requirements.RequirementForm,
        table=requirements.RequirementTable,
        add=requirements.RequirementAdd,
    ),
]
