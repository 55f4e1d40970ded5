"""What an empty cell means in a column of conditions that other rows of its series fill.

It may stand for the value above it, or for the ordinary condition, such as room temperature. The
first pools the row with its neighbours and the second parts it from them, so the reader asks unless
the table shows which is meant.
"""

from itertools import pairwise

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from testdata.engineering.hardening.scope import at_room_temperature
from testdata.exchange.reading.base.cells import listed, text_of
from testdata.exchange.reading.base.choices import Choices, Question, one_of
from testdata.exchange.reading.base.results import ParsedTable, Row
from testdata.exchange.reading.kinds.fatigue import CONDITIONS
from testdata.exchange.reading.kinds.fields import Kind
from testdata.exchange.reading.phrases.titles import CYCLE
from testdata.exchange.reading.rows.series import alike, fill_down, is_written_once

BLANKS = {
    "apart": gettext_lazy("It is not stated: keep these rows apart"),
    "fill": gettext_lazy("They are like the nearest filled row above, or else below"),
}

_NEVER_NONE = ("material", "lot", "loading", "stress_ratio", "control")
"""Every test has these, so an empty cell cannot mean that there is none."""
_USUALLY_NONE = ("treatment", "with_nut")
"""Tables mark the rows that have these, and leave the others empty."""


def settle_blanks(
    rows: list[Row], numbers: list[int], kind: Kind, choices: Choices, parsed: ParsedTable
) -> None:
    stated = set().union(*rows)
    keys = [key for key in CONDITIONS if key in stated and key in kind.by_key]
    faulty = {problem.row for problem in parsed.problems}
    for place, key in enumerate(keys):
        if all(key in row for row in rows):
            continue
        name = parsed.column_of(key) or f"“{kind.by_key[key].label}”"
        series = [[rows[index] for index in indexes] for indexes in alike(rows, ())]
        answer = choices.blanks.get(key)
        if answer:
            if one_of(answer, BLANKS) == "fill":
                _fill(series, key)
                parsed.warn(_("Empty cells of column %s were filled from other rows.") % name)
            continue
        if _means_as_above(series, key):
            for own in series:
                fill_down(own, key)
            parsed.warn(_("Empty cells of column %s were read as the value above them.") % name)
            continue
        # Rows that an earlier condition sets apart need not have this one: a smooth specimen has
        # no notch radius.
        doubtful = [
            index
            for indexes in alike(rows, keys[:place])
            for index in _doubtful(indexes, rows, key)
            if numbers[index] not in faulty
        ]
        if doubtful:
            text = _(
                "Column %(column)s states “%(value)s” for some rows of a series, but nothing for "
                "these: %(rows)s. What holds for them?"
            )
            text %= {
                "column": name,
                "value": _text(next(row[key] for row in rows if key in row)),
                "rows": listed(sorted(numbers[index] for index in doubtful)),
            }
            answers = {each: str(label) for each, label in BLANKS.items()}
            parsed.questions.append(Question("blanks", text, answers, key))


def _means_as_above(series: list[list[Row]], key: str) -> bool:
    """Whether the table writes this condition once, at the head of the rows that share it."""
    columns = [[row.get(key) for row in rows] for rows in series]
    gapped = [values for values in columns if None in values and set(values) != {None}]
    if not gapped or not all(map(is_written_once, gapped)):
        return False
    if key in _NEVER_NONE:
        return True
    heads = [
        value
        for values in gapped
        for value, below in pairwise(values)
        if value is not None and below is None
    ]
    if key in _USUALLY_NONE:
        return len(heads) > 1 and all(set(values[1:]) == {None} for values in gapped)
    return len(heads) > 1  # A single value at the top may as well be that of one test.


def _doubtful(indexes: list[int], rows: list[Row], key: str) -> list[int]:
    """Those of a group of like rows for which an empty cell leaves something open."""
    values = [rows[index].get(key) for index in indexes]
    stated = {value for value in values if value is not None}
    if not stated:
        return []
    if key in _USUALLY_NONE and not is_written_once(values):
        return []
    if key == "temperature_c" and all(at_room_temperature(float(each)) for each in stated):
        return []  # Either way, the rows are one batch at room temperature.
    alternatives = CYCLE if key in CYCLE else {key}
    return [index for index in indexes if alternatives.isdisjoint(rows[index])]


def _fill(series: list[list[Row]], key: str) -> None:
    for rows in series:
        fill_down(rows, key)
        fill_down(rows[::-1], key)


def _text(value: object) -> str:
    return text_of(value) if isinstance(value, float) else str(value)[:80]
