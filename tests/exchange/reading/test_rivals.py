"""Two columns for one field, one column for two fields, and files that are no table of tests."""

import math

import pytest

from tests.exchange.reading.support import problems, question, read, rows, values, xlsx
from tests.factories import make_extra_field


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("N;lg N", "84300;4,9"),
        ("log Nf;Nf", "4.926;84300"),
        ("log10(N);Cycles", "4.93;84300"),
        ("N, 10^6 циклов;N", "0,08;84300"),
        ("Nf;2Nf", "84300;168600"),
    ],
)
def test_of_two_statements_of_a_life_the_exact_one_is_read(header, cells):
    assert values(f"Sa;{header};Result\n300;{cells};failed", "cycles") == [84300]


def test_a_logarithm_that_does_not_fit_the_life_is_asked_about():
    assert list(question("Sa;N;lg N;Result\n300;84300;6,1;failed").answers) == ["B", "C"]


@pytest.mark.parametrize(
    "header",
    [
        "Depth (mm);Measured residual stress (MPa);Corrected stress (MPa)",
        "Tiefe (mm);Eigenspannung (MPa);Eigenspannung korrigiert (MPa)",
        "Глубина, мм;Измеренное напряжение, МПа;Исправленное напряжение, МПа",
        "Depth (mm);Uncorrected stress (MPa);σ corr (MPa)",
    ],
)
def test_the_corrected_stress_is_the_profile(header):
    assert values(f"{header}\n0;-465;-465\n0,1;-640;-611", "stress_mpa", "profile") == [-465, -611]


@pytest.mark.parametrize(
    "header", ["Stress after Moore-Evans correction (MPa)", "Stress, MPa (corrected for removal)"]
)
def test_a_correction_under_an_unusual_header_is_asked_about(header):
    text = f"Depth (mm);Stress (MPa);{header}\n0;-465;-465\n0.1;-640;-611"
    assert list(question(text, "profile").answers) == ["B", "C"]
    assert values(text, "stress_mpa", "profile", columns={"C": "stress_mpa"}) == [-465, -611]


def test_raw_readings_are_the_measured_stress():
    text = "Depth (mm);Measured stress (MPa);Corrected stress (MPa)\n0.1;-640;-611"
    assert values(text, "stress_mpa", "readings") == [-640]


@pytest.mark.parametrize("cyclic", ["K' (MPa);n'", "K′, MPa;n′", "Kp;np", "K cyc;n cyc"])
def test_monotonic_constants_are_not_the_cyclic_ones(cyclic):
    [row] = rows(f"Material;K (MPa);n;σf (MPa);{cyclic}\nC45;1190;0.11;1300;1420;0.16", "lots")
    assert row == {"material": "C45", "k_prime_mpa": 1420, "n_prime": 0.16}


def test_constants_without_any_prime_are_asked_about():
    text = "Material;K (MPa);n\nC45;1190;0.11"
    asked = read(text, "lots").questions
    assert [(each.column, *each.answers) for each in asked] == [
        ("B", "k_prime_mpa", ""),
        ("C", "n_prime", ""),
    ]
    assert rows(text, "lots", columns={"B": "", "C": "n_prime"}) == [
        {"material": "C45", "n_prime": 0.11}
    ]


@pytest.mark.parametrize("header", ["Strain ratio", "Rε", "Dehnungsverhältnis", "Strain ratio (-)"])
def test_a_strain_ratio_is_r(header):
    [row] = rows(f"Max strain (%);{header};Nf;Result\n1.6;0.1;950;failed")
    assert (row["strain_amplitude"], row["control"]) == (pytest.approx(0.0072), "strain")


@pytest.mark.parametrize(
    "header",
    ["τa, МПа", "tau_a", "Shear stress amplitude", "Schubspannungsamplitude", "Δτ (MPa)"],
)
def test_a_shear_stress_is_torsion(header):
    assert values(f"{header};N;Result\n265;74000;failed", "loading") == ["torsion"]


@pytest.mark.django_db
def test_an_extra_field_gets_a_usual_header_only_if_it_is_spare():
    count = make_extra_field("fatiguetest", name="N")
    heat = make_extra_field("fatiguetest", name="Temp")
    assert values("Sa;N;Result\n300;74000;failed", "cycles") == [74000]
    [row] = rows("Sa;Cycles;N;Result\n300;74000;3;failed")
    assert (row["cycles"], row[count.key]) == (74000, 3)
    asked = question("Sa;Cycles;Temp;Result\n300;74000;45;failed")
    assert list(asked.answers) == ["temperature_c", heat.key, ""]


