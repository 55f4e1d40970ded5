"""The list of batches, and one batch."""

from collections.abc import Iterator
from typing import Any

import segno
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest
from django.utils.functional import cached_property
from django.utils.html import format_html
from django.utils.safestring import mark_safe
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.hardening.prediction import Prediction, predict
from testdata.analyses.numbers import exact, life_text
from testdata.analyses.outcome import Missing, Value, attempt, need, worded_for
from testdata.analyses.reported import Comparison, batch_comparisons
from testdata.analyses.results import BatchResults
from testdata.analyses.review import own_doubts
from testdata.analyses.signed import Departure, departure
from testdata.analyses.sn.strain_curves import StrainCurve, strain_curve_of
from testdata.analyses.sn.terms import Terms, note_on_limit
from testdata.charts.chart import Chart
from testdata.charts.hardening.gain import gain_chart
from testdata.charts.residual.profiles import root_chart
from testdata.charts.sn.curves import sn_chart, strain_chart
from testdata.charts.sn.staircase import sequence_chart
from testdata.engineering.geometry import Notch
from testdata.exchange.transfer.sending import whole_sheets
from testdata.models import Batch, Specimen
from testdata.models.keys import parse_key
from testdata.models.specs import names_in
from testdata.pages.batch import forms
from testdata.pages.batch.tables import table_of_tests
from testdata.pages.catalogue.sketch import Sketch
from testdata.pages.generic.base import RecordPage
from testdata.pages.generic.browsing import RecordDetail, RecordList
from testdata.pages.generic.columns import Control, RecordTable
from testdata.pages.generic.editing import RecordAction, RecordAdd
from testdata.pages.generic.exports import workbook_response
from testdata.pages.generic.history import RecordHistory
from testdata.pages.generic.presets import preset_links
from testdata.pages.tables import BatchTable, StressMeasurementTable
from testdata.web.display import facts
from testdata.web.filter_bar import lasting

LABELS_PER_PAGE = 120


class TickableBatchTable(BatchTable):
    importable = "batches"
    tick = Control(_("Compare"), empty_values=(), orderable=False, attrs={"th": {"class": "tick"}})

    class Meta(BatchTable.Meta):
        sequence = ("tick", "...")

    def render_tick(self, record: Batch) -> str:
        return format_html(
            '<input class="form-check-input" type="checkbox" form="compare" name="batch" '
            'value="{}" aria-label="{}">',
            record.pk,
            gettext("Compare %s") % record,
        )


class BatchList(RecordList):
    template_name = "batch/list.html"
    table_class = TickableBatchTable

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        """`export=workbook` sends the filtered batches with all that they rest on."""
        if request.GET.get("export") == "workbook" and self.filters.is_valid():
            return workbook_response(whole_sheets(self.filters.qs), gettext("Batches"))
        return super().get(request, *args, **kwargs)

    def presets(self) -> list[tuple[Any, str]]:
        return preset_links(lasting(self.request.GET))


class BatchPage(RecordPage):
    """One of a batch's tabs. Templates extend batch/frame.html."""

    @cached_property
    def results(self) -> BatchResults:
        return BatchResults.of(self.record)

    @cached_property
    def prediction(self) -> Prediction | Missing:
        return attempt(lambda: predict(self.results), self.record)

    @cached_property
    def departure(self) -> Departure | None:
        return departure(self.results)

    @cached_property
    def terms(self) -> Terms:
        return Terms(self.record)

    def stated_limit(self) -> Value | Missing:
        return self.terms.limit(self.results.limit)

    def beside_limit(self) -> Iterator[tuple[str, str, str]]:
        """The limit's load and its other stresses, each as a label, a number and a note."""
        limit = self.results.limit
        if not limit:
            return
        for field, (label, text) in self.terms.rows(limit.value).items():
            if field != self.terms.field:
                yield label, text, note_on_limit(field)

    @property
    def notched(self) -> bool:
        return self.record.geometry is None or self.record.geometry.notch != Notch.NONE

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(results=self.results, **kwargs)


