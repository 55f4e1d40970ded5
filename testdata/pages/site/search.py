"""One search over every kind of record, and the search behind long lists in forms."""

from typing import Any

from django.db.models import prefetch_related_objects
from django.http import HttpRequest, HttpResponse, JsonResponse

from testdata.models import RECORDS, Batch, FatigueTest, Lot, Record, ReportedValue, Specimen
from testdata.pages.generic.base import Page, model_named
from testdata.web.inputs import MAX_OPTIONS, for_choosing, option_label

SHOWN = 8
MAX_QUERY = 200
KINDS: tuple[type[Record], ...] = (
    Batch,
    *(model for model in RECORDS if model not in (Batch, ReportedValue)),
)
_BATCH = ("source", "lot__material", "lot__source")
_READ = {
    Batch: (*_BATCH, "summary", "geometry", "treatment"),
    Lot: ("material", "source"),
    Specimen: [f"batch__{name}" for name in _BATCH],
    FatigueTest: [f"specimen__batch__{name}" for name in _BATCH],
}
"""The linked records that a result shows. They are prefetched, as joins slow the search."""


class Search(Page):
    template_name = "site/search.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        query = self.request.GET.get("q", "")[:MAX_QUERY].strip()
        groups = _results(query) if query else []
        return super().get_context_data(site_query=query, groups=groups)


def _results(query: str) -> list[dict[str, Any]]:
    """The newest matches of each kind of record that has any."""
    groups = []
    for model in KINDS:
        found = list(model.objects.search(query).order_by("-pk")[: SHOWN + 1])
        if not found:
            continue
        prefetch_related_objects(found, *_READ.get(model, ()))
        groups.append(
            {
                "title": model._meta.verbose_name_plural,
                "list": f"{model._meta.model_name}-list",
                "records": [(record, _context(record)) for record in found[:SHOWN]],
                "more": len(found) > SHOWN,
            }
        )
    return groups


def _context(record: Any) -> str:
    """A few words that tell this record from its namesakes."""
    owner = getattr(record, "specimen", record)
    names = ("batch", "lot", "geometry", "treatment", "title", "aliases", "condition")
    values = (getattr(owner, name, None) for name in names)
    return " · ".join(str(value) for value in values if value)


class Options(Page):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        found = for_choosing(model_named(kwargs["kind"])).search(
            request.GET.get("q", "")[:MAX_QUERY]
        )
        options = [
            {"id": record.pk, "label": option_label(record)} for record in found[:MAX_OPTIONS]
        ]
        return JsonResponse({"options": options})
