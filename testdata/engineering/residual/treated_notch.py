"""A notch that was made before its treatment: what the model needs, assumes and warns of."""

from dataclasses import dataclass

from testdata.engineering.checks import InputError, require_positive
from testdata.engineering.fem.section import Section
from testdata.engineering.fem.treated import LayerKind, LayerResponse, layer_response
from testdata.engineering.i18n import gettext as _
from testdata.engineering.profile import Profile


@dataclass(frozen=True)
class TreatedNotch:
    """The tool's sizes are optional. They only decide whether the result warns."""

    layer: LayerKind
    shot_diameter_mm: float | None = None
    roller_radius_mm: float | None = None
    """The radius of the roller's profile."""

    def __post_init__(self) -> None:
        if self.layer not in set(LayerKind):
            raise InputError(
                "layer",
                _(
                    "Say whether the layer is “plastic”, as from peening and rolling, or "
                    "“swelling”, as from nitriding and carburising."
                ),
            )
        tool = {
            "shot_diameter_mm": self.shot_diameter_mm,
            "roller_radius_mm": self.roller_radius_mm,
        }
        require_positive(**{name: size for name, size in tool.items() if size is not None})

    def response(self, section: Section, profile: Profile, poisson: float) -> LayerResponse:
        require_groove_or_fillet(section)
        if profile.depth_mm[-1] >= section.ligament * (1 - 1e-8):
            raise InputError(
                "profile",
                _(
                    "The profile reaches %(last)g mm, through the %(wall).3g mm of metal under the "
                    "notch. Check that its depths are in mm, or leave out the deepest points."
                )
                % {"last": profile.depth_mm[-1], "wall": section.ligament},
            )
        return layer_response(section, LayerKind(self.layer), poisson)

    def assumptions(self) -> tuple[str, ...]:
        tool = _(
            "The tool treats the whole contour of the notch as it treats the measured surface."
        )
        if self.layer == LayerKind.PLASTIC:
            layer = _("The layer is plastic: it keeps its volume, as after peening or rolling.")
        else:
            layer = _(
                "The layer swells equally in all directions, as after nitriding or carburising."
            )
        return (tool, layer)

    def roller_misses(self, radius_mm: float) -> bool:
        """Whether the roller is too blunt to touch the root of a notch of this radius."""
        return (self.roller_radius_mm or 0) > radius_mm

    def shot_may_miss(self, radius_mm: float) -> bool:
        """Whether the shot is so coarse that it may not reach that root."""
        return (self.shot_diameter_mm or 0) > radius_mm / 2

    def warnings(self, radius_mm: float, layer_depth_mm: float) -> tuple[str, ...]:
        """Why the tool may not treat a notch of this radius as it treated the measured surface."""
        shot = self.shot_diameter_mm or 0
        roller = self.roller_radius_mm or 0
        sizes = {"radius": radius_mm, "shot": shot, "roller": roller, "layer": layer_depth_mm}
        warnings = [unconfirmed()]
        if self.shot_may_miss(radius_mm):
            message = _(
                "The shot, %(shot)g mm across, is wider than half the notch radius of %(radius)g "
                "mm. It may not reach the root, so the real compression may be much smaller."
            )
            warnings.append(message % sizes)
        if self.roller_misses(radius_mm):
            message = _(
                "The roller, of radius %(roller)g mm, is blunter than the notch radius of "
                "%(radius)g mm. It cannot touch the root, which may hold no compression at all."
            )
            warnings.append(message % sizes)
        if layer_depth_mm > radius_mm:
            message = _(
                "The layer, %(layer).3g mm deep, is deeper than the notch radius of %(radius)g mm. "
                "The treatment is unlikely to leave the same strain in so sharp a notch."
            )
            warnings.append(message % sizes)
        return tuple(warnings)


def require_groove_or_fillet(section: Section) -> None:
    if section.pitch is not None:
        raise InputError(
            "notch_made",
            _(
                "A thread that was rolled, or treated after cutting, needs a profile measured "
                "at its root. The model covers grooves and fillets."
            ),
        )


def unconfirmed() -> str:
    """What every result of this model must say."""
    return _(
        "No measurement has confirmed the model of a notch treated after machining. "
        "A profile measured at the root is better."
    )
