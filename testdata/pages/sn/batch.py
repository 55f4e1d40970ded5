"""A batch's S-N curve and endurance limit, and the choice of their methods."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from testdata.analyses.notch.factors import NotchFactors
from testdata.analyses.numbers import exact, life_text
from testdata.analyses.outcome import Missing, Value, attempt, need
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.evaluation import Evaluation, Level, with_methods
from testdata.analyses.sn.lookup import CurvePoint, life_at, stress_at
from testdata.analyses.sn.pooling import Use, at_base
from testdata.analyses.sn.stresses import stress_columns, stress_text
from testdata.analyses.sn.survival import Scatter
from testdata.analyses.sn.terms import Terms, label_of
from testdata.charts.chart import Chart
from testdata.charts.sn.curves import sn_chart, strain_chart
from testdata.charts.sn.staircase import sequence_chart
from testdata.engineering.checks import InputError, require_positive
from testdata.engineering.sn.line import SnLine
from testdata.engineering.sn.planning import deviation_mpa
from testdata.models import Batch, FatigueTest
from testdata.pages.batch.views import BatchPage
from testdata.pages.generic.editing import RecordAction
from testdata.pages.generic.forms import Form, field_of
from testdata.pages.sn import facts
from testdata.web.inputs import NumberField
from testdata.web.photos import Photo, photos_of

TESTS_PER_PAGE = 200
MOST_LEVELS = 200


def _method_field(name: str, methods: Any) -> Any:
    field = field_of(Batch, name, help_text="")
    field.choices = [("", gettext_lazy("the one that suits the tests")), *methods.choices]
    return field


class MethodsForm(Form):
    sn_method = _method_field("sn_method", Batch.SnMethod)
    limit_method = _method_field("limit_method", Batch.LimitMethod)


class LifeForm(Form):
    button = gettext_lazy("Read the life")
    stress_mpa = NumberField(required=False)

    def __init__(self, data: Any, terms: Terms) -> None:
        super().__init__(data)
        self.terms = terms
        self.fields["stress_mpa"].label = terms.label

    def clean_stress_mpa(self) -> float | None:
        """It is typed in the batch's terms, and the curve is read at its amplitude."""
        stress = self.cleaned_data["stress_mpa"]
        if stress is None:
            return None
        try:
            amplitude = self.terms.amplitude(stress)
            require_positive(stress_mpa=amplitude)
        except InputError as error:
            raise ValidationError(error.message) from error
        return amplitude


class StressForm(Form):
    button = gettext_lazy("Read the stress")
    cycles = NumberField(label=gettext_lazy("Life N, cycles"), required=False, min_value=1)


def stored_methods(batch: Batch) -> dict[str, str]:
    return {name: getattr(batch, name) for name in MethodsForm.base_fields}


