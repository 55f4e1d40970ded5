"""Recognises replicates side by side: columns such as N1, N2, N3, one for each specimen."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from testdata.exchange.reading.base.cells import Cell, is_number
from testdata.exchange.reading.columns.mapped import Guesses
from testdata.exchange.reading.kinds.fields import Kind
from testdata.exchange.reading.phrases.headers import Match, best_match

_INDEX = re.compile(r"(?<![\d^])\d\d?(?:st|nd|rd|th)?(?![\d^])")
_SPECIMEN = re.compile(r"\b(?:specimen|sample|test|образец|образца|Probe|Versuch)\b", re.IGNORECASE)
_LABELS = ("specimen", "run")


def find_replicates(
    guesses: Guesses, headers: Sequence[str], columns: Sequence[list[Cell]], kind: Kind
) -> Guesses:
    """Adds the columns of lives and outcomes whose headers differ by a consecutive number."""
    if "outcome" not in kind.by_key:
        return guesses
    clear = {index: guess for index, guess in guesses.items() if guess and not guess.remark}
    numbered: dict[str, dict[int, Match]] = defaultdict(dict)
    for index, header in enumerate(headers[: len(columns)]):
        if index in clear:
            continue
        if found := next(_without_index(header, kind), None):
            numbered[found.field.key][index] = found
    if "cycles" not in numbered:  # Then “Specimen 1” heads that specimen's life or outcome.
        for label in _LABELS:
            members = numbered.pop(label, {})
            key = "cycles" if any(_holds_lives(columns[index]) for index in members) else "outcome"
            for index, member in members.items():
                numbered[key][index] = replace(member, field=kind.by_key[key])
    named = {guess.field.key for guess in clear.values()}
    for key in ("cycles", "outcome", "specimen"):
        indices = sorted(found.replicate or 0 for found in numbered[key].values())
        if key not in named and len(indices) > 1 and indices == [*range(1, len(indices) + 1)]:
            guesses = guesses | numbered[key]
    return guesses


def _holds_lives(cells: list[Cell]) -> bool:
    return any(is_number(cell) for cell in cells if cell not in ("", "0", "1", 0, 1))


def _without_index(header: str, kind: Kind) -> Iterator[Match]:
    header = unicodedata.normalize("NFKC", header)
    for index in _INDEX.finditer(header):
        rest = re.sub(
            r"#|№|\b(?:No|Nr)\b", " ", f"{header[: index.start()]} {header[index.end() :]}"
        )
        matches = (best_match(text, kind) for text in (rest, _SPECIMEN.sub(" ", rest)))
        if found := next((each for each in matches if each and not each.remark), None):
            yield replace(found, replicate=int(index[0].rstrip("stndrh")))
