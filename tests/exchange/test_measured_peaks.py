"""Peaks scatter around what the machine was set to, and still make one batch for each setting."""

import pytest

from testdata.models import Batch, FatigueTest
from tests.exchange.support import imported

pytestmark = pytest.mark.django_db


def table(header, cells):
    lines = [f"{each};{50 + place}000;failed" for place, each in enumerate(cells.split())]
    return "\n".join([f"{header};Cycles;Result", *lines])


@pytest.mark.parametrize(
    ("header", "cells", "batches"),
    [
        ("σmax;σmin", "441;-430 432;-444 389;-392 398;-387 337;-349 343;-338", [(-1, 6)]),
        ("Smax;Smin", "502;48 497;53 451;44 448;47", [(0.1, 4)]),
        ("Smax;Smin", "-52;-498 -48;-503 -46;-449", [(10, 3)]),
        ("Smax;Smin", "502;48 497;53 451;44 301;-298 279;-283 262;-259", [(0.1, 3), (-1, 3)]),
        ("R;Sa", "-0.98;300 -1.03;280 -1.01;260 0.09;200 0.11;180", [(-1, 3), (0.1, 2)]),
        ("R;Sa", "0;300 0.05;280 0.1;260", [(0, 1), (0.05, 1), (0.1, 1)]),
        ("Smax;Smin", "401;-199 398;-202 402;-200 301;-99 299;-102 300;-101", [(None, 6)]),
        ("εa (%);σmax;σmin", "1;540;-572 0.6;478;-490 0.3;401;-373", [(None, 3)]),
        (
            "Fmax (kN);Fmin (kN);d (mm);Loading",
            "20.2;-19.8;8;axial 17.8;-18.3;8;axial 16;-16.1;8;axial",
            [(-1, 3)],
        ),
    ],
)
def test_each_setting_is_one_batch(header, cells, batches):
    imported("tests", table(header, cells))
    found = [(each.stress_ratio, each.summary.test_count) for each in Batch.objects.order_by("pk")]
    assert found == batches


def test_the_nominal_ratio_does_not_change_a_measured_amplitude():
    imported("tests", table("Smax;Smin", "318;-322 300;-300 300;-303"), stress_ratio=-1)
    amplitudes = FatigueTest.objects.values_list("stress_amplitude_mpa", flat=True)
    assert list(amplitudes) == [320, 300, 301.5]