class BatchDetail(BatchPage, RecordDetail):
    template_name = "batch/overview.html"
    apart = (Batch.REPORTED,)

    @cached_property
    def results(self) -> BatchResults:
        found = BatchResults.of_many(Batch.objects.filter(pk=self.kwargs["pk"]))
        if not found:
            raise Http404
        return found[0]

    @cached_property
    def record(self) -> Batch:
        """The results have read it with its links, which spares a query for each."""
        return self.results.batch

    @cached_property
    def locked_by(self) -> Batch | None:
        return self.record if self.record.signed_off_at else None

    @cached_property
    def figures(self) -> list[tuple[str, Value | Missing, str, int | None]]:
        """The results beside the limit that such a batch has, each with its unit and decimals."""
        results = self.results
        figures: list[tuple[str, Value | Missing, str, int | None]] = []
        if results.hardened and not self.holds_strain:
            figures += [
                (gettext("Measured gain Δσ"), results.gain, gettext("MPa"), None),
                (gettext("Average stress σ̄"), results.average_stress, gettext("MPa"), None),
                (gettext("Measured coefficient ψ̄"), results.psi, "", 3),
            ]
        if self.notched and (results.kt or not self.holds_strain):
            if results.critical_depth or results.hardened:
                depth = results.critical_depth
                figures.append((gettext("Critical depth t"), depth, gettext("mm"), 3))
            figures.append((gettext("Concentration factor Kt"), results.kt, "", 2))
        return figures

    def lacking(self) -> list[tuple[str, Missing]]:
        """A result that cannot be computed gets no tile. The page says what each one needs."""
        return [(label, each) for label, each, *_look in self.figures if isinstance(each, Missing)]

    @cached_property
    def warnings(self) -> list[str]:
        """About what was measured."""
        return own_doubts(self.results)

    def prediction_warnings(self) -> list[str]:
        """But for those said already. A departure from the signed results heads every tab."""
        said = set(self.warnings)
        if self.departure:
            said.add(self.departure.doubt.text)
        found = worded_for(self.record, need(self.prediction).warnings)
        return [each for each in found if each not in said]

    def facts(self) -> list[tuple[str, str]]:
        return super().facts() + facts(self.record, ["left_out_reason"])

    def reported_facts(self) -> list[tuple[str, str]]:
        return facts(self.record, names_in(Batch, Batch.REPORTED))

    def sketch(self) -> Sketch | None:
        return Sketch(self.results.shape) if self.results.shape else None

    def charts(self) -> list[Chart | None]:
        gain = gain_chart(self.prediction) if self.prediction else None
        results = self.results
        # A test without a life has no place on the S-N chart.
        lifeless = any(not (test.cycles or test.left_out_because) for test in results.tests)
        in_order = sequence_chart(results) if lifeless else None
        others = [sn_chart(results), in_order, root_chart(results), gain]
        if self.holds_strain:
            return [strain_chart(results), *others]
        return [*others, strain_chart(results)]

    @cached_property
    def strain_curve(self) -> StrainCurve | None:
        return strain_curve_of(self.results)

    @property
    def holds_strain(self) -> bool:
        """Whether the batch is about life against strain, and so expects no endurance limit."""
        if self.record.control == Batch.Control.STRAIN:
            return True
        return bool(self.strain_curve) and not self.results.limit

    def strain_figures(self) -> Iterator[tuple[str, str, str]]:
        """The strain amplitude at each power of ten among the tested lives."""
        curve = self.strain_curve
        if not (self.holds_strain and curve):
            return
        for cycles in (1e2, 1e3, 1e4, 1e5, 1e6):
            if strain := curve.strain_at(cycles):
                label = gettext("Strain amplitude at %s cycles") % life_text(cycles)
                yield label, exact(100 * strain, 3), gettext("On the median curve.")

    @cached_property
    def comparisons(self) -> list[Comparison]:
        return batch_comparisons(self.results)

    def disagreements(self) -> int:
        return sum(comparison.differs for comparison in self.comparisons)

    def related(self) -> dict[Any, RecordTable]:
        batch = self.record
        related: dict[Any, RecordTable] = {}
        if self.results.measurements:
            measurements = batch.measurements.all()
            related[_("Stress measurements")] = StressMeasurementTable(
                measurements, marked=False, exclude=["batch"]
            )
        if self.results.tests:
            related[_("Fatigue tests")] = table_of_tests(self.results)
        if batch.twins.exists():
            related[_("Batches measured against this one")] = BatchTable(batch.twins.all())
        return related


class BatchAdd(RecordAdd):
    """`?copy=PK` starts from an earlier batch, and `?twin=PK` from it as the reference."""

    template_name = "batch/add.html"

    @cached_property
    def earlier(self) -> Batch | None:
        key = parse_key(self.request.GET.get("twin") or self.request.GET.get("copy"))
        return Batch.objects.filter(pk=key).first() if key else None

    def has_batches(self) -> bool:
        return Batch.objects.exists()

    def earlier_form(self) -> forms.EarlierBatchForm:
        return forms.EarlierBatchForm()

    def get_initial(self) -> dict[str, Any]:
        initial = super().get_initial()
        model = self.earlier
        if model is None:
            return initial
        copied = names_in(Batch, Batch.PART, Batch.CONDITIONS, Batch.STAIRCASE)
        values = {name: model.serializable_value(name) for name in copied}
        del values["started_on"], values["finished_on"]
        if model.source.kind == model.source.Kind.LAB:
            values["source"] = model.source_id
        if "twin" in initial:
            values |= {"reference": model.pk, "treatment": None, "notch_made": ""}
            del values["first_stress_mpa"]
        return values | initial


class AddSpecimens(RecordAction):
    form_class = forms.SpecimensForm
    title = button = _("Add specimens")

    def get_form(self, **kwargs: Any) -> Any:
        return super().get_form(initial={"present": self.record.specimens.count()}, **kwargs)

    def refused(self, form: Any, **context: Any) -> Any:
        form.data = form.data.copy()
        form.data["present"] = self.record.specimens.count()
        return super().refused(form, **context)

    def act(self, **values: Any) -> str:
        """A form that is sent twice, or by two people, must not double the specimens."""
        present = self.record.specimens.count()
        if values["present"] is not None and present > values["present"]:
            message = gettext(
                "Specimens were added meanwhile, and the batch now has %d. Send the form again "
                "if it needs these too."
            )
            raise ValidationError(message % present)
        Specimen.add_numbered(self.record, values["count"], values["label_prefix"] or None)
        return gettext("Specimens added: %d.") % values["count"]


class BatchHistory(RecordHistory):
    def get_template_names(self) -> list[str]:
        return ["batch/history.html"] if self.record else super().get_template_names()


class Labels(BatchPage):
    template_name = "batch/labels.html"

    @cached_property
    def page(self) -> Any:
        specimens = Paginator(self.record.specimens.all(), LABELS_PER_PAGE)
        return specimens.get_page(self.request.GET.get("page"))

    def labels(self) -> list[tuple[Specimen, str]]:
        """Each specimen with a QR code of its page's address."""

        def code(specimen: Specimen) -> str:
            url = self.request.build_absolute_uri(specimen.get_absolute_url())
            return mark_safe(segno.make_qr(url).svg_inline(omitsize=True, light="#fff"))

        return [(specimen, code(specimen)) for specimen in self.page]
