"""The colours of the charts of many batches."""

from testdata.analyses.explore.classes import Classes, evenly
from testdata.charts.chart import COLOURS, GREY, Series

PALETTE = (*COLOURS, "#8f6fd0", "#999933")
RISING = ("#7a4fb5", "#3b6fb6", "#21918c", "#5ab55a", "#c9b100", "#e07b00")
"""From violet through green to orange, all dark enough for paper and light enough for a screen."""
LEFTOVERS = (GREY, "#b9a48c")


def colours_of(classes: Classes) -> dict[str, str]:
    """Ranges of numbers get colours in rising order, and the leftovers get dull ones."""
    palette = evenly(RISING, len(classes.proper)) if classes.ordered else PALETTE
    return {
        **dict(zip(classes.proper, palette, strict=False)),
        **dict(zip(classes.leftovers, LEFTOVERS, strict=False)),
    }


def colour_keys(colours: dict[str, str]) -> list[Series]:
    return [Series(name, [], [], "solid", colour) for name, colour in colours.items()]
