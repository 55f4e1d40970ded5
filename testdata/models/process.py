"""The processes of surface treatment, and the one table of their traits."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from django.db import models
from django.utils.translation import gettext_lazy as _


class Process(models.TextChoices):
    AIR_SHOT_PEENING = "air-shot-peening", _("air shot peening")
    HYDRO_SHOT_PEENING = "hydro-shot-peening", _("hydro shot peening")
    MICROSHOT_PEENING = "microshot-peening", _("microshot peening")
    LASER_PEENING = "laser-peening", _("laser peening")
    ULTRASONIC_TREATMENT = "ultrasonic-treatment", _("ultrasonic treatment")
    ROLLER_BURNISHING = "roller-burnishing", _("roller burnishing")
    DEEP_ROLLING = "deep-rolling", _("deep rolling")
    DIAMOND_BURNISHING = "diamond-burnishing", _("diamond burnishing")
    THREAD_ROLLING = "thread-rolling", _("thread rolling")
    NITRIDING = "nitriding", _("nitriding")
    CARBURISING = "carburising", _("carburising")
    INDUCTION_HARDENING = "induction-hardening", _("induction hardening")
    ANNEALING = "annealing", _("annealing")
    GRINDING = "grinding", _("grinding")
    POLISHING = "polishing", _("polishing")
    OTHER = "other", _("other")


class Family(models.TextChoices):
    """No value is also a process's, so that one filter can take both."""

    PEENING = "any-peening", _("any peening")
    ROLLING = "any-rolling", _("any rolling or burnishing")
    CASE_HARDENING = "any-case-hardening", _("any case hardening")
    FINISHING = "any-finishing", _("grinding or polishing")


Layer = Literal["plastic", "swelling"]


@dataclass(frozen=True)
class Traits:
    family: Family | None
    effect: Literal["hardens", "relieves", "finishes"]
    """It leaves a hardened layer, undoes the earlier ones, or only changes the surface finish."""
    layer: Layer | None
    """Whether the stressed layer keeps its volume or gains some. None if unknown or absent."""
    parameters: tuple[str, ...]
    """The fields of a step that apply to it."""


ALMEN = ("almen_mm", "almen_max_mm", "almen_strip", "almen_achieved_mm")
_SHOT_SIZE = ("shot_designation", "shot_min_mm", "shot_max_mm")
_SHOT = (*_SHOT_SIZE, "pressure_mpa", "duration_min", *ALMEN, "coverage_pct")
_LASER = ("power_density_gw_cm2", "spot_mm", *ALMEN, "coverage_pct", "passes", "medium")
_TOOL = ("force_kn", "tool_radius_mm", "feed_mm_rev", "speed_rpm", "passes")
_ULTRASONIC = ("frequency_khz", "vibration_um", *_TOOL, *_SHOT)
_ROLLERS = ("roller_diameter_mm", "rollers")
_ROLLING = (*_TOOL, *_ROLLERS, "pressure_mpa")
_THREAD = ("force_kn", "speed_rpm", "duration_min", *_ROLLERS, "contour_filled")
_FURNACE = ("temperature_c", "duration_min", "medium")
_CASE = (*_FURNACE, "case_depth_mm")
_ABRASIVE = ("removed_mm", "medium", "feed_mm_rev", "speed_rpm", "passes", "duration_min")
PARAMETERS = tuple(
    dict.fromkeys(_SHOT + _TOOL + _THREAD + _CASE + _LASER + _ULTRASONIC + _ABRASIVE)
)

TRAITS: dict[str, Traits] = {
    Process.AIR_SHOT_PEENING: Traits(Family.PEENING, "hardens", "plastic", _SHOT),
    Process.HYDRO_SHOT_PEENING: Traits(Family.PEENING, "hardens", "plastic", (*_SHOT, "medium")),
    Process.MICROSHOT_PEENING: Traits(Family.PEENING, "hardens", "plastic", _SHOT),
    Process.LASER_PEENING: Traits(Family.PEENING, "hardens", "plastic", _LASER),
    Process.ULTRASONIC_TREATMENT: Traits(Family.PEENING, "hardens", "plastic", _ULTRASONIC),
    Process.ROLLER_BURNISHING: Traits(Family.ROLLING, "hardens", "plastic", _ROLLING),
    Process.DEEP_ROLLING: Traits(Family.ROLLING, "hardens", "plastic", (*_ROLLING, "coverage_pct")),
    Process.DIAMOND_BURNISHING: Traits(Family.ROLLING, "hardens", "plastic", _TOOL),
    Process.THREAD_ROLLING: Traits(Family.ROLLING, "hardens", "plastic", _THREAD),
    Process.NITRIDING: Traits(Family.CASE_HARDENING, "hardens", "swelling", _CASE),
    Process.CARBURISING: Traits(Family.CASE_HARDENING, "hardens", "swelling", _CASE),
    Process.INDUCTION_HARDENING: Traits(
        Family.CASE_HARDENING, "hardens", "swelling", (*_CASE, "frequency_khz")
    ),
    Process.ANNEALING: Traits(None, "relieves", None, _FURNACE),
    Process.GRINDING: Traits(Family.FINISHING, "finishes", None, _ABRASIVE),
    Process.POLISHING: Traits(Family.FINISHING, "finishes", None, _ABRASIVE),
    Process.OTHER: Traits(None, "hardens", None, PARAMETERS),
}


def processes_of(names: Iterable[str]) -> list[str]:
    """The processes that are named, themselves or by their family."""
    named = set(names)
    return [process for process, traits in TRAITS.items() if {process, traits.family} & named]
