"""A workbook of batches, as another Notchbook takes it in."""

import io
import random
from contextlib import contextmanager
from datetime import date
from pathlib import Path

import openpyxl
import pytest
from django.db import transaction
from django.urls import reverse

from testdata.analyses.properties import adopting
from testdata.analyses.properties.evidence import evidence_of
from testdata.exchange import imports, undo
from testdata.exchange.reading.base.choices import Choices
from testdata.exchange.transfer.sending import whole_sheets
from testdata.exchange.writing.workbook import xlsx_file
from testdata.models import (
    Batch,
    ExtraField,
    FatigueTest,
    Lot,
    Material,
    PropertyResult,
    Source,
    Specimen,
    StressMeasurement,
    TreatmentStep,
    extra,
)
from testdata.models.access import acting_as
from testdata.models.writing import write_transaction
from tests.exchange.support import census, imported, problems, staged
from tests.factories import (
    make_batch,
    make_extra_field,
    make_geometry,
    make_lot,
    make_material,
    make_measurement,
    make_results,
    make_source,
    make_specification,
    make_test,
    make_treatment,
)

pytestmark = pytest.mark.django_db
DATA = Path(__file__).parents[1] / "data"
TRICKY_NAMES = ["Temp", "Load", "T", "N", "R", "Stress", "Series", "Rm", "σ, max"]
TEXTS = ["007", "=1+1", " a  b ", "n/a", "<r>x</r>", "_x0041_", "два\nряда", "1e7", '"', "#N/A"]


@contextmanager
def another_site():
    """What the block stores is gone afterwards."""
    with transaction.atomic():
        yield
        transaction.set_rollback(True)
    extra.forget_definitions()


def exported(batches=None):
    return b"".join(xlsx_file(*whole_sheets(Batch.objects.all() if batches is None else batches)))


def cells(data):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(data))}


def warnings(data, **destination):
    return " ".join(imports.preview(staged("workbook", data, **destination)).parsed.warnings)


def described(record):
    """Its values and those of what it points to, without any id."""
    values = {
        field.name: getattr(record, field.name)
        for field in record._meta.fields
        if field.editable and field.name not in ("id", "version")
    }
    for field in record._meta.fields:
        if field.is_relation and values.get(field.name):
            values[field.name] = described(values[field.name])
    for field in ExtraField.objects.filter(record_type=record._meta.model_name):
        values[str(field)] = field.spec.value(record)
    return values


def archive():
    models = (Batch, Lot, PropertyResult, Specimen, FatigueTest, StressMeasurement, TreatmentStep)
    return [sorted(map(repr, map(described, model.objects.all()))) for model in models]


