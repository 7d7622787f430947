"""The classes that a model file may name. Nothing else is ever built from one."""

import re
from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple, TypeVar

C = TypeVar("C", bound=type)

_NAME = re.compile(r"((?:[a-z][a-z_]*\.)+)([A-Za-z]\w*)", re.ASCII)


class Entry(NamedTuple):
    name: str
    cls: type
    version: int


_BY_NAME: dict[str, Entry] = {}
_BY_CLASS: dict[type, Entry] = {}


def storable(name: str, *, version: int = 1) -> Callable[[C], C]:
    """Let `save` and `load` handle an estimator, a dataclass or a named tuple.

    An estimator is saved as its parameters and its public attributes that end in an underscore, the other two
    as their fields. A parameter missing from an older file takes its default.

    The class may define two hooks. `_check_loaded(self)` raises ValueError if the loaded state is unsound.
    The class method `_migrate(cls, version, params, state)` edits the two dicts in place from `version` to
    the next one, and is called once for each step that a file is behind.

    Parameters
    ----------
    name : str
        `"<package under bsnlp>.<Name>"`. Importing that package must register the class. It never changes.
    version : int
        Raise it, and extend `_migrate`, when the saved state changes its meaning.
    """
    if not _NAME.fullmatch(name):
        raise ValueError(f"{name!r} is not of the form 'package.Name'")

    def register(cls: C) -> C:
        _BY_NAME[name] = _BY_CLASS[cls] = Entry(name, cls, version)
        return cls

    return register


def entry_of(cls: type) -> Entry | None:
    return _BY_CLASS.get(cls)


def entry_named(name: str) -> Entry | None:
    """Find a class by its stored name, importing its package of bsnlp if need be."""
    if name not in _BY_NAME and (parts := _NAME.fullmatch(name)):
        package = f"bsnlp.{parts[1][:-1]}"
        try:
            # Asking for the attribute wakes a package that imports lazily.
            getattr(import_module(package), parts[2], None)
        except ModuleNotFoundError as error:
            if not f"{package}.".startswith(f"{error.name}."):
                raise
    return _BY_NAME.get(name)
