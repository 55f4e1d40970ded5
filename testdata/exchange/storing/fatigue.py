"""A table of tests to specimens and their tests."""

import re
from collections import defaultdict
from itertools import count
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from testdata.engineering.geometry import Loading
from testdata.exchange.reading.kinds.fatigue import TESTS
from testdata.exchange.storing.machines import MachinesOfTests
from testdata.exchange.storing.plan import Plan, same, values_of
from testdata.exchange.storing.sources import Sources
from testdata.exchange.storing.targets import find_targets, require_one_series
from testdata.models import Batch, FatigueTest, Specimen
from testdata.models.batch import TEST_LOADINGS
from testdata.models.bulk import NewRows
from testdata.models.specs import extra_fields, packed

_WITH_SUFFIX = re.compile(r"(.*\d) ?(?:[/._-]\d|[/._-]?[^\W\d]{1,2}|[*'′])")


def plan_tests(plan: Plan) -> None:
    require_one_series(plan)
    specimens = NewRows(Specimen())
    tests = NewRows(FatigueTest())
    keys = TESTS.keys(Specimen)
    own = TESTS.keys(FatigueTest) | same(*(spec.name for spec in extra_fields(FatigueTest)))
    filled = set().union(*plan.rows.values()) | {"notes", "specimen"}
    # Looking only for the columns that the table has makes a long one faster.
    keys = {name: key for name, key in keys.items() if key in filled}
    own = {name: key for name, key in own.items() if key in filled}
    machines = MachinesOfTests(plan)
    for batch, numbers in find_targets(plan, Sources(plan)):
        _check_title(plan, batch)
        if all("order_of_testing" in plan.rows[number] for number in numbers):
            numbers.sort(key=lambda number: plan.rows[number]["order_of_testing"])
        known = {each.label: each for each in batch.specimens.all()} if batch.pk else {}
        labels, outcomes = _runs(plan, batch, numbers)
        _point_out_retests(plan, outcomes)
        before = len(tests.rows)
        for number, label in labels.items():
            plan.keep_synthetic(batch, number)
            given = values_of(plan.rows[number], keys) | {"label": label}
            try:
                if label not in known:
                    known[label] = specimens.add(given, batch=batch)
                elif any(getattr(known[label], name) != value for name, value in given.items()):
                    message = _("Specimen “%s” keeps its earlier sizes and notes. Edit it by hand.")
                    plan.warn(message % label)
            except ValidationError as error:
                plan.report(error, Specimen, number, keys)
                continue
            known[label].planned_outcomes = outcomes[label]
            try:
                values = values_of(plan.rows[number], own) | machines.values(batch, number, label)
                tests.add(packed(values), specimen=known[label])
            except ValidationError as error:
                plan.report(error, FatigueTest, number)
            known[label].planned_outcomes = None
        if not batch.pk:
            plan.tested.append((batch, tests.rows[before:]))
    plan.add_all(specimens)
    plan.add_all(tests)


def _check_title(plan: Plan, batch: Batch) -> None:
    said = plan.parsed.title_loading
    if said and not (batch.loading and Loading(batch.loading) is Loading(said)):
        if batch.loading:
            message = _("The table's heading speaks of %s, but the tests get another loading.")
        else:
            message = _("The table's heading speaks of %s, but no loading is chosen.")
        plan.warn(message % TEST_LOADINGS[said])


def _point_out_retests(plan: Plan, outcomes: dict[str, dict[int, str]]) -> None:
    """A second run has been weakened or trained by the first, so it must stay out of the fits."""
    survivors = {label for label, runs in outcomes.items() if runs.get(1) == "runout"}
    for label, runs in outcomes.items():
        found = _WITH_SUFFIX.fullmatch(label)
        if found and found[1] in survivors and 1 in runs:
            message = _(
                "Specimen “%(label)s” may be run-out “%(first)s” tested again. If so, give it "
                "that label, and a 2 in a column “Run”."
            )
            plan.warn(message % {"label": label, "first": found[1]})


def _runs(
    plan: Plan, batch: Batch, numbers: list[int]
) -> tuple[dict[int, str], dict[str, dict[int, str]]]:
    """The label of each row that is a new run, and by label the outcomes of all runs."""
    labels = {}
    outcomes: dict[str, dict[int, str]] = defaultdict(dict)
    if batch.pk:
        stored = FatigueTest.objects.filter(specimen__batch=batch)
        for label, run, outcome in stored.values_list("specimen__label", "run", "outcome"):
            outcomes[label][run] = outcome
    for number, label in zip(numbers, _labels(plan, batch, numbers), strict=True):
        run = plan.rows[number].get("run", 1)
        if run in outcomes[label]:
            message = _(
                "Run %(run)d of specimen “%(label)s” is already recorded. "
                "Correct the label, or number a re-test in a column “Run”."
            )
            plan.refuse(message % {"run": run, "label": label[:80]}, number, "specimen")
        else:
            labels[number] = label
            outcomes[label][run] = plan.rows[number].get("outcome", "")
    return labels, outcomes


def _labels(plan: Plan, batch: Batch, numbers: list[int]) -> list[str]:
    """A row without a label continues the batch's numbering."""
    given: list[Any] = [plan.rows[number].get("specimen") for number in numbers]
    taken = set(given)
    if None not in taken:
        return given
    plan.warn(_("Specimens without a label were numbered."))
    following = Specimen.next_labels(batch, len(given)) if batch.pk else map(str, count(1))
    free = (label for label in following if label not in taken)
    return [label or next(free) for label in given]
