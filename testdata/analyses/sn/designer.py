"""An S-N curve in the designer's terms, as rows for a page or a report."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from testdata.analyses.numbers import life_text, mpa, number
from testdata.analyses.outcome import attempt
from testdata.engineering.sn.line import SnLine
from testdata.engineering.sn.woehler import WoehlerCurve


def designer_curve(line: SnLine) -> WoehlerCurve | None:
    """None for a slope that the tests do not show, or that no metal has.

    A line without a knee is anchored at its lowest stress, which leaves k, T_N and T_S true.
    """
    if line.slope_is_lost:
        return None
    knee_mpa = line.limit_mpa or line.stress_range_mpa[0]
    return attempt(lambda: WoehlerCurve.of_line(line, knee_mpa)) or None


def designer_rows_of_line(line: SnLine) -> Iterator[tuple[str, str]]:
    if curve := designer_curve(line):
        yield from designer_rows(curve, has_limit=line.limit_mpa is not None)


def designer_rows(curve: WoehlerCurve, has_limit: bool = True) -> Iterator[tuple[str, str]]:
    """Without an endurance limit the curve has no knee, so N_D and S_D are left out."""
    yield _("Slope k"), number(curve.slope_k, 2)
    if has_limit:
        yield _("Knee N_D, cycles"), life_text(curve.knee_cycles)
        yield _("Limit S_D as an amplitude, MPa"), mpa(curve.limit_mpa)
    if curve.scatter is not None:
        # xgettext:no-python-format
        yield _("Scatter of life T_N, 90 % over 10 %"), number(curve.life_scatter_ratio, 2)
        # xgettext:no-python-format
        yield _("Scatter of stress T_S, 90 % over 10 %"), number(curve.stress_scatter_ratio, 2)
