"""Tables of lots and of whole batches."""

from random import Random

import pytest

from testdata.analyses.hardening.scatter import PsiScatter, groups_of
from testdata.exchange import imports
from testdata.exchange.reading.base.choices import Choices
from testdata.exchange.reading.base.words import Words
from testdata.exchange.reading.kinds import KINDS
from testdata.exchange.undo import undo
from testdata.models import Batch, Geometry, Lot, Material, Source, Treatment
from testdata.models.access import acting_as
from tests.exchange.support import PUBLISHED, census, imported, places, problems, staged
from tests.factories import make_batch, make_geometry, make_lot, make_material, make_treatment

pytestmark = pytest.mark.django_db

HARDENING = (PUBLISHED / "hardening.csv").read_bytes()
LOTS = (PUBLISHED / "lots.csv").read_bytes()


def test_the_published_table_gives_the_published_statistics():
    imported("batches", HARDENING, source_kind="published")
    batches = Batch.objects.filter(source__code="A")
    scatter = PsiScatter(batches, *groups_of(batches))
    for name, printed in {
        "psi": (0.331, 0.385, 0.353, 5.6),
        "psi_surface": (0.073, 0.207, 0.133, 33.2),
    }.items():
        psi = scatter.column[name]
        found = (*(round(x, 3) for x in (psi.min(), psi.max(), psi.mean())),)
        assert (len(psi), *found, round(100 * psi.std(ddof=1) / psi.mean(), 1)) == (18, *printed)
    twins = Batch.objects.filter(code__endswith=" ref").order_by("code")
    assert [twin.source.code for twin in twins] == list("AAAAAABBBCC")
    first = Batch.objects.get(code="A1")
    assert first.reference.code == "A1-A3 ref"
    assert list(first.measurements.values_list("label", "source__code", "preferred")) == [
        ("A1", None, True),
        ("E2", "E", False),
    ]
    assert set(first.reported_values.values_list("source__code", "kind", "value", "decimals")) == {
        ("A", "psi-surface", 0.087, 3),
        ("A", "psi", 0.345, 3),
        ("E", "psi-assumed", 0.377, 3),
        ("E", "kt", 2.9, 1),
        ("E", "critical-depth", 0.527, 3),
        ("E", "predicted-gain", 33.6, 1),
    }
    assert not Batch.objects.filter(code="E2").exists()


def test_batches_use_the_lots_of_their_own_source():
    imported("lots", LOTS)
    imported("batches", HARDENING)
    assert (Material.objects.count(), Lot.objects.count()) == (7, 9)
    assert Material.objects.get(grade="VT16").material_class == "titanium"
    strengths = [Batch.objects.get(code=code).lot.ultimate_mpa for code in ("A1", "E1")]
    assert strengths == [522, None]


def test_matching_records_are_used_and_left_as_they_are():
    lot = make_lot(material=make_material(grade="30KhGSA", aliases="30ХГСА"), code="H-7")
    geometry, treatment = make_geometry(), make_treatment(name="Peening")
    table = (
        "Batch,Material,Lot,Notch,Outer diameter,Section diameter,Bore,Notch radius,Treatment\n"
        "x,30хгса,h-7,semicircular,25,24.4,0,0.3,peening\n"
    )
    imported("batches", table)
    batch = Batch.objects.get()
    assert (batch.lot, batch.geometry, batch.treatment) == (lot, geometry, treatment)
    assert {m.history.count() for m in (Material, Lot, Geometry, Treatment)} == {1}
    assert places("batches", table + "y\n") == [(2, "A")]


def test_a_lot_is_neither_doubled_nor_overwritten():
    lot = make_lot(material=make_material(grade="steel 20"), ultimate_mpa=522)
    imported("lots", "Material,UTS (MPa)\nsteel 20,522")
    assert Lot.objects.get() == lot
    run = imported("lots", "Material,UTS (MPa)\nsteel 20,450")
    assert sorted(Lot.objects.values_list("ultimate_mpa", flat=True)) == [450, 522]
    assert "second lot" in run.notes


