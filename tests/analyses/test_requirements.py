"""The verdict on each kind of requirement, against bounds worked out by hand or from tables."""

import pytest
from django.core.exceptions import ValidationError

from testdata.analyses.requirements import requirements_of
from testdata.models import PropertyResult, Requirement
from tests.factories import (
    make_batch,
    make_lot,
    make_measurement,
    make_source,
    make_test,
    make_twin,
)

pytestmark = pytest.mark.django_db
MET, MISSED, OPEN = "met", "missed", "not-shown"


@pytest.fixture
def batch():
    return make_batch(source=make_source(kind="lab"), base_cycles=10_000_000)


def judged(batch, kind, **fields):
    if kind != "property":
        fields["batch"] = batch
    Requirement.objects.create(source=batch.source, kind=kind, **fields)
    return requirements_of(batch.source)[-1]


def verdicts(batch, kind, bounds, side="at_least", **fields):
    return [judged(batch, kind, **{side: bound}, **fields).verdict for bound in bounds]


def staircase(batch, limit):
    """Sixteen tests whose outcomes are symmetric about the limit."""
    for offset, broke in [(5, 1), (-5, 0), (5, 0), (15, 1), (5, 1), (-5, 1), (-15, 0), (-5, 0)] * 2:
        outcome = "fracture" if broke else "runout"
        make_test(batch, limit + offset, 2_000_000 if broke else 10_000_000, outcome)


def test_a_limit_near_its_bound_is_not_shown_on_either_side(batch):
    staircase(batch, 300)
    assert verdicts(batch, "limit", [260, 298, 302, 340]) == [MET, OPEN, OPEN, MISSED]
    assert verdicts(batch, "limit", [260, 302, 340], "at_most") == [MISSED, OPEN, MET]
    assert judged(batch, "limit", at_least=260, at_most=302).verdict == OPEN
    # What 90 % survive lies well below the median.
    assert verdicts(batch, "survival", [180, 305], survival_pct=90) == [MET, MISSED]
    life = judged(batch, "life", at_least=5e6, stress_mpa=180, survival_pct=90)
    assert (life.verdict, life.result) == (MET, "> 10\xa0000\xa0000")


def test_a_gain_needs_both_batches_and_neither_may_be_left_out(batch):
    twin = make_twin(batch, base_cycles=10_000_000)
    staircase(twin, 400)
    assert "has no limit yet" in judged(twin, "gain", at_least=50).basis
    staircase(batch, 300)
    assert verdicts(twin, "gain", [50, 98, 150]) == [MET, OPEN, MISSED]
    batch.leave_out("The load cell was wrong.")
    verdict = judged(twin, "gain", at_least=50)
    assert (verdict.verdict, "load cell" in verdict.basis) == (OPEN, True)


def test_a_reported_limit_shows_nothing_until_its_uncertainty_is_given(batch):
    batch.reported_limit_mpa = 300
    batch.save()
    assert verdicts(batch, "limit", [100, 500]) == [OPEN, OPEN]
    assert verdicts(batch, "limit", [269, 271, 331], uncertainty_pct=10) == [MET, OPEN, MISSED]


def test_a_life_on_the_line_has_students_bounds(batch):
    # lg N = 5 ± 0.1 at the mean of lg S, so s = 0.1414 on 2 degrees of freedom, t = 2.920, and the
    # median's bounds there are 5 ± 2.920 · 0.1414 / √4 = 62,160 and 160,870 cycles.
    for stress, lg_life in [(200, 6), (800, 4)]:
        for shift in (-0.1, 0.1):
            make_test(batch, stress, round(10 ** (lg_life + shift)))
    bounds = [62_000, 62_400, 160_500, 161_200]
    found = verdicts(batch, "life", bounds, stress_mpa=400, survival_pct=50)
    assert found == [MET, OPEN, OPEN, MISSED]
    assert verdicts(batch, "life", [1], stress_mpa=900, survival_pct=50) == [OPEN]


