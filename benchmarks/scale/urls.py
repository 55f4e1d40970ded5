"""The site, and beside it the peer: a stock Django admin list with the batch list's columns."""

from django.contrib import admin
from django.urls import path

from fatigue_site import urls
from testdata.models import Batch
from testdata.pages.generic.browsing import PER_PAGE
from testdata.pages.tables import BatchTable


class StockList(admin.ModelAdmin):
    list_display = (
        *("code", "lot__material", "geometry", "treatment", "loading", "summary__test_count"),
        *("summary__limit_mpa", "summary__gain_mpa", "summary__average_stress_mpa", "summary__psi"),
        *("source", "started_on"),
    )
    list_filter = ("lot__material", "treatment", "geometry__notch", "loading", "source")
    list_select_related = BatchTable.related
    list_per_page = PER_PAGE

    def lookup_allowed(self, *args: object, **kwargs: object) -> bool:
        return True


stock = admin.AdminSite(name="stock")
stock.register(Batch, StockList)
urlpatterns = [path("stock/", stock.urls), *urls.urlpatterns]
