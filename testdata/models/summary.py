"""Each batch's computed results, kept so that lists can filter and sort on them."""

from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from testdata.models.batch import Batch
from testdata.models.profile_summary import LayerColumns
from testdata.models.visibility import ProjectNumber, VisibleManager


class Origin(models.TextChoices):
    """Where a result comes from. Measured, reported and computed values are never mixed up."""

    TESTS = "tests", _("from the tests")
    REPORTED = "reported", _("reported")
    LIMITS = "limits", _("from the two limits")
    ROOT_PROFILE = "root-profile", _("from the root profile")
    SMOOTH_PROFILE = "smooth-profile", _("from the smooth-surface profile")
    WITNESS_PROFILE = "witness-profile", _("from the witness profile")
    TREATED_NOTCH = "treated-notch", _("by the unconfirmed model of a treated notch")
    FINITE_ELEMENTS = "finite-elements", _("by finite elements")
    HANDBOOK = "handbook", _("by a handbook fit")
    STATED = "stated", _("as stated")
    FORMULA = "formula", _("by the formula")
    CRACK = "crack", _("from the measured crack")
    HARDNESS = "hardness", _("from the hardness traverse")


class Standing(models.TextChoices):
    """Whether a batch with a measured ψ̄ calibrates the predictions, or why not."""

    COUNTS = "counts", _("counts")
    SYNTHETIC = "synthetic", _("synthetic")
    MODELLED = "modelled", _("counts only for the model of a treated notch")
    LEFT_OUT = "left-out", _("left out by a curator")
    REFERENCE_LEFT_OUT = "reference-left-out", _("its reference batch is left out")
    UNLIKE_REFERENCE = "unlike-reference", _("its reference batch is not comparable")
    NOT_HARDENED = "not-hardened", _("only ground or polished")
    UNSIGNED = "unsigned", _("not signed off")
    REFERENCE_UNSIGNED = "reference-unsigned", _("its reference batch is not signed off")


class Cause(models.TextChoices):
    """Why the results of a signed-off batch are no longer those that were signed."""

    REFERENCE = "reference", _("its reference batch changed")
    LOT = "lot", _("its lot or material changed")
    PROGRAM = "program", _("the program's methods changed")


def sort_key(column: str, descending: bool) -> models.Func:
    """Puts missing values last both ways, in a form that both databases can index."""
    sign = "-" if descending else ""
    return models.Func(column, template=f"COALESCE({sign}%(expressions)s, 1e300)")


SORTED = ("test_count", "section_diameter_mm", "limit_mpa", "gain_mpa", "average_stress_mpa", "psi")
"""The columns by which a list of batches can be sorted."""


class BatchSummary(LayerColumns):
    """Not a record: `analyses.summary` rewrites it in the transaction of every change."""

    batch = models.OneToOneField(Batch, models.CASCADE, primary_key=True, related_name="summary")
    confined_to = ProjectNumber(null=True)
    program_version = models.CharField(max_length=30)
    synthetic = models.BooleanField(_("synthetic"))
    lot_unapproved = models.BooleanField(_("unapproved lot"))
    loading_class = models.CharField(_("loading class"), max_length=80, blank=True)
    test_count = models.PositiveIntegerField(_("tests"))

    section_diameter_mm = models.FloatField(_("section diameter, mm"), null=True)
    notch_radius_mm = models.FloatField(_("notch radius, mm"), null=True)
    notch_depth_mm = models.FloatField(_("notch depth, mm"), null=True)
    kt = models.FloatField(_("Kt"), null=True)
    kt_origin = models.CharField(max_length=20, choices=Origin, blank=True)
    limit_mpa = models.FloatField(_("endurance limit, MPa"), null=True)
    limit_origin = models.CharField(max_length=20, choices=Origin, blank=True)
    limit_mean_mpa = models.FloatField(_("mean stress at the limit, MPa"), null=True)
    gain_mpa = models.FloatField(_("gain Δσ, MPa"), null=True)
    gain_origin = models.CharField(max_length=20, choices=Origin, blank=True)
    formula_depth_mm = models.FloatField(_("critical depth by the formula, mm"), null=True)
    crack_depth_mm = models.FloatField(_("measured crack depth, mm"), null=True)
    surface_stress_mpa = models.FloatField(_("surface stress, MPa"), null=True)
    average_stress_mpa = models.FloatField(_("average stress σ̄, MPa"), null=True)
    stress_origin = models.CharField(max_length=20, choices=Origin, blank=True)
    average_stress_error_mpa = models.FloatField(_("standard error of σ̄, MPa"), null=True)
    replicate_count = models.PositiveIntegerField(_("measurements in σ̄"), null=True)
    case_depth_mm = models.FloatField(_("measured case depth, mm"), null=True)
    case_deeper_than_mm = models.FloatField(_("case is deeper than, mm"), null=True)
    """In place of `case_depth_mm`, if a traverse ends while still harder than the limit."""
    limit_hardness_hv = models.FloatField(_("limit hardness, HV"), null=True)
    psi = models.FloatField(_("coefficient ψ̄"), null=True)
    psi_surface = models.FloatField(_("surface coefficient ψ"), null=True)
    intervals = models.JSONField(null=True)
    """The ends of each 95 % interval that is known, by the name of its result's column."""

    WITH_INTERVAL = ("limit_mpa", "gain_mpa", "psi", "psi_surface")

    # What a calibration needs beside these. Errors are standard errors.
    standing = models.CharField(max_length=20, choices=Standing, blank=True)
    scope = models.CharField(max_length=30, blank=True)
    notch_made = models.CharField(max_length=10, blank=True)
    reference_number = models.PositiveBigIntegerField(null=True)
    reference_limit_mpa = models.FloatField(null=True)
    reference_error_mpa = models.FloatField(null=True)
    gain_error_mpa = models.FloatField(null=True)
    stress_error_mpa = models.FloatField(null=True)
    psi_in_doubt = models.BooleanField(default=False)

    # What a batch teaches like batches about the scatter. Empty unless it counts for them.
    scatter_kind = models.CharField(max_length=60, blank=True)
    scatter_tests = models.PositiveIntegerField(default=0)
    scatter_table = models.JSONField(null=True)

    evidence_checksum = models.BigIntegerField(default=0)
    """No longer filled. It stays because it is one of the released names."""

    INTERNAL = (
        "scope",
        "notch_made",
        "reference_number",
        "reference_limit_mpa",
        "reference_error_mpa",
        "gain_error_mpa",
        "stress_error_mpa",
        "psi_in_doubt",
        "evidence_checksum",
        "confined_to",
        *("scatter_kind", "scatter_tests", "scatter_table"),
    )

    changed_since_sign_off = models.CharField(max_length=20, choices=Cause, blank=True)

    objects = VisibleManager()

    class Meta:
        indexes = [
            # Finds the batches behind a calibration or a scatter.
            models.Index(fields=["loading_class", "scope", "standing"], name="summary_evidence"),
            models.Index(
                fields=["scatter_kind", "-scatter_tests", "batch"], name="summary_scatter"
            ),
        ]

    def __str__(self) -> str:
        return str(self.batch)

    def to_sign(self) -> dict[str, Any]:
        """The results that a sign-off keeps."""
        names = ("limit_mpa", "reference_limit_mpa", "gain_mpa", "average_stress_mpa", "psi", "kt")
        return {name: getattr(self, name) for name in ("program_version", *names)}


class SummaryBlock(models.Model):
    """No longer filled. It stays because it is one of the released names."""

    number = models.PositiveBigIntegerField(primary_key=True)
    totals = models.JSONField()

    def __str__(self) -> str:
        return str(self.number)
