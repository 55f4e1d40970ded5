"""The roles' permissions, asked before a request is read. The models ask again when they write."""

from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from testdata.models import Batch, access

_VERBS = {"POST": "add", "PUT": "change", "PATCH": "change", "DELETE": "delete"}


class MayRead(BasePermission):
    """Allows every signed-in user, and anybody on a site that is open for reading."""

    def has_permission(self, request: Request, view: Any) -> bool:
        return request.user.has_perm(access.permission("view", Batch))


class RoleAllows(BasePermission):
    """Checks the permission named by the view's `verb`, or else implied by the HTTP method."""

    message = _("Your role does not allow this. An admin can change your role.")

    def has_permission(self, request: Request, view: Any) -> bool:
        verb = getattr(view, "verb", None) or _VERBS.get(request.method or "", "view")
        needed = access.permission(verb, view.queryset.model)
        if request.user.has_perm(needed):
            return True
        if not view.detail:
            return False
        record = view.queryset.filter(pk=view.kwargs["pk"]).first()  # It may be their proposal.
        return request.user.has_perm(needed, record)
