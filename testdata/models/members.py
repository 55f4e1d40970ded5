"""A list of users that a record holds itself."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext

from testdata.models.users import User


class UserList(models.JSONField):
    """Users' ids. Unlike a many-to-many link, it is saved, versioned and logged with its record.

    A user is never deleted, so an id never dangles.
    """

    def clean(self, value: Any, model_instance: models.Model | None) -> list[int]:
        if not isinstance(value, list) or any(type(each) is not int for each in value):
            raise ValidationError(gettext("Give a list of users' ids."), code="invalid")
        unknown = set(value) - set(User.objects.values_list("pk", flat=True))
        if unknown:
            message = gettext("There is no user with the id %d.") % min(unknown)
            raise ValidationError(message, code="invalid")
        return sorted(set(value))

    def formfield(self, *args: Any, **kwargs: Any) -> forms.Field:
        return forms.TypedMultipleChoiceField(
            label=capfirst(self.verbose_name),
            help_text=self.help_text,
            choices=_every_user,
            coerce=int,
            required=False,
            widget=forms.CheckboxSelectMultiple,
        )

    def deconstruct(self) -> Any:
        name, _path, args, kwargs = super().deconstruct()
        return name, "django.db.models.JSONField", args, kwargs

    @staticmethod
    def names(ids: list[int]) -> str:
        return ", ".join(str(user) for user in User.objects.filter(pk__in=ids))


def _every_user() -> list[tuple[int, str]]:
    return [(user.pk, str(user)) for user in User.objects.all()]
