"""The tutorial's way from the example's specimens to the life of a shaft."""

import math
import re
from html import unescape
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

from testdata.models import Batch
from tests.pages.support import words

TUTORIAL = (Path(__file__).parents[2] / "docs/tutorial.md").read_text("utf-8")
SHAFT = {"notch": "fillet", "outer_diameter_mm": 40, "section_diameter_mm": 30, "bore_mm": 0}
SHAFT |= {"notch_radius_mm": 2, "roughness_rz_um": 10, "loading": "bending", "stress_ratio": -1}


@pytest.mark.django_db
def test_the_shaft_lasts_as_long_as_the_tutorial_says(examples, signed_in):
    specimens = Batch.objects.get(code="EX notched R0.5")
    specimens.sign_off()
    client = signed_in("technician")
    predicted = client.get("/predict/", SHAFT | {"lot": specimens.lot_id})
    assert "carried from EX notched R0.5" in words(predicted)

    link = re.search(r'href="/service-life/\?([^"]+)"', predicted.text)[1]
    [shift] = re.findall(r"```text\n(.*?)```", TUTORIAL, re.DOTALL)
    load = {"load_kind": "programme", "quantity": "moment", "load": shift, "block_hours": 8}
    response = client.post("/service-life/", dict(parse_qsl(unescape(link))) | load, follow=True)
    text = words(response)
    stated = re.search(r"life is (.+?) hours.*?reach (.+?) hours", " ".join(TUTORIAL.split()))
    assert re.findall(r"Hours: ([\d ]+)\.", text) == [
        hours.replace(",", " ") for hours in stated.groups()
    ]

    # Haibach's rule by hand, on the carried limit.
    life = response.context["answer"].life
    limit_mpa = predicted.context["allowable"].start.median.amplitude_mpa
    k, knee_cycles = life.curve.woehler.slope_k, life.curve.woehler.knee_cycles
    damage = 0
    for level in shift.splitlines()[1:]:
        moment_nm, cycles = map(float, level.split(";"))
        ratio = 32_000 * moment_nm / (math.pi * 30**3) / limit_mpa
        damage += cycles / knee_cycles * ratio ** (k if ratio >= 1 else 2 * k - 1)
    assert life.result.damage == pytest.approx(damage)
