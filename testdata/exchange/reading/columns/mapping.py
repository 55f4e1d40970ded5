"""Which column holds which field."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import islice

from django.utils.translation import gettext as _
from openpyxl.utils import get_column_letter

from testdata.exchange.reading.base.cells import Cell, is_number, listed, text_of
from testdata.exchange.reading.base.choices import Choices, Question, one_of
from testdata.exchange.reading.base.limits import UnreadableError
from testdata.exchange.reading.base.results import Column, ParsedTable
from testdata.exchange.reading.columns import rivals
from testdata.exchange.reading.columns.chosen import chosen_match
from testdata.exchange.reading.columns.counts import OUTCOME_COUNTS, find_counts
from testdata.exchange.reading.columns.doubts import settle_extra_fields, settle_primes
from testdata.exchange.reading.columns.lookalikes import (
    find_elements,
    settle_meanings,
)
from testdata.exchange.reading.columns.mapped import BY_CONTENT, ColumnMap, Filled, Guesses, Mapped
from testdata.exchange.reading.columns.profiles import arrange_profiles, find_profiles
from testdata.exchange.reading.columns.replicates import find_replicates
from testdata.exchange.reading.columns.ticks import TICK, find_ticks
from testdata.exchange.reading.kinds.fields import Field, Kind
from testdata.exchange.reading.kinds.vocabulary import OUTCOMES
from testdata.exchange.reading.layout.body import Body
from testdata.exchange.reading.layout.header import Layout
from testdata.exchange.reading.phrases import headers
from testdata.exchange.reading.phrases.headers import Match

SAMPLES = 5

_REFINEMENTS = (
    settle_meanings,
    find_profiles,
    rivals.prefer_corrected,
    find_elements,
    find_counts,
    find_ticks,
    find_replicates,
)
"""Each improves the guesses from the headers by looking at the values or at other columns."""
_SERIES_NAME = re.compile(r"(?!.*\b\d\d?\W*$).*[^\W\d]{3}.*")
"""Columns of lives are series if words head them, and replicates if they are only numbered."""

Candidates = dict[str, list[Mapped]]
"""For each field, the columns that could hold it."""


def map_columns(
    body: Body, layout: Layout, kind: Kind, choices: Choices, parsed: ParsedTable
) -> ColumnMap:
    """Gives each column its field, as the user chose or as it seems, and asks what stays open."""
    table = [Filled(_column(i, cells, layout), cells) for i, cells in enumerate(body.columns)]
    parsed.columns = [each.column for each in table if each.column.header or each.column.samples]
    chosen = _chosen(parsed.columns, kind, choices)
    guesses = _guesses(table, layout, chosen, kind, parsed)
    candidates = _candidates(table, guesses, chosen, kind, choices, parsed)
    arrange_profiles(candidates, table, kind, parsed)
    mapped_columns = []
    for key in kind.by_key:
        mapped_columns += _columns_to_read(candidates.get(key, []), parsed)
    for mapped in mapped_columns:
        mapped.column.field = mapped.match.field.key
        # Of several columns of notes, each goes under its header.
        mapped.column.is_note = mapped.column.field == "notes" and len(candidates["notes"]) > 1
        if mapped.match.hints == BY_CONTENT:
            text = _("Column %(column)s was read as the outcomes, because of the words in it.")
            parsed.warnings.append(text % {"column": mapped.column})

    unused = [each for each in table if each.column.samples and not each.column.field]
    undecided = [each for each in unused if each.column.letter not in chosen]
    for group in kind.required:
        if not candidates.keys() & group:
            _ask_for(group, kind, [each.column for each in unused], parsed)
    if "outcome" in candidates and "cycles" not in candidates:
        _ask_for_lives([each.column for each in undecided], parsed)
    guessed = [each for each in mapped_columns if each.column.letter not in chosen]
    _ask_about_corrections(guessed, undecided, kind, parsed)

    if choices.keep_unknown:
        mapped_columns += _as_notes(undecided, kind)
    if ignored := [each.column for each in unused if not each.column.field]:
        parsed.warnings.append(_("Columns ignored: %(names)s.") % {"names": listed(ignored, 50)})
    outranked = {each.column.letter for several in candidates.values() for each in several}
    unknown = [each for each in undecided if each.column.letter not in outranked]
    return ColumnMap(mapped_columns, unknown)


def notes_field(kind: Kind, column: Column) -> Field | None:
    """The notes that take what the column holds. A joined sheet speaks of whole batches."""
    keys = ["notes", "measurement_notes"]
    if column.is_joined:
        keys.insert(0, "batch_notes")
    return next((kind.by_key[key] for key in keys if key in kind.by_key), None)


def usual_of(group: tuple[str, ...]) -> list[str]:
    """The fields of a required group that a message names."""
    return [key for key in group if key not in OUTCOME_COUNTS and key != "composition"][:2]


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
    chosen = {}
    for name, key in choices.columns.items():
        if key:
            one_of(key, kind.by_key)
        chosen[letters[one_of(name, letters)]] = key
    return chosen


def _guesses(
    table: list[Filled], layout: Layout, chosen: dict[str, str], kind: Kind, parsed: ParsedTable
) -> Guesses:
    guesses = dict(enumerate(layout.matches)) or _by_position(table, kind, parsed)
    cells = [each.cells for each in table]
    for refine in _REFINEMENTS:
        guesses = refine(guesses, layout.headers, cells, kind)
    left = {i: each.column for i, each in enumerate(table) if each.column.letter not in chosen}
    guesses = settle_primes(guesses, left, parsed)
    return settle_extra_fields(guesses, left, set(chosen.values()), kind, parsed)


def _by_position(table: list[Filled], kind: Kind, parsed: ParsedTable) -> Guesses:
    filled = [index for index, each in enumerate(table) if each.column.samples]
    if not len(kind.required) <= len(filled) <= len(kind.bare):
        return {}
    fields = {i: kind.by_key[key] for i, key in zip(filled, kind.bare, strict=False)}
    parsed.warnings.append(
        _("The table has no header. Its columns were taken as: %(headers)s.")
        % {"headers": listed(field.header for field in fields.values())}
    )
    return {index: Match(field) for index, field in fields.items()}


def _candidates(
    table: list[Filled],
    guesses: Guesses,
    chosen: dict[str, str],
    kind: Kind,
    choices: Choices,
    parsed: ParsedTable,
) -> Candidates:
    """The user's choice for a column overrules the guess, and frees its field of other guesses."""
    named = {guess.field.key for guess in guesses.values() if guess} | set(chosen.values())
    lives = [each.column for each in table if chosen.get(each.column.letter) == "cycles"]
    candidates: Candidates = defaultdict(list)
    for index, each in enumerate(table):
        column = each.column
        guess = guesses.get(index)
        key = chosen.get(column.letter)
        if key == "":
            continue
        if key == "outcome" and guess and TICK in guess.hints:
            match = guess  # Choosing one column of ticks chooses its partner too.
        elif key:
            match = chosen_match(column, key, kind, choices, parsed)
            if key == "cycles" and len(lives) > 1:
                match = _as_replicate(match, column, lives, has_series="series" in named)
        elif guess and choices.measures.get(guess.field.key) == "maximum":
            match = chosen_match(column, guess.field.key, kind, choices, parsed)
        else:
            guess = _outcomes_by_content(guess, each.cells, named, kind) or guess
            if not guess or (guess.field.key in chosen.values() and not _is_shared(guess)):
                continue
            match = guess
            if column.is_joined:
                match = replace(guess, field=replace(guess.field, borrowed=True))
        candidates[match.field.key].append(Mapped(column, each.cells, match))
    return dict(candidates)


