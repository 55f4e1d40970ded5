"""The batches that tests and measurements go into."""

from collections import defaultdict
from copy import copy
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.comparable import Aspect, differences
from testdata.engineering.geometry import Notch
from testdata.exchange.reading.base.cells import listed
from testdata.exchange.reading.kinds.common import SPECIMEN_SIZES
from testdata.exchange.storing.catalogue import Catalogue
from testdata.exchange.storing.chosen import geometry_fits
from testdata.exchange.storing.conditions import settle_shared, split
from testdata.exchange.storing.destination import NEW_BATCH
from testdata.exchange.storing.machines import MACHINE, plan_machine
from testdata.exchange.storing.plan import Plan, Row
from testdata.exchange.storing.repeats import Repeats, find_repeats, leave_out, under_another_name
from testdata.exchange.storing.sources import Sources
from testdata.models import Batch, Geometry, Lot, Source, Treatment
from testdata.models.bulk import NewRows
from testdata.models.names import name_key
from testdata.models.stating import AMPLITUDE, FIELD_OF, FORCE, MOMENT

LOADS = {FORCE, MOMENT}
Targets = list[tuple[Batch, list[int]]]
"""Each batch with the numbers of its rows."""


def find_targets(plan: Plan, sources: Sources) -> Targets:
    """Tests that their batch already holds are left out, and so is a batch with no others."""
    if plan.destination.batch is None:
        return _by_series(plan, sources)
    if any(getattr(plan.destination, name) not in (None, "") for name in ("name", *NEW_BATCH)):
        plan.warn(_("The rows join an existing batch, so the choices for new ones were ignored."))
    batch = plan.chosen(Batch)
    if batch is None:
        return []
    numbers = list(plan.rows)
    return _joining(plan, find_repeats(plan, batch, numbers), numbers)


def _joining(plan: Plan, repeats: Repeats, numbers: list[int]) -> Targets:
    """The existing batch with its new rows, if there are any and it can take them."""
    batch = repeats.batch
    new = leave_out(plan, repeats, numbers)
    if not new:
        return []
    row = None if plan.destination.batch else new[0]
    if not _is_open(plan, batch, row):
        return []
    _check_conditions(plan, batch, new)
    return [(plan.use(batch), new)]


def _joining_namesake(plan: Plan, batch: Batch, numbers: list[int]) -> Targets:
    """A name alone does not show that the rows are meant for the batch that has it."""
    repeats = find_repeats(plan, batch, numbers)
    names_its_source = plan.rows[numbers[0]].keys() >= {"series", "source"}
    if plan.destination.extend or names_its_source:
        return _joining(plan, repeats, numbers)
    if repeats.goes_over_batch and _is_as_chosen(plan, batch):
        return _joining(plan, repeats, numbers)
    message = _(
        "The source %(source)s already has a batch “%(name)s”. "
        "Give the new batches a name, or allow adding to existing ones."
    )
    plan.refuse(message % {"source": batch.source, "name": batch.code}, numbers[0], "series")
    return []


def _renamed_log(plan: Plan, source: Source, numbers: list[int]) -> Repeats | None:
    """The batch that these rows continue, although they would get another name.

    A file's name means little, but a name or a lot that the user has given asks for a new batch.
    """
    if "series" in plan.rows[numbers[0]]:
        return None
    found = under_another_name(plan, source, numbers)
    if len(found) == 1 and not plan.destination.name and _is_as_chosen(plan, found[0].batch):
        return found[0]
    for repeats in found:
        message = _(
            "Batch %(batch)s already holds %(count)d of these rows. To add only the others, choose "
            "that batch."
        )
        plan.warn(message % {"batch": repeats.batch, "count": len(repeats.tests)})
    return None


def _is_as_chosen(plan: Plan, batch: Batch) -> bool:
    return all(
        getattr(plan.destination, name) in (None, "", batch.serializable_value(name))
        for name in NEW_BATCH
    )


def require_one_series(plan: Plan) -> None:
    series = dict.fromkeys((row.get("series"), row.get("source")) for row in plan.rows.values())
    if plan.destination.batch is not None and len(series) > 1:
        message = _(
            "The table holds several series (%s). Choose no batch to get one for each series, "
            "or ignore the columns that tell them apart."
        )
        plan.refuse(message % listed(name or source for name, source in series))


def _by_series(plan: Plan, sources: Sources) -> Targets:
    destination = plan.destination
    groups: dict[tuple[str, str], list[int]] = defaultdict(list)
    for number, row in plan.rows.items():
        name = " ".join(filter(None, [destination.name, row.get("series")])) or plan.title
        groups[sources.of(number).code, name].append(number)
    groups = {
        (source, part): own
        for (source, name), numbers in groups.items()
        for part, own in split(plan, name, numbers)
    }
    stored = Batch.objects.filter(source__code__in={source for source, _name in groups})
    names = list(stored.values_list("source__code", "code", "pk"))
    ids = {(source, name): pk for source, name, pk in names}
    spelt_alike = {(source, name_key(name)): pk for source, name, pk in names}
    for code, name in groups:  # “PEENED” means the stored “Peened”, unless it is stored itself.
        if (code, name_key(name)) in spelt_alike and not plan.parsed.is_export:
            ids.setdefault((code, name), spelt_alike[code, name_key(name)])
    existing = stored.select_related("source", "lot__source", "geometry", "treatment").in_bulk(
        [ids[key] for key in groups if key in ids]
    )
    new = _NewBatches(plan, sources)
    targets: Targets = []
    for (_source_code, name), numbers in groups.items():
        source = sources.of(numbers[0])
        if (source.code, name) in ids:
            targets += _joining_namesake(plan, existing[ids[source.code, name]], numbers)
        elif repeats := _renamed_log(plan, source, numbers):
            targets += _joining(plan, repeats, numbers)
        else:
            targets.append((new.add(name, source, numbers), numbers))
    plan.add_all(new.rows)
    for machine, owner in new.machines.items():
        plan_machine(plan, owner, machine)
    return targets


