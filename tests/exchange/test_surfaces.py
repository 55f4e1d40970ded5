"""Instruments' tables, replicates, states and hardness, as labs write them."""

import io

import pytest
from django.urls import reverse
from openpyxl import Workbook

from testdata.analyses.results import BatchResults
from testdata.exchange import imports
from testdata.exchange.reading.base.choices import Choices
from testdata.exchange.reading.kinds.workbook import STEPS
from testdata.exchange.reading.phrases.states import split_state, state_in_title
from testdata.exchange.reading.table import read_table
from testdata.exchange.undo import undo
from testdata.models import Batch, DepthProfile, ProfileSummary, Specimen, StressMeasurement
from tests.exchange.support import imported, problems, staged
from tests.factories import make_batch
from tests.pages.pdf import text_of

CYCLED = {"surface_state": "after-cycling"}
HEATED = {"surface_state": "after-heating"}
AS_TREATED = {"surface_state": "as-treated"}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("As-peened", AS_TREATED),
        ("исходное состояние", AS_TREATED),
        ("N = 0", AS_TREATED),
        ("as nitrided, 520 °C", AS_TREATED),
        ("after 10⁷ cycles", CYCLED | {"cycles_before": 1e7}),
        ("10.000 Zyklen", CYCLED | {"cycles_before": 1e4}),
        ("2×10^6 cycles at 250 MPa", CYCLED | {"cycles_before": 2e6, "cycling_stress_mpa": 250}),
        ("после 1,5 млн циклов", CYCLED | {"cycles_before": 1.5e6}),
        ("run-out", CYCLED),
        ("400 °C, 30 min", HEATED | {"heating_temperature_c": 400, "heating_time_h": 0.5}),
        ("as treated and after cycling", {}),
        ("as received", {}),
    ],
)
def test_a_state_in_words(text, said):
    assert split_state(text)[0] == said


@pytest.mark.parametrize(
    "title",
    ["Nitrided at 520 °C for 20 h", "After nitriding at 520 °C", "Before and after 1e6 cycles"],
)
def test_a_title_that_only_seems_to_name_a_later_state(title):
    assert state_in_title(title) == {}


def first_points(header, row):
    """What the reader makes of one row: each profile's values, without the depth."""
    deeper = row.replace("0;", "0.5;", 1)
    parsed = read_table(f"{header}\n{row}\n{deeper}", "profile")
    assert (parsed.problems, parsed.questions) == ([], [])
    return [row for row in parsed.rows if row.pop("depth_mm") == 0]


AXIAL = {"stress_component": "axial", "stress_mpa": -500, "uncertainty_mpa": 12}
HOOP = {"stress_component": "hoop", "stress_mpa": -400, "uncertainty_mpa": 15}


@pytest.mark.parametrize(
    "header",
    [
        "Depth (mm);Axial stress (MPa);± (MPa);Hoop stress (MPa);± (MPa);FWHM (°)",
        "Depth [mm];Longitudinal [MPa];+/-;Transverse [MPa];+/-;Peak width [deg]",
        "Depth (mm);Stress 0° (MPa);Error 0° (MPa);Stress 90° (MPa);Error 90° (MPa);FWHM",
        "Depth, mm;σ11, MPa;Δσ11;σ22, MPa;Δσ22;FWHM, 2θ",
        "Tiefe/mm;Eigenspannung längs;Fehler;Eigenspannung quer;Fehler;HWB",
        "depth_mm;sigma_axial_MPa;sigma_axial_err;sigma_hoop_MPa;sigma_hoop_err;fwhm_deg",
        "Глубина, мм;σz, МПа;±;σθ, МПа;±;Ширина линии, град",
    ],
)
def test_an_instruments_table_comes_in_whole(header):
    assert first_points(header, "0;-500;12;-400;15;3.1") == [AXIAL, HOOP, {"peak_width_deg": 3.1}]


