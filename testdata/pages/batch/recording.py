"""What the bench stores: the start of a test, its result, and a correction."""

from datetime import date, datetime, time
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.sn.bench import doubts
from testdata.analyses.sn.running import start_doubts
from testdata.engineering.checks import InputError
from testdata.models import FatigueTest, Specimen, StartedTest
from testdata.models.keys import parse_key
from testdata.pages.batch.bench import BenchPage
from testdata.pages.batch.bench_form import DETAILS, RESULT, BenchForm
from testdata.pages.batch.bench_table import BenchTable
from testdata.pages.batch.started import finished_text, load_text, result_text
from testdata.pages.generic.editing import FormPage


class Recording(FormPage, BenchPage):
    """A bench that stores its form, and asks first about what looks like a slip."""

    template_name = BenchPage.template_name
    form_class = BenchForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        context["form"].focus(on_load=self.advice.gives_the_start and not self.running)
        return context

    def doubts_about(self, form: BenchForm, test: FatigueTest) -> list[str]:
        found = doubts(self.record, test, form.cleaned_data.get("life_unknown", False))
        if test.tested_on and test.tested_on > timezone.localdate():
            found.append(_("The date has not come yet."))
        return found

    def question(self, form: BenchForm, found: list[str]) -> HttpResponse | None:
        """The page that asks about these doubts, unless the user has seen it for these values."""
        asked = repr([form.cleaned_data["specimen"], form.typed(*RESULT), found])
        if not found or form.cleaned_data["confirmed"] == asked:
            return None
        form.amend(confirmed=asked)
        return self.refused(form, doubts=found)


class Bench(Recording):
    """The form names its specimen, so however often it is sent, it stores only one test."""

    def get_form(self, **kwargs: Any) -> BenchForm:
        if self.request.method == "POST":
            return super().get_form(subject=self.subject_in(self.request.POST))
        test = self.next_subject()
        start = self.start_of(test)
        initial = {
            "specimen": test.specimen.label,
            "run": test.run,
            "started": start.pk if start else None,
            "outcome": FatigueTest.Outcome.FRACTURE,
            "machine": test.ran_on,
            "notes": test.notes,
        }
        load = vars(test) if start else self.proposal(test)
        form = super().get_form(subject=test, initial=initial)
        form.initial |= {field.name: load.get(field.name) for field in form.load_fields()}
        return form

    def start_of(self, test: FatigueTest) -> StartedTest | None:
        return StartedTest.objects.filter(specimen=test.specimen_id or 0, run=test.run).first()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        context["start"] = self.start_of(context["form"].subject)
        if self.results.tests:
            context["last"] = self.results.tests[-1]
            context["last_result"] = result_text(context["last"])
        return context

    def perform(self, form: BenchForm) -> HttpResponse:
        """The specimen is read again, since it may have been added while this request waited."""
        form.subject = self.subject_in(self.request.POST)
        test = form.loaded(form.cleaned_data)
        start = self.start_of(test)
        stored = FatigueTest.objects.filter(specimen=test.specimen_id or 0, run=test.run).first()
        question = None
        if stored:
            self.check_repeats(form, stored)
        elif start and form.starting:
            self.check_repeats(form, start)
        elif form.starting:
            question = self.begin(form, test)
        else:
            question = self.store(form, test, start)
        return question or redirect(self.address())

    def check_repeats(self, form: BenchForm, taken: FatigueTest | StartedTest) -> None:
        """Refuse the form, unless this user has sent it twice."""
        typed = form.typed() if form.starting else form.typed(*RESULT)
        is_repeat = (
            form.starting == isinstance(taken, StartedTest)
            and taken.operator == self.operator
            and all(getattr(taken, name) == value for name, value in typed.items())
        )
        if not is_repeat:
            raise ValidationError(self.taken_meanwhile(form, taken))
        details = {name: form.cleaned_data[name] for name in DETAILS if hasattr(taken, name)}
        if any(value and getattr(taken, name) != value for name, value in details.items()):
            message = _("This is stored already, but with other details. Correct the stored one.")
            raise ValidationError(message)

    def taken_meanwhile(self, form: BenchForm, taken: FatigueTest | StartedTest) -> str:
        """Says what is stored. Only a form for “the next specimen” moves on to another one."""
        if form.cleaned_data["started"] or self.asked or taken.run > 1:
            if isinstance(taken, FatigueTest):
                advice = _("What you typed is not stored. If it is right, correct that test.")
                return f"{finished_text(taken)} {advice}"
            message = _("Specimen %(label)s was started meanwhile (%(load)s). Nothing is stored.")
            return message % {"label": taken, "load": load_text(taken)}
        message = _(
            "Specimen %(label)s got another test meanwhile (%(stored)s), so this one is not "
            "stored. If it belongs to specimen %(next)s, check the load and send it again."
        )
        stored = result_text(taken) if isinstance(taken, FatigueTest) else load_text(taken)
        form.amend(specimen=self.untested[0], run=1, confirmed="")
        form.subject = self.subject_of(self.untested[0])
        return message % {"label": taken, "stored": stored, "next": self.untested[0]}

    def begin(self, form: BenchForm, test: FatigueTest) -> HttpResponse | None:
        machine = form.cleaned_data["machine"] or self.record.machine
        if question := self.question(form, self.doubts_about(form, test) + start_doubts(machine)):
            return question
        self.follow_advice(test)
        StartedTest(
            specimen=_stored(test.specimen),
            run=test.run,
            machine=machine,
            started_at=_start_of_work(form.cleaned_data["tested_on"]),
            operator=self.operator,
            **form.typed("notes"),
        ).save()
        return None

    def store(
        self, form: BenchForm, test: FatigueTest, start: StartedTest | None
    ) -> HttpResponse | None:
        for name in (*RESULT, *DETAILS):
            setattr(test, name, form.cleaned_data[name])
        test.operator = self.operator
        test.tested_on = test.tested_on or timezone.localdate()
        test.check_values()
        found = self.doubts_about(form, test)
        if start:
            found += _against_the_start(form, test, start)
        elif form.cleaned_data["started"]:
            found.append(_("The start of this test has been deleted meanwhile."))
        if form.cleaned_data["typed_ahead"]:
            found += self.retyped(test)
        if question := self.question(form, found):
            return question
        self.follow_advice(test)
        test.specimen = _stored(test.specimen)
        test.save()
        return None

    def follow_advice(self, test: FatigueTest) -> None:
        """Only a batch's first test can follow advice, so no other needs its results read."""
        if self.record.first_stress_mpa or self.plan == "levels":
            return
        if not (FatigueTest.objects.filter(specimen__batch=self.record).exists() or self.running):
            self.advice.adopt_if_followed(test.stress_amplitude_mpa)

    def retyped(self, test: FatigueTest) -> list[str]:
        """Somebody who waits for a save tends to type the life again."""
        last = FatigueTest.objects.filter(specimen__batch=self.record).last()
        if last is None or last.cycles != test.cycles:
            return []
        message = _(
            "You typed this life while specimen %s was being stored with the same one. "
            "That test is stored, and this would be another."
        )
        return [message % last]

    @property
    def operator(self) -> str:
        return str(self.request.user)[:100]


