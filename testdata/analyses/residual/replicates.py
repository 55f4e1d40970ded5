"""The stress under the root that a batch's replicates give together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from django.utils.translation import gettext as _

from testdata.analyses.numbers import mpa
from testdata.analyses.outcome import Doubt, Missing, Value, need
from testdata.analyses.residual.root_stress import RootStress
from testdata.engineering.profile import Profile
from testdata.engineering.residual import chain
from testdata.engineering.residual.replicates import mean_profile, odd_ones, replicate_mean
from testdata.models import Batch, StressMeasurement

WIDE_SCATTER = 0.25
"""Replicates disagree if their deviation exceeds this share of their mean."""


@dataclass(frozen=True)
class Replicate:
    """One measurement, carried to the root by its own sizes."""

    measurement: StressMeasurement
    root: RootStress | Missing

    @property
    def average(self) -> Value | Missing:
        if isinstance(self.root, Missing):
            return self.root
        return self.root.average


def combined(batch: Batch, replicates: Sequence[Replicate]) -> RootStress:
    """σ̄ is the mean of their σ̄. One that gives none is named, and the others serve without it."""
    good = [each for each in replicates if each.average]
    if not good:
        return need(replicates[0].root)
    roots = [need(each.root) for each in good]
    averages = [need(each.average) for each in good]
    odd = odd_ones([each.value for each in averages], [each.standard_error for each in averages])

    doubts = [_failure(batch, each) for each in replicates if not each.average]
    doubts += [_oddity(batch, good, at) for at in odd]
    if not odd:
        doubts += _disagreement(batch, averages)
    average = mean_value(averages)
    average = replace(average, warnings=(*doubts, *average.warnings))

    mean = _mean_root(roots, average) if len(roots) > 1 else replace(roots[0], average=average)
    odd_measurements = tuple(good[at].measurement for at in odd)
    return replace(mean, odd=odd_measurements, replicate_doubts=tuple(doubts))


def mean_value(values: Sequence[Value]) -> Value:
    """The mean of stresses in MPa, with its standard error and all that was said of each."""
    mean = replicate_mean([each.value for each in values], [each.standard_error for each in values])
    if len(values) == 1:
        # xgettext:no-python-format
        spread = _("One measurement shows no scatter, so its error is taken as at least 5 %.")
    else:
        spread = _(
            "The mean of %(count)d measurements (%(values)s MPa), which scatter by "
            "s = %(deviation)s MPa. Its standard error is s / √n."
        ) % {
            "count": mean.count,
            "values": "; ".join(mpa(each.value) for each in values),
            "deviation": mpa(mean.deviation),
        }
    return Value(
        mean.value,
        values[0].origin,
        working=". ".join(filter(None, [values[0].working, spread])),
        records=tuple(record for each in values for record in each.records),
        standard_error=mean.standard_error,
        warnings=tuple(dict.fromkeys(warning for each in values for warning in each.warnings)),
    )


def _failure(batch: Batch, replicate: Replicate) -> Doubt:
    message = _("“%(name)s” is not in the mean, because it gives no σ̄. %(reason)s")
    return Doubt(batch, message % {"name": replicate.measurement, "reason": replicate.average})


def _oddity(batch: Batch, replicates: Sequence[Replicate], odd: int) -> Doubt:
    values = [need(each.average).value for each in replicates]
    message = _(
        "“%(name)s” gives σ̄ = %(own)s MPa, far from the other replicates, whose mean is "
        "%(others)s MPa. It counts until it is left out with a reason."
    )
    others = float(np.mean(np.delete(values, odd)))
    words = {"name": replicates[odd].measurement, "own": mpa(values[odd]), "others": mpa(others)}
    return Doubt(batch, message % words)


def _disagreement(batch: Batch, averages: Sequence[Value]) -> list[Doubt]:
    """A wide scatter for which no single replicate can be blamed, as when there are two."""
    values = [each.value for each in averages]
    if len(values) < 2:
        return []
    own_errors = max(each.standard_error or 0 for each in averages)
    if np.std(values, ddof=1) <= max(WIDE_SCATTER * abs(np.mean(values)), 2 * own_errors):
        return []
    message = _(
        "The replicates disagree: their σ̄ runs from %(low)s to %(high)s MPa. Check their states "
        "and units, or measure another."
    )
    return [Doubt(batch, message % {"low": mpa(min(values)), "high": mpa(max(values))})]


def _mean_root(roots: Sequence[RootStress], average: Value) -> RootStress:
    """Replicates share their place, so either all were computed from a profile, or none was."""
    surfaces = [each.surface for each in roots if each.surface]
    mean = RootStress(
        average=average,
        surface=mean_value(surfaces) if surfaces else roots[0].surface,
        profile=_mean([each.profile for each in roots]),
        treated=roots[0].treated,
        held_share=float(np.mean([each.held_share for each in roots])),
        size_doubts=tuple(doubt for each in roots for doubt in each.size_doubts),
        replicates=tuple(roots),
    )
    steps = [each.steps for each in roots if each.steps]
    in_part = _mean([each.part_profile for each in steps])
    if in_part is None or mean.profile is None:
        return mean
    mean = replace(mean, steps=_mean_steps(steps, in_part, average))
    if all(each.witness == roots[0].witness for each in roots):
        measured = _mean([each.measured for each in roots])
        return replace(mean, measured=measured, witness=roots[0].witness)
    # Profiles from unlike witnesses can be averaged only once they are carried to the part.
    return replace(mean, measured=in_part)


def _mean_steps(
    steps: Sequence[chain.RootStress], in_part: Profile, average: Value
) -> chain.RootStress:
    roots = tuple(
        _mean_notch_root(alike) for alike in zip(*(each.roots for each in steps), strict=True)
    )
    governing = max(roots, key=lambda root: root.average_stress_mpa)
    shared = [
        text for text in steps[0].assumptions if all(text in each.assumptions for each in steps)
    ]
    averaged = _(
        "Each replicate is balanced by its own core stress, and carried to the root alone."
    )
    return replace(
        steps[0],
        part_profile=in_part,
        core_stress_mpa=float(np.mean([each.core_stress_mpa for each in steps])),
        root_profile=governing.profile,
        average_stress_mpa=average.value,
        surface_stress_mpa=governing.surface_stress_mpa,
        uncertainty_mpa=average.standard_error,
        roots=roots,
        governing_root=governing.number,
        assumptions=(averaged, *shared),
        warnings=average.warnings,
    )


def _mean_notch_root(roots: Sequence[chain.Root]) -> chain.Root:
    """One root of a groove or thread, over the replicates."""
    averages = [each.average_stress_mpa for each in roots]
    mean = replicate_mean(averages, [each.uncertainty_mpa for each in roots])
    profile = _mean([each.profile for each in roots])
    assert profile  # Each of them runs from the root to the bore.
    return chain.Root(
        roots[0].number, profile, profile.surface_stress_mpa, mean.value, mean.standard_error
    )


def _mean(profiles: Sequence[Profile | None]) -> Profile | None:
    known = [each for each in profiles if each]
    mean = mean_profile(known) if known else None
    return mean.profile if mean else None
