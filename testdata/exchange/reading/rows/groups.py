"""Columns that divide the rows into groups, although no condition of a batch takes them.

“Curve ID” or “Porosity” may be all that tells two series apart. Ignoring such a column would pool
them into one curve, so the reader asks.
"""

from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import pairwise

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from testdata.exchange.reading.base.cells import is_placeholder, listed, number_in, text_of
from testdata.exchange.reading.base.choices import Choices, Question, one_of
from testdata.exchange.reading.base.results import Column, ParsedTable, Row
from testdata.exchange.reading.columns.mapped import ColumnMap, Filled
from testdata.exchange.reading.kinds.fatigue import CONDITIONS
from testdata.exchange.reading.kinds.loads import LOAD_OF
from testdata.exchange.reading.phrases.headers import mentions
from testdata.exchange.reading.rows.series import PART, alike, is_written_once
from testdata.models.names import name_key

GROUPS = {
    "split": gettext_lazy("They differ: make a series of each group"),
    "pool": gettext_lazy("They are alike: keep the rows together"),
}

_LEAST_ROWS = 4
_SCATTER = 0.1
"""Numbers that lie within this share of one another are measurements of one thing."""
_MAY_VARY = ("machine", "base_cycles", "started_on", "finished_on", "stated_as")
"""What may change within a series without making it two."""
_OF_A_SERIES = (
    "type|steel|alloy|grade|material|curve|series|group|variant|condition|тип|сталь|стали|сплав"
    "|марка|кривая|серия|группа|вариант|Typ|Stahl|Stahltyp|Sorte|Kurve|Gruppe|Variante"
)
_OF_A_FRACTURE = "failure|fracture|crack|origin|разрушения|излома|Bruch"
_OF_A_LEVEL = "level|step|уровень|ступень|рівень|Stufe|Horizont|Niveau"
"""Words by which a header says that its column tells series, fractures or load levels apart."""


def settle_groups(
    rows: list[Row], columns: ColumnMap, choices: Choices, parsed: ParsedTable
) -> None:
    """Splits the series by the columns that the user chose, and asks about the others."""
    undecided = []
    pooled = []
    for each in _candidates(columns):
        column = each.column
        answer = choices.groups.get(column.letter) or choices.groups.get(column.header)
        if answer is None:
            undecided.append(each)
        elif one_of(answer, GROUPS) == "pool":
            pooled.append(each)
        else:
            _split(rows, each)
            parsed.warn(_("The rows were divided into series by column %s.") % column)
    if not undecided:
        return
    groups = alike(rows, CONDITIONS)
    # Columns that make the same groups need only one answer.
    settled = [_division(_labels(each), groups) for each in pooled]
    for each in undecided:
        labels = _labels(each)
        division = _division(labels, groups)
        if division not in settled and _divides(each, labels, division, groups, rows):
            settled.append(division)
            _ask(each.column, labels, parsed)


def _candidates(columns: ColumnMap) -> list[Filled]:
    """The unread columns, and those that describe a batch but would only end up in its notes."""
    found = list(columns.unknown)
    for mapped in columns.mapped:
        field = mapped.match.field
        may_vary = field.key in _MAY_VARY or field.key.endswith(("notes", "source"))
        if field.borrowed and field.key not in CONDITIONS and not may_vary:
            found.append(mapped)
    return [each for each in found if each.distinct and not each.column.is_joined]


def _labels(column: Filled) -> list[str]:
    """Each row's group, in the first spelling. An empty cell is a group too, or as above."""
    spellings: dict[str, str] = {}
    label_of = {}
    for cell in column.distinct:
        if not is_placeholder(cell):
            text = text_of(cell)[:60]
            label_of[cell] = spellings.setdefault(name_key(text), text)
    labels = [label_of.get(cell, "") for cell in column.cells]
    if len(spellings) > 1 and is_written_once([label or None for label in labels]):
        for index in range(1, len(labels)):
            labels[index] = labels[index] or labels[index - 1]
    return labels


def _division(values: Sequence[Hashable], groups: list[list[int]]) -> list[int]:
    """For each row, the first row that is in the same group and has the same value."""
    division = [0] * len(values)
    for indexes in groups:
        first: dict[Hashable, int] = {}
        for index in indexes:
            division[index] = first.setdefault(values[index], index)
    return division


def _divides(
    column: Filled, labels: list[str], division: list[int], groups: list[list[int]], rows: list[Row]
) -> bool:
    """Whether the column cuts like rows into groups, as opposed to describing single rows."""

    def only_repeats(*keys: str) -> bool:
        own = [tuple(map(row.get, keys)) for row in rows]
        return _division(own, groups) == division

    header = column.column.header
    sizes = Counter(division)
    if len(sizes) == len(groups) or only_repeats("outcome"):
        return False
    if mentions(header, _OF_A_SERIES) and not mentions(header, _OF_A_FRACTURE):
        return True  # Ten steels with one test each are no curve either.
    in_company = [index for index, first in enumerate(division) if sizes[first] > 1]
    if len(rows) < _LEAST_ROWS or len(in_company) < len(rows) / 2:
        return False
    if not any(labels[index] for index in in_company) or only_repeats("cycles"):
        return False
    numbers = [number_in(cell) for cell in column.distinct if not is_placeholder(cell)]
    if None in numbers:
        return not (mentions(header, _OF_A_LEVEL) and only_repeats(*LOAD_OF))
    # Rounded measurements repeat by chance, and the more often the more rows there are.
    least_size = 3 if "depth_mm" in rows[0] else 2
    if len(sizes) > len(rows) / least_size or _is_scatter(column, numbers):
        return False
    return not only_repeats(*LOAD_OF, "depth_mm")


def _is_scatter(column: Filled, numbers: list[float | None]) -> bool:
    """Whether the numbers lie close together, without being labels such as 101, 102 and 103."""
    values = [number for number in numbers if number is not None]
    if len(values) < 2 or max(values) - min(values) > _SCATTER * max(map(abs, values)):
        return False
    if column.column.field and not column.column.is_note:
        return True  # It is known to hold a quantity.
    cells = [cell for cell in column.cells if cell != ""]
    changes = sum(cell != above for above, cell in pairwise(cells))
    comes_in_runs = changes == len(column.distinct) - 1
    return not (comes_in_runs and all(value.is_integer() for value in values))


def _split(rows: list[Row], column: Filled) -> None:
    header = column.column.header[:30] or column.column.letter
    for row, label in zip(rows, _labels(column), strict=True):
        # A name such as “K1” speaks for itself, but “2”, “x” or nothing needs its header.
        if len(label) < 2 or number_in(label) is not None:
            label = f"{header} {label or '—'}"
        row[PART] = f"{row[PART]}, {label}" if PART in row else label


def _ask(column: Column, labels: list[str], parsed: ParsedTable) -> None:
    text = _(
        "Column %(column)s divides the rows into groups: %(groups)s. Unless they become separate "
        "series, they are evaluated as one. Do the groups differ?"
    )
    names = listed((f"“{label}”" for label in dict.fromkeys(labels)), 5)
    # The header finds the column again in a later file, unless it could be mistaken for another.
    taken = [name for each in parsed.columns for name in (each.header, each.letter)]
    key = column.letter
    if column.header and taken.count(column.header) == 1:
        key = column.header
    answers = {each: str(label) for each, label in GROUPS.items()}
    parsed.questions.append(
        Question("groups", text % {"column": column, "groups": names}, answers, key)
    )
