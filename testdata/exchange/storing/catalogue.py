"""Finding the materials, lots, geometries and treatments that rows describe, or planning them.

An existing record is used as it is, never changed.
"""

import unicodedata
from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.engineering.checks import InputError
from testdata.engineering.geometry import Loading, Notch
from testdata.exchange.reading.base.cells import listed
from testdata.exchange.reading.base.results import add_note, went_to_notes
from testdata.exchange.reading.kinds.lots import LOTS
from testdata.exchange.reading.kinds.vocabulary import NO_TREATMENT
from testdata.exchange.storing.chosen import geometry_fits, lacking_in, lot_fits
from testdata.exchange.storing.plan import Plan, R
from testdata.exchange.storing.sources import Sources
from testdata.exchange.storing.steps import processes_in
from testdata.models import (
    Geometry,
    Lot,
    Material,
    Record,
    Source,
    Treatment,
    TreatmentStep,
)
from testdata.models.specs import extra_fields, fields_of

_LOT_PROPERTIES = [name for name in LOTS.keys(Lot) if name not in ("code", "condition", "notes")]


class Catalogue:
    """The stored and the planned records, for the rows of one table."""

    def __init__(self, plan: Plan, sources: Sources | None = None) -> None:
        self.plan, self.sources = plan, sources or Sources(plan)
        self.materials = list(Material.objects.all())
        self.lots: dict[str, list[Lot]] = defaultdict(list)
        for lot in Lot.objects.select_related("material", "source"):
            self.lots[lot.material.grade].append(lot)
        self._named: dict[str, Material] = {}

    def material(self, row: int) -> Material:
        values = self.plan.values(row, Material)
        grade = values["grade"]
        if grade not in self._named:
            self._named[grade] = self._find_material(Material(**values), row)
        return self._named[grade]

    def parts(self, row: int, owner: Source) -> dict[str, Any]:
        """The lot, geometry and treatment of the batch that a row describes."""
        return {
            "lot": self.lot_of_batch(row, owner),
            "geometry": self.geometry(row, owner),
            "treatment": self.treatment(row, owner),
        }

    def lot_of_batch(self, row: int, owner: Source) -> Lot | None:
        """The chosen lot if the row may mean it, else the stored one that fits, else a new one."""
        plan = self.plan
        values = plan.values(row, Lot)
        if "material" not in plan.rows[row]:
            if values.keys() & {"code", "condition"} and not plan.fields["material"].borrowed:
                plan.refuse(_("A lot needs its material. Fill it in."), row, "material")
            else:
                self.keep_as_notes(row, Lot, _("The table names no material."))
            return self._chosen_lot
        if self._takes_chosen_lot(row, values):
            return self._chosen_lot
        material = self.material(row)
        source = self.sources.of_part(row, "lot_source", owner)
        new = plan.salvaged(Lot(material=material, source=source, **values))
        if found := self._lots_like(
            new, row, owner, values.keys() - {"code", "condition", "notes"}
        ):
            return self._only(found, row, "lot")
        self.lots[material.grade].append(new)
        return plan.add(new, row, plan.keys(Lot))

    def _takes_chosen_lot(self, row: int, values: dict[str, Any]) -> bool:
        """If so, what the row says beyond that lot goes into the batch's notes."""
        plan, chosen = self.plan, self._chosen_lot
        if chosen is None:
            return False
        described = Lot(material=chosen.material, **values)
        with suppress(InputError):
            described.check_rules()  # This puts its composition in order.
        if not lot_fits(chosen, plan.rows[row]["material"], described):
            return False
        for spec in lacking_in(chosen, described):
            key = plan.keys(Lot).get(spec.name, spec.name)
            if key in plan.rows[row]:
                self._to_notes(row, key, _("An import does not change the lot that you chose."))
        return True

    def _lots_like(self, new: Lot, row: int, owner: Source, properties: set[str]) -> list[Lot]:
        """An unnamed lot is matched only within its source, since each paper has its own heat."""
        plan = self.plan
        named = [
            lot
            for lot in self.lots[new.material.grade]
            if _plain(lot.code) == _plain(new.code) and new.condition in ("", lot.condition)
        ]
        own = [lot for lot in named if lot.source == new.source]
        found = [lot for lot in own if lot.condition == new.condition] or own
        if not found and new.code and not plan.parsed.column_of("lot_source"):
            found = [lot for lot in named if _may_serve(lot, owner)]
        if not (properties or plan.parsed.is_export or any(lot.pk is None for lot in found)):
            return found
        plan.check(new, row, plan.keys(Lot))  # This also puts its composition in order.
        alike = [lot for lot in found if says_the_same(lot, new, properties)]
        if plan.parsed.is_export:
            exact = [lot for lot in alike if is_as_exported(plan, lot, new)]
            if exact or not new.code:
                return exact[:1]
        if found and not alike and new.code:
            message = _("Row %(row)d adds a second lot %(lot)s, because its values differ.")
            plan.warn(message % {"row": row, "lot": new})
        return alike

    @cached_property
    def _chosen_lot(self) -> Lot | None:
        return self.plan.chosen(Lot)

    @cached_property
    def _chosen_geometry(self) -> Geometry | None:
        return self.plan.chosen(Geometry)

    @cached_property
    def _chosen_treatment(self) -> Treatment | None:
        return self.plan.chosen(Treatment)

    def geometry(self, row: int, owner: Source) -> Geometry | None:
        """The chosen geometry if the row may mean it, else one of that shape, else a new one."""
        plan = self.plan
        values = plan.values(row, Geometry)
        if not values:
            return None
        if "notch" not in values and plan.fields["notch"].borrowed:
            if values.pop("stated_kt", None) != 1:
                self.keep_as_notes(row, Geometry, _("The table names no kind of notch."))
                return None
            values["notch"] = Notch.NONE.value
        chosen = self._chosen_geometry
        if chosen and geometry_fits(chosen, Geometry(**values)):
            return chosen
        loading = plan.rows[row].get("loading") or plan.destination.loading
        if "stated_kt" in values and loading:
            values.setdefault("stated_kt_loading", Loading(loading).value)
        source = None if owner.confidential else owner  # A geometry is open to the whole lab.
        new = plan.salvaged(Geometry(source=source, **values))
        shape = _shape_key(new)
        if shape is not None:
            alike = self._geometries[shape]
            for each in sorted(alike, key=lambda it: (it.name != new.name, it.source != owner)):
                if new.name in ("", each.name) and _may_serve(each, owner):
                    return plan.use(each)
            alike.append(new)
        return plan.add(new, row, plan.keys(Geometry))

    def keep_as_notes(self, row: int, model: type[Record], cause: str) -> None:
        """Where no such record can be made, its values go into the notes of the batch or lot."""
        plan = self.plan
        for key in (*plan.keys(model).values(), *(spec.name for spec in extra_fields(model))):
            if key in plan.rows[row] and plan.fields[key].borrowed:
                self._to_notes(row, key, cause)

    def _to_notes(self, row: int, key: str, cause: str) -> None:
        plan, values, field = self.plan, self.plan.rows[row], self.plan.fields[key]
        notes = "batch_notes" if "series" in plan.fields else "notes"
        add_note(values, notes, f"{field.header}: {values.pop(key)}")
        plan.warn(went_to_notes(plan.parsed.column_of(key) or field.label, cause))

    def treatment(self, row: int, owner: Source) -> Treatment | None:
        """Match by name within the source. Only the lab's own projects share treatments."""
        name = self.plan.rows[row].get("treatment")
        exported = self.plan.parsed.is_export
        if name is None:
            return None
        chosen = self._chosen_treatment
        if chosen and _plain(chosen.name) == _plain(name):
            return chosen
        if NO_TREATMENT.get(name) and not exported:
            self._to_notes(row, "treatment", _("“%s” was read as no treatment.") % name)
            return None
        source = self.sources.of_part(row, "treatment_source", owner)
        named = self._treatments[_plain(name)]
        found = [each for each in named if each.source == source]
        if not found and not self.plan.parsed.column_of("treatment_source"):
            found = [each for each in named if _is_lab(owner) and _is_lab(each.source)]
            found = [each for each in found if _is_open_to(each, owner)]
        if found:
            return self._only(found, row, "treatment")
        new = self.plan.add(Treatment(name=name, source=source), row, {"name": "treatment"})
        named.append(new)
        processes = [] if exported else processes_in(name)
        for position, process in enumerate(processes, 1):
            self.plan.add(TreatmentStep(treatment=new, position=position, process=process), row)
        if processes:
            message = _("The new treatment “%(name)s” gets the steps %(steps)s. Check them.")
            self.plan.warn(
                message % {"name": name, "steps": listed(each.label for each in processes)}
            )
        return new

    def _find_material(self, new: Material, row: int) -> Material:
        grade = _plain(new.grade)
        names = set(map(_plain, new.names))
        found = (
            [each for each in self.materials if each.grade == new.grade]
            or [each for each in self.materials if grade in map(_plain, each.names)]
            or [each for each in self.materials if _plain(each.grade) in names]
        )
        if found:
            if found[0].grade != new.grade:
                message = _("“%(name)s” was taken for the material %(material)s.")
                self.plan.warn(message % {"name": new.grade, "material": found[0]})
            return self._only(found, row, "material")
        for each in new.resembling(self.materials):
            message = _(
                "The new material “%(name)s” resembles %(other)s. A curator can merge them."
            )
            self.plan.warn(message % {"name": new.grade, "other": each})
        self.materials.append(new)
        return self.plan.add(new, row, self.plan.keys(Material))

    def _only(self, found: list[R], row: int, key: str) -> R:
        """The one record that fits. If there are several, the user has to say which."""
        if len(found) > 1:
            if isinstance(found[0], Lot):
                message = _(
                    "Several lots fit: %(names)s. Choose one, or name it in a column “Lot”."
                )
            else:
                message = _("Several %(kind)s fit: %(names)s. Give each a name of its own.")
            names = listed(getattr(each, "with_details", each) for each in found)
            kind = found[0]._meta.verbose_name_plural
            self.plan.refuse(message % {"kind": kind, "names": names}, row, key)
        return self.plan.use(found[0])

    @cached_property
    def _geometries(self) -> dict[Any, list[Geometry]]:
        found = defaultdict(list)
        for geometry in Geometry.objects.select_related("source").order_by("pk"):
            found[_shape_key(geometry)].append(geometry)
        return found

    @cached_property
    def _treatments(self) -> dict[str, list[Treatment]]:
        found = defaultdict(list)
        for treatment in Treatment.objects.select_related("source"):
            found[_plain(treatment.name)].append(treatment)
        return found


