"""From the ends of each test's cycle, however the table states them, to its amplitude and mean."""

import math
from dataclasses import dataclass

from django.utils.translation import gettext as _

from testdata.engineering.checks import InputError
from testdata.engineering.cycle import Cycle
from testdata.exchange.reading.base.cells import listed
from testdata.exchange.reading.base.choices import Question
from testdata.exchange.reading.base.results import ParsedTable, Problem, Row, add_note
from testdata.exchange.reading.kinds.loads import FORCE, LOAD_OF, MOMENT, STRAIN, STRESS, Load
from testdata.exchange.reading.rows.ratios import are_alike, ratio_of
from testdata.models.stating import agree

CONTROL_ERROR = 0.05
"""Measured peaks may miss the amplitude that was set by this share."""
MOST_ENDURED_MPA, MOST_BORNE_MPA = 2500, 6000
"""No metal is known to outlast its base above the first amplitude, or a cycle above the second."""
_SIZES = ("outer_diameter_mm", "section_diameter_mm", "width_mm", "net_width_mm")


@dataclass(frozen=True)
class _Stated:
    """What a row states of one load's cycle."""

    amplitude: float | None
    range: float | None
    maximum: float | None
    minimum: float | None
    mean: float | None

    @classmethod
    def of(cls, row: Row, load: Load) -> "_Stated":
        values = {key: float(row[key]) for key in load.keys if key in row}
        return cls(*map(values.get, load.keys))

    @property
    def peaks(self) -> tuple[float, float] | None:
        """The minimum and the maximum, if the row gives both, or the maximum and the mean."""
        if self.maximum is None:
            return None
        if self.minimum is not None:
            return self.minimum, self.maximum
        if self.mean is not None:
            return 2 * self.mean - self.maximum, self.maximum
        return None


def settle_cycles(rows: list[Row], numbers: list[int], parsed: ParsedTable) -> None:
    """Leaves each row with the fields of a test: one stated load, the amplitude and the mean."""
    if parsed.is_export:
        return
    keys = {column.field or "" for column in parsed.columns}
    if keys & LOAD_OF.keys() <= {STRESS.amplitude, STRESS.mean, STRAIN.amplitude}:
        return
    loads = [load for load in (STRESS, STRAIN, FORCE, MOMENT) if keys.intersection(load.keys)]
    are_measured = any(_has_measured_peaks(row) for row in rows)
    for number, row in zip(numbers, rows, strict=True):
        try:
            for load in loads:
                _settle(row, load, are_measured, parsed)
        except InputError as error:
            parsed.problems.append(Problem(error.message, number, parsed.column_of(error.field)))


def is_strain_controlled(row: Row) -> bool:
    """The R of such a test is that of its strains, and its stresses are only a response."""
    if "control" in row:
        return row["control"] == "strain"
    return not row.keys().isdisjoint(STRAIN.keys)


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
        if len(lacking) == len(parsed.rows):
            parsed.problems.append(Problem(message % column))
        else:
            parsed.problems.append(Problem(message % column, number))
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


def _has_measured_peaks(row: Row) -> bool:
    """Peaks that were set, and not measured, stand in a round ratio, which is the row's R."""
    peaks = _Stated.of(row, STRESS).peaks
    if peaks is None:
        return False
    ratio = ratio_of(*peaks) or 0
    set_ratio = float(row.get("stress_ratio", round(20 * ratio) / 20))
    return is_strain_controlled(row) or not math.isclose(ratio, set_ratio, abs_tol=1e-9)


