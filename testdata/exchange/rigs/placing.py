"""Logs that were dropped on a batch, and finding their specimens by name.

Such a log is attached to the batch until a user has confirmed its specimen. It then moves there.
"""

import re
from collections.abc import Sequence
from pathlib import PurePath

from django.db.models import Q, QuerySet

from testdata.exchange.rigs.recording import read_attachment
from testdata.exchange.rigs.signals import stated_in
from testdata.models import Attachment, Batch, FatigueTest, Specimen
from testdata.models.names import name_key

_SUFFIXES = re.compile(r"(?:\.(?:steps|tracking|trends|csv|txt|dat|tsv|xlsx?|ods|gz|zip))+$", re.I)


def waiting_logs(batch: Batch) -> QuerySet[Attachment]:
    return batch.attachments().filter(kind=Attachment.Kind.CYCLE_LOG)


def placed_logs(specimens: QuerySet[Specimen]) -> QuerySet[Attachment]:
    """The logs of these specimens, whether they are attached to them or to their tests."""
    tests = FatigueTest.objects.filter(specimen__in=specimens)
    on_specimens = Q(record_type="specimen", record_id__in=specimens.values("pk"))
    on_tests = Q(record_type="fatiguetest", record_id__in=tests.values("pk"))
    return Attachment.objects.filter(on_specimens | on_tests, kind=Attachment.Kind.CYCLE_LOG)


def names_of(attachment: Attachment) -> list[str]:
    """What the file may call its specimen: inside it, and by its own name."""
    inside = stated_in(read_attachment(attachment)).specimen
    return [name for name in (inside, stem_of(attachment)) if name]


def stem_of(attachment: Attachment) -> str:
    return _SUFFIXES.sub("", PurePath(attachment.name).name)[:100]


def find_specimen(names: Sequence[str], specimens: Sequence[Specimen]) -> Specimen | None:
    """The specimen whose label is one of the names, or else stands in one as a whole.

    “S1” is found in “lcf_s01_peaks” but not in “S10”. Of several labels the longest is taken. If
    that leaves two, the user must choose.
    """
    fits: dict[Specimen, tuple[bool, int]] = {}
    for specimen in specimens:
        label = _parts(specimen.label)
        for parts in map(_parts, names):
            if label and _holds(parts, label):
                fit = (parts == label, len(label))
                fits[specimen] = max(fit, fits.get(specimen, fit))
    best = [specimen for specimen, fit in fits.items() if fit == max(fits.values())]
    return best[0] if len(best) == 1 else None


def place(attachment: Attachment, specimen: Specimen) -> None:
    attachment.record_type = "specimen"
    attachment.record_id = specimen.pk
    attachment.save()


def _parts(name: str) -> list[str]:
    """The runs of letters and of digits, without leading zeros."""
    return [part.lstrip("0") or "0" for part in re.findall(r"\d+|[^\W\d_]+", name_key(name))]


def _holds(parts: list[str], label: list[str]) -> bool:
    for start in range(len(parts) - len(label) + 1):
        end = start + len(label)
        if parts[start:end] != label:
            continue
        # A number next to it would make it part of another label: 1 is not in 4-1-1.
        before = parts[max(start - 1, 0) : start] if label[0].isdigit() else []
        if not any(part.isdigit() for part in [*before, *parts[end : end + 1]]):
            return True
    return False
