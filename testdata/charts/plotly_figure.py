"""A `Chart` as a Plotly figure, for static/notchbook/charts.js to draw.

The figure is written as dictionaries, the form that Plotly's manual gives beside its graph objects.
Those would validate every point on every request; the tests validate the figures instead.
"""

import re
from html import escape
from typing import Any

from django.utils.formats import get_format
from django.utils.translation import gettext as _

from testdata.charts.chart import BAR, FILLED, GREY, Chart, Mark, Series, end_headers
from testdata.charts.framing import Framed, plain
from testdata.charts.scales import Scale

Json = dict[str, Any]

SYMBOLS = {"x": "x-thin"}
"""The markers that Plotly knows by another name."""


def page_data(framed: Framed, file_title: str) -> Json:
    """The figure, and what the script needs to switch, read and download its traces.

    `about` has an entry for each trace: the legend's entries that it belongs to, its points' links,
    and how it appears in the table of the chart's data.
    """
    chart = framed.chart
    legend = [str(entry.name) for entry in chart.legend]
    traces: list[Json] = []
    about: list[Json] = []

    def add(trace: Json, series: Series, **more: Any) -> None:
        names = [str(name) for name in series.keys or [series.name]]
        keys = [legend.index(name) for name in names if name in legend]
        if keys:
            trace["legendgroup"] = str(keys[0])
        traces.append(trace)
        about.append({"keys": keys, **more})

    for series in chart.series:
        trace = _trace(series)
        trace["showlegend"] = not chart.keys and series.is_in_legend
        if series.is_data:
            add(trace, series, links=series.links, table=_table(series))
        else:
            trace.pop("hovertemplate", None)
            add(trace | {"hoverinfo": "skip"}, series)
        if series.style == "bars":
            add(_bar_values(series), series)
    for series in framed.stand_ins:
        trace = _trace(series) | {
            "hovertemplate": "%{hovertext}<extra></extra>",
            "cliponaxis": False,
        }
        add(trace, series, links=series.links, standsIn=True)
    for key in chart.keys:
        add(_legend_entry(key), key)

    return {
        "figure": {"data": traces, "layout": _layout(framed)},
        "about": about,
        "title": file_title,
        "note": chart.note,
        "legend": legend,
        "headers": _headers(chart),
        "table": [plain(row) for row in chart.table],
    }


def _trace(series: Series) -> Json:
    trace: Json = {"name": markup(series.name), "x": _values(series.x), "y": series.y}
    trace["showlegend"] = False
    if series.style in FILLED and series.style != "bars":
        return trace | _filled(series)

    if series.style == "bars":
        trace |= {"type": "bar", "width": BAR, "marker": {"color": series.colour}}
    else:
        modes = {"points": "markers", "line": "lines", "joined": "lines+markers"}
        trace |= {"type": "scatter", "mode": modes[series.style]}
        if series.style != "line":
            trace["marker"] = _marker(series)
        if series.style != "points":
            dash = "6px,4px" if series.dashed else "solid"
            trace["line"] = {"color": series.colour, "width": 1.7, "dash": dash}

    name = "%{fullData.name}"
    if series.labels:
        trace["hovertext"] = [markup(label) for label in series.labels]
        if str(series.name) in series.labels[0]:
            name = "%{hovertext}"
        else:
            name += "<br>%{hovertext}"
    values = f"%{{x{_hover_format(series.x)}}}; %{{y{_hover_format(series.y)}}}"
    trace["hovertemplate"] = f"{name}<br>{values}<extra></extra>"

    whisker_colour = GREY if series.style == "bars" else series.colour
    if series.low is not None:
        trace["error_y"] = _whiskers(series.y, series.low, series.high, whisker_colour)
    if series.left is not None:
        trace["error_x"] = _whiskers(series.x, series.left, series.right, whisker_colour)
    return trace


def _marker(series: Series) -> Json:
    return {
        "symbol": SYMBOLS.get(series.marker, series.marker),
        "size": 8,
        "color": series.colour,
        "line": {"color": series.colour, "width": 1.5},
    }


def _filled(series: Series) -> Json:
    """An area down to zero, or the inside of an outline."""
    trace: Json = {
        "type": "scatter",
        "mode": "none",
        "fill": "toself",
        "fillcolor": _translucent(series.colour, FILLED[series.style]),
        "hoverinfo": "skip",
    }
    if series.style == "solid" and series.name:
        trace |= {"hoveron": "fills", "hoverinfo": "text", "text": markup(series.name)}
    if series.style == "band" and series.low is not None:
        # The outline runs along the upper edge, and back along the lower one.
        xs = list(series.x)
        trace["x"] = xs + xs[::-1]
        trace["y"] = [*series.y, *reversed(list(series.low))]
        trace["connectgaps"] = True
    elif series.style in ("area", "band"):
        trace["fill"] = "tozeroy"
    return trace


def _translucent(colour: str, opacity: float) -> str:
    if opacity == 1:
        return colour
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"


def _whiskers(values: Any, lows: Any, highs: Any, colour: str) -> Json:
    """Plotly takes each whisker's length, where a series has its ends."""
    below: list[float | None] = []
    above: list[float | None] = []
    for value, low, high in zip(values, lows, highs or (), strict=False):
        if None in (value, low, high):
            below.append(None)
            above.append(None)
        else:
            below.append(value - low)
            above.append(high - value)
    return {"array": above, "arrayminus": below, "color": colour, "thickness": 1, "width": 3}


