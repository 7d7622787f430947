"""Model files: a ZIP archive of a small header, a JSON tree and the bytes of its arrays."""

import json
import os
import zipfile
from typing import Any, BinaryIO

from bsnlp import __version__
from bsnlp.errors import InputError
from bsnlp.io.atomic import StrPath, replacing
from bsnlp.io.decoder import Decoder, NewerContent
from bsnlp.io.encoder import Encoder
from bsnlp.io.registry import storable

__all__ = ["load", "save", "storable"]

FORMAT = 1
HEADER, TREE, ARRAYS = "bsnlp.json", "model.json", "arrays.bin"
MAX_BYTES = {HEADER: 2**16, TREE: 2**28, ARRAYS: 2**31 - 2**27}

# The header comes first in the archive, so its name at this offset marks even a truncated file as ours.
_NAME_OFFSET = 30


def save(estimator: Any, path: StrPath) -> None:
    """Write an estimator, fitted or not, to a file that `load` opens in this and every later release.

    The file appears whole or not at all, and the same estimator always gives the same bytes.

    Parameters
    ----------
    estimator : estimator
        Any estimator of bsnlp, or a scikit-learn Pipeline of them.
    path : str or path
        The file to write. The usual extension is ``.bsnlp``.

    Raises
    ------
    InputError
        If the estimator holds a value that cannot be stored, or the path cannot be written.

    Examples
    --------
    >>> import tempfile
    >>> from bsnlp import LemmaTokenizer, load, save
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save(LemmaTokenizer("hr"), f"{folder}/tokenizer.bsnlp")
    ...     load(f"{folder}/tokenizer.bsnlp").lang
    'hr'
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"The path is a {type(path).__name__}. Call save(estimator, path), in that order.")
    encoder = Encoder()
    tree = encoder.encode(estimator, "this object")
    members = {
        HEADER: [_to_json({"format": FORMAT, "release": __version__})],
        TREE: [_to_json(tree)],
        ARRAYS: encoder.chunks,
    }
    for name, chunks in members.items():
        if sum(map(len, chunks)) > MAX_BYTES[name]:
            raise InputError(
                f"Cannot save {path}: {_over_limit(name)}. Train on less data or fewer features."
            )
    with replacing(path) as file, zipfile.ZipFile(file, "w") as archive:
        for name, chunks in members.items():
            info = zipfile.ZipInfo(name)  # dated 1980, whatever the clock says
            info.compress_type, info.create_system, info.external_attr = zipfile.ZIP_DEFLATED, 3, 0o644 << 16
            with archive.open(info, "w") as member:
                for chunk in chunks:
                    member.write(chunk)


def load(path: StrPath, *, expected: type | tuple[type, ...] | None = None) -> Any:
    """Read an estimator written by `save`. No code from the file is run.

    Parameters
    ----------
    path : str or path
        The model file.
    expected : class or tuple of classes, optional
        Refuse a file that holds anything else.

    Returns
    -------
    estimator

    Raises
    ------
    InputError
        If the file is missing, not a model file, damaged, past a limit or from a newer release.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"The path is a {type(path).__name__}. Give the name of a model file.")
    try:
        with open(path, "rb") as file:
            _check_mark(file, path)
            model = _read(file, path)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}. Check the path.") from None
    if expected is not None and not isinstance(model, expected):
        names = " or ".join(
            cls.__name__ for cls in (expected if isinstance(expected, tuple) else (expected,))
        )
        raise InputError(f"{path} holds a {type(model).__name__}, not a {names}. Give another model file.")
    return model


def _to_json(tree: Any) -> bytes:
    return json.dumps(tree, ensure_ascii=False, separators=(",", ":")).encode("utf-8", "surrogatepass")


def _over_limit(name: str) -> str:
    part = "arrays" if name == ARRAYS else "plain values"
    return f"its {part} unpack to more than the limit of {MAX_BYTES[name] / 2**20:g} MiB"


def _check_mark(file: BinaryIO, path: StrPath) -> None:
    start = file.read(_NAME_OFFSET + len(HEADER))
    name = start[_NAME_OFFSET:]
    if b"PK\x03\x04".startswith(start[:4]) and HEADER.encode().startswith(name):
        return
    if start.startswith(b"\x80"):
        raise InputError(
            f"{path} is not a bsnlp model file but a pickle, which can run code. "
            "If you trust it, open it with joblib.load and write it with bsnlp.save."
        )
    raise InputError(f"{path} is not a bsnlp model file. Give a file written by bsnlp.save or by training.")


def _read(file: BinaryIO, path: StrPath) -> Any:
    release = "unknown"
    try:
        with zipfile.ZipFile(file) as archive:
            header = _read_json(archive, HEADER)
            release = ascii(header["release"])[:30].strip("'")
            if header["format"] > FORMAT:
                raise NewerContent(f"format {header['format']}")
            info = _member(archive, ARRAYS)
            tree = _read_json(archive, TREE)
            with archive.open(info) as arrays:
                decoder = Decoder(arrays, info.file_size)
                model = decoder.decode(tree)
            if decoder.unread:  # the checksum is tested only at the last byte
                raise ValueError("some arrays are left over")
            return model
    except NewerContent as error:
        raise InputError(
            f"{path} needs a newer bsnlp: it was written by release {release} and uses {error}, "
            f"which release {__version__} does not know. Upgrade bsnlp."
        ) from None
    except _TooLarge as error:
        raise InputError(f"Cannot load {path}: {error}.") from None
    except (ImportError, MemoryError):
        raise
    except Exception as error:
        # Anything may be in the file, so any exception from ZIP, JSON, NumPy or a class's check means damage.
        cause = "values are nested too deep" if isinstance(error, RecursionError) else str(error)[:200]
        if isinstance(error, zipfile.BadZipFile) and "not a zip" in cause:
            cause = "its end is missing"
        raise InputError(
            f"{path} is truncated or damaged ({cause.rstrip('.')}). Copy it again, or save the model anew."
        ) from error


class _TooLarge(Exception):
    """A member of the archive is past its limit."""


def _member(archive: zipfile.ZipFile, name: str) -> zipfile.ZipInfo:
    info = archive.getinfo(name)
    if info.file_size > MAX_BYTES[name]:
        raise _TooLarge(_over_limit(name))
    if info.compress_type not in (zipfile.ZIP_DEFLATED, zipfile.ZIP_STORED):
        raise ValueError("unknown compression")
    return info


def _read_json(archive: zipfile.ZipFile, name: str) -> Any:
    info = _member(archive, name)
    with archive.open(info) as member:
        # With a size, zipfile unpacks no more than was declared and checked.
        return json.loads(member.read(info.file_size).decode("utf-8", "surrogatepass"))
