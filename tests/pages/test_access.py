"""Every page's URL and method against every role. The API and the admin have their own walks."""

import re

import pytest
from django.test import Client
from django.urls import reverse

from testdata.models import RECORDS, ApiToken
from tests.factories import make_batch, make_measurement, make_test, make_twin, one_of_each
from tests.pages.support import routes

pytestmark = pytest.mark.django_db

RANKS = ["anonymous", "reader", "technician", "curator", "admin"]
LEAST_ROLE = [
    (r"user-.*|letterhead", "admin"),
    (r"account|change-password|saved-views|dataimport-download|revoke-token", "reader"),
    (r"(source|project)-add|(source|material|lot)-(edit|delete)|savedreport-delete", "curator"),
    (r"(extrafield|requirement|specification)-(add|edit|delete)", "curator"),
    (r"lot-(review|agenda)", "curator"),
    (r"machine-merge|lot-add-results|importrecipe-list", "technician"),
    (r"batch-(use-plan|stress-states)|stressmeasurement-prefer", "technician"),
    (r"stressmeasurement-(leave-out|count-again)", "technician"),
    (r"savedreport-load", "anonymous"),
    (r".*-(approve|merge|sign-off|sign-off-many|leave-out|count-again|reopen|adopt)", "curator"),
    (
        r".*-(add|edit|delete|bench|correct|load|sizes|exclude|include|add-specimens|preview)|attach",
        "technician",
    ),
    (r".*-(save|methods|undo|commit|readings)", "technician"),
    (r".*-(add-logs|place-logs|accept-log|add-tensile-record|accept-results)", "technician"),
    (r".*", "anonymous"),
]
"""Who may open a route on a site that is open for reading. The first match counts."""


@pytest.fixture
def url_of(users):
    """The address of a route, for a record of its kind."""
    records = one_of_each()
    batch = records["batches"] = make_twin(make_batch(machine="rig"))
    make_test(batch), make_measurement(batch)
    keys = {record._meta.model_name: record.pk for record in records.values()}
    keys |= {"user": users["reader"].pk, "attach": batch.pk}

    def address(route, user):
        if route.name == "revoke-token":
            return reverse(route.name, args=[ApiToken.issue(user or users["reader"], "rig")[0].pk])
        values = {"pk": keys.get(route.name.split("-")[0]), "kind": "batch"}
        return reverse(route.name, kwargs={name: values[name] for name in route.pattern.converters})

    return address


def history_length():
    return sum(model.history.count() for model in RECORDS)


def is_refused(response):
    return response.status_code == 403 or getattr(response, "url", "").startswith("/sign-in/")


@pytest.mark.parametrize("role", RANKS)
def test_each_role_opens_its_pages_and_no_others(role, url_of, users, signed_in, settings):
    settings.OPEN_READING = True
    wrong, client = [], signed_in(role) if role in users else Client()
    for route in routes():
        least = next(rank for names, rank in LEAST_ROLE if re.fullmatch(names, route.name))
        allowed = RANKS.index(role) >= RANKS.index(least)
        for method in ("get", "head", "put", "patch", "delete", "post"):
            before = history_length() if method == "post" and role in RANKS[:2] else None
            response = getattr(client, method)(url_of(route, users.get(role)))
            reads = method in ("get", "head")
            expected = not allowed or (role == "anonymous" and not reads)
            changed = before is not None and history_length() != before
            if is_refused(response) != expected or changed:
                wrong.append((route.name, method, response.status_code))
    assert wrong == []


def test_a_closed_site_shows_nothing_without_a_sign_in(url_of, client):
    for route in routes():
        for method in ("get", "post"):
            assert getattr(client, method)(url_of(route, None)).url.startswith("/sign-in/")


def test_a_very_long_address_still_leads_to_the_sign_in(client):
    assert client.get("/predict/", {"profile": "0 1\n" * 50_000}).url == "/sign-in/"


def test_a_post_without_its_token_is_refused(users):
    client = Client(enforce_csrf_checks=True)
    client.force_login(users["admin"], "testdata.backends.RoleBackend")
    assert client.post(reverse("material-add"), {"grade": "x"}).status_code == 403


def test_guessing_passwords_is_throttled(users, client):
    users["reader"].set_password("the right one")
    users["reader"].save()
    for _ in range(5):
        client.post(reverse("login"), {"username": "reader", "password": "a guess"})
    response = client.post(reverse("login"), {"username": "reader", "password": "the right one"})
    assert response.status_code == 429


def test_the_policy_allows_no_inline_script(client):
    policy = client.get(reverse("login")).headers["Content-Security-Policy"]
    assert "default-src 'self'" in policy.split("; ")
    assert "script-src" not in policy


def test_the_last_admin_cannot_step_down(users, signed_in):
    form = {"username": "admin", "role": "reader", "is_active": "on"}
    response = signed_in("admin").post(reverse("user-edit", args=[users["admin"].pk]), form)
    users["admin"].refresh_from_db()
    assert "last active admin" in response.text
    assert users["admin"].role == "admin"


def test_a_token_is_shown_once_and_stored_hashed(users, signed_in):
    client = signed_in("technician")
    secret = re.search(r"nb_[\w-]+", client.post(reverse("account"), {"name": "rig"}).text)[0]
    token = ApiToken.objects.get()
    assert secret not in client.get(reverse("account")).text + str(vars(token))
    assert signed_in("reader").post(reverse("revoke-token", args=[token.pk])).status_code == 404
    client.post(reverse("revoke-token", args=[token.pk]))
    assert ApiToken.objects.get().revoked_at
