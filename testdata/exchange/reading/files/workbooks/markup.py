"""Streams the elements of a large XML file without keeping its tree in memory."""

from collections.abc import Iterator
from functools import lru_cache
from typing import IO
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

_CHUNK_BYTES = 2**12
"""With larger chunks the elements live long enough to keep the garbage collector busy."""
_MAX_ELEMENT_BYTES = 2**24


def elements(stream: IO[bytes], *names: str) -> Iterator[tuple[Element, tuple[Element, ...]]]:
    """Yields each element with one of these local names, together with its ancestors.

    Namespaces are not resolved, so Strict and Transitional OOXML read alike. The tree is built
    in C and emptied after each chunk, which is faster than an event for every element.
    """
    builder, parser = TreeBuilder(), expat.ParserCreate()
    root = builder.start("", {})
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler = builder.data
    parser.StartDoctypeDeclHandler = _refuse_doctype
    pending = 0
    with stream:
        while True:
            chunk = stream.read(_CHUNK_BYTES)
            parser.Parse(chunk, not chunk)
            finished = list(_take(root, names, (), is_open=bool(chunk)))
            yield from finished
            pending = len(chunk) + (0 if finished else pending)
            if pending > _MAX_ELEMENT_BYTES:
                raise ValueError("An element is too large.")
            if not chunk:
                return


@lru_cache(maxsize=1024)
def local(tag: str) -> str:
    return tag.rpartition(":")[2]


def _take(
    parent: Element, names: tuple[str, ...], path: tuple[Element, ...], *, is_open: bool
) -> Iterator[tuple[Element, tuple[Element, ...]]]:
    """Removes the finished descendants. The last child of an open element may still grow."""
    children = list(parent)
    del parent[: -1 if is_open else None]
    for child in children:
        may_grow = is_open and child is children[-1]
        if local(child.tag) not in names:
            yield from _take(child, names, (*path, child), is_open=may_grow)
        elif not may_grow:
            yield child, path


def _refuse_doctype(*declaration: object) -> None:
    raise ValueError("A workbook has no document type, and its entities could exhaust memory.")
