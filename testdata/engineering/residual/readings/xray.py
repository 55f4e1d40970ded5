"""Stress from X-ray readings on each surface that removing a layer exposes.

Removing a stressed layer makes the rest balance itself anew, so a reading is not the stress that
its depth held at first. The corrections of Moore and Evans, in `removal`, restore that stress.
"""

import numpy as np

from testdata.engineering.checks import Floats
from testdata.engineering.geometry import check_bore
from testdata.engineering.i18n import gettext as _
from testdata.engineering.residual.readings.removal import xray_cylinder, xray_plate
from testdata.engineering.residual.readings.values import (
    Readings,
    Reduction,
    check_removal,
    covariance_of,
    reduced_profile,
)


def reduce_cylinder(readings: Readings) -> Reduction:
    outer, bore = readings.scalars["outer_diameter_mm"], readings.scalars["bore_mm"]
    depth = np.union1d(0, readings.columns["depth_mm"])
    check_bore(bore, outer)
    check_removal(depth, (outer - bore) / 2)
    assumption = _("Each layer is taken as removed all round a long cylinder.")
    return _corrected(readings, xray_cylinder(depth, outer / 2, bore / 2), assumption)


def reduce_plate(readings: Readings) -> Reduction:
    thickness = readings.scalars["thickness_mm"]
    depth = np.union1d(0, readings.columns["depth_mm"])
    check_removal(depth, thickness)
    assumption = _("Each layer is taken as removed from the whole face of a free plate.")
    return _corrected(readings, xray_plate(depth, thickness), assumption)


def _corrected(readings: Readings, correction: Floats, assumption: str) -> Reduction:
    """`correction` acts on stresses from depth 0 on, whether or not the surface was read."""
    depth = readings.columns["depth_mm"]
    notes = [assumption]
    if depth[0] > 0:
        # The first reading stands for the surface too, so it takes the surface's weight.
        correction[:, 1] += correction[:, 0]
        correction = correction[1:, 1:]
        notes.append(_("The first reading, at %g mm, is held up to the surface.") % depth[0])
    stress = correction @ readings.columns["stress_mpa"]
    covariance = covariance_of(correction, readings.columns.get("uncertainty_mpa"))
    return Reduction(reduced_profile(depth, stress, covariance), None, tuple(notes))
