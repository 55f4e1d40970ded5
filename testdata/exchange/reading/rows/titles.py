"""Gives the rows what only the table's title or a header states."""

import re

from django.utils.translation import gettext as _

from testdata.exchange.reading.base.results import ParsedTable, Row
from testdata.exchange.reading.kinds.loads import FORCE, LOAD_OF, STRESS
from testdata.exchange.reading.phrases.descriptions import mode_in
from testdata.exchange.reading.phrases.titles import CYCLE, component_in, conditions_in

_SHEAR = re.compile(
    r"[τγ]|\btau|shear|torsion|torque|касат|дотичн|крутя|крутн|schub|drehmoment", re.IGNORECASE
)
_NORMAL = re.compile(r"σ|sigma|normal|axial|bend|изгиб|bieg", re.IGNORECASE)
_OF_STRAINS = re.compile(r"strain|ε|dehn|деформац", re.IGNORECASE)


def conditions_from_title(rows: list[Row], preamble: str, parsed: ParsedTable) -> None:
    """Gives the tests each condition that the title or a load's header states, and no row does."""
    if parsed.is_export:
        return
    parsed.title_loading = mode_in(preamble)
    messages = {
        "stress_ratio": _("R = %g was taken from the table's heading."),
        "batch_mean_stress_mpa": _("The mean stress, %g MPa, was taken from the table's heading."),
        "temperature_c": _("The test temperature, %g °C, was taken from the table's heading."),
    }
    titles = [preamble, *(each.header for each in parsed.columns if each.field in LOAD_OF)]
    for key, value in conditions_in("\n".join(titles)).items():
        stated = CYCLE | {STRESS.mean} if key == "batch_mean_stress_mpa" else {key}
        if all(stated.isdisjoint(row) for row in rows):
            for row in rows:
                if key not in CYCLE or CYCLE.isdisjoint(row):
                    row[key] = value
            parsed.warn(messages[key] % value)


def temperature_from_title(rows: list[Row], preamble: str, parsed: ParsedTable) -> None:
    """For a table of lots, whose strengths would otherwise pass for those at room temperature."""
    degrees = conditions_in(preamble).get("temperature_c")
    if degrees is not None and not any("temperature_c" in row for row in rows):
        for row in rows:
            row["temperature_c"] = degrees
        parsed.warn(_("The test temperature, %g °C, was taken from the table's heading.") % degrees)


def conditions_from_headers(rows: list[Row], parsed: ParsedTable) -> None:
    """A shear stress comes from torsion, and a ratio of strains from strain control."""
    if parsed.is_export:
        return
    implied = {}
    for column in parsed.columns:
        is_load = column.field in LOAD_OF and column.field not in FORCE.keys
        if is_load and _SHEAR.search(column.header) and not _NORMAL.search(column.header):
            implied["loading"] = ("torsion", column)
        if column.field == "stress_ratio" and _OF_STRAINS.search(column.header):
            implied["control"] = ("strain", column)
    messages = {
        "loading": _("The loading was taken as torsion, because of column %s."),
        "control": _("The tests were taken as strain-controlled, because of column %s."),
    }
    for key, (value, column) in implied.items():
        silent = [row for row in rows if key not in row]
        for row in silent:
            row[key] = value
        if silent:
            parsed.warn(messages[key] % column)


def hoop_from_title(rows: list[Row], title: str, parsed: ParsedTable) -> None:
    """A stress is axial unless something says otherwise, and a title may be all that does."""
    key = "stress_component"
    if component_in(title) == ((key, "hoop"),) and not any(key in row for row in rows):
        for row in rows:
            row[key] = "hoop"
        parsed.warn(_("The table's heading says that these are hoop stresses."))
