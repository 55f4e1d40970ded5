"""What runs on the machines now, and what is worth a warning there."""

from collections import defaultdict
from collections.abc import Iterable

from django.utils.translation import gettext as _

from testdata.models import Machine, StartedTest
from testdata.models.machine import name_key


def lapsed_among(names: Iterable[str]) -> list[Machine]:
    """Those of the named machines whose calibration has lapsed."""
    keys = set(map(name_key, names)) - {""}
    dated = Machine.objects.exclude(calibration_due_on=None) if keys else ()
    return [each for each in dated if each.calibration_lapsed and each.name_keys & keys]


def start_doubts(name: str) -> list[str]:
    """What speaks against starting a test on the machine of this name."""
    machine = Machine.named(name)
    if machine is None:
        return []
    found = [machine.calibration_warning]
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
