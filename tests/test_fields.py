"""Every stored field reaches every place, unless its declaration says why it does not.

No plain field is named here: each one that is empty gets a value that the rules accept.
"""

import csv
import io
from datetime import date, datetime
from html import unescape
from itertools import count
from typing import get_args

import pytest
from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.urls import reverse
from django.utils.html import strip_tags

from testdata.analyses.numbers import mpa
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.evaluation import Evaluation
from testdata.exchange.reading.base.words import Words
from testdata.exchange.reading.kinds import KINDS
from testdata.exchange.writing.delimited import csv_file
from testdata.exchange.writing.kinds import points_sheet
from testdata.exchange.writing.records import sheet_of
from testdata.models import (
    RECORDS,
    Attachment,
    Batch,
    DataImport,
    DepthProfile,
    FatigueTest,
    Geometry,
    Lot,
    ReportedValue,
    Requirement,
    SavedReport,
    Specimen,
    StartedTest,
    StressMeasurement,
    TreatmentStep,
    User,
)
from testdata.models.specs import Place, fields_of
from testdata.reports import inputs
from testdata.reports.surface import surface_sections
from testdata.web.display import shown
from testdata.web.filters import RecordFilters, filters_of, parameters
from tests import factories as make
from tests.exchange.support import imported

pytestmark = pytest.mark.django_db

MODELS = [model for model in RECORDS if model not in (Attachment, DataImport, SavedReport)]
EMPTY = (None, "", [])
PARTS = {TreatmentStep: "treatment"}
"""The records that are shown, edited and exported with another one."""


def add_records():
    """Records with the links, and with the fields that are only valid together."""
    member = User.objects.create_user("member")
    make.make_source(confidential=True, members=[member.pk])
    source = make.make_source()
    lot = make.make_lot(source=source, yield_mpa=401, ultimate_mpa=602, composition="C 0.41")
    lot.specification = make.make_specification(lot.material)
    lot.save()
    make.make_results(lot, "yield_mpa", 397, source=source, spread=9.5)
    make.make_results(lot, "elongation_pct", 11.5, bound="at-least")
    treatment = make.make_treatment(source=source)
    TreatmentStep.objects.create(treatment=treatment, process="other", shot_min_mm=0.31)
    almen = {"almen_mm": 0.22, "almen_max_mm": 0.28, "almen_strip": "N"}
    TreatmentStep.objects.create(treatment=treatment, position=2, process="other", **almen)
    shapes = [
        {"notch": "v", "section_diameter_mm": 21, "notch_depth_mm": 2, "flank_angle_deg": 47},
        {"notch": "none", "outer_diameter_mm": None, "width_mm": 31, "thickness_mm": 3.3},
        {"notch": "thread", "outer_diameter_mm": 16, "pitch_mm": 1.5},
        {"notch": "hole", "hole_diameter_mm": 2.7},
    ]
    shapes[0] |= {"notch_radius_mm": 0.37, "stated_kt": 3.21, "stated_kt_loading": "axial"}
    for shape in shapes:
        geometry = make.make_geometry(source=source, **shape)
        reference = make.make_batch(source=source, lot=lot, geometry=geometry)
    line = {"reported_sn_intercept": 3.17, "reported_sn_exponent": -0.113}
    part = {"source": source, "lot": lot, "geometry": geometry}
    batch = make.make_batch(reference=reference, treatment=treatment, machine="MUI", **part, **line)
    load = {"loading": "axial", "stress_ratio": None, "mean_stress_mpa": 53, "with_nut": True}
    axial = make.make_batch(**part, **load, stated_as="force")
    for level in (
        {"max_stress_mpa": 251},
        {"stress_range_mpa": 347},
        {"force_amplitude_n": 61_000},
    ):
        make.make_test(axial, None, **level)
    flat = make.make_batch(**part | {"geometry": Geometry.objects.get(width_mm=31)})
    sizes = {"width_mm": 30.9, "net_width_mm": 30.7, "thickness_mm": 3.27}
    strip = Specimen.objects.create(batch=flat, label="strip", **sizes)
    make.make_test(flat, None, specimen=strip, moment_amplitude_nm=11.3)
    test = make.make_test(batch, outcome="runout", cycles=3_100_000)
    for name, level in {
        "max_stress_mpa": 253,
        "stress_range_mpa": 349,
        "force_amplitude_n": 61_100,
        "stress_amplitude_mpa": 177,
    }.items():
        StartedTest.objects.create(
            specimen=Specimen.objects.create(batch=axial, label=name), **{name: level}
        )
    bent = Specimen.objects.create(batch=flat, label="bent")
    StartedTest.objects.create(specimen=bent, moment_amplitude_nm=11.7)
    for start in StartedTest.objects.all():
        start.as_test(cycles=54_000, outcome="fracture").save()
    make.make_measurement(batch, place="witness", source=make.make_source(), witness_bore_mm=9.1)
    make.make_measurement(flat, place="witness", witness_thickness_mm=4.7, witness_treated_faces=2)
    cycled = {"specimen": test.specimen, "cycles": 3_100_000, "cycling_stress_mpa": 201}
    for later in (cycled, {"heating_temperature_c": 313, "heating_time_h": 2.3}):
        make.make_measurement(batch, **later)
        make.make_depth_profile(batch, **later)
    make.make_measurement(axial, left_out_reason="The tube drifted.")
    life = {"kind": "life", "stress_mpa": 311, "survival_pct": 91, "at_least": 1700}
    Requirement.objects.create(source=source, batch=batch, **life)
    strength = {"kind": "property", "lot_property": "yield_mpa", "at_most": 907}
    Requirement.objects.create(source=source, lot=lot, **strength)
    ReportedValue.objects.create(
        source=source, batch=batch, test=test, kind="kt", value=2.8, decimals=1
    )