def _check_conditions(plan: Plan, batch: Batch, numbers: list[int]) -> None:
    """An existing batch keeps its conditions, so its new rows must not contradict them."""
    if not plan.borrowed or plan.parsed.is_export:
        return
    row = plan.rows[numbers[0]]
    if len(list(split(plan, batch.code, numbers))) > 1:
        message = _(
            "The rows were not all tested alike, so they cannot join one batch. Choose no batch, "
            "or ignore the columns that tell them apart."
        )
        plan.refuse(message)
    stated: dict[str, Any] = {
        name: row[name] for name in ("loading", "stress_ratio", "temperature_c") if name in row
    }
    stated = {
        name: value for name, value in stated.items() if getattr(batch, name) not in (None, "")
    }
    other = copy(batch)
    for name, value in stated.items():
        setattr(other, name, value)
    if other.stress_ratio != batch.stress_ratio:
        other.mean_stress_mpa = None
    if unlike := [aspect for aspect, _text in differences(batch, other)]:
        key = "temperature_c" if Aspect.TEMPERATURE in unlike else "stress_ratio"
        message = _("Batch %s was tested under other conditions than this row. Choose no batch.")
        plan.refuse(message % batch, numbers[0], key)
    message = _("An existing batch keeps its own conditions, so these were not stored: %s.")
    unused = [field for field in plan.borrowed if field.key != MACHINE]  # Each test keeps its own.
    if unused:
        plan.warn(message % listed(f"“{field.label}”" for field in unused))


def _is_open(plan: Plan, batch: Batch, row: int | None) -> bool:
    try:
        if batch.signed_off_at:
            batch.check_not_signed_off()
    except ValidationError as error:
        plan.refuse(error.messages[0], row, "series")
        return False
    return True


class _NewBatches:
    """What their rows state takes precedence over what the user chose for all of them."""

    def __init__(self, plan: Plan, sources: Sources) -> None:
        self.plan, self.sources = plan, sources
        self.links: dict[str, Any] = {
            "lot": plan.chosen(Lot),
            "geometry": plan.chosen(Geometry),
            "treatment": plan.chosen(Treatment),
        }
        chosen = {name: getattr(plan.destination, name) for name in NEW_BATCH}
        self.template = Batch(code="?", base_cycles=plan.base_cycles, **chosen | self.links)
        self.valid = plan.check(self.template, None)  # The rules wait for the source.
        self.rows = NewRows(self.template)
        self.machines: dict[str, Batch] = {}

    def add(self, code: str, source: Source, numbers: list[int]) -> Batch:
        """A refused batch is returned too, so that its rows can still be checked."""
        plan, row = self.plan, numbers[0]
        settle_shared(plan, numbers)
        links = self.links | self._parts(row, source)
        values = _stated_as(plan.rows[row]) | plan.values(row, Batch) | {"code": code}
        values["notes"] = plan.rows[row].get("batch_notes", "")
        batch = copy(self.template)
        for name, value in (values | links | {"source": source}).items():
            setattr(batch, name, value)
        if not self.valid:
            return batch
        if plan.borrowed:
            plan.salvaged(batch)
            values = {name: getattr(batch, name) for name in (*values, "notes")}
        try:
            batch = self.rows.add(values, source=source, **links)
        except ValidationError as error:
            plan.report(error, Batch, row, plan.keys(Batch) | {"code": "series"})
        if batch.machine:
            self.machines.setdefault(batch.machine, batch)
        return batch

    def _parts(self, row: int, source: Source) -> dict[str, Any]:
        values = self.plan.rows[row]
        needs_section = LOADS & values.keys() and "stress_amplitude_mpa" not in values
        if needs_section and "notch" not in values and not self.links["geometry"]:
            self.plan.warn(_("The table names no notch, so the specimens were taken as smooth."))
            values["notch"] = Notch.NONE.value
        if "notch" in values and not self.plan.parsed.is_export:
            self._complete_geometry(row, bool(needs_section))
        if not (self.plan.borrowed or needs_section):
            return {}
        return {name: part for name, part in self._catalogue.parts(row, source).items() if part}

    def _complete_geometry(self, row: int, needs_section: bool) -> None:
        """Nothing is assumed if the row may mean the geometry that the user chose."""
        values = self.plan.rows[row]
        chosen = self.links["geometry"]
        if chosen and geometry_fits(chosen, Geometry(**self.plan.values(row, Geometry))):
            return
        _take_nominal_sizes(values)
        if needs_section and not values.keys() & {"geometry_bore_mm", "geometry_width_mm"}:
            self.plan.warn(_("The table gives no bore, so the specimens were taken as solid."))
            values["geometry_bore_mm"] = 0.0

    @cached_property
    def _catalogue(self) -> Catalogue:
        return Catalogue(self.plan, self.sources)


def _stated_as(row: Row) -> Row:
    """A load that came with its stress is only a remark on it."""
    for stated_as, field in FIELD_OF.items():
        if field in row and field != AMPLITUDE and not (field in LOADS and AMPLITUDE in row):
            return {"stated_as": stated_as}
    return {}


def _take_nominal_sizes(row: Row) -> None:
    """Where the table has no sizes of the geometry, those of its first specimen stand in."""
    for name in SPECIMEN_SIZES:
        if name in row:
            row.setdefault(f"geometry_{name}", row[name])
