"""Finite elements are solved outside the write lock, a bounded amount at a time, and only once."""

import shutil
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.forms import model_to_dict
from django.urls import reverse

from testdata.analyses import results, solutions
from testdata.analyses.results import BatchResults
from testdata.analyses.summary import rebuild
from testdata.engineering.fem import peak, response, treated
from testdata.exchange import imports
from testdata.exchange.undo import undo
from testdata.models import BatchSummary, Geometry, Origin, TreatmentStep
from testdata.models.waiting import BusyError, waiting_at_most
from testdata.models.writing import current_write
from tests import factories as make
from tests.api.support import V1

pytestmark = pytest.mark.django_db


def restart():
    for solved in (peak.working_peak, response.tension_response, treated.layer_response):
        solved.cache_clear()


@pytest.fixture
def solves(settings, tmp_path, monkeypatch):
    """For each solution that is made, whether the write lock was held."""
    settings.DATA_DIR, locked, in_turn = tmp_path, [], solutions._in_turn
    restart()

    def noting(solve):
        locked.append(current_write() is not None)
        return in_turn(solve)

    monkeypatch.setattr(solutions, "_in_turn", noting)
    return locked


def test_saves_solve_before_they_take_the_lock(solves):
    batch = make.make_twin(make.make_batch())
    make.make_measurement(batch, place="smooth")
    batch.geometry.notch_radius_mm = 0.4
    batch.geometry.save()
    assert solves == [False] * 4  # Kt and the residual stress, for either radius


def test_an_import_solves_before_it_takes_the_lock(solves):
    rows = "".join(f"b{r},semicircular,20,0,0.{r},bending,-1\n" for r in (3, 5))
    header = "code,notch,outer_diameter_mm,bore_mm,notch_radius_mm,loading,stress_ratio\n"
    run = imports.draft("batches", "grooves.csv", (header + rows).encode())
    run.save()
    assert imports.commit(run)
    assert solves == [False] * 2


def forget(folder):
    restart()
    shutil.rmtree(folder / "solutions")


def test_a_treatment_s_first_step_is_solved_before_the_lock(solves):
    batch = make.make_twin(make.make_batch(), notch_made="before")
    make.make_measurement(batch, place="smooth")
    before = len(solves)
    TreatmentStep.objects.create(treatment=batch.treatment, process="nitriding")
    assert BatchSummary.objects.get(batch=batch).stress_origin == Origin.TREATED_NOTCH
    assert set(solves[before:]) == {False}


PAGES = ["stressmeasurement-delete", "admin:testdata_stressmeasurement_delete", "dataimport-undo"]


@pytest.mark.parametrize("how", ["deleted", "moved", "turned", "undone", *PAGES])
def test_the_measurement_that_takes_over_is_solved_before_the_lock(
    solves, tmp_path, signed_in, how
):
    batch, other = (make.make_twin(make.make_batch()) for _ in range(2))
    run = imports.draft("profile", "root.csv", b"depth")
    run.status = run.Status.COMMITTED
    run.save()
    root = make.make_measurement(batch, place="root", data_import=run)
    make.make_measurement(batch, place="smooth")
    forget(tmp_path)
    solves.clear()
    if how in PAGES:
        address = reverse(how, args=[run.pk if how == "dataimport-undo" else root.pk])
        assert signed_in("admin").post(address, {"version": 1, "post": "yes"}).status_code == 302
    elif how == "undone":
        undo(run)
    elif how == "deleted":
        root.delete()
    else:
        vars(root).update({"batch_id": other.pk} if how == "moved" else {"component": "hoop"})
        root.save()
    assert BatchSummary.objects.get(batch=batch).stress_origin == Origin.SMOOTH_PROFILE
    assert solves == [False] * 2


def test_a_restored_version_is_solved_before_the_lock(solves, tmp_path, signed_in):
    geometry = make.make_batch().geometry
    geometry.notch_radius_mm = 0.4
    geometry.save()
    forget(tmp_path)
    entry = {"entry": geometry.history.earliest("history_id").pk, "version": geometry.version}
    address = f"{V1}geometries/{geometry.pk}/restore/"
    assert signed_in("curator").post(address, entry, "application/json").status_code == 200
    assert solves == [False] * 3


def test_a_save_in_the_admin_is_solved_before_the_lock(solves, signed_in):
    geometry = make.make_batch().geometry
    values = {name: value for name, value in model_to_dict(geometry).items() if value is not None}
    address = reverse("admin:testdata_geometry_change", args=[geometry.pk])
    assert signed_in("admin").post(address, values | {"notch_radius_mm": 0.4}).status_code == 302
    assert solves == [False] * 2


def test_rebuilding_the_summaries_solves_before_the_lock(solves, tmp_path):
    reference = make.make_batch()
    make.make_twin(reference)
    make.make_measurement(make.make_twin(reference), place="smooth")
    forget(tmp_path)
    assert rebuild(everything=True) == 3
    assert solves == [False] * 4


def test_a_solution_outlasts_a_restart_unless_its_file_is_damaged(solves, tmp_path):
    batch = make.make_batch()
    kt = batch.summary.kt
    restart()
    assert (BatchResults.of(batch).kt.value, len(solves)) == (kt, 1)
    [file] = (tmp_path / "solutions").iterdir()
    file.write_bytes(file.read_bytes()[:100])
    restart()
    assert (BatchResults.of(batch).kt.value, len(solves)) == (pytest.approx(kt), 2)


def test_a_request_stops_solving_when_its_time_is_over(solves, signed_in, monkeypatch):
    monkeypatch.setattr(solutions, "REQUEST_SECONDS", 1e-6)
    groove = {"notch": "semicircular", "outer_diameter_mm": 20, "bore_mm": 0}
    shapes = [
        {"geometry": groove | {"notch_radius_mm": radius}, "loading": "axial"}
        for radius in (0.3, 0.4, 0.5)
    ]
    client, address = signed_in("reader"), f"{V1}calculations/stress-concentration/"
    answers = [client.post(address, shapes, "application/json") for _ in shapes]
    assert [each.status_code for each in answers] == [503, 503, 200]
    assert answers[0].json()["code"] == "busy"


def test_only_so_many_are_solved_at_once():
    started, release = threading.Barrier(solutions.AT_ONCE + 1), threading.Event()

    def slow():
        started.wait(60)
        release.wait(60)

    workers = [
        threading.Thread(target=solutions._in_turn, args=[slow]) for _ in range(solutions.AT_ONCE)
    ]
    for each in workers:
        each.start()
    started.wait(60)
    try:
        with waiting_at_most(0), pytest.raises(BusyError, match="Other shapes"):
            solutions._in_turn(dict)
    finally:
        release.set()
        for each in workers:
            each.join()
    assert solutions._in_turn(dict) == {}


def test_one_part_s_solution_does_not_hold_up_another_part(monkeypatch):
    both_solving = threading.Barrier(2)
    monkeypatch.setattr(results, "kt_of", lambda *part: both_solving.wait(20))
    parts = [BatchResults(make.make_batch(geometry=None)) for _ in range(2)]
    for part in parts:
        part.batch.geometry = Geometry(notch="none")
    with ThreadPoolExecutor(2) as threads:
        assert set(threads.map(lambda part: part.kt, parts)) == {0, 1}
