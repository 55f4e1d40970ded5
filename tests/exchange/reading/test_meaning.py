"""The tables in data/inputs/meaning and data/inputs/choices give what their expected.json says."""

import io
import json
import shlex

import pytest
from django.core.management import CommandError, call_command

from testdata.management.commands import import_table
from testdata.models import Batch, StressMeasurement
from tests.exchange.reading.support import DATA

INPUTS = DATA / "inputs"
EXPECTED = {
    f"{folder}/{name}": case
    for folder in ("meaning", "choices")
    for name, case in json.loads((INPUTS / folder / "expected.json").read_text("utf-8")).items()
}


def cases(*keys):
    return [name for name, case in EXPECTED.items() if case.keys() & keys]


def within(expected, tolerance):
    numbers = {key: value for key, value in expected.items() if isinstance(value, int | float)}
    return expected | {key: pytest.approx(value, tolerance) for key, value in numbers.items()}


def run(name, *flags):
    case, out = EXPECTED[name], io.StringIO()
    arguments = [case["kind"], str(INPUTS / name), *case.get("flags", []), *flags]
    call_command("import_table", *arguments, stdout=out)
    return json.loads(out.getvalue())


@pytest.mark.parametrize("name", cases("rows"))
def test_rows(name):
    case = EXPECTED[name]
    try:
        found = run(name, "--dry-run")["rows"]
    except CommandError as error:
        if "or_asks" in case and case["or_asks"] in str(error).lower():
            return
        raise
    for row, expected in zip(found, case["rows"], strict=True):
        assert {key: row.get(key) for key in expected} == within(expected, 1e-5)


@pytest.mark.parametrize("name", cases("refused"))
def test_refusals(name):
    with pytest.raises(CommandError, match=f"(?i){EXPECTED[name]['mentions']}"):
        run(name, "--dry-run")


@pytest.mark.django_db
@pytest.mark.parametrize("name", cases("batches", "measurements"))
def test_stored_records(name, monkeypatch):
    monkeypatch.setattr(import_table, "prepare_database", lambda: None)
    case = EXPECTED[name]
    try:
        run(name)
    except CommandError as error:
        if "or_asks" not in case or case["or_asks"] not in str(error).lower():
            raise
        # Each question prints the flags for its answers. The first keeps the rows apart.
        run(name, *shlex.split(str(error).splitlines()[1].partition("  (")[0]))
    model = Batch if "batches" in case else StressMeasurement
    wanted = case.get("batches") or case["measurements"]
    for record, expected in zip(model.objects.order_by("pk"), wanted, strict=True):
        found = {
            key: getattr(record if hasattr(record, key) else record.summary, key)
            for key in expected
        }
        assert found == within(expected, 0.005)
