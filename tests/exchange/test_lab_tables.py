"""Tables as labs write them: loads, conditions, chemistry, joined sheets and saved choices."""

import io
import math

import pytest
from django.urls import reverse
from openpyxl import Workbook

from testdata.exchange import imports, recipes
from testdata.exchange.reading.base.choices import Choices
from testdata.exchange.storing.steps import processes_in
from testdata.exchange.undo import undo
from testdata.models import Batch, FatigueTest, ImportRecipe, Lot, Machine, StressMeasurement
from tests.exchange.support import imported, staged
from tests.factories import make_batch, make_extra_field

pytestmark = pytest.mark.django_db
KSI, LBF_PER_SQUARE_INCH = 6.894757, 6.894757e-3


def obstacles(kind, table, choices=None, **destination):
    parsed = imports.preview(staged(kind, table, choices or Choices(), **destination)).parsed
    return " ".join([*map(str, parsed.problems), *(each.text for each in parsed.questions)])


def workbook(**sheets):
    book, file = Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    ("header", "cells", "amplitude", "ratio", "stated_as"),
    [
        ("Smax (ksi);R", "80;0.1", 36 * KSI, 0.1, "maximum"),
        ("σmax, МПа;σmin, МПа", "500;50", 225, 0.1, "maximum"),
        ("Smax (MPa);Smean (MPa)", "300;0", 300, -1, "maximum"),
        ("Max stress at R = 0 (MPa)", "300", 150, 0, "maximum"),
        ("2σa, МПа", "800", 400, None, "range"),
        (
            "Fo [kN];Fu [kN];Durchmesser [mm];Belastung",
            "30;3;8;Zug",
            13500 / (16 * math.pi),
            0.1,
            "force",
        ),
        (
            "Peak load (lbf);Width (in);Thickness (in);Load ratio;Loading",
            "4000;0.5;0.25;0.1;axial",
            14400 * LBF_PER_SQUARE_INCH,
            0.1,
            "force",
        ),
        (
            "Bending moment (Nm);d (mm);Test type",
            "20;8;rotating bending",
            20e3 / (16 * math.pi),
            -1,
            "moment",
        ),
        (
            "Torque amplitude (N·m);Outer diameter (mm);Bore (mm);Loading",
            "120;16;10;torsion",
            120e3 * 256 / (math.pi * (16**4 - 10**4)),
            None,
            "moment",
        ),
    ],
)
def test_a_load_in_the_labs_terms(header, cells, amplitude, ratio, stated_as):
    chosen = {"A": "stress_amplitude_mpa"} if " at R" in header else {}
    imported("tests", f"{header};Cycles;Result\n{cells};1e5;failed", Choices(columns=chosen))
    test, batch = FatigueTest.objects.get(), Batch.objects.get()
    assert test.stress_amplitude_mpa == pytest.approx(amplitude, 1e-6)
    assert (batch.stress_ratio, batch.stated_as) == (ratio, stated_as)


@pytest.mark.parametrize(
    ("header", "cells", "words"),
    [
        ("Max. stress (MPa)", "500", "without R"),
        ("Max stress (MPa);Stress amplitude (MPa);R", "500;500;0.1", "contradict"),
        ("Max stress (MPa);R", "500;10", "maximum is negative"),
        ("Force amplitude", "12", "unit"),
        ("Stress amplitude (MPa)", "7905", "No such metal"),
        ("Stress amplitude (MPa);Stress ratio", "300;low", "not a finite number"),
    ],
)
def test_what_gives_no_sure_stress_is_not_stored(header, cells, words):
    assert words in obstacles("tests", f"{header};Cycles;Result\n{cells};1e5;failed")


@pytest.mark.parametrize("header", ["Hot-spot Smax, N/mm2", "Local peak value (MPa)"])
def test_a_chosen_column_of_maxima_is_converted(header):
    choices = Choices(columns={"A": "stress_amplitude_mpa"})
    imported("tests", f"{header};Cycles;Result\n400;1e5;failed", choices, stress_ratio=0)
    assert FatigueTest.objects.get().stress_amplitude_mpa == 200


def test_an_unlikely_stress_can_be_confirmed():
    imported("tests", "Sa;N;Result\n2600;1e7;runout", Choices(unlikely="keep"))
    assert FatigueTest.objects.get().stress_amplitude_mpa == 2600


