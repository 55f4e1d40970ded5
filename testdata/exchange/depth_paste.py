"""The paste box of a depth profile."""

from collections.abc import Mapping, Sequence
from functools import cache

from testdata.exchange.reading.kinds.depth import DEPTH_COLUMNS
from testdata.exchange.reading.kinds.fields import Kind
from testdata.exchange.reading.kinds.residual import PROFILE
from testdata.exchange.reading.paste import as_text, require_ready
from testdata.exchange.reading.table import read_table
from testdata.models import DepthProfile
from testdata.models.depth_profile import checked_points

NAMES = ("depth_mm", "value", "uncertainty")
"""What a depth profile calls its lists, in the order of bare columns."""


def read_depth_profile(text: str, kind: str) -> tuple[dict[str, list[float]], list[str]]:
    """The lists that a depth profile of this kind stores, and the warnings."""
    table = _table(kind)
    parsed = read_table(text, table)
    require_ready(parsed, "profile", table, table.bare[:2])
    points = {}
    for name, key in zip(NAMES, table.bare, strict=True):
        if column := [row[key] for row in parsed.rows if key in row]:
            points[name] = column
    return checked_points(points, DepthProfile.SCALES[kind]), parsed.warnings


def depth_profile_text(kind: str, points: Mapping[str, Sequence[float]]) -> str:
    """A paste that reads back as exactly these points."""
    table = _table(kind)
    keyed = zip(NAMES, table.bare, strict=True)
    return as_text(table, {key: points[name] for name, key in keyed if name in points})


@cache
def _table(kind: str) -> Kind:
    columns = DEPTH_COLUMNS[kind]
    fields = (PROFILE.by_key["depth_mm"], columns.value, columns.uncertainty)
    keys = tuple(field.key for field in fields)
    return Kind(fields, required=(keys[:1], keys[1:2]), bare=keys)
