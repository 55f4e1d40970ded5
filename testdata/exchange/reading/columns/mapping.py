"""Which column holds which field."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import islice

from django.utils.functional import cached_property
from django.utils.translation import gettext as _
from openpyxl.utils import get_column_letter

from testdata.exchange.reading.base.cells import Cell, is_number, listed, text_of
from testdata.exchange.reading.base.choices import Choices, Question, one_of
from testdata.exchange.reading.base.limits import UnreadableError
from testdata.exchange.reading.base.results import Column, ParsedTable
from testdata.exchange.reading.columns.chosen import chosen_match
from testdata.exchange.reading.columns.counts import OUTCOME_COUNTS, find_counts
from testdata.exchange.reading.columns.lookalikes import (
    find_components,
    find_elements,
    settle_meanings,
)
from testdata.exchange.reading.columns.replicates import find_replicates
from testdata.exchange.reading.kinds.fields import Field, Kind
from testdata.exchange.reading.kinds.vocabulary import OUTCOMES
from testdata.exchange.reading.layout.body import Body
from testdata.exchange.reading.layout.header import Layout
from testdata.exchange.reading.phrases import headers
from testdata.exchange.reading.phrases.headers import Match

SAMPLES = 5

_BY_CONTENT = frozenset({"content"})
_SERIES_NAME = re.compile(r"(?!.*\b\d\d?\W*$).*[^\W\d]{3}.*")
"""Columns of lives are series if words head them, and replicates if they are only numbered."""


@dataclass
class Mapped:
    """A column together with its cells and the field that it was matched to."""

    column: Column
    cells: list[Cell]
    match: Match

    @cached_property
    def distinct(self) -> list[Cell]:
        return [cell for cell in dict.fromkeys(self.cells) if cell != ""]

    @property
    def holds_remarks(self) -> bool:
        """Whether it gives outcomes only in passing, and never calls a test a fracture."""
        by_content = self.match.hints == _BY_CONTENT
        return by_content and "fracture" not in map(OUTCOMES.get, self.distinct)


def map_columns(
    body: Body, layout: Layout, kind: Kind, choices: Choices, parsed: ParsedTable
) -> list[Mapped]:
    """The columns to read, in the order of the kind's fields."""
    columns = [_column(i, cells, layout) for i, cells in enumerate(body.columns)]
    parsed.columns = [column for column in columns if column.header or column.samples]
    chosen = _chosen(parsed.columns, kind, choices)
    guesses = dict(enumerate(layout.matches)) or _by_position(columns, kind, parsed)
    for refine in (settle_meanings, find_elements, find_components, find_counts, find_replicates):
        guesses = refine(guesses, layout.headers, body.columns, kind)
    named = {guess.field.key for guess in guesses.values() if guess} | set(chosen.values())
    lives = [letter for letter, key in chosen.items() if key == "cycles"]
    lives_are_series = "series" not in named and all(
        _SERIES_NAME.fullmatch(column.header) for column in columns if column.letter in lives
    )
    matching: dict[str, list[Mapped]] = defaultdict(list)
    for index, (column, cells) in enumerate(zip(columns, body.columns, strict=True)):
        if key := chosen.get(column.letter):
            match = chosen_match(column, key, kind, choices, parsed)
            key = match.field.key
            if key == "cycles" and len(lives) > 1:
                series = (("series", column.header),) if lives_are_series else ()
                match = replace(match, replicate=len(matching[key]) + 1, implies=series)
            matching[key].append(Mapped(column, cells, match))
        elif (guess := guesses.get(index)) and choices.measures.get(guess.field.key) == "maximum":
            match = chosen_match(column, guess.field.key, kind, choices, parsed)
            matching[match.field.key].append(Mapped(column, cells, match))
            continue
        guess = _guess(guesses.get(index), cells, named, kind) if key is None else None
        if guess and (guess.field.key not in chosen.values() or _is_shared(guess)):
            if column.is_joined:
                guess = replace(guess, field=replace(guess.field, borrowed=True))
            matching[guess.field.key].append(Mapped(column, cells, guess))
    mapped_columns = [
        m for key in kind.by_key for m in _columns_to_read(matching.get(key, []), parsed)
    ]
    for mapped in mapped_columns:
        mapped.column.field = mapped.match.field.key
        if mapped.match.hints == _BY_CONTENT:
            text = _("Column %(column)s was read as the outcomes, because of the words in it.")
            parsed.warnings.append(text % {"column": mapped.column})
    for column in parsed.columns:  # Of several columns of notes, each goes under its header.
        column.is_note = column.field == "notes" and len(matching["notes"]) > 1
    unused = [column for column in parsed.columns if column.samples and not column.field]
    for group in kind.required:
        if not matching.keys() & group:
            _ask_for(group, kind, unused, parsed)
    if "outcome" in matching and "cycles" not in matching:
        _ask_for_lives([column for column in unused if column.letter not in chosen], parsed)
    for column, cells in zip(columns, body.columns, strict=True) if choices.keep_unknown else ():
        if (
            column in unused
            and column.letter not in chosen
            and (field := notes_field(kind, column))
        ):
            column.field, column.is_note = field.key, True
            mapped_columns.append(Mapped(column, cells, Match(field)))
    if unused := [column for column in unused if not column.field]:
        parsed.warnings.append(_("Columns ignored: %(names)s.") % {"names": listed(unused, 50)})
    return mapped_columns


