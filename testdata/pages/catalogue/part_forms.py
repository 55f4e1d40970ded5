"""The fields with which the calculators take a part that is not stored."""

from collections.abc import Collection
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _

from testdata.engineering.geometry import FLAT_SIZES, NOTCH_SIZES, Loading, Notch
from testdata.engineering.notch.traits import TRAITS
from testdata.models import Batch, Geometry
from testdata.models.batch import TEST_LOADINGS
from testdata.models.geometry import NOTCHES, SIZES
from testdata.pages.generic.forms import Conditions, Form, field_of

HARDENABLE = {key: label for key, label in NOTCHES.items() if TRAITS[Notch(key)].family}
LOAD = ("loading", "stress_ratio", "mean_stress_mpa", "with_nut")


class ShapeForm(Form):
    """A typed geometry."""

    sizes: ClassVar[Collection[str]] = [size for size in SIZES if size not in FLAT_SIZES]
    shown_when: ClassVar[Conditions] = {"notch": NOTCH_SIZES}
    notch = forms.ChoiceField(label=_("Notch"), choices=HARDENABLE)
    kt = field_of(
        Geometry, "stated_kt", label=_("Kt"), help_text=_("Used only where the sizes give none.")
    )
    bore_mm = field_of(Geometry, "bore_mm", initial=0)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields = {name: field_of(Geometry, name) for name in self.sizes} | self.fields

    def geometry(self) -> Geometry:
        """Not stored. Raises `InputError` if the sizes contradict each other."""
        values = self.cleaned_data
        geometry = Geometry(
            **{name: values[name] for name in ("notch", *self.sizes)},
            stated_kt=values["kt"],
            stated_kt_loading=Loading(values["loading"]).value,
        )
        geometry.check_rules()
        return geometry


def shape_values(geometry: Geometry, loading: str) -> dict[str, Any]:
    """What a `ShapeForm` holds for a stored geometry. A stated Kt holds for one loading only."""
    values = {name: getattr(geometry, name) for name in ("notch", *SIZES)}
    if loading in TEST_LOADINGS and geometry.stated_kt_loading == Loading(loading):
        values["kt"] = geometry.stated_kt
    return values


class LoadForm(Form):
    loading = field_of(Batch, "loading", required=True, initial="bending")
    stress_ratio = field_of(Batch, "stress_ratio", initial=-1)
    mean_stress_mpa = field_of(Batch, "mean_stress_mpa")
    with_nut = field_of(Batch, "with_nut")
