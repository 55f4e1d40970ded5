"""What a curator is shown before signing a batch off, and how that has changed since.

A batch's version does not change with its tests, its reference or its lot. So the page sends the
results that it showed back with the signature, and they are compared with today's.
"""

import hashlib
import re
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, QuerySet
from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.numbers import number
from testdata.analyses.outcome import value_of
from testdata.analyses.results import BatchResults
from testdata.analyses.review import doubts_at_sign_off
from testdata.analyses.signed import COMPARED
from testdata.analyses.sn.terms import Terms
from testdata.models import Batch, Specimen
from testdata.models.keys import parse_key


@dataclass(frozen=True)
class Review:
    results: BatchResults
    warnings: list[str]
    untested: int
    """How many of its specimens have no test."""

    def facts(self) -> list[tuple[str, str]]:
        """What is being signed. The limit comes first in the terms of the batch's own pages."""
        limit = self.results.limit
        terms = Terms(self.results.batch)
        rows = []
        if not limit:
            rows.append((_("Endurance limit"), str(limit)))
        elif terms.remark:
            rows.append((terms.limit_label, terms.text(limit.value)))
        for name, (label, decimals) in self._labels().items():
            value = self._numbers[name]
            if value and name != "warnings":
                rows.append((label, number(value, decimals)))
        if self.warnings:
            rows.append((_("Warnings"), "\n".join(self.warnings)))
        return rows

    @cached_property
    def state(self) -> str:
        """All that the signature is given for, as the text of a hidden field."""
        entries = {"batch": self.results.batch.pk, **self._numbers, "records": self._versions()}
        return " ".join(f"{name}={value}" for name, value in entries.items() if value is not None)

    def changes_since(self, state: str) -> list[str]:
        """A sentence for each difference from an earlier `state`. Empty if there is none."""
        if state == self.state:
            return []
        seen = _entries_of(state)
        changes = []
        for name, (label, decimals) in self._labels().items():
            then = _number_in(seen, name)
            now = self._numbers[name]
            if then != now:
                words = {"then": number(then, decimals), "now": number(now, decimals)}
                changes.append(
                    _("%(name)s: was %(then)s, is now %(now)s.") % {"name": label, **words}
                )
        return changes or [_("One of its records has been edited. Its history shows which.")]

    @cached_property
    def _numbers(self) -> dict[str, float | None]:
        """Rounded to the digits that are shown."""
        numbers: dict[str, float | None] = {}
        for name, (_label, decimals) in COMPARED.items():
            value = value_of(getattr(self.results, name.removesuffix("_mpa")))
            numbers[name] = None if value is None else round(value, decimals)
        numbers["tests"] = len(self.results.tests)
        numbers["untested"] = self.untested
        numbers["warnings"] = len(self.warnings)
        return numbers

    def _labels(self) -> dict[str, tuple[Any, int]]:
        return COMPARED | {
            "tests": (_("Fatigue tests"), 0),
            "untested": (_("Untested specimens"), 0),
            "warnings": (_("Warnings"), 0),
        }

    def _versions(self) -> str:
        """A digest that changes with any record that the sign-off makes read-only."""
        batch = self.results.batch
        records: list[Any] = [batch, batch.geometry, batch.treatment, *self.results.measurements]
        if batch.treatment:
            records += batch.treatment.steps.all()
        for test in self.results.tests:
            records += [test, test.specimen]
        versions = [(each._meta.model_name, each.pk, each.version) for each in records if each]
        return hashlib.sha256(repr(versions).encode()).hexdigest()[:16]


def reviews_of(batches: QuerySet[Batch]) -> list[Review]:
    reviewed = BatchResults.of_many(batches)
    idle = Specimen.objects.filter(batch__in=[each.batch.pk for each in reviewed], tests=None)
    idle = idle.filter(Specimen.UNMEASURED)
    untested = dict(idle.order_by().values_list("batch").annotate(Count("pk")))
    return [
        Review(results, warnings, untested.get(results.batch.pk, 0))
        for results, warnings in zip(reviewed, doubts_at_sign_off(reviewed), strict=True)
    ]


def batch_key_in(state: str) -> int | None:
    return parse_key(_entries_of(state).get("batch"))


def _entries_of(state: str) -> dict[str, str]:
    return dict(re.findall(r"(\w+)=(\S+)", state))


def _number_in(seen: dict[str, str], name: str) -> float | None:
    try:
        value = float(seen.get(name, ""))
    except ValueError:
        return None
    return value if abs(value) < 1e15 else None
