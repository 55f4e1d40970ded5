"""The calculations, through the command and through the API."""

import json

import pytest
from django.core.management import CommandError, call_command

from tests.api.support import V1

DEPTH = V1 + "calculations/critical-depth/"
GOOD, BAD = {"section_diameter_mm": 10}, {"section_diameter_mm": 10, "bore_mm": 12}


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
