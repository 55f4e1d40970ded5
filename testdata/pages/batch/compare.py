"""Several batches side by side."""

from collections.abc import Iterator
from functools import partial
from itertools import cycle
from typing import Any

from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.numbers import MISSING, mpa, number
from testdata.analyses.outcome import Missing, Value, attempt
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.baseline import gain_over, natural_baseline, significance, slope_against
from testdata.analyses.sn.terms import Terms
from testdata.charts.chart import COLOURS, Chart, Mark, bar, gain_bars
from testdata.charts.residual.profiles import SHOWN_DEPTHS, curve_to, depth_mark, profile_chart
from testdata.charts.sn.curves import overlay_chart
from testdata.models import Batch, Lot
from testdata.models.keys import parse_key
from testdata.models.specs import EXTRA, fields_of
from testdata.pages.generic.base import Page
from testdata.web.display import facts

MAX_BATCHES = 12
LOT_FIELDS = ("condition", "heat_treatment", "yield_mpa", "ultimate_mpa")
Row = tuple[str, list[str]]


class Compare(Page):
    template_name = "batch/compare.html"

    @cached_property
    def keys(self) -> list[int]:
        wanted = self.request.GET.getlist("batch")
        return list(dict.fromkeys(filter(None, map(parse_key, wanted))))

    def too_many(self) -> bool:
        return len(self.keys) > MAX_BATCHES

    @cached_property
    def compared(self) -> list[BatchResults]:
        return BatchResults.of_many(
            Batch.objects.filter(pk__in=self.keys[:MAX_BATCHES]).order_by("pk")
        )

    @cached_property
    def conditions(self) -> tuple[list[Row], list[Row]]:
        """Each stated condition with its value in every batch: those that differ, and the rest."""
        batches = [each.batch for each in self.compared]
        sections = Batch.PART, Batch.CONDITIONS, EXTRA
        own = [spec for spec in fields_of(Batch, "page") if spec.section in sections]
        of_lot = [spec for spec in fields_of(Lot, "page") if spec.name in LOT_FIELDS]
        columns = []
        for batch in batches:
            column = dict(facts(batch, own))
            if batch.lot:
                column.update(facts(batch.lot, of_lot))
            columns.append(column)
        labels = dict.fromkeys(label for column in columns for label in column)
        rows = [(label, [column.get(label, MISSING) for column in columns]) for label in labels]
        differing = [row for row in rows if len(set(row[1])) > 1]
        return differing, [row for row in rows if row not in differing]

    def values(self) -> Iterator[tuple[str, list[dict[str, Any]]]]:
        """A row for each result that some batch has. Limits are compared as amplitudes."""
        terms = [Terms(each.batch) for each in self.compared]
        for field, label in {each.field: each.limit_label for each in terms if each.remark}.items():
            cells = []
            for results, own in zip(self.compared, terms, strict=True):
                if own.field == field:
                    cells.append(_cell(own.limit(results.limit), None))
                else:
                    cells.append({"text": MISSING})
            yield label, cells
        for label, name, decimals in (
            (_("Endurance limit (amplitude), MPa"), "limit", None),
            (_("Gain in amplitude over its reference, MPa"), "gain", None),
            (_("Average stress σ̄, MPa"), "average_stress", None),
            (_("Surface stress, MPa"), "surface_stress", None),
            (_("Coefficient ψ̄"), "psi", 3),
            (_("Kt"), "kt", 2),
        ):
            found = [getattr(results, name) for results in self.compared]
            if any(found):
                yield label, [_cell(each, decimals) for each in found]

    @cached_property
    def baseline(self) -> BatchResults:
        by_key = {str(each.batch.pk): each for each in self.compared}
        return by_key.get(self.request.GET.get("baseline", "")) or natural_baseline(self.compared)

    @cached_property
    def gains(self) -> list[tuple[Batch, Value | Missing]]:
        return [
            (each.batch, attempt(partial(gain_over, each, self.baseline)))
            for each in self.compared
            if each is not self.baseline
        ]

    def differences(self) -> Iterator[tuple[Any, ...]]:
        """Each other batch with its gain and slope against the baseline, and their verdicts."""
        others = (each for each in self.compared if each is not self.baseline)
        for results, (batch, gain) in zip(others, self.gains, strict=True):
            slope = attempt(partial(slope_against, results, self.baseline))
            yield batch, gain, significance(gain), slope, significance(slope)

    def gain_chart(self) -> Chart | None:
        colours = {each.batch: colour for each, colour in zip(self.compared, cycle(COLOURS))}
        bars = [
            bar(str(batch), gain.value, colours[batch], gain.interval)
            for batch, gain in self.gains
            if gain
        ]
        return gain_bars(_("Gain over %s") % self.baseline.batch, bars) if bars else None

    def curves(self) -> Chart | None:
        return overlay_chart(self.compared)

    def profiles(self) -> Chart | None:
        drawn = [
            (each, each.root.profile, colour)
            for each, colour in zip(self.compared, cycle(COLOURS))
            if each.root and each.root.profile
        ]
        if not drawn:
            return None
        depths = set()
        for each, _curve, _colour in drawn:
            if each.critical_depth:
                depths.add(round(each.critical_depth.value, 6))
        end = SHOWN_DEPTHS * max(depths, default=1)
        series = [curve_to(str(each.batch), curve, end, colour=hue) for each, curve, hue in drawn]
        if len(depths) == 1:
            marks = [depth_mark(depth) for depth in depths]
        else:
            marks = [Mark("t", x=depth) for depth in depths]  # Their numbers would overlap.
        note = ""
        if len(drawn) < len(self.compared):
            note = _("Batches without a profile are not drawn.")
        return profile_chart(_("Residual stress under the notch root"), series, marks, note)


def _cell(result: Value | Missing, decimals: int | None) -> dict[str, Any]:
    """A result with its interval and origin. Without `decimals` it is written as a stress."""
    if not result:
        return {"text": MISSING}
    write = mpa if decimals is None else partial(number, decimals=decimals)
    return {
        "text": write(result.value),
        "interval": " … ".join(write(end) for end in result.interval or ()),
        "origin": result.origin.label,
    }
