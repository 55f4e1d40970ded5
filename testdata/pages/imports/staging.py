"""The stages of an import: upload, preview and commit."""

from collections.abc import Mapping
from itertools import islice
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from testdata.analyses.numbers import MISSING, exact
from testdata.exchange import imports, recipes
from testdata.exchange.progress import per_cent_done, published_progress
from testdata.exchange.storing.plan import Plan
from testdata.models import RECORDS, DataImport, Record, Source
from testdata.pages.generic.base import RecordPage
from testdata.pages.generic.editing import FormPage
from testdata.pages.imports.batches import planned_charts, planned_results
from testdata.pages.imports.charts import preview_chart
from testdata.pages.imports.choices import ChoicesForm
from testdata.pages.imports.forms import DestinationForm, UploadForm

PROBLEMS_PER_PAGE = 50
SAMPLE_ROWS = 10
MAX_LISTED = 12


def by_kind(counts: Mapping[type[Record], int]) -> list[tuple[Any, int]]:
    return [
        (model._meta.verbose_name_plural, counts[model]) for model in RECORDS if counts.get(model)
    ]


class Upload(FormPage):
    template_name = "imports/upload.html"
    action = "add"
    form_class = UploadForm
    title = gettext_lazy("Import a table")
    explanation = gettext_lazy("You will see how it was read before anything is stored.")
    button = gettext_lazy("Preview")
    kinds = imports.KIND_LABELS

    def get_form(self, **kwargs: Any) -> Any:
        return super().get_form(initial=self.request.GET.dict(), **kwargs)

    def perform(self, form: UploadForm) -> HttpResponse:
        run = form.draft()
        run.save()
        return redirect("dataimport-preview", run.pk)


class Preview(RecordPage):
    """A POST stores the choices in the draft, so that the commit does what was shown."""

    template_name = "imports/preview.html"
    action = "change"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if self.record.status != DataImport.Status.DRAFT or per_cent_done(self.record) is not None:
            return redirect(self.record)
        return self.render_preview(ChoicesForm(run=self.record), DestinationForm(run=self.record))

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        run = self.record
        if run.status != DataImport.Status.DRAFT:
            return redirect(run)
        choices = ChoicesForm(request.POST, run=run)
        target = DestinationForm(request.POST, run=run)
        if not (choices.is_valid() and target.is_valid()):
            return self.render_preview(choices, target)
        decisions = choices.choices(), target.destination()
        if request.POST.get("version") != str(run.version):
            messages.warning(
                request, _("The choices have changed since you saw them. Check again.")
            )
        else:
            try:
                return self.act(decisions != imports.decisions(run), decisions)
            except ValidationError as error:
                messages.error(request, " ".join(error.messages))
                if getattr(error, "code", None) == recipes.NAME_TAKEN:
                    url = reverse("dataimport-preview", args=[run.pk])
                    return redirect(f"{url}?{urlencode({'taken': self.recipe_name})}")
        return redirect("dataimport-preview", run.pk)

    def act(self, changed: bool, decisions: Any) -> HttpResponse:
        if changed:
            imports.decide(self.record, *decisions)
            self.record.save()
        if name := self.recipe_name:
            recipes.save(name, self.record, replace=self.request.POST.get("replace") == name)
            messages.success(self.request, _("Saved %s.") % name)
        return redirect("dataimport-preview", self.record.pk)

    @property
    def recipe_name(self) -> str:
        return self.request.POST.get("recipe_name", "").replace("\0", "").strip()

    def render_preview(self, choices: ChoicesForm, target: DestinationForm) -> HttpResponse:
        run = self.record
        plan = imports.preview(run)
        parsed = plan.parsed
        choices.show(parsed)
        if not (target["again"].value() or imports.earlier_import(run, parsed.sheet)):
            del target.fields["again"]
        if "source_kind" in target.fields and not (
            target["source_kind"].value() or plan.added[Source]
        ):
            del target.fields["source_kind"]
        planned = planned_results(plan)
        charts = planned_charts(planned)
        figure = None if charts else preview_chart(run.kind, plan.rows)
        context = self.get_context_data(
            parsed=parsed,
            choices=choices,
            form=target,
            problems=Paginator(parsed.problems, PROBLEMS_PER_PAGE).get_page(
                self.request.GET.get("page")
            ),
            row_count=len(plan.rows),
            added=by_kind(plan.added),
            used=list(islice(plan.used, MAX_LISTED)),
            more_used=max(len(plan.used) - MAX_LISTED, 0),
            planned=planned,
            more_planned=len(plan.tested) - len(planned),
            charts=charts,
            figure=figure,
            extended={"tests": "fatiguetest", "lots": "lot", "batches": "batch"}.get(run.kind),
            **_sample(plan),
        )
        return self.render_to_response(context)


class Commit(Preview):
    def act(self, changed: bool, decisions: Any) -> HttpResponse:
        if changed:
            messages.warning(
                self.request, _("You changed a choice. Check the preview, then import.")
            )
            return super().act(changed, decisions)
        super().act(changed, decisions)
        try:
            with published_progress(self.record) as progress:
                imports.commit(self.record, progress)
        except imports.NotReadyError as error:
            # The next preview may be ready again, so a change since the last one is named here.
            causes = [each.message for each in error.parsed.problems if each.row is None]
            if causes:
                raise ValidationError([_("Nothing was imported."), causes[0]]) from None
            message = _("Nothing was imported. See below what stands in the way.")
            raise ValidationError(message) from None
        messages.success(self.request, _("Imported %s.") % self.record)
        return redirect(self.record)


def _sample(plan: Plan) -> dict[str, Any]:
    """The first rows, as they would be stored."""
    rows = list(islice(plan.rows.items(), SAMPLE_ROWS))
    fields = [f for f in plan.fields.values() if any(f.key in row for _number, row in rows)]
    words = {True: _("yes"), False: _("no"), "runout": _("run-out"), "fracture": _("fracture")}

    def text(key: str, value: Any) -> str:
        if isinstance(value, float):
            return exact(value)
        if isinstance(value, bool) or key == "outcome":
            return words.get(value, value)
        return value

    return {
        "headers": [(field.header, bool(field.dimension)) for field in fields],
        "sample": [
            (number, [(text(f.key, row.get(f.key, MISSING)), bool(f.dimension)) for f in fields])
            for number, row in rows
        ],
    }
