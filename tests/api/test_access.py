"""Who may do what."""

import re

import pytest
from django.db import transaction
from django.utils import timezone
from drf_spectacular.generators import SchemaGenerator
from rest_framework.test import APIClient

from testdata.models import ApiToken, Material
from tests.api.support import V1

ROLES = ["reader", "technician", "curator", "admin"]
METHODS = ["get", "post", "put", "patch", "delete"]


def least_role(method, path):
    """Written from the description of the roles, not from the table that enforces them."""
    parts = path.removeprefix(V1).strip("/").split("/")
    resource, last = parts[0], parts[-1]
    if resource == "users":
        return "admin"
    if method == "get" or resource == "calculations":
        return "reader"
    if resource in ("materials", "lots") and last == resource:
        return "technician"
    signing = ("sign-off", "reopen", "leave-out", "count-again")
    curated = ("sources", "materials", "lots", "extra-fields", "specifications", "requirements")
    if resource in curated or last in signing:
        return "curator"
    return "technician"


@pytest.fixture(scope="module")
def paths():
    return SchemaGenerator().get_schema(public=True)["paths"]


@pytest.mark.parametrize("open_reading", [False, True])
@pytest.mark.parametrize("role", [None, *ROLES])
def test_every_address_and_method(api, records, paths, settings, role, open_reading):
    settings.OPEN_READING = open_reading
    client = api(role)
    rank = ROLES.index(role) if role else open_reading - 1
    for path, operations in paths.items():
        record = records.get(path.split("/")[3])
        address = re.sub(r"\{\w+\}", str(record and record.pk), path)
        for method in METHODS:
            with transaction.atomic():
                status = getattr(client, method)(address).status_code
                transaction.set_rollback(True)
            if method not in operations:
                expected = {401, 403, 405}
            elif rank < ROLES.index(least_role(method, path)):
                expected = {403 if role else 401}
            elif role is None and path.endswith("imports/{id}/download/"):
                expected = {403}  # The file of a draft is not yet public.
            else:
                expected = {200} if method == "get" else {200, 204, 400, 409}
            assert status in expected, (method, path)


@pytest.mark.parametrize(("address", "closed"), [("", 401), ("schema/", 401), ("docs/", 302)])
def test_the_descriptions_need_a_sign_in(api, signed_in, settings, address, closed):
    assert api().get(V1 + address).status_code == closed
    assert signed_in("reader").get(V1 + address).status_code == 200
    settings.OPEN_READING = True
    assert api().get(V1 + address).status_code == 200


@pytest.mark.parametrize("scheme", ["Bearer", "Token", "bearer"])
def test_the_history_names_the_user_of_the_token(api, users, scheme):
    secret = ApiToken.issue(users["technician"], "rig")[1]
    api().post(V1 + "materials/", {"grade": "40Х"}, HTTP_AUTHORIZATION=f"{scheme} {secret}")
    assert Material.history.get().history_user == users["technician"]
    assert Material.objects.get().approved_at is None


def test_dead_tokens_are_refused_even_where_reading_is_open(api, users, settings):
    settings.OPEN_READING = True
    revoked, inactive = api("curator"), api("reader")
    users["curator"].tokens.update(revoked_at=timezone.now())
    users["reader"].is_active = False
    users["reader"].save()
    assert revoked.get(V1 + "lots/").status_code == inactive.get(V1 + "lots/").status_code == 401
    digest = ApiToken.issue(users["admin"], "rig")[0].digest
    for header in ("Bearer", "Bearer nb_é x", f"Bearer {digest}"):
        assert api().get(V1 + "lots/", HTTP_AUTHORIZATION=header).status_code == 401


def test_a_password_is_no_token(api, users):
    users["admin"].set_password("admin")
    users["admin"].save()
    response = api().get(V1 + "lots/", HTTP_AUTHORIZATION="Basic YWRtaW46YWRtaW4=")
    assert (response.status_code, response["WWW-Authenticate"]) == (401, "Bearer")


def test_a_session_writes_only_with_its_csrf_token(users):
    client = APIClient(enforce_csrf_checks=True)
    client.force_login(users["curator"], "testdata.backends.RoleBackend")
    assert client.post(V1 + "sources/", {"code": "X"}, "json").status_code == 403
    token = client.get(V1 + "docs/").cookies["csrftoken"].value
    assert (
        client.post(V1 + "sources/", {"code": "X"}, "json", HTTP_X_CSRFTOKEN=token).status_code
        == 201
    )


def test_an_admin_manages_users(api, users, django_user_model):
    client = api("admin")
    assert "password" in client.post(V1 + "users/", {"username": "ann", "password": "1"}).json()
    made = client.post(V1 + "users/", {"username": "ann", "password": "a long walk"}).json()
    assert "password" not in made
    assert client.patch(f"{V1}users/{made['id']}/", {"is_superuser": True}).status_code == 400
    client.patch(f"{V1}users/{made['id']}/", {"role": "curator"})
    ann = django_user_model.objects.get(username="ann")
    assert (ann.role, ann.check_password("a long walk")) == ("curator", True)
    assert "password" not in client.get(f"{V1}users/{ann.pk}/history/").text
    assert client.get(V1 + "users/?ordering=password").status_code == 400


@pytest.mark.parametrize("change", [{"role": "curator"}, {"is_active": False}])
def test_the_last_admin_stays(api, users, change):
    client, address = api("admin"), f"{V1}users/{users['admin'].pk}/"
    assert client.patch(address, change).status_code == 400
    client.patch(f"{V1}users/{users['reader'].pk}/", {"role": "admin"})
    assert client.patch(address, change).status_code == 200