@pytest.mark.parametrize(
    ("header", "row", "profiles"),
    [
        ("Depth (mm);Axial;Hoop;±;±", "0;-500;-400;12;15", [AXIAL, HOOP]),
        ("Depth (mm);Axial;Hoop;± hoop;± axial", "0;-500;-400;15;12", [AXIAL, HOOP]),
        ("Depth (mm);Axial;±;Shear;±;Hoop;±", "0;-500;12;8;3;-400;15", [AXIAL, HOOP]),
        (
            "Depth (mm);Axial;±;FWHM;Hoop;±;FWHM",
            "0;-500;12;3.1;-400;15;3.2",
            [
                AXIAL,
                HOOP,
                {"stress_component": "axial", "peak_width_deg": 3.1},
                {"stress_component": "hoop", "peak_width_deg": 3.2},
            ],
        ),
        (
            "Depth (mm);Stress (MPa);FWHM (°);±;Retained austenite (%)",
            "0;-500;3.1;0.1;18",
            [
                {"stress_mpa": -500, "austenite_pct": 18}
                | {"peak_width_deg": 3.1, "peak_width_uncertainty_deg": 0.1}
            ],
        ),
        (
            "Distance (mm);HV0.3;SD",
            "0;700;9",
            [{"hardness_hv": 700, "hardness_uncertainty_hv": 9}],
        ),
        ("Глубина, мм;Микротвёрдость, МПа", "0;9806.65", [{"hardness_hv": 1000}]),
        (
            "Depth (mm);S1 (MPa);Specimen 2;Stress after 1e6 cycles (MPa)",
            "0;-500;-480;-300",
            [
                {"specimen": "S1", "stress_mpa": -500},
                {"specimen": "2", "stress_mpa": -480},
                CYCLED | {"cycles_before": 1e6, "stress_mpa": -300},
            ],
        ),
        ("Depth (mm);Stress (MPa);Cycles", "0;-500;0", [AS_TREATED | {"stress_mpa": -500}]),
        ("Depth (mm);Stress (MPa);Temperature (°C)", "0;-500;520", [{"stress_mpa": -500}]),
        (
            "Depth (mm);Stress (MPa);State;T (°C);Time (min)",
            "0;-500;annealed;300;90",
            [HEATED | {"stress_mpa": -500, "heating_temperature_c": 300, "heating_time_h": 1.5}],
        ),
    ],
)
def test_each_column_finds_its_profile(header, row, profiles):
    assert first_points(header, row) == profiles


def test_an_unknown_state_is_refused_and_rockwell_hardness_is_asked_about():
    table = "State;Depth (mm);Stress (MPa)\nsoaked;0;-5\nsoaked;1;-4"
    assert "“soaked” is no known state" in str(read_table(table, "profile").problems[0])
    assert read_table("Depth (mm);Hardness (HRC)\n0;60\n1;40", "profile").questions


@pytest.mark.parametrize("header", ["Almen intensity (mm A)", "Интенсивность по Альмену (мм A)"])
def test_the_almen_column_of_an_earlier_workbook_is_still_read(header):
    parsed = read_table(f"Treatment;Process;{header}\nShot;air-shot-peening;0.25", STEPS)
    assert parsed.rows[0]["almen_mm"] == 0.25


LONG = """Specimen;State;Depth (mm);Residual stress (MPa);Hardness (HV)
A;as treated;0;-234;700
;;1;-234;400
B;as treated;0;-208;
;;1;-208;
C;as treated;0;-249;
;;1;-249;
A;after 1e7 cycles at 250 MPa;0;-170;
;;1;-170;
"""


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def xray(stress, *title):
    rows = [[depth, stress, 10, stress - 30, 12, 3 - depth] for depth in (0, 1000)]
    rows[1][-1] = 2.2
    return [*([line] for line in title), ["Depth (µm)", "Axial", "±", "Hoop", "±", "FWHM"], *rows]


CAMPAIGN = {
    "Specimen 1": xray(-234),
    "Specimen 2": xray(-208),
    "Specimen 3": xray(-249),
    "Run-out": xray(-170, "Specimen 7, after 10^7 cycles at 250 MPa"),
    "Hardness": [["Depth (mm)", "HV0.3"], [0, 700], [1, 400]],
    "Notes": [["Measured in March"]],
}


