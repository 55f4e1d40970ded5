"""Whether a test ended in a fracture or a run-out, however the table says it."""

import math
import re
from collections.abc import Callable

from django.utils.translation import gettext as _

from testdata.exchange.reading.base.cells import Cell, fault_of, is_placeholder, listed, text_of
from testdata.exchange.reading.base.choices import Choices, Question, UndecidedError, one_of
from testdata.exchange.reading.base.limits import UnreadableError
from testdata.exchange.reading.base.results import ParsedTable, Row
from testdata.exchange.reading.base.words import Words
from testdata.exchange.reading.columns.mapped import Mapped
from testdata.exchange.reading.columns.ticks import TICK, is_ticked
from testdata.exchange.reading.kinds.vocabulary import FLAGS, OUTCOMES, VOIDING_WORDS
from testdata.exchange.reading.phrases.headers import MAX_LENGTH, mentions

MAX_UNKNOWN_WORDS = 20
"""With more, the column is probably free text, and its rows are reported as problems."""
MAX_WORD_LENGTH = 80

_OPPOSITE = {"runout": "fracture", "fracture": "runout"}
_LEGEND = re.compile(r"(\w+)\s*[=:–—-]\s*([^\d,;/()\[\]]+)")
_MARKS = Words({"cross": "x|×|✕|✗|✘", "circle": "o|○|◯|◦", "tick": "+|✓|✔"})


def outcome_reader(mapped: Mapped, choices: Choices, warnings: list[str]) -> Callable[[Cell], Row]:
    """Converts outcome words and flags such as 0/1 or x/o, and asks once for each unknown word."""
    if TICK in mapped.match.hints:
        return _tick_reader(mapped, warnings)
    chosen = {
        Words.key(word): one_of(outcome, outcome_labels())
        for word, outcome in choices.outcome_words.items()
    }
    cells = [cell for cell in mapped.distinct if not fault_of(cell)]
    outcomes = {}
    for cell in cells:
        if outcome := chosen.get(Words.key(cell)) or OUTCOMES.get(cell):
            outcomes[cell] = outcome
    if flags := _flags([cell for cell in cells if cell not in outcomes]):
        meaning = one_of(choices.flag_means or _flag_meaning(mapped, flags), _OPPOSITE)
        outcomes |= {cell: _by_flag(is_set, meaning) for cell, is_set in flags.items()}
    _ask_for_words(mapped, [c for c in cells if c not in outcomes and not is_placeholder(c)])
    decided = (cell for cell in outcomes if cell in flags or Words.key(cell) in chosen)
    if meanings := listed(
        (f"“{text_of(c)}” = {outcome_labels()[outcomes[c]]}" for c in decided), 20
    ):
        text = _("The outcomes in column %(column)s were read as follows: %(meanings)s.")
        warnings.append(text % {"column": mapped.column, "meanings": meanings})

    keeps_remarks = mapped.holds_remarks

    def convert(cell: Cell) -> Row:
        if cell in outcomes:
            if keeps_remarks and not OUTCOMES.get(cell):
                return {"outcome": outcomes[cell], "notes": text_of(cell)}
            return {"outcome": outcomes[cell]}
        raise ValueError(
            _("“%(text)s” is not an outcome. Write fracture, runout or invalid.")
            % {"text": text_of(cell)[:80]}
        )

    return convert


def _tick_reader(mapped: Mapped, warnings: list[str]) -> Callable[[Cell], Row]:
    """A column that is ticked for one outcome says nothing about the rows without a tick."""
    [outcome] = mapped.match.hints - {TICK}
    text = _("A mark in column %(column)s was read as: %(outcome)s.")
    warnings.append(text % {"column": mapped.column, "outcome": outcome_labels()[outcome]})

    def convert(cell: Cell) -> Row:
        return {"outcome": outcome} if is_ticked(cell) else {}

    return convert


def _by_flag(is_set: bool, meaning: str) -> str:
    return meaning if is_set else _OPPOSITE[meaning]


def _flags(cells: list[Cell]) -> dict[Cell, bool]:
    """Which cells are flags, and whether each is set."""
    marks = {cell: _MARKS.get(cell) for cell in cells}
    if {"cross", "tick"} <= set(marks.values()):
        return {}  # each means “yes” when alone, so together they are asked about like words
    flags = {cell: _flag(cell) for cell in cells}
    if not any(flags.values()):
        flags = {cell: flag for cell, flag in flags.items() if marks[cell] != "circle"}
    known = {c: flag for c, flag in flags.items() if flag is not None and not is_placeholder(c)}
    # A dash means "no" beside a plus; beside a 0 it means that the outcome is not known.
    if known and all(known.values()):
        return {cell: flag for cell, flag in flags.items() if flag is not None}
    return known


