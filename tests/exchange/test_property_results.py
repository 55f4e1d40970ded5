"""Tables of lots that hold single tests, replicates and bounds."""

import pytest

from testdata.exchange import undo
from testdata.models import Lot, PropertyResult
from tests.exchange.support import census, imported, problems
from tests.factories import make_lot, make_material, make_source

pytestmark = pytest.mark.django_db
TENSILE = """Material,Heat,Specimen,Temperature (°C),Rp0.2 (MPa),Rm (MPa),Elongation (%)
42CrMo4,7731,T1,20,912,1065,14
42CrMo4,7731,T2,20,925,1074,13.5
42CrMo4,7731,T3,23,905,1056,14
42CrMo4,7731,T4,300,760,950,16
"""


def results(name):
    found = PropertyResult.objects.filter(property=name)
    return [(each.text, each.temperature_c) for each in found]


@pytest.mark.parametrize("heat", ["7731", ""])
def test_four_tensile_tests_of_one_heat_are_one_lot_with_results(heat):
    before = census()
    run = imported("lots", TENSILE.replace("7731", heat))
    lot = Lot.objects.get()
    assert (lot.yield_mpa, lot.ultimate_mpa, lot.notes) == (None, None, "")
    assert results("yield_mpa") == [("912", 20), ("925", 20), ("905", 23), ("760", 300)]
    assert set(lot.results.values_list("origin", "label")) == {
        ("test", f"T{n}") for n in range(1, 5)
    }
    assert "was taken as “our own test”" in run.notes
    grown = imported("lots", (TENSILE + "42CrMo4,7731,T5,20,912,1065,14").replace("7731", heat))
    assert (Lot.objects.count(), PropertyResult.objects.count()) == (1, 15)
    undo.undo(grown)
    undo.undo(run)
    assert census() == before


@pytest.mark.parametrize(
    "table",
    [
        "Material,Temperature (°C),Yield strength (MPa)\n45,300,310",
        "Tensile tests, tested at 300 °C\nMaterial,Yield strength (MPa)\n45,310",
    ],
)
def test_a_hot_strength_is_never_the_lots_own(table):
    imported("lots", table)
    assert (Lot.objects.get().yield_mpa, results("yield_mpa")) == (None, [("310", 300)])


def test_cells_may_hold_replicates_a_scatter_and_bounds():
    table = (
        "Material,Heat,Rp0.2 (MPa),Rm (MPa),A5 (%),E (GPa),HB,C (%),S (%),N (ppm)\n"
        '42CrMo4,1,"912; 925; 905",1065 ± 9,>=11,205; 207,320,0.41,<0.005,<80\n'
    )
    imported("lots", table, origin="certificate")
    lot = Lot.objects.get()
    assert (lot.yield_mpa, lot.ultimate_mpa, lot.elongation_pct) == (None, 1065, None)
    assert (lot.hardness_hb, lot.composition) == (320, "C 0.41, S <0.005, N <0.008")
    assert [each.text for each in lot.results.filter(origin="certificate")] == [
        *("205000", "207000", "912", "925", "905", "1065 ± 9", "≥ 11")
    ]


def test_results_join_a_stored_heat_and_leave_its_values():
    lot = make_lot(material=make_material(grade="45"), code="A7", source=make_source())
    table = "Material,Heat,Orientation,Origin,Rm (MPa)\n45,a7,transverse,certificate,640"
    imported("lots", table)
    assert (Lot.objects.get().version, lot.results.get().value) == (1, 640)
    assert (lot.results.get().orientation, lot.results.get().origin) == (
        "transverse",
        "certificate",
    )


def test_conditions_of_a_heat_and_unnamed_lots_stay_apart():
    table = "Material,Heat,Condition,Rm (MPa)\n45,1,soft,600\n45,1,hard,900\n20,,,400\n20,,,420"
    imported("lots", table)
    assert sorted(Lot.objects.values_list("ultimate_mpa", flat=True)) == [400, 420, 600, 900]
    assert not PropertyResult.objects.exists()


@pytest.mark.parametrize("cell", ["912; high", "912; 9250", "900; >"])
def test_a_faulty_replicate_is_reported_at_its_cell(cell):
    [(row, column, _message)] = problems("lots", f"Material,Heat,Rm (MPa)\n45,1,{cell}\n45,2,600")
    assert (row, column) == (2, "C")
