"""What the records of a measured surface share in an import: their specimen and their state."""

from collections import defaultdict
from typing import Any

from django.utils.translation import gettext as _

from testdata.analyses.residual.relaxation import state_text
from testdata.analyses.residual.selection import select
from testdata.exchange.reading.base.cells import listed
from testdata.exchange.reading.kinds.residual import PROFILE
from testdata.exchange.storing.destination import MEASUREMENT
from testdata.exchange.storing.plan import Plan, Row
from testdata.models import Batch, DepthProfile, Specimen, StressMeasurement
from testdata.models.surface import STATE_FIELDS, SurfaceRecord


class Surfaces:
    """Plans the stress measurements and depth profiles of one batch."""

    def __init__(self, plan: Plan, batch: Batch) -> None:
        self.plan = plan
        self.batch = batch
        self.stored: dict[type[SurfaceRecord], list[Any]] = defaultdict(list)
        self.specimens: dict[str, Specimen] = {}
        if batch.pk:
            self.stored[StressMeasurement] += batch.measurements.select_related("specimen")
            self.stored[DepthProfile] += batch.depth_profiles.select_related("specimen")
            self.specimens = {each.label: each for each in batch.specimens.all()}
        self.measurements: list[StressMeasurement] = list(self.stored[StressMeasurement])
        """Those that the batch will have after the import."""

    def add(self, model: type[SurfaceRecord], row: int | None, values: Row) -> None:
        """`values` are what the table says. The user's choices fill in what it does not."""
        plan = self.plan
        values = self._chosen(model, values) | values
        label = values.pop("specimen", plan.destination.specimen)
        if model is StressMeasurement and "place" not in values:
            plan.refuse(_("Choose the place at which the stress was measured."))
            return
        record = model(batch=self.batch, **values)
        if self._is_stored_already(record, label):
            return
        if label:
            record.specimen = self._specimen(label, row)
        if isinstance(record, StressMeasurement):
            if record.preferred and any(each.preferred for each in self.measurements):
                plan.warn(_("Batch %s keeps the measurement that it prefers.") % self.batch)
                record.preferred = False
            self.measurements.append(record)
        plan.add(record, row, PROFILE.keys(model))
        if row:
            plan.keep_synthetic(record, row)

    def ask_for_states(self) -> None:
        """Shows the state that each new measurement gets, and asks if some must have one."""
        new = [each for each in self.measurements if each.pk is None and each.state]
        if len(new) > 1 and not self.plan.parsed.is_export:
            by_state = defaultdict(list)
            for each in new:
                by_state[state_text(each)].append(str(each.label or each.specimen or each))
            for state, names in by_state.items():
                words = {"state": state, "names": listed(dict.fromkeys(names))}
                self.plan.warn(_("These get the state “%(state)s”: %(names)s.") % words)
        if any(each.pk is None for each in select(self.measurements).undecided):
            message = _(
                "Batch %s will have several stress measurements, and the table does not say in "
                "what state each was taken. Choose “as treated” if they are replicates, so that "
                "they are averaged. Otherwise σ̄ will use only one of them."
            )
            self.plan.warn(message % self.batch)

    def _chosen(self, model: type[SurfaceRecord], from_table: Row) -> Row:
        names = set(MEASUREMENT) & {field.name for field in model._meta.fields}
        if from_table.get("kind") == DepthProfile.Kind.HARDNESS:
            names.add("limit_hardness_hv")
        state = from_table.get("state")
        if state and state != self.plan.destination.state:  # The choice is for the other rows.
            names -= set(STATE_FIELDS)
        chosen = {name: getattr(self.plan.destination, name) for name in names}
        return {name: value for name, value in chosen.items() if value not in (None, "")}

    def _is_stored_already(self, record: SurfaceRecord, specimen: str) -> bool:
        """As when a workbook has gained a sheet. Stored twice, it would count as a replicate."""
        for other in self.stored[type(record)]:
            if _content(other) != _content(record):
                continue
            on_another_specimen = specimen and other.specimen and other.specimen.label != specimen
            if self.plan.destination.again or on_another_specimen:
                self.plan.warn(_("The measurement “%s” already holds the same numbers.") % other)
                continue
            message = _("“%s” already holds the same numbers, so they are not added again.")
            self.plan.warn(message % other)
            self.plan.repeated += 1
            return True
        return False

    def _specimen(self, label: str, row: int | None) -> Specimen:
        if label not in self.specimens:
            new = Specimen(batch=self.batch, label=label)
            self.specimens[label] = self.plan.add(new, row, {"label": "specimen"})
        return self.specimens[label]


def _content(record: SurfaceRecord) -> list[Any]:
    return [getattr(record, name, None) for name in ("profile", "readings", "component", "kind")]


def take_specimens_as_series(plan: Plan) -> None:
    """Where nothing says that the specimens share a batch, each makes a batch of its own.

    Specimens of one table may have been treated differently. A chosen batch, a column of batches
    or a stated state shows that they are meant as replicates.
    """
    rows = plan.rows.values()
    column = plan.parsed.column_of("specimen")
    if column is None or plan.destination.batch or plan.destination.state:
        return
    if not all(
        "specimen" in row and row.keys().isdisjoint(["series", "surface_state"]) for row in rows
    ):
        return
    for row in rows:
        row["series"] = row.pop("specimen")
    names = dict.fromkeys(row["series"] for row in rows)
    if len(names) > 1:
        message = _(
            "Each specimen (%s) makes a batch of its own. If they are replicates of one batch, "
            "choose that batch, or their state."
        )
        plan.warn(message % listed(names))
