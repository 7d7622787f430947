"""Where the sets are kept, and what happens when one is absent or damaged."""

import csv
import json
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias
from xml.etree.ElementTree import Element, ParseError, parse
from zipfile import BadZipFile

from bsnlp.datasets.catalog import Dataset
from bsnlp.errors import InputError

DataHome: TypeAlias = str | os.PathLike[str] | None

_PARSE_FAULTS = (
    ValueError,
    LookupError,
    TypeError,
    EOFError,
    OSError,
    BadZipFile,
    ParseError,
    csv.Error,
    zlib.error,
)


class MissingDataError(InputError):
    """A file of a public set is not in the data home, and cannot or may not be downloaded."""


def resolve_home(data_home: DataHome) -> Path:
    """`data_home`, else the folder in BSNLP_DATA, else bsnlp's folder in the user's cache."""
    chosen = data_home or os.environ.get("BSNLP_DATA")
    if chosen:
        return Path(chosen).expanduser()
    import pooch

    return Path(pooch.os_cache("bsnlp"))


def locate(dataset: Dataset, file: str, data_home: DataHome) -> Path:
    """The path of one of the set's files, downloaded first if it is absent."""
    path = resolve_home(data_home) / dataset.folder / file
    if path.exists():
        return path
    absent = f"{dataset.folder}/{file} is not in {resolve_home(data_home)}"
    pin = dataset.files[file]
    if pin is None:
        raise MissingDataError(
            f"{absent}, and it was compiled or converted from other files, so it cannot be downloaded. "
            "Point data_home or BSNLP_DATA at a folder that has it."
        )
    if os.environ.get("BSNLP_OFFLINE", "") not in ("", "0"):
        raise MissingDataError(
            f"{absent}, and BSNLP_OFFLINE forbids a download. "
            "Point data_home or BSNLP_DATA at a folder that has it."
        )
    from bsnlp.datasets.download import download

    download(pin, path)
    return path


@contextmanager
def reading(dataset: Dataset, file: str, data_home: DataHome) -> Iterator[Path]:
    """Yield the located file; a fault in parsing it becomes an error that names it."""
    path = locate(dataset, file, data_home)
    try:
        yield path
    except InputError:
        raise
    except _PARSE_FAULTS as error:
        raise InputError(
            f"{path} is damaged or is not the published file ({type(error).__name__}: {error}). "
            "Restore it, or delete it to download it again."
        ) from error


def split_lines(content: bytes) -> list[str]:
    """The lines of UTF-8 text. Only a line feed ends one: other separators occur inside the texts."""
    text = content.decode("utf-8-sig").replace("\r\n", "\n")
    if not text.strip():
        raise ValueError("it is empty")
    return text.removesuffix("\n").split("\n")


def json_records(path: Path) -> list[Any]:
    records = json.loads(path.read_bytes())
    if not isinstance(records, list) or not records:
        raise ValueError("it holds no list of records")
    return records


def xml_files(folder: Path) -> list[Element]:
    """The root element of each XML file in the folder, in the order of their names."""
    roots = []
    for path in sorted(folder.glob("*.xml")):
        try:
            roots.append(parse(path).getroot())
        except ParseError as error:
            raise ValueError(f"{folder.name}/{path.name}: {error}") from error
    if not roots:
        raise ValueError(f"{folder.name} holds no XML files")
    return roots
