"""Which records belong to a confidential project, and what may link to them."""

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.base import ContentFile
from django.urls import reverse

from testdata.models import (
    Batch,
    DataImport,
    FatigueTest,
    Geometry,
    Lot,
    SavedReport,
    Source,
    Specimen,
    Treatment,
    history,
    parts,
)
from testdata.models.access import acting_as
from tests import factories as make
from tests.exchange.support import TESTS, imported

pytestmark = pytest.mark.django_db


@pytest.fixture
def project(users):
    """The technician is its only member."""
    return make.make_source(code="Secret", confidential=True, members=[users["technician"].pk])


def smooth_batch(**fields):
    fields.setdefault("geometry", make.make_geometry(notch="none"))
    return make.make_batch(**fields)


def changed(record, **values):
    record.refresh_from_db()
    for name, value in values.items():
        setattr(record, name, value)
    record.save()
    return record


def count_for(user, records):
    with acting_as(user):
        return records.all().count()


def test_members_and_admins_see_it_and_a_change_of_members_holds_at_once(project, users):
    make.make_test(smooth_batch(source=project))
    tests = FatigueTest.objects.all()  # A queryset asks who is looking only when it runs.
    seen = {role: count_for(user, tests) for role, user in users.items()}
    assert seen == {"reader": 0, "technician": 1, "curator": 0, "admin": 1}
    changed(project, members=[users["reader"].pk])
    assert (count_for(users["reader"], tests), count_for(users["technician"], tests)) == (1, 0)


def test_a_batch_takes_its_parts_and_their_history_into_the_project_and_out(project, users):
    batch = smooth_batch()
    open_source = batch.source
    make.make_test(batch)
    parts.delete_with_parts(make.make_test(batch).specimen)
    changed(batch, source=project)
    assert count_for(users["curator"], FatigueTest.history) == 0
    with acting_as(users["technician"]), pytest.raises(ValidationError, match="Only a curator"):
        changed(batch, source=open_source)
    changed(batch, source=open_source)
    assert count_for(users["curator"], FatigueTest.history) == 3


def test_the_history_of_a_batch_that_has_left_does_not_name_the_project(project, signed_in):
    batch = changed(smooth_batch(source=project), source=make.make_source())
    client = signed_in("curator")
    assert "Secret" not in client.get(reverse("batch-history", args=[batch.pk])).text
    entries = client.get(reverse("api:batch-history", args=[batch.pk])).json()["results"]
    assert [entry["values"]["source"] for entry in entries] == [batch.source_id, None]


def test_an_open_record_never_links_to_a_hidden_one(project):
    other = make.make_source(confidential=True)
    links = {
        "lot": make.make_lot(source=project),
        "treatment": make.make_treatment(source=project),
        "reference": smooth_batch(source=project),
    }
    for name, record in links.items():
        for source in (make.make_source(), other):
            with pytest.raises(ValidationError, match=f"{name}.*confidential project"):
                smooth_batch(source=source, **{name: record})
    with pytest.raises(ValidationError, match="confidential project"):
        make.make_geometry(source=project)
    with pytest.raises(ValidationError, match="confidential project"):
        make.make_measurement(smooth_batch(), source=project)


def test_a_project_that_others_build_on_cannot_become_confidential():
    source = make.make_source()
    smooth_batch(code="theirs", lot=make.make_lot(source=source))
    with pytest.raises(ValidationError, match="batch theirs is outside the confidential project"):
        changed(source, confidential=True)
    assert Lot.objects.get().confined_to is None


def test_its_geometries_stay_the_labs_even_if_signed_off(users):
    source = make.make_source()
    smooth_batch(source=source, geometry=make.make_geometry(notch="none", source=source)).sign_off()
    changed(source, confidential=True)
    with acting_as(users["reader"]):
        assert not Geometry.objects.exclude(source=None).exists()
        assert (Geometry.objects.exists(), Batch.objects.exists()) == (True, False)


