"""What is exported opens in a spreadsheet, and imports again unchanged."""

import csv
import io
from datetime import date, datetime
from random import Random

import openpyxl
import pytest
from django.db import transaction
from django.db.models import Case, When
from django.utils import translation

from testdata.exchange import imports
from testdata.exchange.bundles import load_bundle
from testdata.exchange.reading.base.choices import Choices
from testdata.exchange.reading.kinds import KINDS
from testdata.exchange.reading.table import read_table
from testdata.exchange.writing import kinds
from testdata.exchange.writing.delimited import csv_file
from testdata.exchange.writing.sheet import Sheet
from testdata.exchange.writing.workbook import xlsx_file
from testdata.models import Batch, FatigueTest, Lot, Source, Specimen, StressMeasurement
from tests import factories as make
from tests.exchange.support import imported, problems, staged

pytestmark = pytest.mark.django_db

FORMATS = {
    "xlsx": ("en", xlsx_file),
    "csv": ("en", csv_file),
    "russian csv": ("ru", lambda sheet: csv_file(sheet, ",")),
}
SHEETS = {
    "lots": (Lot, kinds.lots_sheet),
    "batches": (Batch, kinds.batches_sheet),
    "tests": (FatigueTest, kinds.tests_sheet),
    "profile": (StressMeasurement, kinds.points_sheet),
}
TEXTS = [
    *("=1+1", "'=x", "-5", "+7", "@a", "-", "Total", "# 1 2 3", "007", "1,234", "n/a", "_x0041_"),
    *('a "b"; c, d | e\tf', "two\nlines", "сталь <20> & ψ", "1 2 3 4 5 6 7 8 9"),
]


def exported(kind, form="csv"):
    language, write = FORMATS[form]
    model, sheet = SHEETS[kind]
    with translation.override(language):
        return b"".join(write(sheet(model.objects.order_by("-pk"))))


def stored():
    """Straight from the database, with names for ids."""

    def rows(records, *links):
        hidden = (
            "id",
            "created_at",
            "updated_at",
            "version",
            "search_text",
            "confined_to",
            "approved_at",
            "adopted",
        )
        fields = records.model._meta.fields
        names = [f.name for f in fields if not f.is_relation and f.name not in hidden]
        return list(records.values_list(*(n for n in names if not n.startswith("signed_")), *links))

    batch = (
        "source__kind",
        "lot__code",
        "lot__source__code",
        "lot__ultimate_mpa",
        "treatment__name",
    )
    results = ("reference__code", "geometry__notch", "geometry__stated_kt", "summary__kt")
    results += ("summary__limit_mpa", "gain", "summary__synthetic")
    # A table names a treatment without its steps, so a treated reference then gives no gain.
    gain = Case(When(reference__treatment=None, then="summary__gain_mpa"))
    tests = FatigueTest.objects.order_by("specimen__batch__code", "pk")
    points = StressMeasurement.objects.filter(profile__isnull=False).order_by("batch__code", "pk")
    lots = rows(Lot.objects.all(), "source__code", "material__grade", "material__aliases")
    return {
        "lots": sorted(lots, key=repr),
        "batches": rows(Batch.objects.annotate(gain=gain).order_by("code"), *batch, *results),
        "tests": rows(tests, "specimen__label", "specimen__batch__code"),
        "profile": rows(points, "batch__code", "source__code"),
    }


def add_awkward_records():
    random = Random(4)
    for text in TEXTS:
        source = make.make_source(code=text)
        lot = make.make_lot(
            material=make.make_material(grade=text), source=source, code=text, elongation_pct=0.5
        )
        batch = make.make_batch(code=text, source=source, lot=lot, notes=text, geometry=None)
        specimen = Specimen.objects.create(batch=batch, label=text)
        day = date(2024, 3, 4)
        make.make_test(batch, 172.125, None, "invalid", specimen=specimen, tested_on=day)
        values = {"strain_amplitude": random.random() / 3, "mean_stress_mpa": -0.1 - 0.2}
        make.make_test(batch, 1 / 3, 1.125, specimen=specimen, run=2, notes=text, **values)
        for place in ("root", "root", "smooth"):
            points = {"depth_mm": [0, 1.125], "stress_mpa": [-random.random(), -123.456]}
            make.make_measurement(batch, place=place, label=text, profile=points)


@pytest.fixture(scope="module")
def everything(django_db_setup, django_db_blocker):
    """What a full database held, and its files in each format. The database is left empty."""
    with django_db_blocker.unblock(), transaction.atomic():
        load_bundle("published"), load_bundle("examples"), add_awkward_records()
        before = stored()
        files = {form: {kind: exported(kind, form) for kind in SHEETS} for form in FORMATS}
        transaction.set_rollback(True)
    return before, files


