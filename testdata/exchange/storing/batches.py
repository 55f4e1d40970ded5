"""A table of whole batches to batches with their references, stresses and printed values."""

from collections import defaultdict
from decimal import Decimal
from graphlib import CycleError, TopologicalSorter
from typing import Any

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


class _Table:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.catalogue = plan, Catalogue(plan)
        self.sources = self.catalogue.sources
        self.batches = {n: self._batch(n) for n, r in plan.rows.items() if "same_batch_as" not in r}
        self.new = [(batch, number, KEYS) for number, batch in self.batches.items()]
        self.by_code = defaultdict(list)
        for batch in self.batches.values():
            self.by_code[batch.code].append(batch)
        self.measurements: dict[int, StressMeasurement] = {}

    def link_references(self) -> None:
        """Find each batch's reference. Rows that give only its limit get a new, shared one."""
        twins = defaultdict(list)
        for number, batch in self.batches.items():
            row = self.plan.rows[number]
            name, limit = row.get("reference"), row.get("reference_limit_mpa")
            source = self.sources.named(number, "reference_source")
            if name and (found := self._find(number, "reference", source, needed=limit is None)):
                batch.reference = found
                if limit not in (None, found.reported_limit_mpa):
                    message = _("Batch %s reports another limit. Correct or clear this one.")
                    self.plan.refuse(message % found, number, "reference_limit_mpa")
            elif limit is not None:
                shared = _twin_values(batch).values()
                twins[name, limit, *map(_identity, shared)].append(number)
        for (name, limit, *_shared), numbers in twins.items():
            group = [self.batches[number] for number in numbers]
            span = "-".join(dict.fromkeys([group[0].code[:45], group[-1].code[:45]]))
            twin = Batch(code=name or f"{span} ref", **_twin_values(group[0]))
            twin.reported_limit_mpa = limit
            keys = {"code": "reference", "reported_limit_mpa": "reference_limit_mpa"}
            self.new.append((twin, numbers[0], KEYS | keys))
            for batch in group:
                batch.reference = twin

    def add_batches(self) -> None:
        """Add the batches to the plan, each after its reference batch."""
        entries = {id(entry[0]): entry for entry in self.new}
        graph = {key: {id(entry[0].reference)} & entries.keys() for key, entry in entries.items()}
        try:
            order = list(TopologicalSorter(graph).static_order())
        except CycleError as error:
            message = _("This reference leads back to the batch itself. Choose another.")
            self.plan.refuse(message, entries[error.args[1][0]][1], "reference")
            return
        taken = set(Batch.objects.values_list("source__code", "code"))
        for batch, number, keys in map(entries.__getitem__, order):
            if (name := (batch.source.code, batch.code)) in taken:
                message = _(
                    "The source %(source)s already has a batch “%(name)s”. "
                    "Rename it, or skip the row."
                )
                self.plan.refuse(
                    message % {"source": name[0], "name": name[1]}, number, keys["code"]
                )
            taken.add(name)
            self.plan.add(batch, number, keys)
            if batch.reference and not batch.reference.pk:
                self._check_planned_reference(batch, batch.reference, number)

    def add_results(self, number: int, batch: Batch) -> None:
        plan, row, source = self.plan, self.plan.rows[number], self.sources.of(number)
        if stresses := values_of(row, STRESS_KEYS):
            measurement = StressMeasurement(
                batch=batch,
                label=row["code"],
                place=StressMeasurement.Place.ROOT,
                source=None if source == batch.source else source,
                notes=row.get("notes", "") if "same_batch_as" in row else "",
                **stresses,
            )
            plan.add(measurement, number, STRESS_KEYS | {"label": "code"})
            if (first := self.measurements.setdefault(id(batch), measurement)) is not measurement:
                first.preferred = not batch.pk
        plan.keep_synthetic(measurement if stresses else batch, number)
        for key in (key for key in PRINTED if key in row):
            value = ReportedValue(source=source, batch=batch, kind=self._kind(number, key))
            digits = -int(Decimal(repr(row[key])).normalize().as_tuple().exponent)
            value.value, value.decimals = row[key], min(max(digits, 0), 12)
            plan.add(value, number, {"value": key})

    def add_second_results(self, number: int) -> None:
        if not (batch := self._find(number, "same_batch_as", None, needed=True)):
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
        code, own = self.plan.rows[number][key], source or self.sources.of(number)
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
    return id(value) if hasattr(value, "pk") and value.pk is None else value
