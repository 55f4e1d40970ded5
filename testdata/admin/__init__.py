"""The Django admin, for curators and admins. It adds no rules and skips none."""

from django.apps import apps
from django.contrib import admin
from django.contrib.auth.models import Group
from django.utils.translation import gettext_lazy as _

from testdata.admin import records, users

__all__ = ["records", "users"]

admin.site.site_header = admin.site.site_title = "Notchbook"
admin.site.enable_nav_sidebar = False  # it leaves a tablet no room for a list
apps.get_app_config("axes").verbose_name = _("Sign-ins")
admin.site.unregister(Group)  # a user's role is the only grant


# Django's Russian puts a record's name where it needs the accusative. Our catalogue comes first.
_OWN_WORDING = (
    _("Add %s"),
    _("Add %(name)s"),
    _("Change %s"),
    _("Select %s to change"),
    _("Select %s to view"),
)
