"""Detects the encoding of a file and decodes it."""

import codecs
import re

from django.utils.translation import gettext as _

from testdata.exchange.reading.base.choices import Question, UndecidedError
from testdata.exchange.reading.base.limits import UnreadableError

CODE_PAGES = ("cp1251", "cp1252")

_SAMPLE_BYTES = 2**20
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_BINARY = re.compile("[\x01-\x08\x0e-\x19\x1c-\x1f]")
# Cyrillic words consist of high bytes; Western ones have a few among ASCII letters.
_CYRILLIC = re.compile(
    rb"[\xc0-\xff]{3,}|(?<![A-Za-z])[\xc0-\xff][\xc0-\xff\xb3](?![A-Za-z])|(?<![\w\xaf])\xb9"
)
_WESTERN = re.compile(
    rb"[A-Za-z][a-z][\xb2\xc0-\xff]|[\xc0-\xff][a-z]{2}|[\xc4\xd6\xdc](?:[a-z]|[A-Z]{2})"
    rb"|\b[A-Za-z][\xdf-\xff]{1,2}[a-z]|\d ?\xd7 ?10|MM\xb2"
)
# What other code pages look like in Windows-1251: capitals inside words, and Serbian letters.
_FOREIGN = re.compile(
    rb"[\xe0-\xff][\xc0-\xdf]{2}|[\x80-\x83\x8a-\x90\x9a-\x9f\xa1-\xa4\xa6\xbc-\xbe]"
)


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text and the encoding that it was read in."""
    encoding = encoding or _unicode_encoding(data) or _guess_encoding(data)
    try:
        text = data.decode(encoding).removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        raise UnreadableError(_decoding_error(error, encoding)) from None
    except (LookupError, ValueError):
        raise UnreadableError(
            _("“%(encoding)s” is not a known encoding. Give one such as utf-8 or cp1251.")
            % {"encoding": encoding}
        ) from None
    return text.replace("\0", "").rstrip("\x1a"), encoding


def _unicode_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    # In UTF-16, every other byte of a digit or a Latin letter is zero.
    even = head[::2].count(0)
    odd = head[1::2].count(0)
    if max(even, odd) > len(head) / 12 + 10 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    if len(_BINARY.findall(head.decode("latin-1"))) > 1 + len(head) / 100:
        raise UnreadableError(_("This file is not a table. Save it as CSV, XLSX, XLS or ODS."))
    return None


def _guess_encoding(data: bytes) -> str:
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd") - data.count("\ufffd".encode())
    whole = len(text) - len(text.encode("ascii", "ignore")) - broken
    # Mostly valid UTF-8 counts as UTF-8, so that the error can name the damaged line.
    return "utf-8" if whole >= broken else _code_page(data)


def _code_page(data: bytes) -> str:
    """Judges by patterns of letters, since a short table is too little text for statistics."""
    high = re.search(rb"[\x80-\xff]", data)
    start = max(high.start() - 20, 0) if high else 0
    sample = data[start : start + _SAMPLE_BYTES]
    cyrillic = len(_CYRILLIC.findall(sample))
    western = len(_WESTERN.findall(sample))
    if cyrillic > 2 * (western + len(_FOREIGN.findall(sample))):
        return "cp1251"
    texts = {page: sample.decode(page, "replace") for page in (*CODE_PAGES, "cp866", "koi8-r")}
    reads_alike = data.decode("cp1251", "replace") == data.decode("cp1252", "replace")
    if western > 2 * cyrillic or reads_alike:
        return "cp1252"
    raise UndecidedError(
        Question(
            "encoding",
            _("The file does not show its encoding. Choose the one in which it reads correctly."),
            {page: " ".join(text[:60].split()) for page, text in texts.items()},
        )
    )


def _decoding_error(error: UnicodeDecodeError, encoding: str) -> str:
    before = error.object[: error.start].decode(error.encoding.replace("charmap", "l1"), "replace")
    return _(
        "Line %(line)d is not valid text in the encoding %(encoding)s. "
        "Choose another encoding, or save the file as UTF-8."
    ) % {"line": len(f"{before}.".splitlines()), "encoding": encoding}