@pytest.mark.parametrize("form", FORMATS)
def test_everything_comes_back_unchanged(everything, form):
    before, files = everything
    for kind, data in files[form].items():
        imported(kind, data)
    for kind, rows in stored().items():
        assert rows == before[kind], kind
    # An adoption is a curator's word on a lot's results. Both travel only in a whole workbook.
    assert not any(lot.adopted for lot in Lot.objects.all())


@pytest.mark.parametrize("form", FORMATS)
def test_a_lone_doubtful_row_raises_no_question(form):
    lot = make.make_lot(yield_mpa=None, ultimate_mpa=None, elongation_pct=0.125, epsilon_f=1.125)
    make.make_test(make.make_batch(lot=lot), 172.125, 5, strain_amplitude=0.2)
    [test], [row] = (read_table(exported(kind, form), kind).rows for kind in ("tests", "lots"))
    assert (test["stress_amplitude_mpa"], test["strain_amplitude"]) == (172.125, 0.2)
    assert (row["elongation_pct"], row["epsilon_f"]) == (0.125, 1.125)


def test_computed_values_never_come_back_as_reported():
    batch = make.make_batch()
    make.make_measurement(batch)
    assert Batch.objects.get().summary.average_stress_mpa == pytest.approx(-100)
    data = exported("batches").replace(batch.code.encode(), b"copy")
    forced = Choices(columns={"Computed: average stress σ̄, MPa": "average_stress_mpa"})
    forced.units["average_stress_mpa"] = "MPa"
    assert "was computed" in problems("batches", data, forced)[0][2]
    imported("batches", data)
    assert not Batch.objects.get(code="copy").measurements.exists()


@pytest.mark.parametrize("kind", SHEETS)
def test_synthetic_rows_do_not_come_back_as_real(kind):
    with transaction.atomic():
        source = make.make_source(code="made up", kind="synthetic")
        batch = make.make_batch(source=source, lot=make.make_lot(source=source))
        make.make_test(batch), make.make_measurement(batch)
        data = exported(kind)
        transaction.set_rollback(True)
    real = make.make_source(code="made up")
    assert "is synthetic" in problems(kind, data)[0][2]
    real.delete()
    imported(kind, data, Choices(columns={"Kind of source": ""}))
    assert Source.objects.get().is_synthetic


def test_a_spreadsheet_sees_text_numbers_and_dates():
    sheet = Sheet("abcde", [["=1+1", -0.1 - 0.2, "-5", date(2024, 3, 4), None]])
    cells = openpyxl.load_workbook(io.BytesIO(b"".join(xlsx_file(sheet)))).active[2]
    assert [(cell.value, cell.data_type) for cell in cells[:4]] == [
        ("=1+1", "s"),
        (-0.30000000000000004, "n"),
        ("-5", "s"),
        (datetime.fromisoformat("2024-03-04"), "d"),
    ]
    text = b"".join(csv_file(sheet, ",")).decode()
    assert text == "\ufeffa;b;c;d;e\r\n'=1+1;-0,30000000000000004;'-5;2024-03-04;\r\n"


def test_rows_that_fill_a_sheet_go_on_in_the_next(monkeypatch):
    monkeypatch.setattr("testdata.exchange.writing.workbook.MAX_ROWS", 2)
    data = b"".join(xlsx_file(Sheet("n", [[1], [2], [3]])))
    pages = [[row[0] for row in sheet.values] for sheet in openpyxl.load_workbook(io.BytesIO(data))]
    assert pages == [["n", 1, 2], ["n", 3]]


def test_a_workbook_takes_several_sheets_and_text_stays_text():
    texts = ["=1+1", "{=A1}", "http://example.org", "007", "<r><t>a</t></r>", " a ", "#N/A"]
    data = b"".join(xlsx_file(Sheet("t", [[each] for each in texts], "Tests"), Sheet("e")))
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert book.sheetnames == ["Tests", "Notchbook 2"]
    cells = [(cell.value, cell.data_type, cell.hyperlink) for cell in book["Tests"]["A"][1:]]
    assert cells == [(text, "s", None) for text in texts]


def test_a_csv_file_starts_before_its_last_row_is_read():
    rows = iter([[Random(n).random()] for n in range(20_000)])
    sent = 0
    for block in csv_file(Sheet("n", rows)):
        if (sent := sent + len(block)) > 10_000:
            break
    assert len(list(rows)) > 10_000


@pytest.mark.parametrize("kind", KINDS)
def test_every_column_of_a_template_is_recognised(kind):
    text = b"".join(csv_file(kinds.template(kind))).decode()
    [headers] = csv.reader(io.StringIO(text))
    run = staged(kind, text + ",".join("1" * len(headers)))
    found = [column.field for column in imports.preview(run).parsed.columns]
    assert len(set(found) - {None}) == len(headers)
