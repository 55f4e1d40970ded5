"""How a kind of table and its fields are declared."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from django_stubs_ext import StrOrPromise

from testdata.exchange.reading.units import COUNT, PLAIN, STRAIN, Quantity
from testdata.exchange.reading.words import Words

Form = Literal["text", "date", "outcome", "notch", "loading"]
EXPORT_MARK = "synthetic"
"""The field that every row of an export fills, and by which an export is known."""


@dataclass(frozen=True, eq=False)
class Field:
    key: str
    label: StrOrPromise
    holds: Quantity | Words[Any] | Form = "text"
    names: str = ""
    """Other headers, separated by `|`. A header may string several together, with a unit."""
    hints: Mapping[str, str] = field(default_factory=dict)
    """More headers by what they imply, such as "range"; a "vague" one yields to any other."""

    @property
    def quantity(self) -> Quantity | None:
        return self.holds if isinstance(self.holds, Quantity) else None

    @property
    def header(self) -> str:
        """The header for exports and templates, in the active language."""
        if self.quantity is STRAIN:
            return f"{self.label} (mm/mm)"
        if self.quantity is None or self.quantity.base in (PLAIN, COUNT.base):
            return str(self.label)
        return f"{self.label} ({self.quantity.base.label})"


@dataclass(frozen=True, eq=False)
class Kind:
    fields: tuple[Field, ...]
    required: tuple[tuple[str, ...], ...]
    """Every row needs at least one field from each group."""
    bare: tuple[str, ...] = ()
    """The fields of a table that has no header, in order."""

    @cached_property
    def by_key(self) -> dict[str, Field]:
        return {each.key: each for each in self.fields}
