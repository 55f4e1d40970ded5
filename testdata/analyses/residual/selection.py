"""Which of a batch's stress measurements its σ̄ rests on."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import gettext as _

from testdata.models import StressMeasurement
from testdata.models.surface import State

Place = StressMeasurement.Place
MOST_NAMED = 5


@dataclass(frozen=True)
class Selection:
    used: tuple[StressMeasurement, ...] = ()
    """One measurement, or the replicates that are averaged."""
    passed_over: tuple[StressMeasurement, ...] = ()
    """The others that could serve."""

    @property
    def undecided(self) -> tuple[StressMeasurement, ...]:
        """The measurements whose state the user must give, before the choice is a sound one."""
        if not self.passed_over or self.used[0].preferred:
            return ()
        if not self.used[0].state:
            return tuple(each for each in self.used + self.passed_over if not each.state)
        place = self.used[0].place
        return tuple(each for each in self.passed_over if not each.state and each.place == place)

    @property
    def question(self) -> str:
        """Says which measurement was taken for want of a state, and asks. Mostly it is empty."""
        if not self.undecided:
            return ""
        if self.used[0].state:
            message = _(
                "σ̄ leaves out %s, whose state is not given. Say whether it was measured as "
                "treated, after cycling or after heating."
            )
            return message % named(self.undecided)
        message = _(
            "Of %(count)d stress measurements that could serve, σ̄ uses only “%(taken)s”, because "
            "they do not all say in what state they were taken. Give their states, so that "
            "replicates are averaged, or prefer one."
        )
        return message % {"count": 1 + len(self.passed_over), "taken": self.used[0]}


def select(measurements: Iterable[StressMeasurement]) -> Selection:
    """A preferred measurement alone, or else the best: all of them if they are as treated.

    Hoop stresses, later states and measurements that were left out never serve.
    """
    candidates = [each for each in measurements if can_serve(each)]
    if not candidates:
        return Selection()
    best = min(_rank(each) for each in candidates)
    used = [each for each in candidates if _rank(each) == best]
    if not used[0].state:
        # These may be replicates or later states, so they cannot be averaged. Earlier versions
        # took the newest, and stored results must not change. `question` says so to the user.
        used = [max(used, key=lambda each: each.pk or 0)]
    passed_over = [each for each in candidates if not any(each is taken for taken in used)]
    return Selection(tuple(used), tuple(passed_over))


def can_serve(measurement: StressMeasurement) -> bool:
    is_axial = measurement.component == StressMeasurement.Component.AXIAL
    return is_axial and not measurement.is_later and not measurement.left_out_reason


def _rank(measurement: StressMeasurement) -> tuple[int, ...]:
    """The least is the best. As-treated measurements of equal rank are replicates."""
    as_treated = measurement.state == State.AS_TREATED
    reports_average = measurement.reported_average_stress_mpa is not None
    gives_average = measurement.has_points or (reports_average and measurement.place == Place.ROOT)
    return (
        not measurement.preferred,
        as_treated and not gives_average,
        Place.values.index(measurement.place),
        not measurement.has_points,
        not as_treated,
        # Made-up, calculated and measured stresses are never averaged together.
        as_treated and measurement.is_synthetic,
        as_treated and measurement.method == StressMeasurement.Method.CALCULATED,
    )


def why_unused(measurement: StressMeasurement, selection: Selection) -> str:
    """Why σ̄ does not rest on this measurement, in a few words. Empty if it does."""
    if measurement in selection.used:
        return ""
    if measurement.left_out_reason:
        return _("Left out: %s") % measurement.left_out_reason
    if measurement.component != StressMeasurement.Component.AXIAL:
        return _("The criterion takes the axial stress, not the hoop.")
    if measurement.is_later:
        return _("A later state shows relaxation, and never enters σ̄.")
    taken = selection.used[0]
    if taken.preferred:
        return _("Another measurement is preferred.")
    if Place.values.index(taken.place) < Place.values.index(measurement.place):
        return _("Another was measured nearer the notch root.")
    if taken.has_points and not measurement.has_points:
        return _("It has only reported values, and another has a profile.")
    if not measurement.state:
        return _("Its state is not given.")
    return _("It is not averaged with the others, since it is of another kind.")


def named(measurements: Iterable[StressMeasurement]) -> str:
    """The first few names, for a sentence."""
    names = [_("“%s”") % each for each in measurements]
    if len(names) > MOST_NAMED:
        names[MOST_NAMED:] = ["…"]
    return ", ".join(names)