def test_unlike_rows_become_batches_and_what_only_varies_becomes_a_note():
    rows = [
        "45;;RT;98",
        "45;as machined;23;101",
        "45;shot peened;21;99",
        "45;;550;99",
        "20;;552;99",
    ]
    table = "\n".join(f"{row};300;1e5;failed" for row in rows)
    run = imported("tests", f"Steel;Surface;Temp (°C);Frequency (Hz);Sa;N;Result\n{table}")
    batches = Batch.objects.order_by("pk")
    assert [
        (
            each.lot.material.grade,
            each.treatment and each.treatment.steps.get().process,
            each.temperature_c,
            each.frequency_hz,
            each.summary.test_count,
        )
        for each in batches
    ] == [
        ("45", None, 20, None, 2),
        ("45", "air-shot-peening", 21, 99, 1),
        ("45", None, 550, 99, 1),
        ("20", None, 552, 99, 1),
    ]
    assert "Frequency (Hz): 98" in FatigueTest.objects.first().notes
    undo(run)
    assert not Lot.objects.exists()


@pytest.mark.parametrize("ratios", [(-1, 0.1), (0.1, 0.1)])
def test_rows_of_another_ratio_do_not_join_a_batch(ratios):
    table = "R;Sa;N;Result\n{};300;1e5;failed\n{};250;2e5;failed".format(*ratios)
    assert "Choose no batch" in obstacles("tests", table, batch=make_batch().pk)


@pytest.mark.parametrize(
    ("name", "processes"),
    [
        ("machine; deep rolling; polish", ["deep-rolling", "polishing"]),
        ("laser shock peened", ["laser-peening"]),
        ("EDM; polish", ["polishing"]),
        ("SMAT; polish", []),
        ("unpeened", []),
        ("not peened", []),
    ],
)
def test_steps_are_proposed_only_where_the_name_is_clear(name, processes):
    assert processes_in(name) == processes


def test_two_components_are_two_measurements():
    table = "Depth (µm),Longitudinal (MPa),± (MPa),Transverse (MPa),± (MPa)\n"
    table += "0,-520,12,-480,14\n200,-90,15,-120,16"
    imported("profile", table, place="smooth")
    found = {each.component: each.profile for each in StressMeasurement.objects.all()}
    assert found["axial"]["stress_mpa"] == [-520, -90]
    assert (found["hoop"]["stress_mpa"], found["hoop"]["uncertainty_mpa"]) == (
        [-480, -120],
        [14, 16],
    )


def test_a_certificate_gives_chemistry_and_tells_the_two_ra_apart():
    imported("lots", "Grade;%C;Mn, %;Cr, %;N (ppm);RA (%);Ra (µm)\nS355;0,160;1,4;<0,25;60;68;1,6")
    lot = Lot.objects.get()
    assert (lot.composition, lot.area_reduction_pct) == ("C 0.16, Mn 1.4, Cr <0.25, N 0.006", 68)
    assert lot.notes == "Surface roughness Ra (µm): 1.6"


def test_a_lot_with_its_limit_in_each_row():
    table = "Sl. No.,TT,C,Si,S,Fatigue\n1,550,0.26,0.21,0.02,232\n2,600,0.4,0.2,0.01,410"
    imported("lots", table, Choices(keep_unknown=True), name="steel", loading="rotating-bending")
    batch = Batch.objects.get(code="steel 2")
    assert (batch.summary.limit_mpa, batch.stress_ratio) == (410, -1)
    assert (batch.lot.mass_pct, batch.lot.notes) == ({"C": 0.4, "Si": 0.2, "S": 0.01}, "TT: 600")


def test_a_sheet_of_conditions_is_joined_by_the_series(signed_in):
    tests = [
        ["Series", "Sa (MPa)", "N", "Result"],
        [1, 300, 1e5, "failed"],
        [1, 250, 4e5, "failed"],
        [2, 200, 2e5, "failed"],
    ]
    conditions = [
        ["Series", "Material", "Composition (at%)", "UTS (MPa)", "Load ratio", "Machine", "DOI"],
        [2, "CoCr", "Co50-Cr50", 900, "0.1, 0.15", None, "10.1/b"],
        [1, "CoCr", "Co50-Cr50", 800, -1, "MTS", "10.1/a"],
        [3, "unused", None, None, None, None, None],
    ]
    run = staged("tests", workbook(tests=tests, about=conditions), Choices(keep_unknown=True))
    page = signed_in("technician").get(reverse("dataimport-preview", args=[run.pk]))
    assert [len(each.tests) for each in page.context["planned"]] == [2, 1]
    assert "S-N curve: 1" in page.text
    imports.commit(run)
    first, second = Batch.objects.order_by("code")
    assert (first.stress_ratio, first.lot.ultimate_mpa, first.notes) == (-1, 800, "DOI: 10.1/a")
    assert (second.stress_ratio, second.lot.ultimate_mpa) == (None, 900)
    assert "Load ratio: 0.1, 0.15" in second.notes
    assert first.lot.mass_pct["Co"] == pytest.approx(100 * 58.933 / (58.933 + 51.996), 1e-4)
    assert Machine.objects.get().name == "MTS"


