"""The reference cases, whose values come from independent code, by the command and the API."""

import json
from pathlib import Path

import pytest

from tests.api.support import V1

DATA = Path(__file__).parents[1] / "data"
CASES = [
    case
    for name in ("reference-cases.json", "reference-parts.json", "reference-lab.json")
    for case in json.loads((DATA / name).read_text("utf-8"))
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["calculation"])
def test_reference_case(case, calculate, post):
    printed, status = calculate(case["calculation"], case["input"])
    response = post(f"{V1}calculations/{case['calculation']}/", case["input"])
    if "refused" in case:
        assert (status, response.status_code) == (1, 400)
        assert printed["error"].startswith(next(iter(response.json())))
    else:
        assert (status, response.status_code, response.json()) == (0, 200, printed)
        found = {name: printed[name] for name in case["expected"]}
        assert found == pytest.approx(case["expected"], rel=case["tolerance"])
