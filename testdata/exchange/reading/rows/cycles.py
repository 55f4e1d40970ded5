"""From the ends of each test's cycle, however the table states them, to its amplitude and mean."""

import math

from django.utils.translation import gettext as _

from testdata.engineering.checks import InputError
from testdata.engineering.cycle import Cycle
from testdata.exchange.reading.base.cells import listed
from testdata.exchange.reading.base.choices import Question
from testdata.exchange.reading.base.results import ParsedTable, Problem, Row, add_note
from testdata.exchange.reading.kinds.loads import FORCE, LOAD_OF, MOMENT, STRAIN, STRESS, Load

AGREEMENT = 0.02
"""Two statements of one amplitude may differ by this share, as they do after rounding."""
MOST_ENDURED_MPA, MOST_BORNE_MPA = 2500, 6000
"""No metal is known to outlast its base above the first amplitude, or a cycle above the second."""
_SIZES = ("outer_diameter_mm", "section_diameter_mm", "width_mm", "net_width_mm")


def settle_cycles(rows: list[Row], numbers: list[int], parsed: ParsedTable) -> None:
    """Leaves each row with the fields of a test: one stated load, the amplitude and the mean."""
    if parsed.is_export:
        return
    keys = {column.field or "" for column in parsed.columns}
    if keys & LOAD_OF.keys() <= {STRESS.amplitude, STRESS.mean, STRAIN.amplitude}:
        return
    loads = [load for load in (STRESS, STRAIN, FORCE, MOMENT) if keys.intersection(load.keys)]
    for number, row in zip(numbers, rows, strict=True):
        try:
            for load in loads:
                _settle(row, load, parsed)
        except InputError as error:
            parsed.problems.append(Problem(error.message, number, parsed.column_of(error.field)))


def require_stresses(parsed: ParsedTable, knows_section: bool, knows_cycle: bool) -> None:
    """Refuses loads that neither the table nor the batches can turn into stresses."""
    numbered = zip(parsed.row_numbers, parsed.rows, strict=True)
    lacking = [(number, row) for number, row in numbered if STRESS.amplitude not in row]
    for number, row in lacking:
        sized = any(key.endswith(_SIZES) for key in row)
        if (FORCE.amplitude in row or MOMENT.amplitude in row) and not (knows_section or sized):
            load = FORCE if FORCE.amplitude in row else MOMENT
            message = _(
                "Column %s holds loads, not stresses. Add the specimens' sizes to the table, or "
                "choose a geometry or a batch that has them."
            )
        elif STRESS.maximum in row and not knows_cycle:
            load = STRESS
            message = _(
                "Column %s holds maximum stresses, which give no amplitude without R. Add R or "
                "the minimum to the table, or choose R or a batch that has it."
            )
        else:
            continue
        column = next(each for each in parsed.columns if each.field in load.keys)
        only_some = len(lacking) < len(parsed.rows)
        parsed.problems.append(Problem(message % column, number if only_some else None))
        return


def question_unlikely(parsed: ParsedTable) -> None:
    """Asks about amplitudes that point to a wrong unit or quantity."""
    numbers = [
        n for n, row in zip(parsed.row_numbers, parsed.rows, strict=True) if _is_unlikely(row)
    ]
    if numbers:
        text = _(
            "No such metal bears the stresses in these rows: %s. Check the unit, and whether the "
            "column holds amplitudes."
        )
        answers = {"keep": _("They are right: import them")}
        parsed.questions.append(Question("unlikely", text % listed(numbers), answers))


def _is_unlikely(row: Row) -> bool:
    if "limit_mpa" in row or row.get("outcome") == "runout":
        endured = float(row.get("limit_mpa") or row.get(STRESS.amplitude, 0))
        return endured > min(MOST_ENDURED_MPA, float(row.get("ultimate_mpa") or math.inf))
    return float(row.get(STRESS.amplitude, 0)) > MOST_BORNE_MPA


def _settle(row: Row, load: Load, parsed: ParsedTable) -> None:
    given = {key: float(row[key]) for key in load.keys if key in row}
    amplitude, span, high, low, mean = map(given.get, load.keys)
    ratio = float(row["stress_ratio"]) if "stress_ratio" in row else None
    found = [] if amplitude is None else [amplitude]
    found += [] if span is None else [span / 2]
    if high is not None and (low is not None or mean is not None):
        found.append((high - low) / 2 if low is not None else high - (mean or 0))
    if high is not None and ratio is not None and (load is STRESS or not found):
        found.append(Cycle(ratio).amplitude_at(high))
    if not found:
        if high is not None and load is not STRESS:
            raise InputError(
                load.maximum, _("A maximum gives no amplitude without R or the minimum.")
            )
        return
    if min(found) <= 0 < len(given.keys() - {load.amplitude}) or max(found) > (1 + AGREEMENT) * min(
        found
    ):
        message = _("The ends of the cycle, its amplitude and R contradict each other. Check them.")
        raise InputError(next(iter(given)), message)
    row[load.amplitude] = amplitude = float(f"{found[0]:.12g}")
    if mean is None and (high is not None or low is not None):
        mean = high - found[0] if high is not None else (low or 0) + found[0]
    for key in given.keys() - {load.amplitude}:
        del row[key]
    if load is STRESS:
        _keep_stresses(row, given, mean)
    else:
        _keep_load(row, load, amplitude, mean, parsed)


def _keep_stresses(row: Row, given: dict[str, float], mean: float | None) -> None:
    """A test keeps one way in which it was stated. The amplitude itself comes first."""
    if mean is not None:
        row[STRESS.mean] = float(f"{mean:.12g}")
    if STRESS.range in given:
        row[STRESS.range] = given[STRESS.range]
    elif STRESS.maximum in given and STRESS.amplitude not in given:
        row[STRESS.maximum] = given[STRESS.maximum]


def _keep_load(
    row: Row, load: Load, amplitude: float, mean: float | None, parsed: ParsedTable
) -> None:
    """Only a stress has a mean of its own, so that of another load becomes R."""
    if mean is not None and mean + amplitude:
        row.setdefault("stress_ratio", round((mean - amplitude) / (mean + amplitude), 2))
    if load is not STRAIN and (STRESS.range in row or STRESS.maximum in row):
        label = _("Force amplitude: %g N") if load is FORCE else _("Moment amplitude: %g N·m")
        add_note(row, "notes", label % row.pop(load.amplitude))
        parsed.warn(_("The stresses were taken from the table, and its loads went into the notes."))
