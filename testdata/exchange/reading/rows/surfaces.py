"""Which specimen each point of a profile was measured on, and in what state."""

from itertools import pairwise

from django.utils.translation import gettext as _

from testdata.exchange.reading.base.cells import listed
from testdata.exchange.reading.base.results import ParsedTable, Problem, Row
from testdata.exchange.reading.phrases import states
from testdata.exchange.reading.phrases.states import CYCLES, DETAILS, STATE, STATE_KEYS
from testdata.models.surface import State

_DESCRIBING = ("specimen", "measurement_label", *STATE_KEYS)


def carry_descriptions_down(rows: list[Row], parsed: ParsedTable) -> None:
    """A profile's specimen and state may be written only beside its first point.

    The profile goes on while the depth grows and no cell names another.
    """
    carried = set()
    for above, row in pairwise(rows):
        goes_deeper = float(row.get("depth_mm", 0)) > float(above.get("depth_mm", 0))
        stated = [key for key in ("series", *_DESCRIBING) if key in row]
        if goes_deeper and all(row[key] == above.get(key) for key in stated):
            for key in _DESCRIBING:
                if key in above and key not in row:
                    row[key] = above[key]
                    carried.add(key)
    if columns := [each for each in parsed.columns if each.field in carried]:
        text = _("Within each profile, empty cells of these columns were read as those above: %s.")
        parsed.warn(text % listed(columns))


def settle_states(parsed: ParsedTable, title: str) -> None:
    """Gives each row its state: from its own cells, its series' name, or else the title."""
    for number, row in zip(parsed.row_numbers, parsed.rows, strict=True):
        if STATE in row and row[STATE] not in State.values:
            _read_state_cell(row, number, parsed)
    if parsed.is_export:
        return
    for row in parsed.rows:
        _drop_what_says_nothing(row)
        if STATE not in row:
            _read_names(row, parsed)
    _read_title(parsed, title)


def _read_state_cell(row: Row, number: int, parsed: ParsedTable) -> None:
    text = str(row.pop(STATE))
    said, _rest = states.split_state(text)
    column = parsed.column_of(STATE)
    if not said:
        message = _("“%(text)s” is no known state. Write one of: %(states)s.")
        words = {"text": text[:80], "states": listed(State.labels)}
        parsed.problems.append(Problem(message % words, number, column))
    for key, value in said.items():
        if row.setdefault(key, value) != value:
            message = _("“%(text)s” contradicts another cell of this row. Correct one of them.")
            parsed.problems.append(Problem(message % {"text": text[:80]}, number, column))


def _drop_what_says_nothing(row: Row) -> None:
    """Tables fill every cell, so a surface as treated has 0 cycles, and 0 h at 20 °C."""
    temperature = float(row.get("heating_temperature_c", 0))
    unchanged = {
        State.AFTER_CYCLING: row.get(CYCLES) == 0,
        State.AFTER_HEATING: row.get("heating_time_h") == 0
        or ("heating_temperature_c" in row and 0 <= temperature <= 40),
    }
    for state, is_unchanged in unchanged.items():
        if is_unchanged:
            for key in DETAILS[state]:
                row.pop(key, None)
            if row.get(STATE) == state:
                del row[STATE]
    later = [state for state, keys in DETAILS.items() if not row.keys().isdisjoint(keys)]
    if later:
        row.setdefault(STATE, later[0])
    elif any(unchanged.values()):
        row.setdefault(STATE, State.AS_TREATED.value)


def _read_names(row: Row, parsed: ParsedTable) -> None:
    """A name such as “S4, after 1e7 cycles” has the state in it."""
    for key in ("specimen", "measurement_label", "series"):
        name = str(row.get(key, ""))
        if said := states.state_in_title(name):
            row.update(said)
            _say_where_from(parsed, name, said)
            return


def _read_title(parsed: ParsedTable, title: str) -> None:
    said = states.state_in_title(title)
    if said and not any(STATE in row for row in parsed.rows):
        _say_where_from(parsed, " ".join(title.split()), said)
        for row in parsed.rows:
            row.update(said)
    specimen, _rest = states.split_specimen(title)
    if specimen and not any(row.keys() & {"specimen", "series"} for row in parsed.rows):
        parsed.warn(_("The specimen, “%s”, was taken from the table's heading.") % specimen)
        for row in parsed.rows:
            row["specimen"] = specimen


def _say_where_from(parsed: ParsedTable, text: str, said: Row) -> None:
    words = {"state": State(str(said[STATE])).label, "text": text[:80]}
    parsed.warn(_("The state “%(state)s” was taken from the words “%(text)s”.") % words)
