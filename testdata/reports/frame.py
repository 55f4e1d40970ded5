"""What every report has around its contents: the lab's head, and who and what stand behind it."""

from base64 import b64decode
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from io import BytesIO

from django.utils import timezone
from django.utils.translation import gettext as _

from testdata import __version__
from testdata.analyses.numbers import MISSING
from testdata.analyses.results import BatchResults
from testdata.analyses.signed import departure
from testdata.analyses.sn.running import calibration_doubts
from testdata.models import Letterhead, Machine, Source
from testdata.reports import inputs
from testdata.reports.document import Block, Closing, Facts, Head, Paragraph, Section, Table
from testdata.reports.pictures import scaled

LOGO_SIDE = 800
"""In pixels."""


@dataclass(frozen=True)
class Edition:
    """What the author gives one printing of a report. Without a `saver` it is not saved."""

    title: str = ""
    notes: str = ""
    number: str = ""
    revision: int = 1
    approver: str = ""
    saver: str = ""


def head_of(project: Source | None, edition: Edition) -> Head:
    letterhead = Letterhead.current()
    logo = None
    if letterhead.logo:
        logo = scaled(BytesIO(b64decode(letterhead.logo)), LOGO_SIDE, "png")

    reference = ""
    if not edition.saver:
        reference = _("Draft, not saved")
    elif edition.number:
        words = {"number": edition.number, "revision": edition.revision}
        reference = _("No. %(number)s, revision %(revision)d") % words

    facts = []
    if project and project.is_project:
        facts += [(_("Customer"), project.customer), (_("Order"), project.order_number)]
        facts.append((_("Project"), project.code))
    facts.append((_("Date"), timezone.localdate().isoformat()))
    stated = [(label, text) for label, text in facts if text]
    return Head(letterhead.name, letterhead.address, logo, reference, stated)


def imprint_of(edition: Edition, confidential: bool) -> str:
    """The line at the foot of every page."""
    if edition.saver:
        imprint = _("Notchbook %(version)s · saved %(time)s")
    else:
        imprint = _("Notchbook %(version)s · printed %(time)s, not saved")
    imprint %= {"version": __version__, "time": _now()}
    if confidential:
        return " · ".join([_("Confidential"), imprint])
    return imprint


def closing_of(every: Sequence[BatchResults], edition: Edition) -> Closing:
    """Who tested and checked is what the records say. Who approves is the author's to name."""
    stored = [results for results in every if results.batch.pk]
    status = []
    for results in stored:
        signed = inputs.who_and_when(results.batch, "signed_off")
        if departure(results):
            signed = _("%s, but with other results than these") % signed
        label = _("Batch signed off")
        if len(stored) > 1:
            label = _("Batch %s signed off") % results.batch
        status.append((label, signed))
    status.append((_("Program"), f"Notchbook {__version__}"))
    if edition.saver:
        status.append((_("Report saved"), f"{edition.saver}, {_now()}"))

    signers = []
    if any(results.tests or results.measurements for results in stored):
        signers.append((_("Tested by"), _names(_operators(stored))))
    signers += [
        (_("Prepared by"), edition.saver),
        (_("Checked by"), _names(results.batch.signed_off_by for results in stored)),
        (_("Approved by"), edition.approver),
    ]
    return Closing(Facts(status), signers)


def machines_used(every: Sequence[BatchResults]) -> dict[str, list[str]]:
    """By a machine's name, the batches that ran on it. A paper's machines are another lab's."""
    used: dict[str, list[str]] = {}
    for results in every:
        batch = results.batch
        if batch.pk and batch.source.kind != Source.Kind.PUBLISHED:
            names = [test.ran_on for test in results.tests] or [batch.machine]
            for name in dict.fromkeys(filter(None, names)):
                used.setdefault(name, []).append(str(batch))
    return used


def machines_sections(every: Sequence[BatchResults]) -> Iterator[Section]:
    by_machine: dict[Machine | str, list[str]] = {}
    for name, batches in machines_used(every).items():
        by_machine.setdefault(Machine.named(name) or name, []).extend(batches)
    rows = []
    for machine, batches in by_machine.items():
        description, valid_until = MISSING, _("not recorded")
        if isinstance(machine, Machine):
            description = machine.description or MISSING
            valid_until = str(machine.calibration_due_on or valid_until)
        rows.append([str(machine), description, valid_until, _names(batches)])
    if not rows:
        return
    head = [_("Machine"), _("Maker, model and serial number"), _("Calibration valid until")]
    blocks: list[Block] = [Table([*head, _("Batches")], rows, "wWtw")]
    lapses = calibration_doubts(every)
    for results in every:
        for lapse in lapses.get(results.batch.pk, ()):
            blocks.append(Paragraph(f"{results.batch}: {lapse}", strong=True))
    yield Section(_("Machines"), blocks)


def _operators(every: Sequence[BatchResults]) -> Iterator[str]:
    for results in every:
        yield from (test.operator for test in results.tests)
        yield from (each.operator for each in results.measurements)
        yield from (each.operator for each in results.depth_profiles)


def _names(people: Iterable[object]) -> str:
    return ", ".join(dict.fromkeys(str(each) for each in people if each))


def _now() -> str:
    return timezone.localtime().strftime("%Y-%m-%d %H:%M %Z")
