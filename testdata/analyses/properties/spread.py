"""How a material's properties vary from lot to lot."""

from collections import defaultdict
from dataclasses import dataclass
from statistics import fmean, stdev

from django.db.models import QuerySet

from testdata.analyses.properties.evidence import Evidence, Origin, evidence_of
from testdata.engineering.properties.tolerance import lower_tolerance_value
from testdata.models import Lot
from testdata.models.material import lot_properties
from testdata.models.names import name_key
from testdata.models.specs import FieldSpec, heading


@dataclass(frozen=True)
class Spread:
    """One property at room temperature, among the lots of one condition."""

    spec: FieldSpec
    condition: str
    synthetic: bool
    values: list[float]
    """One for each lot, so that a heat with many tests weighs no more than the others."""

    @property
    def label(self) -> str:
        return heading(self.spec.field)

    @property
    def mean(self) -> float:
        return fmean(self.values)

    @property
    def deviation(self) -> float:
        return stdev(self.values)

    @property
    def lower_value(self) -> float | None:
        """None with too few lots, and if they scatter too widely to be one population."""
        value = lower_tolerance_value(self.values)
        if value is None or value <= 0:
            return None
        return value


def spreads_of(lots: QuerySet[Lot]) -> list[Spread]:
    """The static properties and hardness that two or more like lots have. Real lots come first."""
    alike = defaultdict(list)
    for lot in lots.select_related("source").prefetch_related("results"):
        alike[lot.is_synthetic, name_key(_condition_of(lot))].append(lot)
    spreads = []
    for (synthetic, _key), members in sorted(alike.items()):
        values = defaultdict(list)
        for lot in members:
            for evidence in evidence_of(lot).values():
                mean = _mean_of_lot(evidence)
                if mean is not None and evidence.spec.section in (Lot.STATIC, Lot.HARDNESS):
                    values[evidence.name].append(mean)
        for name, spec in lot_properties().items():
            if len(values[name]) > 1:
                spreads.append(Spread(spec, _condition_of(members[0]), synthetic, values[name]))
    return spreads


def _condition_of(lot: Lot) -> str:
    """An annealed heat and a hardened one are not samples of one population."""
    parts = [lot.condition, lot.heat_treatment, lot.get_orientation_display()]
    return ", ".join(filter(None, map(str, parts)))


def _mean_of_lot(evidence: Evidence) -> float | None:
    """The mean of its best results, or else the value that it states. An estimate is neither."""
    for group in evidence.at_room:
        if group.is_measured and evidence.applies(group.orientation):
            return group.mean
    if evidence.adoption.get("origin") == Origin.ESTIMATE:
        return None
    return evidence.value
