import io
import json
from dataclasses import fields

import pytest
from django.core.management import CommandError, call_command

from testdata.exchange.reading.base.choices import Choices
from testdata.management.commands.import_table import Command
from tests.exchange.reading.support import DATA

INPUTS = DATA / "inputs"
EXPECTED = json.loads((INPUTS / "expected.json").read_text())


def dry_run(kind, file, *flags):
    call_command(Command(), kind, str(file), "--dry-run", *flags, stdout=(out := io.StringIO()))
    return json.loads(out.getvalue())


@pytest.mark.parametrize("name", EXPECTED)
def test_sample_files(name):
    case = EXPECTED[name]
    if "refused" in case:
        with pytest.raises(CommandError, match=case["mentions"]):
            dry_run(case["kind"], INPUTS / name)
        return
    found = dry_run(case["kind"], INPUTS / name)["rows"]
    for row, expected in zip(found, case["rows"], strict=True):
        assert {key: row[key] for key in expected} == pytest.approx(expected)


def test_a_question_names_the_flag_that_answers_it():
    file = INPUTS / "censor-flag.csv"
    with pytest.raises(CommandError, match='--flag-means "fracture"'):
        dry_run("tests", file)
    result = dry_run("tests", file, "--flag-means=fracture", "--unit=cycles=reversals")
    assert result["rows"][-1] == {"stress_amplitude_mpa": 300, "cycles": 5e6, "outcome": "runout"}
    assert any("reversals" in warning for warning in result["warnings"])


def test_every_choice_has_a_flag():
    options = Command().create_parser("", "import_table").parse_args(["tests", "file"])
    assert {choice.name for choice in fields(Choices)} <= vars(options).keys()


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(CommandError, match="absent"):
        dry_run("tests", tmp_path / "absent")
