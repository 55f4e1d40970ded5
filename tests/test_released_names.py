"""Programs written against a release can still import and call what it offered.

Each tests/data/released-names*.txt lists the public names of `testdata.models` and
`testdata.engineering` in one release. It is frozen: never remove or change a line. A module's
line is followed by a line for each name, on which a class also has its members. Parameters stand
in brackets, with `=` after each optional one. A model's parameters are its fields.
"""

import inspect
import re
from collections import defaultdict
from importlib import import_module
from inspect import Parameter
from operator import attrgetter
from pathlib import Path

import pytest
from django.db.models import Model


def released_modules():
    """Each module's import path, with the lines that any release has for it."""
    modules = defaultdict(list)
    for listing in sorted((Path(__file__).parent / "data").glob("released-names*.txt")):
        for block in listing.read_text("utf-8").split("\n\n"):
            path, *lines = block.splitlines()
            modules[path] += lines
    return modules


MODULES = released_modules()


def parameters(subject):
    """Like ["a", "b=", "*", "c=", "**"], where "*" ends those that may be given by position."""
    if inspect.isclass(subject) and issubclass(subject, Model):
        return ["*"] + [
            f.name + "=" * (f.blank or f.null or f.has_default() or not f.editable)
            for f in subject._meta.fields
        ]
    found = []
    for each in inspect.signature(subject).parameters.values():
        if each.kind is Parameter.VAR_POSITIONAL:
            found += ["...", "*"]
            continue
        if each.kind >= Parameter.KEYWORD_ONLY and "*" not in found:
            found.append("*")
        optional = each.default is not Parameter.empty
        found.append("**" if each.kind is Parameter.VAR_KEYWORD else each.name + "=" * optional)
    return found


def accepts_every_call(old, new):
    def by_position(names):
        return [name.rstrip("=") for name in names[: [*names, "*"].index("*")]]

    kept = all(name in new or f"{name}=" in new for name in old if name != "*")
    in_order = by_position(new)[: len(by_position(old))] == by_position(old)
    required = [name for name in new if name.isidentifier()]
    return kept and in_order and set(required) <= set(old)


def fault(owner, name, released):
    """What breaks a program that uses `owner.name`, or None. `released` is like "(a,b=)" or ""."""
    if not hasattr(owner, name):
        is_field = name in getattr(owner, "__dataclass_fields__", ())
        return None if is_field and not released else "is gone"
    subject = getattr(owner, name)
    if not released:
        is_method = inspect.isclass(owner) and inspect.isfunction(subject)
        return "has become a method" if is_method else None
    if not callable(subject):
        return "can no longer be called"
    now = parameters(subject)
    if not accepts_every_call(re.findall(r"[^(,)]+", released), now):
        return f"took {released}, but now takes ({','.join(now)})"
    return None


@pytest.mark.parametrize("path", MODULES)
def test_released_names_are_still_there_and_take_the_same_arguments(path):
    module, faults = import_module(path), []
    for line in MODULES[path]:
        (name, released), *members = re.findall(r"([\w.]+)(\(\S*\))?", line)
        if "." not in name and (found := fault(module, name, released)):
            faults.append(f"{name} {found}")
            continue
        for member, released in members:
            if found := fault(attrgetter(name)(module), member, released):
                faults.append(f"{name}.{member} {found}")
    assert faults == []


@pytest.mark.parametrize(
    ("now", "compatible"),
    [
        (lambda a, b=1, *, c=2: None, True),
        (lambda a=0, b=1, c=2, *, d=3: None, True),
        (lambda a, b, *, c=2: None, False),
        (lambda a, d=3, b=1, *, c=2: None, False),
        (lambda a, *, b=1, c=2: None, False),
        (lambda renamed, b=1, *, c=2: None, False),
        (lambda a, b=1: None, False),
        (lambda a, b=1, *, c=2, d: None, False),
    ],
)
def test_only_optional_parameters_may_be_added(now, compatible):
    assert accepts_every_call(["a", "b=", "*", "c="], parameters(now)) == compatible
