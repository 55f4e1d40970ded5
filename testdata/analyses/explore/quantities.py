"""What can be plotted of a batch. The list follows from the records' fields and the summary."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

from django.db import models
from django.utils.functional import Promise
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from testdata.models import (
    Batch,
    BatchSummary,
    Geometry,
    Lot,
    Material,
    Origin,
    Treatment,
    TreatmentStep,
)
from testdata.models.elements import element_specs
from testdata.models.specs import FieldSpec, fields_of

CYCLE = ("stress_ratio", "mean_stress_mpa", "limit_mean_mpa")
"""The keys of the quantities that tell one cycle from another."""
_ORIGINS = {
    "kt": "kt_origin",
    "limit_mpa": "limit_origin",
    "gain_mpa": "gain_origin",
    "average_stress_mpa": "stress_origin",
}


@dataclass(frozen=True)
class Variable:
    """A number or a name that each batch may have. It is None for a batch that has none."""

    key: str
    """Its name in a URL."""
    label: str
    paths: tuple[str, ...]
    """The lookups that it is read from."""
    read: Callable[..., Sequence[Any]] = list
    """Takes a column of values for each path, and gives the quantity's column."""
    is_number: bool = True
    of_test: bool = True
    """False for a property of the lot, geometry or treatment, which no loading affects."""
    interval: "Variable | None" = None
    """Gives the two ends of the 95 % interval."""
    origin: "Variable | None" = None


def columns_of(batches: models.QuerySet[Batch], *wanted: Variable | None) -> list[Sequence[Any]]:
    """Each variable's values for the batches, in the order of their keys and in one query.

    None among the `wanted` gives a column of None.
    """
    paths = ["pk"]
    for variable in wanted:
        if variable:
            paths += variable.paths
    paths = list(dict.fromkeys(paths))
    rows = list(batches.order_by("pk").values_list(*paths))
    stored = {path: [row[index] for row in rows] for index, path in enumerate(paths)}

    columns: list[Sequence[Any]] = []
    for variable in wanted:
        if variable:
            columns.append(variable.read(*(stored[path] for path in variable.paths)))
        else:
            columns.append([None] * len(rows))
    return columns


def quantities() -> dict[str, Variable]:
    return {each.key: each for group in by_heading().values() for each in group}


def by_heading(also: Sequence[str] = ()) -> dict[str, list[Variable]]:
    """Of the chemical elements, it has those that some lot states and those named in `also`."""
    asked = [spec for spec in element_specs() if f"lot__{spec.name}" in also]
    elements = dict.fromkeys([*element_specs(in_use=True), *asked])
    results = list(_results())
    computed = {each.key for each in results}
    # The summary also has the sizes that follow from the others, such as a round groove's depth.
    sizes = [spec for spec in fields_of(Geometry, "filter") if spec.name not in computed]
    return {
        _("Results"): results,
        _("Batch"): [load_case(), *_stored(fields_of(Batch, "filter"))],
        _("Material"): [
            _linked("material", _("material"), "lot__material", Material),
            *_stored(fields_of(Material, "filter"), "lot__material__"),
            *_stored([*fields_of(Lot, "filter"), *elements], "lot__"),
        ],
        _("Geometry"): list(_stored(sizes, "geometry__")),
        _("Treatment"): [_processes(), *map(_setting, TreatmentStep.settings())],
    }


def plain(path: str) -> Variable:
    """A column as it is stored."""
    return Variable(path, path, (path,))


def load_case(with_cycle: bool = True) -> Variable:
    """The loading in words. Two batches were loaded alike only if these are the same."""

    @cache
    def words(loading: str, ratio: float | None, mean: float | None, nut: bool) -> str:
        batch = Batch(loading=loading, stress_ratio=ratio, mean_stress_mpa=mean, with_nut=nut)
        parts = [batch.get_loading_display() or _("loading not stated")]
        if with_cycle and loading and batch.loading_text != parts[0]:
            return batch.loading_text
        if with_cycle:
            stated = {"R": ratio, "σm": mean}.items()
            parts += [f"{symbol} = {value:g}" for symbol, value in stated if value is not None]
        if nut:
            parts.append(_("with nut"))
        return ", ".join(parts)

    paths = ("loading", "stress_ratio", "mean_stress_mpa", "with_nut")
    return Variable("load_case", _("Loading and cycle"), paths, _each(words), is_number=False)


def _each(convert: Callable[..., Any]) -> Callable[..., list[Any]]:
    """Turns a function of one batch's values into one of whole columns."""
    return lambda *columns: list(map(convert, *columns))


