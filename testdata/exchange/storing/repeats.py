"""Rows of tests that are stored already, as when a log has grown since its last import.

A row repeats a stored test if they agree in load, life and outcome, and in the specimen's label if
the row has one. That proves little without a label, because run-outs at one stress are all alike.
Such rows count as repeats only if the table as a whole goes over what the batch was given before.
"""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from testdata.exchange.reading.base.cells import listed
from testdata.exchange.reading.kinds.fatigue import TESTS
from testdata.exchange.storing.plan import Plan, Row
from testdata.models import Batch, FatigueTest, Source
from testdata.models.started import LOAD_FIELDS

_COMPARED = (*LOAD_FIELDS, "tested_on")
_FRACTURE = FatigueTest.Outcome.FRACTURE
LEAST_FRACTURES = 2
"""It takes this many equal fractures to know a log that comes under another name."""


@dataclass
class Repeats:
    """The stored test that each of some rows repeats."""

    batch: Batch
    tests: dict[int, FatigueTest] = field(default_factory=dict)
    goes_over_batch: bool = False
    """Whether the table is a later state of what the batch's tests came from."""

    @property
    def fractures(self) -> int:
        return sum(test.outcome == _FRACTURE for test in self.tests.values())


def find_repeats(plan: Plan, batch: Batch, numbers: list[int]) -> Repeats:
    """There are none if the user has said that the table is to be imported again."""
    repeats = Repeats(batch)
    if plan.destination.again or plan.kind is not TESTS:
        return repeats
    stored = FatigueTest.objects.filter(specimen__batch=batch).select_related("specimen")
    states = _states_by_result(stored)
    taken = set()
    for number in numbers:
        row = plan.rows[number]
        for test, state in states[row.get("cycles"), row.get("outcome")]:
            if test not in taken and _agrees(row, test, state):
                repeats.tests[number] = test
                taken.add(test)
                break
    repeats.goes_over_batch = _covers_an_import(list(stored), taken)
    if not repeats.goes_over_batch:
        repeats.tests = {n: test for n, test in repeats.tests.items() if "specimen" in plan.rows[n]}
    return repeats


def under_another_name(plan: Plan, source: Source, numbers: list[int]) -> list[Repeats]:
    """The source's batches whose tests these rows go over, as in “log (2).csv”."""
    rows = (plan.rows[number] for number in numbers)
    lives = [row["cycles"] for row in rows if row.get("outcome") == _FRACTURE and "cycles" in row]
    if source.pk is None or len(lives) < LEAST_FRACTURES:
        return []
    batches = Batch.objects.filter(source=source)
    for life in lives[:LEAST_FRACTURES]:
        alike = FatigueTest.objects.filter(outcome=_FRACTURE, cycles=life)
        batches = batches.filter(pk__in=alike.values("specimen__batch"))
    found = (find_repeats(plan, batch, numbers) for batch in batches)
    return [each for each in found if each.goes_over_batch and each.fractures >= LEAST_FRACTURES]


def leave_out(plan: Plan, repeats: Repeats, numbers: list[int]) -> list[int]:
    """Take the repeated rows out of the plan, and say so. Returns the numbers of the others."""
    new = [number for number in numbers if number not in repeats.tests]
    if not repeats.tests:
        return new
    message = _(
        "Batch %(batch)s already holds %(old)d of the rows, so only the new ones are added: "
        "%(new)d."
    )
    plan.warn(message % {"batch": repeats.batch, "old": len(repeats.tests), "new": len(new)})
    differing = [n for n, test in repeats.tests.items() if _says_more(plan, n, test)]
    if differing:
        message = _(
            "These rows are stored with other details, such as their notes, and stay so: %s. "
            "Edit those tests by hand."
        )
        plan.warn(message % listed(differing))
    _name_missing_tests(plan, repeats)
    plan.leave_out(repeats.tests)
    return new


def _name_missing_tests(plan: Plan, repeats: Repeats) -> None:
    """A row that was corrected in the log looks new, and its earlier form stays in the batch."""
    imports = {test.data_import_id for test in repeats.tests.values()} - {None}
    earlier = FatigueTest.objects.filter(specimen__batch=repeats.batch, data_import__in=imports)
    repeated = set(repeats.tests.values())
    missing = [test for test in earlier.select_related("specimen") if test not in repeated]
    if missing and repeats.goes_over_batch:
        message = _(
            "These tests of batch %(batch)s came from an earlier table, but this one lacks them or "
            "gives other values: %(tests)s. They stay. Delete any that a new row corrects."
        )
        plan.warn(message % {"batch": repeats.batch, "tests": listed(missing)})


def _states_by_result(stored: Any) -> dict[Any, list[tuple[FatigueTest, Any]]]:
    """Each test by its life and outcome: as it is and, if it was corrected, as it first was."""
    corrected = stored.filter(version__gt=1).values("pk")
    first = {each.id: each for each in FatigueTest.history.filter(id__in=corrected, version=1)}
    states = defaultdict(list)
    for test in stored:
        for state in filter(None, (test, first.get(test.pk))):
            states[state.cycles, state.outcome].append((test, state))
    return states


def _agrees(row: Row, test: FatigueTest, state: Any) -> bool:
    if row.get("specimen", test.specimen.label) != test.specimen.label:
        return False
    if row.get("run", 1) != state.run:
        return False
    compared = (name for name in _COMPARED if name in row)
    stated = [name for name in compared if name != "tested_on" or state.tested_on]
    return all(_is_equal(row[name], getattr(state, name)) for name in stated)


def _covers_an_import(stored: list[FatigueTest], repeated: set[FatigueTest]) -> bool:
    """Whether the rows repeat most of one earlier import, or most of the tests that were typed.

    Run-outs alone count only if they are all of what the batch began with.
    """
    sizes = Counter(test.data_import_id for test in stored)
    found = Counter(test.data_import_id for test in repeated)
    with_fracture = {test.data_import_id for test in repeated if test.outcome == _FRACTURE}
    if any(2 * found[origin] > sizes[origin] for origin in with_fracture):
        return True
    first = stored[0].data_import_id if stored else None
    return first is not None and found[first] == sizes[first]


def _says_more(plan: Plan, number: int, test: FatigueTest) -> bool:
    given = plan.values(number, FatigueTest)
    if not given.pop("extra", {}).items() <= (test.extra or {}).items():
        return True
    details = given.keys() - {*LOAD_FIELDS, "cycles", "outcome"}
    return not all(_is_equal(given[name], getattr(test, name)) for name in details)


def _is_equal(given: Any, stored: Any) -> bool:
    if isinstance(given, float) and isinstance(stored, float):
        return math.isclose(given, stored)
    return str(given) == str(stored)  # A row holds a date as text.
