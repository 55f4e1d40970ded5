"""Solving each model once. The application may add where solutions are kept, and when it solves."""

from collections.abc import Callable
from functools import lru_cache, partial, wraps
from typing import Any, TypeVar, get_type_hints

T = TypeVar("T")
Keeper = Callable[[str, type, Callable[[], Any]], Any]
"""Gives a solution, from a text that identifies it, its class, and the function that solves it."""

_keeper: Keeper | None = None


def install(keeper: Keeper | None) -> None:
    """Send every solution through `keeper`, or through none."""
    global _keeper
    _keeper = keeper


def solved_once(in_memory: int) -> Callable[[Callable[..., T]], Any]:
    """Keep a function's last `in_memory` solutions, and ask the keeper before solving another.

    The function's arguments must be told apart by their `repr`.
    """

    def decorate(solve: Callable[..., T]) -> Any:
        @lru_cache(in_memory)
        @wraps(solve)
        def kept(*args: Any, **kwargs: Any) -> T:
            work = partial(solve, *args, **kwargs)
            if _keeper is None:
                return work()
            key = repr((solve.__name__, args, kwargs))
            return _keeper(key, get_type_hints(solve)["return"], work)

        return kept

    return decorate
