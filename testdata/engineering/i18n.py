"""Translation of the engineering messages without a dependency on Django."""

from collections.abc import Callable

_translate: Callable[[str], str] = str


def install(translate: Callable[[str], str]) -> None:
    """Send every later message through `translate`. Until then messages stay English."""
    global _translate
    _translate = translate


def gettext(message: str) -> str:
    return _translate(message)


def symbols(formula: str) -> str:
    """The formula with Kt and Kf as the reader's literature writes them."""
    return formula.replace("Kt", gettext("Kt")).replace("Kf", gettext("Kf"))
