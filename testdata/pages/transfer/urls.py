"""The URLs of this package."""

from testdata.models import DataImport
from testdata.pages.generic.reading import RecordDetail
from testdata.pages.generic.routes import record_routes

urlpatterns = record_routes("imports", DataImport, detail=RecordDetail)
