"""Saving an import's choices under a name, and starting another import from them.

A choice about a column is kept with that column's header. It applies only where the next file has
the same header, so a saved unit never overrides one that a new header names.
"""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from testdata.exchange import imports
from testdata.exchange.reading.base.choices import ALL_SHEETS
from testdata.exchange.reading.kinds.workbook import WORKBOOK
from testdata.models import DataImport, ImportRecipe, access
from testdata.models.writing import write_transaction

NAME_TAKEN = "recipe_name_taken"
_PARTS = ("reading", "destination")
_BY_FIELD = ("units", "measures", "signs", "decimal_marks")
_OF_ONE_FILE = ("skip_rows", "unlikely", "batch", "name", "again", "extend", "label", "scalars")


def save(name: str, run: DataImport, replace: bool = False) -> None:
    """It replaces the user's own recipe of that name, but a colleague's only with `replace`."""
    access.require("add", DataImport)
    saved = {
        part: {
            key: value
            for key, value in run.choices.get(part, {}).items()
            if key not in _OF_ONE_FILE
        }
        for part in _PARTS
    }
    columns = imports.read(run).columns
    headers = {each.letter: each.header or each.letter for each in columns}
    chosen = saved["reading"].get("columns", {})
    saved["reading"]["columns"] = {headers.get(at, at): key for at, key in chosen.items()}
    saved["headers"] = {each.field: each.header for each in columns if each.field}
    with write_transaction():
        if not replace:
            check_name(name)
        recipe = ImportRecipe.objects.filter(name=name).first() or ImportRecipe(name=name)
        recipe.kind = run.kind
        recipe.choices = saved
        recipe.saved_by = access.acting_user()
        recipe.full_clean()
        recipe.save()


def check_name(name: str) -> None:
    """Refuse a name under which somebody else has saved choices."""
    recipe = ImportRecipe.objects.filter(name=name).first()
    if recipe and not recipe.is_own:
        message = _(
            "The choices “%(name)s” were saved by %(user)s. Choose another name, or confirm that "
            "you mean to replace them."
        )
        names = {"name": name, "user": recipe.saved_by or _("somebody else")}
        raise ValidationError(message % names, code=NAME_TAKEN)


def apply(recipe: ImportRecipe, run: DataImport) -> None:
    """What is already decided for `run` takes precedence."""
    if run.kind == WORKBOOK:
        return  # It needs no choices, whatever kind of table it was uploaded as.
    if recipe.kind != run.kind:
        message = _("The choices “%s” are for another kind of table.")
        raise ValidationError(message % recipe)
    own = run.choices
    saved = dict(recipe.choices["reading"])
    by_column = {name: saved.pop(name, {}) for name in ("columns", *_BY_FIELD)}
    run.choices = _merged(recipe.choices | {"reading": saved}, own)
    parsed = imports.read(run)
    if saved.get("sheet") and saved["sheet"] not in (*parsed.sheets, ALL_SHEETS):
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
    return {part: saved.get(part, {}) | own.get(part, {}) for part in _PARTS}