def notes_field(kind: Kind, column: Column) -> Field | None:
    """The notes that take what the column holds. A joined sheet speaks of whole batches."""
    keys = ["batch_notes"] * column.is_joined + ["notes", "measurement_notes"]
    return next((kind.by_key[key] for key in keys if key in kind.by_key), None)


def _is_shared(match: Match) -> bool:
    """Whether several columns may fill this field together."""
    return "element" in match.hints or match.field.key == "notes"


def _column(index: int, cells: list[Cell], layout: Layout) -> Column:
    header = " ".join(layout.headers[index].split()) if index < len(layout.headers) else ""
    samples = [text_of(cell)[:80] for cell in islice((c for c in cells if c != ""), SAMPLES)]
    return Column(
        get_column_letter(index + 1),
        header[: headers.MAX_LENGTH],
        samples,
        is_joined=index >= layout.first_joined,
    )


def _chosen(columns: list[Column], kind: Kind, choices: Choices) -> dict[str, str]:
    """The user's mapping by column letter. A name such as “B” means the letter, not a header."""
    letters = {c.header: c.letter for c in columns} | {c.letter: c.letter for c in columns}
    letters.pop("", None)
    return {
        letters[one_of(name, letters)]: key and one_of(key, kind.by_key)
        for name, key in choices.columns.items()
    }


def _by_position(columns: list[Column], kind: Kind, parsed: ParsedTable) -> dict[int, Match | None]:
    filled = [index for index, column in enumerate(columns) if column.samples]
    if not len(kind.required) <= len(filled) <= len(kind.bare):
        return {}
    fields = {i: kind.by_key[key] for i, key in zip(filled, kind.bare, strict=False)}
    parsed.warnings.append(
        _("The table has no header. Its columns were taken as: %(headers)s.")
        % {"headers": listed(field.header for field in fields.values())}
    )
    return {index: Match(field) for index, field in fields.items()}


def _guess(match: Match | None, cells: list[Cell], named: set[str], kind: Kind) -> Match | None:
    """The header's field, except that a column such as "Comment" may really hold the outcomes."""
    lacks_outcomes = "outcome" in kind.by_key and named.isdisjoint(["outcome", *OUTCOME_COUNTS])
    if lacks_outcomes and (not match or match.field.key == "notes"):
        texts = islice((cell for cell in dict.fromkeys(cells) if isinstance(cell, str)), 500)
        if any(OUTCOMES.get(re.split("[,;(]", text)[0]) for text in texts):
            return Match(kind.by_key["outcome"], _BY_CONTENT)
    return match


def _columns_to_read(candidates: list[Mapped], parsed: ParsedTable) -> list[Mapped]:
    """A field has one column, or one for each replicate, element or kind of note."""
    if several := [m for m in candidates if m.match.replicate or _is_shared(m.match)]:
        return several
    return [best] if (best := _best_candidate(candidates, parsed)) else []


def _best_candidate(candidates: list[Mapped], parsed: ParsedTable) -> Mapped | None:
    def rank(mapped: Mapped) -> tuple[bool, ...]:
        return bool(mapped.column.samples), *mapped.match.rank

    if not candidates:
        return None
    best = max(candidates, key=rank)
    tied = [mapped.column for mapped in candidates if rank(mapped) == rank(best)]
    field = best.match.field
    if len(tied) == 1 or not best.column.samples:
        return best
    if field.borrowed and best.match.is_vague:
        return None
    text = _("The columns %(columns)s could each hold “%(field)s”. Choose one.") % {
        "columns": listed(tied),
        "field": field.label,
    }
    parsed.questions.append(Question("columns", text, _answers(tied), field.key))
    return None


def _ask_for(group: tuple[str, ...], kind: Kind, unused: list[Column], parsed: ParsedTable) -> None:
    text = _(
        "No column was recognised as %(headers)s. Give a column that header, or choose the column."
    ) % {"headers": " / ".join(f"“{kind.by_key[key].header}”" for key in usual_of(group))}
    if not unused:
        raise UnreadableError(text)
    parsed.questions.append(Question("columns", text, _answers(unused), group[0]))


def _ask_for_lives(unused: list[Column], parsed: ParsedTable) -> None:
    """Tests may come without lives, but lives under an unknown header must not get lost."""
    if numeric := [column for column in unused if any(map(is_number, column.samples))]:
        text = _(
            "No column was recognised as “Cycles”. Choose it or, if the table gives no lives, "
            "set these columns to be ignored: %s."
        ) % listed(numeric)
        parsed.questions.append(Question("columns", text, _answers(numeric), "cycles"))


def _answers(columns: list[Column]) -> dict[str, str]:
    return {column.letter: column.header or listed(column.samples) for column in columns}


def usual_of(group: tuple[str, ...]) -> list[str]:
    """The fields of a required group that a message names."""
    return [key for key in group if key not in OUTCOME_COUNTS and key != "composition"][:2]