@write_transaction()
def make_random_archive(seed):
    """Lots that differ only in a missing value, extra fields that sound built in, and odd texts."""
    chance = random.Random(seed)
    fields = [
        make_extra_field(
            chance.choice(ExtraField.RecordType.values),
            name=name,
            kind=chance.choice(["number", "text"]),
            unit=chance.choice(["", "kN"]),
        )
        for name in chance.sample(TRICKY_NAMES, 6)
    ]

    def own_values(kind, always):
        values = {
            field.key: chance.uniform(-9, 9) if field.kind == "number" else chance.choice(TEXTS)
            for field in fields
            if field.record_type == kind and (always or chance.random() < 0.5)
        }
        return {"extra": values or None, "notes": chance.choice(["", *TEXTS])}

    sources = [Source.own(), make_source(kind="synthetic")]
    material = make_material()
    geometry = make_geometry(notch="none")
    treatment = make_treatment(source=chance.choice([None, *sources]))
    TreatmentStep.objects.create(treatment=treatment, process="nitriding", case_depth_mm=0.3)
    batches = []
    for number in range(4):
        lot = make_lot(
            material=material,
            source=sources[number // 3],
            ultimate_mpa=chance.choice([None, 600]),
            **own_values("lot", number == 0),
        )
        if number == 1:
            lot.specification = make_specification(material)
            make_results(lot, "yield_mpa", chance.uniform(300, 500), 410)
            adopting.review(lot, {"yield_mpa": "test"})
        batch = make_batch(
            source=chance.choice(sources),
            lot=lot,
            geometry=geometry,
            treatment=treatment if number == 0 else None,
            started_on=chance.choice([None, date(2024, 3, 1), date(1899, 1, 1)]),
            **own_values("batch", number == 0),
        )
        Specimen.objects.create(batch=batch, label="untested", outer_diameter_mm=25.01)
        for test in range(chance.randint(1, 3)):
            first = make_test(
                batch,
                chance.uniform(100, 300),
                3e6,
                "runout",
                **own_values("fatiguetest", test == 0),
            )
            if chance.random() < 0.4:
                make_test(batch, 400, chance.randint(1, 10**6), specimen=first.specimen, run=2)
        batches.append(batch)
    batches[0].reference = batches[2]  # A reference that is younger than its twin.
    batches[0].save()
    depths = [n / 997 for n in range(chance.choice([3, 1500]))]  # The long one fills several cells.
    make_measurement(batches[0], profile={"depth_mm": depths, "stress_mpa": [-d for d in depths]})


@pytest.mark.parametrize("seed", range(5))
def test_export_import_and_export_again_change_nothing(seed):
    with another_site():
        make_random_archive(seed)
        before, data = archive(), exported()
    make_extra_field().delete()  # The ids here differ from the sender's.
    make_material().delete()
    imported("workbook", data)
    assert archive() == before
    adopted = evidence_of(Lot.objects.get(adopted__isnull=False))["yield_mpa"]
    assert (adopted.adoption["count"], adopted.awaits_review) == (2, False)
    assert cells(exported()) == cells(data)


@pytest.fixture
def sent():
    """A workbook, and a later one in which the sender has corrected, added and deleted a test."""
    with another_site():
        batch = make_batch(code="B1", geometry=None, source=make_source(code="Shafts"))
        corrected, deleted = make_test(batch, 210, 1e5), make_test(batch, 220, 2e4)
        first = exported()
        corrected.cycles = 1.5e5
        corrected.save()
        deleted.delete()
        make_test(batch, 200, 3e6, "runout")
        return first, exported()


def lives():
    return list(FatigueTest.objects.values_list("cycles", flat=True))


def test_an_updated_set_adds_what_is_new_and_takes_corrections_until_it_is_undone(sent):
    imported("workbook", sent[0])
    said = warnings(sent[1])
    assert "so they are updated: B1 · fatigue test" in said
    assert "(cycles)" in said
    assert "no longer in the workbook" in said
    assert lives() == [1e5, 2e4]
    run = imported("workbook", sent[1])
    assert (lives(), Batch.objects.count(), Lot.objects.count()) == ([1.5e5, 2e4, 3e6], 1, 1)
    assert "older than one imported before" in imported("workbook", sent[0], again=True).notes
    assert lives() == [1.5e5, 2e4, 3e6]
    undo.undo(run)
    assert lives() == [1e5, 2e4]
    imported("workbook", sent[1])
    assert lives() == [1.5e5, 2e4, 3e6]


def test_a_record_that_was_changed_here_stays_as_it_is(sent):
    imported("workbook", sent[0])
    test = FatigueTest.objects.first()
    test.cycles = 1.2e5
    test.save()
    assert "stay as they are at this site" in imported("workbook", sent[1]).notes
    assert lives() == [1.2e5, 2e4, 3e6]


def test_a_signed_batch_takes_no_update(sent):
    imported("workbook", sent[0])
    Batch.objects.get().sign_off()
    assert "signed off" in problems("workbook", sent[1])[0][2]


def test_a_site_knows_its_own_records_and_those_that_both_sites_were_given():
    def fill():
        source = make_source(code="Paper", kind="published")
        lot = make_lot(material=make_material(grade="45"), source=source)
        batch = make_batch(code="A1", source=source, lot=lot, geometry=None)
        make_test(batch, specimen=Specimen.objects.create(batch=batch, label="1"))

    with another_site():
        fill()
        theirs = exported()
    fill()
    before = census()
    for data in (theirs, exported()):
        assert "nothing that is new" in imported("workbook", data).notes
        assert census() == before


def test_another_batch_of_the_same_name_is_never_joined():
    with another_site():
        make_test(make_batch(code="B1", source=Source.own(), lot=None, geometry=None), 300)
        data = exported()
    make_test(make_batch(code="B1", source=Source.own(), lot=None, geometry=None), 200)
    assert "already has a batch “B1”" in problems("workbook", data)[0][2]


def test_an_extra_field_in_another_unit_is_never_shared():
    with another_site():
        make_batch(geometry=None, extra={make_extra_field("batch", name="Load", unit="kN").key: 5})
        data = exported()
    make_extra_field("batch", name="load", unit="N")
    assert "differs in unit or kind" in problems("workbook", data)[0][2]


def test_it_is_recognised_whatever_kind_was_chosen_until_a_sheet_is_chosen(sent):
    assert staged("lots", sent[0]).kind == "workbook"
    assert staged("tests", sent[0], Choices(sheet="Tests")).kind == "tests"
    assert "imported whole" in imported("tests", sent[0]).notes
    assert Lot.objects.get().ultimate_mpa == 600


@pytest.mark.parametrize("release", ["today", "1.1"])
def test_a_technician_is_told_what_needs_a_curator(sent, users, signed_in, release):
    data = sent[0] if release == "today" else (DATA / "workbook-1.1-en.xlsx").read_bytes()
    with acting_as(users["technician"]):
        run = staged("tests", data)
    client = signed_in("technician")
    page = client.get(reverse("dataimport-preview", args=[run.pk]))
    assert "Only a curator can add or change these: source" in page.text
    page = client.post(reverse("dataimport-commit", args=[run.pk]), {"version": 1}, follow=True)
    assert page.status_code == 200
    assert not Batch.objects.exists()
    page = signed_in("curator").get(reverse("dataimport-preview", args=[run.pk]))
    assert "The workbook is ready to import." in page.text


def resaved(data, edit):
    book = openpyxl.load_workbook(io.BytesIO(data))
    edit(book)
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_an_edit_in_a_table_is_never_passed_over(sent):
    def edit(book):
        for cell in book["Tests"][2]:
            if cell.value == 1e5:
                cell.value = 7e5

    assert problems("workbook", resaved(sent[0], lambda book: None)) == []
    edited = resaved(sent[0], edit)
    assert "edited after the export: “Tests”" in problems("workbook", edited)[0][2]
    imported("workbook", resaved(edited, lambda book: book.remove(book["Records"])))
    assert lives() == [7e5, 2e4]


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ('{"cycles": ', "damaged"),
        ('{"specimen": "nobody"}', "damaged"),
        ('{"cycles": [1]}', "damaged"),
        ('{"colour": "red"}', "A later Notchbook"),
    ],
)
def test_entries_that_cannot_be_stored_whole_are_refused(sent, values, cause):
    def edit(book):
        book["Records"].cell(book["Records"].max_row, 4, values)

    assert cause in problems("workbook", resaved(sent[0], edit))[0][2]