def says_the_same(lot: Lot, new: Lot, given: Collection[str]) -> bool:
    """A stored lot may say more than the row does. One that the same table adds must be equal."""
    names = given if lot.pk else [*_LOT_PROPERTIES, "extra"]
    return all(getattr(lot, name) == getattr(new, name) for name in names)


def is_as_exported(plan: Plan, lot: Lot, new: Lot) -> bool:
    """In an export an empty cell says that the lot has no such value."""
    keys = plan.keys(Lot)
    return all(
        spec.value(lot) == spec.value(new)
        for spec in fields_of(Lot)
        if spec.name != "notes" and plan.parsed.column_of(keys.get(spec.name, spec.name))
        if not spec.field.is_relation
    )


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _is_lab(source: Source | None) -> bool:
    return source is None or source.kind == Source.Kind.LAB


def _may_serve(record: Geometry | Lot, owner: Source) -> bool:
    return _is_open_to(record, owner) and (owner.is_synthetic or not record.is_synthetic)


def _is_open_to(record: Geometry | Lot | Treatment, owner: Source) -> bool:
    """The lots and treatments of a confidential project serve only its own batches."""
    return record.source is None or not record.source.confidential or record.source == owner


def _shape_key(geometry: Geometry) -> tuple[Any, ...] | None:
    """A key that equal shapes share, whichever sizes were given. None for an invalid shape."""
    try:
        geometry.clean_fields(["source"])
        sizes = vars(geometry.shape).values()
    except (InputError, ValidationError):
        return None
    return (*map(_rounded, sizes), geometry.stated_kt, geometry.stated_kt_loading)


def _rounded(size: Any) -> Any:
    return round(size, 9) if isinstance(size, float) else size
