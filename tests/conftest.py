"""Fixtures that every part of the suite uses."""

from contextlib import contextmanager

import pytest
from django.db import transaction
from django.test import Client
from django.utils import translation

from testdata.exchange.bundles import load_bundle
from testdata.models import Role, User

pytest.register_assert_rewrite("tests.engineering.forward_model", "tests.pages.support")


@pytest.fixture(autouse=True)
def _english():
    """A request in Russian leaves that language active in the thread."""
    yield
    translation.deactivate()


@contextmanager
def _loaded(blocker, name):
    with blocker.unblock(), transaction.atomic():
        load_bundle(name)
        yield
        transaction.set_rollback(True)


@pytest.fixture(scope="module")
def published(django_db_setup, django_db_blocker):
    """The published records, loaded once for a module whose tests are marked `django_db`."""
    with _loaded(django_db_blocker, "published"):
        yield


@pytest.fixture(scope="module")
def examples(published, django_db_blocker):
    """The synthetic campaign, on top of the published records."""
    with _loaded(django_db_blocker, "examples"):
        yield


@pytest.fixture
def users(db):
    """One user for each role, by the role's name."""
    return {role: User.objects.create_user(role, role=role) for role in Role.values}


@pytest.fixture
def signed_in(users):
    """`signed_in("technician")` is a client signed in with that role."""

    def client_for(role):
        client = Client()
        client.force_login(users[role], "testdata.backends.RoleBackend")
        return client

    return client_for
