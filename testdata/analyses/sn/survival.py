"""The one account of a batch's scatter, and the amplitudes that 90 and 99 % of it survive."""

from collections.abc import Sequence

from django.utils.functional import cached_property
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from testdata.analyses.numbers import number
from testdata.analyses.outcome import Doubt, Missing, outcome, value_of
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.archive import Archive, SpecimenKind, outcomes_at_base
from testdata.analyses.sn.limits import LimitValue, limit_from_tests
from testdata.engineering.sn.archive import Judgement, ScatterRange
from testdata.engineering.sn.survival import (
    ASSUMED_SCATTER,
    SURVIVAL_PERCENTS,
    Strength,
    Survival,
    assumed_survival,
)
from testdata.models import Origin

NAMED = 5
"""How many of the like batches a sentence names."""


class Scatter:
    """How much a batch's specimens scatter, by its own tests and by those of like batches."""

    def __init__(self, results: BatchResults, archive: Archive | None = None) -> None:
        self.results = results
        self.batch = results.batch
        self._archive = archive

    @cached_property
    def archive(self) -> Archive:
        return self._archive or Archive.like(self.results)

    @outcome
    def judgement(self) -> Judgement:
        """Of the tests, whichever limit the batch uses."""
        return Judgement(outcomes_at_base(self.results), self.archive.expectation)

    @cached_property
    def tested(self) -> Judgement | None:
        """The judgement, unless the limit is only reported or is not that at the base."""
        limit = self.results.limit
        if limit and limit.origin is not Origin.TESTS:
            return None
        if isinstance(limit, LimitValue) and limit.unlimited_life:
            return None
        return self.judgement or None

    @cached_property
    def strength(self) -> Strength | None:
        return self.tested.strength(value_of(self.results.limit)) if self.tested else None

    @property
    def range(self) -> ScatterRange | None:
        return self.tested.scatter if self.tested else None

    @property
    def uses_archive(self) -> bool:
        """Whether the like batches enter the survival values."""
        if self.tested:
            return self.archive.count > 0 and not self.tested.stands_out
        return bool(self.results.limit) and self.archive.count > 0

    @cached_property
    def likeliest(self) -> float:
        """The deviation of lg S. Without tests that show it, it is at least the usual one."""
        if self.tested:
            return self.tested.scatter.likeliest
        found = [ASSUMED_SCATTER]
        limit = self.results.limit
        if isinstance(limit, LimitValue) and limit.unlimited_life:
            found.append(limit_from_tests(self.batch, self.results.tests).scatter or 0)
        if self.archive.count:
            found.append(self.archive.expectation.scatter.likeliest)
        return max(found)

    @cached_property
    def survival(self) -> list[Survival]:
        """Empty if there is neither a limit nor a pair of outcomes that brackets one closely."""
        if self.strength:
            return [self.strength.survival(percent) for percent in SURVIVAL_PERCENTS]
        if isinstance(self.results.limit, Missing):
            return []
        return assumed_survival(self.results.limit.value, self.likeliest)

    @cached_property
    def survival_alone(self) -> list[Survival]:
        """What the bounds would be without the like batches. Empty if they rest on none."""
        if not (self.tested and self.uses_archive):
            return []
        alone = self.tested.strength(value_of(self.results.limit), alone=True)
        return [alone.survival(percent) for percent in SURVIVAL_PERCENTS]

    @property
    def basis(self) -> str:
        """Where the scatter comes from, in a sentence."""
        if not self.tested:
            message = _(
                "No outcomes at the run-out limit stand behind this limit, so the scatter is taken "
                "as %(scatter)s and there are no bounds. That is %(usual)s, or more where like "
                "batches or the curve show more."
            )
            return message % {
                "scatter": number(self.likeliest, 3),
                "usual": number(ASSUMED_SCATTER),
            }
        if self.tested.stands_out:
            return _("The scatter comes from this batch's tests alone.")
        if self.archive.kind is None:
            return _(
                "The scatter comes from this batch's tests alone. State its geometry and its "
                "material's class, and like batches can sharpen it."
            )
        count = self.archive.count
        if not count:
            message = _(
                "The scatter comes from this batch's tests alone, because no like batch (%s) is "
                "signed off yet. Each one will sharpen the bounds."
            )
            return message % str(self.archive.kind)
        message = ngettext(
            "The scatter comes from this batch's tests and from %(count)d like batch (%(kind)s).",
            "The scatter comes from this batch's tests and from %(count)d like batches (%(kind)s).",
            count,
        )
        return message % {"count": count, "kind": self.archive.kind}

    @property
    def named_batches(self) -> str:
        """For a place that cannot link to the like batches."""
        if not self.uses_archive:
            return ""
        names = [str(batch) for batch in self.archive.batches[:NAMED]]
        if self.archive.count > NAMED:
            names.append(_("and %d more") % (self.archive.count - NAMED))
        return _("Like batches: %s.") % ", ".join(names)

    @property
    def doubts(self) -> list[Doubt]:
        judgement = self.judgement
        if not (judgement and judgement.stands_out):
            return []
        message = _(
            "Its specimens scatter far more than like batches do: %(own)s against %(expected)s in "
            "lg S. So it is judged on its own. Check the specimens, the machine and the records."
        )
        words = {
            "own": number(judgement.scatter.likeliest, 3),
            "expected": number(self.archive.expectation.scatter.likeliest, 3),
        }
        return [Doubt(self.batch, message % words)]


def scatter_doubts(reviewed: Sequence[BatchResults]) -> dict[int, list[str]]:
    """By batch, whether it stands out. Open batches of one kind share their archive."""
    archives: dict[object, Archive] = {}
    found = {}
    for results in reviewed:
        batch = results.batch
        if not results.tests:
            continue
        own_key = batch.pk if batch.signed_off_at else None
        key = (SpecimenKind.of(results), batch.confined_to, own_key)
        if key not in archives:
            archives[key] = Archive.like(results)
        if archives[key].count:
            found[batch.pk] = [doubt.text for doubt in Scatter(results, archives[key]).doubts]
    return found
