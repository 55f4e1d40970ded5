"""Specimens and the fatigue tests run on them."""

import itertools
import re
from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.engineering.checks import InputError
from testdata.engineering.cycle import Cycle, Stresses
from testdata.engineering.geometry import Notch, check_bore
from testdata.models import deriving, words
from testdata.models.batch import Batch
from testdata.models.extra import Extensible
from testdata.models.fields import optional
from testdata.models.machine import Machine
from testdata.models.specs import Section, describe
from testdata.models.stating import AMPLITUDE, IN_PLACE_OF_AMPLITUDE, StressInput
from testdata.models.writing import write_transaction


class Specimen(StressInput):
    batch = models.ForeignKey(
        Batch, models.PROTECT, related_name="specimens", db_index=False, verbose_name=_("batch")
    )
    label = models.CharField(_("label"), max_length=100)
    describe(label, key="specimen")
    outer_diameter_mm = optional(_("measured outer diameter, mm"), 0.01, 5000)
    section_diameter_mm = optional(_("measured diameter at the notch root, mm"), 0.01, 5000)
    bore_mm = optional(_("measured bore, mm"), 0, 5000)
    width_mm = optional(_("measured width, mm"), 0.01, 5000)
    net_width_mm = optional(
        _("measured net width, mm"), 0.01, 5000, help_text=_("Less the hole or the notches.")
    )
    thickness_mm = optional(_("measured thickness, mm"), 0.01, 1000)
    notch_radius_mm = optional(_("measured notch radius, mm"), 0.001, 2500)
    roughness_um = optional(_("roughness Ra, µm"), 0, 500)

    has_search_index = True
    batch_path = "batch"
    result_fields = ("batch_id",)
    stress_fields = ("batch_id", *deriving.ROUND_SIZES, *deriving.FLAT_SIZES)
    path_from_test = "specimen"
    planned_outcomes: Mapping[int, str] | None = None
    """During an import, the outcome of each run, whether it is stored or still in the table."""
    UNMEASURED = Q(measurements=None, depth_profiles=None)
    """A measurement against depth etches or cuts its specimen, which then awaits no test."""

    class Meta:
        verbose_name = _("specimen")
        verbose_name_plural = _("specimens")
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["batch", "label"],
                name="specimen_label_unique",
                violation_error_message=_("The batch already has a specimen with this label."),
            )
        ]

    def __str__(self) -> str:
        return self.label

    @property
    def is_synthetic(self) -> bool:
        return self.batch.is_synthetic

    @staticmethod
    def next_labels(batch: Batch, count: int, prefix: str | None = None) -> list[str]:
        """Labels that continue the batch's numbering, by default with its latest prefix."""
        labels = batch.specimens.values_list("label", flat=True)
        matches = [re.fullmatch(r"(.*?)(\d{1,9})", label) for label in labels]
        numbered = [match for match in matches if match]  # Each has a prefix and digits.
        if prefix is None:
            prefix = numbered[-1][1] if numbered else ""
        taken = set(labels)
        digits = max((match[2] for match in numbered if match[1] == prefix), key=int, default="0")
        following = (f"{prefix}{n:0{len(digits)}}" for n in itertools.count(int(digits) + 1))
        return list(itertools.islice((label for label in following if label not in taken), count))

    @classmethod
    def add_numbered(cls, batch: Batch, count: int, prefix: str | None = None) -> None:
        with write_transaction():
            for label in cls.next_labels(batch, count, prefix):
                cls(batch=batch, label=label).save()

    @staticmethod
    def size_fields(batch: Batch) -> list[str]:
        """The sizes that can be measured on this batch's specimens."""
        round_, flat = deriving.ROUND_SIZES, deriving.FLAT_SIZES
        geometry = batch.geometry
        if geometry is None:
            return [*round_, *flat, "notch_radius_mm"]
        sizes = flat if geometry.is_flat else round_
        if geometry.notch == Notch.NONE:
            return [name for name in sizes if name not in ("section_diameter_mm", "net_width_mm")]
        return [*sizes, "notch_radius_mm"]

    def load_for(self, amplitude_mpa: float) -> float:
        """The value, in the batch's own terms, that gives this specimen this stress amplitude."""
        return deriving.stated_value(self, self.batch.stated_field, amplitude_mpa)

    def check_rules(self) -> None:
        self._check_round_or_flat()
        self._check_measurements_stay()
        if self.width_mm and (self.net_width_mm or 0) > self.width_mm:
            raise InputError("net_width_mm", gettext("It exceeds the width. Check both."))
        outer, section = self.outer_diameter_mm, self.section_diameter_mm
        if outer and section and section > outer:
            raise InputError(
                "section_diameter_mm", gettext("It exceeds the outer diameter. Check both.")
            )
        diameter = section or outer
        if self.bore_mm is not None and diameter:
            check_bore(self.bore_mm, diameter)

    def _check_measurements_stay(self) -> None:
        """A measurement and the specimen that it names belong to one batch."""
        if self._state.adding:
            return
        for measured in (self.measurements, self.depth_profiles):
            if left_behind := measured.exclude(batch=self.batch_id).first():
                message = gettext("“%s” was measured on it. First clear the specimen there.")
                raise InputError("batch", message % left_behind)

    def _check_round_or_flat(self) -> None:
        diameters = [name for name in deriving.ROUND_SIZES if getattr(self, name)]
        widths = [name for name in deriving.FLAT_SIZES if getattr(self, name)]
        if not (diameters or widths):
            return
        geometry = self.batch.geometry
        flat = geometry.is_flat if geometry else not diameters
        if flat and diameters:
            raise InputError(diameters[0], gettext("The part is flat, so it has no diameter."))
        if widths and not flat:
            message = gettext("The part is round, so it has no width or thickness.")
            raise InputError(widths[0], message)


