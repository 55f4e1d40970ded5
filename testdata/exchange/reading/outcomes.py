"""Whether a test ended in a fracture or a run-out, however the table says it."""

import math
import re
from collections.abc import Callable

from django.utils.translation import gettext as _

from testdata.exchange.reading.cells import Cell, is_placeholder, text_of
from testdata.exchange.reading.choices import Question, UndecidedError, one_of
from testdata.exchange.reading.limits import UnreadableError
from testdata.exchange.reading.mapping import Mapped
from testdata.exchange.reading.results import Reading, Row
from testdata.exchange.reading.vocabulary import FLAGS, OUTCOMES

_OPPOSITE = {"runout": "fracture", "fracture": "runout"}
_LEGEND = re.compile(r"(\w+)\s*[=:–—-]\s*([^\d,;/()\[\]]+)")


def outcome_reader(
    mapped: Mapped, chosen: str | None, warnings: list[str]
) -> Callable[[Cell], Row]:
    """Converts outcome words, and flags such as 0/1 or yes/no once their meaning is known."""
    flags = [c for c in mapped.distinct if FLAGS.get(c) is not None and not is_placeholder(c)]
    meaning = one_of(chosen or _flag_meaning(mapped), _OPPOSITE) if flags else None
    if meaning:
        warnings.append(
            _("In column %(column)s, 1 or yes was read as %(yes)s, and 0 or no as %(no)s.")
            % {"column": mapped.column, "yes": _label(meaning), "no": _label(_OPPOSITE[meaning])}
        )
    # A dash means "no" beside a plus; beside a 0 it means that the outcome is not known.
    dash_is_no = all(FLAGS.get(cell) for cell in flags)

    def convert(cell: Cell) -> Row:
        flag = FLAGS.get(cell)
        if meaning and flag is not None and (dash_is_no or not is_placeholder(cell)):
            return {"outcome": meaning if flag else _OPPOSITE[meaning]}
        if outcome := OUTCOMES.get(cell):
            return {"outcome": outcome}
        raise ValueError(
            _("“%(text)s” is not an outcome. Write fracture, runout or invalid.")
            % {"text": text_of(cell)[:80]}
        )

    return convert


def fill_outcomes(rows: list[Row], base_cycles: float | None, reading: Reading) -> None:
    """Give outcomes to rows without one, where the table marks only run-outs or nothing at all."""
    given = {row.get("outcome") for row in rows}
    if given == {None, "runout"}:
        reading.warnings.append(_("Only run-outs are marked. The other tests count as fractures."))
        for row in rows:
            row.setdefault("outcome", "fracture")
    elif given == {None}:
        if base_cycles is None:
            text = _(
                "The table gives no outcomes. Add an outcome column, or give the base cycles: "
                "a test that reached them is a run-out."
            )
            raise UndecidedError(Question("base_cycles", text, {}))
        if not 0 < base_cycles < math.inf:
            raise UnreadableError(_("The base cycles must be a number above zero."))
        reading.warnings.append(
            _(
                "The table gives no outcomes. Tests that reached the base of %(base).15g cycles "
                "count as run-outs, the others as fractures."
            )
            % {"base": base_cycles}
        )
        for row in rows:
            row["outcome"] = "runout" if float(row.get("cycles", 0)) >= base_cycles else "fracture"


def _flag_meaning(mapped: Mapped) -> str:
    """What a set flag means, by a legend such as "(1 = failed)" or else by the column's name."""
    remark = mapped.match.remark
    meanings = set() if remark else _OPPOSITE.keys() & mapped.match.hints
    for value, word in _LEGEND.findall(remark):
        flag, outcome = FLAGS.get(value), OUTCOMES.get(word)
        if flag is not None and outcome in _OPPOSITE:
            meanings.add(outcome if flag else _OPPOSITE[outcome])
    if len(meanings) == 1:
        return meanings.pop()
    text = _("In column %(column)s, 1 or yes can mean a fracture or a run-out. Choose which.")
    answers = {outcome: _label(outcome) for outcome in _OPPOSITE}
    raise UndecidedError(Question("flag_means", text % {"column": mapped.column}, answers))


def _label(outcome: str) -> str:
    return _("run-out") if outcome == "runout" else _("fracture")
