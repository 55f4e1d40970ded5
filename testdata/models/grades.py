"""Whether two names are one grade of material, written in two ways."""

import re
import unicodedata

from testdata.engineering.composition import ELEMENTS

_LETTERS = "абвгдеёзийклмнопрстуфхцыэіїє"
_SOUNDS = str.maketrans(
    dict(zip(_LETTERS, "abvgdeeziiklmnoprstufhcieiie", strict=True))
    | {"ж": "zh", "ч": "ch", "ш": "sh", "щ": "shch", "ю": "iu", "я": "ia", "ъ": "", "ь": ""}
)
_OTHER_ROMANISATIONS = {"kh": "h", "ts": "c", "y": "i", "j": "i"}
_LOOKALIKES = str.maketrans("abcehkmoptxy", "авсенкмортху")
_WORD_FOR_METAL = re.compile(r"\b(?:steel|alloy|grade|stahl|сталь|сплав|марки)(?![^\W\d])")
_PUNCTUATION = re.compile(r"[\W_]")
_ELEMENT_AND_AMOUNT = re.compile(r"([A-Z][a-z]?)(\d{1,4}(?:[.,]\d{1,6})?)?")
_DECIMAL_MARK = re.compile(r"(?<=\d)[.,](?=\d)")


def grade_keys(name: str) -> set[str]:
    """What the spellings of one grade share: 40Х, 40X, 40 kh and "steel 40H" have a common key.

    A name is read as it sounds and, where every Latin letter could stand for a Cyrillic one, as
    it looks. Case, spacing, hyphens and a word such as "steel" make no difference. A name that is
    a formula is also read as its composition.
    """
    name = unicodedata.normalize("NFKC", name)
    composition = _as_a_composition(name)
    name = name.casefold()
    name = _WORD_FOR_METAL.sub("", name).strip() or name
    name = ".".join(_PUNCTUATION.sub("", part) for part in _DECIMAL_MARK.split(name))
    variants = [name, name.replace("x", "х")]
    by_look = name.translate(_LOOKALIKES)
    if not re.search("[a-z]", by_look):
        variants.append(by_look)
    return {composition, *map(_as_it_sounds, variants)} - {""}


def _as_a_composition(name: str) -> str:
    """The same text for CoCrNi, NiCoCr and Co33.3-Cr33.3-Ni33.3. Empty if it is no formula."""
    formula = re.sub(r"[\s_-]", "", name)
    if _ELEMENT_AND_AMOUNT.sub("", formula):
        return ""
    found = _ELEMENT_AND_AMOUNT.findall(formula)
    amounts = {symbol: float(amount.replace(",", ".") or 1) for symbol, amount in found}
    total = sum(amounts.values())
    if len(amounts) < 2 or len(amounts) < len(found) or not total or amounts.keys() - ELEMENTS:
        return ""
    return " ".join(f"{symbol} {100 * amounts[symbol] / total:.1f}" for symbol in sorted(amounts))


def same_grade(one: str, other: str) -> bool:
    """It suggests a duplicate and proves none: 40H is also how 40Н looks."""
    return not grade_keys(one).isdisjoint(grade_keys(other))


def _as_it_sounds(name: str) -> str:
    name = name.translate(_SOUNDS)
    for spelling, sound in _OTHER_ROMANISATIONS.items():
        name = name.replace(spelling, sound)
    return name
