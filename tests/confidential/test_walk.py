"""To an outsider, a lab with a confidential project is the same lab without it.

The project holds `one_of_each()` record, and the walk takes its routes from the URL configuration,
so a new record or route is covered without a change here.
"""

import difflib
import re
from contextlib import contextmanager, suppress
from types import SimpleNamespace
from urllib.parse import urlencode

import pytest
from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.test import Client
from django.urls import reverse

from testdata.analyses.outcome import need
from testdata.models import (
    RECORDS,
    Batch,
    BatchSummary,
    DataImport,
    ExtraField,
    Geometry,
    Machine,
    Material,
    SavedView,
    Specification,
    User,
    parts,
)
from testdata.models.access import acting_as
from testdata.models.rows import delete_rows
from testdata.models.specs import fields_of
from testdata.models.visibility import forget_projects
from tests import factories as make
from tests.confidential import walking
from tests.exchange.support import imported

pytestmark = pytest.mark.django_db

MARK = "zzsecret"
THE_LABS = {Material, Specification, Geometry, Machine, ExtraField}
"""Every other kind of record must be hidden with its project."""
UNMARKED = ("machine", "record_type", "kind", "environment", "reason")
"""Texts that are the lab's, or that would keep the project's batches out of every result."""


def campaign(source, open_part, gain_mpa):
    """Signed-off batches that would calibrate ψ̄ and serve as partners, on the open lot."""
    part = {"source": source, "lot": open_part.lot, "machine": "the lab's rig"}
    smooth = make.make_batch(
        **part, geometry=open_part.smooth, reported_limit_mpa=300 + gain_mpa, code="smooth"
    )
    reference = make.make_batch(**part, geometry=open_part.notched, reported_limit_mpa=150)
    batches = [smooth, reference]
    for more in (0, 3, 7):
        twin = make.make_twin(
            reference, treatment=open_part.treatment, reported_limit_mpa=150 + gain_mpa + more
        )
        make.make_measurement(twin)
        make.make_test(twin)
        batches.append(twin)
    return batches


def mark(record):
    """Put the mark into each text of the record that takes it, and into its history."""
    for spec in fields_of(type(record)):
        is_text = isinstance(spec.field, models.CharField | models.TextField)
        if is_text and not spec.field.choices and not spec.name.endswith(UNMARKED):
            # The same text keeps batches comparable, but a name may have to be unique.
            for text in (MARK, f"{MARK}{record.pk}"):
                record.refresh_from_db()
                spec.put(record, text)
                with suppress(ValidationError):
                    record.save()
                    break
    record.refresh_from_db()
    record.notes = MARK
    record._write(reason=MARK)  # This also reaches a record that is frozen.


def fill():
    people = {
        role: User.objects.create_user(role, role=role)
        for role in ("reader", "technician", "curator")
    }
    member = User.objects.create_user("member", role="curator")
    open_part = SimpleNamespace(
        lot=make.make_lot(),
        smooth=make.make_geometry(notch="none"),
        notched=make.make_geometry(),
        treatment=make.make_treatment(),
    )
    open_batches = campaign(make.make_source(), open_part, 30)

    records = make.one_of_each()
    project = records["sources"]
    records["lots"].source = project
    records["lots"].save()
    records["imports"].choices = {"destination": {"source": project.pk}}
    records["imports"].save()
    secret_batches = campaign(project, open_part, 60)
    parts.delete_with_parts(make.make_test(make.make_batch(source=project, geometry=None)).specimen)
    project.confidential, project.members = True, [member.pk]
    project.save()
    with acting_as(member):  # What is added later is hidden as well as what was there.
        table = "Series,Material,Treatment,Stress amplitude (MPa),Cycles,Outcome\n"
        table += f"{MARK},40X,{MARK},200,1e5,fracture"
        imported("tests", table, source=project.pk)
        SavedView(
            owner=member, name=MARK, shared=True, route="batch-list", query=f"source={project.pk}"
        ).save()

    for model in set(RECORDS) - THE_LABS:
        assert model.objects.filter(confined_to=project.pk).exists(), model
        for record in model.objects.filter(confined_to=project.pk):
            mark(record)
    for batch in (*open_batches, *secret_batches):
        Batch.objects.get(pk=batch.pk).sign_off()

    hidden = [type(each).objects.get(pk=each.pk) for each in records.values()]
    hidden = [each for each in hidden if type(each) not in THE_LABS]
    assert all(each.confined_to == project.pk for each in hidden)
    twin = open_batches[-1]
    shared = [twin, twin.source, twin.lot, twin.lot.material, twin.geometry, twin.treatment]
    shared += [Machine.named("the lab's rig"), Material.objects.get(grade="40X")]
    return SimpleNamespace(
        people=people,
        member=member,
        hidden=[*hidden, DataImport.objects.get(status="committed")],
        shared=shared,
        open_batches=open_batches,
        secret_batches=secret_batches,
    )


