"""Machines' files in their several layouts give the curves that they were made from."""

import gzip

import numpy as np
import pytest

from testdata.engineering.checks import InputError
from testdata.engineering.rigs.cycle_log import find_drop, half_life
from testdata.engineering.rigs.tensile import evaluate_tensile
from testdata.exchange.rigs.recording import NO_STRAIN, Recording, Setup, read_file
from tests.exchange.reading.support import problems, xlsx, zipped
from tests.exchange.rigs import files


def recording(data, **setup):
    return Recording(read_file(data.encode() if isinstance(data, str) else data), Setup(**setup))


def refusal(action):
    with pytest.raises(InputError) as refused:
        action()
    return refused.value


def as_workbook(data):
    header, *rows = (line.split(",") for line in data.decode().replace('"', "").splitlines())
    return xlsx(Log=[["Specimen", "A1"], header, *([float(each) for each in row] for row in rows)])


@pytest.mark.parametrize(
    "make",
    [
        lambda: files.wavematrix_trends(200),
        lambda: files.mts(200),
        lambda: files.plain_log(200),
        lambda: files.plain_log(200) + b'\n207,90.1,".",".",207',
        lambda: files.plain_log(200).replace(b",", b";").replace(b".", b","),
        lambda: files.plain_log(200).replace(b",", b"   "),
        lambda: files.plain_log(200).decode().replace(",", "\t").encode("utf-16"),
        lambda: gzip.compress(files.plain_log(200)),
        lambda: zipped({"log.csv": files.plain_log(200)}),
        lambda: as_workbook(files.plain_log(200)),
    ],
    ids=["wavematrix", "mts", "csv", "dot", "comma", "spaces", "utf-16", "gzip", "zip", "xlsx"],
)
def test_a_cycle_log_in_each_layout(make):
    peaks, _samples = recording(make()).cycles()
    assert (find_drop(peaks, 25).cycles, peaks.last_cycle) == (200, 205)
    assert half_life(peaks, 200).stress_amplitude_mpa == pytest.approx(300)


def test_the_strain_of_a_log_is_not_the_travel():
    peaks, _samples = recording(files.wavematrix_trends()).cycles()
    assert half_life(peaks, 1000).strain_amplitude == pytest.approx(0.004)


def test_the_blocks_of_mts_give_loops_too():
    log = recording(files.mts())
    _peaks, samples = log.cycles()
    assert (log.stated.specimen, samples.loop_cycles.tolist()) == ("B 7", [50, 100, 150, 200, 250])
    assert samples.loop(100).plastic_strain_range == pytest.approx(0.002)


def test_labelled_loops():
    log = recording(files.labelled_loops())
    loop = log.cycles()[1].loop(500)
    assert (loop.max_stress_mpa, loop.plastic_strain_range) == pytest.approx((300, 0.0008))
    assert "“Strain” names no unit" in " ".join(log.remarks)


def test_cycles_are_counted_where_the_file_does_not():
    time = np.arange(1200) / 40
    rows = files.lines(time, 250 * np.sin(2 * np.pi * time + 0.01), separator=";")
    peaks, _samples = recording("\n".join(["Время, с;Напряжение, МПа", *rows])).cycles()
    assert (peaks.last_cycle, peaks.max_stress_mpa.min()) == (30, pytest.approx(250, 0.001))


def german_tensile(movement="Verlängerung", preamble="Durchmesser;10;mm\nMesslänge;50;mm\n"):
    strain, stress = files.tensile_curve()
    rows = files.lines(np.arange(len(strain)), stress * np.pi * 25, 50 * strain, separator=";")
    return f"{preamble}Zeit;Kraft;{movement}\ns;N;mm\n" + "\n".join(rows).replace(".", ",")


def bare_tensile(factor):
    strain, stress = files.tensile_curve()
    return "\n".join(["Strain,Stress", *files.lines(factor * strain, stress)])


@pytest.mark.parametrize(
    "make",
    [files.wavematrix_tensile, german_tensile, lambda: bare_tensile(1), lambda: bare_tensile(100)],
    ids=["wavematrix", "extension", "ratio", "per cent"],
)
def test_a_tensile_record_in_each_layout(make):
    found = evaluate_tensile(*recording(make()).tensile())
    values = found.line.modulus_mpa, found.proof.stress_mpa, found.ultimate_mpa
    assert values == pytest.approx((200_000, 500, 650), 0.002)


def test_travel_is_no_strain():
    log = recording(german_tensile("Traversenweg"))
    assert log.tensile()[1] is None
    assert "travel of the machine" in " ".join(log.remarks)
    assert recording(german_tensile(), strain=NO_STRAIN).tensile()[1] is None


def test_missing_sizes_are_asked_for():
    text = german_tensile(preamble="")
    assert refusal(recording(text).tensile).field == "area_mm2"
    assert refusal(recording(text, area_mm2=78.54).tensile).field == "gauge_length_mm"
    stress, _strain = recording(text, area_mm2=78.54, gauge_length_mm=50).tensile()
    assert stress.max() == pytest.approx(650, 1e-4)


COMPRESSED = "\n".join(["Time (s)\tLoad (kN)", *(f"{n}\t{-abs(n % 20 - 10)}" for n in range(50))])


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (COMPRESSED, "a block of 50 rows"),
        (COMPRESSED, "goes into compression"),
        ("Depth (mm),Hardness\n0,600\n1,300", "No column of numbers is headed as a force"),
        ("", "No column of numbers"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(1, 30)) * 9, "not a table"),
        (b"\x1f\x8b damaged", "damaged"),
        (
            "Stress amplitude (MPa),Cycles\n300,5e4\n280,9e4\n260,4e5\n240,1e7",
            "the number, the maximum and the minimum",
        ),
    ],
)
def test_any_other_file_is_refused_with_the_reason(data, words):
    assert words in refusal(lambda: recording(data).kind).message


def test_a_counter_that_starts_again_is_refused():
    text = files.plain_log(100) + b"\n" + files.plain_log(100).partition(b"\n")[2]
    assert "goes back from 102 to 1" in refusal(recording(text).cycles).message


@pytest.mark.parametrize("kind", ["tests", "lots"])
@pytest.mark.parametrize(
    ("make", "place"),
    [
        (files.wavematrix_trends, "under “Cycle logs”"),
        (files.labelled_loops, "under “Cycle logs”"),
        (files.mts, "under “Cycle logs”"),
        (files.wavematrix_tensile, "“Add a tensile record”"),
    ],
)
def test_the_import_points_to_the_right_place(make, place, kind):
    assert place in problems(make(), kind)