def _bar_values(series: Series) -> Json:
    """The value at each bar's end, and beside its whisker if it has one."""
    side = "center" if series.low is None else "right"
    positions = []
    for value in series.y:
        end = "bottom" if value is not None and value < 0 else "top"
        positions.append(f"{end} {side}")
    return {
        "type": "scatter",
        "mode": "text",
        "x": _values(series.x),
        "y": series.y,
        "texttemplate": " %{y:,.3~r}",
        "textposition": positions,
        "cliponaxis": False,
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _legend_entry(key: Series) -> Json:
    """A trace without points, which only puts its entry into a downloaded figure's legend."""
    look = Series(key.name, [None], [None], key.style, key.colour, key.marker, key.dashed)
    return _trace(look) | {"showlegend": True}


def _hover_format(values: Any) -> str:
    """Whole numbers for lives, and four digits for the rest."""
    numbers = [abs(value) for value in values if isinstance(value, int | float)]
    if not numbers:
        return ""
    if min(numbers) >= 1 and max(numbers) >= 10_000:
        return ":,.0f"
    return ":,.4~r"


def _values(values: Any) -> list[Any]:
    """Numbers as they are, and the names of categories as text."""
    return [_value(value) for value in values]


def _value(value: Any) -> Any:
    return markup(value) if isinstance(value, str) else value


def _layout(framed: Framed) -> Json:
    chart = framed.chart
    layout: Json = {
        "xaxis": _axis(framed.x),
        "yaxis": _axis(framed.y),
        "barmode": "overlay",
        "separators": get_format("DECIMAL_SEPARATOR") + "\N{NO-BREAK SPACE}",
        "shapes": [],
        "annotations": [],
    }
    if chart.to_scale:
        layout["xaxis"]["constrain"] = "domain"
        layout["yaxis"] |= {"constrain": "domain", "scaleanchor": "x"}
    for row, mark in enumerate(chart.marks):
        _add_mark(layout, framed, mark, row % 3)
    return layout


def _axis(scale: Scale) -> Json:
    """Plotly takes the range of a logarithmic axis as logarithms, just as a scale holds it."""
    ends = [scale.high, scale.low] if scale.runs_backwards else [scale.low, scale.high]
    axis: Json = {
        "title": {"text": markup(scale.axis.title)},
        "type": "linear",
        "range": ends,
        "exponentformat": "none",
    }
    if scale.axis.categories:
        names = _values(scale.categories)
        axis |= {"type": "category", "categoryarray": names, "showgrid": False}
    elif scale.axis.log:
        axis |= {"type": "log", "minorloglabels": "complete"}
        if scale.high >= 4 or scale.low <= -4:
            axis["exponentformat"] = "power"
    elif scale.axis.whole and scale.span < 12:
        axis["dtick"] = 1  # Plotly would put ticks between the numbers of so short an axis.
    return axis


def _add_mark(layout: Json, framed: Framed, mark: Mark, row: int) -> None:
    """Upright marks are labelled at their feet, in rows, so that near ones stay legible."""
    line: Json = {"type": "line", "line": {"color": mark.colour, "width": 1.4, "dash": "dot"}}
    label: Json = {"text": markup(mark.label), "showarrow": False, "yanchor": "bottom"}
    across = framed.x.share(mark.x)
    if framed.y.share(mark.y) is not None:
        line |= {"xref": "x domain", "x0": 0, "x1": 1, "y0": mark.y, "y1": mark.y}
        label |= {"xref": "x domain", "x": 1, "xanchor": "right", "y": framed.y.place(mark.y)}
    elif across is not None:
        line |= {"yref": "y domain", "y0": 0, "y1": 1, "x0": mark.x, "x1": mark.x}
        label |= {"yref": "y domain", "y": 0, "yshift": 14 * row, "x": framed.x.place(mark.x)}
        label["xanchor"] = "left" if across < 0.7 else "right"
    else:
        return
    layout["shapes"].append(line)
    layout["annotations"].append(label)


def _headers(chart: Chart) -> list[str]:
    """The headers of the table of the chart's data, in the order that chart-files.js fills it."""
    x, y = chart.x.title or _("Name"), chart.y.title
    about_point = [_("Chart"), "№", _("Data series"), _("Drawn as"), _("Point")]
    return [*about_point, x, y, *end_headers(y), *end_headers(x)]


def _table(series: Series) -> Json:
    """What the table of the chart's data needs of a series, beyond its trace."""
    if series.style == "bars":
        drawn_as = _("bar")
    elif series.style in FILLED:
        drawn_as = _("shaded area")
    elif series.style == "line":
        drawn_as = _("line")
    else:
        drawn_as = _("points")
    high = series.high
    if series.style == "band" and series.low is not None:
        high = series.y
    ends = [series.low, high, series.left, series.right]
    return {"drawnAs": drawn_as, "count": len(list(series.x)), "ends": ends}


def markup(words: Any) -> str:
    """Text as Plotly shows it unchanged. It would read HTML tags, and fill in `%{…}`."""
    text = escape(str(words), quote=False).replace("%{", "%&#123;").replace("\n", "<br>")
    if "σ" not in text:  # Most labels have none, and a chart can have thousands.
        return text
    return re.sub(r"\b([αK])σ\b", r"\1<sub>σ</sub>", text)
