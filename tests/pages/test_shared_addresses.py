"""An address that one user shares means the same to a reader in the other language."""

import pytest

from tests.factories import make_batch

pytestmark = pytest.mark.django_db
RUSSIAN = {"Accept-Language": "ru"}


def codes(page):
    return [row.record.code for row in page.context["table"].page]


def test_a_decimal_comma_before_three_digits_becomes_a_point(signed_in):
    make_batch(code="low", reported_limit_mpa=120)
    make_batch(code="high", reported_limit_mpa=130)
    client = signed_in("reader")
    address = client.get("/batches/?limit_min=125,125&sort=limit", headers=RUSSIAN).url
    assert address == "/batches/?limit_min=125.125&sort=limit"
    assert codes(client.get(address, headers=RUSSIAN)) == codes(client.get(address)) == ["high"]


def test_a_calculator_does_the_same(signed_in):
    typed = {"notch": "semicircular", "notch_radius_mm": "1,125", "outer_diameter_mm": "12,5"}
    address = signed_in("reader").get("/predict/", typed, headers=RUSSIAN).url
    assert "notch_radius_mm=1.125&outer_diameter_mm=12%2C5" in address


def test_what_is_no_number_is_left_as_it_was_typed(signed_in):
    assert signed_in("reader").get("/batches/?q=1,125", headers=RUSSIAN).status_code == 200


def test_an_english_user_is_asked_what_the_comma_means(signed_in):
    assert "can mean 1125 or 1.125" in signed_in("reader").get("/batches/?limit_min=1,125").text
