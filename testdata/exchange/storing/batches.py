"""A table of whole batches to batches with their references, stresses and printed values."""

from collections import defaultdict
from decimal import Decimal
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from testdata.engineering.checks import InputError
from testdata.exchange.reading.kinds.batches import BATCHES
from testdata.exchange.storing.catalogue import Catalogue
from testdata.exchange.storing.plan import Plan, values_of
from testdata.models import Batch, ReportedValue, Source, StressMeasurement

Kind = ReportedValue.Kind
KEYS = BATCHES.keys(Batch)
STRESS_KEYS = {f"reported_{key}": key for key in ("surface_stress_mpa", "average_stress_mpa")}
PRINTED = {
    "printed_psi_surface": Kind.PSI_SURFACE,
    "printed_psi_average": Kind.PSI,
    "printed_psi_assumed": Kind.PSI_ASSUMED,
    "printed_kt": Kind.KT,
    "printed_critical_depth_mm": Kind.CRITICAL_DEPTH,
    "printed_predicted_gain_mpa": Kind.PREDICTED_GAIN,
}
_SHARED_WITH_TWIN = (
    *("source", "lot", "geometry", "loading", "stress_ratio", "with_nut", "control"),
    *("base_cycles", "machine", "frequency_hz", "temperature_c"),
)


def plan_batches(plan: Plan) -> None:
    table = _Table(plan)
    table.link_references()
    table.add_batches()
    for number, row in plan.rows.items():
        if "same_batch_as" not in row:
            table.add_results(number, table.batches[number])
    for number, row in plan.rows.items():
        if "same_batch_as" in row:
            table.add_second_results(number)


class _NewBatch(NamedTuple):
    """A batch to add, with the row and the columns at which its faults are reported."""

    batch: Batch
    number: int
    keys: dict[str, str]


