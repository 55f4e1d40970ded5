"""A way round a slowness of CPython in deeply nested calls, such as Django's templates make.

CPython keeps its frames in blocks of 16 kB. Whenever a call crosses into the next block, it asks
the system for one, and gives it back on return: some hundred times for each page. This is CPython's
issue 142183, which late releases of 3.13 and 3.14 mend.
"""

from collections.abc import Callable
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


def with_roomy_stack(function: Callable[P, T]) -> Callable[P, T]:
    """A frame of 256 kB gets a block of 512 kB, whose rest then holds all the calls under it."""

    def call(*args: P.args, **kwargs: P.kwargs) -> T:
        return function(*args, **kwargs)

    call.__code__ = call.__code__.replace(co_stacksize=2**15)
    return call
