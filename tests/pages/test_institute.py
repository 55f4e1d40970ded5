"""Signing in by OpenID Connect, against a real service on loopback."""

import socket
from contextlib import contextmanager
from threading import Event, Thread
from urllib.parse import parse_qs, urlencode, urlsplit

import oidc_provider_mock
import pytest
import requests
from django.core.exceptions import ImproperlyConfigured
from werkzeug.serving import make_server

from fatigue_site.environment import OidcService, oidc_service
from testdata.models import ApiToken, User
from testdata.web import institute

pytestmark = pytest.mark.django_db
ANN = {"preferred_username": "ann", "email": "ann@example.org", "given_name": "Анна"}


class Service:
    """The mock provider. `faults` replaces its answer at a path with a WSGI application."""

    def __init__(self):
        self.faults = {}
        self.provider = oidc_provider_mock.app(require_nonce=True)
        self.server = make_server("127.0.0.1", 0, self, threaded=True)
        self.address = f"http://127.0.0.1:{self.server.server_port}"

    def __call__(self, environ, start_response):
        return self.faults.get(environ["PATH_INFO"], self.provider)(environ, start_response)


@pytest.fixture(scope="module")
def running_service():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")  # The provider asks for it without TLS.
        service = Service()
        Thread(target=service.server.serve_forever, args=[0.05], daemon=True).start()
        yield service
        service.server.shutdown()


@pytest.fixture
def service(running_service, settings):
    running_service.faults.clear()
    settings.OIDC = OidcService(running_service.address, "notchbook", "only-for-these-tests")
    requests.put(f"{running_service.address}/users/1001", json=ANN, timeout=60)
    return running_service


def answer_at_service(client, start="", answer=None, **changed):
    """Start a sign-in and answer the service's form. Gives the address to which it sends back."""
    asked = urlsplit(client.get(f"/sign-in/institute/{start}").url)
    query = urlencode(parse_qs(asked.query) | changed, doseq=True)
    form = asked._replace(query=query).geturl()
    sent = requests.post(form, answer or {"sub": "1001"}, allow_redirects=False, timeout=60)
    return sent.headers["Location"]


def sign_in(client, *args, **kwargs):
    return client.get(answer_at_service(client, *args, **kwargs), follow=True)


def who(client):
    return User.objects.filter(pk=client.session.get("_auth_user_id")).first()


def test_a_new_user_is_a_reader_and_arrives_where_they_were_going(client, service):
    assert "/sign-in/institute/?next=/lots/" in client.get("/lots/", follow=True).text
    page = sign_in(client, "?next=/lots/")
    assert page.redirect_chain == [("/lots/", 302)]
    user = who(client)
    assert (user.username, user.first_name, user.email) == ("ann", "Анна", "ann@example.org")
    assert (user.role, user.is_staff, user.has_usable_password()) == ("reader", False, False)


def test_a_returning_user_keeps_their_role_under_any_name(client, service):
    sign_in(client)
    user = who(client)
    user.role = "curator"
    user.save()
    client.logout()
    requests.put(f"{service.address}/users/1001", json={"email": "new@example.org"}, timeout=60)
    sign_in(client, "?next=https://other.example/")
    assert (who(client), who(client).role) == (user, "curator")


def test_an_equal_name_or_address_does_not_open_a_local_account(client, service):
    local = User.objects.create_user("Ann", "ann@example.org", "secret", role="admin")
    _token, secret = ApiToken.issue(local, "rig")
    sign_in(client)
    assert (who(client).username, who(client).role) == ("ann-2", "reader")
    client.logout()
    rig = {"Authorization": f"Bearer {secret}"}
    assert client.get("/api/v1/users/", headers=rig).status_code == 200
    client.post("/sign-in/", {"username": "Ann", "password": "secret"})
    assert who(client) == local


def test_a_local_user_connects_an_account_once_it_is_free(client, service, signed_in, users):
    sign_in(client)
    second = who(client)
    client.logout()
    curator = signed_in("curator")
    assert "signs in as the user “ann”" in sign_in(curator, "?connect").text
    assert who(curator) == users["curator"]
    disconnect = {"username": "ann", "role": "reader", "disconnect": "on"}
    signed_in("admin").post(f"/users/{second.pk}/", disconnect)
    assert "You can now sign in" in sign_in(curator, "?connect").text
    sign_in(client)
    assert who(client) == users["curator"]


