"""Objects to a JSON tree and a run of array bytes; `decoder` is the inverse.

JSON's own values stand for themselves, and every JSON object is tagged with a "type".
"""

import dataclasses
import re
from collections import Counter
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

import numpy as np
from scipy import sparse

from bsnlp.errors import InputError
from bsnlp.io.registry import Entry, entry_of

MAX_DEPTH = 64
PLAIN = frozenset({type(None), bool, int, float, str})
DTYPE = re.compile(r"\|b1|\|[iu]1|<[iuf][248]|<c8|<c16|(<U|\|S)[1-9][0-9]{0,7}")
COLLECTIONS = {"tuple": tuple, "set": set, "frozenset": frozenset}


def is_learned(name: str) -> bool:
    return name.endswith("_") and not name.startswith("_")


class Encoder:
    """Builds the tree and gathers the arrays' bytes in `chunks`, in the order the tree names them."""

    def __init__(self) -> None:
        self.chunks: list[bytes] = []

    def encode(self, value: Any, where: str, depth: int = 0) -> Any:
        """Encode `value`; `where` is how an error refers to it."""
        kind = type(value)
        if kind in PLAIN:
            return value
        if depth > MAX_DEPTH:
            raise InputError(
                f"Cannot save {where[:80]}: it contains itself or is nested more than {MAX_DEPTH} deep."
            )
        if entry := entry_of(kind):
            return self._object(value, entry, where, depth)
        if kind is list:
            return self._items(value, where, depth)
        if kind in COLLECTIONS.values():
            items = value if kind is tuple else sorted(value, key=repr)
            return {"type": kind.__name__, "items": self._items(items, where, depth)}
        if isinstance(value, Mapping) and not sparse.issparse(value):
            return {
                "type": "counter" if kind is Counter else "dict",
                "keys": self._items(value.keys(), where, depth),
                "values": self._items(value.values(), where, depth),
            }
        if kind is bytes:
            self.chunks.append(value)
            return {"type": "bytes", "size": len(value)}
        if isinstance(value, PurePath):
            return {"type": "path", "path": value.as_posix()}
        if kind in (np.ndarray, np.memmap) or isinstance(value, np.generic):
            return self._array(value, where, depth)
        if sparse.issparse(value) and value.ndim == 2:
            return self._sparse(value, where, depth)
        if kind.__module__ == "sklearn.pipeline" and kind.__name__ == "Pipeline":
            steps = [[name, self.encode(step, f"step {name!r}", depth + 2)] for name, step in value.steps]
            return {"type": "pipeline", "steps": steps, "verbose": bool(value.verbose)}
        raise InputError(f"Cannot save {where}: a model file cannot hold a {kind.__name__}. {_remedy(value)}")

    def _items(self, items: Any, where: str, depth: int) -> list[Any]:
        if PLAIN.issuperset(map(type, items)):
            return list(items)
        return [self.encode(item, where, depth + 1) for item in items]

    def _array(self, value: Any, where: str, depth: int) -> dict[str, Any]:
        array = np.asarray(value)
        if array.dtype.kind in "OT":
            items = self._items(array.ravel().tolist(), where, depth)
            return {"type": "objects", "shape": array.shape, "items": items}
        dtype = array.dtype.newbyteorder("<")
        if not DTYPE.fullmatch(dtype.str):
            raise InputError(
                f"Cannot save {where}: arrays of {array.dtype} are not stored. Use numbers or text."
            )
        # The first bytes of all items, then the second bytes, and so on: like bytes compress far better.
        flat = np.ascontiguousarray(array, dtype).reshape(-1)
        self.chunks.append(flat.view(np.uint8).reshape(-1, plane_count(dtype)).T.tobytes())
        tag = "scalar" if isinstance(value, np.generic) else "array"
        return {"type": tag, "dtype": dtype.str, "shape": array.shape}

    def _sparse(self, value: Any, where: str, depth: int) -> dict[str, Any]:
        matrix = value if value.format == "csc" else value.tocsr()
        return {
            "type": "sparse",
            "class": f"{matrix.format}_{'array' if isinstance(value, sparse.sparray) else 'matrix'}",
            "shape": [int(size) for size in matrix.shape],
            "parts": self._items([matrix.data, matrix.indices, matrix.indptr], where, depth),
        }

    def _object(self, value: Any, entry: Entry, where: str, depth: int) -> dict[str, Any]:
        state: dict[str, Any] = {}
        if hasattr(value, "get_params"):
            params = value.get_params(deep=False)
            state = {
                name: item for name, item in vars(value).items() if is_learned(name) and name not in params
            }
        elif dataclasses.is_dataclass(value):
            params = {}
            for field in dataclasses.fields(value):
                if not field.name.startswith("_"):
                    (params if field.init else state)[field.name] = getattr(value, field.name)
        else:
            params = value._asdict()
        node = {"type": "object", "class": entry.name, "version": entry.version}
        for part, noun, fields in (("params", "parameter", params), ("state", "attribute", state)):
            node[part] = {
                name: self.encode(fields[name], f"the {noun} {name!r} of {entry.cls.__name__}", depth + 1)
                for name in sorted(fields)
            }
        return node


def plane_count(dtype: np.dtype[Any]) -> int:
    """Into how many planes an array's bytes are dealt; text is dealt by character."""
    return {"U": 4, "S": 1}.get(dtype.kind, dtype.itemsize)


def _remedy(value: Any) -> str:
    if hasattr(value, "best_estimator_"):
        return "Save its best_estimator_ instead."
    if isinstance(value, np.random.RandomState | np.random.Generator):
        return "Use an integer seed."
    if hasattr(value, "get_params") or callable(value):
        return (
            "It holds only bsnlp's own estimators and Pipelines of them, so that loading runs no code. "
            "For anything else use joblib.dump, and load such files only from people you trust."
        )
    return "Use plain values: numbers, strings, lists, dicts or NumPy arrays."
