"""Each of the reader's questions can be answered on the page, by a flag and in the API."""

import io
import json
import shlex

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from testdata.models import Batch, Lot
from tests.pages.test_imports import send, start

pytestmark = pytest.mark.django_db

TESTS = "Curve ID;Medium;Sa (MPa);Cycles;Outcome\n" + "".join(
    f"{curve};{medium};{400 - 10 * place};{place + 3}7000;fracture\n"
    for place, (curve, medium) in enumerate([("K1", ""), ("K1", "oil"), ("K1", "oil")] * 2)
).replace("K1", "K2", 3)
LOTS = "Material;K (MPa);n\nC45;1190;0.11"


def batches():
    return [(each.code, each.environment) for each in Batch.objects.order_by("code")]


def test_groups_and_blanks_on_the_page(signed_in):
    client = signed_in("technician")
    page = start(client, text=TESTS)
    blank, group = (field.name for field in page.context["choices"].questions())
    page = send(client, page, **{blank: "fill", group: "pool"})
    assert "The groups in column “Curve ID”" in page.text
    page = send(client, page, **{group: "split"})
    send(client, page, "commit")
    assert batches() == [("K1", "oil"), ("K2", "oil")]


def test_the_meaning_of_a_column_on_the_page(signed_in):
    client = signed_in("curator")
    page = start(client, "lots", text=LOTS)
    send(client, send(client, page, **{"holds-B": "-", "holds-C": "n_prime"}), "commit")
    assert Lot.objects.values_list("k_prime_mpa", "n_prime").get() == (None, 0.11)


@pytest.mark.parametrize(("kind", "table"), [("tests", TESTS), ("lots", LOTS)])
@pytest.mark.parametrize("answer", [1, 2])
def test_the_printed_flags_answer_the_questions(kind, table, answer, tmp_path):
    file = tmp_path / "table.csv"
    file.write_text(table)
    with pytest.raises(CommandError) as asked:
        call_command("import_table", kind, file, "--dry-run")
    lines = str(asked.value).splitlines()[answer::3]
    flags = [word for line in lines for word in shlex.split(line.partition("  (")[0])]
    out = io.StringIO()
    call_command("import_table", kind, file, "--dry-run", *flags, stdout=out)
    assert len(json.loads(out.getvalue())["rows"]) == len(table.splitlines()) - 1


def test_groups_and_blanks_in_the_api(signed_in):
    client = signed_in("technician")
    upload = {"kind": "tests", "file": SimpleUploadedFile("table.csv", TESTS.encode())}
    url = f"/api/v1/imports/{client.post('/api/v1/imports/', upload).json()['id']}/"
    asked = client.post(url + "preview/", {}, "application/json").json()["questions"]
    answers = {each["choice"]: {each["key"]: list(each["answers"])[-1]} for each in asked}
    assert answers == {"blanks": {"environment": "fill"}, "groups": {"Curve ID": "pool"}}
    assert client.post(url + "preview/", {"reading": answers}, "application/json").json()["ready"]
