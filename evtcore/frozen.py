"""Frozen dataclasses that hold tables and dicts, which Python itself cannot freeze.

Results are cached by the identity of a record, a sample or a fit, so none may change.
"""

import copy
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, TypeVar, cast

import pandas as pd

Class = TypeVar("Class", bound=type)
T = TypeVar("T")
_TABLES = pd.Series, pd.DataFrame
_MUTABLE = *_TABLES, dict, list


class Later(partial[object]):
    """In place of a field's value: the call that makes it, when it is first read."""


class _Given(NamedTuple):
    value: object


def given(value: T) -> T:
    """In place of a field's value that nobody else can change, which then needs no copy."""
    return cast(T, _Given(value))


def _detached(value: object) -> object:
    if isinstance(value, _TABLES):
        return value.copy(deep=False)  # pandas copies the numbers when either one is written to
    if isinstance(value, dict):
        return {
            name: _detached(item) if isinstance(item, _MUTABLE) else item
            for name, item in value.items()
        }
    return copy.copy(value) if isinstance(value, list) else value


def _copying(name: str) -> property:
    def keep(self: object, value: object) -> None:
        vars(self)[name] = value.value if type(value) is _Given else _detached(value)

    def hand_out(self: object) -> object:
        if isinstance(value := vars(self)[name], Later):
            value = vars(self)[name] = value()
        return _detached(value)

    return property(hand_out, keep)


def uncopied(owner: object, name: str) -> Any:
    """Such a field itself, for code that only reads it and keeps no hold on it."""
    return vars(owner)[name]


def hands_out_copies(*fields: str) -> Callable[[Class], Class]:
    """The class keeps its own copy of these fields, and whoever reads one gets another."""

    def decorate(cls: Class) -> Class:
        for name in fields:
            setattr(cls, name, _copying(name))
        return cls

    return decorate
