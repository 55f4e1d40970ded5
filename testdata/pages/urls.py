"""The addresses of the analyses. A package with records lists its own."""

from django.urls import include, path

from testdata.pages.explore.views import Explore
from testdata.pages.hardening import choice, predict, scatter
from testdata.pages.notch.views import Factors
from testdata.pages.service.views import ServiceLifePage
from testdata.pages.sn.archive import ArchiveScatter
from testdata.pages.sn.batch import Fatigue, StoreMethods
from testdata.pages.strain import life, lot

urlpatterns = [
    path("", include("testdata.pages.site.urls")),
    path("", include("testdata.pages.catalogue.urls")),
    path("", include("testdata.pages.batch.urls")),
    path("", include("testdata.pages.residual.urls")),
    path("", include("testdata.pages.projects.urls")),
    path("", include("testdata.pages.rigs.urls")),
    path("", include("testdata.pages.imports.urls")),
    path("", include("testdata.pages.reports.urls")),
    path("batches/<key:pk>/fatigue/", Fatigue.as_view(), name="batch-fatigue"),
    path("batches/<key:pk>/methods/", StoreMethods.as_view(), name="batch-methods"),
    path("batches/scatter/", ArchiveScatter.as_view(), name="archive-scatter"),
    path("factors/", Factors.as_view(), name="factors"),
    path("notch-life/", life.NotchLifePage.as_view(), name="notch-life"),
    path("lots/<key:pk>/strain-life/", lot.StrainLifePage.as_view(), name="lot-strain-life"),
    path("lots/<key:pk>/adopt/", lot.Adopt.as_view(), name="lot-adopt"),
    path("predict/", predict.Predict.as_view(), name="predict"),
    path("service-life/", ServiceLifePage.as_view(), name="service-life"),
    path("scatter/", scatter.ScatterPage.as_view(), name="scatter"),
    path("choose-treatment/", choice.ChooseTreatment.as_view(), name="choose-treatment"),
    path("explore/", Explore.as_view(), name="explore"),
]
