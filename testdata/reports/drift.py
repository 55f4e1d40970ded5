"""How today's records and program differ from those of a saved report."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from django.http import QueryDict
from django.utils.functional import cached_property
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.utils.translation import override

from testdata import __version__
from testdata.analyses.numbers import exact
from testdata.analyses.outcome import Missing, attempt
from testdata.analyses.requirements import Verdict
from testdata.analyses.results import BatchResults
from testdata.models import RECORDS, SavedReport
from testdata.reports.figures import QUANTITIES, Figure
from testdata.reports.frozen import saved_figures
from testdata.reports.project import AnySubject, ProjectSubject
from testdata.reports.subjects import BatchSubject, Subject

TOLERANCE = 1e-4
"""Relative: well above what another machine's arithmetic changes, well below what matters."""


@dataclass(frozen=True)
class Difference:
    """A number that is not what the report says."""

    label: str
    saved: float | None
    today: float | None
    reason: str
    """Why there is no such number today."""

    @property
    def texts(self) -> list[str]:
        """Both, to enough digits to tell them apart."""
        return [_five_digits(self.saved), _five_digits(self.today)]


@dataclass(frozen=True)
class Change:
    """A record that is not what it was when the report was saved."""

    kind: str
    id: int
    name: str
    what: str

    @property
    def kind_name(self) -> Any:
        names = {model._meta.model_name: model._meta.verbose_name for model in RECORDS}
        return names.get(self.kind, self.kind)


class Drift:
    """A saved report beside the same report made today."""

    def __init__(self, report: SavedReport, predict: Callable[[QueryDict], Subject]) -> None:
        """`predict` makes today's prediction from the query that the report kept."""
        self.report, self.predict = report, predict
        self.other_version = report.program_version != __version__
        self.query = urlencode(report.inputs.get("query", {}))
        self.saved = {(each.batch_id, each.key): each for each in saved_figures(report)}
        known_then = report.results.get("quantities", ())
        self.keys = [key for key in QUANTITIES if key in known_then]
        """A quantity that only one of the two versions knows is no difference."""

    @cached_property
    def today(self) -> AnySubject | Missing:
        return attempt(self._read)

    def _read(self) -> AnySubject:
        if self.report.project:
            return ProjectSubject.asked(self.report.project, self.report.inputs.get("query", {}))
        if self.report.kind == SavedReport.Kind.BATCH and self.report.batch:
            return BatchSubject(BatchResults.of(self.report.batch))
        return self.predict(QueryDict(self.query))

    @cached_property
    def new_warnings(self) -> list[str]:
        """A number may stand and yet deserve less trust. These are in the report's language."""
        if not (self.changes or self.calibration_changes or self.differences):
            return []
        saved = self.report.results
        with override(saved.get("language")):
            today = attempt(self._read)
            said = [*(text for _tag, text in today.cautions()), *today.warnings()] if today else []
        known = {*saved.get("cautions", ()), *saved.get("warnings", ())}
        return [each for each in said if each not in known]

    @cached_property
    def differences(self) -> list[Difference]:
        if not self.today:
            return []
        now = {(each.batch_id, each.key): each for each in self.today.figures()}
        found: list[Difference] = []
        for batch_id, key in dict.fromkeys([*self.saved, *now]):
            if key in self.keys:
                place = batch_id, key
                found += _differences(self.saved.get(place), now.get(place), key)
        return found

    @cached_property
    def verdict_changes(self) -> list[tuple[str, str, str]]:
        """Each requirement whose verdict is another today: its name, and both verdicts."""
        if not self.today:
            return []
        saved = {each["id"]: each for each in self.report.results.get("requirements", ())}
        labels = {value: str(label) for value, label in Verdict.choices}
        found = []
        for judged in self.today.judged:
            then = saved.pop(judged.requirement.pk, {}).get("verdict", "")
            if then != judged.verdict:
                said = labels.get(then, _("not in the report"))
                found.append((judged.name, said, labels[judged.verdict]))
        for each in saved.values():
            found.append((each["name"], each["verdict_label"], _("no longer required")))
        return found

    @property
    def differs(self) -> bool:
        return bool(self.differences or self.verdict_changes)

    @cached_property
    def changes(self) -> list[Change]:
        """The records that the report drew on and that are not as they were, and new ones."""
        if not self.today:
            return []
        saved = self.report.inputs.get("records", ())
        then = {(each["kind"], each["id"]): (each["name"], each["version"]) for each in saved}
        now = {(e._meta.model_name, e.pk): (str(e), e.version) for e in self.today.records()}
        return list(_changes(then, now))

    @cached_property
    def calibration_changes(self) -> list[Change]:
        if not self.today:
            return []
        saved = self.report.inputs.get("calibration", ())
        then = {("batch", each["id"]): (each["name"], each["psi"], each["kt"]) for each in saved}
        now = {("batch", each.id): (each.name, each.psi, each.kt) for each in self.today.members}
        return list(_changes(then, now))


def _five_digits(value: float | None) -> str:
    if value is not None:
        value = float(f"{value:.5g}")
    return exact(value)


def _same(saved: float | None, today: float | None) -> bool:
    if saved is None or today is None:
        return saved is today
    return math.isclose(saved, today, rel_tol=TOLERANCE, abs_tol=1e-9)


def _differences(saved: Figure | None, today: Figure | None, key: str) -> Iterator[Difference]:
    label = (saved or today or Figure(key)).label
    for part, name in {
        "value": "%s",
        "low": _("%s: lower end of the interval"),
        "high": _("%s: upper end of the interval"),
        "lower_bound": _("%s: lower bound"),
    }.items():
        then = getattr(saved, part, None)
        now = getattr(today, part, None)
        reason = ""
        if part == "value" and today and now is None:
            reason = today.method
        if not _same(then, now):
            yield Difference(name % label, then, now, reason)


def _changes(then: dict[Any, tuple[Any, ...]], now: dict[Any, tuple[Any, ...]]) -> Iterator[Change]:
    """Each maps a kind and key to a name and the numbers that say whether it is the same."""
    for (kind, pk), (name, *numbers) in (then | now).items():
        if (kind, pk) not in then:
            yield Change(kind, pk, name, _("newly used"))
        elif (kind, pk) not in now:
            yield Change(kind, pk, name, _("no longer used"))
        elif not all(map(_same, then[kind, pk][1:], numbers)):
            yield Change(kind, pk, name, _("changed"))
