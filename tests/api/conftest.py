"""Clients with tokens, and one record of every kind."""

import pytest
from rest_framework.test import APIClient

from testdata.models import ApiToken
from tests.api.support import one_of_each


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
