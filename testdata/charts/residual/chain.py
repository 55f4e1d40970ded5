"""The pictures of the chain from a measured profile to the notch root."""

from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from testdata.analyses.hardening.stress_study import ThreadRoot, cross_check
from testdata.analyses.numbers import mpa
from testdata.analyses.outcome import need
from testdata.analyses.results import BatchResults
from testdata.charts.chart import (
    BLUE,
    COLOURS,
    GREEN,
    ORANGE,
    PINK,
    Chart,
    Series,
)
from testdata.charts.residual.profiles import (
    SHOWN_DEPTHS,
    below_surface,
    curve_to,
    depth_mark,
    measured_series,
    profile_chart,
)


def chain_chart(results: BatchResults) -> Chart | None:
    """The stress profiles of the witness, the smooth part and the notch root, together."""
    root, measurement = results.root, results.measurement
    if not (root and root.steps and root.measured and measurement):
        return None
    steps, url = root.steps, measurement.get_absolute_url()
    t, last = steps.critical_depth_mm, steps.part_profile.depth_mm[-1]
    notch = 0 if root.treated else need(results.shape).need("notch_depth_mm")
    reach = min(max(SHOWN_DEPTHS * t, 1.1 * last - notch), steps.root_profile.depth_mm[-1])
    if root.replicates:  # Their mean has no page of its own.
        url = ""
    if root.witness:
        series = [
            measured_series(_("Witness"), root.measured, PINK, url),
            curve_to(_("Smooth part"), steps.part_profile, last, colour=GREEN),
        ]
    else:
        series = [measured_series(_("Smooth part"), root.measured, GREEN, url)]
    core = [steps.core_stress_mpa] * 2
    series.append(
        Series(_("Core"), [last, notch + reach], core, "line", GREEN, dashed=True, legend=False)
    )
    average = [steps.average_stress_mpa] * 2
    under_root = [
        curve_to(_("Under the root"), steps.root_profile, reach, colour=BLUE),
        curve_to("", steps.root_profile, t, style="area"),
        Series(_("σ̄ = %s MPa") % mpa(average[0]), [0, t], average, "line", ORANGE, dashed=True),
    ]
    series += [replace(each, x=np.add(list(each.x), notch)) for each in under_root]
    note = _(
        "The green dashes are the core's stress, which balances the layer. "
        "σ̄ is the weighted average over the shaded critical depth t."
    )
    title = _("From the measurement to the notch root")
    if root.treated:  # The layer follows the notch, so every profile starts at its own surface.
        return profile_chart(title, series, [depth_mark(t)], note)
    return below_surface(title, series, notch, t, note)


def cross_check_chart(results: BatchResults) -> Chart | None:
    """The measured and the computed stress under the root, if the batch has both."""
    check = cross_check(results)
    if check is None:
        return None
    t, series = need(results.critical_depth).value, []
    if profile := check.measured.profile:
        series.append(measured_series(_("Measured under the root"), profile, PINK))
    if profile := check.computed.profile:
        series.append(
            curve_to(_("Computed under the root"), profile, SHOWN_DEPTHS * t, colour=BLUE)
        )
    averages = [need(each.average).value for each in (check.measured, check.computed)]
    for name, average, colour in zip(
        (_("Measured σ̄"), _("Computed σ̄")), averages, (PINK, BLUE), strict=True
    ):
        series.append(Series(name, [0, t], [average] * 2, "line", colour, dashed=True))
    if check.error_mpa < 0:
        note = _("The computed σ̄, %(computed)s MPa, promises more than the measured %(measured)s.")
    else:
        note = _("The computed σ̄, %(computed)s MPa, promises less than the measured %(measured)s.")
    note %= {"measured": mpa(averages[0]), "computed": mpa(averages[1])}
    if check.computed.treated:
        note += " " + _("This is a test of the unconfirmed model of a treated notch.")
    return profile_chart(_("The model against the root measurement"), series, [depth_mark(t)], note)


def roots_chart(roots: list[ThreadRoot], t_mm: float) -> Chart:
    series = [
        replace(
            curve_to(_("Root %d") % root.stress.number, root.stress.profile, SHOWN_DEPTHS * t_mm),
            colour=colour,
            dashed=not root.governs,
        )
        for root, colour in zip(roots, COLOURS, strict=False)
    ]
    marks = [depth_mark(t_mm)]
    return profile_chart(_("Under each root"), series, marks, _("The solid line governs."))