def assert_is_the_campaign(batch):
    results = BatchResults.of(batch)
    stress = results.average_stress
    assert (stress.value, stress.standard_error) == pytest.approx((-230.3, 12.0), abs=0.05)
    [later] = [each for each in results.measurements if each.is_later and each.component == "axial"]
    assert (later.cycles, later.cycling_stress_mpa) == (1e7, 250)
    assert results.case_depth.value == pytest.approx(0.5)
    assert results.stress_doubts == ()


@pytest.mark.django_db
class TestStoring:
    def test_one_long_table_and_its_undo(self):
        batch = make_batch()
        run = imported("profile", LONG, batch=batch.pk, place="root", limit_hardness_hv=550)
        assert_is_the_campaign(batch)
        assert batch.specimens.get(label="A").measurements.count() == 2
        undo(run)
        left = (Specimen, StressMeasurement, DepthProfile, ProfileSummary)
        assert not any(model.objects.exists() for model in left)

    def test_a_workbook_with_a_sheet_for_each_comes_out_in_the_report(self, signed_in):
        batch, data = make_batch(), workbook(**CAMPAIGN)
        [question] = read_table(data, "profile").questions
        assert list(question.answers) == ["*", *list(CAMPAIGN)[:5]]
        chosen = {"place": "root", "state": "as-treated", "limit_hardness_hv": 550}
        imported("profile", data, Choices(sheet="*"), batch=batch.pk, **chosen)
        assert_is_the_campaign(batch)
        assert [each.label for each in batch.specimens.all()] == ["1", "2", "3", "7"]
        assert (batch.measurements.count(), batch.depth_profiles.count()) == (8, 5)
        pdf = signed_in("reader").get(reverse("batch-report", args=[batch.pk])).getvalue()
        for words in ("The mean of 3 measurements", "Relaxation", "550 HV", "X-ray peak width"):
            assert words in text_of(pdf)

    def test_a_sheet_that_needs_an_answer_is_named(self):
        data = workbook(**CAMPAIGN, Odd=[["Depth", "Stress (MPa)"], [0, -300], [400, -100]])
        [(_row, _column, text)] = problems("profile", data, Choices(sheet="*"), place="root")
        assert text.startswith("Sheet “Odd”: The values in column A")

    def test_a_grown_table_adds_no_replicate_twice(self):
        batch = make_batch()
        first_two = "".join(LONG.splitlines(keepends=True)[:5])
        for table in (first_two, LONG):
            imported("profile", table, batch=batch.pk, place="root", limit_hardness_hv=550)
        assert_is_the_campaign(batch)
        assert batch.depth_profiles.count() == 1

    def test_without_states_the_preview_asks(self):
        table = "Specimen;Depth (mm);Stress (MPa)\nA;0;-234\nA;1;-234\nB;0;-208\nB;1;-208"

        def warnings(**destination):
            run = staged("profile", table, place="root", **destination)
            return " ".join(imports.preview(run).parsed.warnings)

        assert "does not say in what state" in warnings(batch=make_batch().pk)
        assert "Each specimen (A, B) makes a batch of its own" in warnings()
        run = imported("profile", table, place="root", state="as-treated")
        assert Batch.objects.get(data_import=run).measurements.count() == 2

    def test_a_pasted_instrument_table_is_stored_whole(self, signed_in):
        batch = make_batch()
        table = "Specimen 4, after 1e6 cycles\nDepth (mm);Axial;±;Hoop;±;FWHM\n"
        table += "0;-500;12;-400;15;3.1\n1;-100;9;-90;8;2.4"
        values = {"batch": batch.pk, "place": "root", "component": "axial", "profile": table}
        client = signed_in("technician")
        assert (
            "the hoop stress, X-ray peak width"
            in client.post(reverse("profile-preview"), values).text
        )
        client.post(reverse("stressmeasurement-add"), values)
        records = [*batch.measurements.all(), *batch.depth_profiles.all()]
        assert [(each.specimen.label, each.cycles) for each in records] == [("4", 1e6)] * 3
        assert records[1].profile["uncertainty_mpa"] == [15, 8]
