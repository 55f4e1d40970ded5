"""From a stress measurement to the residual stress under the notch root."""

from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from testdata.analyses.notch.concentration import poisson_ratio
from testdata.analyses.numbers import number
from testdata.analyses.outcome import Doubt, Missing, Value, attempt, need, value_of
from testdata.engineering.checks import InputError
from testdata.engineering.fem.section import Section
from testdata.engineering.fem.treated import LayerKind
from testdata.engineering.geometry import Shape
from testdata.engineering.hardening.criterion import Extension, average_stress
from testdata.engineering.profile import Profile
from testdata.engineering.residual import chain
from testdata.engineering.residual.treated_notch import TreatedNotch, require_groove_or_fillet
from testdata.engineering.residual.witness import Witness, resolve_witness
from testdata.models import Batch, Origin, StressMeasurement

Place = StressMeasurement.Place


@dataclass(frozen=True)
class RootStress:
    """What a measurement, or a mean of replicates, gives under the notch root, and how."""

    average: Value | Missing
    surface: Value | Missing
    profile: Profile | None = None
    steps: chain.RootStress | None = None
    """The steps from a smooth or witness profile, if the root profile was computed from one."""
    measured: Profile | None = None
    """The profile from which those steps start."""
    witness: Witness | None = None
    treated: TreatedNotch | None = None
    """How the finished notch was treated, if the steps are those of that model."""
    held_share: float = 0
    """The share of σ̄ that comes from holding the last stress below the end of the profile."""
    size_doubts: tuple[Doubt, ...] = ()
    """Where raw readings disagree with their witness or part, as after a change of geometry."""
    replicates: tuple["RootStress", ...] = ()
    """If this is a mean, what each of the measurements gives."""
    odd: tuple[StressMeasurement, ...] = ()
    """The replicates that lie far from the others."""
    replicate_doubts: tuple[Doubt, ...] = ()

    @property
    def peak_mpa(self) -> float:
        """The largest size of any stress that is known under the root."""
        if self.replicates:
            return max(each.peak_mpa for each in self.replicates)
        stresses = [value_of(self.average) or 0, value_of(self.surface) or 0]
        if self.steps:
            stresses += [abs(root.profile.stress_mpa).max() for root in self.steps.roots]
        elif self.profile:
            stresses.append(abs(self.profile.stress_mpa).max())
        return max(abs(stress) for stress in stresses)


def root_stress(
    batch: Batch,
    measurement: StressMeasurement,
    shape: Shape | Missing,
    critical_depth: Value | Missing,
    treated: TreatedNotch | None = None,
) -> RootStress:
    """`treated` says how a finished notch was treated, in place of the batch's treatment.

    Whatever must be said of raw readings is said of the σ̄ that they lead to.
    """
    notes: tuple[str, ...] = ()
    if measurement.readings is None:
        profile = measurement.measured_profile()
    else:
        reduced = need(attempt(measurement.reduction, measurement))
        profile, notes = reduced.axial, reduced.notes
    if measurement.place == Place.ROOT:
        root = _at_the_root(measurement, profile, critical_depth)
    else:
        root = _computed(batch, measurement, profile, need(shape), need(critical_depth), treated)
    if not notes or not root.average:
        return root
    doubts = _size_doubts(batch, measurement)
    warnings = tuple(dict.fromkeys(doubts + root.average.warnings + notes))
    return replace(root, average=replace(root.average, warnings=warnings), size_doubts=doubts)


def _size_doubts(batch: Batch, measurement: StressMeasurement) -> tuple[Doubt, ...]:
    message = _("Measurement “%(name)s”: %(text)s")
    return tuple(
        Doubt(batch, message % {"name": measurement, "text": mismatch.message})
        for mismatch in measurement.size_mismatches()
    )


