"""How much of a batch's residual stress is left after cycling or heating, as it was measured.

No law of relaxation is fitted: each later state is only compared with the surface as treated.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from testdata.analyses.numbers import exact, number
from testdata.analyses.outcome import Doubt, Missing, Value, attempt
from testdata.analyses.residual.layer import Layer
from testdata.analyses.residual.selection import select
from testdata.analyses.results import BatchResults
from testdata.engineering.residual.features import Feature
from testdata.engineering.residual.replicates import share_left
from testdata.models import StressMeasurement
from testdata.models.surface import STATE_FIELDS, State, SurfaceRecord

LEAST_LOSS = 0.05
"""A smaller loss, or one within its own standard error, is not warned of."""


@dataclass(frozen=True)
class LaterState:
    """The measurements that share one place and one later state, against those as treated."""

    layer: Layer
    as_treated: Layer
    """The surface as treated, at the same place. It may hold no measurement."""
    average: Value | Missing
    average_left: Feature | None
    """The share of σ̄ that is left. 1 means all of it."""
    surface_left: Feature | None

    @property
    def first(self) -> StressMeasurement:
        return self.layer.measurements[0]

    @property
    def text(self) -> str:
        return state_text(self.first)

    @property
    def shows_loss(self) -> bool:
        shares = [each for each in (self.average_left, self.surface_left) if each]
        return any(1 - each.value > max(LEAST_LOSS, each.error or 0) for each in shares)


def relaxation(results: BatchResults) -> list[LaterState]:
    """Each later state: cycling before heating, and the milder before the harder."""
    groups = defaultdict(list)
    for each in results.measurements:
        is_axial = each.component == StressMeasurement.Component.AXIAL
        if each.is_later and is_axial and not each.left_out_reason:
            groups[each.place, *(getattr(each, name) for name in STATE_FIELDS)].append(each)
    states = [_later_state(results, group) for group in groups.values()]
    return sorted(states, key=lambda state: _order(state.first))


def relaxation_doubts(results: BatchResults) -> list[Doubt]:
    """For cycling and for heating, the state with the greatest loss, if the batch shows one."""
    losses = [state for state in relaxation(results) if state.shows_loss]
    worst = {}
    for state in sorted(losses, key=_least_left, reverse=True):
        worst[state.first.state] = state
    message = _(
        "Its residual stress relaxes: %(state)s, what is left is %(left)s. The prediction rests "
        "on the stress as treated, so the gain may be smaller in such service."
    )
    return [
        Doubt(results.batch, message % {"state": state.text, "left": _what_is_left(state)})
        for state in worst.values()
    ]


def state_text(record: SurfaceRecord) -> str:
    """Like “after 10 000 000 cycles at 250 MPa”, with as much as is known."""
    if not record.state:
        return _("state not given")
    text = str(record.get_state_display())
    if record.cycles is not None:
        text = _("after %s cycles") % exact(record.cycles)
    if record.heating_time_h is not None:
        text = _("after heating for %s h") % exact(record.heating_time_h, 4)
    if record.cycling_stress_mpa is not None:
        words = {"state": text, "stress": exact(record.cycling_stress_mpa)}
        text = _("%(state)s at %(stress)s MPa") % words
    if record.heating_temperature_c is not None:
        words = {"state": text, "temperature": exact(record.heating_temperature_c)}
        text = _("%(state)s at %(temperature)s °C") % words
    return text


def share_text(share: Feature | None) -> str:
    """Like “73 ± 5”. A missing share is a dash."""
    if share is None:
        return number(None)
    text = number(100 * share.value, 0)
    if share.error:
        return f"{text} ± {number(100 * share.error, 0)}"
    return text


def _later_state(results: BatchResults, group: Sequence[StressMeasurement]) -> LaterState:
    # Points and reported values are never averaged together.
    group = [each for each in group if each.has_points] or group
    same_place = select(each for each in results.measurements if each.place == group[0].place).used
    layer, as_treated = Layer(group), Layer(same_place)
    average = _average(results, group)
    # σ̄ is under the root wherever it was measured, so another place can stand in for this one.
    before = _average(results, same_place) or results.average_stress
    return LaterState(
        layer=layer,
        as_treated=as_treated,
        average=average,
        average_left=_share(average, before),
        surface_left=_share(layer.surface_stress, as_treated.surface_stress),
    )


def _average(results: BatchResults, measurements: Sequence[StressMeasurement]) -> Value | Missing:
    return attempt(lambda: results.root_of(measurements).average, results.batch)


def _share(later: Value | Missing, as_treated: Value | Missing) -> Feature | None:
    """Only compression can relax to the part's harm."""
    if not later or not as_treated or as_treated.value >= 0:
        return None
    return share_left(
        Feature(later.value, later.standard_error),
        Feature(as_treated.value, as_treated.standard_error),
    )


def _order(measurement: StressMeasurement) -> tuple[float, ...]:
    return (
        measurement.state == State.AFTER_HEATING,
        measurement.cycling_stress_mpa or measurement.heating_temperature_c or 0,
        measurement.cycles or measurement.heating_time_h or 0,
    )


def _least_left(state: LaterState) -> float:
    return min(each.value for each in (state.average_left, state.surface_left) if each)


def _what_is_left(state: LaterState) -> str:
    parts = []
    if state.average_left:
        parts.append(_("%s %% of σ̄") % number(100 * state.average_left.value, 0))
    if state.surface_left:
        parts.append(_("%s %% of the surface stress") % number(100 * state.surface_left.value, 0))
    return ", ".join(parts)
