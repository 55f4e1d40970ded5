"""Users. Each has a role and nothing else, and is deactivated rather than deleted."""

from typing import Any

from django.contrib import admin
from django.contrib.auth import admin as auth
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from testdata.admin.base import HistoryAdmin
from testdata.models import User


@admin.register(User)
class UserAdmin(HistoryAdmin, auth.UserAdmin):
    list_display = ["username", "first_name", "last_name", "role", "is_active", "last_login"]
    list_filter = ["role", "is_active"]
    fieldsets = [
        (None, {"fields": ["username", "password", "role", "is_active"]}),
        (_("Personal details"), {"fields": ["first_name", "last_name", "email"]}),
    ]
    add_fieldsets = [
        (None, {"fields": ["username", "role", "usable_password", "password1", "password2"]})
    ]

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        """The history keeps no password, so an earlier version shows none."""
        if "/history/" in request.path:
            return [
                (None, {"fields": [name for name in self.list_display if name != "last_login"]})
            ]
        return super().get_fieldsets(request, obj)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