def test_a_deactivated_user_stays_out(client, service):
    sign_in(client)
    user = who(client)
    user.is_active = False
    user.save()
    client.logout()
    assert "is deactivated" in sign_in(client).text
    assert who(client) is None


def test_a_refusal_at_the_service_is_explained(client, service):
    assert "refused this sign-in" in sign_in(client, answer={"action": "deny"}).text
    assert not User.objects.exists()


def test_an_answer_works_only_once_and_only_in_the_browser_that_asked(client, service):
    back = answer_at_service(client)
    other_browser = type(client)()
    assert "begun in another browser" in other_browser.get(back, follow=True).text
    client.get(back)
    client.logout()
    assert "has expired" in client.get(back, follow=True).text
    assert who(client) is who(other_browser) is None


def test_a_token_for_another_sign_in_is_not_accepted(client, service):
    assert "cannot accept" in sign_in(client, nonce="of another sign-in").text
    assert not User.objects.exists()


def test_a_token_under_another_key_is_not_accepted(client, service):
    service.faults["/jwks"] = oidc_provider_mock.app()
    assert "cannot accept" in sign_in(client).text
    assert not User.objects.exists()


def answering(status, body):
    def application(environ, start_response):
        start_response(status, [("Content-Type", "application/json")])
        return [body]

    return application


@pytest.mark.parametrize(
    "fault",
    [
        answering("401 Unauthorized", b'{"error": "invalid_client"}'),
        answering("500 Internal Server Error", b"<h1>Down</h1>"),
        answering("200 OK", b'{"access_token": "but no identity"}'),
        answering("200 OK", b"[]"),
    ],
)
def test_a_service_that_gives_no_token_signs_nobody_in(client, service, fault, caplog):
    service.faults["/oauth2/token"] = fault
    assert "cannot accept" in sign_in(client).text
    assert "A sign-in through" in caplog.text
    assert not User.objects.exists()


@contextmanager
def hanging(service, path, monkeypatch):
    over = Event()

    def hang(environ, start_response):
        over.wait(60)
        return answering("503 Service Unavailable", b"")(environ, start_response)

    service.faults[path] = hang
    monkeypatch.setattr(institute, "PATIENCE_SECONDS", 0.5)
    yield
    over.set()


@pytest.mark.parametrize("path", ["/.well-known/openid-configuration", "/oauth2/token", "/jwks"])
def test_a_service_that_hangs_is_given_up(client, service, monkeypatch, path):
    back = answer_at_service(client)
    with hanging(service, path, monkeypatch):
        assert "does not answer" in client.get(back, follow=True).text
    assert who(client) is None


def test_passwords_work_while_the_service_refuses_connections(client, settings):
    User.objects.create_user("ann", password="secret")
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        settings.OIDC = OidcService(f"http://127.0.0.1:{closed.getsockname()[1]}", "id", "secret")
        assert "does not answer" in client.get("/sign-in/institute/", follow=True).text
        client.post("/sign-in/", {"username": "ann", "password": "secret"})
    assert who(client).username == "ann"


def test_without_the_settings_there_is_no_such_sign_in(client):
    assert "institute" not in client.get("/sign-in/").text
    assert client.get("/sign-in/institute/").status_code == 404
    assert client.get("/sign-in/institute/return/").status_code == 404


def test_the_settings_are_read_and_checked(monkeypatch):
    monkeypatch.setenv("NOTCHBOOK_OIDC_ISSUER", "http://login.example/")
    monkeypatch.setenv("NOTCHBOOK_OIDC_CLIENT_ID", "lab")
    with pytest.raises(ImproperlyConfigured, match="NOTCHBOOK_OIDC_CLIENT_SECRET must be set"):
        oidc_service()
    monkeypatch.setenv("NOTCHBOOK_OIDC_CLIENT_SECRET", "word")
    with pytest.raises(ImproperlyConfigured, match="must begin with https"):
        oidc_service()
    monkeypatch.setenv("NOTCHBOOK_OIDC_ISSUER", "https://login.example/")
    assert oidc_service() == OidcService("https://login.example", "lab", "word")
