"""The table of each kind of record, for its list page and every page that embeds it."""

from typing import Any

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.numbers import MISSING
from testdata.exchange.imports import ALL_KIND_LABELS
from testdata.models import (
    Batch,
    DataImport,
    FatigueTest,
    Geometry,
    Lot,
    Material,
    ReportedValue,
    SavedReport,
    Source,
    Specimen,
    StressMeasurement,
    Treatment,
)
from testdata.pages.generic.columns import Day, Link, Name, Number, RecordTable
from testdata.web.display import badge, badges, link, moment

DESK_ONLY = {"cell": {"class": "desk-only"}}
"""For a column that gives way to the results on a tablet."""


class SourceTable(RecordTable):
    introduction = _("Papers, and the lab's own projects.")
    code = Name()

    class Meta:
        model = Source
        fields = ("code", "kind", "title", "authors", "year")


class MaterialTable(RecordTable):
    introduction = _("Grades. Their properties belong to each lot.")
    grade = Name()

    class Meta:
        model = Material
        fields = ("grade", "aliases", "material_class", "standard")


class LotTable(RecordTable):
    importable = "lots"
    introduction = _("One heat or condition of a material, with its properties.")
    related = ("material", "source")
    links = ("material",)
    name = Name(_("Lot"), order_by=("material__grade", "code"))

    class Meta:
        model = Lot
        fields = ("name", "condition", "yield_mpa", "ultimate_mpa", "elongation_pct", "source")


class GeometryTable(RecordTable):
    introduction = _("Nominal shapes of specimens and parts.")
    related = ("source",)
    name = Name(_("Geometry"), order_by=("name", "outer_diameter_mm"))

    class Meta:
        model = Geometry
        fields = ("name", "notch", "outer_diameter_mm", "bore_mm", "notch_radius_mm", "source")


class TreatmentTable(RecordTable):
    introduction = _("Surface treatments, each a sequence of steps.")
    related = ("source",)
    name = Name()
    steps = tables.Column(_("Steps"), orderable=False)

    class Meta:
        model = Treatment
        fields = ("name", "steps", "source")

    def __init__(self, data: Any, **kwargs: Any) -> None:
        super().__init__(data.prefetch_related("steps"), **kwargs)

    def render_steps(self, value: Any) -> str:
        return " → ".join(step.get_process_display() for step in value.all()) or MISSING


class BatchTable(RecordTable):
    related = ("summary", "source", "lot__material", "geometry", "treatment")
    links = ("summary", "lot", "geometry")
    legend = _("Values in italics are as reported. The others are computed from the records.")
    code = Name(_("Batch"), attrs={"td": {"class": "name"}})
    material = Link(_("Material"), "lot__material", order_by="lot__material__grade")
    geometry = Link(
        _("Geometry"), order_by="summary__section_diameter_mm", attrs={"td": {"class": "wide"}}
    )
    treatment = Link(_("Treatment"), order_by="treatment__name")
    loading_text = tables.Column(
        _("Loading"), order_by=("loading", "stress_ratio"), attrs=DESK_ONLY
    )
    tests = Number(_("Tests"), "summary__test_count", css="desk-only")
    limit = Number(
        _("Limit (amplitude), MPa"), "summary__limit_mpa", origin="summary__limit_origin"
    )
    gain = Number(_("Gain Δσ, MPa"), "summary__gain_mpa", origin="summary__gain_origin")
    average_stress = Number(
        _("Stress σ̄, MPa"), "summary__average_stress_mpa", origin="summary__stress_origin"
    )
    psi = Number("ψ̄", "summary__psi", decimals=3)
    source = Link(_("Project or source"), order_by="source__code", attrs=DESK_ONLY)
    started_on = Day(_("Started"), css="wide-only")

    class Meta:
        model = Batch
        fields = ()

    def render_geometry(self, record: Batch) -> str:
        """With the loading, where that column has given way."""
        loading = self.render_loading_text(record.loading_text)
        return format_html(
            '{}<div class="note tablet-only">{}</div>', link(record.geometry, False), loading
        )

    def render_loading_text(self, value: str) -> str:
        return value.replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}")


class CalibrationTable(BatchTable):
    kt = Number(_("Kt"), "summary__kt", decimals=2)

    class Meta(BatchTable.Meta):
        exclude = ("loading_text", "tests", "limit", "source", "started_on")


