"""Tables of tests, profiles and readings become records under the models' rules."""

from itertools import product

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from testdata.exchange import imports
from testdata.exchange.reading.base.choices import Choices
from testdata.models import Batch, DataImport, FatigueTest, Source, Specimen, StressMeasurement
from testdata.models.access import acting_as
from tests.exchange.support import TESTS, census, imported, places, problems, staged
from tests.factories import make_batch, make_lot, make_measurement, make_source, make_test

pytestmark = pytest.mark.django_db

SERIES = "Series,Stress amplitude (MPa),Cycles,Outcome\n1,200,1e5,fracture\n2,190,3e6,runout\n"
PROFILE = "Depth (mm),Stress (MPa)\n0,-300\n0.4,-100\n1,0\n"
RUNS = "Specimen,Run,Stress amplitude (MPa),Cycles,Outcome\n"


def test_a_test_stored_in_bulk_equals_one_that_was_saved(users):
    batch, other = make_batch(), make_batch()
    table = (
        "Specimen,Stress amplitude (MPa),Cycles,Outcome,Operator,Test date,Notes,Mean stress\n"
        "Об-1,200.5,1e5,fracture,Иванов,2024-02-29,pore,0\n"
    )
    with acting_as(users["technician"]):
        run = imported("tests", table, batch=batch.pk)
        specimen = Specimen.objects.create(batch=other, label="Об-1")
        fields = {"operator": "Иванов", "tested_on": "2024-02-29", "notes": "pore"}
        make_test(None, 200.5, specimen=specimen, mean_stress_mpa=0, **fields)
    own = {"id", "specimen_id", "batch_id", "data_import_id", "history_id"}
    times = {"created_at", "updated_at", "history_date"}
    for rows in (Specimen.objects, Specimen.history, FatigueTest.objects, FatigueTest.history):
        bulk, saved = rows.order_by("id").values()
        assert bulk["data_import_id"] == run.pk
        for name in saved.keys() - own - times:
            assert bulk[name] == saved[name], name
        for name in saved.keys() & times:
            assert run.created_at < bulk[name] < saved[name]
    assert FatigueTest.objects.search("ivanov").count() == 2
    assert Batch.objects.get(pk=batch.pk).summary.test_count == 1


def test_series_become_batches_that_state_only_what_is_known(users):
    with acting_as(users["technician"]):
        imported("tests", SERIES, name="Shafts")
    batches = Batch.objects.order_by("pk")
    assert list(batches.values_list("code", "source__code", "lot", "geometry", "loading")) == [
        ("Shafts 1", "Lab", None, None, ""),
        ("Shafts 2", "Lab", None, None, ""),
    ]
    assert [batch.summary.test_count for batch in batches] == [1, 1]
    assert Source.own().data_import is None


def test_new_batches_take_what_the_user_knows():
    lot, source = make_lot(), make_source()
    imported("tests", TESTS, source=source.pk, lot=lot.pk, loading="axial", stress_ratio=0)
    batch = Batch.objects.get()
    assert (batch.code, batch.source, batch.lot, batch.stress_ratio) == ("table", source, lot, 0)
    assert "static load" in problems("tests", SERIES, loading="axial", stress_ratio=1)[0][2]


def test_series_join_their_namesakes_only_when_that_is_meant():
    imported("tests", SERIES)
    more = SERIES.replace("200", "210")
    assert places("tests", more) == [(2, "A")]  # The other row is stored already.
    imported("tests", more, extend=True)
    assert list(Batch.objects.get(code="1").specimens.values_list("label", flat=True)) == ["1", "2"]


def test_several_series_are_not_pooled_unnoticed():
    batch = make_batch()
    assert "several series" in problems("tests", SERIES, batch=batch.pk)[0][2]
    imported("tests", SERIES, Choices(columns={"A": ""}), batch=batch.pk)
    assert batch.specimens.count() == 2


def test_missing_outcomes_follow_from_the_batchs_base():
    run = imported("tests", "σa,N\n200,1e5\n190,3e6", batch=make_batch(base_cycles=3e6).pk)
    assert list(FatigueTest.objects.values_list("outcome", flat=True)) == ["fracture", "runout"]
    assert "run-out limit of 3000000 cycles" in run.notes


def test_the_models_refusals_come_by_row_and_column_and_nothing_is_stored():
    batch = make_batch()
    make_test(batch, specimen=Specimen.objects.create(batch=batch, label="old"))
    table = RUNS + (
        "a,1,20000,1e5,fracture\nb,1,200,0,runout\nold,1,210,1e5,fracture\nc,2,200,1e5,fracture\n"
        f"{'x' * 101},1,200,1e5,fracture\nd,1,200,soon,fracture\ne,1,200,,invalid\n"
    )
    expected = [(2, "C"), (3, "D"), (4, "A"), (5, "B"), (6, "A"), (7, "D")]
    assert places("tests", table, batch=batch.pk) == expected
    before = census()
    with pytest.raises(imports.NotReadyError):
        imports.commit(run := staged("tests", table, batch=batch.pk))
    assert census() == before
    assert DataImport.objects.get(pk=run.pk).status == "draft"


