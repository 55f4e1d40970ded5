"""S-N curves and endurance limits."""

from typing import Any

from rest_framework import serializers

from testdata.analyses.sn.designer import designer_curve
from testdata.api.calculations.base import Calculation
from testdata.api.inputs import BoundedList, Number, Numbers
from testdata.engineering.sn.curve import sn_line
from testdata.engineering.sn.limit import endurance_limit
from testdata.engineering.sn.random_limit import fit_random_limit
from testdata.engineering.sn.results import CurveMethod, Limit, LimitMethod, Trace
from testdata.engineering.sn.series import MAX_TESTS, Series

_AUTOMATIC = "Left out, a suitable method is picked and `reason` says why."


class SeriesInput(serializers.Serializer):
    stress_mpa = Numbers(max_length=MAX_TESTS, allow_empty=False, help_text="Amplitudes.")
    cycles = Numbers(max_length=MAX_TESTS)
    runout = BoundedList(child=serializers.BooleanField(), max_length=MAX_TESTS)


class SnFit(SeriesInput, Calculation):
    """The line lg N = intercept + slope · lg S, with its band, probability and design curves.

    A `two-zone` line ends at `limit_mpa`, which it meets at `knee_cycles`. Those are the designer's
    S_D and N_D, beside `slope_k` and the scatter ratios `t_n` and `t_s`.
    """

    name = "sn-fit"
    method = serializers.ChoiceField(
        [CurveMethod.LEAST_SQUARES.value, CurveMethod.LIKELIHOOD.value, CurveMethod.TWO_ZONE.value],
        required=False,
        help_text=_AUTOMATIC,
    )
    base_cycles = Number(required=False, help_text="Decides which tests count as run-outs.")

    def calculate(self, inputs: dict[str, Any]) -> Any:
        method = inputs.pop("method", None)
        base_cycles = inputs.pop("base_cycles", None)
        line = sn_line(Series.checked(**inputs), method, base_cycles)
        curve = designer_curve(line)
        return {name: value for name, value in vars(line).items() if name != "uncertainty"} | {
            "slope_k": curve.slope_k if curve else None,
            "t_n": curve.life_scatter_ratio if curve else None,
            "t_s": curve.stress_scatter_ratio if curve else None,
            "knee_cycles": line.knee_cycles,
            "slope_interval": line.slope_interval,
            "basquin_c_mpa": line.basquin[0],
            "basquin_m": line.basquin[1],
            "curves": _curves(line.traces(points=9)),
        }


class EnduranceLimit(SeriesInput, Calculation):
    """The median limit with its 95 % interval. It is null where the tests only bracket it."""

    name = "endurance-limit"
    cycles = Numbers(
        max_length=MAX_TESTS, required=False, help_text="Needed for the random fatigue limit."
    )
    method = serializers.ChoiceField(
        [method.value for method in LimitMethod], required=False, help_text=_AUTOMATIC
    )
    base_cycles = Number(required=False, help_text="Judges each test at this life, by `cycles`.")

    def calculate(self, inputs: dict[str, Any]) -> Any:
        series = Series.checked(inputs["stress_mpa"], inputs["runout"], inputs.get("cycles"))
        limit = endurance_limit(series, inputs.get("method"), inputs.get("base_cycles"))
        return _limit(limit) | {"levels": series.levels._asdict()}


class RandomFatigueLimit(SeriesInput, Calculation):
    """ln N = β₀ + β₁ ln(S − γ) + σε with ln γ normal. β₀ is for the unit that `cycles` is in."""

    name = "random-fatigue-limit"

    def calculate(self, inputs: dict[str, Any]) -> Any:
        fit = fit_random_limit(Series.checked(**inputs))
        return {
            "log_likelihood": fit.log_likelihood,
            **fit.model._asdict(),
            **_limit(fit.limit),
            "curves": _curves(fit.traces(points=9)),
        }


def _limit(limit: Limit) -> dict[str, Any]:
    return vars(limit) | {"standard_error_mpa": limit.standard_error_mpa}


def _curves(traces: dict[str, Trace]) -> dict[str, Any]:
    return {name: trace._asdict() for name, trace in traces.items()}