def test_another_file_is_named_as_such():
    assert "no workbook of batches" in problems("workbook", "a;b\n1;2")[0][2]


@pytest.mark.parametrize("language", ["en", "ru"])
def test_a_workbook_of_release_1_1_is_read_without_guessing(language):
    data = (DATA / f"workbook-1.1-{language}.xlsx").read_bytes()
    run = imported("tests", data)
    strengths = dict(Batch.objects.values_list("code", "lot__ultimate_mpa"))
    assert strengths == {"plain": 900, "rolled": 900, "other heat": None}
    rolled = Batch.objects.get(code="rolled")
    assert (rolled.reference.code, rolled.treatment.steps.get().force_kn) == ("plain", 1.5)
    assert rolled.measurements.get().profile["stress_mpa"] == [-100, -100]
    assert not Batch.objects.exclude(temperature_c=None).exists()
    test = FatigueTest.objects.first()
    assert (test.stress_amplitude_mpa, test.force_amplitude_n) == (210, None)
    assert "Temp: 301" in test.notes
    assert "Load: 12" in test.notes
    assert "T: 7.5" in rolled.reference.notes
    assert "went into the notes" in run.notes
    imported("workbook", data, again=True)
    assert (Batch.objects.count(), Lot.objects.count(), FatigueTest.objects.count()) == (3, 2, 6)


def test_a_material_is_found_by_a_name_that_it_had_before_a_merge():
    with another_site():
        make_batch(geometry=None, lot=make_lot(material=make_material(grade="40X")))
        data = exported()
    make_material(grade="40Kh", aliases="40X")
    imported("workbook", data)
    assert Lot.objects.get().material == Material.objects.get(grade="40Kh")
