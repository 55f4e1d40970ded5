"""Saving a page's filters, columns and order under a name."""

from typing import Any
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404
from django.urls import NoReverseMatch, reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.models import SavedView
from testdata.models.keys import parse_key
from testdata.pages.generic.forms import Form, field_of
from testdata.pages.site.account import OwnPage
from testdata.web.filter_bar import lasting


def views_menu(request: HttpRequest) -> dict[str, Any]:
    """What partials/saved_views.html shows on the requested page."""
    match = request.resolver_match
    if match is None or match.kwargs:  # A page about one record has no views.
        return {}
    query = urlencode(lasting(request.GET))
    views = list(SavedView.seen_by(request.user, match.view_name))
    given = urlencode({"route": match.view_name, "query": query})
    save_url = f"{reverse('saved-views')}?{given}" if request.user.is_authenticated else ""
    return {
        "views": views,
        "current": next((view for view in views if view.query == query), None),
        "save_url": save_url,
    }


class ViewForm(Form):
    name = field_of(SavedView, "name")
    shared = field_of(SavedView, "shared", help_text=_("A view that is shared stays so."))


class SavedViews(OwnPage):
    """Saves the view that `route` and `query` in the URL describe, or removes one of that page."""

    model = SavedView
    template_name = "site/saved_views.html"
    form_class = ViewForm
    title = _("Save this view")
    explanation = _("A view keeps the filters, columns and order. It always shows today's records.")

    @cached_property
    def draft(self) -> SavedView:
        given = self.request.GET
        query = urlencode(lasting(QueryDict(given.get("query", ""))))
        draft = SavedView(owner=self.user, route=given.get("route", "batch-list"), query=query)
        try:
            draft.get_absolute_url()
        except NoReverseMatch:
            raise Http404(gettext("Open a list, and save the view from there.")) from None
        return draft

    def views(self) -> Any:
        return SavedView.seen_by(self.user, self.draft.route).select_related("owner")

    def get_form(self, **kwargs: Any) -> ViewForm:
        same = self.views().filter(owner=self.user, query=self.draft.query).first()
        if same:
            kwargs["initial"] = {"name": same.name}
        form = super().get_form(**kwargs)
        if not self.may("share"):
            del form.fields["shared"]
        return form

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(back=self.draft.get_absolute_url(), **kwargs)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "withdraw" in request.POST:
            view = get_object_or_404(self.views(), pk=parse_key(request.POST["withdraw"]))
            view.shared = False
            view.save()
            return self.done(gettext("Only you see %s now.") % view, request.get_full_path())
        if "remove" not in request.POST:
            return super().post(request, *args, **kwargs)
        view = get_object_or_404(self.views(), pk=parse_key(request.POST["remove"]))
        view.delete()
        return self.done(gettext("Removed the view %s.") % view, request.get_full_path())

    def perform(self, form: ViewForm) -> HttpResponse:
        name = form.cleaned_data["name"]
        view = self.views().filter(owner=self.user, name=name).first() or self.draft
        view.name, view.query = name, self.draft.query
        # Colleagues may rely on a shared view, so only its own button makes it private again.
        view.shared = view.shared or form.cleaned_data.get("shared", False)
        view.save()
        if view.shared:
            return self.done(gettext("Saved %s. The whole lab sees it.") % view, view)
        return self.done(gettext("Saved %s.") % view, view)