def test_lives_at_one_stress_have_a_tolerance_bound(batch):
    # s = 0.1, and the tabulated k for 90 % and 95 % with n = 3 is 6.155: 10^4.3845 = 24,240.
    for lg_life in (4.9, 5, 5.1):
        make_test(batch, 400, round(10**lg_life))
    found = verdicts(batch, "life", [24_100, 24_400], stress_mpa=400, survival_pct=90)
    assert found == [MET, OPEN]


def test_run_outs_at_one_stress_are_counted(batch):
    # 0.5⁴ = 6.3 % is no proof that half last; 0.5⁵ = 3.1 % is.
    asked = {"at_least": 1e6, "stress_mpa": 400, "survival_pct": 50}
    for _ in range(4):
        make_test(batch, 400, 1_000_000, "runout")
    make_test(batch, 400, 500_000, "runout")
    assert judged(batch, "life", **asked).verdict == OPEN
    make_test(batch, 400, 1_000_000, "runout")
    assert judged(batch, "life", **asked).result == "5 of 5 lasted"
    assert judged(batch, "life", **asked).verdict == MET


def test_a_surface_stress_and_a_depth_allow_for_one_measurement(batch):
    # 1.645 · 5 % of −500 is 41 MPa, and of 0.25 it is 0.021 mm.
    assert judged(batch, "surface-stress", at_most=-400).verdict == OPEN
    profile = {"depth_mm": [0, 0.2, 0.3], "stress_mpa": [-500, -100, 100]}
    make_measurement(batch, place="smooth", profile=profile)
    assert verdicts(batch, "surface-stress", [-458, -460, -542], "at_most") == [MET, OPEN, MISSED]
    assert verdicts(batch, "layer-depth", [0.229, 0.231, 0.272]) == [MET, OPEN, MISSED]
    assert "No hardness traverse" in judged(batch, "case-depth", at_least=0.3).basis


def test_a_profile_that_ends_in_compression_cannot_miss_a_depth(batch):
    make_measurement(batch, profile={"depth_mm": [0, 0.2], "stress_mpa": [-500, -100]})
    assert verdicts(batch, "layer-depth", [0.1, 5]) == [MET, OPEN]


def test_a_lots_property_comes_from_its_results_or_its_value(batch):
    lot = make_lot(ultimate_mpa=1000, yield_mpa=None)
    asked = {"lot": lot, "lot_property": "ultimate_mpa"}
    assert verdicts(batch, "property", [979, 981, 1021], **asked) == [MET, OPEN, MISSED]
    # The mean is 900 and s = 20, so the bounds are 900 ± 2.920 · 20 / √3 = 866.3 and 933.7.
    for value in (880, 900, 920):
        PropertyResult.objects.create(lot=lot, property="ultimate_mpa", value=value, origin="test")
    assert verdicts(batch, "property", [866, 867, 934], **asked) == [MET, OPEN, MISSED]
    assert (
        "does not state"
        in judged(batch, "property", at_least=1, lot=lot, lot_property="yield_mpa").basis
    )


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"kind": "limit"}, "at_least"),
        ({"kind": "limit", "at_least": 300, "at_most": 200}, "at_most"),
        ({"kind": "limit", "at_least": 300, "stress_mpa": 200}, "stress_mpa"),
        ({"kind": "life", "at_least": 1e5, "stress_mpa": 200}, "survival_pct"),
        ({"kind": "surface-stress", "at_least": 400}, "at_least"),
        ({"kind": "property", "at_least": 400, "lot_property": "code"}, "lot_property"),
    ],
)
def test_a_requirement_that_makes_no_sense_is_refused(batch, fields, field):
    with pytest.raises(ValidationError) as refusal:
        Requirement.objects.create(source=batch.source, **fields)
    assert list(refusal.value.message_dict) == [field]


def test_its_batch_must_be_the_projects(batch):
    with pytest.raises(ValidationError, match="batch of this project"):
        Requirement.objects.create(source=batch.source, batch=make_batch(), kind="gain", at_least=1)
