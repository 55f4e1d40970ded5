"""`validation`: the page docs/validation.md."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db.models import QuerySet
from django.utils import translation

from testdata.analyses.design.carrying import carry
from testdata.analyses.design.estimate import fkm_limit
from testdata.analyses.design.lot_batches import LotBatches
from testdata.analyses.design.part import Duty, Part
from testdata.analyses.hardening.scatter import PsiScatter, groups_of
from testdata.analyses.numbers import number, span
from testdata.analyses.outcome import Missing, attempt, value_of
from testdata.analyses.reported import Comparison, batch_comparisons, source_comparisons
from testdata.analyses.results import BatchResults
from testdata.charts.hardening.scatter import named_trials
from testdata.engineering.design.fkm import OVERESTIMATE
from testdata.models import Batch, Source
from testdata.models.data_import import BUNDLE

INTRODUCTION = """# Validation

What five papers print, beside what Notchbook computes from their own inputs.
`python run.py validation` writes this page from the loaded records, and a test keeps it current.
The formulas are also tested against closed forms and against the cases in
`tests/data/reference-*.json`, whose values come from independent code."""

ESTIMATES = """\
The FKM estimate from the ultimate strength alone, taken as polished, against each published limit
of an untreated batch. Its lower bound, the estimate over 1.4, was chosen with these in view."""

CARRIED = """\
Each limit again, carried from the other untreated batches of its lot, and from each of them alone.
Carrying removes the bias that a lot gives the estimate. It does not remove the scatter of the
method, and from a batch of another shape it can make the miss worse."""

AGREEMENT = """\
A value differs when it is off by more than one in its last printed digit. The printed one is
kept as it is. Source E's Kt is compared with finite elements. Source D's lives and local strains
are set against its own S-N line and against the elastic strain on the Notch life page."""


class Command(BaseCommand):
    help = "Print the published values beside the computed ones, as Markdown."

    def handle(self, *args: Any, **options: Any) -> str:
        loaded = {"data_import__kind": BUNDLE, "data_import__name": "published"}
        batches = Batch.objects.filter(**loaded).order_by("pk")
        if not batches.exists():
            raise CommandError("The published records are not loaded. Run load_published first.")
        with translation.override("en"):
            return "\n\n".join(_page(batches, Source.objects.filter(**loaded)))


def _page(batches: Any, sources: Any) -> Iterator[str]:
    yield INTRODUCTION
    yield "## Sources"
    yield _table(
        ["Source", "Title, translated", "Authors", "Published in"],
        (
            [each.code, each.title, each.authors, f"{each.publication} {each.year or ''}"]
            for each in sources
        ),
    )
    scatter = PsiScatter(batches, groups_of(batches)[0])
    yield "## The two criteria, on source A"
    yield _table(
        ["Criterion", "n", "ψ", "Mean", "CV, %"],
        (
            [
                name,
                psi.n,
                f"{psi.minimum:.3f}–{psi.maximum:.3f}",
                f"{psi.mean:.3f}",
                number(psi.cv_pct, 1),
            ]
            for name, psi in zip(
                ("Average stress", "Surface stress"), scatter.paired or (), strict=True
            )
        ),
    )
    yield f"## Error of the predicted gain on {scatter.trials.count} grooved batches"
    yield "Each batch is predicted without itself, with Kt in bending from finite elements."
    yield _table(
        ["ψ̄ from", "Mean, %", "Worst, %", "Too high", "Below the lower bound"],
        (
            [
                name,
                number(each.mean_error_pct, 1),
                number(each.worst_error_pct, 1),
                each.too_high,
                number(each.below_lower_bound),
            ]
            for name, each in named_trials(scatter.trials)
        ),
    )
    yield "## Estimated unhardened limits"
    yield ESTIMATES
    untreated = BatchResults.of_many(batches.filter(treatment=None))
    yield _table(
        ["Batch", "Published, MPa", "Estimated, MPa", "Miss, %", "Lower bound holds"],
        filter(None, map(_estimated, untreated)),
    )
    yield "## Carried unhardened limits"
    yield CARRIED
    yield _table(
        [
            "Batch",
            "Carried, MPa",
            "Miss, %",
            "Miss of the plain estimate, %",
            "Misses from one batch, %",
            "Lower bound holds",
        ],
        filter(None, (_carried(each, batches) for each in untreated)),
    )
    rows = [("all", each) for source in sources for each in source_comparisons(source)]
    for results in BatchResults.of_many(batches):
        rows += [(results.batch.code, each) for each in batch_comparisons(results)]
    yield "## Printed values that differ"
    yield AGREEMENT
    yield _comparisons(row for row in rows if row[1].differs)
    yield "## Printed values that agree"
    agreeing = Counter((each.source, each.quantity) for _batch, each in rows if not each.differs)
    yield "Each batch's page shows them in its table *Reported and computed*."
    yield _table(["Source", "Quantity", "Values"], ([*key, n] for key, n in agreeing.items()))


def _estimated(results: BatchResults) -> list[str] | None:
    limit = results.limit
    if not limit:
        return None
    row = [results.batch.code, number(limit.value, 1)]
    estimate = attempt(lambda: fkm_limit(Part(results, Duty(roughness_rz_um=1))))
    if isinstance(estimate, Missing):
        return [*row, "refused", "", estimate.message]
    holds = "yes" if estimate / OVERESTIMATE <= limit.value else "no"
    return [*row, number(estimate, 1), _miss(estimate, limit.value), holds]


def _carried(results: BatchResults, published: QuerySet[Batch]) -> list[str] | None:
    """None for a batch that has no estimate, or no other batch to carry from."""
    part = Part(results, Duty(roughness_rz_um=1))
    plain = attempt(lambda: fkm_limit(part))
    if not results.limit or isinstance(plain, Missing):
        return None
    lot_batches = LotBatches(part)
    others = [each for each in lot_batches.untreated if each != part.batch and each in published]
    carried = carry(lot_batches, others)
    if carried is None:
        return None
    limit = results.limit.value
    from_all = fkm_limit(part, others)
    from_one = [fkm_limit(part, [each]) for each in carried.batches]
    holds = "yes" if max(from_one) / OVERESTIMATE <= limit else "no"
    return [
        part.batch.code,
        number(from_all, 1),
        _miss(from_all, limit),
        _miss(plain, limit),
        " to ".join(span(from_one, lambda estimate: _miss(estimate, limit))),
        holds,
    ]


def _miss(estimate_mpa: float, limit_mpa: float) -> str:
    return f"{100 * (estimate_mpa / limit_mpa - 1):+.0f}"


def _comparisons(rows: Iterable[tuple[str, Comparison]]) -> str:
    return _table(
        ["Source", "Batch", "Quantity", "Printed", "Computed"],
        (
            [
                each.source,
                batch,
                each.quantity,
                number(each.reported, each.decimals),
                number(value_of(each.computed), each.computed_decimals),
            ]
            for batch, each in rows
        ),
    )


def _table(header: list[str], rows: Iterable[list[Any]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(str(cell).strip() for cell in line)} |" for line in lines)
