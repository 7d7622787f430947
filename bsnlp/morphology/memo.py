"""Bounded caches for words and analysed texts."""

import os
from collections import OrderedDict
from collections.abc import Callable
from threading import Lock
from typing import TypeVar

from bsnlp.errors import InputError
from bsnlp.text.document import Document

Value = TypeVar("Value")

CACHE_VARIABLE = "BSNLP_CACHE_CHARACTERS"
_LONGEST_KEY = 100
# About 200 bytes a token and 6 characters a token: some 300 MB when full.
_CACHED_CHARACTERS = 8_000_000
# What a document costs before its first token, in characters.
_DOCUMENT_OVERHEAD = 20


class Memo(dict[str, Value]):
    """A dict that computes what it lacks and starts afresh when full. A hit runs no Python code."""

    def __init__(self, compute: Callable[[str], Value], size: int) -> None:
        self._compute = compute
        self._size = size

    def __missing__(self, key: str) -> Value:
        value = self._compute(key)
        if len(self) >= self._size:
            self.clear()
        if len(key) <= _LONGEST_KEY:
            self[key] = value
        return value


class DocumentCache:
    """The documents analysed last, by text, so that a grid search analyses each text once."""

    def __init__(self) -> None:
        setting = os.environ.get(CACHE_VARIABLE, str(_CACHED_CHARACTERS))
        if not setting.isdecimal():
            raise InputError(
                f"{CACHE_VARIABLE} is {setting!r}. Set it to a number of characters, or unset it."
            )
        self._documents: OrderedDict[str, Document] = OrderedDict()
        self._capacity = self._room = int(setting)
        self._lock = Lock()

    def get(self, text: str) -> Document | None:
        return self._documents.get(text)

    def add(self, document: Document) -> None:
        cost = len(document.text) + _DOCUMENT_OVERHEAD
        with self._lock:
            if cost > self._capacity or document.text in self._documents:
                return
            self._documents[document.text] = document
            self._room -= cost
            while self._room < 0:
                text, _ = self._documents.popitem(last=False)
                self._room += len(text) + _DOCUMENT_OVERHEAD