def _flag(cell: Cell) -> bool | None:
    if mark := _MARKS.get(cell):
        return mark != "circle"
    return FLAGS.get(cell)


def _ask_for_words(mapped: Mapped, unknown: list[Cell]) -> None:
    words = {Words.key(cell): text_of(cell) for cell in reversed(unknown)}
    askable = [word for word in reversed(words.values()) if 0 < len(word) <= MAX_WORD_LENGTH]
    if askable and len(words) <= MAX_UNKNOWN_WORDS:
        text = _("Which outcome does “%(text)s” in column %(column)s stand for?")
        place = {"column": mapped.column}
        raise UndecidedError(
            *(
                Question("outcome_words", text % (place | {"text": w}), outcome_labels(), w)
                for w in askable
            )
        )


def fill_outcomes(
    rows: list[Row], base_cycles: float | None, parsed: ParsedTable, from_remarks: bool
) -> None:
    """Give outcomes to rows without one, where the table marks only run-outs or nothing at all."""
    given = {row.get("outcome") for row in rows}
    if given - {"invalid"} == {None, "runout"} or (from_remarks and None in given):
        parsed.warnings.append(_("Only run-outs are marked. The other tests count as fractures."))
        for row in rows:
            row.setdefault("outcome", "fracture")
    elif given == {None}:
        if base_cycles is None:
            text = _(
                "The table gives no outcomes. Add an outcome column, or give the run-out limit: "
                "a test that reached them is a run-out."
            )
            raise UndecidedError(Question("base_cycles", text, {}))
        if not 0 < base_cycles < math.inf:
            raise UnreadableError(_("The run-out limit must be a number above zero."))
        parsed.warnings.append(
            _(
                "The table gives no outcomes. Tests that reached the run-out limit of "
                "%(base).15g cycles count as run-outs, the others as fractures."
            )
            % {"base": base_cycles}
        )
        for row in rows:
            row["outcome"] = "runout" if float(row.get("cycles", 0)) >= base_cycles else "fracture"


def _flag_meaning(mapped: Mapped, flags: dict[Cell, bool]) -> str:
    """What a set flag means, by a legend such as "(1 = failed)" or else by the column's name."""
    remark = mapped.match.remark
    meanings = set() if remark else _OPPOSITE.keys() & mapped.match.hints
    for value, word in _LEGEND.findall(remark):
        flag = _flag(value)
        outcome = OUTCOMES.get(word)
        if flag is not None and outcome in _OPPOSITE:
            meanings.add(_by_flag(flag, outcome))
    if len(meanings) == 1:
        return meanings.pop()
    text = _("In column %(column)s, “%(mark)s” can mean a fracture or a run-out. Choose which.")
    mark = next((text_of(cell) for cell, is_set in flags.items() if is_set), "1")
    answers = {outcome: outcome_labels()[outcome] for outcome in _OPPOSITE}
    raise UndecidedError(
        Question("flag_means", text % {"column": mapped.column, "mark": mark}, answers)
    )


def outcome_labels() -> dict[str, str]:
    return {"fracture": _("fracture"), "runout": _("run-out"), "invalid": _("invalid test")}


def warn_of_notes_that_void(rows: list[Row], numbers: list[int], parsed: ParsedTable) -> None:
    """Points out tests that will count although their note says “invalid” or “disregard”."""
    notes = {str(row["notes"]) for row in rows if "notes" in row}
    voiding = {text for text in notes if mentions(text[:MAX_LENGTH], VOIDING_WORDS)}
    if not voiding:
        return
    counted = (
        int(number)
        for number, row in zip(numbers, rows, strict=True)
        if row.get("notes") in voiding
        and row.get("outcome") != "invalid"
        and "exclusion_reason" not in row
    )
    if shown := listed(dict.fromkeys(counted)):
        message = _(
            "The notes in these rows suggest that the test is not valid, but it will count: %s. "
            "Give it the outcome “invalid”, or exclude it after the import."
        )
        parsed.warn(message % shown)
