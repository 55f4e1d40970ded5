"""A batch: like specimens, tested under like conditions."""

from django.db import models
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.engineering.checks import InputError
from testdata.engineering.cycle import Cycle
from testdata.engineering.geometry import BENDING_KINDS, PLANE_BENDING, ROTATING_BENDING, Loading
from testdata.engineering.loading import LoadCase
from testdata.models import access, words
from testdata.models.extra import Extensible
from testdata.models.fields import optional, user_stamp
from testdata.models.geometry import LOADINGS, Geometry
from testdata.models.material import Lot
from testdata.models.source import Source
from testdata.models.specs import Section, describe
from testdata.models.stating import AMPLITUDE, FIELD_OF, StatedAs, StressInput
from testdata.models.treatment import Treatment
from testdata.models.writing import batches_changed, write_transaction

_OWN_SECTION = {"report": "The report describes it in a section of its own."}
_ON_THE_PLAN = {
    "form": "The batch's plan sets it.",
    "import": "A table holds results, not plans.",
    "export": "A table holds results, not plans.",
    "report": "A report states results, not plans.",
}
TEST_LOADINGS = {
    ROTATING_BENDING: _("rotating bending"),
    PLANE_BENDING: _("plane bending"),
    **LOADINGS,
}
"""Plain bending is bending of a kind that is not stated."""


