"""What each user last saw in an import's preview, so that a commit stores that and nothing else.

The file and the choices of a draft are fixed by its version. But an extra field may be renamed, or
a lot added, before the user presses Import. The outline of a preview is kept in a file, because a
preview must not wait for the database while another import is being stored.
"""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from testdata.exchange.reading.base.cells import listed
from testdata.exchange.storing.plan import Plan
from testdata.models import DataImport, Source, access
from testdata.models.source import OWN_CODE


def remember(run: DataImport, outline: dict[str, Any]) -> None:
    path = _path(run)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(outline))


def forget(run: DataImport) -> None:
    for path in _path(run).parent.glob(f"{_prefix(run)}-*"):
        with suppress(OSError):
            path.unlink()


def refuse_if_changed(run: DataImport, plan: Plan) -> None:
    """An import that this user has not previewed with these choices has nothing to differ from."""
    try:
        seen = json.loads(_path(run).read_text())
    except (OSError, ValueError):
        return
    now = outline_of(run, plan)
    if seen == now or seen["choices"] != now["choices"]:
        return
    changed = [
        column
        for column in plan.parsed.columns
        if seen["columns"].get(column.letter) != now["columns"][column.letter]
    ]
    if changed:
        message = _(
            "Since the preview a field has changed, so these columns would be read differently: "
            "%s. Check the preview again."
        )
        plan.refuse(message % listed(changed))
    else:
        plan.refuse(
            _(
                "Since the preview the stored records have changed, so the import would add or "
                "use other ones. Check the preview again."
            )
        )


def outline_of(run: DataImport, plan: Plan) -> dict[str, Any]:
    """All that decides what the file's cells become, the same in every language."""
    used = [each for each in plan.used if not (isinstance(each, Source) and each.code == OWN_CODE)]
    return {
        "choices": json.dumps(run.choices, sort_keys=True),
        "columns": {each.letter: [each.field, each.unit] for each in plan.parsed.columns},
        "base_cycles": plan.base_cycles,
        "added": {model._meta.model_name: count for model, count in (+plan.added).items()},
        "used": sorted(f"{each._meta.model_name} {each.pk}" for each in used),
        "changed": [f"{each._meta.model_name} {each.pk}" for each in plan.changed],
    }


def _path(run: DataImport) -> Path:
    user = getattr(access.acting_user(), "pk", None)
    return settings.DATA_DIR / "previews" / f"{_prefix(run)}-{user}"


def _prefix(run: DataImport) -> str:
    """The random name of the uploaded file, which no other import ever has."""
    return Path(run.file.name or "").name
