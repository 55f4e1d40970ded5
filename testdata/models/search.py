"""Search that ignores case and alphabet: 40Х, 40X and 40Kh are one grade.

Text is folded to lower-case Latin before it is stored, so no database collation is involved.
"""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from django.conf import settings
from django.utils import translation

MAX_WORDS = 8

_TO_LATIN = str.maketrans(
    dict(zip("абвгдеёзийклмнопрстуфыэіїєґ", "abvgdeeziiklmnoprstufyeiieg", strict=True))
    | {"ж": "zh", "х": "kh", "ц": "ts", "ч": "ch", "ш": "sh", "щ": "shch", "ю": "yu", "я": "ya"}
    | {"ъ": "", "ь": "", "\0": ""}
)
_LOOKALIKES = str.maketrans("abcehkmoptxy", "авсенкмортху")
_GRADE_LIKE = re.compile(r"[\dа-я]")


def spellings(word: str) -> set[str]:
    """The word transliterated, and also with its Latin letters read as Cyrillic look-alikes."""
    word = unicodedata.normalize("NFKC", word).casefold()
    by_look = word.translate(_LOOKALIKES)
    could_be_cyrillic = _GRADE_LIKE.search(word) and not re.search("[a-z]", by_look)
    variants = [word, by_look] if could_be_cyrillic else [word]
    return {variant.translate(_TO_LATIN) for variant in variants}


def fold(text: str) -> str:
    """The form of `text` that is stored for searching."""
    return " ".join(
        dict.fromkeys(form for word in text.split() for form in sorted(spellings(word)))
    )


def labelled(word: str, labels: Mapping[str, Any]) -> list[str]:
    """The keys whose label holds the word in any of the site's languages.

    Words that the program supplies are matched when asked for, not stored, so it does not matter
    in which language a record was saved.
    """
    wanted, found = spellings(word), []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            texts = {key: _folded(str(label)) for key, label in labels.items()}
        found += [key for key, text in texts.items() if any(each in text for each in wanted)]
    return found


_folded = lru_cache(1024)(fold)
