"""Materials and their lots. Anyone in the lab may propose one; a curator approves it."""

from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING, Any

from django.db import models
from django.db.models import F, Q
from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from testdata.engineering import composition as chemistry
from testdata.engineering.checks import InputError
from testdata.engineering.i18n import decimals
from testdata.models import access, visibility
from testdata.models.base import Record, RecordQuerySet
from testdata.models.bundled_names import bundled_names_with, local_name
from testdata.models.extra import Extensible
from testdata.models.fields import optional, packed_column, user_stamp
from testdata.models.grades import grade_keys
from testdata.models.source import optional_source
from testdata.models.specs import FieldSpec, Section, built_in_fields, describe
from testdata.models.writing import write_transaction

if TYPE_CHECKING:
    from testdata.models.batch import Batch


class Curated(Record):
    approved_at = models.DateTimeField(_("approved"), null=True, blank=True, editable=False)
    approved_by = user_stamp(_("approved by"))

    least_roles = access.CURATED | {"add": access.Role.TECHNICIAN, "approve": access.Role.CURATOR}
    frozen_by_sign_off = False

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        """What a curator enters needs no second approval."""
        user = access.acting_user()
        if self.pk is None and user and user.has_perm(access.permission("approve", self)):
            self.approved_at = timezone.now()
            self.approved_by = user
        super().save(*args, **kwargs)

    def is_proposal_of(self, user: Any) -> bool:
        """Whether the user added it and, as stored, it still awaits approval."""
        if not type(self)._base_manager.filter(pk=self.pk, approved_at=None).exists():
            return False
        first = self.history.order_by("history_id").first()
        return first is not None and first.history_user_id == user.pk

    def approve(self) -> None:
        access.require("approve", self)
        if self.approved_at is None:
            self.approved_at = timezone.now()
            self.approved_by = access.acting_user()
            self._write(reason="")


class Material(Curated):
    class Class(models.TextChoices):
        STEEL = "steel", _("steel")
        CAST_IRON = "cast-iron", _("cast iron")
        TITANIUM = "titanium", _("titanium alloy")
        ALUMINIUM = "aluminium", _("aluminium alloy")
        NICKEL = "nickel", _("nickel alloy")
        COPPER = "copper", _("copper alloy")
        MAGNESIUM = "magnesium", _("magnesium alloy")
        OTHER = "other", _("other")

    grade = models.CharField(_("grade"), max_length=100, unique=True)
    describe(grade, key="material")
    material_class = models.CharField(_("class"), max_length=20, choices=Class, blank=True)
    describe(material_class, words="класс|клас|Klasse|Werkstoffgruppe")
    standard = models.CharField(_("standard"), max_length=100, blank=True)
    describe(standard, words="стандарт|ГОСТ|ДСТУ|Norm")
    aliases = models.CharField(
        _("other names"), max_length=1000, blank=True, help_text=_("Separate them with semicolons.")
    )
    describe(
        aliases,
        key="original_name",
        header=_("Original name"),
        words="alias|aliases|исходное название",
    )

    result_fields = ("material_class",)

    class Meta:
        verbose_name = _("material")
        verbose_name_plural = _("materials")
        ordering = ["grade"]

    def __str__(self) -> str:
        return local_name(self.grade)

    def batches(self) -> "RecordQuerySet[Batch]":
        return self.batches_where(Q(lot__material=self.pk or 0))

    @classmethod
    def matching(cls, word: str) -> Q:
        return super().matching(word) | Q(grade__in=bundled_names_with(word))

    @property
    def names(self) -> list[str]:
        return [self.grade, *filter(None, map(str.strip, self.aliases.split(";")))]

    def resembling(self, others: "Iterable[Material] | None" = None) -> list["Material"]:
        """The likely duplicates among `others`, or else among the stored materials."""
        keys = self._grade_keys()
        others = Material.objects.exclude(pk=self.pk) if others is None else others
        return [other for other in others if other is not self and keys & other._grade_keys()]

    def _grade_keys(self) -> set[str]:
        return {key for name in self.names for key in grade_keys(name)}

    def merge(self, duplicate: "Material") -> None:
        """Take over the duplicate's lots, files and names, and delete it."""
        if duplicate.pk == self.pk:
            raise InputError("duplicate", gettext("Choose another material than this one."))
        if len({self.material_class, duplicate.material_class} - {""}) > 1:
            raise InputError("duplicate", gettext("The classes differ. Correct one of them first."))
        reason = gettext("Merged %(duplicate)s into %(material)s") % {
            "duplicate": duplicate,
            "material": self,
        }
        with write_transaction(), visibility.discreetly():
            for specification in duplicate.specifications.all():
                specification.material = self
                specification.save(reason=reason)
            for lot in duplicate.lots.all():
                lot.material = self
                lot.save(reason=reason)
            for attachment in duplicate.attachments():
                attachment.record_id = self.pk
                attachment.save(reason=reason)
            self.aliases = "; ".join(list(dict.fromkeys(self.names + duplicate.names))[1:])
            self.material_class = self.material_class or duplicate.material_class
            self.standard = self.standard or duplicate.standard
            self.notes = "\n".join(filter(None, [self.notes, duplicate.notes]))
            duplicate.delete(reason=reason)
            self.save(reason=reason)


