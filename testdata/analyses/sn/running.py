"""What runs on the machines now, and what is worth a warning there."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date

from django.utils.translation import gettext as _

from testdata.analyses.results import BatchResults
from testdata.models import Machine, Source, StartedTest
from testdata.models.machine import name_key


def lapsed_among(names: Iterable[str]) -> list[Machine]:
    """Those of the named machines whose calibration has lapsed."""
    keys = set(map(name_key, names)) - {""}
    dated = Machine.objects.exclude(calibration_due_on=None) if keys else ()
    return [each for each in dated if each.calibration_lapsed and each.name_keys & keys]


def calibration_doubts(reviewed: Sequence[BatchResults]) -> dict[int, list[str]]:
    """By batch, the lapsed calibrations of the machines on which its tests ran."""
    lapsed = [
        machine
        for machine in Machine.objects.exclude(calibration_due_on=None)
        if machine.calibration_lapsed
    ]
    found = defaultdict(list)
    for results in reviewed:
        batch = results.batch
        if batch.source.kind == Source.Kind.PUBLISHED:
            continue
        for machine in lapsed:
            keys = machine.name_keys
            tests = [test for test in results.tests if name_key(test.ran_on) in keys]
            if tests or name_key(batch.machine) in keys:
                found[batch.pk].append(_lapse_text(machine, [test.tested_on for test in tests]))
    return found


def _lapse_text(machine: Machine, days: list[date | None]) -> str:
    due = machine.calibration_due_on
    assert due is not None
    sentences = [machine.calibration_warning]
    if later := sum(day > due for day in days if day):
        sentences.append(_("Tests that ran on it after that day: %d.") % later)
    elif days and None not in days:
        sentences.append(_("The tests of this batch ran on it before that."))
    return " ".join(sentences)


def start_doubts(name: str) -> list[str]:
    """What speaks against starting a test on the machine of this name."""
    machine = Machine.named(name)
    if machine is None:
        return []
    found = [machine.calibration_warning]
    if not machine.in_service:
        found.append(_("Machine %s is out of service.") % machine)
    if other := machine.among(StartedTest.running()).first():
        message = _("%(machine)s is still running specimen %(label)s of batch %(batch)s.")
        found.append(message % {"machine": machine, "label": other, "batch": other.specimen.batch})
    return list(filter(None, found))


def running_doubts(batch_ids: Iterable[int]) -> dict[int, list[str]]:
    """By batch, a warning for the curator who is about to sign it off."""
    labels = defaultdict(list)
    running = StartedTest.running().filter(specimen__batch__in=batch_ids)
    for batch, label in running.values_list("specimen__batch", "specimen__label"):
        labels[batch].append(label)
    message = _("Tests are still running (%s). They cannot be finished once it is signed off.")
    return {batch: [message % ", ".join(each[:10])] for batch, each in labels.items()}
