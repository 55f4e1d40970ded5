"""The Django admin, for curators and admins. It adds no rules and skips none."""

from django.contrib import admin
from django.contrib.auth.models import Group

from testdata.admin import records, users

__all__ = ["records", "users"]

admin.site.site_header = admin.site.site_title = "Notchbook"
admin.site.unregister(Group)  # a user's role is the only grant
