"""Life under service loads."""

from dataclasses import fields
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from testdata.analyses.design.part import SCATTER_RANGE
from testdata.analyses.service.curve import PartCurve
from testdata.analyses.service.life import DISCLAIMER, Service, ServiceLife
from testdata.api.calculations.base import Calculation
from testdata.api.inputs import Number, Numbers
from testdata.engineering.checks import InputError, require_positive
from testdata.engineering.design.haigh import governing_cycle
from testdata.engineering.geometry import LOADING_NAMES, Loading
from testdata.engineering.loading import LoadCase
from testdata.engineering.service.miner import MinerRule
from testdata.engineering.service.spectrum import MAX_SAMPLES, Spectrum, count_cycles
from testdata.engineering.sn.woehler import WoehlerCurve

_REPEATS = "Whether the history is one block of a load that repeats. Then every cycle closes."
_PROGRAMME = ("amplitudes_mpa", "counts", "means_mpa")


class Rainflow(Calculation):
    """The cycles of a load history by ASTM E1049, in the history's own unit.

    Entry i of `ranges`, `means` and `counts` is a whole cycle or a half of one.
    """

    name = "rainflow"
    history = Numbers(max_length=MAX_SAMPLES)
    repeats = serializers.BooleanField(default=True, help_text=_REPEATS)

    def calculate(self, inputs: dict[str, Any]) -> Any:
        spectrum = count_cycles(inputs["history"], inputs["repeats"])
        ranges = 2 * spectrum.amplitudes
        return {
            "total_cycles": spectrum.total_cycles,
            "largest_range": ranges.max(),
            "repeats": inputs["repeats"],
            "ranges": ranges,
            "means": spectrum.means,
            "counts": spectrum.counts,
        }


class SpectrumLife(Calculation):
    """Miner's sum of a block programme or a stress history, on the curve N = N_D (S / S_D)^−k.

    `damage` is that of one block. `cycles` and `blocks` are the median life at a damage of 1.
    `median` and `survived` are the lives at `damage_sum`. A life is null where there is no damage.
    """

    name = "spectrum-life"
    limit_mpa = Number(help_text="S_D, as an amplitude.")
    knee_cycles = Number(help_text="N_D.")
    slope_k = Number()
    stress_ratio = Number(
        required=False, help_text="Of the curve: −1 unless it or a mean is given."
    )
    mean_stress_mpa = Number(required=False, help_text="Of the curve.")
    loading = serializers.ChoiceField(LOADING_NAMES, default=Loading.AXIAL.value)
    amplitudes_mpa = Numbers(required=False, help_text="A block programme, with `counts`.")
    counts = Numbers(required=False)
    means_mpa = Numbers(required=False, help_text="Left out, the cycles have the curve's ratio.")
    history_mpa = Numbers(required=False, max_length=MAX_SAMPLES)
    repeats = serializers.BooleanField(default=True, help_text=_REPEATS)
    mean_stress_sensitivity = Number(
        required=False, help_text="M. Needed where the cycles have other means than the curve."
    )
    rule = serializers.ChoiceField(
        [rule.value for rule in MinerRule], default=MinerRule.HAIBACH.value
    )
    damage_sum = Number(required=False, help_text="Taken as failure. FKM's unless given.")
    survival_pct = Number(required=False, help_text="99 unless given.")
    scatter = Number(required=False, min_value=SCATTER_RANGE[0], max_value=SCATTER_RANGE[1])
    block_hours = Number(required=False, help_text="How long one block lasts.")
    yield_mpa = Number(required=False)
    ultimate_mpa = Number(required=False)

    def calculate(self, inputs: dict[str, Any]) -> Any:
        asked = {each.name: inputs[each.name] for each in fields(Service) if each.name in inputs}
        asked["rule"] = MinerRule(inputs["rule"])
        try:
            life = ServiceLife(_curve(inputs), _spectrum(inputs), Service(**asked))
        except InputError as error:
            if error.field == "amplitudes_mpa" and inputs.keys().isdisjoint(_PROGRAMME):
                raise InputError("history_mpa", error.message) from error
            raise
        result = life.result
        at_one = life.load.life(result.damage, damage_sum=1)
        return {
            "rule": result.rule.value,
            "damage": result.damage,
            "cycles": at_one.cycles if at_one else None,
            "blocks": at_one.blocks if at_one else None,
            "block_cycles": life.load.spectrum.total_cycles,
            "damage_sum": life.sums.damage_sum,
            "median": result.median,
            "survival_pct": life.service.survival_pct,
            "scatter": life.scatter,
            "survived": result.survived,
            "assumptions": life.assumptions,
            "warnings": [str(DISCLAIMER), *life.warnings],
        }


def _curve(inputs: dict[str, Any]) -> PartCurve:
    strengths = {name: inputs[name] for name in ("yield_mpa", "ultimate_mpa") if name in inputs}
    require_positive(**strengths)
    ratio = inputs.get("stress_ratio")
    mean = inputs.get("mean_stress_mpa")
    if ratio is not None and mean:
        message = _("A curve holds either R or the mean stress constant. Clear one.")
        raise InputError("mean_stress_mpa", message)
    case = LoadCase.of(inputs["loading"], ratio, mean or 0)
    return PartCurve(
        woehler=WoehlerCurve(inputs["limit_mpa"], inputs["knee_cycles"], inputs["slope_k"]),
        cycle=governing_cycle(case),
        loading=case.loading,
        sensitivity=inputs.get("mean_stress_sensitivity"),
        **strengths,
    )


def _spectrum(inputs: dict[str, Any]) -> Spectrum:
    has_programme = not inputs.keys().isdisjoint(_PROGRAMME)
    if has_programme == ("history_mpa" in inputs):
        message = _("Give either `history_mpa`, or `amplitudes_mpa` with `counts`.")
        raise InputError("history_mpa", message)
    if has_programme:
        return Spectrum.checked(
            inputs.get("amplitudes_mpa", []), inputs.get("counts", []), inputs.get("means_mpa")
        )
    return count_cycles(inputs["history_mpa"], inputs["repeats"], "history_mpa")
