import io
import json
from dataclasses import fields

import pytest
from django.core.management import CommandError, call_command

from testdata.exchange.storing.destination import Destination
from testdata.management.commands import import_table
from testdata.models import Batch, DataImport, FatigueTest
from tests.exchange.support import TESTS
from tests.factories import make_source

pytestmark = pytest.mark.django_db


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.setattr(import_table, "prepare_database", lambda: None)
    (file := tmp_path / "shafts.csv").write_text(TESTS)

    def command(*flags):
        call_command(import_table.Command(), "tests", file, *flags, stdout=(out := io.StringIO()))
        return json.loads(out.getvalue())

    return command


def test_every_choice_of_the_page_has_a_flag():
    options = import_table.Command().create_parser("", "").parse_args(["tests", "file"])
    assert {choice.name for choice in fields(Destination)} <= vars(options).keys()


def test_it_previews_then_stores_as_the_named_user(run, users):
    flags = ["--source", make_source().code, "--loading=axial", "--user=technician"]
    counts = {"batch": 1, "specimen": 3, "fatiguetest": 3}
    assert run(*flags, "--preview")["records"] == counts
    assert not DataImport.objects.exists()
    assert run(*flags)["records"] == counts
    assert Batch.objects.values_list("code", "loading").get() == ("shafts", "axial")
    assert FatigueTest.history.first().history_user == users["technician"]
    assert DataImport.objects.get().file.read() == TESTS.encode()


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ("--user=reader", "role"),
        ("--user=nobody", "no user"),
        ("--source=absent", "no source"),
        ("--batch=7", "no batch"),
        ("--place=root", "not for this kind"),
        ("--scalar=a=b", "not a finite number"),
    ],
)
def test_a_refusal_leaves_nothing(run, users, flag, message):
    with pytest.raises(CommandError, match=message):
        run(flag)
    assert not DataImport.objects.exists()
