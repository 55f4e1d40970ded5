"""The stress that most specimens survive, in the light of a lab's earlier series."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from testdata.api.calculations.base import Calculation
from testdata.api.inputs import BoundedList, Number, Numbers, Strict
from testdata.engineering.checks import InputError
from testdata.engineering.sn.archive import MOST_SERIES, Expectation, Judgement, Lesson, lesson_of
from testdata.engineering.sn.limit import endurance_limit
from testdata.engineering.sn.series import MAX_TESTS, Series
from testdata.engineering.sn.survival import survival_score

MOST_EARLIER = 1000
MOST_EARLIER_TESTS = 50_000


class Outcomes(Strict):
    stress_mpa = Numbers(
        max_length=MAX_TESTS, allow_empty=False, help_text="Amplitudes, in the order of testing."
    )
    runout = BoundedList(child=serializers.BooleanField(), max_length=MAX_TESTS)


class DesignLimit(Outcomes, Calculation):
    """The amplitude that a share of the specimens survives, with its one-sided 95 % bound.

    The earlier series tell what scatter to expect. `limit_mpa` is the series' own median.
    """

    name = "design-limit"
    survival_pct = Number(default=99, help_text="From 50 to 99.999.")
    earlier_series = BoundedList(
        child=Outcomes(),
        max_length=MOST_EARLIER,
        required=False,
        help_text="Like series of the same lab.",
    )

    def calculate(self, inputs: dict[str, Any]) -> Any:
        percent = inputs["survival_pct"]
        survival_score(percent)
        series = Series.checked(inputs["stress_mpa"], inputs["runout"])
        earlier = inputs.get("earlier_series", [])
        lessons = _lessons(earlier)
        longest = sorted(lessons, key=lambda each: -each.test_count)[:MOST_SERIES]
        expectation = Expectation.learned([each.table for each in longest])
        judgement = Judgement(series, expectation)
        limit = endurance_limit(series)
        survival = judgement.strength(limit.limit_mpa).survival(percent)
        notes = list(limit.notes)
        if len(lessons) < len(earlier):
            message = _("Earlier series that locate no limit are left out (%d).")
            notes.append(message % (len(earlier) - len(lessons)))
        if judgement.stands_out:
            notes.append(
                _("This series scatters far more than the earlier ones, so it is judged alone.")
            )
        alone = judgement.strength(limit.limit_mpa, alone=True)
        return {
            **vars(survival),
            "lower_bound_alone_mpa": alone.lower_bound(percent),
            "limit_mpa": limit.limit_mpa,
            "scatter": judgement.scatter.likeliest,
            "scatter_range": (judgement.scatter.low, judgement.scatter.high),
            "earlier_series_used": judgement.expectation.series_count,
            "stands_out": judgement.stands_out,
            "notes": notes,
        }


def _lessons(earlier: list[dict[str, Any]]) -> list[Lesson]:
    if sum(len(each["stress_mpa"]) for each in earlier) > MOST_EARLIER_TESTS:
        raise InputError("earlier_series", _("Give at most %d tests.") % MOST_EARLIER_TESTS)
    lessons = []
    for position, given in enumerate(earlier, 1):
        try:
            series = Series.checked(**given)
        except InputError as error:
            words = {"number": position, "fault": error.message}
            raise InputError("earlier_series", _("Series %(number)d: %(fault)s") % words) from error
        if lesson := lesson_of(series):
            lessons.append(lesson)
    return lessons