class _Table:
    """The batches that the rows describe, while they are linked and added to the plan."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.catalogue = Catalogue(plan)
        self.sources = self.catalogue.sources
        self.batches = {
            number: self._batch(number)
            for number, row in plan.rows.items()
            if "same_batch_as" not in row
        }
        self.new = [_NewBatch(batch, number, KEYS) for number, batch in self.batches.items()]
        self.by_code = defaultdict(list)
        for batch in self.batches.values():
            self.by_code[batch.code].append(batch)
        self.first_measurements: dict[int, StressMeasurement] = {}
        """By the `id()` of their batch, since an unsaved record cannot be hashed."""

    def link_references(self) -> None:
        """Find each batch's reference. Rows that give only its limit get a new, shared one."""
        sharing_a_reference = defaultdict(list)
        for number, batch in self.batches.items():
            name = self.plan.rows[number].get("reference")
            limit = self.plan.rows[number].get("reference_limit_mpa")
            source = self.sources.named(number, "reference_source")
            found = None
            if name:
                found = self._find(number, "reference", source, needed=limit is None)
            if found:
                batch.reference = found
                if limit not in (None, found.reported_limit_mpa):
                    message = _("Batch %s reports another limit. Correct or clear this one.")
                    self.plan.refuse(message % found, number, "reference_limit_mpa")
            elif limit is not None:
                conditions = tuple(map(_identity, _twin_values(batch).values()))
                sharing_a_reference[name, limit, conditions].append(number)
        for (name, limit, _conditions), numbers in sharing_a_reference.items():
            self._add_reference(name, limit, numbers)

    def _add_reference(self, name: str | None, limit: float, numbers: list[int]) -> None:
        """Without a name, it is called after the first and last of its twins: “A1-A3 ref”."""
        twins = [self.batches[number] for number in numbers]
        span = "-".join(dict.fromkeys([twins[0].code[:45], twins[-1].code[:45]]))
        reference = Batch(
            code=name or f"{span} ref", reported_limit_mpa=limit, **_twin_values(twins[0])
        )
        keys = {"code": "reference", "reported_limit_mpa": "reference_limit_mpa"}
        self.new.append(_NewBatch(reference, numbers[0], KEYS | keys))
        for batch in twins:
            batch.reference = reference

    def add_batches(self) -> None:
        """Add the batches to the plan, each after its reference batch."""
        taken = set(Batch.objects.values_list("source__code", "code"))
        for batch, number, keys in self._references_first():
            if (batch.source.code, batch.code) in taken:
                message = _(
                    "The source %(source)s already has a batch “%(name)s”. "
                    "Rename it, or skip the row."
                )
                names = {"source": batch.source.code, "name": batch.code}
                self.plan.refuse(message % names, number, keys["code"])
            taken.add((batch.source.code, batch.code))
            self.plan.add(batch, number, keys)
            if batch.reference and not batch.reference.pk:
                self._check_planned_reference(batch, batch.reference, number)

    def _references_first(self) -> list[_NewBatch]:
        """The new batches in an order that can be stored. There is none if they form a circle."""
        by_id = {id(new.batch): new for new in self.new}
        order: TopologicalSorter[int] = TopologicalSorter()
        for key in by_id:
            order.add(key)
        for key, new in by_id.items():
            if id(new.batch.reference) in by_id:
                order.add(key, id(new.batch.reference))
        try:
            return [by_id[key] for key in order.static_order()]
        except CycleError as error:
            circle = error.args[1]
            message = _("This reference leads back to the batch itself. Choose another.")
            self.plan.refuse(message, by_id[circle[0]].number, "reference")
            return []

    def add_results(self, number: int, batch: Batch) -> None:
        """Add the stresses and the printed values that the row reports of the batch."""
        row = self.plan.rows[number]
        source = self.sources.of(number)
        if values_of(row, STRESS_KEYS):
            self._add_measurement(number, batch, source)
        else:
            self.plan.keep_synthetic(batch, number)
        for key in PRINTED:
            if key in row:
                value = ReportedValue(
                    source=source,
                    batch=batch,
                    kind=self._kind(number, key),
                    value=row[key],
                    decimals=_decimals_of(row[key]),
                )
                self.plan.add(value, number, {"value": key})

    def _add_measurement(self, number: int, batch: Batch, source: Source) -> None:
        row = self.plan.rows[number]
        measurement = StressMeasurement(
            batch=batch,
            label=row["code"],
            place=StressMeasurement.Place.ROOT,
            **values_of(row, STRESS_KEYS),
        )
        if source != batch.source:
            measurement.source = source
        if "same_batch_as" in row:  # Such a row adds no batch that could take its notes.
            measurement.notes = row.get("notes", "")
        self.plan.add(measurement, number, STRESS_KEYS | {"label": "code"})
        self.plan.keep_synthetic(measurement, number)
        first = self.first_measurements.setdefault(id(batch), measurement)
        if first is not measurement and not batch.pk:
            first.preferred = True  # A new batch keeps to the stresses of its own row.

    def add_second_results(self, number: int) -> None:
        batch = self._find(number, "same_batch_as", None, needed=True)
        if batch is None:
            return
        message = _(
            "%(name)s is the same batch as %(batch)s. "
            "Only its stresses and printed values are added, as a second measurement."
        )
        self.plan.warn(message % {"name": self.plan.rows[number]["code"], "batch": batch})
        if batch.pk and not batch.measurements.filter(preferred=True).exists():
            message = _("Batch %s prefers no measurement, so its results may use the new one.")
            self.plan.warn(message % batch)
        self.add_results(number, batch)

    def _check_planned_reference(self, batch: Batch, reference: Batch, number: int) -> None:
        try:
            batch.check_loaded_like(reference)
        except InputError as error:
            if error.field == "reference":  # any other fault is reported with its own batch
                self.plan.refuse(error.message, number, "reference")

    def _batch(self, number: int) -> Batch:
        source = self.sources.of(number)
        parts = self.catalogue.parts(number, source)
        return Batch(source=source, **parts, **self.plan.values(number, Batch))

    def _find(self, number: int, key: str, source: Source | None, needed: bool) -> Batch | None:
        """The batch that the row names. One of the row's own source is preferred."""
        code = self.plan.rows[number][key]
        own = source or self.sources.of(number)
        stored = Batch.objects.filter(code=code).select_related("source")
        named = [*self.by_code[code], *stored]
        found = [each for each in named if each.source == own][:1]
        if not found and needed and not source:
            found = self.by_code[code] or named
        if len(found) == 1:
            return self.plan.use(found[0])
        if found:
            message = _("Several sources have a batch “%s”. Give it a name of its own.")
            self.plan.refuse(message % code, number, key)
        elif needed:
            message = _("There is no batch “%s”, stored or in this table. Correct the name.")
            self.plan.refuse(message % code, number, key)
        return None

    def _kind(self, number: int, key: str) -> str:
        predicts = "printed_predicted_gain_mpa" in self.plan.rows[number]
        told_apart = self.plan.parsed.column_of("printed_psi_assumed")
        if PRINTED[key] == Kind.PSI and predicts and not told_apart:
            self.plan.warn(_("Beside a predicted gain, a printed ψ̄ was taken as the one assumed."))
            return Kind.PSI_ASSUMED
        return PRINTED[key]


def _twin_values(batch: Batch) -> dict[str, Any]:
    """What a new reference inherits. At R ≠ −1 its mean stress differs, as its limit does."""
    mean = batch.mean_stress_mpa if batch.stress_ratio in (None, -1) else None
    return {name: getattr(batch, name) for name in _SHARED_WITH_TWIN} | {"mean_stress_mpa": mean}


def _identity(value: Any) -> Any:
    """A dictionary key for the value. An unsaved record cannot be hashed, so it gets `id()`."""
    if hasattr(value, "pk") and value.pk is None:
        return id(value)
    return value


def _decimals_of(value: float) -> int:
    """How many decimals the number has without trailing zeros, up to the 12 that can be stored."""
    exponent = int(Decimal(repr(value)).normalize().as_tuple().exponent)
    return min(max(-exponent, 0), 12)
