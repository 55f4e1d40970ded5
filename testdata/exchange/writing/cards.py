"""A lot as a material card, with the unit and the origin of every number."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from django.utils import translation
from django.utils.translation import gettext as _

from testdata import __version__
from testdata.analyses.notch.concentration import poisson_ratio
from testdata.analyses.outcome import Missing
from testdata.analyses.properties.adopting import origins_of
from testdata.analyses.properties.conformity import Conformity
from testdata.analyses.properties.evidence import Evidence, Group, evidence_of
from testdata.analyses.properties.temperature import LotAtTemperature
from testdata.engineering import composition
from testdata.models import Lot

ROOM_C = 20
_PLASTIC_STRAINS = np.geomspace(1e-5, 0.05, 16)
"""Where the cyclic curve is tabulated. The first stands for the onset of yield."""


def card_of(lot: Lot) -> dict[str, Any]:
    """For JSON. A property's `value` is the lot's own, which holds at room temperature."""
    origins = origins_of(lot)
    is_atomic = lot.composition_basis == Lot.Basis.ATOMIC
    elements = composition.stated_by_mass(composition.read(lot.composition), is_atomic)
    return {
        "program_version": __version__,
        "material": lot.material.grade,
        "material_class": lot.material.material_class,
        "lot": lot.code,
        "condition": lot.condition,
        "heat_treatment": lot.heat_treatment,
        "orientation": lot.orientation,
        "source": lot.source.code if lot.source else None,
        "approved": lot.approved_at is not None,
        "synthetic": lot.is_synthetic,
        "properties": {
            name: _property(evidence, origins.get(name))
            for name, evidence in evidence_of(lot).items()
            if evidence.value is not None or evidence.groups
        },
        "composition": {
            symbol: {"value": share.value, "bound": share.bound.value, "unit": "mass %"}
            for symbol, share in elements.items()
        },
        "specification": _specification(Conformity(lot)),
    }


def _property(evidence: Evidence, origin: str | None) -> dict[str, Any]:
    return {
        "name": str(evidence.spec.title),
        "value": evidence.value,
        "unit": evidence.spec.unit,
        "origin": origin,
        "adopted_from": evidence.adoption.get("origin"),
        "awaits_review": evidence.awaits_review,
        "results": [_group(group) for group in evidence.groups],
    }


def _group(group: Group) -> dict[str, Any]:
    return {
        "origin": group.origin,
        "orientation": group.orientation,
        "temperature_c": group.temperature_c,
        "count": group.count,
        "mean": group.mean,
        "standard_deviation": group.deviation,
        "values": [
            {"value": each.value, "bound": each.bound, "spread": each.spread}
            for each in group.results
        ],
    }


def _specification(conformity: Conformity) -> dict[str, Any] | None:
    if conformity.specification is None:
        return None
    return {
        "standard": conformity.specification.standard,
        "condition": conformity.specification.condition,
        "verdict": conformity.verdict,
        "checks": {check.name: check.verdict for check in conformity.checks},
    }


def abaqus_block(lot: Lot) -> str:
    """The material in Abaqus's keywords, in N, mm, MPa and °C. Raises `Missing` without E."""
    if lot.modulus_mpa is None:
        message = _("An Abaqus material needs Young's modulus. Enter or adopt it first.")
        raise Missing("modulus_mpa", message, lot)
    with translation.override("en"):
        return "\n".join(_abaqus_lines(lot)) + "\n"


def _abaqus_lines(lot: Lot) -> Iterator[str]:
    evidence = evidence_of(lot)
    yield _comment(f"{lot} {lot.condition}, from Notchbook {__version__}")
    yield _comment("Units: N, mm, MPa, degrees C")
    if lot.is_synthetic:
        yield _comment("SYNTHETIC: these values are made up.")
    if lot.approved_at is None:
        yield _comment("No curator has approved this lot.")
    for name, origin in origins_of(lot).items():
        yield _comment(f"{evidence[name].label} = {evidence[name].value:.10g}. {origin}")
        if evidence[name].awaits_review:
            yield _comment(evidence[name].request)
    if lot.poisson_ratio is None:
        yield _comment(f"Poisson's ratio is not known. {poisson_ratio(lot)} is assumed.")
    name = _abaqus_name(lot)
    yield f"*MATERIAL, NAME={name}"
    yield "*ELASTIC"
    yield from _by_temperature(lot, evidence["modulus_mpa"], poisson_ratio(lot))
    if lot.yield_mpa is None:
        yield _comment("The yield strength is not known, so the material is elastic.")
    else:
        yield _comment("Perfectly plastic: the lot's values do not give a hardening curve.")
        yield "*PLASTIC"
        yield from _by_temperature(lot, evidence["yield_mpa"], 0)
    if lot.k_prime_mpa and lot.n_prime:
        yield _comment("The stabilised cyclic curve at room temperature: stress = K' strain^n'")
        yield f"*MATERIAL, NAME={name}_CYCLIC"
        yield "*ELASTIC"
        yield _numbers(lot.modulus_mpa, poisson_ratio(lot))
        yield "*PLASTIC"
        stresses = lot.k_prime_mpa * _PLASTIC_STRAINS**lot.n_prime
        yield _numbers(stresses[0], 0)  # Abaqus demands that the first plastic strain be zero.
        yield from map(_numbers, stresses[1:], _PLASTIC_STRAINS[1:])


def _by_temperature(lot: Lot, evidence: Evidence, second: float) -> Iterator[str]:
    """Data lines of the property and a second number, with temperatures if it has several."""
    rows: dict[float, Any] = {}
    for degrees in {group.temperature_c for group in evidence.groups} - {None}:
        group = LotAtTemperature(lot, degrees).measured.get(evidence.name)
        if group and group.temperature_c is not None:
            rows[group.temperature_c] = group
    if not rows:
        yield _numbers(getattr(lot, evidence.name), second)
        return
    values = {ROOM_C: evidence.value} | {degrees: group.mean for degrees, group in rows.items()}
    for degrees in sorted(rows):
        yield _comment(f"At {degrees:g} C: {rows[degrees].basis}.")
    for degrees in sorted(values):
        yield _numbers(values[degrees], second, degrees)


def _abaqus_name(lot: Lot) -> str:
    """A name starts with a letter, and has at most 80 plain characters."""
    words = re.findall("[A-Z0-9]+", f"{lot.material.grade} {lot.code}".upper())
    return "_".join([f"LOT{lot.pk}", *words])[:70]


def _comment(text: str) -> str:
    """On one line of at most 256 characters, so that no text of a user's can become a keyword."""
    return ("** " + " ".join(text.split()))[:250]


def _numbers(*values: Any) -> str:
    return ", ".join(f"{value:.7g}" for value in values)
