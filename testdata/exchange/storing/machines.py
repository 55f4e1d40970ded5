"""The machines that a table names. One column serves the batch and each of its tests."""

from functools import partial
from statistics import multimode

from testdata.exchange.storing.plan import Plan, Row
from testdata.models import Batch, DataImport, Machine, StartedTest
from testdata.models.names import name_key

MACHINE = "machine"


def machine_of_batch(rows: list[Row], blanks_are_meant: bool) -> str:
    """The one on which most of the tests ran.

    There is none if machines tie, or if it cannot stand for the blank rows.
    """
    names = [row[MACHINE] for row in rows if MACHINE in row]
    keys = [name_key(name) for name in names]
    if not names:
        return ""
    if len(names) < len(rows) and (blanks_are_meant or len(set(keys)) > 1):
        return ""
    usual = multimode(keys)
    if len(usual) > 1:
        return ""
    return names[keys.index(usual[0])]


def plan_machine(plan: Plan, batch: Batch, name: str) -> None:
    """Saving a batch or a test adds its machine, but an import inserts them together."""
    plan.steps.append(partial(_add_machine, name, batch))


def _add_machine(name: str, batch: Batch, run: DataImport, done: object) -> None:
    Machine.ensure_for(batch, name, Batch(data_import=run))


class MachinesOfTests:
    """Finds the tests that ran on another machine than their batch's."""

    def __init__(self, plan: Plan) -> None:
        """Create it before the batches are planned, which rewrites each one's first row."""
        self.plan = plan
        self.stated = {number: row[MACHINE] for number, row in plan.rows.items() if MACHINE in row}
        self.started: dict[int, dict[tuple[str, int], str]] = {}
        self.planned: set[str] = set()

    def values(self, batch: Batch, number: int, label: str) -> Row:
        """For the test in this row: the machine that the row names, or else that of its start."""
        name = self.stated.get(number)
        if not name and batch.pk:
            name = self._starts_of(batch).get((label, self.plan.rows[number].get("run", 1)))
        if not name or name == batch.machine or name_key(name) == name_key(batch.machine):
            return {}
        if name not in self.planned:
            self.planned.add(name)
            plan_machine(self.plan, batch, name)
        return {MACHINE: name}

    def _starts_of(self, batch: Batch) -> dict[tuple[str, int], str]:
        if batch.pk not in self.started:
            starts = StartedTest.objects.filter(specimen__batch=batch)
            rows = starts.values_list("specimen__label", "run", "machine")
            self.started[batch.pk] = {(label, run): name for label, run, name in rows}
        return self.started[batch.pk]
