"""Streams the elements of a large XML file without keeping its tree in memory."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import IO
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

_CHUNK_BYTES = 2**12
"""With larger chunks the elements live long enough to keep the garbage collector busy."""
_MAX_ELEMENT_BYTES = 2**24


def elements(
    stream: IO[bytes], *names: str, prefixes: Mapping[str, str] | None = None
) -> Iterator[tuple[Element, tuple[Element, ...]]]:
    """Yields each element with one of these local names, together with its ancestors.

    Names keep their prefixes and are not resolved, so Strict and Transitional OOXML read alike.
    A caller that relies on prefixes gives the one that it expects for each namespace. The tree is
    built in C and emptied after each chunk, which is faster than an event for every element.
    """
    builder = TreeBuilder()
    root = builder.start("", {})
    parser = expat.ParserCreate()
    parser.buffer_text = True
    target = _Renamer(builder, prefixes) if prefixes else builder
    parser.StartElementHandler = target.start
    parser.EndElementHandler = target.end
    parser.CharacterDataHandler = builder.data
    parser.StartDoctypeDeclHandler = _refuse_doctype
    pending = 0  # The bytes that were read since an element was last finished.
    with stream:
        while True:
            chunk = stream.read(_CHUNK_BYTES)
            parser.Parse(chunk, not chunk)
            finished = list(_take(root, names, (), is_open=bool(chunk)))
            yield from finished
            if finished:
                pending = 0
            pending += len(chunk)
            if pending > _MAX_ELEMENT_BYTES:
                raise ValueError("An element is too large.")
            if not chunk:
                return


class _Renamer:
    """Builds the tree with the expected prefixes, whichever ones the file declares."""

    def __init__(self, builder: TreeBuilder, expected: Mapping[str, str]) -> None:
        self.builder = builder
        self.expected = expected
        self.scopes: list[dict[str, str]] = [{}]
        """For each open element, the prefixes in force that differ from the expected ones."""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        renamed = self.scopes[-1]
        for name, namespace in attributes.items():
            if name.startswith("xmlns"):
                prefix = name.partition(":")[2]
                renamed = {old: new for old, new in renamed.items() if old != prefix}
                if self.expected.get(namespace, prefix) != prefix:
                    renamed[prefix] = self.expected[namespace]
        self.scopes.append(renamed)
        if renamed:
            tag = _renamed(tag, renamed)
            attributes = {_renamed(name, renamed): value for name, value in attributes.items()}
        self.builder.start(tag, attributes)

    def end(self, tag: str) -> None:
        self.builder.end(_renamed(tag, self.scopes.pop()))


def _renamed(name: str, prefixes: Mapping[str, str]) -> str:
    prefix, _colon, local_name = name.rpartition(":")
    if prefix in prefixes:
        return f"{prefixes[prefix]}:{local_name}"
    return name


@lru_cache(maxsize=1024)
def local(tag: str) -> str:
    return tag.rpartition(":")[2]


def _take(
    parent: Element, names: tuple[str, ...], path: tuple[Element, ...], *, is_open: bool
) -> Iterator[tuple[Element, tuple[Element, ...]]]:
    """Removes the finished descendants. The last child of an open element may still grow."""
    children = list(parent)
    if is_open:
        del parent[:-1]
    else:
        del parent[:]
    for child in children:
        may_grow = is_open and child is children[-1]
        if local(child.tag) not in names:
            yield from _take(child, names, (*path, child), is_open=may_grow)
        elif not may_grow:
            yield child, path


def _refuse_doctype(*declaration: object) -> None:
    raise ValueError("A workbook has no document type, and its entities could exhaust memory.")
