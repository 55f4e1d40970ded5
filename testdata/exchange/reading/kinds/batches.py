"""A table of whole batches, one row a batch with its reported results."""

from django.utils.translation import gettext_lazy as _

from testdata.exchange.reading import vocabulary
from testdata.exchange.reading.fields import Field, Kind
from testdata.exchange.reading.kinds import common
from testdata.exchange.reading.units import (
    ANGLE,
    COUNT,
    DEPTH,
    FREQUENCY,
    LENGTH,
    NUMBER,
    SIGNED_STRESS,
    STRESS,
    TEMPERATURE,
)

BATCHES = Kind(
    (
        Field("code", _("Batch"), "text", common.SERIES.names, {"vague": common.SERIAL_NUMBER}),
        common.SOURCE,
        common.MATERIAL,
        Field("lot", _("Lot"), names="heat|плавка|Charge|Schmelze"),
        Field("lot_condition", _("Lot condition")),
        Field("lot_source", _("Lot source")),
        Field("geometry_name", _("Geometry name")),
        Field("notch", _("Notch"), "notch", "надрез|концентратор|надріз|Kerbe|Kerbform"),
        Field(
            "outer_diameter_mm",
            _("Outer diameter"),
            LENGTH,
            "наружный диаметр|зовнішній діаметр|Außendurchmesser",
        ),
        Field(
            "section_diameter_mm",
            _("Section diameter"),
            LENGTH,
            "root diameter|диаметр сечения|діаметр перерізу|Kerbdurchmesser",
        ),
        Field(
            "bore_mm",
            _("Bore"),
            LENGTH,
            "inner diameter|внутренний диаметр|внутрішній діаметр|Innendurchmesser",
        ),
        Field(
            "notch_radius_mm", _("Notch radius"), LENGTH, "радиус надреза|радіус надрізу|Kerbradius"
        ),
        Field(
            "notch_depth_mm", _("Notch depth"), DEPTH, "глубина надреза|глибина надрізу|Kerbtiefe"
        ),
        Field("flank_angle_deg", _("Flank angle"), ANGLE, "угол надреза|кут надрізу|Kerbwinkel"),
        Field("pitch_mm", _("Thread pitch"), LENGTH, "шаг резьбы|шаг|крок різьби|крок|Steigung"),
        Field(
            "hole_diameter_mm",
            _("Hole diameter"),
            LENGTH,
            "диаметр отверстия|діаметр отвору|Bohrungsdurchmesser",
        ),
        Field("stated_kt", _("Stated Kt"), NUMBER, "Kt|ασ|Formzahl"),
        Field("stated_kt_loading", _("Loading of the stated Kt"), vocabulary.LOADINGS),
        Field("notch_made", _("Notch made"), vocabulary.NOTCH_TIMES, "надрез нанесён"),
        Field("loading", _("Loading"), "loading", "нагружение|навантаження|Belastung"),
        Field(
            "stress_ratio",
            _("Stress ratio"),
            NUMBER,
            "R|коэффициент асимметрии|коефіцієнт асиметрії|Spannungsverhältnis",
        ),
        common.MEAN_STRESS,
        Field("with_nut", _("With nut"), vocabulary.FLAGS, "nut|с гайкой|з гайкою|mit Mutter"),
        Field("control", _("Control"), vocabulary.CONTROLS, "режим|Regelung|Regelungsart"),
        Field(
            "base_cycles",
            _("Base cycles"),
            COUNT,
            "base|база|база испытаний|база випробувань|Grenzschwingspielzahl|Grenzlastspielzahl",
        ),
        Field(
            "treatment",
            _("Treatment"),
            names="обработка|упрочнение|обробка|зміцнення|Behandlung|Verfestigung",
        ),
        Field("treatment_source", _("Treatment source")),
        Field("machine", _("Machine"), names="машина|Maschine|Prüfmaschine"),
        Field("frequency_hz", _("Frequency"), FREQUENCY, "частота|Frequenz"),
        Field("temperature_c", _("Temperature"), TEMPERATURE, "температура|Temperatur"),
        Field("started_on", _("Started on"), "date", "started|start date|начало|початок|Beginn"),
        Field("finished_on", _("Finished on"), "date", "finished|end date|окончание|кінець|Ende"),
        Field(
            "reference",
            _("Reference batch"),
            names="эталонная партия|еталонна партія|Referenzserie",
        ),
        Field("reference_source", _("Reference source")),
        Field(
            "reference_limit_mpa",
            _("Reference limit"),
            STRESS,
            "исходный предел выносливости|вихідна границя витривалості|Referenzdauerfestigkeit",
        ),
        Field(
            "limit_mpa",
            _("Reported limit"),
            STRESS,
            "endurance limit|fatigue limit|σ-1|предел выносливости|границя витривалості"
            "|межа витривалості|Dauerfestigkeit",
        ),
        Field("gain_mpa", _("Reported gain"), SIGNED_STRESS, "Δσ-1|приращение|приріст|Zuwachs"),
        Field(
            "surface_stress_mpa",
            _("Reported surface stress"),
            SIGNED_STRESS,
            "напряжение на поверхности|напруження на поверхні|Randeigenspannung",
        ),
        Field(
            "average_stress_mpa",
            _("Reported average stress"),
            SIGNED_STRESS,
            "среднеинтегральное напряжение|середньоінтегральне напруження|mittlere Eigenspannung",
        ),
        common.CRACK_DEPTH,
        Field("reported_sn_intercept", _("Reported S-N intercept"), NUMBER),
        Field("reported_sn_exponent", _("Reported S-N exponent"), NUMBER),
        Field("reported_sn_is_range", _("Reported S-N line is of ranges"), vocabulary.FLAGS),
        Field("printed_psi_surface", _("Printed surface ψ"), NUMBER),
        Field("printed_psi_average", _("Printed average ψ"), NUMBER),
        Field("printed_psi_assumed", _("Printed assumed ψ"), NUMBER),
        Field("printed_kt", _("Printed Kt"), NUMBER),
        Field("printed_critical_depth_mm", _("Printed critical depth"), DEPTH),
        Field("printed_predicted_gain_mpa", _("Printed predicted gain"), SIGNED_STRESS),
        Field("same_batch_as", _("Same batch as")),
        Field("first_stress_mpa", _("First staircase stress"), STRESS),
        Field("staircase_step_mpa", _("Staircase step"), STRESS),
        Field("limit_method", _("Method for the limit")),
        Field("sn_method", _("Method for the S-N curve")),
        Field("use_crack_depth", _("Use the crack depth"), vocabulary.FLAGS),
        common.NOTES,
        common.SOURCE_KIND,
        common.SYNTHETIC,
    ),
    required=(("code",),),
)