@pytest.mark.parametrize(
    ("header", "fracture", "runout"),
    [
        ("Failure;Run-out", "x;", ";x"),
        ("Durchläufer;Bruch", "-;✓", "✓;-"),
        ("Разрушился;Не разрушился", "+;", ";+"),
        ("Failures;Run-outs", "1;0", "0;1"),
        ("Broken;Survived;Invalid", "yes;no;no", "no;yes;no"),
    ],
)
@pytest.mark.parametrize("chosen", [{}, {"C": "outcome"}, {"D": "outcome"}])
def test_a_column_of_ticks_for_each_outcome(header, fracture, runout, chosen):
    text = f"Sa;N;{header}\n260;830000;{fracture}\n240;1e7;{runout}"
    assert values(text, "outcome", columns=chosen) == ["fracture", "runout"]


def test_a_row_needs_exactly_one_tick():
    found = problems("Sa;N;Failure;Run-out\n260;830000;x;\n250;1e7;x;x")
    assert "Row 3, column D “Run-out”: “x” contradicts" in found
    assert "Row 4" in problems("Sa;N;Failure;Run-out\n260;830000;x;\n240;1e7;;x\n250;2e6;;")


TWO_ROWS = [
    ["Probe", "Spannung (MPa)", None, "Kopf (mm)", None, "Lastspiele", "Ergebnis"],
    [None, "max", "min", "oben", "unten", None, None],
    ["M1", 345, -345, 12, 12.1, 91000, "Bruch"],
]


def test_a_header_of_two_merged_rows():
    def merge(sheet):
        for cells in ("A1:A2", "B1:C1", "D1:E1", "F1:F2", "G1:G2"):
            sheet.merge_cells(cells)

    as_text = "\n".join(";".join(str(cell or "") for cell in row) for row in TWO_ROWS)
    for data in (xlsx(merge, Tests=TWO_ROWS), as_text):
        [row] = rows(data)
        assert (row["specimen"], row["stress_amplitude_mpa"], row["cycles"]) == ("M1", 345, 91000)
    plain = "Sa;Grip;;Cycles;Result\n;top;bottom;;\n345;12;12;91000;failed"
    assert values(plain, "cycles") == [91000]


@pytest.mark.parametrize("header", ["TYS (ksi);TS (ksi)", "Fty, ksi;Ftu, ksi", "Sy (ksi);Su (ksi)"])
def test_abbreviations_of_strengths(header):
    [row] = rows(f"Material;{header}\n4340;100;200", "lots")
    assert (row["yield_mpa"], row["ultimate_mpa"]) == pytest.approx((689.476, 1378.951))


@pytest.mark.parametrize("unit", ["mils", "thou", "0.001 in"])
def test_mils(unit):
    assert values(f"Depth ({unit});Stress (MPa)\n5;-410", "depth_mm", "profile") == [0.127]


@pytest.mark.parametrize("kind", ["tests", "lots", "batches"])
@pytest.mark.parametrize(
    ("header", "cycles"),
    [
        ("Cycle;Max stress (MPa);Min stress (MPa)", range(1, 15)),
        ("Цикл;σmax, МПа;σmin, МПа", [1, 2, 5, 10, 20, 50, 100, 200]),
        ("Zyklus;Oberlast [kN];Unterlast [kN]", range(500, 4000, 500)),
        ("Cycles;Smax;Smin", [25, 63, 158, 398, 1000, 2512, 6310, 15849]),
        ("N;Smax;Smin", [1, 10, 100, 1000, 10000]),
        (
            "Total Cycles;Load(8800):Maximum (kN);Load(8800):Minimum (kN)",
            range(10**4, 10**6, 10**4),
        ),
    ],
)
def test_a_cycle_log_is_refused(header, cycles, kind):
    lines = [f"{count};{360 + place};-360" for place, count in enumerate(cycles)]
    assert "cycle log" in problems("\n".join([header, *lines]), kind, base_cycles=1e7)


@pytest.mark.parametrize("lives", [[1, 12, 150, 900, 5200], [1e5, 2e5, 3e5, 4e5, 5e5]])
def test_tests_in_the_order_of_their_lives_are_no_log(lives):
    lines = [f"{life:g};{700 - 50 * place}" for place, life in enumerate(lives)]
    assert len(rows("\n".join(["Cycles;Stress (MPa)", *lines]), base_cycles=1e7)) == 5


@pytest.mark.parametrize("kind", ["tests", "lots"])
@pytest.mark.parametrize(
    "header",
    [
        "Werkstoff;C45\nZeit;Kraft;Weg\ns;N;mm",
        "Материал;Сталь 45\nВремя, с;Нагрузка, кН;Удлинение, мм",
        "Point;Stress (MPa);Strain (%)",
    ],
)
def test_a_tensile_curve_is_refused(header, kind):
    lines = [f"{step};{600 * math.tanh(step / 20):.1f};{step / 50}" for step in range(300)]
    assert "curve of one specimen" in problems("\n".join([header, *lines]), kind)


def test_times_are_no_materials_under_any_header():
    lines = [f"{step / 2}\t{30 * step}\t{step / 100}" for step in range(1, 60)]
    assert "curve of one specimen" in problems(
        "\n".join(["Material\tX", "A\tB\tC", *lines]), "lots"
    )
