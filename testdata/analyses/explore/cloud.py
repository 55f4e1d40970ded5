"""Two quantities of many batches, in groups that may each have a trend."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from django.db.models import QuerySet
from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.explore.classes import classes_of, evenly, shares_of
from testdata.analyses.explore.quantities import CYCLE, Variable, columns_of, load_case, plain
from testdata.analyses.numbers import number
from testdata.engineering.trend import Trend, fit_trend
from testdata.models import Batch
from testdata.models.confinement import informing

MOST_POINTS = 1200
MOST_CATEGORIES = 12
MOST_TRENDS = 12


@dataclass(frozen=True)
class Question:
    """What the reader asks to see."""

    x: Variable
    y: Variable
    colour: Variable | None = None
    log_x: bool = False
    log_y: bool = False

    @property
    def loading(self) -> Variable | None:
        """What must be alike for two points to share a marker and a trend.

        Where an axis shows the cycle, as in a Haigh diagram, only the mode of loading is left.
        """
        if not (self.x.of_test or self.y.of_test):
            return None
        return load_case(with_cycle=self.x.key not in CYCLE and self.y.key not in CYCLE)


class Point(NamedTuple):
    """A batch with its values. An origin says whether a value is measured or only reported."""

    pk: int
    code: str
    x: Any
    y: Any
    colour: Any
    loading: str | None
    synthetic: bool
    x_origin: str | None
    y_origin: str | None


class Group(NamedTuple):
    """The classes of a point's colour and loading. Either is empty if it is not in question."""

    colour: str
    loading: str
    synthetic: bool

    @property
    def names(self) -> list[str]:
        """The entries of the legend that the group belongs to."""
        names = [name for name in (self.colour, self.loading) if name]
        if self.synthetic:
            names.append(_("synthetic"))
        return names

    def __str__(self) -> str:
        return " · ".join(self.names)


class Cloud:
    """The batches' answer to a question: their points, in groups, with trends."""

    def __init__(
        self, batches: QuerySet[Batch], question: Question, project: int | None = None
    ) -> None:
        """A batch of a confidential project has its point, but is in a trend only in `project`."""
        self.batches, self.question = batches, question
        self.project = project
        x, y = question.x, question.y
        wanted = [plain("pk"), plain("code"), x, y, question.colour, question.loading]
        wanted += [plain("summary__synthetic"), x.origin, y.origin]
        self.every = list(map(Point._make, zip(*columns_of(batches, *wanted), strict=True)))
        self.left_out: list[str] = []
        """Why some batches have no point, each reason with its count."""
        self.points = self._plottable()
        self.colours = classes_of([point.colour for point in self.points])
        self.loadings = classes_of([point.loading for point in self.points], _("other loadings"))

    def interval(self, point: Point, axis: str) -> Sequence[float | None]:
        """The ends of the 95 % interval on the axis "x" or "y". They are None if there is none."""
        return self._intervals[axis].get(point.pk) or (None, None)

    @cached_property
    def _intervals(self) -> dict[str, dict[int, Any]]:
        """They are slow to read, and a chart of many batches does without them."""
        x, y = self.question.x, self.question.y
        keys, *ends = columns_of(self.batches, plain("pk"), x.interval, y.interval)
        return {
            axis: dict(zip(keys, column, strict=True))
            for axis, column in zip("xy", ends, strict=True)
        }

    @cached_property
    def groups(self) -> dict[Group, list[Point]]:
        """The largest first, so that a small one is drawn on top."""
        groups: dict[Group, list[Point]] = {}
        for point, colour, loading in zip(
            self.points, self.colours.of, self.loadings.of, strict=True
        ):
            if self.question.colour is None:
                colour = ""
            if not point.loading:
                loading = ""
            groups.setdefault(Group(colour, loading, bool(point.synthetic)), []).append(point)
        largest_first = sorted(groups, key=lambda group: -len(groups[group]))
        return {group: groups[group] for group in largest_first}

    @cached_property
    def drawn(self) -> dict[Group, list[Point]]:
        """Of a large group, an even sample with its extremes."""
        most = shares_of(MOST_POINTS, [len(points) for points in self.groups.values()])
        return {group: self._sample(points, most) for group, points in self.groups.items()}

    @cached_property
    def trends(self) -> dict[Group, Trend]:
        """For the largest groups. The class that pools the rarer names gets none: it is unlike."""
        if not self.question.x.is_number:
            return {}
        trends: dict[Group, Trend] = {}
        pooled = set(informing(self.batches, self.project).values_list("pk", flat=True))
        for group, points in self.groups.items():
            if len(trends) == MOST_TRENDS:
                break
            if group.colour == self.colours.rare or group.loading == self.loadings.rare:
                continue
            points = [point for point in points if point.pk in pooled]
            if points and (trend := self._trend(points)):
                trends[group] = trend
        return trends

    @property
    def without_trend(self) -> list[str]:
        return [str(group) for group in self.groups if group not in self.trends]

    def _trend(self, points: list[Point]) -> Trend | None:
        """In lg of a quantity whose axis is logarithmic."""
        pairs = np.array([(point.x, point.y) for point in points], float)
        if self.question.loading is None:  # The batches of one lot repeat its values.
            pairs = np.unique(pairs, axis=0)
        x, y = pairs.T
        if self.question.log_x:
            x = np.log10(x)
        if self.question.log_y:
            y = np.log10(y)
        return fit_trend(x, y)

    def _plottable(self) -> list[Point]:
        """The points that have a place on both axes. `left_out` is told of the others."""
        question, points = self.question, self.every

        def keep(kept: list[Point], reason: str) -> list[Point]:
            if count := len(points) - len(kept):
                self.left_out.append(f"{reason} ({number(count, 0)})")
            return kept

        lacking = _("no value of “%s”")
        points = keep([each for each in points if each.y is not None], lacking % question.y.label)
        points = keep([each for each in points if each.x is not None], lacking % question.x.label)
        positive = points
        if question.log_x:
            positive = [point for point in positive if point.x > 0]
        if question.log_y:
            positive = [point for point in positive if point.y > 0]
        points = keep(positive, _("zero or less on a logarithmic axis"))
        if not question.x.is_number:
            common = dict(Counter(point.x for point in points).most_common(MOST_CATEGORIES))
            reason = _("not among the %d commonest names") % MOST_CATEGORIES
            points = keep([point for point in points if point.x in common], reason)
        return points

    def _sample(self, points: list[Point], most: int) -> list[Point]:
        if len(points) <= most:
            return points
        keys = (lambda point: point.x, lambda point: point.y)
        extremes = [end(points, key=key) for end in (min, max) for key in keys]
        return list({point.pk: point for point in evenly(points, most) + extremes}.values())