def _as_replicate(match: Match, column: Column, lives: list[Column], has_series: bool) -> Match:
    """One of several chosen columns of lives."""
    match = replace(match, replicate=lives.index(column) + 1)
    if not has_series and all(_SERIES_NAME.fullmatch(each.header) for each in lives):
        return replace(match, implies=(("series", column.header),))
    return match


def _outcomes_by_content(
    guess: Match | None, cells: list[Cell], named: set[str], kind: Kind
) -> Match | None:
    """In a table without outcomes, a column such as “Comment” may really hold them."""
    if "outcome" not in kind.by_key or not named.isdisjoint(["outcome", *OUTCOME_COUNTS]):
        return None
    if guess and guess.field.key != "notes":
        return None
    texts = islice((cell for cell in dict.fromkeys(cells) if isinstance(cell, str)), 500)
    if any(OUTCOMES.get(re.split("[,;(]", text)[0]) for text in texts):
        return Match(kind.by_key["outcome"], BY_CONTENT)
    return None


def _is_shared(match: Match) -> bool:
    """Whether several columns may fill this field together."""
    return bool(match.hints & {"element", TICK}) or match.field.key == "notes"


def _columns_to_read(candidates: list[Mapped], parsed: ParsedTable) -> list[Mapped]:
    """A field has one column, or one for each replicate, element, tick or kind of note."""
    if len(candidates) <= 1:
        return candidates
    several = [each for each in candidates if each.match.replicate or _is_shared(each.match)]
    if any(TICK in each.match.hints for each in several):
        return candidates  # If outcomes are written out beside the ticks, the two must agree.
    if several:
        return several
    best = rivals.best_of(candidates, parsed)
    return [best] if best else []


def _as_notes(columns: list[Filled], kind: Kind) -> list[Mapped]:
    notes = []
    for each in columns:
        if field := notes_field(kind, each.column):
            each.column.field = field.key
            each.column.is_note = True
            notes.append(Mapped(each.column, each.cells, Match(field)))
    return notes


def _ask_for(group: tuple[str, ...], kind: Kind, unused: list[Column], parsed: ParsedTable) -> None:
    text = _(
        "No column was recognised as %(headers)s. Give a column that header, or choose the column."
    ) % {"headers": " / ".join(f"“{kind.by_key[key].header}”" for key in usual_of(group))}
    if not unused:
        raise UnreadableError(text)
    parsed.questions.append(Question("columns", text, rivals.answers_for(unused), group[0]))


def _ask_for_lives(unused: list[Column], parsed: ParsedTable) -> None:
    """Tests may come without lives, but lives under an unknown header must not get lost."""
    if numeric := [column for column in unused if any(map(is_number, column.samples))]:
        text = _(
            "No column was recognised as “Cycles”. Choose it or, if the table gives no lives, "
            "set these columns to be ignored: %s."
        ) % listed(numeric)
        parsed.questions.append(Question("columns", text, rivals.answers_for(numeric), "cycles"))


def _ask_about_corrections(
    guessed: list[Mapped], unused: list[Filled], kind: Kind, parsed: ParsedTable
) -> None:
    """A corrected value must not lose to the measured one just because its header is unusual."""
    if "deflection_mm" in kind.by_key:
        return  # Raw readings are meant to be uncorrected.
    for mapped in guessed:
        field = mapped.match.field
        if field.dimension and any(field.key in group for group in kind.required):
            corrections = rivals.corrections_of(mapped, unused)
            if corrections:
                rivals.ask_which(field, [mapped.column, *corrections], parsed)
