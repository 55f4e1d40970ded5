"""People, and the tokens with which their programs sign in."""

import hashlib
import re
import secrets
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NoReturn, Self

from django.contrib.auth.hashers import check_password
from django.contrib.auth.models import AbstractUser
from django.core.exceptions import ValidationError
from django.db import NotSupportedError, models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from testdata.models.access import Role
from testdata.models.waiting import unless_busy
from testdata.models.writing import write_transaction


@dataclass(frozen=True)
class Identity:
    """A person as an institute's sign-in service describes them."""

    key: str
    """The service's address and its own id for the person. Names can pass to others."""
    username: str = ""
    email: str = ""
    first_name: str = ""
    last_name: str = ""


class User(AbstractUser):
    role = models.CharField(_("role"), max_length=20, choices=Role, default=Role.READER)
    institute_account = models.TextField(_("institute's account"), blank=True, editable=False)
    """The `Identity.key` with which this user may sign in, if any."""
    history = HistoricalRecords(excluded_fields=["password", "last_login"])

    least_roles = {"view": Role.ADMIN, "add": Role.ADMIN, "change": Role.ADMIN}

    class Meta:
        verbose_name = _("user")
        verbose_name_plural = _("users")
        ordering = ["username"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(role__in=Role.values), name="user_role_valid"
            ),
            models.UniqueConstraint(
                fields=["institute_account"],
                condition=~models.Q(institute_account=""),
                name="user_institute_account_unique",
            ),
        ]

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    def save(self, *args: Any, **kwargs: Any) -> None:
        """Django's staff and superuser flags follow the role. `createsuperuser` makes an admin."""
        if self._state.adding and self.is_superuser:
            self.role = Role.ADMIN
        self.is_superuser = self.role == Role.ADMIN
        self.is_staff = self.role in (Role.CURATOR, Role.ADMIN)
        if list(kwargs.get("update_fields") or ()) == ["last_login"]:
            with unless_busy():  # `update` skips the history.
                User.objects.filter(pk=self.pk).update(last_login=self.last_login)
            return
        with write_transaction():
            self._check_an_admin_remains()
            self._check_name_is_free()
            # Version 1.0 left an inactive user's tokens in force, so a return revokes them too.
            was_inactive = User.objects.filter(pk=self.pk, is_active=False).exists()
            super().save(*args, **kwargs)
            if was_inactive or not self.is_active:
                self.revoke_tokens()

    @classmethod
    def admit(cls, identity: Identity) -> Self:
        """A new user with the least role and no password, for a first sign-in through an institute.

        An equal name or address never leads to an existing user: only `connect` does.
        """
        with write_transaction():
            admitted_just_now = cls.objects.filter(institute_account=identity.key).first()
            if admitted_just_now:
                return admitted_just_now
            user = cls(
                username=cls._free_name(identity.username or identity.email.partition("@")[0]),
                first_name=_printable(identity.first_name)[:150],
                last_name=_printable(identity.last_name)[:150],
                role=Role.READER,
                institute_account=identity.key,
            )
            with suppress(ValidationError):  # The address is a convenience, and may be left out.
                email_field: Any = cls._meta.get_field("email")
                user.email = email_field.clean(identity.email, user)
            user.set_unusable_password()
            user.save()
            return user

    @classmethod
    def _free_name(cls, wanted: str) -> str:
        stem = re.sub(r"[^\w.@+-]", "", cls.normalize_username(wanted))[:140] or "user"
        name = stem
        number = 1
        while cls.named_like(name):
            number += 1
            name = f"{stem}-{number}"
        return name

    def connect(self, identity: Identity) -> None:
        """Let this user sign in with that account of the institute too."""
        with write_transaction():
            holder = User.objects.filter(institute_account=identity.key).exclude(pk=self.pk).first()
            if holder:
                message = _(
                    "That account of the institute signs in as the user “%(name)s”. "
                    "Ask your admin to disconnect it from that user first."
                )
                raise ValidationError(message, code="unique", params={"name": holder.username})
            self.institute_account = identity.key
            self.save()

    def revoke_tokens(self, **which: Any) -> None:
        """Revoke for good all of this user's tokens, or those that `which` selects."""
        with write_transaction():
            self.tokens.filter(revoked_at=None, **which).update(revoked_at=timezone.now())

    def clean(self) -> None:
        super().clean()
        self._check_an_admin_remains()
        self._check_name_is_free()
        self._check_new_name_is_not_the_password()

    def _check_new_name_is_not_the_password(self) -> None:
        """The validators judge a new password by the name, but not a new name by the password."""
        renamed = User.objects.filter(pk=self.pk).exclude(username=self.username).exists()
        if renamed and self.username and check_password(self.username, self.password):
            message = _("This name is too similar to the user's password. Change one of them.")
            raise ValidationError({"username": message})

    @classmethod
    def named_like(cls, username: str) -> list[Self]:
        """The users whose names differ from this one at most in case, in any alphabet."""
        key = cls.normalize_username(username).casefold()
        return [user for user in cls.objects.all() if user.username.casefold() == key]

    def _check_name_is_free(self) -> None:
        """`Tech` beside `tech` would be mistaken for it in the history and in lists of members."""
        if not self.username:  # The field has its own error.
            return
        alike = self.named_like(self.username)
        keeps_name = any(user.pk == self.pk and user.username == self.username for user in alike)
        if keeps_name:  # An earlier version let such pairs in, and they must stay editable.
            return
        for user in alike:
            if user.pk != self.pk:
                message = _("There is a user “%(name)s” already. Choose another name.")
                error = ValidationError(message, code="unique", params={"name": user.username})
                raise ValidationError({"username": error})

    def _check_an_admin_remains(self) -> None:
        admins = User.objects.filter(role=Role.ADMIN, is_active=True).values_list("pk", flat=True)
        if not (self.role == Role.ADMIN and self.is_active) and list(admins) == [self.pk]:
            message = _("This is the last active admin. Make another user an admin first.")
            raise ValidationError(message, code="protected")

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise NotSupportedError("The history names this user. Deactivate them instead.")


def _printable(text: str) -> str:
    return "".join(filter(str.isprintable, text))


class ApiToken(models.Model):
    """Only the hash is kept. The secret has 256 random bits, so a fast hash is enough."""

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens", verbose_name=_("user"))
    name = models.CharField(_("name"), max_length=100, help_text=_("Which rig or script uses it."))
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    revoked_at = models.DateTimeField(_("revoked"), null=True, blank=True, editable=False)

    class Meta:
        verbose_name = _("API token")
        verbose_name_plural = _("API tokens")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def issue(cls, user: User, name: str) -> tuple[Self, str]:
        """A new token and its secret, which cannot be read again."""
        secret = f"nb_{secrets.token_urlsafe(32)}"
        return cls.objects.create(user=user, name=name, digest=cls.digest_of(secret)), secret

    @staticmethod
    def digest_of(secret: str) -> str:
        return hashlib.sha256(secret.encode()).hexdigest()