class SpecimenTable(RecordTable):
    related = ("batch__source", "batch__lot__source")
    label = Name()

    class Meta:
        model = Specimen
        fields = ("label", "batch", "section_diameter_mm", "roughness_um", "notes")


class FatigueTestTable(RecordTable):
    importable = "tests"
    introduction = _("To record tests, open a batch and go to its bench.")
    related = ("specimen__batch__source", "specimen__batch__lot__source")
    links = ("specimen", "specimen__batch")
    name = Name(_("Specimen"), order_by=("specimen__label", "run"))
    batch = Link(
        _("Batch"),
        "specimen__batch",
        order_by="specimen__batch__code",
        attrs={"td": {"class": "wide"}},
    )
    stress_amplitude_mpa = Number(accessor="stress_amplitude_mpa")
    strain_amplitude = Number(accessor="strain_amplitude")
    cycles = Number(accessor="cycles", decimals=0)
    outcome = tables.Column()
    crack_depth_mm = Number(accessor="crack_depth_mm", css="desk-only")
    tested_on = Day()
    operator = tables.Column(attrs=DESK_ONLY)

    class Meta:
        model = FatigueTest
        fields = ("operator",)
        sequence = ("...", "operator")

    def render_outcome(self, value: object, record: FatigueTest) -> str:
        outcome, reason = str(value), record.left_out_because
        if reason in ("", outcome):
            return outcome
        return format_html("{}{}", outcome, badge(reason, "plain"))


class StressMeasurementTable(RecordTable):
    importable = "profile"
    introduction = _("Residual stress against depth, or as a source reports it.")
    related = ("source", "specimen", "summary", "batch__source", "batch__lot__source")
    name = Name(_("Measurement"), order_by=("label", "pk"))
    content = tables.Column(_("Holds"), empty_values=(), orderable=False)
    state = tables.Column(_("State"))
    surface = Number(_("Surface stress, MPa"), "summary__measured_surface_stress_mpa", decimals=0)
    peak = Number(
        _("Peak compression, MPa"), "summary__peak_stress_mpa", decimals=0, css="desk-only"
    )
    layer_depth = Number(
        _("Depth of compression, mm"), "summary__layer_depth_mm", decimals=3, css="desk-only"
    )
    reported_average_stress_mpa = Number(_("Reported σ̄, MPa"), "reported_average_stress_mpa")
    measured_on = Day(css="desk-only")
    component = tables.Column(attrs=DESK_ONLY)

    class Meta:
        model = StressMeasurement
        fields = ("name", "batch", "place", "state", "component", "method", "content")

    def render_content(self, record: StressMeasurement) -> str:
        if record.profile:
            content = gettext("points: %d") % len(record.profile["depth_mm"])
        else:
            content = gettext("raw readings") if record.readings else gettext("reported values")
        mark = ""
        if record.preferred:
            mark = badge(gettext("preferred"), "good")
        elif record.left_out_reason:
            mark = badge(gettext("left out"), "plain")
        return format_html("{}{}", content, mark)


class ReportedValueTable(RecordTable):
    introduction = _("What sources derived from their own data. No result is built on these.")
    related = ("source", "batch")
    quantity = tables.Column(_("Quantity"), "kind")

    class Meta:
        model = ReportedValue
        fields = ("batch", "quantity", "value", "source")

    def render_quantity(self, record: ReportedValue, value: str) -> str:
        return format_html(
            '<a href="{}">{}</a>{}', record.get_absolute_url(), value, badges(record)
        )

    def render_value(self, record: ReportedValue) -> str:
        return record.printed


class DataImportTable(RecordTable):
    introduction = _("Each import keeps its file, and can be undone as a whole.")
    name = Name()
    created_at = tables.Column(_("Started"))

    class Meta:
        model = DataImport
        fields = ("name", "kind", "status", "created_at")

    def render_kind(self, value: str) -> Any:
        return ALL_KIND_LABELS.get(value, value)

    def render_created_at(self, value: Any) -> str:
        return moment(value)


class SavedReportTable(RecordTable):
    introduction = _("Save one with the Report button of a project, a batch or a prediction.")
    related = ("batch", "saved_by")
    title = Name()
    saved_on = Day(_("Saved"), order_by="created_at")

    class Meta:
        model = SavedReport
        fields = ("title", "number", "revision", "kind", "batch", "saved_on", "saved_by")