def test_an_earlier_report_that_quotes_it_is_hidden_until_it_is_opened_again(users):
    quoted = smooth_batch()
    SavedReport.objects.create(
        kind="prediction",
        title="A typed part",
        inputs={"calibration": [{"id": quoted.pk}]},
        results={"kt": 2},
        program_version="1",
        file=ContentFile(b"%PDF", "report.pdf"),
    )
    changed(quoted.source, confidential=True)
    assert count_for(users["reader"], SavedReport.objects) == 0
    changed(quoted.source, confidential=False)
    assert count_for(users["reader"], SavedReport.objects) == 1


def test_an_import_belongs_to_the_project_that_its_table_names(project, users):
    table = "Source,Series,Notch,Outer diameter (mm),Stress amplitude (MPa),Cycles,Outcome\n"
    with acting_as(users["technician"]):
        imported("tests", table + "Secret,A,none,10,200,1e5,fracture\n")
    for model in (DataImport, Batch, Specimen, FatigueTest):
        assert count_for(users["curator"], model.objects) == 0
        assert count_for(users["curator"], model.history) == 0
    assert count_for(users["curator"], Geometry.objects) == 1


def test_an_import_tells_an_outsider_of_no_duplicate_and_takes_no_hidden_treatment(project, users):
    table = TESTS.replace("\n", ",rolling\n").replace("Outcome,rolling", "Outcome,Treatment")
    imported("tests", table, source=project.pk)
    with acting_as(users["curator"]):
        imported("tests", table)
    assert set(Treatment.objects.values_list("confined_to", flat=True)) == {project.pk, None}


def test_hidden_records_keep_their_rules_but_are_not_named(project, users):
    batch = smooth_batch(source=project, code="Secret", loading="axial")
    make.make_test(batch, None, force_amplitude_n=10_000)
    with acting_as(users["curator"]):
        changed(batch.geometry, outer_diameter_mm=10)
        changed(batch.lot, yield_mpa=300)
    assert FatigueTest.objects.get().stress_amplitude_mpa == pytest.approx(127.324, abs=0.001)
    assert Batch.objects.get().summary.section_diameter_mm == 10

    batch.sign_off()
    for refused in (
        lambda: changed(batch.geometry, outer_diameter_mm=12),
        batch.lot.delete,
        lambda: make.make_source(code="Secret"),
    ):
        with acting_as(users["curator"]), pytest.raises(ValidationError) as refusal:
            refused()
        assert refusal.value.messages == [
            "This change cannot be made, and nothing was saved. An admin can see why."
        ]


def test_a_script_cannot_write_to_it_in_an_outsiders_name(project, users):
    batch = smooth_batch(source=project)
    for write in (batch.save, batch.delete, lambda: make.make_test(batch)):
        with acting_as(users["curator"]), pytest.raises(PermissionDenied):
            write()


def test_neither_restoring_a_version_nor_deleting_it_opens_a_project(users):
    source = changed(make.make_source(), confidential=True, members=[users["technician"].pk])
    restored = history.restore(source.history.earliest("history_id"))
    assert restored.confidential
    restored.delete()
    assert count_for(users["curator"], Source.history) == 0
    assert count_for(users["technician"], Source.history) == 4


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"kind": "published", "confidential": True}, "Only a lab project"),
        ({"code": "Lab", "confidential": True}, "stays open"),
        ({"members": [999]}, "no user with the id 999"),
        ({"members": ["1"]}, "list of users"),
        ({"members": {"id": 1}}, "list of users"),
    ],
)
def test_the_api_refuses_what_a_project_cannot_be(fields, cause, signed_in):
    response = signed_in("curator").post(
        reverse("api:source-list"), {"code": "P", **fields}, "application/json"
    )
    assert response.status_code == 400
    assert cause in response.text


def test_a_curator_may_hand_a_project_over_after_a_warning(users, signed_in):
    client = signed_in("curator")
    values = {"code": "P", "kind": "lab", "confidential": "on", "members": users["reader"].pk}
    warned = client.post(reverse("project-add"), values)
    assert "you will no longer see it" in warned.text
    confirmed = values | {"confirmed": warned.context["form"].data["confirmed"]}
    assert client.post(reverse("project-add"), confirmed).url == reverse("project-list")
    assert Source.objects.get().members == [users["reader"].pk]