def candidates(field, serial):
    """Values to try, which differ from those of every other field."""
    if field.choices:
        return [value for value, _label in field.flatchoices]
    if isinstance(field, models.BooleanField):
        return [True]
    if isinstance(field, models.FloatField):
        span = field.high - field.low
        return [round(field.low + span * (share + serial * 1e-6), 6) for share in (0.4, 0.01, 1e-4)]
    if isinstance(field, models.IntegerField):
        return [serial]
    if isinstance(field, models.DateField):
        return [date.fromordinal(738_000 + serial)]
    return [f"text{serial}x"] if isinstance(field, models.CharField | models.TextField) else []


def is_set(spec, record):
    return spec.value(record) not in EMPTY and spec.value(record) is not False


def fill_in(model, serials):
    for spec in fields_of(model):
        records = list(model.objects.order_by("-pk"))
        if any(is_set(spec, record) for record in records):
            continue
        values = candidates(spec.field, next(serials))
        for record, value in ((record, value) for record in records for value in values):
            setattr(record, spec.name, value)
            try:
                record.save()
            except ValidationError:
                continue
            break


@pytest.fixture(scope="class")
def filled(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        yield fill()
        transaction.set_rollback(True)


def fill():
    """Gives `cases(place)`: each field that belongs there, with a record in which it is set."""
    add_records()
    serials = count(1)
    for model in MODELS:
        fill_in(model, serials)

    def cases(place=None):
        for model in MODELS:
            records = list(model.objects.order_by("-pk"))
            for spec in fields_of(model, place):
                record = next((each for each in records if is_set(spec, each)), None)
                assert record or spec.omit, f"{spec.field} needs a value in add_records()"
                if record:
                    yield spec, record

    return cases


def owner(record):
    return getattr(record, PARTS[type(record)]) if type(record) in PARTS else record


def text_of(spec, record):
    value = spec.value(record)
    if spec.name == "stress_amplitude_mpa" and getattr(record, "is_derived", False):
        return mpa(value)
    return str(value) if spec.field.is_relation else unescape(strip_tags(shown(spec.field, value)))


def pages(client):
    """Fetches each address once."""
    seen = {}

    def get(address):
        if address not in seen:
            seen[address] = client.get(address)
            assert seen[address].status_code == 200, address
        return seen[address]

    return get


def api_address(record):
    return reverse(f"api:{record._meta.model_name}-list")


@pytest.mark.parametrize("model", MODELS)
def test_every_field_is_declared_and_every_exception_has_a_reason(model):
    editable = {field.name for field in model._meta.fields if field.editable}
    assert {spec.name for spec in fields_of(model)} == editable - {"id", "version"}
    for spec in fields_of(model):
        assert set(spec.omit) <= set(get_args(Place))
        assert all(reason.endswith(".") for reason in spec.omit.values())


def test_a_list_builds_only_the_filters_in_use():
    used = RecordFilters({"b_max": "-0.1", "page": "2"}, Lot.objects.all())
    assert set(used.form.fields) == {"q", "b"}
    assert len(RecordFilters({"filters": "all"}, Lot.objects.all()).form.fields) > 20


def test_a_text_filter_ignores_case_in_any_alphabet_and_takes_text_as_text():
    lot = make.make_lot(condition="Отжиг (2 ч)")
    make.make_lot(condition="отжиг 2 ч")
    assert list(RecordFilters({"condition": "отжиг (2"}, Lot.objects.all()).qs) == [lot]


def test_a_bound_may_exceed_what_a_column_of_whole_numbers_holds():
    test = make.make_test(make.make_batch())
    found = RecordFilters({"run_min": "0.5", "run_max": "1e300"}, FatigueTest.objects.all())
    assert list(found.qs) == [test]


def as_csv(sheet):
    return b"".join(csv_file(sheet))


def test_every_field_comes_back_from_an_export():
    def stored(cases):
        return [
            (str(spec.field), {str(spec.value(each)) for each in type(record).objects.all()})
            for spec, record in cases
        ]

    with transaction.atomic():
        cases = list(fill()("import"))
        before = stored(cases)
        files = {
            "lots": as_csv(sheet_of(Lot.objects.all())),
            "batches": as_csv(sheet_of(Batch.objects.all())),
            "tests": as_csv(sheet_of(FatigueTest.objects.all())),
            "profile": as_csv(
                points_sheet(StressMeasurement.objects.all(), DepthProfile.objects.all())
            ),
        }
        transaction.set_rollback(True)
    for kind, data in files.items():
        imported(kind, data)
    assert stored(cases) == before


def test_an_import_reads_every_choice():
    for kind in KINDS.values():
        for part in kind.parts:
            for spec, column in part if hasattr(part, "model") else ():
                if spec.field.choices and isinstance(column.holds, Words):
                    assert set(column.holds.values) == set(dict(spec.field.flatchoices))


class TestEveryPlace:
    def test_the_forms_have_every_field(self, filled, signed_in):
        get = pages(signed_in("admin"))
        for spec, record in filled("form"):
            whole = owner(record)
            page = get(reverse(f"{whole._meta.model_name}-edit", args=[whole.pk]))
            assert f'{spec.name}" ' in page.text, spec.field
            form = page.context["view"].get_form()
            assert spec.name in (form if whole is record else form.formset[0]).fields, spec.field

    def test_the_pages_show_every_field(self, filled, signed_in):
        get = pages(signed_in("admin"))
        for spec, record in filled("page"):
            text = unescape(get(owner(record).get_absolute_url()).text)
            assert text_of(spec, record) in text, spec.field
            if spec.is_number and spec.name != "position":
                assert str(spec.label).lower() in text.lower(), spec.field

    def test_the_api_and_the_admin_have_every_field(self, filled, signed_in):
        get = pages(signed_in("admin"))
        for spec, record in filled():
            value = record.serializable_value(spec.name)
            found = get(f"{api_address(record)}{record.pk}/").json()[spec.name]
            if isinstance(value, datetime):
                assert datetime.fromisoformat(found) == value
                continue
            assert found == (str(value) if isinstance(value, date) else value), spec.field
            page = get(
                reverse(f"admin:testdata_{record._meta.model_name}_change", args=[record.pk])
            )
            assert spec.name in page.context["adminform"].form.fields, spec.field

    def test_every_field_has_a_filter_that_selects_by_its_value(self, filled, signed_in):
        client = signed_in("admin")
        for spec, record in filled("filter"):
            model, value = type(record), record.serializable_value(spec.name)
            [keys] = [
                parameters(name, each)
                for name, each in filters_of(model).every_filter(model).items()
                if each.field_name == spec.name and not each.method
            ]
            query = dict.fromkeys(keys, str(value).lower() if value is True else value)
            found = {
                each["id"] for each in client.get(api_address(record), query).json()["results"]
            }
            expected = model.objects.filter(**{spec.name: value}).values_list("pk", flat=True)
            assert found == set(expected), spec.field

    def test_the_exports_hold_every_field(self, filled):
        texts = {model: as_csv(sheet_of(model.objects.all())).decode() for model in MODELS}
        for model in (StressMeasurement, DepthProfile):
            texts[model] += as_csv(points_sheet(model.objects.all())).decode()
        for spec, record in filled("export"):
            text, value = texts[type(owner(record))], spec.value(record)
            cells = {cell for row in csv.reader(io.StringIO(text)) for cell in row}
            if isinstance(value, dict):
                assert {f"{number:g}" for numbers in value.values() for number in numbers} <= cells
            elif isinstance(value, bool):
                assert f"{spec.header or spec.label}".lower() in text.lower(), spec.field
            else:
                names = [getattr(value, name, None) for name in ("code", "grade")]
                spellings = [value, text_of(spec, record), *names, str(value).removesuffix(".0")]
                is_described = type(record) is Batch and spec.name == "geometry"
                assert is_described or any(str(each) in text for each in spellings if each), (
                    spec.field
                )

    def test_the_report_states_every_field(self, filled):
        cases, sections = list(filled("report")), []
        for batch in Batch.objects.all():
            sections += [batch.code, *inputs.part_sections(batch)]
            sections += [inputs.tests_section(Evaluation(BatchResults.of(batch)))]
            sections += surface_sections(BatchResults.of(batch))
        sections.append(inputs.sources_section(record for _spec, record in cases))
        text = repr(sections).replace("\\u202f", "\u202f").replace("\\xa0", "\xa0")
        for spec, record in cases:
            if isinstance(spec.value(record), dict):
                assert "Depth, mm" in text
            elif spec.value(record) is True:
                assert str(spec.label).lower() in text.lower(), spec.field
            else:
                assert text_of(spec, record) in text, spec.field