class Lot(Curated, Extensible):
    """One heat or condition of a material. The ranges catch GPa typed for MPa."""

    class ProductForm(models.TextChoices):
        BAR = "bar", pgettext_lazy("product form", "bar")
        WIRE = "wire", _("wire")
        SHEET = "sheet", pgettext_lazy("product form", "sheet")
        PLATE = "plate", pgettext_lazy("product form", "plate")
        STRIP = "strip", pgettext_lazy("product form", "strip or ribbon")
        TUBE = "tube", pgettext_lazy("product form", "tube")
        EXTRUSION = "extrusion", _("extrusion")
        FORGING = "forging", _("forging")
        CASTING = "casting", _("casting")
        SINTERED = "sintered", _("sintered powder")
        ADDITIVE = "additive", _("additively made")
        OTHER = "other", _("other")

    class Orientation(models.TextChoices):
        LONGITUDINAL = "longitudinal", pgettext_lazy("orientation", "longitudinal")
        TRANSVERSE = "transverse", pgettext_lazy("orientation", "transverse")
        SHORT_TRANSVERSE = "short-transverse", pgettext_lazy("orientation", "short transverse")
        DIAGONAL = "diagonal", pgettext_lazy("orientation", "diagonal")
        RADIAL = "radial", pgettext_lazy("orientation", "radial")
        TANGENTIAL = "tangential", pgettext_lazy("orientation", "tangential")

    class Basis(models.TextChoices):
        MASS = "mass", _("mass %")
        ATOMIC = "atomic", _("atomic %")

    material = models.ForeignKey(
        Material, models.PROTECT, related_name="lots", verbose_name=_("material")
    )
    code = models.CharField(_("heat or lot name"), max_length=100, blank=True)
    describe(code, header=_("Lot"), words="heat|heat no|плавка|партия|партія|Charge|Schmelze")
    condition = models.CharField(_("condition"), max_length=300, blank=True)
    describe(condition, words="состояние|термообработка|стан|Zustand")
    source = optional_source("lots", help_text=_("Where the properties come from."))

    CHEMISTRY = Section(_("Chemical composition"))
    composition = models.CharField(
        _("composition"),
        max_length=1000,
        blank=True,
        help_text=_("For example: C 0.41, Mn 0.7, Cr 1, S <0.005, Fe bal."),
    )
    describe(
        composition,
        words="chemical composition|chemistry|состав|химический состав|хімічний склад"
        "|Zusammensetzung|chemische Zusammensetzung",
    )
    composition_basis = models.CharField(
        _("composition given in"), max_length=10, choices=Basis, blank=True
    )
    mass_pct = packed_column(_("composition in mass per cent"))

    MAKING = Section(_("Product and structure"), folded=True)
    product_form = models.CharField(
        _("product form"), max_length=20, choices=ProductForm, blank=True
    )
    describe(product_form, words="полуфабрикат|напівфабрикат|Erzeugnisform|Halbzeug")
    orientation = models.CharField(
        _("orientation"),
        max_length=20,
        choices=Orientation,
        blank=True,
        help_text=_("Of the specimens' axis, to the direction of rolling, forging or building."),
    )
    describe(orientation, words="ориентация|орієнтація|Probenlage|Orientierung")
    grain_size_um = optional(
        _("grain size, µm"), 0, 100_000, help_text=_("0 for an amorphous alloy.")
    )
    describe(grain_size_um, words="величина зерна|розмір зерна|Korngröße")
    heat_treatment = models.CharField(_("heat treatment"), max_length=1000, blank=True)
    describe(
        heat_treatment,
        words="thermomechanical processing|термическая обработка|термічна обробка|Wärmebehandlung",
    )

    specification = models.ForeignKey(
        "testdata.Specification",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="lots",
        verbose_name=_("specification"),
        help_text=_("If empty, the material's specification for this condition."),
    )
    describe(
        specification,
        omit={
            "import": "It is chosen on the lot's form, or follows from the lot's condition.",
            "export": "The material card names it, with the verdict.",
            "report": "No result is built on it.",
        },
    )

    STATIC = Section(_("Static properties"))
    modulus_mpa = optional(_("Young's modulus E, MPa"), 2000, 1_200_000)
    describe(
        modulus_mpa,
        header=_("Young's modulus"),
        usual=(1000, 1e6),
        words="E|elastic modulus|modulus of elasticity|модуль упругости|модуль пружності|E-Modul"
        "|Elastizitätsmodul",
    )
    poisson_ratio = optional(_("Poisson's ratio ν"), 0, 0.49)
    describe(
        poisson_ratio,
        header=_("Poisson's ratio"),
        words="ν|μ|коэффициент Пуассона|коефіцієнт Пуассона|Querkontraktionszahl",
    )
    yield_mpa = optional(_("yield strength, MPa"), 10, 7000)
    describe(
        yield_mpa,
        words="yield stress|σy|σт|σ0.2|Rp0.2|Re|предел текучести|границя текучості|межа плинності"
        "|границя плинності|Streckgrenze|Dehngrenze",
    )
    ultimate_mpa = optional(_("ultimate strength, MPa"), 10, 7000)
    describe(
        ultimate_mpa,
        words="tensile strength|UTS|σu|σв|σb|Rm|предел прочности|временное сопротивление"
        "|границя міцності|межа міцності|Zugfestigkeit",
    )
    true_fracture_strength_mpa = optional(_("true fracture strength, MPa"), 10, 10_000)
    describe(
        true_fracture_strength_mpa,
        words="Sk|истинное сопротивление разрыву|істинний опір розриву|wahre Bruchspannung",
    )
    elongation_pct = optional(_("elongation, %"), 0, 200)
    describe(
        elongation_pct,
        words="δ|δ5|A5|удлинение|относительное удлинение|відносне видовження|Bruchdehnung",
    )
    area_reduction_pct = optional(_("reduction of area, %"), 0, 100)
    describe(
        area_reduction_pct,
        words="ψ|Z|RA|сужение|относительное сужение|відносне звуження|Brucheinschnürung",
    )
    notch_sensitivity = optional(_("notch sensitivity q"), 0, 1)
    describe(
        notch_sensitivity,
        header=_("Notch sensitivity"),
        words="q|чувствительность к надрезу|чутливість до надрізу|Kerbempfindlichkeit",
    )

    # Each scale is a field of its own, because conversions between them depend on the alloy.
    HARDNESS = Section(_("Hardness"), folded=True)
    hardness_hb = optional(_("Brinell hardness, HB"), 1, 800)
    describe(hardness_hb, words="HB|HBW|HBS|BHN|Brinell|Brinellhärte")
    hardness_hv = optional(_("Vickers hardness, HV"), 1, 3000)
    describe(hardness_hv, words="HV|VHN|Vickers|Vickershärte")
    hardness_hrc = optional(_("Rockwell C hardness, HRC"), 0, 80)
    describe(hardness_hrc, words="HRC|HRCэ|Rockwell C")
    hardness_hrb = optional(_("Rockwell B hardness, HRB"), 0, 130)
    describe(hardness_hrb, words="HRB|HRBW|Rockwell B")

    CYCLIC = Section(_("Cyclic properties"), folded=True)
    k_prime_mpa = optional(_("cyclic strength coefficient K′, MPa"), 20, 50_000)
    describe(k_prime_mpa, header=_("Cyclic strength coefficient"), words="K′")
    n_prime = optional(_("cyclic hardening exponent n′"), 0.001, 1)
    describe(n_prime, header=_("Cyclic hardening exponent"), words="n′")
    sigma_f_mpa = optional(_("fatigue strength coefficient σf′, MPa"), 20, 50_000)
    describe(sigma_f_mpa, header=_("Fatigue strength coefficient"), words="σ′f")
    b = optional(_("fatigue strength exponent b"), -1, -0.001)
    describe(b, header=_("Fatigue strength exponent"))
    epsilon_f = optional(_("fatigue ductility coefficient εf′"), 0.0001, 1000)
    describe(epsilon_f, header=_("Fatigue ductility coefficient"), words="ε′f")
    c = optional(_("fatigue ductility exponent c"), -3, -0.01)
    describe(c, header=_("Fatigue ductility exponent"))
    cyclic_origin = models.CharField(
        _("origin of the cyclic constants"), max_length=500, blank=True
    )

    adopted = packed_column(_("adopted values"))
    """For each property whose results a curator has reviewed: its `value` at the time, and a
    checksum of the results `reviewed`. If the value is their mean, it also has their `origin`,
    `orientation` and `count`, the day (`on`) and the curator (`by`)."""

    search_through = ("material",)

    class Meta:
        verbose_name = _("lot")
        verbose_name_plural = _("lots")
        ordering = ["material__grade", "code", "pk"]
        constraints = [
            models.CheckConstraint(
                condition=Q(yield_mpa__lte=F("ultimate_mpa")), name="lot_yield_below_ultimate"
            ),
            models.CheckConstraint(
                condition=Q(ultimate_mpa__lte=F("true_fracture_strength_mpa")),
                name="lot_ultimate_below_fracture",
            ),
        ]

    def __str__(self) -> str:
        detail = self.code or self.source or self.condition
        return f"{self.material} ({detail})" if detail else str(self.material)

    @property
    def with_details(self) -> str:
        """Its name with what tells it from the material's other lots, and at last its number."""
        details = [str(self)]
        for text in (self.condition, self.heat_treatment):
            if text and text not in details[0]:
                details.append(Truncator(text).chars(30))
        if self.ultimate_mpa:
            details.append(gettext("Rm %s MPa") % decimals(f"{self.ultimate_mpa:g}"))
        if self.pk:
            details.append(f"#{self.pk}")
        return " · ".join(details)

    def batches(self) -> "RecordQuerySet[Batch]":
        return self.batches_where(Q(lot=self.pk or 0))

    def search_words(self) -> list[str]:
        """Without the composition, whose numbers would pass for grades such as 20 and 45."""
        return [text for text in super().search_words() if text != self.composition]

    def check_rules(self) -> None:
        self._settle_composition()
        self._forget_replaced_adoptions()
        if self.specification and self.specification.material_id != self.material_id:
            raise InputError("specification", gettext("It is another material's specification."))
        ultimate, fracture = self.ultimate_mpa, self.true_fracture_strength_mpa
        if ultimate and self.yield_mpa and self.yield_mpa > ultimate:
            raise InputError(
                "yield_mpa",
                gettext("The yield strength cannot exceed the ultimate strength. Check both."),
            )
        if ultimate and fracture and fracture < ultimate:
            raise InputError(
                "true_fracture_strength_mpa",
                gettext("It cannot be below the ultimate strength. Check both."),
            )

    def _forget_replaced_adoptions(self) -> None:
        """A value that is typed over no longer comes from the results."""
        standing = {
            name: adoption
            for name, adoption in (self.adopted or {}).items()
            if adoption["value"] == getattr(self, name)
        }
        self.adopted = standing or None

    def _settle_composition(self) -> None:
        """Certificates list additions by mass, but papers give a whole alloy either way."""
        shares = chemistry.read(self.composition)
        if not self.composition_basis and chemistry.is_whole(shares):
            message = gettext("Say whether the composition is in mass or in atomic per cent.")
            raise InputError("composition_basis", message)
        atomic = bool(shares) and self.composition_basis == self.Basis.ATOMIC
        self.mass_pct = chemistry.mass_pct(shares, atomic) or None
        self.composition = chemistry.written(shares)
        if not shares:
            self.composition_basis = ""
        elif not self.composition_basis:
            self.composition_basis = self.Basis.MASS


@cache
def lot_properties() -> dict[str, FieldSpec]:
    """The numbers of a lot that can be measured, by their fields' names."""
    return {spec.name: spec for spec in built_in_fields(Lot) if spec.is_number}
