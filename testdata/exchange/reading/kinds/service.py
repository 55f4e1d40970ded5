"""Service loads: a block programme, or a history, of a stress, a force or a moment."""

from dataclasses import replace
from functools import cache

from django.utils.translation import gettext_lazy as _

from testdata.exchange.reading.kinds import loads, units
from testdata.exchange.reading.kinds.fields import Field, Kind
from testdata.models import words

DIMENSIONS = {"stress": units.STRESS, "force": units.FORCE, "moment": units.MOMENT}
_NAMES = {
    "stress": f"{words.STRESS}|σ|S|τ",
    "force": "force|F|P|сила|усилие|зусилля|Kraft",
    "moment": "moment|torque|bending moment|M|Mb|Mt|момент|изгибающий момент|крутящий момент"
    "|Biegemoment|Drehmoment",
}
_LOAD = "load|signal|нагрузка|навантаження|Last"


def _dimension(quantity: str, signed: bool) -> units.Dimension:
    """The form names the base unit beside the quantity, so a bare column needs no question."""
    return replace(DIMENSIONS[quantity], signed=signed, usual=(0, 1e15), has_default=True)


@cache
def programme(quantity: str) -> Kind:
    """One level a row: its amplitude, range or two ends, its cycles, and perhaps its mean."""
    filler = {"filler": f"{_NAMES[quantity]}|{_LOAD}"}
    size = _dimension(quantity, signed=False)
    level = _dimension(quantity, signed=True)
    return Kind(
        (
            Field(
                "amplitude",
                _("Amplitude"),
                size,
                f"{loads.MEASURES['amplitude']}|σa|Sa|τa|Fa|Ma",
                filler,
            ),
            Field("range", _("Range"), size, loads.MEASURES["range"], filler),
            Field("maximum", _("Maximum"), level, loads.MEASURES["maximum"], filler),
            Field("minimum", _("Minimum"), level, loads.MEASURES["minimum"], filler),
            Field(
                "mean", _("Mean"), level, "среднее|средняя|средний|Mittel|σm|Sm|τm|Fm|Mm", filler
            ),
            Field(
                "repeats",
                _("Cycles"),
                replace(units.COUNT, usual=(0, 1e15)),
                "n|ni|count|counts|number|frequency|количество|число циклов|Anzahl|Häufigkeit",
            ),
        ),
        required=(("amplitude", "range", "maximum"), ("repeats",)),
        bare=("amplitude", "repeats", "mean"),
    )


@cache
def history(quantity: str) -> Kind:
    """One sample a row. Times are not needed, since only the order of the samples counts."""
    level = _dimension(quantity, signed=True)
    load = Field("load", _("Load"), level, f"{_NAMES[quantity]}|{_LOAD}")
    return Kind((load,), required=(("load",),), bare=("load",))
