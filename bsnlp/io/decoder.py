"""A JSON tree and a run of array bytes back to objects. The file is trusted in nothing."""

import dataclasses
import inspect
import math
import sys
from collections import Counter
from pathlib import Path
from typing import IO, Any

import numpy as np
from scipy import sparse

from bsnlp.io.encoder import COLLECTIONS, DTYPE, MAX_DEPTH, PLAIN, is_learned, plane_count
from bsnlp.io.registry import entry_named

_SPARSE = ("csr_array", "csr_matrix", "csc_array", "csc_matrix")


class NewerContent(Exception):
    """The file holds something that this release does not know."""


class Decoder:
    """Rebuilds what `Encoder` took apart. A fault in the file surfaces as an ordinary exception."""

    def __init__(self, arrays: IO[bytes], size: int) -> None:
        self._arrays = arrays
        self.unread = size

    def decode(self, node: Any, depth: int = 0) -> Any:
        if type(node) in PLAIN:
            return node
        if depth > MAX_DEPTH:
            raise ValueError(f"values are nested more than {MAX_DEPTH} deep")
        if type(node) is list:
            return self._items(node, depth)
        match tag := node["type"]:
            case "tuple" | "set" | "frozenset":
                return COLLECTIONS[tag](self._items(node["items"], depth))
            case "dict" | "counter":
                keys, values = self._items(node["keys"], depth), self._items(node["values"], depth)
                mapping = dict(zip(keys, values, strict=True))
                return Counter(mapping) if tag == "counter" else mapping
            case "bytes":
                return self._take(node["size"])
            case "path":
                return Path(node["path"])
            case "array":
                return self._array(node)
            case "scalar":
                return self._array(node).reshape(())[()]
            case "objects":
                items = self._items(node["items"], depth)
                return np.fromiter(items, dtype=object, count=len(items)).reshape(_shape(node))
            case "sparse":
                return self._sparse(node, depth)
            case "pipeline":
                from sklearn.pipeline import Pipeline

                steps = [(str(name), self.decode(step, depth + 2)) for name, step in node["steps"]]
                return Pipeline(steps, verbose=bool(node["verbose"]))
            case "object":
                return self._object(node, depth)
        raise NewerContent(f"a value of type {tag!r:.40}")

    def _items(self, nodes: Any, depth: int) -> list[Any]:
        if type(nodes) is not list:
            raise ValueError("a list is missing")
        if PLAIN.issuperset(map(type, nodes)):
            return nodes
        return [self.decode(node, depth + 1) for node in nodes]

    def _take(self, size: int) -> bytes:
        if type(size) is not int or not 0 <= size <= self.unread:
            raise ValueError("an array is longer than the file")
        self.unread -= size
        data = self._arrays.read(size)
        if len(data) != size:
            raise ValueError("an array is cut short")
        return data

    def _array(self, node: dict[str, Any]) -> np.ndarray:
        if not DTYPE.fullmatch(node["dtype"]):
            raise ValueError("an array has an unknown type")
        dtype, shape = np.dtype(node["dtype"]), _shape(node)
        planes = np.frombuffer(self._take(math.prod(shape) * dtype.itemsize), np.uint8)
        # The copy is aligned, contiguous and writable, as compiled kernels need.
        flat = planes.reshape(plane_count(dtype), -1).T.copy().reshape(-1)
        if dtype.kind == "U" and flat.view("<u4").max(initial=0) > sys.maxunicode:
            raise ValueError("an array holds invalid text")
        return flat.view(dtype).astype(dtype.newbyteorder("="), copy=False).reshape(shape)

    def _sparse(self, node: dict[str, Any], depth: int) -> Any:
        data, indices, pointers = self._items(node["parts"], depth)
        kinds = data.dtype.kind in "biufc" and indices.dtype.kind == pointers.dtype.kind == "i"
        # SciPy skips its own checks when the last pointer is not positive, and its kernels check nothing.
        if node["class"] not in _SPARSE or not kinds or (pointers[1:] < pointers[:-1]).any():
            raise ValueError("a sparse matrix is malformed")
        matrix = getattr(sparse, node["class"])((data, indices, pointers), shape=_shape(node))
        matrix.check_format(full_check=True)
        return matrix

    def _object(self, node: dict[str, Any], depth: int) -> Any:
        entry = entry_named(node["class"])
        if entry is None:
            raise NewerContent(f"the class {node['class']!r:.60}")
        cls: Any = entry.cls
        if node["version"] > entry.version:
            raise NewerContent(f"a later form of {cls.__name__}")
        if node["version"] < 1:
            raise ValueError(f"{cls.__name__} has no version")
        params, state = (
            {name: self.decode(item, depth + 1) for name, item in node[part].items()}
            for part in ("params", "state")
        )
        for version in range(node["version"], entry.version):
            cls._migrate(version, params, state)
        if unknown := params.keys() - inspect.signature(cls).parameters.keys():
            raise NewerContent(f"the parameter {min(unknown)!r:.40} of {cls.__name__}")
        value = cls(**params)
        fields = {field.name for field in dataclasses.fields(cls)} if dataclasses.is_dataclass(cls) else ()
        for name, item in state.items():
            if not is_learned(name) and name not in fields:
                raise ValueError(f"{cls.__name__} has no attribute {name!r:.40}")
            object.__setattr__(value, name, item)
        if hasattr(value, "_check_loaded"):
            value._check_loaded()
        return value


def _shape(node: dict[str, Any]) -> tuple[int, ...]:
    shape = tuple(node["shape"])
    if len(shape) > 32 or not all(type(size) is int and 0 <= size < 2**63 for size in shape):
        raise ValueError("an array has an impossible shape")
    return shape