@pytest.fixture(scope="module")
def lab(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        yield fill()
        transaction.set_rollback(True)


@contextmanager
def as_if_it_had_never_been():
    with transaction.atomic():
        secret_imports = DataImport.objects.exclude(confined_to=None)
        for model in RECORDS:
            for table in (model, model.history.model):
                table._base_manager.filter(data_import__in=secret_imports).update(data_import=None)
        BatchSummary.objects.exclude(confined_to=None).delete()
        SavedView.objects.all().delete()
        for model in RECORDS:
            delete_rows(model._base_manager.exclude(confined_to=None))
            model.history.exclude(confined_to=None).delete()
        forget_projects()
        yield
        transaction.set_rollback(True)
    forget_projects()


def client_of(user):
    client = Client()
    if user:
        client.force_login(user, "testdata.backends.RoleBackend")
    return client


def naming(batch):
    """A query that names the batch and its links, under each name that a page takes."""
    names = dict.fromkeys(("batch", "notched", "copy"), batch.pk)
    links = {name: batch.serializable_value(name) for name in ("source", "lot", "geometry")}
    return urlencode({**names, **links, "material": batch.lot.material_id})


def pages_without_a_record():
    plain = [route for route in walking.routes() if not route.parameters]
    return [reverse(route.name) for route in plain if ":" not in route.name]


def addresses_to_compare(lab):
    addresses = walking.every_address([*lab.shared, *lab.hidden])
    pages = pages_without_a_record()
    lists = [reverse(r.name) for r in walking.routes() if re.fullmatch(r"\w+-list", r.name)]
    searched = [reverse("search"), *(a for a in addresses if a.startswith("/options/"))]
    admin_lists = [reverse(f"admin:testdata_{m._meta.model_name}_changelist") for m in RECORDS]
    kinds = [f"kind={model._meta.model_name}" for model in RECORDS]
    return [
        *addresses,
        *walking.with_queries(
            pages, [naming(lab.open_batches[-1]), naming(lab.secret_batches[-1])]
        ),
        *walking.with_queries([*searched, *admin_lists], [f"q={MARK[:-1]}"]),
        *walking.with_queries(lists, ["export=csv"]),
        *walking.with_queries([reverse("batch-list")], ["export=workbook", "filters=all"]),
        *walking.with_queries([reverse("history")], ["deleted=on", *kinds]),
        *walking.with_queries([reverse("explore")], ["export=csv", "show=curves", "show=profiles"]),
        f"{reverse('admin:autocomplete')}?app_label=testdata&model_name=specimen&field_name=batch",
    ]


def assert_alike(seen, expected):
    differences = []
    for address, text in seen.items():
        if text != expected[address]:
            lines = difflib.unified_diff(expected[address].split("\n"), text.split("\n"), n=0)
            differences += [address, *(line[:300] for line in list(lines)[3:9])]
    assert not differences, "\n".join(differences)


@pytest.mark.parametrize("role", ["anonymous", "reader", "technician", "curator"])
def test_an_outsider_finds_no_mark_and_no_changed_count_or_result(lab, role, settings):
    settings.OPEN_READING = True
    client = client_of(lab.people.get(role))
    addresses = addresses_to_compare(lab)
    seen = {address: walking.answer(client, address) for address in addresses}
    assert [address for address, text in seen.items() if MARK in text.lower()] == []
    assert seen[lab.shared[0].get_absolute_url()].startswith("200")
    assert all(
        seen[record.get_absolute_url()][:3] in ("404", "403", "302") for record in lab.hidden
    )

    # An address that is not there holds no count, so it need not be asked again.
    shown = [address for address, text in seen.items() if not _is_refusal(text)]
    with as_if_it_had_never_been():
        expected = {address: walking.answer(client, address) for address in shown}
    assert_alike({address: seen[address] for address in shown}, expected)


def _is_refusal(answer):
    return answer.startswith(("401", "404", "405")) or "/login/" in answer[:40]


def test_an_outsider_changes_nothing_at_a_hidden_address(lab):
    client = client_of(lab.people["curator"])
    before = [model.history.count() for model in RECORDS]
    addresses = set(walking.every_address(lab.hidden)) - set(walking.every_address([]))
    for address in sorted(addresses):
        response = client.post(address, {"version": 1, "entry": 1})
        assert response.status_code in (302, 403, 404, 405, 415), address
        assert MARK not in response.content.decode(), address
    assert [model.history.count() for model in RECORDS] == before


def test_a_member_finds_every_record(lab):
    client = client_of(lab.member)
    for record in lab.hidden:
        address = reverse(f"api:{record._meta.model_name}-detail", args=[record.pk])
        assert MARK in walking.answer(client, address), address
    assert MARK in walking.answer(client, f"{reverse('batch-list')}?export=csv")


_LISTS_AND_PICKERS = re.compile(
    r"<select.*?</select>"
    r'|<section class="panel flush">\s*<h2>[^<]*<span class="count">.*?</section>'
    r'|<p class="note kept-apart">.*?</p>'
    r'|<p class="d-flex[^>]*>With a smooth partner.*?</p>'
    r'|<form class="filters.*?</form>',
    re.DOTALL,
)


def test_a_member_gets_the_same_open_results_as_everyone(lab):
    """Only the lists and the pickers show a member more."""
    *_others, reference, _first, _second, twin = lab.open_batches
    records = [each for each in (*lab.shared, reference) if each.data_import_id is None]
    about_a_record = set(walking.every_address(records)) - set(walking.every_address([]))
    addresses = [
        address
        for address in about_a_record
        if not address.startswith(("/admin/", "/options/")) and not address.endswith("/delete/")
    ]
    calculators = [reverse(name) for name in ("predict", "factors", "notch-life", "scatter")]
    calculators += [reverse("choose-treatment"), reverse("prediction-report")]
    addresses += walking.with_queries(calculators, [naming(twin), naming(reference)])
    addresses += [reverse("scatter"), reverse("api:psi-scatter"), reverse("choose-treatment")]

    def results():
        client = client_of(lab.member)
        answers = {address: walking.answer(client, address) for address in addresses}
        return {address: _LISTS_AND_PICKERS.sub("", text) for address, text in answers.items()}

    seen = results()
    with as_if_it_had_never_been():
        expected = results()
    assert_alike(_without_blank_lines(seen), _without_blank_lines(expected))


def _without_blank_lines(answers):
    return {address: re.sub(r"\s*\n\s*", "\n", text) for address, text in answers.items()}


def test_inside_the_project_its_batches_calibrate_beside_the_open_ones(lab):
    client = client_of(lab.member)

    def calibrated_on(batch):
        page = client.get(reverse("batch-detail", args=[batch.pk]))
        return set(need(page.context["view"].prediction).calibration.survey.batches)

    open_twins, secret_twins = lab.open_batches[2:], lab.secret_batches[2:]
    assert calibrated_on(open_twins[0]) == set(open_twins[1:])
    assert calibrated_on(secret_twins[0]) == {*open_twins, *secret_twins[1:]}
    inside = client.get(reverse("scatter"), {"source": secret_twins[0].source_id})
    assert set(inside.context["scatter"].ids) >= {twin.pk for twin in secret_twins}
    assert "are left out of these statistics" in client.get(reverse("scatter")).text
