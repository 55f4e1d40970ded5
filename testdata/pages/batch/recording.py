"""What the bench stores: the start of a test, its result, and a correction."""

from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.sn.bench import doubts
from testdata.analyses.sn.running import start_doubts
from testdata.models import FatigueTest, Specimen, StartedTest
from testdata.models.keys import parse_key
from testdata.pages.batch.bench import BenchPage
from testdata.pages.batch.bench_form import DETAILS, RESULT, BenchForm
from testdata.pages.batch.bench_table import BenchTable
from testdata.pages.batch.started import load_text, result_text
from testdata.pages.generic.editing import FormPage


class Recording(FormPage, BenchPage):
    template_name = BenchPage.template_name
    form_class = BenchForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        context["form"].focus()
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
        initial = {
            "specimen": test.specimen.label,
            "run": test.run,
            "outcome": FatigueTest.Outcome.FRACTURE,
            "machine": self.record.machine,
        }
        load = vars(test) if self.start_of(test) else self.proposal(test.specimen)
        form = super().get_form(subject=test, initial=initial)
        form.initial |= {field.name: load.get(field.name) for field in form.load_fields()}
        return form

    def start_of(self, test: FatigueTest) -> StartedTest | None:
        return StartedTest.objects.filter(specimen=test.specimen_id or 0, run=test.run).first()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        last = self.results.tests[-1] if self.results.tests else None
        start = self.start_of(context["form"].subject)
        return context | {"last": last, "last_result": last and result_text(last), "start": start}

    def perform(self, form: BenchForm) -> HttpResponse:
        """The specimen is read again, since it may have been added while this request waited."""
        form.subject = self.subject_in(self.request.POST)
        test = form.loaded(form.cleaned_data)
        start = self.start_of(test)
        stored = FatigueTest.objects.filter(specimen=test.specimen_id or 0, run=test.run).first()
        if taken := stored or (start if form.starting else None):
            self.check_repeats(form, taken)
            return redirect(self.address())
        question = self.begin(form, test) if form.starting else self.store(form, test, start)
        return question or redirect(self.address())

    def check_repeats(self, form: BenchForm, taken: FatigueTest | StartedTest) -> None:
        """Refuse the form, unless it says nothing but what is stored already."""
        typed = form.typed() if form.starting else form.typed(*RESULT)
        if any(getattr(taken, name) != value for name, value in typed.items()):
            message = _(
                "Specimen %(label)s got another test meanwhile (%(stored)s), so this one is not "
                "stored. If it belongs to specimen %(next)s, check the load and send it again."
            )
            stored = result_text(taken) if isinstance(taken, FatigueTest) else load_text(taken)
            form.amend(specimen=self.untested[0], run=1, confirmed="")
            form.subject = self.subject_of(self.untested[0])
            names = {"label": taken, "stored": stored, "next": self.untested[0]}
            raise ValidationError(message % names)
        details = {name: form.cleaned_data[name] for name in DETAILS if hasattr(taken, name)}
        if any(value and getattr(taken, name) != value for name, value in details.items()):
            message = _("This is stored already, but with other details. Correct the stored one.")
            raise ValidationError(message)

    def begin(self, form: BenchForm, test: FatigueTest) -> HttpResponse | None:
        machine = form.cleaned_data["machine"] or self.record.machine
        if question := self.question(form, self.doubts_about(form, test) + start_doubts(machine)):
            return question
        StartedTest(
            specimen=_stored(test.specimen),
            run=test.run,
            machine=machine,
            operator=self.operator,
            **form.typed("notes"),
        ).save()
        return None

    def store(
        self, form: BenchForm, test: FatigueTest, start: StartedTest | None
    ) -> HttpResponse | None:
        for name in (*RESULT, *DETAILS):
            setattr(test, name, form.cleaned_data[name])
        test.operator, test.tested_on = self.operator, test.tested_on or timezone.localdate()
        test.check_values()
        found = self.doubts_about(form, test)
        if start and any(getattr(start, n) not in (None, getattr(test, n)) for n in form.loads):
            found.append(_("It was started at another load: %s.") % load_text(start))
        if start and test.tested_on < timezone.localdate(start.started_at):
            found.append(_("The date lies before the start of this test."))
        if form.cleaned_data["typed_ahead"]:
            found += self.retyped(test)
        if question := self.question(form, found):
            return question
        test.specimen = _stored(test.specimen)
        test.save()
        return None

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
        initial = {**vars(test), "specimen": test.specimen.label}
        initial["life_unknown"] = test.cycles is None and test.outcome != test.Outcome.INVALID
        return super().get_form(subject=test, initial=initial)

    def perform(self, form: BenchForm) -> HttpResponse:
        test = FatigueTest.objects.get(pk=self.corrected.pk)
        typed = form.typed(*RESULT, *DETAILS)
        if changed := {name for name, value in typed.items() if getattr(test, name) != value}:
            for name in changed:
                setattr(test, name, typed[name])
            test.version = form.cleaned_data["version"] or 0
            test.clean()
            matters = changed - {"notes"}
            if matters and (question := self.question(form, self.doubts_about(form, test))):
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


def _stored(specimen: Specimen) -> Specimen:
    if not specimen.pk:
        specimen.save()
    return specimen
