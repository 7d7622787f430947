"""What is known of each public set: its languages, licence, makers and pinned files."""

import tomllib
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from sklearn.utils import Bunch

from bsnlp.errors import InputError


@dataclass(frozen=True)
class Pin:
    """One file or folder of a GitHub repository at a fixed commit. catalog.toml explains `kind`."""

    repository: str
    commit: str
    path: str
    sha256: str
    kind: str = "file"


@dataclass(frozen=True)
class Dataset:
    """A public set. `files` maps each local name to its pin, or to None if it cannot be downloaded."""

    folder: str
    langs: tuple[str, ...]
    licence: str
    credit: str
    files: dict[str, Pin | None]

    @property
    def name(self) -> str:
        return self.folder.partition("/")[2]

    def bunch(self, **fields: Any) -> Bunch:
        """The fields of a loader, beside those that every loader returns."""
        common = {"name": self.name, "lang": self.langs[0], "licence": self.licence, "credit": self.credit}
        return Bunch(**(common | fields))


@cache
def catalog() -> dict[str, Dataset]:
    """Every set, by its folder in a data home."""
    tables = tomllib.loads(Path(__file__).with_name("catalog.toml").read_text("utf-8"))
    return {folder: _dataset(folder, table) for folder, table in tables.items()}


def _dataset(folder: str, table: dict[str, Any]) -> Dataset:
    files: dict[str, Pin | None] = dict.fromkeys(table.get("local_only", ()))
    for name, pin in table.get("files", {}).items():
        files[name] = Pin(table["repository"], **({"commit": table["commit"], "path": name} | pin))
    return Dataset(folder, tuple(table["langs"]), table["licence"], table["credit"], files)


def names_in(group: str) -> list[str]:
    """The sets in one top folder of a data home, such as "ud"."""
    return [dataset.name for folder, dataset in catalog().items() if folder.startswith(f"{group}/")]


def check_name(what: str, name: object, known: Collection[str]) -> None:
    if not isinstance(name, str) or name not in known:
        raise InputError(f"There is no {what} {name!r}. Choose one of: {', '.join(known)}.")