def _at_the_root(
    measurement: StressMeasurement, profile: Profile | None, critical_depth: Value | Missing
) -> RootStress:
    if profile is None:
        return RootStress(
            average=_reported(measurement, measurement.reported_average_stress_mpa),
            surface=_reported(measurement, measurement.reported_surface_stress_mpa),
        )
    surface = Value(profile.surface_stress_mpa, Origin.ROOT_PROFILE, records=(measurement,))
    average = _averaged(measurement, profile, critical_depth)
    held = 0.0
    if average and average.value and measurement.extension == Extension.HOLD:
        measured = average_stress(profile, need(critical_depth).value, Extension.ZERO)
        held = abs(1 - measured.average_stress_mpa / average.value)
    return RootStress(average, surface, profile, held_share=min(held, 1))


def _witness(measurement: StressMeasurement) -> Witness | None:
    if measurement.place != Place.WITNESS:
        return None
    try:
        return resolve_witness(**measurement.known_witness_sizes())
    except InputError as error:
        raise Missing(f"witness_{error.field}", error.message, measurement) from error


def _treated_notch(batch: Batch) -> TreatedNotch:
    """The last process that hardens decides the layer. The largest tools decide the warnings."""
    treatment = batch.treatment
    if treatment is None:
        message = _("The stress in a treated notch depends on the process. Choose the treatment.")
        raise Missing("treatment", message, batch)
    layer = treatment.layer
    if layer is None:
        message = _(
            "The steps of “%s” do not show whether it leaves a plastic or a swelling layer. "
            "Record its process, or measure a profile at the notch root."
        )
        raise Missing("steps", message % treatment, treatment)
    steps = treatment.steps.all()
    shot = max(step.largest_shot_mm or 0 for step in steps)
    roller = max(step.tool_radius_mm or 0 for step in steps)
    return TreatedNotch(LayerKind(layer), shot or None, roller or None)


def _reported(measurement: StressMeasurement, stress: float | None) -> Value | Missing:
    if stress is None:
        message = _("The measurement has no profile, and does not report this stress.")
        return Missing("profile", message, measurement)
    return Value(stress, Origin.REPORTED, records=(measurement,))


def _averaged(
    measurement: StressMeasurement, profile: Profile, critical_depth: Value | Missing
) -> Value | Missing:
    def compute() -> Value:
        depth = need(critical_depth).value
        extension = Extension(measurement.extension) if measurement.extension else None
        result = average_stress(profile, depth, extension)
        return Value(
            result.average_stress_mpa,
            Origin.ROOT_PROFILE,
            _working(depth),
            (measurement,),
            standard_error=result.uncertainty_mpa,
            warnings=result.notes,
        )

    return attempt(compute, measurement)


def _computed(
    batch: Batch,
    measurement: StressMeasurement,
    profile: Profile | None,
    shape: Shape,
    critical_depth: Value,
    treated: TreatedNotch | None,
) -> RootStress:
    """From a profile that was measured away from the notch."""
    if profile is None:
        message = _("A stress away from the notch needs its whole profile. Add the points.")
        raise Missing("profile", message, measurement)
    if not batch.notch_made:
        message = _("Say whether the notch was made before or after the treatment.")
        raise Missing("notch_made", message, batch)
    if batch.notch_made == Batch.NotchMade.BEFORE:
        require_groove_or_fillet(Section.of(shape))
        treated = treated or _treated_notch(batch)
    witness = _witness(measurement)
    depth = critical_depth.value
    result = chain.root_stress(
        shape, profile, witness, depth, poisson_ratio(batch.lot), treated=treated
    )
    if treated:  # As doubts, the model's warnings reach ψ̄ and whatever else is built on σ̄.
        origin = Origin.TREATED_NOTCH
        warnings: tuple[str, ...] = tuple(Doubt(batch, each) for each in result.warnings)
    else:
        origin = Origin.WITNESS_PROFILE if witness else Origin.SMOOTH_PROFILE
        warnings = result.warnings
    average = Value(
        result.average_stress_mpa,
        origin,
        _working(depth),
        (measurement,),
        standard_error=result.uncertainty_mpa,
        warnings=warnings,
    )
    surface = Value(
        result.surface_stress_mpa, origin, records=(measurement,), warnings=average.doubts
    )
    return RootStress(average, surface, result.root_profile, result, profile, witness, treated)


def _working(depth: float) -> str:
    return _("σ̄ = (2/π) ∫ σ(ξ) / √(1 − ξ²) dξ under the root, ξ = depth / %s mm") % number(depth)
