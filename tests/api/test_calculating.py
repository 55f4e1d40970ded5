"""The calculations, through the command and through the API."""

import io
import json
import sys

import pytest
from django.core.management import CommandError, call_command

from tests.api.support import V1
from tests.api.test_reference_cases import CASES

DEPTH = V1 + "calculations/critical-depth/"
GOOD, BAD = {"section_diameter_mm": 10}, {"section_diameter_mm": 10, "bore_mm": 12}


@pytest.fixture
def calculate(monkeypatch):
    """Runs the command on standard input, and gives its output and exit status."""

    def run(name, data):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(json.dumps(data).encode())))
        output, status = io.StringIO(), 0
        try:
            call_command("calculate", name, stdout=output)
        except CommandError as error:
            status = error.returncode
        return json.loads(output.getvalue()), status

    return run


@pytest.fixture
def post(client, settings):
    """As curl would: no sign-in, no CSRF token, and here no database either."""
    settings.OPEN_READING = True
    client.handler.enforce_csrf_checks = True
    return lambda address, data: client.post(address, json.dumps(data), "application/json")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["calculation"])
def test_reference_case_by_both_routes(case, calculate, post):
    printed, status = calculate(case["calculation"], case["input"])
    response = post(f"{V1}calculations/{case['calculation']}/", case["input"])
    if "refused" in case:
        assert (status, response.status_code) == (1, 400)
        assert printed["error"].startswith(next(iter(response.json())))
    else:
        assert (status, response.status_code, response.json()) == (0, 200, printed)
        found = {name: printed[name] for name in case["expected"]}
        assert found == pytest.approx(case["expected"], rel=case["tolerance"])


def test_a_list_gives_a_list(calculate, post):
    printed, status = calculate("critical-depth", [GOOD, BAD, 7])
    response = post(DEPTH, [GOOD, BAD, 7])
    assert (status, response.status_code, response.json()) == (1, 400, printed)
    assert printed[0]["critical_depth_mm"] == pytest.approx(0.216)
    assert printed[1]["error"].startswith("bore_mm: ")
    assert list(printed[2]) == ["error"]


def test_the_size_of_a_list_is_limited(post):
    assert len(post(DEPTH, [GOOD] * 100).json()) == 100
    assert "100" in post(DEPTH, [GOOD] * 101).json()["non_field_errors"][0]


@pytest.mark.parametrize("value", [float("nan"), float("inf"), 10**400, None, "ten", []])
def test_a_refusal_names_the_field(post, value):
    assert list(post(DEPTH, {"section_diameter_mm": value}).json()) == ["section_diameter_mm"]


def test_the_command_reads_a_file(tmp_path, capsys):
    path = tmp_path / "input.json"
    with pytest.raises(CommandError, match="Cannot read"):
        call_command("calculate", "critical-depth", str(path))
    path.write_text("{")
    with pytest.raises(CommandError, match="not JSON"):
        call_command("calculate", "critical-depth", str(path))
    path.write_text(json.dumps(GOOD), "utf-8-sig")
    call_command("calculate", "critical-depth", str(path))
    assert json.loads(capsys.readouterr().out)["critical_depth_mm"] == pytest.approx(0.216)
