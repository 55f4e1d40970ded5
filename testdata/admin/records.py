"""An admin page for every record."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import ValidationError
from django.db.models import DateTimeField
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from testdata import models
from testdata.admin.base import HistoryAdmin
from testdata.models.bulk import dependants
from testdata.models.specs import built_in_fields, stamps_of
from testdata.models.visibility import user_sees
from testdata.models.writing import about_to_write
from testdata.pages.generic.forms import ExtensibleForm, extra_form_fields
from testdata.web.inputs import MomentField

MAX_COLUMNS = 6


def _links(model: Any) -> dict[str, Any]:
    return {s.name: s.field.related_model for s in built_in_fields(model) if s.field.is_relation}


def _is_locked(record: models.Record | None) -> bool:
    return record is not None and record.signed_off_batch() is not None


class RecordForm(ExtensibleForm):
    class Meta:
        widgets = {"version": forms.HiddenInput, "notes": forms.Textarea({"rows": 3})}


class RecordAdmin(HistoryAdmin):
    form = RecordForm
    search_fields = ["search_text"]
    show_full_result_count = False
    formfield_overrides = {DateTimeField: {"form_class": MomentField, "widget": MomentField.widget}}

    def changeform_view(
        self, request: HttpRequest, object_id: str | None = None, *args: Any, **kwargs: Any
    ) -> Any:
        if request.method == "POST":
            self._solve_first(request, object_id)
        return super().changeform_view(request, object_id, *args, **kwargs)

    def delete_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> Any:
        record = self.get_object(request, object_id) if request.method == "POST" else None
        if record and self.has_delete_permission(request, record):
            about_to_write.send(sender=None, records=[record])
        return super().delete_view(request, object_id, *args, **kwargs)

    def _solve_first(self, request: HttpRequest, object_id: str | None) -> None:
        """The admin takes the write lock before it reads its form, so the form is read twice."""
        record = self.get_object(request, object_id) if object_id else None
        if record and not self.has_change_permission(request, record):
            return
        if not record and not self.has_add_permission(request):
            return
        form = self.get_form(request, record)(request.POST, instance=record)
        if form.is_valid():
            about_to_write.send(sender=None, records=[form.instance])

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        """The record's name, its first few short fields, and its approval or sign-off."""
        specs = built_in_fields(self.model)
        short = [s for s in specs if s.is_number or s.field.choices or s.field.is_relation]
        stamps = [name for name in ("approved_at", "signed_off_at") if hasattr(self.model, name)]
        return ["__str__", *(spec.name for spec in short[:MAX_COLUMNS]), *stamps]

    def get_form(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        """The admin lays out only the fields that a form's class declares."""
        kwargs["form"] = type("Form", (self.form,), extra_form_fields(self.model))
        return super().get_form(request, *args, **kwargs)

    def get_list_filter(self, request: HttpRequest) -> list[Any]:
        return [field.name for field in self.opts.fields if field.choices]

    def get_list_select_related(self, request: HttpRequest) -> list[str]:
        """The linked records, and their own links, from which their names are made."""
        paths = []
        for name, model in _links(self.model).items():
            paths += [name, *(f"{name}__{further}" for further in _links(model))]
        return paths

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> Any:
        return queryset.search(search_term), False

    def get_autocomplete_fields(self, request: HttpRequest) -> list[str]:
        return [field.name for field in self.opts.fields if field.is_relation and field.editable]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        """A stored file is left out, because the admin would link to it by a media URL."""
        left_out = "file" if obj else "version"
        names = super().get_fields(request, obj)
        return [name for name in names if name not in (left_out, "notes")] + ["notes"]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        if obj is None:
            return []
        stamps = [spec.name for spec in stamps_of(self.model) if spec.name != "file"]
        if obj.data_import is None or not user_sees(obj.data_import):
            stamps.remove("data_import")
        return [*self.readonly_fields, *stamps]

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Django would name every record that stands in the way, also the hidden ones."""
        records = self.model.objects.filter(pk__in=[record.pk for record in objs])
        protected = [
            f"{each._meta.verbose_name}: {each}"
            for each, _used in dependants(records)
            if not isinstance(each, models.Attachment)  # The record's own refusal explains files.
        ]
        counts = {self.opts.verbose_name_plural: len(objs)}
        return [str(record) for record in objs], counts, set(), protected

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_change_permission(request, obj) and not _is_locked(obj)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_delete_permission(request, obj) and not _is_locked(obj)

    def render_change_form(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        try:
            if record := kwargs.get("obj"):
                record.check_not_signed_off()
        except ValidationError as error:
            messages.warning(request, " ".join(error.messages))
        return super().render_change_form(request, *args, **kwargs)


@admin.register(models.SavedReport, models.DataImport)
class FrozenAdmin(RecordAdmin):
    """For the records that only the program makes."""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


@admin.register(models.Attachment)
class AttachmentAdmin(RecordAdmin):
    readonly_fields = ["download"]

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name == "file":
            kwargs["max_length"] = None  # the file is stored under a generated name
        return super().formfield_for_dbfield(db_field, request, **kwargs)

    @admin.display(description=_("file"))
    def download(self, attachment: models.Attachment) -> str:
        address = reverse("attachment-download", args=[attachment.pk])
        return format_html('<a href="{}">{}</a>', address, attachment.name)


admin.site.register(
    [model for model in models.RECORDS if not admin.site.is_registered(model)], RecordAdmin
)
