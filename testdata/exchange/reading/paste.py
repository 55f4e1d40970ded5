"""The paste boxes of the forms and the calculators."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from django.utils.translation import gettext as _

from testdata.engineering.checks import InputError
from testdata.engineering.profile import Profile
from testdata.exchange.reading.base.cells import listed
from testdata.exchange.reading.base.results import ParsedTable, Row
from testdata.exchange.reading.kinds.depth import DEPTH_COLUMNS
from testdata.exchange.reading.kinds.fields import Kind
from testdata.exchange.reading.kinds.residual import POINT, PROFILE
from testdata.exchange.reading.phrases.states import STATE_KEYS
from testdata.exchange.reading.table import read_table
from testdata.models import DepthProfile
from testdata.models.depth_profile import checked_points

_MAX_MESSAGES = 5


@dataclass(frozen=True)
class Pasted:
    """What was pasted for one measurement of a surface."""

    stresses: dict[str, Profile]
    """By their component. A table that names none has "" for it."""
    others: list[tuple[str, str, dict[str, list[float]]]]
    """The kind, the component and the lists of each depth profile beside them."""
    said: Row
    """What the table says of the specimen and its state."""
    warnings: list[str]


def read_profile(text: str) -> tuple[Profile, list[str]]:
    """The axial stress, or the only one, and the warnings."""
    pasted = read_surface(text)
    [component, *_unused] = sorted(pasted.stresses)
    warnings = list(pasted.warnings)
    if len(pasted.stresses) > 1 or pasted.others:
        warnings.append(_("Only the table's axial stress is used here."))
    return pasted.stresses[component], warnings


def read_surface(text: str) -> Pasted:
    """An instrument's table for one specimen in one state, with a stress in at least one direction.

    Bare columns are depth in mm, stress and uncertainty in MPa.
    """
    parsed = read_table(text, "profile")
    require_ready(parsed, "profile", PROFILE, POINT[:2])
    _require_one_surface(parsed.rows)
    stresses = {}
    for component, rows in _by_component(parsed.rows, "stress_mpa").items():
        stresses[component] = Profile.checked(**points_of(rows, {key: key for key in POINT}))
    if not stresses:
        message = _("The table holds no residual stress. Add it as hardness or a depth profile.")
        raise InputError("profile", message)
    others = []
    for kind, columns in DEPTH_COLUMNS.items():
        for component, rows in _by_component(parsed.rows, columns.value.key).items():
            points = checked_points(points_of(rows, columns.keys), DepthProfile.SCALES[kind])
            others.append((kind, component, points))
    said = {key: parsed.rows[0][key] for key in ("specimen", *STATE_KEYS) if key in parsed.rows[0]}
    return Pasted(stresses, others, said, parsed.warnings)


def read_depth_profile(text: str, kind: str) -> tuple[dict[str, list[float]], list[str]]:
    """The lists that a depth profile of this kind stores, and the warnings."""
    table = _depth_table(kind)
    parsed = read_table(text, table)
    require_ready(parsed, "profile", table, table.bare[:2])
    points = points_of(parsed.rows, DEPTH_COLUMNS[kind].keys)
    return checked_points(points, DepthProfile.SCALES[kind]), parsed.warnings


def depth_profile_text(kind: str, points: Mapping[str, Sequence[float]]) -> str:
    """A paste that reads back as exactly these points."""
    keys = DEPTH_COLUMNS[kind].keys
    columns = {key: points[name] for name, key in keys.items() if name in points}
    return as_text(_depth_table(kind), columns)


def points_of(rows: Collection[Row], keys: Mapping[str, str]) -> dict[str, Any]:
    """For each name, the values of the column with its key. One that no row has is left out."""
    lists = {name: [row[key] for row in rows if key in row] for name, key in keys.items()}
    return {name: values for name, values in lists.items() if values}


@cache
def _depth_table(kind: str) -> Kind:
    columns = DEPTH_COLUMNS[kind]
    fields = (PROFILE.by_key["depth_mm"], columns.value, columns.uncertainty)
    keys = tuple(field.key for field in fields)
    return Kind(fields, required=(keys[:1], keys[1:2]), bare=keys)


def _require_one_surface(rows: list[Row]) -> None:
    for key in ("series", "specimen", *STATE_KEYS):
        names = dict.fromkeys(row[key] for row in rows if key in row)
        if len(names) > 1:
            message = _("The table holds several series: %(names)s. Paste one.")
            raise InputError("profile", message % {"names": listed(names)})


def _by_component(rows: list[Row], key: str) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        if key in row:
            groups[str(row.get("stress_component", ""))].append(row)
    return groups


def require_ready(parsed: ParsedTable, field: str, kind: Kind, keys: Iterable[str]) -> None:
    """A paste box cannot ask questions, so the error says how to write an unambiguous table."""
    if parsed.ready:
        return
    messages = [str(problem) for problem in parsed.problems[:_MAX_MESSAGES]]
    messages += [question.text for question in parsed.questions]
    if any(question.choice in ("groups", "blanks") for question in parsed.questions):
        messages.append(_("Paste one series, without that column."))
    elif parsed.questions:
        headers = "; ".join(kind.by_key[key].header for key in keys)
        messages.append(_("Write four decimals after a point, under the headers “%s”.") % headers)
    raise InputError(field, " ".join(messages))


def as_text(kind: Kind, columns: Mapping[str, Sequence[float]]) -> str:
    """The columns as a paste that reads back as exactly these numbers."""

    def cell(value: float) -> str:
        return re.sub(r"\.\d{3}$", r"\g<0>0", repr(float(value)).removesuffix(".0"))  # not 1.125

    rows = [[kind.by_key[key].header for key in columns]]
    rows += [list(map(cell, row)) for row in zip(*columns.values(), strict=True)]
    return "\n".join(map("\t".join, rows))
