"""A table of lots, one row a heat or condition of a material."""

from django.utils.translation import gettext_lazy as _

from testdata.exchange.reading.fields import Field, Kind
from testdata.exchange.reading.kinds import common
from testdata.exchange.reading.units import MODULUS, NUMBER, PERCENTAGE, STRESS

LOTS = Kind(
    (
        common.SOURCE,
        common.MATERIAL,
        Field("original_name", _("Original name"), names="alias|aliases|исходное название"),
        Field("material_class", _("Class"), names="класс|клас|Klasse|Werkstoffgruppe"),
        Field("standard", _("Standard"), names="стандарт|ГОСТ|ДСТУ|Norm"),
        Field("code", _("Lot"), names="heat|heat no|плавка|партия|партія|Charge|Schmelze"),
        Field("condition", _("Condition"), names="состояние|термообработка|стан|Zustand"),
        Field(
            "modulus_mpa",
            _("Young's modulus"),
            MODULUS,
            "E|elastic modulus|modulus of elasticity|модуль упругости|модуль пружності|E-Modul"
            "|Elastizitätsmodul",
        ),
        Field(
            "poisson_ratio",
            _("Poisson's ratio"),
            NUMBER,
            "ν|μ|коэффициент Пуассона|коефіцієнт Пуассона|Querkontraktionszahl",
        ),
        Field(
            "yield_mpa",
            _("Yield strength"),
            STRESS,
            "yield stress|σy|σт|σ0.2|Rp0.2|Re|предел текучести|границя текучості|межа плинності"
            "|границя плинності|Streckgrenze|Dehngrenze",
        ),
        Field(
            "ultimate_mpa",
            _("Ultimate strength"),
            STRESS,
            "tensile strength|UTS|σu|σв|σb|Rm|предел прочности|временное сопротивление"
            "|границя міцності|межа міцності|Zugfestigkeit",
        ),
        Field(
            "elongation_pct",
            _("Elongation"),
            PERCENTAGE,
            "δ|δ5|A5|удлинение|относительное удлинение|відносне видовження|Bruchdehnung",
        ),
        Field(
            "area_reduction_pct",
            _("Reduction of area"),
            PERCENTAGE,
            "ψ|Z|RA|сужение|относительное сужение|відносне звуження|Brucheinschnürung",
        ),
        Field(
            "true_fracture_strength_mpa",
            _("True fracture strength"),
            STRESS,
            "Sk|истинное сопротивление разрыву|істинний опір розриву|wahre Bruchspannung",
        ),
        Field(
            "notch_sensitivity",
            _("Notch sensitivity"),
            NUMBER,
            "q|чувствительность к надрезу|чутливість до надрізу|Kerbempfindlichkeit",
        ),
        Field("k_prime_mpa", _("Cyclic strength coefficient"), STRESS, "K′"),
        Field("n_prime", _("Cyclic hardening exponent"), NUMBER, "n′"),
        Field("sigma_f_mpa", _("Fatigue strength coefficient"), STRESS, "σ′f"),
        Field("b", _("Fatigue strength exponent"), NUMBER),
        Field("epsilon_f", _("Fatigue ductility coefficient"), NUMBER, "ε′f"),
        Field("c", _("Fatigue ductility exponent"), NUMBER),
        Field("cyclic_origin", _("Origin of the cyclic constants")),
        common.NOTES,
        common.SOURCE_KIND,
        common.SYNTHETIC,
    ),
    required=(("material",),),
)
