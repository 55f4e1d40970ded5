"""The API's addresses. A new resource is one more `router.register`."""

from django.urls import include, path
from django.views.generic import TemplateView
from rest_framework.routers import DefaultRouter

from testdata.api import batches, calculating, docs, floor, imports, properties, records, users

router = DefaultRouter()
router.include_format_suffixes = False
router.register("sources", records.Sources)
router.register("extra-fields", records.ExtraFields)
router.register("materials", records.Materials)
router.register("specifications", properties.Specifications)
router.register("lots", properties.Lots)
router.register("property-results", properties.PropertyResults)
router.register("geometries", records.Geometries)
router.register("treatments", records.Treatments)
router.register("treatment-steps", records.TreatmentSteps)
router.register("machines", floor.Machines)
router.register("batches", batches.Batches)
router.register("specimens", records.Specimens)
router.register("tests", records.FatigueTests)
router.register("started-tests", floor.StartedTests)
router.register("measurements", records.Measurements)
router.register("depth-profiles", records.DepthProfiles)
router.register("reported-values", records.ReportedValues)
router.register("requirements", records.Requirements)
router.register("attachments", records.Attachments)
router.register("saved-reports", records.SavedReports)
router.register("imports", imports.Imports)
router.register("users", users.Users)

app_name = "api"
urlpatterns = [
    *router.urls,
    path("calculations/", include(calculating.urlpatterns)),
    path("psi-scatter/", batches.PsiScatterView.as_view(), name="psi-scatter"),
    path("schema/", docs.SchemaView.as_view(), name="schema"),
    path("docs/", TemplateView.as_view(template_name="api/docs.html"), name="docs"),
    path("<path:address>", docs.UnknownAddress.as_view()),
]
