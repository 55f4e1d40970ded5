"""What a reader, and above all a curator about to sign, should know of a batch's results."""

from collections.abc import Sequence

from testdata.analyses.hardening.calibration import discord_doubts
from testdata.analyses.hardening.survey import discordant_among
from testdata.analyses.notch.factors import smooth_limit_warnings
from testdata.analyses.outcome import Missing, worded_for
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.evaluation import Evaluation
from testdata.analyses.sn.running import calibration_doubts, running_doubts
from testdata.analyses.sn.survival import scatter_doubts


def own_doubts(results: BatchResults) -> list[str]:
    """What calls the batch's measured results into question."""
    found = [*Evaluation(results).doubts, *results.strength_doubts, *results.stress_doubts]
    if results.reference and isinstance(results.reference_doubts, Missing):
        found.append(results.reference_doubts.message)
    if results.limit and results.kt:
        found += smooth_limit_warnings(results, results.limit.value)
    return worded_for(results.batch, found)


def doubts_at_sign_off(reviewed: Sequence[BatchResults]) -> list[list[str]]:
    """For each batch: a discordant ψ̄ or scatter, running tests, lapsed calibrations, own doubts."""
    ids = discordant_among([each.batch.pk for each in reviewed])
    discord = {doubt.record.pk: [doubt.text] for doubt in discord_doubts(list(ids))}
    running = running_doubts([each.batch.pk for each in reviewed])
    lapsed = calibration_doubts(reviewed)
    scattering = scatter_doubts(reviewed)
    found = []
    for results in reviewed:
        key = results.batch.pk
        about_others = discord.get(key, []) + running.get(key, []) + lapsed.get(key, [])
        found.append(about_others + scattering.get(key, []) + own_doubts(results))
    return found
