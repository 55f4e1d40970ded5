"""The side menu."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

MENU = {
    "": {"home": _("Home")},
    _("Analyse"): {
        "predict": _("Predict"),
        "choose-treatment": _("Choose a treatment"),
        "scatter": _("ψ scatter"),
        "factors": _("Concentration factors"),
        "notch-life": _("Notch life"),
        "service-life": _("Service life"),
    },
    _("Results"): {
        "project-list": _("Projects"),
        "batch-list": _("Batches"),
        "explore": _("Explore"),
        "fatiguetest-list": _("Fatigue tests"),
        "stressmeasurement-list": _("Stress measurements"),
        "savedreport-list": _("Saved reports"),
    },
    _("Catalogue"): {
        "material-list": _("Materials"),
        "lot-list": _("Lots"),
        "geometry-list": _("Geometries"),
        "treatment-list": _("Treatments"),
        "machine-list": _("Machines"),
    },
    _("Data"): {
        "dataimport-list": _("Imports"),
        "extrafield-list": _("Extra fields"),
        "history": _("History"),
        "api:docs": _("API"),
    },
}


def menu(request: HttpRequest) -> Iterator[tuple[Any, list[dict[str, Any]]]]:
    for heading, entries in MENU.items():
        items = []
        for name, label in entries.items():
            url = reverse(name)
            current = request.path == url if name == "home" else request.path.startswith(url)
            items.append({"url": url, "label": label, "current": current})
        yield heading, items
