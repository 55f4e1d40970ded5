"""When the stress ratios of several tests are one ratio, scattered by measurement."""

from collections.abc import Iterable
from statistics import median


def ratio_of(minimum: float, maximum: float) -> float | None:
    """R of a cycle. It has none if the maximum is zero."""
    return minimum / maximum if maximum else None


def are_alike(one: float, other: float, leeway: float = 1) -> bool:
    """Whether an error of a few per cent in the peaks explains the difference of two ratios."""
    places = _place(one), _place(other)
    # Near R = −1 both peaks are large, so the errors of both show in the ratio.
    nearness = max(0, 1 - min(abs(place + 1) for place in places))
    return abs(places[0] - places[1]) <= leeway * (0.025 + 0.05 * nearness)


def nominal_ratios(ratios: Iterable[float]) -> dict[float, float]:
    """For each ratio, the round one that it and the like ones were meant to be."""
    clusters: list[list[float]] = []
    for ratio in sorted(ratios, key=_place):
        latest = clusters[-1] if clusters else None
        if latest and are_alike(latest[-1], ratio) and are_alike(latest[0], ratio, leeway=2):
            latest.append(ratio)
        else:
            clusters.append([ratio])
    nominal: dict[float, float] = {}
    for cluster in clusters:
        if cluster[0] == cluster[-1]:
            meant = cluster[0]
        else:
            meant = rounded_ratio(median(cluster))
        nominal |= dict.fromkeys(cluster, meant)
    return nominal


def rounded_ratio(measured: float) -> float:
    """The roundest ratio that is as good as a measured one."""
    for step in (10, 1, 0.1, 0.05):
        ratio = round(round(measured / step) * step, 2) + 0.0
        if ratio != 1 and are_alike(ratio, measured, leeway=0.4):
            return ratio
    return round(measured, 2)


def _place(ratio: float) -> float:
    """R on a scale without a gap: from 1 down to −1, then on through ∞ to cycles in compression."""
    return ratio if abs(ratio) <= 1 else -2 - 1 / ratio
