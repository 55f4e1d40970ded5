"""Clients with and without tokens, the `calculate` command, and a record of every kind."""

import io
import json
import sys

import pytest
from django.core.management import CommandError, call_command
from rest_framework.test import APIClient

from testdata.models import ApiToken
from tests.factories import one_of_each


class JsonClient(APIClient):
    default_format = "json"


@pytest.fixture
def api(users):
    """`api("curator")` sends that role's token, and `api()` none. CSRF is checked."""

    def client_for(role=None):
        client = JsonClient(enforce_csrf_checks=True)
        if role:
            client.credentials(HTTP_AUTHORIZATION=f"Bearer {ApiToken.issue(users[role], 'rig')[1]}")
        return client

    return client_for


@pytest.fixture
def records(users):
    return one_of_each() | {"users": users["reader"]}


@pytest.fixture
def calculate(monkeypatch):
    """Runs the command on standard input, and gives its output and exit status."""

    def run(name, data):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(json.dumps(data).encode())))
        output, status = io.StringIO(), 0
        try:
            call_command("calculate", name, stdout=output)
        except CommandError as error:
            status = error.returncode
        return json.loads(output.getvalue()), status

    return run


@pytest.fixture
def post(client, settings):
    """As curl would: no sign-in, no CSRF token, and here no database either."""
    settings.OPEN_READING = True
    client.handler.enforce_csrf_checks = True
    return lambda address, data: client.post(address, json.dumps(data), "application/json")
