"""Loading and removing the data that ships with the product."""

import pytest
from django.core.management import CommandError, call_command

from testdata.models import Batch, Lot
from tests.exchange.support import census
from tests.factories import make_batch, make_material, make_source, make_twin

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def _already_migrated(monkeypatch):
    monkeypatch.setattr("testdata.management.bundle_command.prepare_database", lambda: None)


@pytest.mark.parametrize("command", ["load_published", "load_examples"])
def test_loading_is_repeatable_and_removable(command):
    call_command(command)
    loaded = census()
    call_command(command)
    assert census() == loaded
    call_command(command, remove=True)
    assert not any(census().values())
    call_command(command)
    assert census() == loaded


def test_every_example_is_synthetic():
    call_command("load_examples")
    assert set(Batch.objects.values_list("summary__synthetic", flat=True)) == {True}


def test_removal_spares_what_the_lab_uses():
    steel = make_material(grade="steel 20")
    call_command("load_published")
    model = Batch.objects.get(code="A1")
    own = make_batch(lot=model.lot, treatment=model.treatment)
    call_command("load_published", remove=True)
    assert list(Batch.objects.all()) == [own]
    assert Lot.objects.get().material == steel
    assert own.treatment.steps.count() == 1
    call_command("load_published")
    assert Batch.objects.get(code="A1").lot == own.lot


def test_removal_is_refused_whole_when_the_lab_builds_on_a_batch():
    call_command("load_published")
    make_twin(Batch.objects.get(code="A1-A3 ref"), source=make_source())
    before = census()
    with pytest.raises(CommandError, match="Nothing was removed"):
        call_command("load_published", remove=True)
    assert census() == before
    assert Batch.objects.filter(signed_off_at=None).count() == 1
