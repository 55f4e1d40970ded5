"""The list of the choices that were saved for the lab's next files."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from testdata.exchange.imports import KIND_LABELS
from testdata.models import DataImport, ImportRecipe
from testdata.models.keys import parse_key
from testdata.models.writing import write_transaction
from testdata.pages.generic.base import Page


class RecipeList(Page):
    """A POST removes one. That is for whoever saved it, and for the curators."""

    model = DataImport
    action = "add"
    template_name = "imports/recipes.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        rows = [
            (recipe, KIND_LABELS.get(recipe.kind, recipe.kind), _headers(recipe))
            for recipe in ImportRecipe.objects.select_related("saved_by")
        ]
        return super().get_context_data(rows=rows, **kwargs)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        with write_transaction():
            recipe = get_object_or_404(ImportRecipe, pk=parse_key(request.POST.get("remove")))
            if not recipe.may_delete:
                raise PermissionDenied(
                    _("Only their author or a curator can remove these choices.")
                )
            recipe.delete()
        messages.success(request, _("Deleted %s.") % recipe)
        return redirect("importrecipe-list")


def _headers(recipe: ImportRecipe) -> list[str]:
    """Those of the file that it was made for."""
    return list(filter(None, recipe.choices.get("headers", {}).values()))