class FatigueTest(Extensible):
    """One run on a specimen. A specimen that has not broken may be run again."""

    class Outcome(models.TextChoices):
        FRACTURE = "fracture", _("fracture")
        RUNOUT = "runout", _("run-out")
        INVALID = "invalid", _("invalid")

    class Criterion(models.TextChoices):
        SEPARATION = "separation", _("separation")
        CRACK = "crack", _("crack of a set size")
        LOAD_DROP = "load-drop", _("drop in load or stiffness")

    class FractureOrigin(models.TextChoices):
        SURFACE = "surface", _("at the surface")
        SUBSURFACE = "subsurface", _("under the surface")
        INCLUSION = "inclusion", _("at an inclusion")
        OUTSIDE_GAUGE = "outside-gauge", _("outside the gauge length")

    specimen = models.ForeignKey(
        Specimen, models.PROTECT, related_name="tests", db_index=False, verbose_name=_("specimen")
    )
    run = models.PositiveSmallIntegerField(
        _("run"),
        default=1,
        validators=[MinValueValidator(1)],
        help_text=_("1 for the specimen's first test, 2 for a re-test."),
    )
    describe(run, words="run no|попытка|спроба|Lauf")
    stress_amplitude_mpa = optional(_("stress amplitude, MPa"), 0.001, 10_000)
    describe(
        stress_amplitude_mpa,
        words=f"{words.AMPLITUDE}|σa|Sa|τa|sigma a|Δσ/2|ΔS/2|alternating stress|Spannungsamplitude"
        "|Nennspannungsamplitude|Ausschlagspannung|Spannungsausschlag",
        hints={
            "vague": f"{words.STRESS}|stress level|напряжений|напружень",
            "range": f"{words.RANGE}|Δσ|ΔS|Δτ|2σa|delta sigma|delta S|Spannungsschwingbreite",
        },
    )
    max_stress_mpa = optional(_("maximum stress, MPa"), -20_000, 20_000)
    stress_range_mpa = optional(_("stress range, MPa"), 0.002, 20_000)
    force_amplitude_n = optional(_("force amplitude, N"), 0.001, 1e9)
    moment_amplitude_nm = optional(_("moment amplitude, N·m"), 1e-6, 1e9)
    strain_amplitude = optional(
        _("strain amplitude"), 1e-7, 0.5, help_text=_("As a fraction: 0.004 for 0.4 %.")
    )
    describe(
        strain_amplitude,
        implied_unit="mm/mm",
        words=f"{words.AMPLITUDE}|εa|εat|ea|eps a|epsilon a|Δε/2|Δεt/2|Dehnungsamplitude"
        "|Gesamtdehnungsamplitude",
        hints={
            "vague": "strain|total strain|ε|деформация|деформации|деформаций|деформація"
            "|деформації|деформацій|Dehnung",
            "range": f"{words.RANGE}|Δε|Δεt|2εa|delta epsilon|Dehnungsschwingbreite",
        },
    )
    mean_stress_mpa = optional(_("mean stress, MPa"), -10_000, 10_000)
    describe(mean_stress_mpa, words=words.MEAN_STRESS)
    cycles = optional(_("cycles"), 0, 1e13)
    describe(
        cycles,
        implied_unit="cycles",
        words="Nf|Np|life|lifetime|fatigue life|kcycles"
        "|kilocycles|Mcycles|megacycles|lgN|logN|lgNf|logNf|number of cycles|no of cycles"
        "|cycle count|cycles to failure|cycles to fracture|reversals to failure|долговечность"
        "|число циклов|количество циклов|кол-во циклов|наработка|довговічність"
        "|кількість циклів|число циклів|Schwingspiele|Schwingspielzahl|Bruchschwingspielzahl"
        "|Lastspiele|Lastspielzahl|Bruchlastspielzahl|Lastwechselzahl|Zyklenzahl|Lebensdauer",
        hints={
            "vague": "N|до разрушения|до руйнування|bis Bruch|bis zum Bruch",
            "crack": "cycles to crack|cycles to crack initiation|до трещины|до тріщини"
            "|Anrissschwingspielzahl|Anrisslastspielzahl",
        },
    )
    outcome = models.CharField(_("outcome"), max_length=10, choices=Outcome)
    describe(
        outcome,
        words="result|test result|status|censor|cens|censoring|event|результат|результат испытания"
        "|исход|статус|результат випробування|Ergebnis|Versuchsergebnis|Befund",
        hints={"vague": "state|flag|indicator|состояние|стан|Zustand"},
    )
    failure_criterion = models.CharField(
        _("failure criterion"), max_length=20, choices=Criterion, blank=True
    )
    describe(
        failure_criterion,
        words="criterion|критерий разрушения|критерий|критерій руйнування|Versagenskriterium",
    )
    fracture_origin = models.CharField(
        _("fracture origin"), max_length=20, choices=FractureOrigin, blank=True
    )
    describe(fracture_origin, words="crack origin|initiation site|очаг|Bruchausgang|Rissausgang")
    crack_depth_mm = optional(
        _("crack depth, mm"),
        0,
        2500,
        help_text=_("The non-propagating crack in a run-out, measured after breaking it."),
    )
    describe(crack_depth_mm, usual=words.USUAL_DEPTH_MM, words=words.CRACK_DEPTH)
    machine = models.CharField(
        _("machine"), max_length=100, blank=True, help_text=_("If empty, that of the batch.")
    )
    describe(machine, omit={"import": "A table has one column for it and the batch's machine."})
    operator = models.CharField(_("operator"), max_length=100, blank=True)
    describe(
        operator,
        words="tested by|technician|оператор|испытатель|исполнитель|виконавець|Prüfer|Bediener",
    )
    tested_on = models.DateField(_("date"), null=True, blank=True)
    describe(
        tested_on,
        header=_("Test date"),
        words="date|tested|date of test|дата|дата испытания|дата випробування|Datum|Prüfdatum",
    )
    exclusion_reason = models.CharField(
        _("reason for exclusion"),
        max_length=500,
        blank=True,
        help_text=_("A test with a reason stays on the charts and out of the fits."),
    )
    describe(
        exclusion_reason,
        header=_("Exclusion reason"),
        words="reason for exclusion|причина исключения|причина виключення|Ausschlussgrund",
    )

    LOW_CYCLE = Section(_("Low-cycle test"), folded=True)
    plastic_strain_amplitude = optional(
        _("plastic strain amplitude"),
        0,
        0.5,
        help_text=_("Half the width of the loop at half life, as a fraction."),
    )
    describe(
        plastic_strain_amplitude,
        implied_unit="mm/mm",
        words="plastic strain|plastic amplitude|εpa|εap|εa,pl|εp|εpl|eps pa|Δεp/2|Δεpl/2"
        "|inelastic strain amplitude|пластическая деформация|амплитуда пластической деформации"
        "|амплітуда пластичної деформації|plastische Dehnungsamplitude|plastische Dehnung",
        hints={
            "range": "Δεp|Δεpl|Δεin|plastic strain range|inelastic strain range"
            "|размах пластической деформации|plastische Dehnungsschwingbreite"
        },
    )
    measured_modulus_mpa = optional(_("measured modulus, MPa"), 2000, 1_200_000)
    describe(
        measured_modulus_mpa,
        usual=(1000, 1e6),
        words="specimen modulus|first cycle modulus|half-life modulus|E0|модуль образца",
    )
    load_drop_pct = optional(
        _("drop in load that ends the life, %"),
        0.1,
        99.9,
        help_text=_("By how much the tensile peak had fallen from its value at half life."),
    )
    describe(load_drop_pct, header=_("Load drop"), words="падение нагрузки|Lastabfall")

    has_search_index = True
    batch_path = "specimen__batch"

    class Meta:
        verbose_name = _("fatigue test")
        verbose_name_plural = _("fatigue tests")
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["specimen", "run"],
                name="test_run_unique",
                violation_error_message=_("This run of the specimen is already recorded."),
            ),
            models.CheckConstraint(condition=Q(run__gte=1), name="test_run_counts_from_one"),
            models.CheckConstraint(
                condition=Q(stress_amplitude_mpa__isnull=False) | Q(strain_amplitude__isnull=False),
                name="test_has_amplitude",
            ),
            models.CheckConstraint(
                condition=Q(outcome="invalid")
                | Q(cycles__isnull=False, cycles__gt=0)
                | Q(cycles=None, strain_amplitude=None),
                name="test_has_life",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.specimen}" if self.run == 1 else f"{self.specimen} ({self.run})"

    @property
    def is_synthetic(self) -> bool:
        return self.specimen.is_synthetic

    @property
    def left_out_because(self) -> str:
        """Why this test stays out of every fit; empty if it counts."""
        if self.outcome == self.Outcome.INVALID:
            return gettext("invalid")
        if self.exclusion_reason:
            return gettext("excluded: %s") % self.exclusion_reason
        return gettext("re-test") if self.run > 1 else ""

    @property
    def ran_on(self) -> str:
        """The name of its machine: its own, or else its batch's."""
        return self.machine or self.specimen.batch.machine

    @property
    def stated_field(self) -> str:
        """The field in which this test's level was entered."""
        for name in IN_PLACE_OF_AMPLITUDE:
            if getattr(self, name) is not None:
                return name
        return AMPLITUDE

    @property
    def stresses(self) -> Stresses | None:
        """The amplitude, with the test's own mean stress or else that of its batch's cycle."""
        if self.stress_amplitude_mpa is None:
            return None
        own = Cycle(mean_stress_mpa=self.mean_stress_mpa)
        cycle = own if own.is_known else self.specimen.batch.cycle
        return cycle.at(self.stress_amplitude_mpa)

    @property
    def is_derived(self) -> bool:
        """Whether the amplitude follows from another quantity, and was not entered itself."""
        try:
            return self.stated_field != AMPLITUDE and bool(self.derived_amplitude())
        except InputError:
            return False

    def derived_amplitude(self) -> float:
        return deriving.amplitude_of(self)

    def derive_amplitude(self) -> None:
        """Fill in the amplitude from what was entered. Saving and importing both do this."""
        if self.stated_field != AMPLITUDE:
            deriving.settle(self, self._stored())

    def forget_derived(self) -> None:
        """An amplitude from the history may rest on sizes that have been corrected since."""
        if self.is_derived:
            self.stress_amplitude_mpa = None

    def clean(self) -> None:
        if self.specimen_id and self.stated_field != AMPLITUDE:
            # The sizes held in memory may have been corrected since they were read.
            current = Specimen.objects.select_related("batch__geometry").filter(pk=self.specimen_id)
            self.specimen = current.first() or self.specimen
        if self._state.adding and self.specimen_id and not self.machine:
            started = self.specimen.starts.filter(run=self.run)
            self.machine = started.values_list("machine", flat=True).first() or ""
        super().clean()

    def _write(self, reason: str, **kwargs: Any) -> None:
        super()._write(reason, **kwargs)
        batch = self.specimen.batch
        if self.machine not in ("", batch.machine):
            Machine.ensure_for(batch, self.machine, self)

    def check_rules(self) -> None:
        self.derive_amplitude()
        self.check_values()
        self._check_runs()

    def check_values(self) -> None:
        """The rules that need no other record."""
        if getattr(self, self.stated_field) is None and self.strain_amplitude is None:
            raise InputError("stress_amplitude_mpa", gettext("Give a stress or strain amplitude."))
        # An outcome serves the limit even without a life, but a strain-life fit needs one.
        lacks_life = self.cycles == 0 or (self.cycles is None and self.strain_amplitude is not None)
        if self.outcome != self.Outcome.INVALID and lacks_life:
            raise InputError("cycles", gettext("Give the cycles, or mark the test invalid."))
        total = self.strain_amplitude
        if total and (self.plastic_strain_amplitude or 0) > total:
            message = gettext("It exceeds the total strain amplitude. Check both.")
            raise InputError("plastic_strain_amplitude", message)

    def check_deletable(self) -> None:
        super().check_deletable()
        self._check_no_later_run()

    def _check_no_later_run(self) -> None:
        if FatigueTest.objects.filter(specimen=self.specimen_id, run__gt=self.run).exists():
            raise ValidationError(
                gettext("A re-test follows this test. Delete it first."), code="protected"
            )

    def _check_runs(self) -> None:
        stored = self._stored()
        if stored and (stored.specimen_id, stored.run) != (self.specimen_id, self.run):
            stored._check_no_later_run()
        outcomes = self.specimen.planned_outcomes
        if outcomes is None:
            others = FatigueTest.objects.filter(specimen=self.specimen_id).exclude(pk=self.pk)
            outcomes = dict(others.values_list("run", "outcome"))
        self.check_run(self.run, self.outcome, outcomes)

    @classmethod
    def check_run(cls, run: int, outcome: str, outcomes: Mapping[int, str]) -> None:
        """The rule for one run, given the outcome of each run of its specimen."""
        if run > 1 and outcomes.get(run - 1) in (None, cls.Outcome.FRACTURE):
            raise InputError(
                "run", gettext("A re-test must follow a run that left the specimen unbroken.")
            )
        if outcome == cls.Outcome.FRACTURE and run + 1 in outcomes:
            raise InputError("outcome", gettext("The specimen was run again, so it did not break."))
