"""The reference cases, whose values come from independent code."""

import json
from pathlib import Path

import pytest
from rest_framework.exceptions import ValidationError

from testdata.api.calculations import CALCULATIONS

CASES = json.loads((Path(__file__).parents[1] / "data/reference-cases.json").read_text("utf-8"))


@pytest.mark.parametrize(
    "case",
    [case for case in CASES if case["calculation"] in CALCULATIONS],
    ids=lambda case: case["calculation"],
)
def test_reference_case(case):
    calculation = CALCULATIONS[case["calculation"]]
    if "refused" in case:
        with pytest.raises(ValidationError):
            calculation.run(case["input"])
    else:
        result = calculation.run(case["input"])
        found = {name: result[name] for name in case["expected"]}
        assert found == pytest.approx(case["expected"], rel=case["tolerance"])
