"""Fixtures that every part of the suite uses."""

from contextlib import contextmanager, nullcontext
from pathlib import Path

import pytest
from django.core.management import call_command
from django.db import connection, transaction
from django.test import Client
from django.utils import translation

from testdata.exchange.bundles import load_bundle
from testdata.models import Role, User, extra
from tests.databases import build_once, restored_afterwards

pytest.register_assert_rewrite("tests.engineering.forward_model", "tests.pages.support")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers(config):
    """A file's tests all go to one worker, so for a single file none is started."""
    paths = {Path(argument.partition("::")[0]) for argument in config.args}
    return 0 if len(paths) == 1 and paths.pop().is_file() else None


def pytest_configure(config):
    config.option.loadscopereorder = False  # the workers take the files in the order below


FIRST = ("browser/test_pages.py", "operations/test_run.py", "engineering", "browser", "operations")
"""While one worker builds the databases that all then copy, the others run tests that need none.
The slowest files follow, so that the workers finish together."""


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    def place(item):
        matches = (item.path.is_relative_to(Path(__file__).parent / each) for each in FIRST)
        return [*matches, True].index(True)

    items.sort(key=place)


@pytest.fixture(autouse=True)
def _english():
    """A request in Russian leaves that language active in the thread."""
    yield
    translation.deactivate()


@pytest.fixture(autouse=True)
def _no_earlier_extra_fields(request):
    """A rollback announces no change of the extra fields. Without a database there are none."""
    extra.forget_definitions()
    marked = request.node.get_closest_marker("django_db")
    has_database = marked or "django_db_setup" in request.fixturenames
    with nullcontext() if has_database else extra.without_extra_fields():
        yield


if connection.vendor == "sqlite":

    @pytest.fixture(scope="session")
    def django_db_setup(django_test_environment, django_db_blocker):
        """Replaces the fixture of pytest-django, which would migrate anew in every run."""
        database = connection.settings_dict["NAME"]
        with django_db_blocker.unblock():
            build_once(database, (), lambda: call_command("migrate", verbosity=0))


@contextmanager
def _loaded(blocker, *bundles):
    """Adds the last of `bundles` to a database that holds the others."""
    with blocker.unblock():
        if connection.vendor == "sqlite":
            with restored_afterwards(database := connection.settings_dict["NAME"]):
                build_once(database, bundles, lambda: load_bundle(bundles[-1]))
                yield
        else:
            with transaction.atomic():
                load_bundle(bundles[-1])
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
    with _loaded(django_db_blocker, "published", "examples"):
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