def test_extra_fields_go_in_and_come_out(signed_in):
    own = make_extra_field("fatiguetest", name="Humidity", unit="%")
    of_batch = make_extra_field("batch", name="Customer", kind="text")
    run = imported("tests", "Sa;N;Result;Humidity (%);Customer;R\n300;1e5;failed;45;Works;0")
    exported = b"".join(signed_in("reader").get(reverse("fatiguetest-list"), {"export": "csv"}))
    undo(run)
    imported("tests", exported)
    test = FatigueTest.objects.get()
    assert (test.extra, test.specimen.batch.extra) == ({own.key: 45}, {of_batch.key: "Works"})
    assert test.specimen.batch.stress_ratio == 0


def test_saved_choices_follow_the_headers_and_never_override_a_new_unit():
    choices = Choices(
        columns={"A": "stress_amplitude_mpa", "B": "cycles"},
        units={"cycles": "thousands"},
        outcome_words={"kaputt": "fracture"},
    )
    recipes.save(
        "Rig 2", staged("tests", "Pegel;Zähler;Result\n300;120;kaputt", choices, loading="axial")
    )
    for name, table in {
        "a": "Result;Zähler;Pegel\nkaputt;500;250",
        "b": "Result;Cycles;Pegel\nkaputt;500000;250",
    }.items():
        run = staged("tests", table, name=name)
        recipes.apply(ImportRecipe.objects.get(), run)
        imports.commit(run)
        test = FatigueTest.objects.get(specimen__batch__code=name, specimen__batch__loading="axial")
        assert (test.stress_amplitude_mpa, test.cycles) == (250, 5e5)


@pytest.mark.parametrize("header", ["C,SI,MN,B", "c,si,mn,b"])
def test_elements_may_be_written_in_one_case(header):
    imported("lots", f"Material,{header}\n30MnB5,0.31,0.22,1.3,0.002")
    lot = Lot.objects.get()
    assert (lot.mass_pct, lot.b) == ({"C": 0.31, "Si": 0.22, "Mn": 1.3, "B": 0.002}, None)


def test_the_row_that_lacks_its_ratio_is_named():
    table = "R,Max stress (MPa),Cycles,Outcome\n0.1,500,1e5,fracture\n,450,2e5,fracture"
    table += "\n0.1,400,3e5,fracture"
    assert "nothing for these: 3." in obstacles("tests", table)
    assert "Row 3" in obstacles("tests", table, Choices(blanks={"stress_ratio": "apart"}))


def test_a_faulty_depth_beside_two_components_is_reported():
    table = "Depth, mm;Axial stress, MPa;Hoop stress, MPa\ntop;-700;-650\n0.1;-8;-7\n0.2;-3;-2\n"
    assert "“top” is not" in obstacles("profile", table, place="smooth")


@pytest.mark.parametrize(
    ("title", "label", "words"),
    [
        ("Torsion of shafts", "A2", "speaks of torsion, but the tests get another"),
        ("Shafts", "A1/2", "may be run-out “A1” tested again"),
    ],
)
def test_the_preview_doubts_a_loading_and_a_hidden_retest(title, label, words):
    table = f"{title}\nSpecimen;Sa (MPa);N\nA1;200;>1e7\n{label};300;50000\n"
    parsed = imports.preview(staged("tests", table, Choices(), loading="rotating-bending")).parsed
    assert words in " ".join(parsed.warnings)


@pytest.mark.parametrize(("second", "machine"), [("instron  8801", "Instron 8801"), ("MTS", "")])
def test_case_and_spacing_make_no_other_machine(second, machine):
    header = "Stress amplitude (MPa),Cycles,Outcome,Machine\n"
    imported("tests", f"{header}200,1e5,fracture,Instron 8801\n190,2e5,fracture,{second}\n")
    assert Batch.objects.get().machine == machine
    assert [test.ran_on for test in FatigueTest.objects.all()] == [
        "Instron 8801",
        machine or second,
    ]
