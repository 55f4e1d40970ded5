"""A lot's strain-life tab and the adoption of its constants."""

import pytest
from django.urls import reverse

from testdata.models import FatigueTest, Lot
from tests.analyses.support import CONSTANTS, E, strain_batch
from tests.factories import make_lot, make_test
from tests.pages.support import traces, words

pytestmark = pytest.mark.django_db


@pytest.fixture
def batch():
    return strain_batch(make_lot(modulus_mpa=E), code="LCF 1")


def tab(lot):
    return reverse("lot-strain-life", args=[lot.pk])


def opened(client, lot, query=""):
    """The address of the adoption and what its form would send."""
    url = reverse("lot-adopt", args=[lot.pk]) + query
    return url, {field.name: field.value() for field in client.get(url).context["form"]}


def test_only_a_curator_adopts_the_constants_with_their_origin(batch, signed_in):
    curator, technician = signed_in("curator"), signed_in("technician")
    url, form = opened(curator, batch.lot, "?dependent=amplitude")
    assert "/adopt/" not in technician.get(tab(batch.lot)).text
    assert technician.post(url, form).status_code == 403
    assert "The lot has these constants" in words(curator.post(url, form, follow=True))
    lot = Lot.objects.get()
    assert {name: getattr(lot, name) for name in CONSTANTS} == pytest.approx(CONSTANTS, rel=5e-4)
    assert "(n = 3) of LCF 1" in lot.cyclic_origin
    assert "amplitude is the dependent variable" in lot.cyclic_origin


def test_constants_that_the_curator_has_not_seen_are_not_adopted(batch, signed_in):
    curator = signed_in("curator")
    url, form = opened(curator, batch.lot)
    make_test(batch, 450, 900, strain_amplitude=0.008)
    assert "The tests have changed" in words(curator.post(url, form))
    assert Lot.objects.get().k_prime_mpa is None


def test_the_dependent_variable_changes_the_fit(batch, signed_in):
    make_test(batch, 450, 300, strain_amplitude=0.008)
    client = signed_in("reader")
    by_life, by_amplitude = (
        client.get(tab(batch.lot), {"dependent": name}).context["view"].fitted.constants["c"]
        for name in ("life", "amplitude")
    )
    assert by_life < by_amplitude  # the inverse regression is always the steeper


@pytest.mark.parametrize("strain", [300 / E, 280 / E])
def test_no_plastic_strain_counts_for_the_elastic_line_only(strain, batch, signed_in):
    make_test(batch, 300, 90_000, strain_amplitude=strain)
    response = signed_in("reader").get(tab(batch.lot))
    assert "yes elastic line only: no plastic strain" in words(response)
    assert traces(response)["Plastic"]["y"][-1] is None


def test_only_elastic_tests_give_no_constants(batch, signed_in):
    for test in FatigueTest.objects.all():
        test.strain_amplitude = test.stress_amplitude_mpa / E
        test.save()
    curator = signed_in("curator")
    assert "Fewer than two tests have a plastic strain" in words(curator.get(tab(batch.lot)))
    assert "Fewer than two tests" in words(curator.post(*opened(curator, batch.lot)))
    assert Lot.objects.get().cyclic_origin == ""


def test_what_a_fit_lacks_is_named(signed_in):
    client, lot = signed_in("reader"), make_lot()
    assert "no usable strain-controlled tests" in words(client.get(tab(lot)))
    strain_batch(lot)
    assert "needs Young's modulus" in words(client.get(tab(lot)))
