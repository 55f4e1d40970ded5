"""Pages that change a record. The models hold the rules; these pages only report them."""

from collections import Counter
from typing import Any, ClassVar

from django import forms
from django.contrib import messages
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import OperationalError
from django.db.models import ProtectedError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_htmx.http import trigger_client_event

from testdata.engineering.checks import InputError
from testdata.models import Record, history, parts
from testdata.models.specs import heading
from testdata.models.writing import write_transaction
from testdata.pages.generic.base import Page, RecordPage
from testdata.pages.generic.forms import Form, Sectioned
from testdata.web.display import listed_counts, shown
from testdata.web.faults import fault_of
from testdata.web.inputs import RecordField, option_label
from testdata.web.returning import is_own_address, redirect_to


class FormPage(Page):
    """Acts on a valid form in one transaction. On an error it shows the form as it was typed."""

    template_name = "generic/form.html"
    form_class: Any = Form
    title: Any = ""
    explanation: Any = ""
    button: Any = gettext_lazy("Save")
    dangerous: ClassVar[bool] = False

    def get_form(self, **kwargs: Any) -> Any:
        if self.request.method == "POST":
            return self.form_class(self.request.POST, self.request.FILES, **kwargs)
        return self.form_class(**kwargs)

    def is_possible(self) -> bool:
        """Whether to offer the form at all. The models still check whatever is sent."""
        return True

    def changed_record(self, form: Any) -> Record | None:
        """Its slow results are computed before the write lock is taken."""
        return getattr(form, "instance", None)

    def perform(self, form: Any) -> HttpResponse:
        raise NotImplementedError

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if "form" not in kwargs:
            kwargs["form"] = self.get_form()
        return super().get_context_data(**kwargs)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        form = self.get_form()
        if form.is_valid():
            try:
                with write_transaction(self.changed_record(form)):
                    return self.perform(form)
            except (InputError, ValidationError) as error:
                form.refuse(error)
            except (OperationalError, OSError) as error:
                fault = fault_of(error)
                if fault is None or fault.code == "database_unavailable":
                    raise  # Showing the form again would need the database.
                form.refuse(ValidationError(fault.message))
                response = self.refused(form)
                response.status_code = fault.status
                return response
        return self.refused(form)

    def refused(self, form: Sectioned, **context: Any) -> HttpResponse:
        return self.render_to_response(self.get_context_data(form=form, **context))

    def done(self, message: str, target: Any) -> HttpResponse:
        """Go on to the page that `next` in the URL names, or else to `target`."""
        messages.success(self.request, message)
        wanted = self.request.GET.get("next", "")
        return redirect_to(wanted) if is_own_address(wanted) else redirect(target)


class RecordAdd(FormPage):
    """Adds a record, with initial values from the URL. Under htmx it opens as a dialog."""

    action = "add"

    @property
    def title(self) -> str:
        return _("Add a %s") % self.model._meta.verbose_name

    @property
    def in_dialog(self) -> bool:
        return "HX-Request" in self.request.headers

    def get_template_names(self) -> list[str]:
        return ["generic/dialog.html"] if self.in_dialog else super().get_template_names()

    def get_initial(self) -> dict[str, Any]:
        return dict(self.request.GET.dict())

    def get_form(self, **kwargs: Any) -> Any:
        ids = f"new_{self.model._meta.model_name}_%s" if self.in_dialog else "id_%s"
        return super().get_form(initial=self.get_initial(), auto_id=ids, **kwargs)

    def perform(self, form: Any) -> HttpResponse:
        record = form.save()
        if self.in_dialog:
            option = {"id": record.pk, "label": option_label(record)}
            return trigger_client_event(HttpResponse(status=204), "recordAdded", option)
        return self.done(_("Saved %s.") % record, record)


class RecordFormPage(FormPage, RecordPage):
    action = "change"

    def is_possible(self) -> bool:
        return not self.locked_by or self.action == "sign_off"