class Batch(StressInput, Extensible):
    """Only the name and source are required, because old records often state little else."""

    class NotchMade(models.TextChoices):
        BEFORE = "before", _("before the treatment")
        AFTER = "after", _("after the treatment")

    class Control(models.TextChoices):
        STRESS = "stress", _("stress control")
        STRAIN = "strain", _("strain control")

    class LimitMethod(models.TextChoices):
        STAIRCASE = "staircase", _("staircase (Dixon-Mood)")
        LIKELIHOOD = "likelihood", _("probit likelihood")
        RANDOM_FATIGUE_LIMIT = "random-fatigue-limit", _("random fatigue limit")
        REPORTED = "reported", _("as reported")

    class SnMethod(models.TextChoices):
        TWO_ZONE = "two-zone", _("two zones, with a knee")
        LEAST_SQUARES = "least-squares", _("least squares")
        LIKELIHOOD = "likelihood", _("censored likelihood")
        RANDOM_FATIGUE_LIMIT = "random-fatigue-limit", _("random fatigue limit")

    code = models.CharField(_("name"), max_length=100)
    describe(code, header=_("Batch"), words=words.SERIES, hints={"vague": words.SERIAL_NUMBER})
    source = models.ForeignKey(Source, models.PROTECT, verbose_name=_("source"))

    PART = Section(_("The part"))
    lot = models.ForeignKey(Lot, models.PROTECT, null=True, blank=True, verbose_name=_("lot"))
    describe(lot, omit=_OWN_SECTION)
    geometry = models.ForeignKey(
        Geometry, models.PROTECT, null=True, blank=True, verbose_name=_("geometry")
    )
    describe(geometry, omit=_OWN_SECTION)
    treatment = models.ForeignKey(
        Treatment, models.PROTECT, null=True, blank=True, verbose_name=_("treatment")
    )
    describe(treatment, omit=_OWN_SECTION)
    notch_made = models.CharField(_("notch made"), max_length=10, choices=NotchMade, blank=True)
    describe(notch_made, words="надрез нанесён")
    roughness_ra_um = optional(_("surface roughness Ra, µm"), 0, 500)
    describe(roughness_ra_um, words="Ra|roughness Ra|шероховатость Ra|Mittenrauwert")
    roughness_rz_um = optional(_("surface roughness Rz, µm"), 0, 2000)
    describe(roughness_rz_um, words="Rz|roughness Rz|шероховатость Rz|Rautiefe")
    reference = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="twins",
        verbose_name=_("reference batch"),
        help_text=_("The unhardened twin against which the gain is measured."),
    )

    CONDITIONS = Section(_("Test conditions"))
    loading = models.CharField(_("loading"), max_length=20, choices=TEST_LOADINGS, blank=True)
    describe(loading, words="нагружение|навантаження|Belastung")
    stress_ratio = optional(_("stress ratio R"), -1000, 1000)
    describe(
        stress_ratio,
        header=_("Stress ratio"),
        words="R|коэффициент асимметрии|коефіцієнт асиметрії|Spannungsverhältnis",
    )
    mean_stress_mpa = optional(
        _("mean stress, MPa"), -7000, 7000, help_text=_("R governs when both are given.")
    )
    describe(mean_stress_mpa, words=words.MEAN_STRESS)
    stated_as = models.CharField(
        _("tests are stated as"),
        max_length=10,
        choices=StatedAs,
        blank=True,
        help_text=_("What the bench asks for. If empty, the stress amplitude."),
    )
    describe(stated_as, header=_("Stated as"))
    with_nut = models.BooleanField(_("loaded through a nut"), default=False)
    describe(with_nut, header=_("With nut"), words="nut|с гайкой|з гайкою|mit Mutter")
    control = models.CharField(_("control"), max_length=10, choices=Control, blank=True)
    describe(control, words="режим|Regelung|Regelungsart")
    base_cycles = optional(
        _("run-out limit, cycles"),
        1,
        1e12,
        help_text=_("A specimen that lasts this long is a run-out. Also called the base."),
    )
    describe(
        base_cycles,
        header=_("Base cycles"),
        words="base|run-out limit|runout limit"
        "|база|база испытаний|база випробувань|Grenzschwingspielzahl|Grenzlastspielzahl",
    )
    machine = models.CharField(_("machine"), max_length=100, blank=True)
    describe(machine, header=_("Machine"), words="машина|Maschine|Prüfmaschine")
    frequency_hz = optional(_("frequency, Hz"), 0.00001, 100_000)
    describe(frequency_hz, words="частота|Frequenz")
    temperature_c = optional(_("temperature, °C"), -273.15, 2000)
    describe(temperature_c, words="температура|Temperatur")
    environment = models.CharField(
        _("environment"), max_length=100, blank=True, help_text=_("Such as air or sea water.")
    )
    describe(environment, words="atmosphere|среда|середовище|Umgebung|Medium")
    started_on = models.DateField(_("started"), null=True, blank=True, db_index=True)
    describe(started_on, header=_("Started on"), words="started|start date|начало|початок|Beginn")
    finished_on = models.DateField(_("finished"), null=True, blank=True)
    describe(finished_on, header=_("Finished on"), words="finished|end date|окончание|кінець|Ende")

    STAIRCASE = Section(_("Staircase"))
    first_stress_mpa = optional(
        _("first staircase stress, MPa"),
        0.1,
        7000,
        help_text=_(
            "This and the step are maximum stresses (without the sign) or ranges if the tests "
            "are stated so, and otherwise amplitudes."
        ),
    )
    describe(first_stress_mpa, header=_("First staircase stress"))
    staircase_step_mpa = optional(_("staircase step, MPa"), 0.01, 1000)
    describe(staircase_step_mpa, header=_("Staircase step"))

    AIMS = Section(_("Aims of the series"), folded=True)
    aim_precision_pct = optional(
        _("precision to reach, %"),
        1,
        50,
        # xgettext:no-python-format
        help_text=_("Half the width of the limit's 95 % interval, as a share of the limit."),
    )
    describe(aim_precision_pct, omit=_ON_THE_PLAN)
    aim_amplitude_mpa = optional(_("amplitude to prove, MPa"), 1, 7000)
    describe(aim_amplitude_mpa, omit=_ON_THE_PLAN)
    aim_survival_pct = optional(
        _("share that must survive it, %"),
        50,
        99.999,
        help_text=_("If empty, half of the specimens, so that the limit itself is proven."),
    )
    describe(aim_survival_pct, omit=_ON_THE_PLAN)
    aim_gain_mpa = optional(_("gain to prove, MPa"), 0, 7000)
    describe(aim_gain_mpa, omit=_ON_THE_PLAN)
    curve_wanted = models.BooleanField(_("an S-N curve is wanted too"), default=False)
    describe(curve_wanted, omit=_ON_THE_PLAN)
    planned_tests = models.PositiveSmallIntegerField(
        _("planned number of tests"), null=True, blank=True
    )
    describe(planned_tests, omit=_ON_THE_PLAN)

    EVALUATION = Section(_("Evaluation"), folded=True)
    limit_method = models.CharField(
        _("method for the limit"),
        max_length=30,
        choices=LimitMethod,
        blank=True,
        help_text=_("Leave empty for the one that suits the tests."),
    )
    sn_method = models.CharField(
        _("method for the S-N curve"),
        max_length=30,
        choices=SnMethod,
        blank=True,
        help_text=_("Leave empty for the one that suits the tests."),
    )
    use_crack_depth = models.BooleanField(
        _("use the measured crack depth as the critical depth"), default=False
    )
    describe(use_crack_depth, header=_("Use the crack depth"))

    REPORTED = Section(_("Results from a paper or an old report"), folded=True)
    reported_limit_mpa = optional(
        _("reported endurance limit, MPa"),
        1,
        7000,
        help_text=_("As a stress amplitude, however the tests are stated."),
    )
    describe(
        reported_limit_mpa,
        key="limit_mpa",
        header=_("Reported limit"),
        words="endurance limit|fatigue limit|σ-1|предел выносливости|границя витривалості"
        "|межа витривалості|Dauerfestigkeit",
    )
    reported_gain_mpa = optional(_("reported gain, MPa"), -7000, 7000)
    describe(reported_gain_mpa, key="gain_mpa", words="Δσ-1|приращение|приріст|Zuwachs")
    reported_crack_depth_mm = optional(_("reported crack depth, mm"), 0.0001, 200)
    describe(
        reported_crack_depth_mm,
        key="crack_depth_mm",
        header=_("Crack depth"),
        usual=words.USUAL_DEPTH_MM,
        words=words.CRACK_DEPTH,
    )
    reported_sn_intercept = optional(
        _("reported S-N line: A"),
        0,
        10,
        help_text=_("The line is lg S = A + m lg N, with S in MPa."),
    )
    describe(reported_sn_intercept, header=_("Reported S-N intercept"))
    reported_sn_exponent = optional(_("reported S-N line: m"), -2, -0.0001)
    describe(reported_sn_exponent, header=_("Reported S-N exponent"))
    reported_sn_is_range = models.BooleanField(
        _("the reported line gives the stress range"), default=False
    )
    describe(reported_sn_is_range, header=_("Reported S-N line is of ranges"))

    signed_off_at = models.DateTimeField(_("signed off"), null=True, blank=True, editable=False)
    signed_off_by = user_stamp(_("signed off by"))
    signed_results = models.JSONField(_("results as signed"), null=True, blank=True, editable=False)
    left_out_reason = models.CharField(
        _("left out of the calibration because"), max_length=1000, blank=True, editable=False
    )

    least_roles = access.LAB_WORK | {"sign_off": access.Role.CURATOR}
    search_through = ("source", "lot", "geometry", "treatment")
    has_search_index = True
    batch_path = "pk"
    stress_fields = ("geometry_id", "loading", "stress_ratio", "mean_stress_mpa", "control")
    path_from_test = "specimen__batch"

    class Meta:
        verbose_name = _("batch")
        verbose_name_plural = _("batches")
        ordering = ["-pk"]
        indexes = [models.Index(fields=["loading", "stress_ratio", "id"], name="sort_loading")]
        constraints = [
            models.UniqueConstraint(
                fields=["code", "source"],
                name="batch_code_unique",
                violation_error_message=_("This source already has a batch of this name."),
            ),
            models.CheckConstraint(condition=~Q(reference=F("id")), name="batch_not_own_reference"),
            models.CheckConstraint(
                condition=Q(started_on__lte=F("finished_on")), name="batch_dates_in_order"
            ),
        ]

    def __str__(self) -> str:
        return self.code

    @property
    def is_synthetic(self) -> bool:
        return self.source.is_synthetic or (self.lot is not None and self.lot.is_synthetic)

    def load_case(self) -> LoadCase:
        return LoadCase.of(self.loading, self.stress_ratio, self.mean_stress_mpa, self.with_nut)

    @property
    def loading_text(self) -> str:
        # `get_loading_display` would translate every choice, for each row of a table.
        mode = str(TEST_LOADINGS.get(self.loading, self.loading))
        try:
            return self.load_case().worded(mode)
        except InputError:
            return mode

    @property
    def cycle(self) -> Cycle:
        """Under strain control the mean stress relaxes, so R gives it only if that is −1."""
        if self.control == self.Control.STRAIN and self.stress_ratio not in (None, -1):
            return Cycle()
        return Cycle(self.stress_ratio, self.mean_stress_mpa)

    @property
    def stated_field(self) -> str:
        """The field of a test in which this batch's tests are entered."""
        return FIELD_OF.get(self.stated_as, AMPLITUDE)

    @property
    def first_amplitude_mpa(self) -> float | None:
        """The first stair as an amplitude. None if it is not planned or cannot be converted."""
        first = self.first_stress_mpa
        if first and self.stated_as == StatedAs.MAXIMUM and self.stress_ratio is None:
            mean = self.mean_stress_mpa
            if mean is None or first <= mean:
                return None
            return first - mean
        return self._as_amplitude(first)

    @property
    def step_amplitude_mpa(self) -> float | None:
        return self._as_amplitude(self.staircase_step_mpa)

    def _as_amplitude(self, stress_mpa: float | None) -> float | None:
        """The change of amplitude that goes with this change of the stated stress."""
        share = 0.5 if self.stated_as == StatedAs.RANGE else 1
        if self.stated_as == StatedAs.MAXIMUM and self.stress_ratio is not None:
            share = abs(1 - self.stress_ratio) / 2
        if not stress_mpa or not share:
            return None
        return round(stress_mpa * share, 9)

    def check_takes(self, stated_as: str, field: str) -> None:
        """Refuse a force or a moment that this loading does not have."""
        if stated_as == StatedAs.FORCE and self.loading != Loading.AXIAL:
            message = gettext(
                "A force gives a stress only under axial loading. Choose that loading for the "
                "batch, or state a moment."
            )
            raise InputError(field, message)
        if stated_as == StatedAs.MOMENT and self.loading in ("", Loading.AXIAL):
            message = gettext(
                "A moment gives a stress only in bending or torsion. Choose one of them for the "
                "batch, or state a force."
            )
            raise InputError(field, message)

    @property
    def limit_symbol(self) -> str:
        """σ₋₁ or τ₋₁ when fully reversed; otherwise the limit is an amplitude at a mean stress."""
        letter = "τ" if self.loading == Loading.TORSION else "σ"
        if self.stress_ratio is None:
            is_reversed = self.mean_stress_mpa == 0
        else:
            is_reversed = self.stress_ratio == -1
        return f"{letter}₋₁" if is_reversed else f"{letter}ₐ"

    def sign_off(self) -> None:
        """Make the batch read-only, with its geometry, treatment, specimens and tests.

        Its results are kept, because its reference batch, its lot and the program may yet change.
        """
        access.require("sign_off", self)
        if self.signed_off_at is not None:
            return
        with write_transaction() as touched:
            self._check_current()
            if touched & {self.pk, self.reference_id}:  # Its summary is not yet up to date.
                batches_changed.send(sender=None, batch_ids={self.pk})
            self.signed_results = self.batches().get().summary.to_sign()
            self.signed_off_at = timezone.now()
            self.signed_off_by = access.acting_user()
            self._write(reason="")

    def reopen(self, reason: str) -> None:
        access.require("sign_off", self)
        if not reason.strip():
            raise InputError("reason", gettext("Say why the batch is reopened."))
        if self.signed_off_at is not None:
            self.signed_off_at = self.signed_off_by = self.signed_results = None
            self._write(reason=reason.strip())

    def leave_out(self, reason: str) -> None:
        """Keep its ψ̄ out of the calibration. A signed-off batch need not be reopened for this."""
        access.require("sign_off", self)
        if not reason.strip():
            raise InputError("reason", gettext("Say why the batch is left out."))
        self.left_out_reason = Batch._meta.get_field("left_out_reason").clean(reason.strip(), self)
        self._write(reason=self.left_out_reason)

    def count_again(self) -> None:
        access.require("sign_off", self)
        if self.left_out_reason:
            self.left_out_reason = ""
            self._write(reason="")

    def check_rules(self) -> None:
        if self.started_on and self.finished_on and self.finished_on < self.started_on:
            raise InputError("finished_on", gettext("It lies before the start. Check both dates."))
        if (self.reported_sn_intercept is None) != (self.reported_sn_exponent is None):
            raise InputError("reported_sn_exponent", gettext("Give both A and m, or neither."))
        ra, rz = self.roughness_ra_um, self.roughness_rz_um
        if ra and rz and ra > rz:
            raise InputError("roughness_rz_um", gettext("Rz is never below Ra. Check both."))
        states_no_cycle = self.stress_ratio is None and self.mean_stress_mpa is None
        if self.loading == ROTATING_BENDING and states_no_cycle:
            self.stress_ratio = -1  # Each turn reverses the stress.
        self.check_takes(self.stated_as, "stated_as")
        self._check_reference_chain()
        self._check_same_loading()

    def _check_reference_chain(self) -> None:
        link = self.reference_id
        while link is not None:
            if link == self.pk:
                raise InputError(
                    "reference",
                    gettext("This reference leads back to the batch itself. Choose another."),
                )
            link = Batch.objects.filter(pk=link).values_list("reference", flat=True).first()

    def _check_same_loading(self) -> None:
        """Read from the database, since a reference held in memory may be out of date."""
        self._loading_key()  # Refuses a cycle that contradicts itself.
        if self.reference_id:
            reference = Batch.objects.filter(pk=self.reference_id).first()
            if reference:
                self.check_loaded_like(reference)
        if not self.pk:
            return
        for twin in self.twins.all():
            if not self.is_loaded_like(twin):
                raise InputError(
                    "loading",
                    gettext(
                        "This is the reference of %s, which has another loading. "
                        "Clear that batch's reference first."
                    )
                    % twin,
                )

    def is_loaded_like(self, other: "Batch") -> bool:
        """Rotating and plane bending differ. Bending of no stated kind is like either."""
        if {self.loading, other.loading} == set(BENDING_KINDS):
            return False
        return self._loading_key() == other._loading_key()

    def check_loaded_like(self, reference: "Batch") -> None:
        if not self.is_loaded_like(reference):
            raise InputError(
                "reference",
                gettext(
                    "Batch %(batch)s has another loading (%(loading)s). "
                    "Choose a reference that was loaded as this batch is."
                )
                % {"batch": reference, "loading": reference.loading_text or "—"},
            )

    def _loading_key(self) -> object:
        """Equal for batches that are loaded alike, as far as they state their loading."""
        cycle = (self.stress_ratio, self.mean_stress_mpa)
        if self.loading not in TEST_LOADINGS:
            return (self.loading, *cycle, self.with_nut)
        if cycle == (None, None):
            return (Loading(self.loading), self.with_nut)
        return self.load_case()
