"""Replacing a lost password, against a real mail server on loopback."""

import re
import socket
from datetime import datetime, timedelta
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.core.exceptions import ImproperlyConfigured

from fatigue_site.environment import MailServer, mail_server
from testdata.models import User

pytestmark = pytest.mark.django_db
ASK = "/sign-in/lost-password/"
NEW = "a long and rare phrase"


class Inbox:
    """What the mail server does with a mail. It answers `status`."""

    def __init__(self):
        self.mails = []
        self.status = "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        if self.status.startswith("250"):
            self.mails.append(message_from_bytes(envelope.content, policy=policy.default))
        return self.status

    def link(self):
        [mail] = self.mails
        return re.search(r"http://testserver(\S+)", mail.get_content())[1]


def send_through(settings, port):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", port
    settings.DEFAULT_FROM_EMAIL = "notchbook@example.org"


@pytest.fixture
def inbox(settings):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    inbox = Inbox()
    server = Controller(inbox, "127.0.0.1", port, ready_timeout=60, server_hostname="localhost")
    server.start()
    send_through(settings, port)
    yield inbox
    server.stop()


@pytest.fixture
def ann():
    return User.objects.create_user("ann", "ann@example.org", "forgotten")


def choose(client, link, password):
    form = client.get(link, follow=True).redirect_chain[-1][0]
    return client.post(form, {"new_password1": password, "new_password2": password}, follow=True)


def test_a_locked_out_user_chooses_a_new_password_by_a_link_that_works_once(client, inbox, ann):
    assert ASK in client.get("/sign-in/").text
    for _attempt in range(5):
        client.post("/sign-in/", {"username": "ann", "password": "a guess"})
    client.post(ASK, {"email": "Ann@example.org"})
    assert (inbox.mails[0]["To"], inbox.mails[0]["From"]) == (ann.email, "notchbook@example.org")
    assert "too similar" in choose(client, inbox.link(), "ann@example.org").text
    assert "Your password is changed" in choose(client, inbox.link(), NEW).text
    assert "has been used already" in client.get(inbox.link(), follow=True).text
    assert client.post("/sign-in/", {"username": "ann", "password": NEW}).url == "/"


def test_the_mail_is_in_the_users_language(client, inbox, ann):
    client.post(ASK, {"email": ann.email}, headers={"Accept-Language": "ru"})
    assert inbox.mails[0]["Subject"] == "Новый пароль для Notchbook"
    assert "пользователя «ann»" in inbox.mails[0].get_content()


def test_a_link_expires_after_two_hours(client, inbox, ann, monkeypatch):
    client.post(ASK, {"email": ann.email})
    later = datetime.now() + timedelta(minutes=121)  # noqa: DTZ005, as Django's own is naive
    monkeypatch.setattr(PasswordResetTokenGenerator, "_now", lambda self: later)
    assert "has expired" in client.get(inbox.link(), follow=True).text


def test_the_page_does_not_tell_who_has_an_account(client, inbox):
    User.objects.create_user("left", "left@example.org", "secret", is_active=False)
    User.objects.create_user("institute", "institute@example.org")
    for name in ("nobody", "left", "institute"):
        assert "on its way" in client.post(ASK, {"email": f"{name}@example.org"}, follow=True).text
    assert inbox.mails == []


def test_a_mail_that_is_refused_is_not_promised(client, inbox, ann, caplog):
    inbox.status = "554 Relay access denied"
    page = client.post(ASK, {"email": ann.email})
    assert page.status_code == 503
    assert "could not be sent" in page.text
    assert "Relay access denied" in caplog.text


@pytest.mark.parametrize("fault", ["refuses connections", "hangs"])
def test_a_mail_server_that_is_away_gives_one_answer_for_any_address(client, settings, ann, fault):
    with socket.socket() as server:
        server.bind(("127.0.0.1", 0))
        if fault == "hangs":
            server.listen()
        send_through(settings, server.getsockname()[1])
        settings.EMAIL_TIMEOUT = 0.2
        for address in (ann.email, "nobody@example.org"):
            page = client.post(ASK, {"email": address})
            assert "could not be sent" in page.text
            assert address in page.text


def test_without_a_mail_server_there_is_no_such_page(client):
    assert ASK not in client.get("/sign-in/").text
    assert client.get(ASK).status_code == 404


def test_the_settings_are_read_and_checked(monkeypatch):
    monkeypatch.setenv("NOTCHBOOK_MAIL_URL", "smtps://lab:p%40ss@mail.example")
    with pytest.raises(ImproperlyConfigured, match="NOTCHBOOK_MAIL_FROM must"):
        mail_server()
    monkeypatch.setenv("NOTCHBOOK_MAIL_FROM", "lab@example.org")
    expected = MailServer("mail.example", 465, "lab", "p@ss", "smtps", "lab@example.org")
    assert mail_server() == expected
