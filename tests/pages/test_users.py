"""Names and passwords are held to the same rules on every way in."""

import pytest
from django.core.exceptions import ValidationError

from testdata.models import User

pytestmark = pytest.mark.django_db
GOOD = "a long and rare phrase"


def by_page(client, name, password):
    typed = {"username": name, "new_password": password, "role": "reader", "is_active": "on"}
    return client.post("/users/new/", typed)


def by_api(client, name, password):
    return client.post(
        "/api/v1/users/", {"username": name, "password": password}, "application/json"
    )


def by_admin(client, name, password):
    typed = {"username": name, "role": "reader", "password1": password, "password2": password}
    return client.post("/admin/testdata/user/add/", typed | {"usable_password": "true"})


ways_in = pytest.mark.parametrize("add", [by_page, by_api, by_admin])


@ways_in
def test_a_password_may_not_be_the_users_name(signed_in, add):
    client = signed_in("admin")
    assert "too similar" in add(client, "annabelle.lee", "annabelle.lee").text
    assert not User.objects.filter(username="annabelle.lee").exists()
    add(client, "annabelle.lee", GOOD)
    assert User.objects.get(username="annabelle.lee").check_password(GOOD)


def test_a_user_may_not_be_renamed_to_their_password(signed_in):
    user = User.objects.create_user("ann", password="annabelle.lee")
    typed = {"username": "annabelle.lee", "role": "reader", "is_active": "on"}
    assert "too similar" in signed_in("admin").post(f"/users/{user.pk}/", typed).text


@ways_in
@pytest.mark.parametrize(("first", "second"), [("tech", "Tech"), ("иван", "Иван")])
def test_names_that_differ_only_in_case_are_one_name(signed_in, add, first, second):
    User.objects.create_user(first)
    assert "already" in add(signed_in("admin"), second, GOOD).text
    assert not User.objects.filter(username=second).exists()


def test_the_model_refuses_such_a_name_but_a_stored_pair_stays_editable():
    User.objects.create_user("tech")
    with pytest.raises(ValidationError, match="“tech” already"):
        User.objects.create_user("TECH")
    [stored] = User.objects.bulk_create([User(username="Tech")])
    stored.first_name = "Tom"
    stored.save()
    assert User.objects.get(username="Tech").first_name == "Tom"
