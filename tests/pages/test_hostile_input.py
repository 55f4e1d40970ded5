"""Whatever is typed into a page's form or address, the answer is never a server error."""

import pytest
from django.urls import reverse

from testdata.models import Batch
from tests.pages.support import spoilt

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("examples")]

PART = {"notch": "u", "outer_diameter_mm": 25, "bore_mm": 0, "notch_depth_mm": 1}
PART |= {"notch_radius_mm": 0.5, "loading": "bending", "stress_ratio": -1}
QUERIES = {
    "predict": PART
    | {
        "place": "smooth",
        "notch_made": "after",
        "profile": "0 -300\n0.6 0",
        "reference_limit_mpa": 100,
    },
    "factors": PART | {"yield_mpa": 300, "ultimate_mpa": 500, "steel": "on"},
    "scatter": {},
    "batch-list": {},
    "fatiguetest-list": {},
}
FORMS = ["batch", "geometry", "lot", "source", "specimen", "fatiguetest", "stressmeasurement"]


@pytest.mark.parametrize("page", QUERIES)
def test_addresses(signed_in, page):
    client, url = signed_in("reader"), reverse(page)
    context = client.get(url, QUERIES[page]).context
    form = context["filters"].form if "filters" in context else context["form"]
    for query in spoilt(QUERIES[page], form, 50):
        assert client.get(url, query).status_code == 200, query


@pytest.mark.parametrize("kind", FORMS)
def test_forms(signed_in, kind):
    client, url = signed_in("curator"), reverse(f"{kind}-add")
    batch = Batch.objects.get(code="EX peened R0.5")
    valid = PART | {"batch": batch.pk, "lot": batch.lot_id, "material": batch.lot.material_id}
    valid |= {"geometry": batch.geometry_id, "specimen": batch.specimens.first().pk, "run": 2}
    valid |= {"stress_amplitude_mpa": 200, "cycles": 1e5, "outcome": "runout", "kind": "lab"}
    valid |= {"place": "root", "component": "axial", "profile": "0 -300\n0.6 0"}
    for number, values in enumerate(spoilt(valid, client.get(url).context["form"], 25)):
        values = {"code": number, "label": f"N{number}"} | values
        assert client.get(url, values).status_code == 200, values
        assert client.post(url, values, follow=True).status_code == 200, values
