"""Checks on arguments that the engine could not be handed."""

import operator
from collections.abc import Iterable

from ._errors import InputError


def whole(name: str, value: int, least: int = 0, bits: int = 32) -> int:
    if not hasattr(value, "__index__") or not least <= value < 2**bits:
        raise InputError(f"`{name}` must be a whole number, {least} or more, and is {value!r}")
    return operator.index(value)


def thread_count(threads: int | None) -> int | None:
    return None if threads is None else whole("threads", threads, least=1)


def names(one_or_more: str | Iterable[str]) -> list[str]:
    return [one_or_more] if isinstance(one_or_more, str) else list(one_or_more)
