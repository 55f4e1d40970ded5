"""Raw readings beside the profile that they give, as residual/readings.html shows them."""

from typing import Any

from django.utils.translation import gettext as _

from testdata.analyses.numbers import MISSING, exact
from testdata.analyses.outcome import Missing, attempt
from testdata.charts.chart import COLOURS, MARKERS, ORANGE, Axis, Chart, Series
from testdata.charts.residual.profiles import measured_series, profile_chart
from testdata.engineering.residual.readings import Quantity, Reduction, reading_kinds
from testdata.models import StressMeasurement


def heading(quantity: Quantity) -> str:
    if quantity.unit:
        return f"{quantity.label}, {quantity.unit}"
    return quantity.label


def readings_context(measurement: StressMeasurement) -> dict[str, Any]:
    """The charts, the sizes, and a row for each depth with its readings and its stresses."""
    readings: Any = measurement.readings
    reduction = attempt(measurement.reduction)
    if isinstance(reduction, Missing):  # The sizes that they take from the batch have changed.
        return {"notes": [_("The readings give no profile: %s") % reduction.message]}
    implied = measurement.implied_sizes()
    kind = reading_kinds()[readings["kind"]]
    depth, *read = [quantity for quantity in kind.columns if readings.get(quantity.name)]
    stresses = _stress_columns(reduction)

    # Etched readings that start below the surface gain a point at it, where nothing was read.
    depths = reduction.axial.depth_mm
    unread = [None] * (len(depths) - len(readings[depth.name]))
    read_columns = [unread + readings[quantity.name] for quantity in read]
    read_rows = zip(depths, *read_columns, strict=True)
    stress_rows = zip(*stresses.values(), strict=True)
    return {
        "charts": [_readings_chart(readings, depth, read), _reduction_chart(reduction)],
        "readings_kind": kind.label,
        "scalars": [(heading(each), _scalar(each, readings, implied)) for each in kind.scalars],
        "headings": [heading(depth), *map(heading, read), *stresses],
        "rows": list(zip(read_rows, stress_rows, strict=True)),
        "notes": [*(each.message for each in measurement.size_mismatches()), *reduction.notes],
    }


def _readings_chart(readings: dict[str, Any], depth: Quantity, read: list[Quantity]) -> Chart:
    drawn = [quantity for quantity in read if quantity.required]  # An uncertainty is not drawn.
    series = [
        Series(each.label, readings[depth.name], readings[each.name], "joined", colour, marker)
        for each, colour, marker in zip(drawn, COLOURS[2:], MARKERS, strict=False)
    ]
    x_axis = Axis(heading(depth), zero=True)
    y_axis = Axis(_("Reading, %s") % drawn[0].unit, zero=True)
    return Chart(_("Readings"), x_axis, y_axis, series)


def _reduction_chart(reduction: Reduction) -> Chart:
    series = [measured_series(_("Axial"), reduction.axial)]
    if hoop := reduction.hoop:
        series.append(
            Series(_("Hoop"), hoop.depth_mm, hoop.stress_mpa, "line", ORANGE, dashed=True)
        )
    return profile_chart(_("The profile that they give"), series, [])


def _stress_columns(reduction: Reduction) -> dict[str, Any]:
    """The computed columns by their headings."""
    axial, hoop = reduction.axial, reduction.hoop
    columns = {_("Axial stress, MPa"): axial.stress_mpa, _("± axial, MPa"): axial.uncertainty_mpa}
    if hoop:
        columns[_("Hoop stress, MPa")] = hoop.stress_mpa
        columns[_("± hoop, MPa")] = hoop.uncertainty_mpa
    return {name: column for name, column in columns.items() if column is not None}


def _scalar(quantity: Quantity, readings: dict[str, Any], implied: dict[str, float]) -> str:
    value = readings.get(quantity.name)
    if value is not None:
        return exact(value)
    if quantity.name in implied:
        return _("%s (from the witness or the batch)") % exact(implied[quantity.name])
    if quantity.default is not None:
        return _("%s (assumed)") % exact(quantity.default)
    return MISSING
