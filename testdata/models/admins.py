"""The rule that keeps a site manageable."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from testdata.models.access import Role
from testdata.models.users import User


def check_an_admin_remains(changed: User) -> None:
    """Call it before saving `changed`, in the same `write_transaction`."""
    admins = User.objects.filter(role=Role.ADMIN, is_active=True).values_list("pk", flat=True)
    if not (changed.role == Role.ADMIN and changed.is_active) and list(admins) == [changed.pk]:
        raise ValidationError(
            _("This is the last active admin. Make another user an admin first."), code="protected"
        )
