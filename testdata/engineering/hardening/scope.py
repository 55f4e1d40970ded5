"""The metal and the temperature within which a ψ holds."""

from dataclasses import dataclass
from typing import Self

ROOM_C = (10, 40)
BAND_C = 25
"""Temperatures this close are taken as one."""


def at_room_temperature(temperature_c: float | None) -> bool:
    """A temperature that is not stated is taken as that of the room."""
    return temperature_c is None or ROOM_C[0] <= temperature_c <= ROOM_C[1]


@dataclass(frozen=True)
class Scope:
    material_class: str = "steel"
    temperature_c: int | None = None
    """Rounded to `BAND_C`. None is room temperature."""

    @classmethod
    def of(cls, material_class: str, temperature_c: float | None) -> Self:
        """What is not stated is taken as steel at room temperature."""
        material_class = material_class or cls.material_class
        if temperature_c is None or at_room_temperature(temperature_c):
            return cls(material_class)
        return cls(material_class, round(temperature_c / BAND_C) * BAND_C)

    @property
    def key(self) -> str:
        """A stable text form, for storage and URLs."""
        if self.temperature_c is None:
            return self.material_class
        return f"{self.material_class}_{self.temperature_c}C"

    @classmethod
    def from_key(cls, key: str) -> Self:
        material_class, _, temperature = key.partition("_")
        if not temperature:
            return cls(material_class)
        return cls(material_class, int(temperature.removesuffix("C")))