@pytest.mark.parametrize(("role", "approved"), [("technician", False), ("curator", True)])
def test_a_technician_proposes_and_adds_no_source(users, role, approved):
    with acting_as(users[role]):
        assert bool(problems("lots", LOTS)) != approved
        imported("lots", LOTS, None if approved else Choices(columns={"source": ""}))
    assert {bool(each.approved_at) for m in (Material, Lot) for each in m.objects.all()} == {
        approved
    }
    assert Source.objects.exists() == approved


@pytest.mark.parametrize(
    ("kind", "table", "expected"),
    [
        ("lots", "Material,Yield strength,UTS\na,600,500\nb,300,500", [(2, "B")]),
        ("lots", "Material,Class,UTS\na,wood,500", [(2, "B")]),
        ("batches", "Batch,Notch,Outer diameter,Bore\na,none,10,12", [(2, "D")]),
        ("batches", "Batch,Outer diameter\na,10", [(2, None)]),
        ("batches", "Batch,Lot,Gain\na,7,10", [(2, None)]),
        ("batches", "Batch,Gain\na,10\na,20", [(3, "A")]),
        ("batches", "Batch,Reference,Gain\na,b,10", [(2, "B")]),
        ("batches", "Batch,Reference,Gain\na,a,10", [(2, "B")]),
        ("batches", "Batch,Reference,Loading,Gain\na,b,axial,10\nb,,torsion,", [(2, "B")]),
        ("batches", "Batch,Reference,Reference limit,Limit\na,b,100,150\nb,,,110", [(2, "C")]),
        ("batches", "Batch,Same batch as,Average stress\na,b,-100", [(2, "B")]),
        ("batches", "Batch,Reference limit,Average stress\na,1e5,-1e5", [(2, "B"), (2, "C")]),
    ],
)
def test_problems_have_their_row_and_column(kind, table, expected):
    before = census()
    units = {key: "MPa" for key in ("reference_limit_mpa", "average_stress_mpa") if "1e5" in table}
    assert places(kind, table, Choices(units=units)) == expected
    assert census() == before


def test_a_reference_may_come_later_or_be_stored():
    stored = make_batch(code="plain", loading="", stress_ratio=None, reported_limit_mpa=100)
    imported("batches", "Batch,Reference,Limit\na,b,150\nb,plain,120")
    assert Batch.objects.get(code="a").reference.summary.gain_mpa == 20
    assert Batch.objects.get(code="b").reference == stored


def test_a_signed_off_batch_gets_no_second_measurement():
    make_batch(code="old").sign_off()
    [(row, _column, text)] = problems("batches", "Batch,Same batch as,Average stress\na,old,-90")
    assert (row, "signed off" in text) == (2, True)


def random_cell(random, field):
    if field.dimension:
        return random.choice(["0", "1", "2", "0.3", "25", "300", "-90", "1e-300", "1e300"])
    if isinstance(field.holds, Words):
        return str(random.choice(field.holds.values))
    known = {"date": "2024-03-04", "outcome": "runout", "notch": "u", "loading": "axial"}
    return known.get(field.holds) or random.choice(["a", "b", "Lab", "root", "lab", "x" * 300])


@pytest.mark.parametrize("kind", KINDS)
def test_whatever_the_preview_passes_can_be_stored_and_undone(kind):
    random, stored, table = Random(kind), 0, KINDS[kind]
    needed = {group[-1 if kind == "readings" else 0] for group in table.required} | {"outcome"}
    extra = {"place": "root"} if kind in ("profile", "readings") else {}
    if kind == "readings":
        extra |= {"readings": "xray-plate", "scalars": {"thickness_mm": 500}}
    for attempt in range(120):
        fields = [
            f for f in table.fields if f.key in needed or random.random() < 3 / len(table.fields)
        ]
        rows = [[f.key for f in fields], *([random_cell(random, f) for f in fields] for _ in "ab")]
        units = {f.key: f.dimension.base.code for f in fields if f.dimension}
        name = {"name": str(attempt)} if kind not in ("lots", "batches") else {}
        run = staged(kind, "\n".join(map(";".join, rows)), Choices(units=units), **extra, **name)
        if imports.preview(run).parsed.ready:
            stored += imports.commit(run)
            if attempt % 2:
                undo(run)
    assert stored