def _results() -> Iterator[Variable]:
    """The summary's numbers that have a label, and the ratios of the limit and the gain."""
    for field in BatchSummary._meta.fields:
        spec = FieldSpec(field)
        if spec.is_number and isinstance(spec.label, Promise):
            result = Variable(spec.name, _titled(spec.label), (f"summary__{spec.name}",))
            if spec.name == "limit_mpa":  # The field's own label heads a column of the exports.
                result = replace(result, label=_("Endurance limit (amplitude), MPa"))
            if spec.name in BatchSummary.WITH_INTERVAL:
                ends = _each(partial(_entry, spec.name))
                result = replace(result, interval=replace(plain("summary__intervals"), read=ends))
            if origin := _ORIGINS.get(spec.name):
                label = _("Origin: %s") % result.label
                named = _chosen(origin, label, f"summary__{origin}", Origin.choices)
                result = replace(result, origin=named)
                yield named
            yield result
    yield Variable(
        "gain_pct",
        _("Gain over the reference limit, %"),
        ("summary__gain_mpa", "summary__reference_limit_mpa"),
        _each(partial(_ratio, 100)),
    )
    yield Variable(
        "fatigue_ratio",
        _("Limit over ultimate strength"),
        ("summary__limit_mpa", "lot__ultimate_mpa"),
        _each(partial(_ratio, 1)),
    )


def _entry(name: str, intervals: dict[str, Any] | None) -> Any:
    return intervals.get(name) if intervals else None


def _ratio(factor: float, part: float | None, whole: float | None) -> float | None:
    if part is None or not whole:
        return None
    return factor * part / whole


def _stored(specs: list[FieldSpec], through: str = "") -> Iterator[Variable]:
    """A variable for each field of the record that the lookup `through` leads to."""
    for spec in specs:
        field, label = spec.field, spec.label
        key = through + spec.name
        path = through + spec.path
        if isinstance(field, models.TextField | models.JSONField):
            continue
        if (field.is_relation and through) or key == "lot__material__grade":
            continue  # The material is offered by its own name, and so is the batch's source.
        if field.is_relation:
            found = _linked(key, label, path, field.related_model)
        elif field.choices:
            found = _chosen(key, label, path, field.flatchoices)
        elif isinstance(field, models.BooleanField):
            found = _chosen(key, label, path, [(True, _("yes")), (False, _("no"))])
        elif isinstance(field, models.DateField):
            found = Variable(key, _titled(_("%s, year") % label), (path,), _each(_year))
        elif spec.is_number:
            found = Variable(key, _titled(label), (path,))
        else:
            found = Variable(key, _titled(label), (path,), _each(lambda text: text or None), False)
        yield replace(found, of_test=not through)


def _titled(label: Any) -> str:
    """With a capital, unless it begins with a symbol such as σ."""
    text = str(label)
    return text if "α" <= text[:1] <= "ω" else capfirst(text)


def _year(day: Any) -> float | None:
    """A date as a year with a fraction."""
    if day is None:
        return None
    return round(day.year + (day.timetuple().tm_yday - 1) / 366, 3)


def _chosen(key: str, label: Any, path: str, choices: Any) -> Variable:
    def read(values: Sequence[Any]) -> list[str | None]:
        return list(map({value: str(name) for value, name in choices}.get, values))

    return Variable(key, _titled(label), (path,), read, is_number=False)


def _linked(key: str, label: Any, path: str, model: Any) -> Variable:
    """Records of the same name are told apart by their numbers."""

    def read(keys: Sequence[int | None]) -> list[str | None]:
        records = model.objects.all()
        if model is Lot:
            records = records.select_related("material", "source")
        names = {pk: str(each) for pk, each in records.in_bulk(set(keys) - {None}).items()}
        uses = Counter(names.values())
        names |= {pk: f"{name} (№ {pk})" for pk, name in names.items() if uses[name] > 1}
        if model is Treatment:
            names[None] = _("no treatment")
        return list(map(names.get, keys))

    return Variable(key, _titled(label), (path,), read, is_number=False, of_test=False)


def _of_steps(key: str, label: Any, join: Callable[[list[Any]], Any], is_number: bool) -> Variable:
    """`join` makes one value of a treatment's steps."""

    def read(keys: Sequence[int | None]) -> list[Any]:
        steps: dict[int | None, list[TreatmentStep]] = {}
        for step in TreatmentStep.objects.all():
            steps.setdefault(step.treatment_id, []).append(step)
        return list(map({pk: join(own) for pk, own in steps.items()}.get, keys))

    return Variable(key, _titled(label), ("treatment",), read, is_number, of_test=False)


def _processes() -> Variable:
    def join(steps: list[TreatmentStep]) -> str:
        return " → ".join(step.get_process_display() for step in steps)

    return _of_steps("process", _("process"), join, is_number=False)


def _setting(spec: FieldSpec) -> Variable:
    """A treatment whose steps disagree on the setting has no one value of it."""

    def join(steps: list[TreatmentStep]) -> Any:
        values = {spec.value(step) for step in steps} - {None, ""}
        value = values.pop() if len(values) == 1 else None
        if isinstance(value, bool):
            return _("yes") if value else _("no")
        return value

    label = _("Treatment: %s") % spec.label
    return _of_steps(f"step__{spec.name}", label, join, spec.is_number)
