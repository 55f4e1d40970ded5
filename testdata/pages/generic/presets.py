"""The views of Explore that take one click."""

from collections.abc import Iterable
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

HARDNESS = "hardness"
"""In a URL, the scale of hardness that most of the batches have."""


class Preset(NamedTuple):
    title: Any
    query: dict[str, str]


PRESETS = (
    Preset(
        _("Limit against strength"),
        {"x": "lot__ultimate_mpa", "y": "limit_mpa", "colour": "geometry__notch"},
    ),
    Preset(
        _("Limit against hardness"), {"x": HARDNESS, "y": "limit_mpa", "colour": "geometry__notch"}
    ),
    Preset(
        _("Limit against carbon"),
        {"x": "lot__c_pct", "y": "limit_mpa", "colour": "geometry__notch"},
    ),
    Preset(
        _("Gain against notch depth"),
        {"x": "notch_depth_mm", "y": "gain_mpa", "colour": "treatment"},
    ),
    Preset(_("ψ̄ against Kt"), {"x": "kt", "y": "psi", "colour": "source"}),
    Preset(_("Haigh diagram"), {"x": "limit_mean_mpa", "y": "limit_mpa", "colour": "material"}),
    Preset(_("All S-N curves"), {"show": "curves"}),
    Preset(_("All stress profiles"), {"show": "profiles"}),
)


def preset_links(filters: Iterable[tuple[str, str]] = ()) -> list[tuple[Any, str]]:
    """Each view's title, and its address with these filters."""
    path = reverse("explore")
    kept = list(filters)
    return [(title, f"{path}?{urlencode([*query.items(), *kept])}") for title, query in PRESETS]