def _settle(row: Row, load: Load, are_measured: bool, parsed: ParsedTable) -> None:
    stated = _Stated.of(row, load)
    amplitude = _amplitude(stated, row, load, parsed)
    if amplitude is None:
        return
    mean = _mean(stated, amplitude)
    for key in load.keys:
        row.pop(key, None)
    row[load.amplitude] = float(f"{amplitude:.12g}")
    if load is not STRESS:
        _keep_load(row, load, amplitude, mean, parsed)
        return
    if mean is not None:
        row[STRESS.mean] = float(f"{mean:.12g}")
    # A test keeps one way in which it was stated. It must not keep a measured maximum, from which
    # it would derive its amplitude again by the batch's nominal R.
    is_measured = are_measured and stated.peaks is not None
    if stated.range is not None:
        row[STRESS.range] = stated.range
    elif stated.maximum is not None and stated.amplitude is None and not is_measured:
        row[STRESS.maximum] = stated.maximum


def _amplitude(stated: _Stated, row: Row, load: Load, parsed: ParsedTable) -> float | None:
    """The amplitude as it is stated, else from both peaks, else from the maximum and R."""
    ratio = _ratio_for(row, load)
    found = []
    if stated.amplitude is not None:
        found.append(stated.amplitude)
    if stated.range is not None:
        found.append(stated.range / 2)
    if stated.peaks is None and stated.maximum is not None:
        if ratio is not None and (load is STRESS or not found):
            found.append(Cycle(ratio).amplitude_at(stated.maximum))
        elif not found and row.get("stress_ratio") == -1:
            # A fully reversed strain gives a fully reversed stress, and the other way round.
            found.append(Cycle(-1).amplitude_at(stated.maximum))
        elif not found and load is not STRESS:
            message = _("A maximum gives no amplitude without R or the minimum.")
            raise InputError(load.maximum, message)
    if found and not agree(min(found), max(found)):
        raise _contradiction(row, load)
    if stated.peaks is None:
        return found[0] if found else None

    minimum, maximum = stated.peaks
    measured = (maximum - minimum) / 2
    own_ratio = ratio_of(minimum, maximum)
    if measured <= 0:
        raise _contradiction(row, load)
    if ratio is not None and own_ratio is not None and not are_alike(ratio, own_ratio, leeway=2):
        raise _contradiction(row, load)
    if not found:
        return measured
    if abs(measured - found[0]) > CONTROL_ERROR * found[0]:
        raise _contradiction(row, load)
    if not agree(measured, found[0]):
        text = _("Some peaks miss their row's amplitude by a few per cent. The amplitude was kept.")
        parsed.warn(text)
    return found[0]


def _ratio_for(row: Row, load: Load) -> float | None:
    """The row's R, if it is the ratio of this load. It belongs to what the machine controls."""
    is_controlled = is_strain_controlled(row) == (load is STRAIN)
    if "stress_ratio" not in row or not is_controlled:
        return None
    return float(row["stress_ratio"])


def _mean(stated: _Stated, amplitude: float) -> float | None:
    if stated.mean is not None:
        return stated.mean
    if stated.peaks is not None:
        return sum(stated.peaks) / 2
    if stated.maximum is not None:
        return stated.maximum - amplitude
    if stated.minimum is not None:
        return stated.minimum + amplitude
    return None


def _contradiction(row: Row, load: Load) -> InputError:
    message = _("The ends of the cycle, its amplitude and R contradict each other. Check them.")
    return InputError(next(key for key in load.keys if key in row), message)


def _keep_load(
    row: Row, load: Load, amplitude: float, mean: float | None, parsed: ParsedTable
) -> None:
    """Only a stress has a mean of its own, so that of another load becomes R."""
    is_controlled = is_strain_controlled(row) == (load is STRAIN)
    if mean is not None and is_controlled:
        ratio = ratio_of(mean - amplitude, mean + amplitude)
        if ratio is not None:
            row.setdefault("stress_ratio", round(ratio, 2))
    if load is not STRAIN and (STRESS.range in row or STRESS.maximum in row):
        label = _("Force amplitude: %g N") if load is FORCE else _("Moment amplitude: %g N·m")
        add_note(row, "notes", label % row.pop(load.amplitude))
        parsed.warn(_("The stresses were taken from the table, and its loads went into the notes."))