class Correct(Recording):
    """The bench, with the form in the row of the `test` that the URL names."""

    @cached_property
    def corrected(self) -> FatigueTest:
        tests = FatigueTest.objects.filter(specimen__batch=self.record)
        return get_object_or_404(tests, pk=parse_key(self.request.GET.get("test")) or 0)

    def get_form(self, **kwargs: Any) -> BenchForm:
        test = self.corrected
        initial = {**vars(test), "specimen": test.specimen.label, "machine": test.ran_on}
        initial["life_unknown"] = test.cycles is None and test.outcome != test.Outcome.INVALID
        return super().get_form(subject=test, initial=initial)

    def perform(self, form: BenchForm) -> HttpResponse:
        test = FatigueTest.objects.get(pk=self.corrected.pk)
        typed = form.typed(*RESULT, *DETAILS)
        if typed["machine"] == test.ran_on:
            del typed["machine"]
        if changed := {name for name, value in typed.items() if getattr(test, name) != value}:
            for name in changed:
                setattr(test, name, typed[name])
            test.version = form.cleaned_data["version"] or 0
            test.clean()
            if changed - {"notes", "machine"}:
                question = self.question(form, self.doubts_about(form, test))
                if question:
                    return question
            test.save(reason=_("Corrected at the bench."))
        return redirect(self.address(page=self.request.GET.get("page")))

    def refused(self, form: Any, **context: Any) -> HttpResponse:
        """After a conflict, say what is stored now, and let the next save go through."""
        if form.has_error(NON_FIELD_ERRORS, "conflict"):
            now = FatigueTest.objects.get(pk=self.corrected.pk)
            form.amend(version=now.version)
            stored = "; ".join(filter(None, [result_text(now), now.notes[:200]]))
            form.add_error(None, _("It is now: %s. Save again to replace that.") % stored)
        return super().refused(form, **context)

    def table(self) -> BenchTable:
        return BenchTable.around(self.results, self.corrected)


def _against_the_start(form: BenchForm, test: FatigueTest, start: StartedTest) -> list[str]:
    """How a result differs from the start that it finishes."""
    found = []
    if form.cleaned_data["started"] != start.pk:
        message = _("%(operator)s started this specimen meanwhile. This would finish that test.")
        found.append(message % {"operator": start.operator or _("Somebody")})
    if any(getattr(start, name) not in (None, getattr(test, name)) for name in form.loads):
        found.append(_("It was started at another load: %s.") % load_text(start))
    if start.machine and test.machine not in ("", start.machine):
        found.append(_("It was started on another machine: %s.") % start.machine)
    if test.tested_on and test.tested_on < timezone.localdate(start.started_at):
        found.append(_("The date lies before the start of this test."))
    return found


def _start_of_work(day: date | None) -> datetime:
    """Now, unless another day is typed. Its hour is not known, so it is that day's beginning."""
    if day is None or day == timezone.localdate():
        return timezone.now()
    if day.year < 1900:
        raise InputError("tested_on", _("Check the year."))
    return timezone.make_aware(datetime.combine(day, time.min))


def _stored(specimen: Specimen) -> Specimen:
    if not specimen.pk:
        specimen.save()
    return specimen
