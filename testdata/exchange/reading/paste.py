"""The paste boxes of the calculators."""

import re
from collections.abc import Iterable, Mapping, Sequence

from django.utils.translation import gettext as _

from testdata.engineering.checks import InputError
from testdata.engineering.profile import Profile
from testdata.exchange.reading.base.cells import listed
from testdata.exchange.reading.base.results import ParsedTable, Row
from testdata.exchange.reading.kinds.fields import Kind
from testdata.exchange.reading.kinds.residual import PROFILE
from testdata.exchange.reading.table import read_table

_MAX_MESSAGES = 5


def read_profile(text: str) -> tuple[Profile, list[str]]:
    """The profile and the warnings. Bare columns are depth in mm, stress and uncertainty in MPa."""
    parsed = read_table(text, "profile")
    require_ready(parsed, "profile", PROFILE, ["depth_mm", "stress_mpa"])
    rows = parsed.rows
    series = dict.fromkeys(row.get("series") for row in rows)
    if len(series) > 1:
        raise InputError(
            "profile",
            _("The table holds several series: %(names)s. Paste one.") % {"names": listed(series)},
        )
    depth = _values(rows, "depth_mm")
    stress = _values(rows, "stress_mpa")
    profile = Profile.checked(depth, stress, _values(rows, "uncertainty_mpa") or None)
    return profile, parsed.warnings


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


def _values(rows: list[Row], key: str) -> list[float]:
    return [float(row[key]) for row in rows if key in row]
