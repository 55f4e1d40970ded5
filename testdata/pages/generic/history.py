"""Who changed what, and restoring it."""

from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.models import RECORDS, history, parts, timeline
from testdata.models.keys import parse_key
from testdata.models.reasons import in_readers_language
from testdata.models.specs import heading
from testdata.pages.generic.base import Page, RecordPage, model_named
from testdata.web.display import listed_counts, shown

PER_PAGE = 30


@dataclass
class Entry:
    """One row of a history, ready for a page. It may stand for `count` like ones."""

    row: Any
    count: int = 1

    @property
    def meta(self) -> Any:
        return self.row.instance_type._meta

    @property
    def kind(self) -> str:
        return self.meta.verbose_name if self.count == 1 else self.meta.verbose_name_plural

    @cached_property
    def name(self) -> str:
        return history.name_in(self.row)

    @property
    def verb(self) -> str:
        return history.event(self.row)

    @property
    def reason(self) -> str:
        return in_readers_language(self.row.history_change_reason, self.meta.model_name)

    @property
    def url(self) -> str:
        return reverse(f"{self.meta.model_name}-history", args=[self.row.id])

    @property
    def changes(self) -> list[tuple[Any, str, str]]:
        """A stored file's generated name would tell a reader nothing, so it is left out."""
        return [
            (heading(field), shown(field, before), shown(field, after))
            for field, before, after in history.changes(self.row)
            if field.name != "file"
        ]

    @cached_property
    def deleted_with(self) -> str:
        """For a deletion, the parts that went with the record."""
        return listed_counts(parts.counted(parts.deleted_parts(self.row)))


def _page(request: HttpRequest, entries: parts.ByKind, grouped: bool = False) -> dict[str, Any]:
    page = Paginator(timeline.merged(entries, grouped), PER_PAGE).get_page(request.GET.get("page"))
    return {"page": page, "entries": [Entry(*line) for line in timeline.load(list(page))]}


class RecordHistory(RecordPage):
    """The history of a record and its parts, even of a deleted one. A POST restores one version."""

    template_name = "generic/history.html"

    @cached_property
    def record(self) -> Any:
        return self.model.objects.filter(pk=self.kwargs["pk"]).first()

    @cached_property
    def rows(self) -> Any:
        return history.entries(self.model, id=self.kwargs["pk"])

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        last = self.rows.first()
        if last is None:
            raise Http404(_("There is no such record."))
        context: dict[str, Any]
        if self.record:
            context = {"can_restore": self.can_change()}
        else:
            context = {"can_restore": self.may("delete"), "earlier": _deleted_earlier(last)}
        return super().get_context_data(last=Entry(last), **context, **self._listing())

    def _listing(self) -> dict[str, Any]:
        """All the entries or, with `kind` and `with` in the URL, those of one grouped line."""
        entries = timeline.around(self.model, self.kwargs["pk"])
        entry = parse_key(self.request.GET.get("with"))
        if entry is None:
            return _page(self.request, entries, grouped=True)
        kind = model_named(self.request.GET.get("kind", ""))
        of_kind = entries.get(kind, kind.history.none())
        row = get_object_or_404(of_kind, history_id=entry)
        alike = of_kind.filter(history_date=row.history_date, history_type=row.history_type)
        return _page(self.request, {kind: alike}) | {"is_one_group": True}

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        row = get_object_or_404(self.rows, history_id=parse_key(request.POST.get("entry")) or 0)
        # No stored record has version 0, so one that is undeleted meanwhile is a conflict.
        version = parse_key(request.POST.get("version")) or 0
        try:
            record = history.restore(row, version, earlier_parts="earlier_parts" in request.POST)
        except ValidationError as error:
            messages.error(request, " ".join(error.messages))
            return redirect(request.path)
        messages.success(request, _("Restored %s.") % record)
        return redirect(record)


def _deleted_earlier(deletion: Any) -> str:
    """The parts that had been deleted by themselves before the record was."""
    every = parts.counted(parts.deleted_parts(deletion, earlier_too=True))
    with_it = parts.counted(parts.deleted_parts(deletion))
    return listed_counts({kind: count - with_it.get(kind, 0) for kind, count in every.items()})


class History(Page):
    """The latest changes to any record, all those to one kind, or what is still deleted."""

    template_name = "generic/recent_history.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        chosen = self.request.GET.get("kind")
        deleted = "deleted" in self.request.GET
        if chosen:
            model = model_named(chosen)
            entries = parts.deletions(model) if deleted else model.history.all()
            listing = _page(self.request, {model: entries})
        elif deleted:
            listing = _page(self.request, timeline.deleted_wholes())
        else:
            rows = history.latest_changes(RECORDS, PER_PAGE)
            listing = {"entries": [Entry(row) for row in rows]}
        kinds = [(model._meta.model_name, model._meta.verbose_name_plural) for model in RECORDS]
        return super().get_context_data(kinds=kinds, chosen=chosen, deleted=deleted, **listing)
