"""The authentication backend: a user's role alone decides what they may do."""

from typing import Any

from django.conf import settings
from django.contrib.auth.backends import ModelBackend

from testdata.models.access import Role, permissions_of


class RoleBackend(ModelBackend):
    def get_all_permissions(self, user_obj: Any, obj: Any = None) -> set[str]:
        if user_obj.is_anonymous:
            return set(permissions_of(Role.READER)) if settings.OPEN_READING else set()
        return set(permissions_of(user_obj.role)) if user_obj.is_active else set()

    def has_perm(self, user_obj: Any, perm: str, obj: Any = None) -> bool:
        return perm in self.get_all_permissions(user_obj)
