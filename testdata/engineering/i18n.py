"""Translation of the engineering messages without a dependency on Django."""

import re
from collections.abc import Callable
from typing import Any

_PLACEHOLDER = re.compile(r"%(?:\((\w+)\))?([.\d]*[sdgf%])")
_translate: Callable[[str], str] = str
_decimal_mark: Callable[[], str] = lambda: "."  # noqa: E731


class Message(str):
    """Filled in with `%` like any string, but its numbers get the language's decimal mark."""

    def __mod__(self, values: Any) -> str:
        positional = values if isinstance(values, tuple) else (values,)
        remaining = iter(positional)

        def filled(place: re.Match[str]) -> str:
            name, form = place.groups()
            if form == "%":
                return form
            value = values[name] if name else next(remaining)
            text = f"%{form}" % (value,)
            if form == "s":
                return text  # It may be a user's text, in which a point stays a point.
            return decimals(text)

        return _PLACEHOLDER.sub(filled, self)


def install(translate: Callable[[str], str], decimal_mark: Callable[[], str]) -> None:
    """Send every later message through `translate`. Until then messages stay English."""
    global _translate, _decimal_mark
    _translate, _decimal_mark = translate, decimal_mark


def gettext(message: str) -> str:
    return Message(_translate(message))


def gettext_noop(message: str) -> str:
    """Marks a message for the catalogue. Whoever shows it translates it."""
    return message


def decimals(text: str) -> str:
    """The program's own text, with the language's decimal mark in its numbers."""
    return re.sub(r"(?<=\d)\.(?=\d)", _decimal_mark(), text)


def symbols(formula: str) -> str:
    """The formula as the reader's literature writes it."""
    local = {"Kt": gettext("Kt"), "Kf": gettext("Kf"), "σy": gettext("σy")}
    return re.sub("|".join(local), lambda found: local[found[0]], decimals(formula))
