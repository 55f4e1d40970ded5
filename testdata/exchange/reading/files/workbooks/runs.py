"""A cell's text whose parts differ in font: raised digits, and values that were struck out."""

from collections.abc import Sequence
from typing import NamedTuple

from testdata.exchange.reading.base.cells import Corrected

_SUPERSCRIPTS = str.maketrans("0123456789+-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻")


class Run(NamedTuple):
    """A stretch of text in one font."""

    text: str
    is_raised: bool = False
    is_struck: bool = False


def text_of_runs(runs: Sequence[Run]) -> str:
    """The text that counts, with raised digits as Unicode superscripts.

    A struck-out part gives way to its correction. A text that is struck out as a whole has no
    correction, so it stays, and the sheet warns of its row.
    """
    standing = [run for run in runs if not run.is_struck]
    has_struck_part = any(run.is_struck and run.text.strip() for run in runs)
    if has_struck_part and _joined(standing).strip():
        return Corrected(_joined(standing).strip())
    return _joined(runs)


def is_struck_out(runs: Sequence[Run]) -> bool:
    """Whether there is text, and all of it is struck through."""
    return {run.is_struck for run in runs if run.text.strip()} == {True}


def _joined(runs: Sequence[Run]) -> str:
    text = ""
    for run in runs:
        if run.is_raised:
            text += run.text.translate(_SUPERSCRIPTS)
        else:
            text += run.text
    return text
