"""What the user decides about where the rows go."""

from dataclasses import dataclass, field

from testdata.models.measurement import WITNESS_SIZES
from testdata.models.surface import STATE_FIELDS


@dataclass(frozen=True)
class Destination:
    """Records are given by id. Values in the table take precedence over these."""

    batch: int | None = None
    """The batch that takes all rows. Without it, each series is a batch."""
    name: str = ""
    """The name of the new batch, or a prefix for the name of each series."""
    extend: bool = False
    """Whether a series may go into the existing batch of its name."""
    source: int | None = None
    source_kind: str = ""
    """The kind given to any new source that the table names."""
    again: bool = False
    """Whether a table that was imported before is meant to be imported again."""

    lot: int | None = None
    geometry: int | None = None
    treatment: int | None = None
    notch_made: str = ""
    loading: str = ""
    stress_ratio: float | None = None
    control: str = ""

    label: str = ""
    place: str = ""
    component: str = ""
    method: str = ""
    witness_outer_diameter_mm: float | None = None
    witness_bore_mm: float | None = None
    readings: str = ""
    """A name from `reading_kinds()`."""
    scalars: dict[str, float] = field(default_factory=dict)
    witness_thickness_mm: float | None = None
    witness_treated_faces: int | None = None

    origin: str = ""
    """Where the results in a table of lots come from."""
    specimen: str = ""
    """The label of the measured specimen, which is added if the batch lacks it."""
    state: str = ""
    cycles: float | None = None
    cycling_stress_mpa: float | None = None
    heating_temperature_c: float | None = None
    heating_time_h: float | None = None
    limit_hardness_hv: float | None = None


NEW_BATCH = ("lot", "geometry", "treatment", "notch_made", "loading", "stress_ratio", "control")
MEASUREMENT = (
    "label",
    *STATE_FIELDS,
    "place",
    "component",
    "method",
    *WITNESS_SIZES,
)
_ANY = ("source", "source_kind", "again")
_INTO_BATCHES = ("batch", "name", "extend", *NEW_BATCH, *_ANY)
APPLICABLE = {
    "tests": _INTO_BATCHES,
    "profile": (*_INTO_BATCHES, *MEASUREMENT, "specimen", "limit_hardness_hv"),
    "readings": (*_INTO_BATCHES, *MEASUREMENT, "specimen", "readings", "scalars"),
    "lots": (*_ANY, "name", "geometry", "treatment", "loading", "stress_ratio", "origin"),
    "batches": (*_ANY, "lot"),
    "workbook": ("again",),
}
"""What can be decided for each kind of table."""