@pytest.mark.parametrize("first", FatigueTest.Outcome.values)
def test_the_bulk_path_takes_the_runs_that_saving_takes(first):
    for stored, run in product([False, True], [1, 2, 3]):
        batch = make_batch()
        specimen = Specimen.objects.create(batch=batch, label="a")
        if stored:
            make_test(batch, outcome=first, specimen=specimen)
        table = RUNS + f"a,{run},200,1e5,fracture\n" + f"a,1,200,1e5,{first}\n" * (not stored)
        refused = bool(problems("tests", table, batch=batch.pk))
        if not stored:
            make_test(batch, outcome=first, specimen=specimen)
        try:
            with transaction.atomic():
                make_test(batch, specimen=specimen, run=run)
        except ValidationError:
            assert refused
        else:
            assert not refused


def test_an_untested_specimen_is_used_and_numbering_goes_on():
    batch = make_batch()
    waiting = Specimen.objects.create(batch=batch, label="S07")
    imported(
        "tests",
        TESTS.replace("a,", "S07,").replace("b,", ",").replace("c,", "S08,"),
        batch=batch.pk,
    )
    assert [str(test) for test in FatigueTest.objects.all()] == ["S07", "S09", "S08"]
    assert waiting.tests.count() == 1


def test_roles_and_sign_off_hold(users):
    batch = make_batch()
    run = staged("tests", TESTS, batch=batch.pk)
    with acting_as(users["reader"]), pytest.raises(PermissionDenied):
        imports.commit(run)
    plan = imports.preview(run)
    batch.sign_off()
    with pytest.raises(imports.NotReadyError):
        imports.commit(run)
    with pytest.raises(ValidationError, match="signed off"), transaction.atomic():
        plan.store(run, print)  # the bulk path refuses by itself too
    assert not Specimen.objects.exists()


def test_committing_twice_imports_once_and_the_same_file_is_noticed():
    run = staged("tests", TESTS)
    twin = DataImport.objects.get(pk=run.pk)
    assert (imports.commit(run), imports.commit(twin)) == (True, False)
    assert FatigueTest.objects.count() == 3
    assert "was imported on" in problems("tests", TESTS, name="other")[0][2]
    imported("tests", TESTS, name="other", again=True)
    assert FatigueTest.objects.count() == 6


def test_queries_do_not_grow_with_rows():
    def queries(rows):
        lines = (f"{n % (rows // 10)},{200 + n},1e5,fracture\n" for n in range(rows))
        run = staged("tests", SERIES.splitlines(True)[0] + "".join(lines), name=str(rows))
        with CaptureQueriesContext(connection) as captured:
            imports.commit(run)
        return len(captured)

    queries(10)  # The first import also adds the lab's own source.
    assert queries(300) <= queries(20) + 1  # SQLite takes the 30 summaries in two parts.


def test_each_series_of_points_is_a_measurement():
    batch = make_batch()
    table = "Series,Depth (µm),Stress (MPa)\nx,0,-300\ny,0,-200\nx,500,0\ny,600,0\n"
    assert "place" in problems("profile", table, batch=batch.pk)[0][2]
    imported("profile", table, batch=batch.pk, place="root", method="x-ray")
    assert list(batch.measurements.values_list("label", "method", "profile")) == [
        ("x", "x-ray", {"depth_mm": [0, 0.5], "stress_mpa": [-300, 0]}),
        ("y", "x-ray", {"depth_mm": [0, 0.6], "stress_mpa": [-200, 0]}),
    ]


@pytest.mark.parametrize(
    ("old", "new", "place"),
    [("1,0", "0.4,0", (4, "A")), ("0.4,", "2,", (4, "A")), ("-100", "-1e5", (3, "B"))],
)
def test_a_faulty_point_is_found(old, new, place):
    assert places("profile", PROFILE.replace(old, new), place="root") == [place]


def test_an_import_does_not_take_the_preference_from_a_stored_measurement():
    first = make_measurement(make_batch(), preferred=True)
    table = "Depth (mm),Stress (MPa),Preferred\n0,-300,yes\n1,0,\n"
    imported("profile", table, batch=first.batch_id, place="root")
    assert StressMeasurement.objects.get(preferred=True) == first


def test_raw_readings_are_stored_as_read():
    table, how = PROFILE.replace("\n1,", "\n0.8,"), {"place": "smooth", "readings": "xray-plate"}
    assert "Thickness" in problems("readings", table, **how)[0][2]
    assert places("readings", table.replace("-100", "-1e5"), **how) == [(3, "B")]
    imported("readings", table, scalars={"thickness_mm": 5}, **how)
    stored = StressMeasurement.objects.get()
    assert (stored.profile, stored.method) == (None, "x-ray")
    assert stored.readings == {
        "kind": "xray-plate",
        "thickness_mm": 5,
        "depth_mm": [0, 0.4, 0.8],
        "stress_mpa": [-300, -100, 0],
    }
