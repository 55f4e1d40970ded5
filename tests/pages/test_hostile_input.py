"""Whatever is typed into a page's form or address, the answer is never a server error."""

import random

import pytest
from django.urls import reverse

from testdata.models import Batch

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("examples")]

ODD = [
    "",
    "0",
    "-1",
    "1",
    "0.001",
    "0.3",
    "24.9",
    "5000",
    "1e308",
    "1e-300",
    "nan",
    "inf",
    "9" * 30,
]
ODD += ["x", "\0", "%s", "²", "١", "{0}", "0 1\n1e-9 1e4", "0 0\n9 0", "0001-01-01", "thread", "v"]
PART = {"notch": "u", "outer_diameter_mm": 25, "bore_mm": 0, "notch_depth_mm": 1}
PART |= {"notch_radius_mm": 0.5, "loading": "bending", "stress_ratio": -1}
QUERIES = {
    "predict": PART | {"place": "smooth", "profile": "0 -300\n0.6 0", "reference_limit_mpa": 100},
    "factors": PART | {"yield_mpa": 300, "ultimate_mpa": 500, "steel": "on"},
    "scatter": {},
    "batch-list": {},
    "fatiguetest-list": {},
}
FORMS = ["batch", "geometry", "lot", "source", "specimen", "fatiguetest", "stressmeasurement"]


def spoilt(valid, form, count):
    """The valid values, each time with one or two of the form's inputs made odd."""
    rng = random.Random(1)
    names = [
        name + suffix
        for name, field in form.fields.items()
        for suffix in (("_min", "_max") if hasattr(field.widget, "suffixes") else ("",))
    ]
    for _ in range(count):
        yield valid | {rng.choice(names): rng.choice(ODD) for _ in range(rng.randint(1, 2))}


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
