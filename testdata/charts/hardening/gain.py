"""A predicted gain beside the measured one and those of the published ψ."""

from django.utils.translation import gettext as _

from testdata.analyses.hardening.prediction import Prediction
from testdata.analyses.numbers import exact
from testdata.charts.chart import (
    BLUE,
    GREEN,
    GREY,
    Chart,
    bar,
    gain_bars,
)
from testdata.engineering.hardening.criterion import gain


def gain_chart(prediction: Prediction) -> Chart:
    stress, published = prediction.average_stress.value, prediction.calibration.published
    bars = [bar(_("Predicted"), prediction.gain.value, GREEN, prediction.gain.interval)]
    if measured := prediction.results.gain:
        bars.insert(0, bar(_("Measured"), measured.value, BLUE, measured.interval))
    if published:
        name = _("Published ψ̄ = %s") % exact(published.constant)
        bars.append(bar(name, gain(published.constant, stress), GREY))
        if published.rule and published.rule > 0:
            bars.append(bar(_("Published Kt rule"), gain(published.rule, stress), GREY))
    title = _("Measured and predicted gain") if measured else _("Predicted gain")
    return gain_bars(title, bars)
