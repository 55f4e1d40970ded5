"""The permission check and common context of a record's pages."""

from typing import Any, ClassVar

from django.contrib.auth.mixins import PermissionRequiredMixin
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.functional import cached_property
from django.utils.translation import gettext as _
from django.views.generic import TemplateView

from testdata.models import RECORDS, Batch, Record
from testdata.models.access import permission


def model_named(name: str) -> type[Record]:
    for model in RECORDS:
        if model._meta.model_name == name:
            return model
    raise Http404(_("There is no such kind of record."))


class Page(PermissionRequiredMixin, TemplateView):
    """Needs the permission `action` on `model`."""

    model: Any = Batch
    action: ClassVar[str] = "view"

    def get_permission_required(self) -> list[str]:
        return [permission(self.action, self.model)]

    def get_permission_denied_message(self) -> str:
        return _("Your role does not allow this. Ask an admin for the role that does.")

    def may(self, action: str, model: Any = None) -> bool:
        return self.request.user.has_perm(permission(action, model or self.model))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        meta = self.model._meta
        names = {"kind_name": meta.verbose_name, "kind_plural": meta.verbose_name_plural}
        return super().get_context_data(**{"kind": meta.model_name, **names, **kwargs})


class RecordPage(Page):
    """A page about the record that the URL names. Templates extend generic/record.html."""

    @cached_property
    def record(self) -> Any:
        return get_object_or_404(self.model, pk=self.kwargs["pk"])

    @cached_property
    def locked_by(self) -> Batch | None:
        return self.record.signed_off_batch()

    def has_permission(self) -> bool:
        return super().has_permission() or (self.action == "change" and self.may_change())

    def may_change(self) -> bool:
        """By the user's role, or because the record is their own proposal."""
        return self.request.user.has_perm(permission("change", self.model), self.record)

    def can_change(self) -> bool:
        return self.may_change() and not self.locked_by

    def can_delete(self) -> bool:
        return self.may("delete") and not self.locked_by

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if self.record:
            kwargs.setdefault("kind_name", self.record.kind_name)
        return super().get_context_data(record=self.record, **kwargs)
