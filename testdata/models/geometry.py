"""The nominal shape of a specimen or part."""

import re
from typing import TYPE_CHECKING

from django.db import models
from django.db.models import F, Q
from django.utils import translation
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.engineering.checks import InputError
from testdata.engineering.geometry import SIZES, Loading, Notch, Shape, resolve_shape
from testdata.engineering.i18n import decimals
from testdata.engineering.notch.traits import TRAITS
from testdata.models import words
from testdata.models.base import RecordQuerySet
from testdata.models.fields import optional
from testdata.models.search import labelled
from testdata.models.source import optional_source
from testdata.models.specs import Section, describe
from testdata.models.stating import StressInput

if TYPE_CHECKING:
    from testdata.models.batch import Batch

NOTCHES = {notch.value: _(TRAITS[notch].label) for notch in Notch}
_FLAT_NOTCHES = {notch.value: _(TRAITS[notch].flat_label or TRAITS[notch].label) for notch in Notch}
LOADINGS = {
    Loading.BENDING.value: _("bending"),
    Loading.AXIAL.value: _("axial"),
    Loading.TORSION.value: _("torsion"),
}


class Geometry(StressInput):
    """Holds the sizes as they were given; `shape` adds those that follow from them."""

    name = models.CharField(
        _("name"), max_length=100, blank=True, help_text=_("Optional: a drawing number, say.")
    )
    describe(name, key="geometry_name", header=_("Geometry name"))
    notch = models.CharField(_("notch"), max_length=20, choices=NOTCHES)
    describe(notch, words="надрез|концентратор|надріз|Kerbe|Kerbform")

    ROUND = Section(_("If the part is round"))
    outer_diameter_mm = optional(_("outer diameter, mm"), 0.01, 5000)
    describe(outer_diameter_mm, words="наружный диаметр|зовнішній діаметр|Außendurchmesser")
    bore_mm = optional(_("bore, mm"), 0, 5000, help_text=_("0 for a solid bar."))
    describe(bore_mm, words="inner diameter|внутренний диаметр|внутрішній діаметр|Innendurchmesser")
    section_diameter_mm = optional(_("diameter at the notch root, mm"), 0.01, 5000)
    describe(
        section_diameter_mm,
        header=_("Section diameter"),
        words="root diameter|диаметр сечения|діаметр перерізу|Kerbdurchmesser",
    )

    FLAT = Section(_("If the part is flat"))
    width_mm = optional(
        _("width, mm"),
        0.01,
        5000,
        help_text=_("Of a flat part, beside its notch. Leave the diameters empty."),
    )
    describe(width_mm, words="specimen width|ширина|Breite|Probenbreite")
    thickness_mm = optional(_("thickness, mm"), 0.01, 1000, help_text=_("Of a flat part."))
    describe(thickness_mm, words="specimen thickness|толщина|товщина|Dicke|Probendicke")

    NOTCH = Section(_("The notch"))
    notch_depth_mm = optional(
        _("notch depth, mm"), 0.001, 2500, help_text=_("On a flat part, at each edge.")
    )
    describe(
        notch_depth_mm,
        usual=words.USUAL_DEPTH_MM,
        words="глубина надреза|глибина надрізу|Kerbtiefe",
    )
    notch_radius_mm = optional(_("notch radius, mm"), 0.001, 2500)
    describe(notch_radius_mm, words="радиус надреза|радіус надрізу|Kerbradius")
    flank_angle_deg = optional(_("angle between the flanks, °"), 1, 179)
    describe(flank_angle_deg, header=_("Flank angle"), words="угол надреза|кут надрізу|Kerbwinkel")
    pitch_mm = optional(_("pitch, mm"), 0.05, 50)
    describe(pitch_mm, header=_("Thread pitch"), words="шаг резьбы|шаг|крок різьби|крок|Steigung")
    hole_diameter_mm = optional(_("hole diameter, mm"), 0.01, 2500)
    describe(hole_diameter_mm, words="диаметр отверстия|діаметр отвору|Bohrungsdurchmesser")
    stated_kt = optional(_("stated Kt"), 1, 50, help_text=_("On the net section."))
    describe(stated_kt, words="Kt|ασ|Formzahl")
    stated_kt_loading = models.CharField(
        _("loading of the stated Kt"), max_length=20, choices=LOADINGS, blank=True
    )

    DETAILS = Section(_("Details"))
    source = optional_source("geometries")
    describe(source, omit={"import": "An imported geometry takes the source of its batch."})

    stays_open = True
    stress_fields = ("notch", *SIZES)
    path_from_test = "specimen__batch__geometry"

    class Meta:
        verbose_name = _("geometry")
        verbose_name_plural = _("geometries")
        ordering = ["notch", "outer_diameter_mm", "bore_mm", "notch_radius_mm", "pk"]
        constraints = [
            models.CheckConstraint(
                condition=Q(bore_mm__lt=F("outer_diameter_mm"))
                & Q(bore_mm__lt=F("section_diameter_mm"))
                & Q(section_diameter_mm__lt=F("outer_diameter_mm")),
                name="geometry_has_a_wall",
            ),
            models.CheckConstraint(
                condition=Q(stated_kt__isnull=True) | ~Q(stated_kt_loading=""),
                name="geometry_kt_has_loading",
            ),
            models.CheckConstraint(
                condition=Q(width_mm=None, thickness_mm=None)
                | Q(outer_diameter_mm=None, section_diameter_mm=None, bore_mm=None, pitch_mm=None),
                name="geometry_is_round_or_flat",
            ),
            models.CheckConstraint(
                condition=Q(width_mm__gt=2 * F("notch_depth_mm"))
                & Q(width_mm__gt=F("hole_diameter_mm")),
                name="geometry_has_a_net_width",
            ),
        ]

    def __str__(self) -> str:
        return self.name or self.description

    @property
    def is_flat(self) -> bool:
        return self.width_mm is not None or self.thickness_mm is not None

    @property
    def description(self) -> str:
        """Such as “Ø25×15, semicircular groove R0.3”, “M16×2” or “flat 30×3, central hole Ø6”."""
        if self.outer_diameter_mm and self.pitch_mm:
            text = f"M{self.outer_diameter_mm:g}×{self.pitch_mm:g}"
            if self.bore_mm:
                text += f", Ø{self.bore_mm:g}"
            return decimals(text)
        return decimals(", ".join(filter(None, [self._size_text(), self._notch_text()])))

    def _size_text(self) -> str:
        if self.is_flat:
            width = f"{self.width_mm:g}" if self.width_mm else "?"
            thickness = f"{self.thickness_mm:g}" if self.thickness_mm else "?"
            return gettext("flat %s") % f"{width}×{thickness}"
        diameter = self.outer_diameter_mm or self.section_diameter_mm
        if not diameter:
            return ""
        if self.bore_mm:
            return f"Ø{diameter:g}×{self.bore_mm:g}"
        return f"Ø{diameter:g}"

    def _notch_text(self) -> str:
        names = _FLAT_NOTCHES if self.is_flat else NOTCHES
        words = [str(names.get(self.notch, ""))]
        if self.notch_radius_mm:
            words.append(f"R{self.notch_radius_mm:g}")
        if self.hole_diameter_mm:
            words.append(f"Ø{self.hole_diameter_mm:g}")
        if self.notch_depth_mm and self.notch_depth_mm != self.notch_radius_mm:
            words.append(f"h{self.notch_depth_mm:g}")
        return " ".join(words)

    @property
    def shape(self) -> Shape:
        return resolve_shape(self.notch, **{name: getattr(self, name) for name in SIZES})

    def batches(self) -> "RecordQuerySet[Batch]":
        return self.batches_where(Q(geometry=self.pk or 0))

    @classmethod
    def matching(cls, word: str) -> Q:
        """Also by the words of its description, in any language."""
        flat = Q(width_mm__isnull=False) | Q(thickness_mm__isnull=False)
        condition = super().matching(word)
        condition |= ~flat & Q(notch__in=labelled(word, NOTCHES))
        condition |= flat & Q(notch__in=labelled(word, _FLAT_NOTCHES))
        if labelled(word, {"flat": _("flat %s")}):
            condition |= flat
        return condition

    def search_words(self) -> list[str]:
        with translation.override("en"):
            typed = self.description.replace("×", "x")
        marked = [re.sub(r"(?<=\d)[.,](?=\d)", mark, typed) for mark in ".,"]
        return [*super().search_words(), self.notch, *marked]

    def check_rules(self) -> None:
        if self.is_flat and self.bore_mm == 0:
            self.bore_mm = None  # Forms offer a bore of 0 by default, and a flat part has none.
        if self.notch in NOTCHES:
            self.shape  # noqa: B018 (raises if the sizes contradict each other)
        if self.stated_kt is not None and not self.stated_kt_loading:
            raise InputError("stated_kt_loading", gettext("Say which loading this Kt is for."))
