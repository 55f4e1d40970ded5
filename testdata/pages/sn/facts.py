"""The numbers of a fitted curve or limit, as labelled rows."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from testdata.analyses.numbers import life_text, number
from testdata.analyses.sn.designer import designer_rows_of_line
from testdata.analyses.sn.lookup import CurvePoint
from testdata.analyses.sn.terms import Terms
from testdata.engineering.sn.line import SnLine
from testdata.engineering.sn.random_limit import RandomLimitFit
from testdata.engineering.sn.results import Limit
from testdata.web.display import formula

Facts = Iterator[tuple[str, str]]


def limit_facts(fit: Limit, terms: Terms) -> Facts:
    if fit.limit_mpa and fit.interval_mpa:
        yield terms.limit_label, terms.text(fit.limit_mpa)
        # xgettext:no-python-format
        yield _("95 % interval, MPa"), terms.span(fit.interval_mpa)
    low, high = fit.bracket_mpa
    if low:
        yield _("No specimen broke up to, MPa"), terms.text(low)
    if high:
        yield _("Every specimen broke from, MPa"), terms.text(high)


def line_facts(line: SnLine, terms: Terms) -> Facts:
    yield from _regression_facts(line, "S")
    if terms.remark:
        yield _("Stress in the formulas"), f"S = {terms.relation}"
    yield _("Fitted between, MPa"), terms.span(line.stress_range_mpa)
    yield from designer_rows_of_line(line)
    if line.knee_cycles and line.limit_mpa:
        yield terms.limit_label, terms.text(line.limit_mpa)


def strain_line_facts(line: SnLine) -> Facts:
    yield from _regression_facts(line, "ε")
    yield _("Fitted between the strains"), " … ".join(map(number, line.stress_range_mpa))


def random_limit_facts(fit: RandomLimitFit) -> Facts:
    yield _("Model"), "ln N = β₀ + β₁ ln(S − γ) + σε"
    for symbol, value in zip(("β₀", "β₁", "σ", "μ(ln γ)", "σ(ln γ)"), fit.model, strict=True):
        yield symbol, number(value, 3)
    yield "ln L", number(fit.log_likelihood, 3)


def point_facts(point: CurvePoint, terms: Terms) -> Facts:
    yield from terms.rows(point.stress_mpa).values()
    yield _("Median life, cycles"), life_text(point.cycles)
    if point.cycles_interval:
        # xgettext:no-python-format
        yield _("95 % band, cycles"), " … ".join(map(life_text, point.cycles_interval))
    if point.design_cycles:
        yield _("Design life"), life_text(point.design_cycles)


def _regression_facts(line: SnLine, symbol: str) -> Facts:
    yield _("Line"), f"lg N = {number(line.intercept, 3)} − {number(-line.slope, 3)} lg {symbol}"
    coefficient, exponent = line.basquin
    if coefficient < 1e9:
        name = _("Basquin's form") if symbol == "S" else _("As a power law")
        yield name, formula(f"{symbol} = {number(coefficient)} N^{number(exponent)}")
    if line.slope_interval:
        # xgettext:no-python-format
        yield _("Slope, 95 % interval"), " … ".join(number(end, 2) for end in line.slope_interval)
    if line.uncertainty:
        yield _("Scatter of lg N"), number(line.scatter, 3)
    if line.lack_of_fit:
        yield _("Lack of fit"), f"p = {number(line.lack_of_fit.p_value, 3)}"