class Fatigue(BatchPage):
    """The URL's query previews other methods, and holds a stress or a life to read the curve at."""

    template_name = "sn/batch.html"

    @cached_property
    def form(self) -> MethodsForm:
        return MethodsForm(stored_methods(self.record) | self.request.GET.dict())

    @cached_property
    def previewing(self) -> bool:
        return self.form.is_valid() and self.form.cleaned_data != stored_methods(self.record)

    @cached_property
    def results(self) -> BatchResults:
        stored = BatchResults.of(self.record)
        return with_methods(stored, **self.form.cleaned_data) if self.previewing else stored

    @cached_property
    def evaluation(self) -> Evaluation:
        return Evaluation(self.results)

    @cached_property
    def kf(self) -> Value | None:
        """Measured against a smooth batch, if one matches."""
        if not self.notched:
            return None
        return NotchFactors(self.results).measured or None

    def sn_chart(self) -> Chart | None:
        return sn_chart(self.results, self.evaluation.curve)

    def staircase(self) -> Chart | None:
        """Only the limit's own tests are drawn, so that higher stresses do not flatten it."""
        if len({at_base(test) for test in self.evaluation.limit_tests}) < 2:
            return None
        chart = sequence_chart(self.results, self.evaluation.limit_tests)
        if chart and self.evaluation.limit_method != Batch.LimitMethod.STAIRCASE:
            return replace(chart, title=_("Order of testing"))
        return chart

    def strain_chart(self) -> Chart | None:
        return strain_chart(self.results)

    def strain_only(self) -> bool:
        """Whether the tests give a strain-life curve and nothing to fit against stress."""
        return bool(self.evaluation.strain_curve and not self.evaluation.usable)

    def limit_facts(self) -> facts.Facts:
        if fit := self.evaluation.limit_fit:
            yield from facts.limit_facts(fit, self.terms)

    @cached_property
    def scatter(self) -> Scatter:
        return Scatter(self.results)

    def warnings(self) -> list[str]:
        return [*self.evaluation.doubts, *self.scatter.doubts]

    def deviation(self) -> float | None:
        """Between the limits of single specimens, in the batch's own stress."""
        strength = self.scatter.strength
        if strength is None:
            return None
        return self.terms.spread(deviation_mpa(strength.limit_mpa, self.scatter.likeliest))

    def survival(self) -> list[tuple[float, str, str, str]]:
        """Each share that survives, with its stress, its bound, and that without like batches."""

        def text(amplitude_mpa: float | None) -> str:
            return self.terms.text(amplitude_mpa) if amplitude_mpa else ""

        alone = {each.survival_pct: each.lower_bound_mpa for each in self.scatter.survival_alone}
        rows = []
        for each in self.scatter.survival:
            stresses = (each.amplitude_mpa, each.lower_bound_mpa, alone.get(each.survival_pct))
            stress, bound, bound_alone = map(text, stresses)
            rows.append((each.survival_pct, stress, bound, bound_alone))
        return rows

    def curve_facts(self) -> facts.Facts:
        fit = need(self.evaluation.curve).fit
        if isinstance(fit, SnLine):
            return facts.line_facts(fit, self.terms)
        return facts.random_limit_facts(fit)

    def strain_facts(self) -> facts.Facts:
        curve = self.evaluation.strain_curve
        if curve and curve.line:
            yield from facts.strain_line_facts(curve.line)

    def levels(self) -> list[tuple[str, Level]]:
        """Each level with its stress in the batch's terms. Very many would make no useful table."""
        levels = self.evaluation.levels
        if len(levels) > MOST_LEVELS:
            return []
        digits = 4 if self.evaluation.set_by_load else 7
        return [(exact(self.terms.stated(each.stress_mpa), digits), each) for each in levels]

    @cached_property
    def stress_fields(self) -> list[str]:
        return stress_columns(self.record, self.results.tests)

    def stress_labels(self) -> list[str]:
        return [label_of(field) for field in self.stress_fields]

    @cached_property
    def page(self) -> Any:
        uses = Paginator(self.evaluation.uses, TESTS_PER_PAGE)
        return uses.get_page(self.request.GET.get("page"))

    def uses(self) -> Iterator[tuple[FatigueTest, list[tuple[str, str]], Use, Use]]:
        """Each test with its labelled stresses, and its use in the limit and in the curve."""
        labels = self.stress_labels()
        for test, in_limit, in_curve in self.page:
            stresses = (stress_text(test, name) for name in self.stress_fields)
            yield test, list(zip(labels, stresses, strict=True)), in_limit, in_curve

    def photos(self) -> list[Photo]:
        return photos_of(self.results.tests)

    def query(self) -> dict[str, str]:
        """The part of the URL that each of the page's forms must pass on."""
        names = [*MethodsForm.base_fields, *LifeForm.base_fields, *StressForm.base_fields]
        return {name: self.request.GET[name] for name in names if name in self.request.GET}

    def readings(self) -> Iterator[tuple[Form, dict[str, Any] | Missing | None]]:
        """Each of the two questions, with its answer once it is asked."""
        for form, read in (
            (LifeForm(self.request.GET, self.terms), life_at),
            (StressForm(self.request.GET), stress_at),
        ):
            typed = next(iter(form.cleaned_data.values())) if form.is_valid() else None
            if typed is None:
                yield form, None
                continue
            point = attempt(partial(read, need(self.evaluation.curve), typed, self.terms.text))
            if isinstance(point, CurvePoint):
                yield (
                    form,
                    {"facts": facts.point_facts(point, self.terms), "warnings": point.warnings},
                )
            else:
                yield form, point

    def design_lives(self) -> list[tuple[str, list[str]]]:
        """On five stresses along the line, if its slope is known, but not among run-outs."""
        curve = self.evaluation.curve
        if not (curve and curve.line and curve.line.uncertainty) or curve.line.slope_is_lost:
            return []
        traces = curve.line.traces(points=5)
        columns = [traces[name].cycles for name in ("design", "p10", "p50", "p90")]
        return [
            (self.terms.text(stress), [life_text(life) for life in lives])
            for stress, *lives in zip(traces["p50"].stress_mpa.tolist(), *columns, strict=True)
            if stress > curve.highest_runout_mpa
        ][::-1]


class StoreMethods(RecordAction):
    form_class = MethodsForm
    title = gettext_lazy("Store the methods")
    button = gettext_lazy("Store")
    explanation = gettext_lazy("The gain, ψ and Kf of this batch and its twins follow the limit.")

    def get_form(self, **kwargs: Any) -> Any:
        return super().get_form(initial=stored_methods(self.record), **kwargs)

    @cached_property
    def target(self) -> str:
        return reverse("batch-fatigue", args=[self.record.pk])

    def act(self, **values: str) -> str:
        for name, method in values.items():
            setattr(self.record, name, method)
        self.record.save()
        return _("Stored the methods of %s.") % self.record
