"""A table of tests to specimens and their tests."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import count

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from testdata.engineering.checks import InputError
from testdata.exchange.reading.kinds.fatigue import TESTS
from testdata.exchange.storing.plan import Plan
from testdata.exchange.storing.sources import Sources
from testdata.exchange.storing.targets import find_targets, require_one_series
from testdata.models import Batch, DataImport, FatigueTest, Specimen
from testdata.models.bulk import NewRows

FIELDS = [f.name for f in FatigueTest._meta.fields if f.name in TESTS.by_key and not f.is_relation]


def plan_tests(plan: Plan) -> None:
    require_one_series(plan)
    targets = find_targets(plan, Sources(plan))
    tests = _Tests(plan)
    for batch, numbers in targets:
        if all("order_of_testing" in plan.rows[number] for number in numbers):
            numbers.sort(key=lambda number: plan.rows[number]["order_of_testing"])
        tests.add(batch, numbers)
    plan.added[Specimen] += len(tests.specimens.rows)
    plan.added[FatigueTest] += len(tests.tests.rows)
    plan.steps.append(tests.store)


class _Tests:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.specimens = NewRows(Specimen(), ["label"])
        self.tests = NewRows(FatigueTest(), FIELDS, FatigueTest.check_values)
        self.batches: list[Batch] = []
        """Of each new specimen."""
        self.owners: list[int] = []
        """Of each test: a stored specimen's id, or ~position of a new one."""

    def add(self, batch: Batch, numbers: list[int]) -> None:
        plan = self.plan
        owners, outcomes = _stored(batch)
        labels = list(self._labels(batch, numbers))
        for number, label in zip(numbers, labels, strict=True):
            row = plan.rows[number]
            plan.keep_synthetic(batch, number)
            try:
                if (run := row.get("run", 1)) in outcomes[label]:
                    message = _(
                        "Run %(run)d of specimen “%(label)s” is already recorded. "
                        "Correct the label, or number a re-test in a column “Run”."
                    )
                    raise InputError("label", message % {"run": run, "label": label[:80]})
                outcomes[label][run] = row.get("outcome", "")
                if label not in owners:
                    self.specimens.add({"label": label})
                    owners[label] = ~len(self.batches)
                    self.batches.append(batch)
                self.tests.add(row)
                self.owners.append(owners[label])
            except (InputError, ValidationError) as error:
                plan.report(error, FatigueTest, number, {"label": "specimen"})
        for number, label in zip(numbers, labels, strict=True):
            row = plan.rows[number]
            try:
                FatigueTest.check_run(row.get("run", 1), row.get("outcome", ""), outcomes[label])
            except InputError as error:
                plan.report(error, FatigueTest, number)

    def store(self, run: DataImport, done: Callable[[int], None]) -> None:
        ids = self.specimens.insert(run, "batch", (batch.pk for batch in self.batches), done)
        self.tests.insert(run, "specimen", (ids[~at] if at < 0 else at for at in self.owners), done)

    def _labels(self, batch: Batch, numbers: list[int]) -> Iterator[str]:
        """A row without a label continues the batch's numbering."""
        given = [self.plan.rows[number].get("specimen") for number in numbers]
        taken = set(given)
        following = Specimen.next_labels(batch, len(given)) if batch.pk else map(str, count(1))
        free = (label for label in following if label not in taken)
        if None in taken:
            self.plan.warn(_("Specimens without a label were numbered."))
        return (label or next(free) for label in given)


def _stored(batch: Batch) -> tuple[dict[str, int], dict[str, dict[int, str]]]:
    """By label: the ids of the batch's specimens, and the outcome of each of their runs."""
    ids: dict[str, int] = {}
    outcomes: dict[str, dict[int, str]] = defaultdict(dict)
    if batch.pk:
        runs = batch.specimens.values_list("label", "pk", "tests__run", "tests__outcome")
        for label, pk, run, outcome in runs:
            ids[label] = pk
            if run:
                outcomes[label][run] = outcome
    return ids, outcomes
