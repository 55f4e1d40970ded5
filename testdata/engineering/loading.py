"""Load cycles, and the classes of them within which ψ may be pooled."""

from dataclasses import dataclass
from typing import Self

from testdata.engineering.checks import InputError
from testdata.engineering.geometry import Loading, Notch, Shape
from testdata.engineering.i18n import decimals
from testdata.engineering.i18n import gettext as _
from testdata.engineering.notch.traits import TRAITS, Family


@dataclass(frozen=True)
class LoadCase:
    """Either the stress ratio or the mean stress is held constant; the other is None."""

    loading: Loading
    stress_ratio: float | None
    mean_stress_mpa: float | None
    with_nut: bool

    @classmethod
    def of(
        cls,
        loading: str,
        stress_ratio: float | None = None,
        mean_stress_mpa: float | None = None,
        with_nut: bool = False,
    ) -> Self:
        """The ratio governs when both are given. Zero mean stress is the ratio −1."""
        if not loading:
            raise InputError("loading", _("The loading is not given. Choose one."))
        if stress_ratio == -1 and mean_stress_mpa:
            raise InputError(
                "mean_stress_mpa",
                _("At R = −1 the mean stress is zero. Clear the ratio or the mean stress."),
            )
        if stress_ratio == 1:
            raise InputError("stress_ratio", _("R = 1 is a static load. Check the ratio."))
        if stress_ratio is not None:
            # Adding zero turns −0.0 into 0.0, which would otherwise name a class of its own.
            return cls(Loading(loading), stress_ratio + 0.0, None, with_nut)
        if mean_stress_mpa is None:
            raise InputError("stress_ratio", _("Give the stress ratio R or the mean stress."))
        if mean_stress_mpa == 0:
            return cls(Loading(loading), -1.0, None, with_nut)
        return cls(Loading(loading), None, float(mean_stress_mpa), with_nut)

    def __str__(self) -> str:
        modes = {
            Loading.AXIAL: _("axial"),
            Loading.BENDING: _("bending"),
            Loading.TORSION: _("torsion"),
        }
        return self.worded(modes[self.loading])

    def worded(self, mode: str) -> str:
        """The cycle after a name for its mode, such as “rotating bending”."""
        if self.stress_ratio is None:
            cycle = _("mean %g MPa") % self.mean_stress_mpa
        else:
            cycle = decimals(f"R = {self.stress_ratio:g}")
        parts = [mode, cycle.replace("-", "−")]
        if self.with_nut:
            parts.append(_("with nut"))
        return ", ".join(parts)


@dataclass(frozen=True)
class LoadingClass:
    """Rotating and plane bending share a class: ψ is measured within a pair tested alike."""

    family: Family
    case: LoadCase

    @classmethod
    def of(cls, notch: Notch, case: LoadCase) -> Self:
        family = TRAITS[notch].family
        if family is None:
            raise InputError(
                "notch",
                _("The criterion holds for grooves, threads and fillets, not for this part."),
            )
        return cls(family, case)

    @classmethod
    def of_shape(cls, shape: Shape, case: LoadCase) -> Self:
        """The criterion has been tried on round parts only, so a flat one has no class."""
        shape.require_round()
        return cls.of(shape.notch, case)

    @property
    def key(self) -> str:
        """A stable text form, for storage and URLs."""
        case = self.case
        if case.stress_ratio is None:
            cycle = f"m{case.mean_stress_mpa:g}"
        else:
            cycle = f"R{case.stress_ratio:g}"
        key = f"{self.family}_{case.loading}_{cycle}"
        if case.with_nut:
            key += "_nut"
        return key

    @classmethod
    def from_key(cls, key: str) -> Self:
        family, loading, cycle, *nut = key.split("_")
        value = float(cycle[1:])
        if cycle.startswith("R"):
            case = LoadCase(Loading(loading), value, None, with_nut=bool(nut))
        else:
            case = LoadCase(Loading(loading), None, value, with_nut=bool(nut))
        return cls(Family(family), case)

    def __str__(self) -> str:
        family = {
            Family.GROOVE: _("Grooves"),
            Family.THREAD: _("Threads"),
            Family.FILLET: _("Fillets"),
        }[self.family]
        return f"{family}: {self.case}"