class RecordEdit(RecordFormPage):
    @property
    def title(self) -> str:
        return _("Edit %s") % self.record

    def get_form(self, **kwargs: Any) -> Any:
        """The form gets a copy of the record, because validating a form changes its instance."""
        instance = get_object_or_404(self.model, pk=self.kwargs["pk"])
        return super().get_form(instance=instance, **kwargs)

    def perform(self, form: Any) -> HttpResponse:
        record = form.save()
        return self.done(_("Saved %s.") % record, record)

    def refused(self, form: Any, **context: Any) -> HttpResponse:
        """After a conflict, show both states and let the next save go through."""
        if not form.has_error(NON_FIELD_ERRORS, "conflict"):
            return super().refused(form, **context)
        stored = self.record
        form.data = form.data.copy()
        form.data["version"] = stored.version
        content = filter(history.is_content, stored._meta.fields)
        differences = [
            (heading(field), shown(field, theirs), shown(field, yours))
            for field, theirs, yours in history.differences(content, stored, form.instance)
        ]
        last = stored.history.latest("history_id")
        return super().refused(form, conflict=last, differences=differences, **context)


class RecordAction(RecordFormPage):
    """Acts on the record as the user saw it: if it has changed since, that is a conflict."""

    method: ClassVar[str]
    """The record's method that takes the form's values."""
    message = gettext_lazy("Saved %s.")

    def get_form(self, **kwargs: Any) -> Any:
        form = super().get_form(**kwargs)
        form.fields["version"] = forms.IntegerField(
            widget=forms.HiddenInput, initial=self.record.version
        )
        return form

    def changed_record(self, form: Any) -> Record:
        return self.record

    def perform(self, form: Any) -> HttpResponse:
        self.record.version = form.cleaned_data.pop("version")
        return self.done(self.act(**form.cleaned_data), self.target)

    def act(self, **values: Any) -> str:
        """Perform the action, and return the message for the user."""
        getattr(self.record, self.method)(**values)
        return self.message % self.record

    @cached_property
    def target(self) -> Any:
        return self.record


class RecordMerge(RecordAction):
    action = "delete"
    method = "merge"
    button = gettext_lazy("Merge")

    def get_form(self, **kwargs: Any) -> Any:
        form = super().get_form(**kwargs)
        form.fields["duplicate"] = RecordField(self.model.objects.all(), label=_("Duplicate"))
        return form


class RecordDelete(RecordAction):
    """Deletes a record with its parts, if they are still those that the page listed."""

    action = "delete"
    button = gettext_lazy("Delete")
    explanation = gettext_lazy("The record stays in the history, from where it can be restored.")
    dangerous = True

    @property
    def title(self) -> str:
        return _("Delete %s") % self.record

    def get_form(self, **kwargs: Any) -> Any:
        form = super().get_form(**kwargs)
        form.fields["seen_parts"] = forms.CharField(
            widget=forms.HiddenInput, required=False, initial=parts.fingerprint(self.record)
        )
        return form

    @cached_property
    def obstacles(self) -> list[Record]:
        return parts.obstacles(self.record)

    def facts(self) -> list[tuple[str, str]]:
        facts = []
        if counts := parts.counted(parts.parts_of(self.record)):
            facts.append((_("Deleted with it"), listed_counts(counts)))
        if self.obstacles:
            kinds = dict.fromkeys(str(each._meta.verbose_name_plural) for each in self.obstacles)
            facts.append((_("Move or delete these first"), ", ".join(kinds)))
        return facts

    def is_possible(self) -> bool:
        return super().is_possible() and not self.obstacles

    @cached_property
    def target(self) -> Any:
        return reverse(f"{self.model._meta.model_name}-history", args=[self.kwargs["pk"]])

    def act(self, **values: Any) -> str:
        name = str(self.record)
        if values["seen_parts"] != parts.fingerprint(self.record):
            message = _(
                "Nothing was deleted: its parts have changed since you opened this page. "
                "Check the list, and delete again."
            )
            raise ValidationError(message, code="conflict")
        try:
            parts.delete_with_parts(self.record)
        except ProtectedError as error:
            users = listed_counts(Counter(type(each) for each in error.protected_objects))
            message = _("Other records depend on it (%s). Move or delete them first.") % users
            raise ValidationError(message) from error
        return _("Deleted %s.") % name

    def refused(self, form: Any, **context: Any) -> HttpResponse:
        """The page now lists today's parts, so the next try is about those."""
        form.data = form.data.copy()
        form.data["seen_parts"] = parts.fingerprint(self.record)
        return super().refused(form, **context)
