"""When two names that people typed are one name."""

import unicodedata


def tidy(name: str) -> str:
    """The name with single spaces between its words, and none around it."""
    return " ".join(name.split())


def name_key(name: str) -> str:
    """What the spellings of one name share. Compare names by this key, and by nothing else.

    Case and spacing make no difference, and neither do the variants that Unicode has for one sign:
    "Rig  №1" and "rig No1" have the same key.
    """
    return tidy(unicodedata.normalize("NFKC", name).casefold())
