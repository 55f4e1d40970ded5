"""Saving an import's choices under a name, and starting another import from them.

A choice about a column is kept with that column's header. It applies only where the next file has
the same header, so a saved unit never overrides one that a new header names.
"""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from testdata.exchange import imports
from testdata.models import DataImport, ImportRecipe, access
from testdata.models.writing import write_transaction

_BY_FIELD = ("units", "measures", "signs", "decimal_marks")
_OF_ONE_FILE = ("skip_rows", "unlikely", "batch", "name", "again", "extend", "label", "scalars")


def save(name: str, run: DataImport) -> None:
    """It replaces the recipe of that name."""
    access.require("add", DataImport)
    saved = {
        part: {key: value for key, value in made.items() if key not in _OF_ONE_FILE}
        for part, made in run.choices.items()
    }
    table, columns = saved.setdefault("reading", {}), imports.read(run).columns
    headers = {each.letter: each.header or each.letter for each in columns}
    table["columns"] = {headers.get(at, at): key for at, key in table.get("columns", {}).items()}
    saved["headers"] = {each.field: each.header for each in columns if each.field}
    with write_transaction():
        recipe = ImportRecipe.objects.filter(name=name).first() or ImportRecipe(name=name)
        recipe.kind, recipe.choices = run.kind, saved
        recipe.full_clean()
        recipe.save()


def apply(recipe: ImportRecipe, run: DataImport) -> None:
    """What is already decided for `run` takes precedence."""
    if recipe.kind != run.kind:
        message = _("The choices “%s” are for another kind of table.")
        raise ValidationError(message % recipe)
    own, saved = run.choices, dict(recipe.choices["reading"])
    by_column = {name: saved.pop(name, {}) for name in ("columns", *_BY_FIELD)}
    run.choices = _merged(recipe.choices | {"reading": saved}, own)
    parsed = imports.read(run)
    if saved.get("sheet") and saved["sheet"] not in parsed.sheets:
        del saved["sheet"]
        run.choices = _merged(recipe.choices | {"reading": saved}, own)
        parsed = imports.read(run)
    letters = {each.header or each.letter: each.letter for each in parsed.columns}
    saved["columns"] = {
        letters[at]: key for at, key in by_column["columns"].items() if at in letters
    }
    alike = {key for key, header in recipe.choices["headers"].items() if header in letters}
    for name in _BY_FIELD:
        saved[name] = {key: value for key, value in by_column[name].items() if key in alike}
    run.choices = _merged(recipe.choices | {"reading": saved}, own)


def _merged(saved: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    return {part: saved.get(part, {}) | own.get(part, {}) for part in ("reading", "destination")}
